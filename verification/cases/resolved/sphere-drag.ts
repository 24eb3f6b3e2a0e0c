import { createResolvedFlow, resolvedBytesPerCell, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { referenceData } from '../../oracles/reference-data.js';
import { interpolateLogarithm } from '../../oracles/simple-cubic.js';
import { number } from '../flow/shared.js';
import { follow, level, literature, overTime, showFlow, slip } from './shared.js';

const end = 25;
const grids = {
  coarse: { cells: [96, 64, 64] as Triple, across: 12, relative: 0.1 },
  paper: { cells: [128, 128, 128] as Triple, across: 26, relative: 0.05 },
};

/** Through the rows of steady flow. */
function measuredDrag(reynolds: number): number {
  const table = referenceData('clift-1978-sphere-drag.csv');
  const drags = table.numbers('Cd');
  const rows = table.numbers('Re').map((own, row) => ({ place: Math.log(own), drag: drags[row] }));
  return interpolateLogarithm(rows, Math.log(reynolds));
}

export default defineCase({
  id: 'resolved/sphere-drag',
  title: 'Drag of a fixed sphere',
  purpose:
    'A sphere is held in a uniform stream, in a box 15 diameters wide whose cells grow away from it. Its steady drag is compared with the standard curve. This tests a body in three dimensions, with a separated wake, on a stretched grid.',
  equations: [String.raw`C_d = \frac{8 F}{\pi\rho U^2 d^2}, \qquad \mathrm{Re} = \frac{U d}{\nu}`],
  sources: [literature.apte, 'Clift, Grace and Weber 1978, Bubbles, Drops, and Particles'],
  parameters: {
    reynolds: parameter.between(20, 10, 200, { description: 'Reynolds number', symbol: String.raw`\mathrm{Re}` }),
    grid: parameter.choice('coarse', ['coarse', 'paper'], { description: '12 cells across the sphere, or 26' }),
  },
  variants: [20, 50, 100].map((reynolds) => ({ name: `re-${reynolds}`, tier: 'standard', params: { reynolds } })),
  memory: ({ grid }) => grids[grid].cells.reduce((bytes, cells) => bytes * cells, resolvedBytesPerCell),

  async run({ params: { reynolds, grid }, backend, check, plot, values }) {
    const { cells, across, relative } = grids[grid];
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: {
          cells,
          size: [15, 15, 15],
          origin: [-5, -7.5, -7.5],
          focus: { lower: [-0.75, -0.75, -0.75], upper: [0.75, 0.75, 0.75], spacing: 1 / across },
        },
        fluid: { density: 1, viscosity: 1 / reynolds },
        boundaries: {
          x: [
            { type: 'inflow', velocity: [1, 0, 0] },
            { type: 'outflow', speed: 1 },
          ],
          y: slip,
          z: slip,
        },
        initial: { velocity: [1, 0, 0] },
        pressureSolver: { tolerance: 1e-3 },
      },
      bodies: [{ shape: 'sphere', position: [0, 0, 0], radius: 0.5, motion: 'fixed' }],
    });
    const track = await follow(resolved, end, 0.4 / across);
    const drags = track.of(({ force }) => (8 * force[0]) / Math.PI, 0.8 * end);
    const dragCoefficient = drags[drags.length - 1];
    const expected = measuredDrag(reynolds);
    values({ dragCoefficient });
    check.near('drag', dragCoefficient, {
      metric: `coefficient after ${end} d/U, against the standard curve, interpolated between Re 20 and 150`,
      evidence: 'correlation',
      expected,
      relative,
      reason: `the boundary layer is about ${(across / Math.sqrt(reynolds)).toFixed(1)} cells thick, and published simulations differ by up to 7 %`,
    });
    check.small('steady', drags[0] / dragCoefficient - 1, {
      metric: 'change of the drag over the last fifth of the run',
      evidence: 'conservation',
      tolerance: 0.01,
      reason: 'the wake of a sphere is steady below Re 270',
    });
    plot.curves('Drag', overTime(number('drag coefficient')), [
      track.curve('computed', ({ force }) => (8 * force[0]) / Math.PI, 0.5),
      level('standard curve', expected, 0, end),
    ]);
    await showFlow(plot, resolved, [-2, 5, -2, 2]);
  },
});
