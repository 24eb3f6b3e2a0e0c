import { z } from 'zod';
import type { Kind } from './kind.js';
import { flowKind } from './kinds/flow.js';
import { latticeKind } from './kinds/lattice.js';
import { particlesKind } from './kinds/particles.js';
import { resolvedKind } from './kinds/resolved.js';
import { suspensionKind } from './kinds/suspension.js';
import { twoFluidKind } from './kinds/two-fluid.js';
import { type Entries, mapping, optional, Values } from './values.js';

export const setupFormat = 1;

/** The first that claims a set-up runs it. */
export const kinds: readonly Kind[] = [
  latticeKind,
  resolvedKind,
  twoFluidKind,
  particlesKind,
  flowKind,
  suspensionKind,
];

const mostFrames = 20_000;
const mostRows = 1_000_000;

function probesOf(values: Values, kind: Kind) {
  const fields = kind.fields(values.given);
  const name = z
    .union([z.string().min(1, 'must not be empty').max(100, 'must be at most 100 characters'), z.number()])
    .transform(String);
  const particle = values.count(0, 'Its place among all particles, from 0.').superRefine((identity, context) => {
    const count =
      values.particleCount ??
      (['particles', 'lattice', 'bodies'].some((key) => values.given?.[key]) ? Number.POSITIVE_INFINITY : 0);
    if (identity >= count)
      context.addIssue(
        count > 0 ? `the particles are numbered from 0 to ${count - 1}` : 'this set-up has no particles',
      );
  });
  const probe = mapping({
    name,
    ...optional({
      at: values
        .place(kind.units.length)
        .refine(() => fields.length > 0, 'this set-up has no fluid; follow a particle instead'),
      fields: z.array(z.enum(fields)).min(1, 'must name a field').describe('With at. Default: all but the divergence'),
      particle,
    }),
  }).refine(
    (given) => ('particle' in given ? !given.at && !given.fields : given.at),
    'needs either at, with or without fields, or particle',
  );
  return z
    .array(probe)
    .describe('Points of the fluid, or particles, whose history goes to probes.csv')
    .superRefine((probes, context) => {
      const names = probes.map((own) => own.name.trim().toLowerCase());
      for (const [index, own] of names.entries())
        if (names.indexOf(own) < index)
          context.addIssue({ code: 'custom', path: [index, 'name'], message: 'an earlier probe has this name' });
    });
}

function outputOf(values: Values, kind: Kind) {
  const interval = (most: number, description: string) =>
    (kind.units.time ? values.positive('s', description) : values.count(1, description)).refine(
      (every) => !(((values.sections.time as { end: number } | undefined)?.end as number) / every > most),
      `is so short that there would be more than ${most} of them`,
    );
  return mapping(
    optional({
      every: interval(mostFrames, 'Between VTK files. Default: only at the start and the end.'),
      fields: z
        .array(z.enum(kind.fields(values.given)))
        .describe('In the VTK files and on the page. Default: all but the divergence'),
      probesEvery: interval(
        mostRows,
        'Between rows of probes and totals. Default: about 500 rows, wherever the steps fall.',
      ),
      checkpointEvery: values.nonNegative('s', 'By the wall clock. Default: a minute.'),
      plane: z.enum(['xy', 'xz', 'yz']).describe('Of the pictures. Default: across the thinnest axis'),
    }),
  );
}

/** The sections of every set-up, which are read after those of its kind. */
export function commonEntries(values: Values, kind: Kind) {
  const text = z.union([z.string(), z.number(), z.null()]).transform((given) => given?.toString());
  return optional({
    $schema: z.string(),
    format: z.literal([setupFormat, `${setupFormat}`]).describe('The version of the set-up format'),
    title: text,
    description: text,
    constants: z
      .record(z.string(), z.unknown().meta({ type: ['number', 'string'] }))
      .describe('Names for numbers, quantities and formulas of each other'),
    probes: probesOf(values, kind),
    output: outputOf(values, kind),
  });
}

export type Common = Entries<ReturnType<typeof commonEntries>> & { readonly time: { readonly end: number } };

/** For editors. It has the sections of all kinds, and leaves to `readSetup` which of them go together. */
export function setupJsonSchema(): object {
  const values = new Values();
  const sections = Object.assign({}, ...kinds.map((kind) => optional(kind.sections(values))));
  const all = { ...commonEntries(values, suspensionKind), ...sections, time: suspensionKind.sections(values).time };
  return z.toJSONSchema(mapping(all).meta({ title: 'Plumbline set-up' }), {
    io: 'input',
    target: 'draft-7',
    reused: 'ref',
  });
}
