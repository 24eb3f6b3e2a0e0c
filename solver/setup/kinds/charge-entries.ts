// The sections `charges` and `clustering`, for particles with or without a fluid.
import { z } from 'zod';
import { clusteringIndex, radialDistribution } from '../../charges/clustering.js';
import { highestDegree } from '../../charges/mesh.kernel.js';
import { chargeMethods, fewestCells, gradients } from '../../charges/options.js';
import { eachAxis } from '../../grid/grid.js';
import { SolverError } from '../../input.js';
import type { ParticleStepper } from '../../particles/stepper.js';
import type { Blame } from '../findings.js';
import { type Measured, measured, type Running, short, type Workshop } from '../kind.js';
import { mapping, optional, triple, type Values } from '../values.js';

export const chargeBlame: Blame = [[/charges/, 'charges']];

export function chargesOf(values: Values) {
  return mapping(
    optional({
      method: z.enum(chargeMethods).describe('Default: p3m with three periodic axes, direct with none'),
      permittivity: values.positive('F/m', 'Default: that of a vacuum.'),
      externalField: values.vector('V/m', 'Uniform'),
      accuracy: values.between(
        1e-14,
        0.1,
        'The RMS error of the force, over the force at the mean spacing. Default 1e-4.',
      ),
      cutOff: values.positive('m', 'Of the short-range sum.'),
      splitting: values.positive('1/m', "Ewald's parameter."),
      cells: triple(values.count(fewestCells)).describe('Of the mesh'),
      degree: values
        .count(0, 'Of the B-spline that carries charge to the mesh.')
        .refine((degree) => degree <= highestDegree, `must be at most ${highestDegree}`),
      gradient: z.enum(gradients),
      stepsPerEncounter: values.between(0.1, 1e6, 'The fewest sub-steps in the closest encounter. Default 10.'),
    }),
  ).describe('How Coulomb forces are summed, for groups that have a charge');
}

export function clusteringOf(values: Values) {
  return mapping(
    optional({
      cells: triple(values.count()).describe('For the clustering index: the particles are counted in these'),
      edges: z.array(values.nonNegative('m')).max(101).describe('For the radial distribution: of its shells'),
      species: values.count(0, 'Default: all.'),
    }),
  )
    .refine(({ cells, edges }) => cells || edges, 'needs cells, edges or both')
    .describe('Adds measures of clustering to totals.csv');
}

type Clustering = z.output<ReturnType<typeof clusteringOf>>;

async function clusteringTotals(
  { particles }: ParticleStepper,
  { cells, edges = [], species }: Clustering,
): Promise<Measured<number>[]> {
  const index = cells && (await clusteringIndex(particles, { cells, species }));
  const shells = cells && edges.length === 0 ? [] : (await radialDistribution(particles, { edges, species })).values;
  return [
    ...(index === undefined ? [] : [measured('clusteringIndex', 'Clustering index', '', index)]),
    ...shells.map((value, shell) => {
      const label = `Radial distribution from ${short(edges[shell])} to ${short(edges[shell + 1])} m`;
      return measured(`radialDistribution${shell + 1}`, label, '', value);
    }),
  ];
}

/** Adds what a run shows of charges and of clustering. */
export async function withCharges(
  running: Running,
  clustering: Clustering | undefined,
  { findings }: Workshop,
): Promise<Running | undefined> {
  const { simulation, warnings } = running;
  const stepper = ('stepper' in simulation ? simulation.stepper : simulation) as ParticleStepper;
  const { charges, particles } = stepper;
  if (clustering && !(await findings.attempt(['clustering'], () => clusteringTotals(stepper, clustering))))
    return undefined;
  if (charges && particles.charge) {
    const each = await particles.readColumn(particles.charge);
    const [net, all] = [each, each.map(Math.abs)].map((list) => list.reduce((sum, charge) => sum + charge, 0));
    if (charges.settings.method !== 'direct' && Math.abs(net) > 1e-9 * all)
      warnings.push(`the charges add up to ${short(net)} C, which a uniform background neutralises`);
  }
  return {
    ...running,
    totals: async () => [
      ...(await running.totals()),
      ...(charges && charges.settings.method !== 'particle-mesh'
        ? [measured('electricEnergy', 'Energy of the charges among each other', 'J', await charges.readEnergy())]
        : []),
      ...(clustering ? await clusteringTotals(stepper, clustering) : []),
    ],
    async particles() {
      const cloud = (await running.particles?.()) ?? [];
      if (!charges || !particles.charge) return cloud;
      // What is left of a run that diverged has no field.
      const fields = await charges.readFields().catch((error) => {
        if (!(error instanceof SolverError)) throw error;
      });
      const component = (axis: number): Float64Array =>
        Float64Array.from({ length: particles.count }, (_, index) => fields?.[index][axis] ?? Number.NaN);
      return [
        ...cloud,
        measured('charge', 'Charge', 'C', await particles.readColumn(particles.charge)),
        measured('electricField', 'Electric field', 'V/m', ...eachAxis(component)),
      ];
    },
  };
}
