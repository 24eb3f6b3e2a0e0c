import { resolvedBytesPerCell, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { standardCurve } from '../../oracles/drag-correlations.js';
import { referenceData } from '../../oracles/reference-data.js';
import { number } from '../flow/shared.js';
import { follow, level, literature, overTime, showFlow } from './shared.js';
import { holdInStream } from './stream.js';

const end = 25;
const grids = {
  coarse: { cells: [96, 64, 64] as Triple, across: 12, relative: 0.1 },
  paper: { cells: [128, 128, 128] as Triple, across: 26, relative: 0.05 },
};

export default defineCase({
  id: 'resolved/sphere-drag',
  title: 'Drag of a fixed sphere',
  purpose:
    'A sphere is held in a uniform stream, in a box 15 diameters wide whose cells grow away from it. Its steady drag is compared with the standard curve. This tests a body in three dimensions, with a separated wake, on a stretched grid.',
  equations: [String.raw`C_d = \frac{8 F}{\pi\rho U^2 d^2}, \qquad \mathrm{Re} = \frac{U d}{\nu}`],
  sources: [literature.apte, 'Clift, Grace and Weber 1978, Bubbles, Drops, and Particles'],
  parameters: {
    reynolds: parameter.between(20, 5, 200, { description: 'Reynolds number', symbol: String.raw`\mathrm{Re}` }),
    grid: parameter.choice('coarse', ['coarse', 'paper'], { description: '12 cells across the sphere, or 26' }),
  },
  variants: [20, 50, 100].map((reynolds) => ({ name: `re-${reynolds}`, tier: 'standard', params: { reynolds } })),
  memory: ({ grid }) => grids[grid].cells.reduce((bytes, cells) => bytes * cells, resolvedBytesPerCell),

  async run({ params, backend, check, plot, values }) {
    const { reynolds } = params;
    const { cells, across, relative } = grids[params.grid];
    const grid = {
      cells,
      size: [15, 15, 15],
      origin: [-5, -7.5, -7.5],
      focus: { lower: [-0.75, -0.75, -0.75], upper: [0.75, 0.75, 0.75], spacing: 1 / across },
    } as const;
    const resolved = await holdInStream(backend, { shape: 'sphere', position: [0, 0, 0], radius: 0.5 }, grid, reynolds);
    const track = await follow(resolved, end, 0.4 / across);
    const drags = track.of(({ force }) => (8 * force[0]) / Math.PI, 0.8 * end);
    const dragCoefficient = drags[drags.length - 1];
    const expected = (24 * standardCurve(reynolds)) / reynolds;
    values({ dragCoefficient });
    const grounds = {
      evidence: 'correlation',
      relative,
      reason: `the boundary layer is about ${(across / Math.sqrt(reynolds)).toFixed(1)} cells thick, the inlet is 5 diameters away, and published simulations differ by up to 7 %`,
    } as const;
    check.near('drag', dragCoefficient, {
      ...grounds,
      metric: `coefficient after ${end} d/U, against the standard curve of Clift et al.`,
      expected,
    });
    const table = referenceData('clift-1978-sphere-drag.csv');
    const row = table.numbers('Re').indexOf(reynolds);
    if (row >= 0)
      check.near('drag, as tabulated', dragCoefficient, {
        ...grounds,
        metric: 'against the figure that Apte and Finn quote from Clift et al., which at Re 20 is 4 % below that curve',
        expected: table.numbers('Cd')[row],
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
