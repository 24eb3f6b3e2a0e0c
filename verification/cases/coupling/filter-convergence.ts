import { type Backend, createSuspension, type GridOptions, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Run, stated } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { erf } from '../../oracles/error-function.js';
import { difference, largestMagnitude, mean, sum } from '../../oracles/norms.js';

interface Setup {
  readonly diameter: number;
  readonly filterWidth: number;
}

/** Cell sizes, in thirds of the filter's width: in diameters, by default. */
const spacings = [16, 8, 4, 2, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16];
const resolved = spacings.indexOf(1 / 2);
/** Where in its cell the particle is, from the centre. */
const offsets = [0, 0.13, 0.3, 0.5];

async function deposit(backend: Backend, setup: Setup, grid: GridOptions, position: Triple, walls = false) {
  const sides = walls ? ({ type: 'wall' } as const) : 'periodic';
  const suspension = await createSuspension({
    flow: { backend, grid, fluid: { density: 1, viscosity: 1 }, boundaries: { x: sides, y: sides, z: sides } },
    particles: [{ position, radius: setup.diameter / 2, density: 1 }],
    coupling: 'two-way',
    implicitDrag: false,
    transfer: { kernel: 'filter', width: setup.filterWidth * setup.diameter },
  });
  return suspension.readSolidFraction();
}

const deviationOf = ({ filterWidth, diameter }: Setup): number => (filterWidth * diameter) / Math.sqrt(8 * Math.LN2);

/** Of the Gaussian, over a cell at this distance from its middle. */
function cellMean(distance: number, width: number, deviation: number): number {
  const below = (x: number): number => erf(x / (Math.SQRT2 * deviation)) / 2;
  return (below(distance + width / 2) - below(distance - width / 2)) / width;
}

const secondOrder = {
  expected: 2,
  atLeast: 1.8,
  metric: 'Order of the largest error between the two finest grids',
  evidence: 'exact',
  reason: 'Second order is asked for. Matching the variance and the kurtosis of the cell means gives more.',
} as const;

const shapeCriterion = {
  tolerance: 1e-2,
  metric: 'Largest error over the peak, for Δx ≤ δ/6',
  evidence: 'exact',
  reason: 'A single implicit step of diffusion would be 36 % or more too high.',
} as const;

export default defineCase({
  id: 'coupling/filter-convergence',
  title: 'The filter that spreads a particle over the grid',
  purpose:
    'The volume of one particle is deposited on the nearest cells and then diffused. However fine the cells, the result must tend to one Gaussian, whose width is set by the particle and not by the grid; and no volume may be lost at walls, in corners or on a stretched grid. Here φ is the solid fraction in a layer of area A and thickness Δx, and δ the full width of the filter at half height. Cells wider than δ/6 cannot resolve it: their errors are plotted, and not judged.',
  equations: [
    String.raw`\phi_i = \frac{V_p}{A\,\Delta x}\int_{\text{cell } i} \frac{e^{-(x - x_p)^2/2\sigma^2}}{\sigma\sqrt{2\pi}}\,dx, \qquad \sigma = \frac{\delta}{2\sqrt{2\ln 2}}`,
  ],
  sources: [
    'Capecelatro and Desjardins (2013), An Euler-Lagrange strategy for simulating particle-laden flows, sections 3.1 and 3.2',
  ],
  parameters: {
    diameter: parameter.positive(1e-3, { description: 'Diameter', symbol: 'd', unit: 'm' }),
    filterWidth: parameter.positive(3, {
      description: 'Full width at half height, in diameters',
      symbol: String.raw`\delta/d`,
    }),
  },
  judging(params) {
    const deviation = deviationOf(params);
    const error = (run: Run): number =>
      largestMagnitude(run.get('share').errors) / largestMagnitude(run.get('share').exact);
    const width = params.filterWidth * params.diameter;
    return {
      setUp: [
        `Spread the volume of one particle with a filter whose full width at half height is δ = ${stated(width)} m, over equal cells of δ/6 or less.`,
        'Add it up over each layer of cells along x, and write a row for every layer.',
      ],
      coordinates: [
        {
          name: 'x',
          description: 'centre of the layer less that of the particle',
          unit: 'm',
          range: [-3 * deviation, 3 * deviation],
          kind: 'window',
        },
      ],
      quantities: [
        {
          name: 'share',
          description: "part of the particle's volume in the layer, over its thickness,",
          unit: '1/m',
          along: (xs) => xs.map((x) => cellMean(x, (xs[xs.length - 1] - xs[0]) / (xs.length - 1), deviation)),
        },
      ],
      size: width / 6,
      judge(trial) {
        trial.check.small('anywhere in a cell', error(trial.finest), shapeCriterion);
        trial.study('share', error, secondOrder);
      },
    };
  },
  async run({ params, backend, check, plot, values }) {
    const unit = (params.filterWidth * params.diameter) / 3;
    const deviation = deviationOf(params);
    const volume = (Math.PI * params.diameter ** 3) / 6;
    const length = 64 * unit;
    const deposits: Awaited<ReturnType<typeof deposit>>[] = [];
    const errors = offsets.map((): number[] => []);
    const profiles = new Map<number, { x: number[]; y: number[] }>();
    for (const spacing of spacings) {
      for (const [row, offset] of offsets.entries()) {
        const width = spacing * unit;
        const place = length / 2 + (0.5 + offset) * width;
        const grid = { cells: [64 / spacing, 1, 1], size: [length, length, length] } as const;
        const fraction = await deposit(backend, params, grid, [place, 0, 0]);
        const exact = fraction.map((x) => (volume * cellMean(x - place, width, deviation)) / length ** 2);
        errors[row].push(largestMagnitude(difference(fraction.values, exact)) / largestMagnitude(exact));
        deposits.push(fraction);
        const points = Array.from(fraction.coordinates[0], (x, cell) => [
          x - place,
          (fraction.values[cell] * length ** 2) / volume,
        ]);
        const near = points.filter(([x]) => Math.abs(x) < 4 * deviation);
        if (offset === 0) profiles.set(spacing, { x: near.map(([x]) => x), y: near.map(([, y]) => y) });
      }
    }
    const sizes = spacings.map((spacing) => spacing * unit);
    const centred = errors[0].slice(resolved);
    const orders = centred.slice(1).map((error, index) => Math.log2(centred[index] / error));
    check.atLeast('order', Math.min(...orders), {
      ...secondOrder,
      limit: secondOrder.atLeast,
      metric: 'Lowest order of the largest error, for a particle at the centre of a cell and Δx ≤ δ/6',
    });
    check.small('anywhere in a cell', largestMagnitude(errors.flatMap((row) => row.slice(resolved))), shapeCriterion);

    const cube = (cells: number, stretching = 1): GridOptions => ({
      cells: [cells, cells, cells],
      size: [12 * unit, 12 * unit, 12 * unit],
      stretching: [stretching, 1, stretching],
    });
    const middle = 6.125 * unit;
    const peak = largestMagnitude((await deposit(backend, params, cube(48), [middle, middle, middle])).values);
    values({ peakFraction: peak });
    check.near('peak in 3-D', peak, {
      expected: volume / (Math.sqrt(2 * Math.PI) * deviation) ** 3,
      relative: 0.006,
      metric: 'Largest solid fraction, with Δx = δ/12',
      evidence: 'exact',
      reason: 'The mean over a cell lies Δx²/8σ² = 0.48 % below the peak of the Gaussian.',
    });
    for (const position of [
      [0, 0, 0],
      [0.4, 11.9, 6],
      [12, 5, 0.2],
    ].map(([x, y, z]): Triple => [x * unit, y * unit, z * unit]))
      for (const walls of [false, true])
        for (const stretching of [1, 8])
          deposits.push(await deposit(backend, params, cube(12, stretching), position, walls));
    const held = deposits.map((fraction) => mean(fraction.values, fraction.volumes()) * sum(fraction.volumes()));
    check.small('volume', largestMagnitude(held.map((each) => each / volume - 1)), {
      tolerance: 1e-12,
      metric: 'Largest relative error of the deposited volume, with seams, walls, corners and stretching',
      evidence: 'conservation',
      reason: 'Round-off.',
    });
    check.atLeast('no negative fraction', Math.min(...deposits.map((fraction) => Math.min(...fraction.values))), {
      limit: 0,
      metric: 'Smallest solid fraction in those deposits',
      evidence: 'exact',
      reason: 'The weights and every pass of the diffusion are positive.',
    });

    const line = Array.from({ length: 201 }, (_, index) => (index / 25 - 4) * deviation);
    const bell = line.map((x) => Math.exp(-0.5 * (x / deviation) ** 2) / (Math.sqrt(2 * Math.PI) * deviation));
    plot.curves(
      'Profile',
      { x: { label: 'Distance from the particle', unit: 'm' }, y: { label: 'Share per length', unit: '1/m' } },
      [
        { label: 'Gaussian', style: 'line', x: line, y: bell },
        ...[1, 1 / 4].map((spacing) => ({
          label: `Δx = δ/${3 / spacing}`,
          style: 'points' as const,
          x: [],
          y: [],
          ...profiles.get(spacing),
        })),
      ],
    );
    plot.convergence(
      'Error against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Largest error over the peak', unit: '' } },
      2,
      { 'at a centre': { sizes, errors: errors[0] }, 'off centre by 0.3 Δx': { sizes, errors: errors[2] } },
    );
  },
});
