import { createRandom, sampleFormula } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { createCalculus } from '../../oracles/calculus.js';
import { observedOrder, type Study } from '../../oracles/convergence.js';
import { type Manufactured, manufacture } from '../../oracles/manufactured.js';
import {
  corrugatedFront,
  mixingLayer,
  oscillatingDensity,
  oscillatingDensity3d,
  standardMixing,
} from '../../oracles/manufactured-solutions.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { type Context, cellSize, literature } from '../flow/shared.js';
import { lowMachEquations, march, measureError, startManufactured } from './manufactured-study.js';

export default defineCase({
  id: 'lowmach/mms-sources',
  title: 'Sources of the manufactured solutions',
  purpose:
    'The other manufactured cases are only as good as their sources. These are derived symbolically and compiled; here they are held against a table that two other programs computed for this project, and two sources spoilt on purpose must make a study fail.',
  equations: lowMachEquations,
  sources: [literature.manufactured],
  parameters: {
    points: parameter.count(25, 1, { description: 'random points at which continuity is tested' }),
    seed: parameter.count(1, 0, { description: 'seed of those points' }),
  },
  memory: ({ points }) => 200 * points,
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const table = referenceData('manufactured-sources.csv');
    const stated = {
      'mixing-1d': mixingLayer(standardMixing.mixingLayer),
      'corrugated-front': corrugatedFront(standardMixing.corrugatedFront),
      'oscillating-density': oscillatingDensity(standardMixing.oscillatingDensity),
      'oscillating-3d': oscillatingDensity3d(standardMixing.oscillatingDensity3d),
    };
    const random = createRandom(params.seed);
    const scattered = Array.from({ length: params.points }, () => ({
      x: random(),
      y: random(),
      z: random(),
      t: random(),
    }));
    const rows: (string | number)[][] = [];
    for (const [index, [name, fields]] of Object.entries(stated).entries()) {
      const { density, scalar, velocity, scalarSource, force, continuity } = await manufacture(fields);
      const columns = {
        rho: density,
        Z: scalar,
        u1: velocity[0],
        u2: velocity[1],
        Qz: scalarSource,
        Q1: force[0],
        Q2: force[1],
        Q3: force[2],
      };
      const tabulated = (column: string): number => table.numbers(column)[table.texts('solution').indexOf(name)];
      const point = { x: tabulated('x'), y: tabulated('y'), z: tabulated('z'), t: tabulated('t') };
      const computed = await Promise.all(
        Object.values(columns).map(async (field) => (await sampleFormula(backend, field, [point]))[0]),
      );
      rows.push([name, ...computed]);
      values({ [`scalarSource${index + 1}`]: computed[4], [`forceX${index + 1}`]: computed[5] });
      check.small(
        `${name}: fields and sources`,
        largestMagnitude(difference(computed, Object.keys(columns).map(tabulated))),
        {
          tolerance: 1e-8,
          metric: 'largest difference of the compiled values from the table',
          evidence: 'manufactured',
          reason: 'the table has ten digits',
        },
      );
      check.small(`${name}: continuity`, largestMagnitude(await sampleFormula(backend, continuity, scattered)), {
        tolerance: 1e-10,
        metric: 'largest residual at the random points',
        evidence: 'manufactured',
        reason: 'the fields conserve mass exactly, so only round-off remains',
      });
    }
    plot.table(
      'Compiled values at the tabulated points',
      ['solution', 'ρ', 'Z', 'u₁', 'u₂', 'Q_Z', 'Q₁', 'Q₂', 'Q₃'],
      rows,
    );
    await spoilSources(context);
  },
});

async function spoilSources({ backend, check, plot }: Context): Promise<void> {
  const given = { ...standardMixing.oscillatingDensity, viscosity: 0.05, diffusion: 0.05 };
  const exact = await manufacture(oscillatingDensity(given));
  const spoilt: Record<string, Manufactured> = {
    'without the source in the constraint': { ...exact, scalarSource: (await createCalculus({})).read(0) },
    'without the dilatation in the stress': { ...exact, force: exact.forceWithoutDilatation },
  };
  const studies: Record<string, Study> = {};
  for (const [name, sources] of Object.entries(spoilt)) {
    const counts = [16, 32];
    const errors: number[] = [];
    for (const cells of counts) {
      const setup = { grid: { cells: [cells, cells, 1], size: [1, 1, 1] }, steps: 0.75 * cells ** 2 } as const;
      const flow = await startManufactured(backend, sources, given, setup);
      await march(flow, 0.9, setup.steps);
      errors.push(await measureError(flow, exact, 'pressure'));
    }
    studies[name] = { sizes: counts.map((cells) => 1 / cells), errors };
    check.atMost(`control ${name}`, observedOrder(studies[name]), {
      limit: 1,
      metric: 'order of the pressure in the viscous variant of the oscillating density',
      evidence: 'manufactured',
      reason: 'a study with a missing term must fall well short of the 1.8 that passes',
    });
  }
  plot.convergence(
    'A spoilt source does not converge',
    { x: cellSize, y: { label: 'RMS error of the pressure', unit: 'Pa' } },
    2,
    studies,
  );
}
