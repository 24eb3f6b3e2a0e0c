// What `audit` adds to a results file.
import { z } from 'zod';

export const faultKinds = ['sign', 'constant', 'index', 'term', 'axes'] as const;
export const outcomes = ['caught', 'error', 'crash', 'hang', 'survived', 'pending'] as const;
/** Of a random sample, the share that checks must catch. */
export const targetShare = 0.9;

const runNumber = z.int().nonnegative().describe('a place in the list of runs');

const fault = z.object({
  id: z.string().describe('kernel file, line, column and kind; or the name of a named fault'),
  kind: z.enum([...faultKinds, 'named']),
  description: z.string().optional().describe('of a named fault'),
  kernel: z.string(),
  within: z.string().describe('the function or constant that holds it'),
  line: z.int().positive(),
  before: z.string().describe('the lines as they are'),
  after: z.string().describe('the lines with the fault'),
  outcome: z
    .enum(outcomes)
    .describe('caught: a check that had passed failed; error, crash, hang: it stopped a run, and no check caught it'),
  reachedBy: z.int().nonnegative().describe('how many runs it could change'),
  untried: z.int().positive().optional().describe('how many of those were beyond the budget'),
  run: runNumber.optional().describe('that it failed or stopped'),
  detail: z.string().optional().describe('the check that failed, or why the run stopped'),
});

const run = z.object({
  id: z.string(),
  variant: z.string(),
  seconds: z.number().describe('of the processor, without a fault'),
  unfit: z.string().optional().describe('why it takes no part'),
  broken: z.boolean().optional().describe('it fails without a fault'),
});

const kernel = z.object({
  id: z.string().describe('the path of its file below solver/, without the ending'),
  places: z.int().nonnegative().describe('how many faults can be planted in it'),
  reached: z.int().nonnegative().describe('how many of those were seen to change a value in some run'),
  runs: z.array(runNumber).describe('those that execute it'),
  idle: z.array(z.string()).describe('its functions that no run was seen to execute'),
});

export const auditResult = z.object({
  format: z.literal(1),
  build: z.string().describe('a hash of the code that ran, its data and its compiler'),
  seed: z.int(),
  patterns: z.array(z.string()).describe('of the kernel files; empty for all'),
  only: z.array(z.string()).describe('patterns of the cases; empty for all'),
  runs: z.array(run),
  kernels: z.array(kernel),
  named: z.array(fault),
  sample: z.array(fault).describe('in the order of the draw'),
});

export type FaultKind = (typeof faultKinds)[number];
export type Outcome = (typeof outcomes)[number];
export type FaultResult = z.infer<typeof fault>;
export type AuditResult = z.infer<typeof auditResult>;

export interface FaultTally {
  readonly planted: number;
  readonly caught: number;
  readonly errors: number;
  readonly crashes: number;
  readonly hangs: number;
  /** Yet to be planted. */
  readonly pending: number;
  readonly survivors: FaultResult[];
}

export function tallyFaults(faults: readonly FaultResult[]): FaultTally {
  const having = (outcome: Outcome): FaultResult[] => faults.filter((item) => item.outcome === outcome);
  return {
    planted: faults.length - having('pending').length,
    caught: having('caught').length,
    errors: having('error').length,
    crashes: having('crash').length,
    hangs: having('hang').length,
    pending: having('pending').length,
    survivors: having('survived'),
  };
}

/** Why an audit has failed, as far as it has come. Empty if it has not. */
export function auditFailures({ runs, named, sample }: AuditResult): string[] {
  const uncaught = (faults: FaultResult[]): number =>
    faults.filter(({ outcome }) => outcome !== 'caught' && outcome !== 'pending').length;
  const broken = runs.filter((item) => item.broken).length;
  const short = sample.length - uncaught(sample) < targetShare * sample.length - 1e-9;
  return [
    ...(broken > 0 ? [`${broken} of the runs failed without any fault`] : []),
    ...(uncaught(named) > 0 ? [`no check caught ${uncaught(named)} of the named faults`] : []),
    ...(short ? [`checks caught less than ${100 * targetShare} % of the sample`] : []),
  ];
}
