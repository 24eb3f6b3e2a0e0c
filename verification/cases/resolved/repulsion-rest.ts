import { createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { restingGap } from '../../oracles/resolved-bodies.js';
import { length } from '../flow/shared.js';
import { fallingDisk } from './falling-disk.js';
import {
  centimetre,
  densityRatioParameter,
  fillTank,
  follow,
  gravity,
  level,
  literature,
  lowest,
  overTime,
  plane,
} from './shared.js';

const cellsPerCentimetre = 48;
/** Blasco's: a range of two cells, and for ε the square of the cell size in centimetres. */
const [range, softness] = [(2 * centimetre) / cellsPerCentimetre, cellsPerCentimetre ** -2];
const repulsion = { range, acceleration: gravity / softness };

export default defineCase({
  id: 'resolved/repulsion-rest',
  title: 'A disk comes to rest on the repulsion',
  purpose:
    'A stiff repulsion keeps bodies apart where the grid cannot resolve the film between them. A disk of mass M, released at the edge of the range δ, must come to rest where it bears the weight, although the spring is faster than the step. Between unequal disks it must act equally on both. As in the paper, δ is two cells and the softness ε is the square of the cell size in centimetres.',
  equations: [
    String.raw`F = \frac{M g}{\varepsilon_w}\left(1 - \frac{\text{gap}}{\delta}\right)^2, \qquad \text{gap}_\text{rest} = \delta\left(1 - \sqrt{\varepsilon_w (1 - 1/s)}\right), \qquad \varepsilon_w = \varepsilon/2`,
  ],
  sources: [literature.blasco],
  parameters: { densityRatio: densityRatioParameter(1.25, 1.01, 1e6) },

  async run({ params: { densityRatio }, backend, check, plot, values }) {
    const release = (gap: number) =>
      fillTank(backend, {
        ...fallingDisk,
        size: [2, 1],
        densityRatio,
        cellsPerCentimetre,
        repulsion,
        places: [[1, fallingDisk.diameter / 2 + gap / centimetre]],
      });
    const expected = restingGap(range, softness / 2, densityRatio);
    const [{ contactForce, mass }] = await (await release(expected)).readBodies();
    check.near('balance of the law', contactForce[1], {
      metric: 'repulsion in N at the resting gap, against the weight less buoyancy',
      evidence: 'exact',
      expected: mass * gravity * (1 - 1 / densityRatio),
      relative: 1e-10,
      reason: 'only round-off is allowed',
    });

    const track = await follow(await release(range), 0.5, 1e-3);
    const gaps = track.curve('computed', ({ position, radius }) => position[1] - radius);
    const finalGap = track.last.position[1] - track.last.radius;
    values({ finalGap, finalSpeed: Math.hypot(...track.last.velocity) });
    check.atLeast('stays above the floor', lowest(Array.from(gaps.y)), {
      metric: 'smallest gap, in m',
      evidence: 'conservation',
      limit: 0,
      reason: 'a body may not enter a wall',
    });
    check.small('comes to rest', Math.hypot(...track.last.velocity), {
      metric: 'speed in m/s at t = 0.5 s',
      evidence: 'exact',
      tolerance: 0.05 * centimetre,
      reason: 'a hundredth of the speed at which such a disk falls',
    });
    check.near('depth at rest', range - finalGap, {
      metric: 'the range less the gap, in m at t = 0.5 s',
      evidence: 'exact',
      expected: range - expected,
      relative: 0.02,
      reason: 'the fluid has not quite stopped',
    });

    const pair = await createResolvedFlow({
      flow: { backend, grid: plane(64, 64, 1), fluid: { density: 1, viscosity: 1 } },
      bodies: [
        { shape: 'disk', position: [20, 20, 0], radius: 4, density: densityRatio },
        { shape: 'disk', position: [20 + 0.6 * 14.9, 20 + 0.8 * 14.9, 0], radius: 9, density: 3 },
      ],
      repulsion: { range: 2, acceleration: 1 },
    });
    const [one, other] = (await pair.readBodies()).map((body) => body.contactForce);
    check.small('action and reaction', Math.hypot(one[0] + other[0], one[1] + other[1]) / Math.hypot(...one), {
      metric: 'sum of the forces on two unequal disks, over the size of one',
      evidence: 'conservation',
      tolerance: 1e-12,
      reason: 'only round-off is allowed',
    });
    plot.curves('Gap to the floor', overTime(length('gap')), [gaps, level('at rest', expected, 0, 0.5)]);
  },
});
