import { type Backend, createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { difference, largestMagnitude, mean, rootMeanSquare } from '../../oracles/norms.js';
import { channel } from './channel.js';
import { cellsAcross, closedPlane, follow, literature, overTime, plane } from './shared.js';

const [amplitude, period] = [0.25, 4];
const rate = (2 * Math.PI) / period;
const swing = `${rate * amplitude} cos(${rate} t)`;

/** The force on the cylinder over the third period, from a run in which it moves or one in which the channel does. */
async function forceIn(frame: 'channel' | 'cylinder', backend: Backend, cells: number) {
  const { length, height, diameter, fluid } = channel;
  const velocity = [`-${swing}`, 0, 0] as const;
  const passing = {
    boundaries: { x: { type: 'inflow', velocity }, y: { type: 'wall', velocity } },
    initial: { velocity: [0, 0, 0] },
  } as const;
  const resolved = await createResolvedFlow({
    flow: {
      backend,
      grid: plane(length, height, diameter / cells),
      fluid,
      ...(frame === 'channel' ? { boundaries: closedPlane } : passing),
    },
    bodies: [
      {
        shape: 'disk',
        position: [1.1, 0.2, 0],
        radius: diameter / 2,
        motion: 'driven',
        velocity: [frame === 'channel' ? swing : 0, 0, 0],
      },
    ],
  });
  const step = 0.08 / cells;
  const track = await follow(resolved, 3 * period, step);
  const { x, y } = track.curve('', ({ force }) => force[0], 2 * period - step / 2);
  const displaced = frame === 'channel' ? 0 : fluid.density * track.last.volume;
  const times = Array.from(x);
  return {
    times,
    forces: times.map((time, row) => y[row] - displaced * rate ** 2 * amplitude * Math.sin(rate * (time - step / 2))),
  };
}

/** The mean over the time in which the cylinder crosses a cell at its mean speed. */
function smoothed(values: number[], cells: number): number[] {
  const half = Math.round((values.length * channel.diameter) / (8 * amplitude * cells));
  return values.map((_, row) => mean(values.slice(Math.max(0, row - half), row + half + 1)));
}

export default defineCase({
  id: 'resolved/oscillating-cylinder',
  title: 'An oscillating cylinder, in two frames',
  purpose:
    'A cylinder is driven to and fro in a closed channel, with the amplitude A = 0.25 m and the frequency f = 0.25 Hz. In its own frame it is fixed and the channel moves, and the force must be the same but for the inertia of the volume V of fluid that it displaces. What differs comes from crossing the grid. Wan and Turek give no numbers for the force, so the solver is compared with itself.',
  equations: [
    String.raw`U = 2\pi f A\cos 2\pi f t, \qquad F_\text{channel} = F_\text{cylinder} + \rho V\,\frac{dU}{dt}`,
  ],
  sources: [literature.wan],
  parameters: { cells: cellsAcross(20, 20) },
  variants: [{ tier: 'standard' }],

  async run({ params: { cells }, backend, check, plot, values }) {
    const [moving, fixed] = [await forceIn('channel', backend, cells), await forceIn('cylinder', backend, cells)];
    const coarseCells = Math.round(cells / 2);
    const coarse = await forceIn('channel', backend, coarseCells);
    const peakForce = largestMagnitude(fixed.forces);
    const noiseOf = (forces: number[], own: number): number =>
      rootMeanSquare(difference(forces, smoothed(forces, own))) / peakForce;
    const [noise, coarseNoise] = [noiseOf(moving.forces, cells), noiseOf(coarse.forces, coarseCells)];
    values({ peakForce, noise, coarseNoise });
    const mean = smoothed(moving.forces, cells);
    check.small('the frames agree', rootMeanSquare(difference(mean, smoothed(fixed.forces, cells))) / peakForce, {
      metric: 'RMS difference over the third period, after a mean over one crossing of a cell, over the peak force',
      evidence: 'conservation',
      tolerance: 0.05,
      reason: 'the boundary layer is two cells thick, and its error depends on the frame',
    });
    check.atMost('the noise falls', noise / coarseNoise, {
      metric: `RMS of what that mean removes, on ${cells} cells over that on ${coarseCells}`,
      evidence: 'conservation',
      limit: 1,
      reason: 'refinement must help',
    });
    plot.curves('Force on the cylinder', overTime({ label: 'force per depth', unit: 'N/m' }), [
      { label: 'the channel moves', style: 'dashed', x: fixed.times, y: fixed.forces },
      { label: 'smoothed', style: 'line', x: moving.times, y: mean },
      { label: 'the cylinder moves', style: 'line', x: moving.times, y: moving.forces },
    ]);
  },
});
