import { createResolvedFlow, InputError, resolvedBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import type { Tier } from '../../harness/results.js';
import { confinedAddedMass, freeAcceleration } from '../../oracles/resolved-bodies.js';
import { speed } from '../flow/shared.js';
import { cellsAcross, closedBox, closedPlane, densityRatioParameter, follow, literature, overTime } from './shared.js';

const [side, diameter, step] = [3, 0.5, 0.02];

function variant(shape: 'disk' | 'sphere', densityRatio: number, tier: Tier) {
  return { name: `${shape}-${densityRatio}`, tier, params: { shape, densityRatio, cells: shape === 'disk' ? 16 : 12 } };
}

export default defineCase({
  id: 'resolved/added-mass',
  title: 'Added mass of a disk and a sphere',
  purpose:
    'A body released in an inviscid fluid must set the fluid around it moving too. For a light body that added mass is nearly all of its inertia, and a scheme that passes forces to and fro between the two is unstable. The coefficient C is that in a round vessel as large as the box, of which the body fills the share φ. From a density ratio of 5 for a sphere, or 17 for a disk, the added mass changes the acceleration a by less than the tolerance.',
  equations: [
    String.raw`a = g\,\frac{s - 1}{s + C}, \qquad C_\text{disk} = \frac{1 + \phi}{1 - \phi}, \qquad C_\text{sphere} = \frac12\,\frac{1 + 2\phi}{1 - \phi}`,
  ],
  sources: [literature.apte],
  parameters: {
    densityRatio: densityRatioParameter(0.001, 1e-3, 1e6),
    shape: parameter.choice('disk', ['disk', 'sphere'], { description: 'the body' }),
    cells: cellsAcross(16, 12, 'diameter; at least 16 for a disk'),
  },
  variants: [
    ...[0.001, 0.1, 0.5, 2, 10, 1000].map((ratio) => variant('disk', ratio, 'quick')),
    ...[0.001, 10].map((ratio) => variant('sphere', ratio, 'quick')),
    ...[0.1, 0.5, 2, 1000].map((ratio) => variant('sphere', ratio, 'standard')),
  ],
  validate({ shape, cells }) {
    if (shape === 'disk' && cells < 16)
      throw new InputError(`the tolerances of a disk are for 16 cells or more, not ${cells}`);
  },
  memory: ({ shape, cells }) => resolvedBytesPerCell * ((cells * side) / diameter) ** (shape === 'disk' ? 2 : 3),

  async run({ params: { densityRatio, shape, cells }, backend, check, plot, values }) {
    const planar = shape === 'disk';
    const count = (cells * side) / diameter;
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: { cells: [count, count, planar ? 1 : count], size: [side, side, side] },
        fluid: { density: 1, viscosity: 0 },
        boundaries: planar ? closedPlane : closedBox,
        gravity: [0, -1, 0],
      },
      bodies: [{ shape, position: [side / 2, side / 2, side / 2], radius: diameter / 2, density: densityRatio }],
    });
    const track = await follow(resolved, (planar ? 10 : 1) * step, step);
    const expected = freeAcceleration(1, densityRatio, confinedAddedMass(shape, diameter / side));
    const speeds = track.of(({ velocity }) => -velocity[1]);
    const [acceleration, meanAcceleration] = [speeds[1] / step, -track.last.velocity[1] / resolved.time];
    values({ acceleration, meanAcceleration });
    check.near('first step', acceleration, {
      metric: 'downward acceleration, in g',
      evidence: 'exact',
      expected,
      relative: planar ? 0.06 : 0.1,
      reason: 'without viscosity the body is a staircase of faces, whose volume is off by some per cent',
    });
    if (planar)
      check.near('ten steps', meanAcceleration, {
        metric: 'mean downward acceleration, in g',
        evidence: 'exact',
        expected,
        relative: 0.12,
        reason: 'the faces that the disk overruns are brought to its speed, which is a drag',
      });
    plot.curves('Downward velocity', overTime(speed('velocity')), [
      { label: 'computed', style: 'points', x: track.times, y: speeds },
      { label: 'exact', style: 'line', x: track.times, y: track.times.map((time) => expected * time) },
    ]);
  },
});
