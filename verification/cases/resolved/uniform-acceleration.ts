import { createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { freeAcceleration } from '../../oracles/resolved-bodies.js';
import { length } from '../flow/shared.js';
import { closedBox, densityRatioParameter, literature, overTime, Track } from './shared.js';

const [side, diameter, acceleration, step, steps] = [0.03, 0.005, 40, 1e-4, 100];

export default defineCase({
  id: 'resolved/uniform-acceleration',
  title: 'A very heavy sphere in uniform acceleration',
  purpose:
    'A sphere up to a million times as dense as an inviscid fluid falls along the diagonal of a box of 48³ cells. Along each axis, gravity is a = 40 m/s² and the travel is S. The sphere hardly feels the fluid, so this tests that the projection stays stable and converges across such a jump in density.',
  equations: [String.raw`S = \frac{a t^2}{2}\,\frac{s - 1}{s + 1/2}`],
  sources: [literature.apte],
  // Without viscosity, the faces that a sphere overruns are a drag, which takes 1 % from the travel at a ratio of 30.
  parameters: { densityRatio: densityRatioParameter(1e6, 50, 1e6) },
  variants: [1e6, 1e4, 1e3].map((densityRatio) => ({
    name: `ratio-${densityRatio}`,
    tier: densityRatio === 1e6 ? 'quick' : 'standard',
    params: { densityRatio },
  })),

  async run({ params: { densityRatio }, backend, check, plot, values }) {
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: { cells: [48, 48, 48], size: [side, side, side] },
        fluid: { density: 1, viscosity: 0 },
        boundaries: closedBox,
        gravity: [-acceleration, -acceleration, -acceleration],
      },
      bodies: [
        { shape: 'sphere', position: [side / 2, side / 2, side / 2], radius: diameter / 2, density: densityRatio },
      ],
    });
    const track = new Track(resolved);
    const [residuals, iterations]: number[][] = [[], []];
    for (let taken = 1; taken <= steps; taken++) {
      await track.extend(taken * step, step);
      residuals.push(resolved.flow.pressureSolve.residual);
      iterations.push(resolved.flow.pressureSolve.iterations);
    }
    const exact = track.times.map((time) => (freeAcceleration(acceleration, densityRatio, 0.5) * time ** 2) / 2);
    const travels = [0, 1, 2].map((axis) => track.of(({ position }) => side / 2 - position[axis]));
    values({ travel: travels[0][steps], pressureIterations: largestMagnitude(iterations) });
    check.small(
      'travel',
      largestMagnitude(travels.map((own) => largestMagnitude(difference(own, exact)))) / exact[steps],
      {
        metric: 'largest error along any axis, over the final travel',
        evidence: 'exact',
        tolerance: 0.01,
        reason: 'an instability, or a drag that grows with the density of the body, would be far larger',
      },
    );
    check.atMost('pressure solves', largestMagnitude(residuals), {
      metric: 'largest relative residual, recomputed from the solution',
      evidence: 'conservation',
      limit: 1e-5,
      reason: 'the tolerance of the solver',
    });
    plot.curves('Travel along each axis', overTime(length('travel')), [
      { label: 'exact', style: 'dashed', x: track.times, y: exact },
      { label: 'computed', style: 'line', x: track.times, y: travels[0] },
    ]);
  },
});
