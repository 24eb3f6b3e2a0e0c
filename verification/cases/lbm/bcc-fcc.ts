import {
  arrayNodes,
  Lattice,
  latticeMemory,
  measureArrayDrag,
  runToSteadyState,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { cubicArraySeries, cubicArrays } from '../../oracles/cubic-arrays.js';
import { cubicArrayDrag } from '../../oracles/point-forces.js';

/** Up to here the series is within 0.2 % of the point forces. At 0.6 it is 2.8 % short. */
const seriesLimit = 0.4;

/** The error jumps whenever a shell of nodes enters the spheres, so small spheres get a larger box. */
function sizeOf({
  arrangement,
  solidFraction,
  nodes,
}: {
  arrangement: 'bcc' | 'fcc';
  solidFraction: number;
  nodes: number;
}): number {
  return Math.max(nodes, arrayNodes(cubicArrays[arrangement].sites.length, solidFraction, 14));
}

export default defineCase({
  id: 'lbm/bcc-fcc',
  title: 'Stokes drag of body-centred and face-centred cubic arrays',
  purpose:
    "These arrays are as dense as a packed bed, with narrow and winding pores, and yet their Stokes drag is known. This tests the curved boundary where spheres nearly touch, and that the drag is the same in any direction. The body force G drives the superficial velocity U through a periodic cube of side L with N spheres. K is the force on one, the mean pressure gradient included, over Stokes's drag at U.",
  equations: [String.raw`K = \frac{G L^3}{3\pi\nu d\,U N}, \qquad \phi = \frac{\pi d^3 N}{6 L^3}`],
  sources: ['Sangani and Acrivos 1982, Int. J. Multiphase Flow 8, 343', 'Hasimoto 1959, J. Fluid Mech. 5, 317'],
  parameters: {
    arrangement: parameter.choice('bcc', ['bcc', 'fcc'], { description: 'two or four spheres in a cubic cell' }),
    solidFraction: parameter.between(0.343, 0.005, 0.6, { description: 'solid fraction', symbol: String.raw`\phi` }),
    nodes: parameter.count(48, 48, { description: 'least number of nodes along the cell', symbol: 'L' }),
  },
  variants: (['bcc', 'fcc'] as const).flatMap((arrangement) =>
    [0.343, 0.125, 0.6].map((solidFraction) => ({
      name: `${arrangement}-${solidFraction}`,
      tier: 'standard',
      params: { arrangement, solidFraction },
    })),
  ),
  memory: (params) => latticeMemory([sizeOf(params), sizeOf(params), sizeOf(params)], 7 * sizeOf(params) ** 2),

  async run({ params, backend, check, plot, values, note }) {
    const { arrangement, solidFraction } = params;
    const nodes = sizeOf(params);
    const centres = cubicArrays[arrangement].sites.map(([x, y, z]): Triple => [0.5 - x, 0.5 - y, 0.5 - z]);
    const { dragCoefficient, diameter, relaxationTime, forceBalance } = await measureArrayDrag(
      backend,
      { centres, solidFraction },
      { nodes },
    );
    values({ dragCoefficient });
    const grounds = {
      metric: `K on ${nodes}³ nodes, where the spheres are ${diameter.toFixed(1)} spacings across`,
      evidence: 'exact',
      relative: 0.02,
      reason: 'bounds the error of interpolated bounce-back at this resolution',
    } as const;
    const expected = await cubicArrayDrag(arrangement, solidFraction);
    check.near('drag against the point forces', dragCoefficient, { ...grounds, expected });
    if (arrangement === 'bcc' && solidFraction <= seriesLimit)
      check.near('drag against the series', dragCoefficient, {
        ...grounds,
        expected: cubicArraySeries('bcc', solidFraction),
      });
    check.small('force balance', forceBalance, {
      metric: 'force on the spheres over that on the fluid, less 1',
      evidence: 'conservation',
      tolerance: 2e-4,
      reason: 'only what is left of the transient separates them',
    });

    const tilted = new Lattice(backend, {
      nodes: [nodes, nodes, nodes],
      relaxationTime,
      stokes: true,
      force: [1, 1, 1],
      spheres: centres.map(([x, y, z]) => ({ centre: [nodes * x, nodes * y, nodes * z], diameter })),
    });
    const speed = Math.hypot(...(await runToSteadyState(tilted)).superficialVelocity);
    const diagonal = (Math.sqrt(3) * nodes ** 3) / (centres.length * 3 * Math.PI * tilted.viscosity * diameter * speed);
    values({ diagonalDragCoefficient: diagonal });
    check.small('isotropy', diagonal / dragCoefficient - 1, {
      metric: 'K with the force along the diagonal of the cell over K along its edge, less 1',
      evidence: 'exact',
      tolerance: 0.005,
      reason: 'a cubic array has one permeability, and the lattice has its symmetry',
    });

    note(
      "The reference puts Hasimoto's periodic point forces inside a sphere, and chooses them to stop the fluid on its surface. It meets the published drag of the simple and body-centred arrays to 0.3 %.",
    );
    if (arrangement === 'bcc')
      note(
        `The series has 31 terms and falls short in dense arrays, by 2.8 % at 0.6, so it judges only up to ${seriesLimit}.`,
      );
    const x = Array.from({ length: 61 }, (_, step) => step / 100);
    plot.curves(
      'Drag of the array',
      { x: { label: 'solid fraction', unit: '' }, y: { label: 'drag K', unit: '', logarithmic: true } },
      [
        {
          label: 'series for the body-centred array',
          style: 'line',
          x,
          y: x.map((phi) => cubicArraySeries('bcc', phi)),
        },
        { label: `point forces, ${arrangement}`, style: 'points', x: [solidFraction], y: [expected] },
        { label: `computed, ${arrangement}`, style: 'points', x: [solidFraction], y: [dragCoefficient] },
      ],
    );
  },
});
