import { InputError, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean } from '../../oracles/norms.js';
import { balanceEquation } from './balance.js';
import { bedParameters, type Column, gravity, sphereVolume } from './column.js';
import { parcelArray, parcelSource } from './parcel-array.js';
import { runBed } from './run.js';
import { height, readMotion, showSlice } from './views.js';

const [width, depth, top] = [0.2, 0.0275, 1.2];
const diameter = 5e-4;
const density = 2500;
const gas = { density: 1.205, viscosity: 1.8e-5 };
const slot = 0.04;
/** The paper's cases A and B, in a column twice as high. */
const resolutions = {
  coarse: { cells: [10, 5, 60], rows: [36, 5, 54], weight: 1000 },
  fine: { cells: [15, 6, 72], rows: [43, 6, 65], weight: 580 },
} as const;
/** The paper's times, while the first bubble rises. */
const shownAt = [0.2, 0.32];

export default defineCase({
  id: 'bed/parcel-gas',
  title: 'A gas-fluidized bed of colliding parcels',
  purpose:
    "Air lifts ten million glass spheres of 0.5 mm, which are followed as n parcels of N that collide. Only balances are judged: the gas and the walls must carry their weight. A jet opens a bubble, as in the paper. Over an even inflow the paper has one first bubble, and two in a column twice as wide. That is not reproduced: here the bed first rises as a flat plug, and its voids come later. The column is twice as high as the paper's, whose lid the bed would reach; the gas has an eddy viscosity; and parcels repel each other only once they touch.",
  equations: [
    String.raw`\overline{\Delta p} + \left(\overline{F}_\text{walls} - \Delta P_z / \Delta t\right) / A = \frac{n N V_p\,(\rho_p - \rho)\,g}{A}`,
    balanceEquation,
  ],
  sources: [`${parcelSource}, section 4.3`],
  parameters: {
    superficialVelocity: parameter.positive(1.8, {
      description: 'Superficial velocity of the gas, as a mean over the floor',
      symbol: 'U',
      unit: 'm/s',
    }),
    inlet: parameter.choice('jet', ['jet', 'uniform'], {
      description: `A central slot of ${slot} m, or the whole floor`,
    }),
    widths: parameter.count(1, 1, { description: `Width of the column, in units of ${width} m` }),
    resolution: parameter.choice('coarse', ['coarse', 'fine'], {
      description: 'Cells 20 mm wide and 1000 particles to a parcel, or 13 mm and 580',
    }),
    // These steps give the paper's spring of 800 N/m.
    ...bedParameters({ endTime: 3, particleStep: 6.7e-5, restitution: 0.9, friction: 0, drag: 'patankar' }),
  },
  variants: [
    { name: 'jet', tier: 'standard' },
    { name: 'uniform', tier: 'standard', params: { inlet: 'uniform' } },
    { name: 'wide', tier: 'standard', params: { inlet: 'uniform', widths: 2 } },
    { name: 'refined', tier: 'standard', params: { resolution: 'fine', particleStep: 5.1e-5 } },
  ],
  validate({ endTime }) {
    if (endTime < 1.5)
      throw new InputError('endTime must be at least 1.5 s: the bed takes a second to erupt and fall back');
  },
  memory: ({ widths }) => 4e7 * widths,
  async run(context) {
    const { params, check, plot, values } = context;
    const { superficialVelocity, widths } = params;
    const { cells, rows, weight } = resolutions[params.resolution];
    const widened = ([wide, ...others]: Triple): Triple => [widths * wide, ...others];
    const size = widened([width, depth, top]);
    const jet = {
      centre: [size[0] / 2, depth / 2],
      size: [slot, depth],
      speed: (superficialVelocity * size[0]) / slot,
    } as const;
    const column: Column = {
      ...{ size, cells: widened(cells), gas, density, diameters: [diameter * Math.cbrt(weight)] },
      ...(params.inlet === 'jet' ? { background: 0, jets: [jet] } : { background: superficialVelocity }),
    };
    const parcels = parcelArray(column, diameter, widened(rows), params.seed);
    const view = { top: 0.8, thickness: depth / 2 };
    const [waiting, centre] = [[...shownAt], { x: [] as number[], y: [] as number[] }];
    const heights: number[] = [];
    const { bed, pressureDrop, support, gain } = await runBed(context, column, parcels, {
      startUp: 1 / 3,
      every: 0.02,
      async tend(bed) {
        centre.x.push(bed.time);
        centre.y.push(mean((await readMotion(bed)).z));
        if (!(bed.time > waiting[0] - 1e-9)) return;
        waiting.shift();
        await showSlice(context, bed, column, view);
      },
      measure: async () => void heights.push(centre.y[centre.y.length - 1]),
    });
    check.near('weight of the bed', pressureDrop + support - gain, {
      expected:
        (parcels.length * weight * sphereVolume(diameter) * (density - gas.density) * gravity) / (size[0] * depth),
      relative: 0.03,
      metric:
        'Mean pressure drop plus the force of floor, lid and walls, less the gain of momentum, in Pa, over the last two thirds of the run',
      evidence: 'conservation',
      reason:
        'This is the balance again, with the weight reckoned from the real particles. The gain must be counted: at 1 s the first eruption may still be falling, and stopping it takes up to 3 % of the weight. The momentum that a jet brings in is left out.',
    });
    values({ support, centreOfMass: mean(heights) });
    plot.curves('Centre of mass', { x: { label: 'Time', unit: 's' }, y: height }, [
      { label: 'computed', style: 'line', ...centre },
    ]);
    await showSlice(context, bed, column, view);
  },
});
