import {
  type ArrayDrag,
  arrayNodes,
  latticeMemory,
  measureArrayDrag,
  type SphereArray,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { seriesLimit, simpleCubicDrag, simpleCubicTable } from '../../oracles/simple-cubic.js';

const touching = 0.5236;
/** The most dilute row of the table, whose sphere is 6 spacings across on 16 nodes. */
const sparsest = 0.027;

/**
 * The tolerances were set on 16 and 32 nodes at the rows of the table. The error jumps whenever a shell of nodes enters
 * the sphere, and between the rows it reaches 4.8 % on 16 nodes, so there the lattices are finer.
 */
function lattices(solidFraction: number): number[] {
  if (simpleCubicTable().some((row) => row.solidFraction === solidFraction)) return [16, 32];
  return [Math.max(24, arrayNodes(1, solidFraction, 8)), Math.max(48, arrayNodes(1, solidFraction, 13))];
}

function cell(solidFraction: number): SphereArray {
  return { centres: [[0.5, 0.5, 0.5]], solidFraction };
}

export default defineCase({
  id: 'lbm/simple-cubic',
  title: 'Stokes drag of a simple cubic array',
  purpose:
    "One sphere in a periodic cube is a simple cubic array, whose Stokes drag is known from dilute to touching. This tests the curved boundary and the force on it, and shows that the drag does not depend on the relaxation time, so that no diameter has to be calibrated. The body force G drives the superficial velocity U through a periodic cube of side L. K is the force on the sphere, the mean pressure gradient included, over Stokes's drag at U.",
  equations: [
    String.raw`K = \frac{G L^3}{3\pi\nu d\,U}, \qquad \phi = \frac{\pi d^3}{6 L^3}`,
    String.raw`K = \sum_{s=0}^{30} a_s \left(\frac{d}{L}\right)^s \quad (\phi \le 0.216)`,
  ],
  sources: ['Zick and Homsy 1982, J. Fluid Mech. 115', 'Sangani and Acrivos 1982, Int. J. Multiphase Flow 8, 343'],
  parameters: {
    solidFraction: parameter.between(0.216, 1e-6, touching, {
      description: 'solid fraction; the spheres touch at 0.5236',
      symbol: String.raw`\phi`,
    }),
  },
  variants: [0.216, 0.45, sparsest, 0.064, 0.125, 0.343, touching].map((solidFraction, index) => ({
    name: `fraction-${solidFraction}`,
    tier: index < 2 ? 'quick' : 'standard',
    params: { solidFraction },
  })),
  float32:
    'the criteria are those of float64, since these lattices settle within some hundred steps. A flow counts as steady once it changes by less than 16 roundings in 50 steps.',
  obstacle: ({ solidFraction }, { name }) =>
    name === 'gpu' && solidFraction < sparsest
      ? `below a solid fraction of ${sparsest} the flow settles too slowly for float32 to tell when it is steady`
      : undefined,
  memory({ solidFraction }) {
    const [, nodes] = lattices(solidFraction);
    return latticeMemory([nodes, nodes, nodes], Math.PI * nodes ** 2);
  },

  async run({ params: { solidFraction }, backend, check, plot, values, note }) {
    const expected = simpleCubicDrag(solidFraction);
    const sizes = lattices(solidFraction);
    const runs: ArrayDrag[] = [];
    for (const [level, nodes] of sizes.entries()) {
      const run = await measureArrayDrag(backend, cell(solidFraction), { nodes });
      runs.push(run);
      check.near(`drag on the ${['coarse', 'fine'][level]} lattice`, run.dragCoefficient, {
        metric: `K on ${nodes}³ nodes, where the sphere is ${run.diameter.toFixed(1)} spacings across`,
        evidence: 'exact',
        expected,
        relative: [0.035, 0.012][level],
        reason:
          'bounds the error of interpolated bounce-back at this resolution; plain bounce-back errs by up to 5.5 % on 32³ nodes',
      });
    }
    const [coarse, fine] = runs;
    values({ dragCoefficient: fine.dragCoefficient, coarseDragCoefficient: coarse.dragCoefficient });
    check.small('force balance', largestMagnitude(runs.map((run) => run.forceBalance)), {
      metric: 'force on the sphere over that on the fluid, less 1',
      evidence: 'conservation',
      tolerance: 2e-4,
      reason: 'only what is left of the transient separates them',
    });

    const resolved = cell(Math.max(solidFraction, sparsest));
    const dragAt = async (relaxationTime: number): Promise<number> =>
      (await measureArrayDrag(backend, resolved, { nodes: 16, relaxationTime, tolerance: 1e-7 })).dragCoefficient;
    check.small('independence of viscosity', (await dragAt(0.7)) / (await dragAt(1.5)) - 1, {
      metric: `K at relaxation time 0.7 over K at 1.5, less 1, on 16³ nodes at solid fraction ${resolved.solidFraction}`,
      evidence: 'exact',
      tolerance: 1e-5,
      reason: 'the steady equations of the scheme hold the viscosity only as a factor',
    });

    note(
      solidFraction <= seriesLimit
        ? 'The reference is the series of Sangani and Acrivos.'
        : 'The reference is the quartic in φ through ln K of the five densest rows of Zick and Homsy. They have three digits, and the row at 0.343 or 0.45, if left out, is recovered to 0.6 %.',
    );
    note(
      'The error does not fall steadily as the lattice is refined, because it depends on which nodes the sphere covers. So no order is fitted.',
    );
    const fractions = Array.from({ length: 101 }, (_, step) => (touching * step) / 100);
    const table = simpleCubicTable();
    plot.curves(
      'Drag of the array',
      { x: { label: 'solid fraction', unit: '' }, y: { label: 'drag K', unit: '', logarithmic: true } },
      [
        { label: 'reference', style: 'line', x: fractions, y: fractions.map(simpleCubicDrag) },
        {
          label: 'Zick and Homsy',
          style: 'points',
          x: table.map((row) => row.solidFraction),
          y: table.map((row) => row.drag),
        },
        { label: `computed on ${sizes[1]}³ nodes`, style: 'points', x: [solidFraction], y: [fine.dragCoefficient] },
      ],
    );
    plot.table(
      'Lattices',
      ['nodes along the box', 'diameter', 'relaxation time', 'steps', 'K', 'error (%)'],
      runs.map(({ diameter, relaxationTime, steps, dragCoefficient }, level) => [
        sizes[level],
        diameter,
        relaxationTime,
        steps,
        dragCoefficient,
        100 * (dragCoefficient / expected - 1),
      ]),
    );
  },
});
