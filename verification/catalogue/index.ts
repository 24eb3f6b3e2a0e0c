import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { readDocument } from '../../solver/files/document.js';
import { builtInCases, variantsOf } from '../harness/plan.js';
import type { Tier } from '../harness/results.js';
import { packageRoot } from '../oracles/reference-data.js';

/** The model that the cases of each area test, in the order of the report. Any other area goes by its own name. */
const models: Record<string, string> = {
  flow: 'Incompressible flow',
  lowmach: 'Low-Mach flow',
  poisson: 'Pressure solver',
  particle: 'Point particles',
  coupling: 'Two-way coupling',
  turbulence: 'Particle-laden turbulence',
  contact: 'Contacts',
  bed: 'Fluidized beds',
  pic: 'Particle-in-cell (MP-PIC)',
  tfm: 'Two-fluid model',
  bubble: 'Bubbles',
  charge: 'Charged particles',
  resolved: 'Resolved bodies',
  lbm: 'Lattice Boltzmann',
  drag: 'Drag laws',
  model: 'Closure tests, on sample laws',
  backend: 'Back ends',
};

const text = z.string().optional();
const work = z.strictObject({
  /** Each as "Surname, Initials". The last may be "others". */
  authors: z.array(z.string()).min(1),
  ...{ title: text, journal: text, publisher: text, doi: text, note: text },
  year: z.int().optional(),
  volume: z.int().optional(),
  pages: z.union([z.string(), z.int()]).optional(),
  mentions: z.array(z.string()).optional(),
});

export type Work = z.infer<typeof work> & { readonly key: string };

/** What a report must know of the suite beyond its results. The build stores it. */
export interface Catalogue {
  /** Every variant of every built-in case. */
  readonly variants: readonly { readonly id: string; readonly variant: string; readonly tier: Tier }[];
  /** By area. */
  readonly models: Record<string, string>;
  readonly works: readonly Work[];
}

/** Needs the checkout. */
export async function compileCatalogue(): Promise<Catalogue> {
  const variants = (await builtInCases()).flatMap(({ definition }) =>
    variantsOf(definition).map(({ name = '', tier }) => ({ id: definition.id, variant: name, tier })),
  );
  const file = readDocument(fileURLToPath(new URL('verification/catalogue/works.yaml', packageRoot)));
  const works = Object.entries(file.parse(z.record(z.string(), work))).map(([key, fields]) => ({ key, ...fields }));
  return { variants, models, works };
}
