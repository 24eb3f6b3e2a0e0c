import { z } from 'zod';
import { auditFailures, auditResult } from './audit-results.js';

export type { Catalogue, Work } from '../catalogue/index.js';
export * from './audit-results.js';
export type * from './findings.js';

export const scalingKinds = ['size', 'strong', 'weak', 'error'] as const;
export const tiers = ['quick', 'standard', 'extended'] as const;
export const statuses = ['pass', 'fail', 'known', 'skipped', 'error'] as const;
export const evidenceKinds = [
  'exact',
  'manufactured',
  'experiment',
  'simulation',
  'correlation',
  'conservation',
] as const;

const measured = z.number().nullable().describe('null stands for NaN or an infinity, which JSON cannot hold');
const setting = z.union([z.number(), z.string(), z.boolean()]);
const ranks = z.int().positive().optional().describe('of MPI, if it was split over them; each had so many threads');

const adapter = z
  .object({ name: z.string(), software: z.boolean().describe('it is emulated on the processor') })
  .optional()
  .describe('on the gpu back end');

const check = z.object({
  name: z.string(),
  metric: z.string().describe('how the value is measured').default(''),
  evidence: z.enum(evidenceKinds),
  value: measured,
  comparison: z
    .enum(['within', 'atMost', 'atLeast'])
    .describe('within: |value - expected| <= tolerance; atMost, atLeast: the same on one side only')
    .default('within'),
  expected: measured,
  tolerance: measured.describe('absolute, in the unit of the value'),
  reason: z.string().describe('why the tolerance is what it is').default(''),
  status: z.enum(['pass', 'fail', 'known', 'skipped']),
  cause: z.string().optional().describe('why the check fails, if that is known, or why it was not run'),
});

const axis = z.object({
  label: z.string(),
  unit: z.string().describe('empty for a pure number'),
  logarithmic: z.boolean().optional(),
});

const series = z.object({
  label: z.string(),
  style: z.enum(['points', 'line', 'linePoints', 'dashed']),
  x: z.array(measured),
  y: z.array(measured),
  error: z.array(measured).optional().describe('half the height of each error bar'),
  colour: z.int().nonnegative().optional().describe('series with the same number share a colour'),
});

const captioned = z.object({
  title: z.string(),
  credits: z.array(z.string()).optional().describe('of the outside data that it may show'),
});

const plot = captioned.extend({ x: axis, y: axis, series: z.array(series) });

const picture = captioned.extend({
  x: axis.extend({ faces: z.array(z.number()).min(2) }),
  y: axis.extend({ faces: z.array(z.number()).min(2) }),
  quantity: axis.extend({
    range: z
      .tuple([z.number(), z.number()])
      .optional()
      .describe('the ends of the colour scale; values beyond take the end colours'),
  }),
  values: z.array(measured).describe('one for each cell, x running fastest'),
});

const span = axis.extend({ range: z.tuple([z.number(), z.number()]) });

const snapshot = captioned.extend({
  x: span,
  y: span,
  quantity: axis,
  discs: z
    .array(z.tuple([measured, measured, measured, measured]))
    .describe('x, y, radius and the value of the quantity; later discs lie over earlier ones'),
  omitted: z.int().nonnegative().describe('how many more discs there were'),
});

const table = captioned.extend({
  columns: z.array(z.string()),
  rows: z.array(z.array(z.union([z.string(), measured]))),
  marked: z
    .array(z.tuple([z.int(), z.int()]))
    .optional()
    .describe('row and column of each cell to stand out'),
});

const caseResult = z.object({
  id: z.string(),
  variant: z.string().describe('empty if the case has only one').default(''),
  title: z.string().default(''),
  purpose: z.string().default(''),
  equations: z.array(z.string()).describe('TeX').default([]),
  sources: z.array(z.string()).default([]),
  tier: z.enum(tiers),
  backend: z.string().describe('the back end that really ran'),
  threads: z.int().default(1),
  ranks,
  seconds: z.number(),
  adapter,
  command: z.string().describe('repeats this case').default(''),
  params: z.record(z.string(), setting),
  parameters: z
    .record(z.string(), z.object({ description: z.string(), symbol: z.string().describe('TeX'), unit: z.string() }))
    .default({}),
  values: z.record(z.string(), measured).describe('what the solver computed, never the oracle'),
  status: z.enum(statuses),
  cause: z.string().optional().describe('why the case broke or was skipped'),
  checks: z.array(check),
  plots: z.array(plot).default([]),
  pictures: z.array(picture).default([]),
  snapshots: z.array(snapshot).optional(),
  tables: z.array(table).default([]),
  notes: z.array(z.string()).default([]),
});

const seconds = z.array(z.number().positive());

const scalingStudy = z.object({
  kind: z.enum(scalingKinds),
  parameter: z.string().describe('the one that sets the size'),
  points: z.array(
    z.object({
      size: z.number().describe('the value of that parameter'),
      threads: z.int(),
      ranks,
      work: z.number().positive(),
      samples: seconds.min(1),
      error: z.number().optional(),
      efficiency: z.number().optional().describe('throughput per thread or rank, over that on one'),
    }),
  ),
  exponent: z
    .object({ value: z.number(), margin: z.number().optional().describe('half the width of its 95 % interval') })
    .optional()
    .describe('of the time against the work or, in a study of the error, against the error'),
  target: z
    .object({ error: z.number(), seconds: z.number().optional().describe('absent if it was not reached') })
    .optional(),
  remark: z.string().optional(),
});

export const benchmarkResult = z.object({
  id: z.string(),
  description: z.string().default(''),
  backend: z.string(),
  threads: z.int(),
  ranks,
  command: z.string().default(''),
  params: z.record(z.string(), setting).default({}),
  work: z.number().describe('units of work in one sample'),
  unit: z.string().describe('the unit of work, in the singular'),
  samples: seconds.describe('seconds, each from a process of its own'),
  conditions: z
    .object({
      arithmetic: seconds.min(1).describe('seconds of a fixed loop, timed beside each sample'),
      memory: seconds.min(1).describe('likewise for a fixed copy'),
      spareCores: z.number().optional().describe('the cores that other programs left free meanwhile'),
    })
    .optional()
    .describe('how fast the machine was, measured without the code under test'),
  interleaved: z
    .object({
      session: z.string().describe('shared by results whose processes took turns'),
      relative: seconds.describe("each sample's time over that of the baseline, turn by turn"),
    })
    .optional(),
  error: z.number().nonnegative().optional().describe('of the answer, where the workload measures it'),
  status: z.enum(['pass', 'skipped', 'error']).describe('pass: it ran, and its answer was right').default('pass'),
  cause: z.string().optional(),
  phases: z.record(z.string(), z.number()).optional().describe('share of the time'),
  bytes: z.number().optional().describe('peak resident memory of the process'),
  bandwidth: z
    .object({
      triad: z.number().describe('bytes per second'),
      share: z.number().describe('the time that the least memory traffic takes at that rate, over the time taken'),
    })
    .optional(),
  adapter,
  transfers: z
    .object({
      dispatches: z.number(),
      uploads: z.number(),
      uploadedBytes: z.number(),
      downloads: z.number(),
      downloadedBytes: z.number(),
    })
    .optional()
    .describe('what passed between host and GPU, per step'),
  scaling: z.array(scalingStudy).optional(),
  peer: z
    .object({
      name: z.string(),
      version: z.string(),
      speedup: z.number().describe("the peer's median time over ours"),
      samples: seconds.describe('seconds for the same work').default([]),
      agreement: z.string().describe('how the two answers were compared, and the outcome').default(''),
    })
    .optional(),
  notes: z.array(z.string()).default([]),
});

export const provenance = z.object({
  version: z.string(),
  commit: z.string().nullable().describe('of Plumbline itself; null if unknown'),
  dirty: z.boolean().nullable().describe('whether the code differed from that commit'),
  code: z.string().optional().describe('a hash of the sources that were built'),
  project: z
    .object({ commit: z.string().nullable(), dirty: z.boolean().nullable(), code: z.string() })
    .optional()
    .describe("the same of the repository that holds the user's own workloads"),
  date: z.iso.datetime({ offset: true }),
  command: z.string(),
  machine: z.object({
    processor: z.string(),
    model: z.string().optional().describe('family and model number, which tell processors of one name apart'),
    cores: z.int(),
    memory: z.number().describe('bytes'),
    system: z.string(),
  }),
  node: z.string(),
  compiler: z.string().nullable(),
  adapter,
  notes: z.array(z.string()).default([]),
});

export const resultsSchema = z
  .object({
    format: z.literal(1),
    provenance,
    complete: z
      .boolean()
      .describe('false if the run stopped early; what it did not reach is marked skipped')
      .default(true),
    shard: z
      .object({
        index: z.int().positive().describe('from 1'),
        count: z.int().positive().max(999_999),
        plan: z.string().describe('a hash of all the runs and their shards, which the parts of one whole share'),
      })
      .optional()
      .describe('present if the cases are one part of a selection'),
    cases: z.array(caseResult),
    benchmarks: z.array(benchmarkResult),
    audit: auditResult.optional().describe('present in the results of an audit'),
  })
  .meta({ title: 'Plumbline results' });

export type Tier = (typeof tiers)[number];
export type Status = (typeof statuses)[number];
export type Evidence = (typeof evidenceKinds)[number];
export type Setting = z.infer<typeof setting>;
export type Check = z.infer<typeof check>;
export type Axis = z.infer<typeof axis>;
export type Series = z.infer<typeof series>;
export type Plot = z.infer<typeof plot>;
export type Picture = z.infer<typeof picture>;
export type ParticleSnapshot = z.infer<typeof snapshot>;
export type Table = z.infer<typeof table>;
export type CaseResult = z.infer<typeof caseResult>;
export type BenchmarkResult = z.infer<typeof benchmarkResult>;
export type ScalingStudy = z.infer<typeof scalingStudy>;
export type Provenance = z.infer<typeof provenance>;
export type Results = z.infer<typeof resultsSchema>;

/** The one rule of every verdict. Anything that is not a finite number fails. */
export function holds({
  value,
  expected,
  tolerance,
  comparison,
}: Pick<Check, 'value' | 'expected' | 'tolerance' | 'comparison'>): boolean {
  if (value === null || expected === null || tolerance === null) return false;
  if (![value, expected, tolerance].every(Number.isFinite)) return false;
  const excess = { within: Math.abs(value - expected), atMost: value - expected, atLeast: expected - value };
  return excess[comparison] <= tolerance;
}

/** The status of a case that ran to its end. */
export function verdict(checks: readonly Check[]): Status {
  const any = (status: Status): boolean => checks.some((item) => item.status === status);
  if (any('fail')) return 'fail';
  if (any('known')) return 'known';
  return any('pass') ? 'pass' : 'error';
}

export type Revision = Pick<Provenance, 'commit' | 'dirty' | 'code'>;

/** The code whose speed was measured. */
export function revisionUnderTest({ project, commit, dirty, code }: Provenance): Revision {
  return project ?? { commit, dirty, code };
}

export function median(samples: readonly number[]): number {
  const sorted = [...samples].sort((first, second) => first - second);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Whether nothing failed or broke, and the run reached its end. */
export function allHeld({ complete, cases, benchmarks, audit }: Results): boolean {
  if (audit && auditFailures(audit).length > 0) return false;
  return complete && [...cases, ...benchmarks].every(({ status }) => status !== 'fail' && status !== 'error');
}
