import { createResolvedFlow, resolvedBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { schillerNaumannSpeed } from '../../oracles/resolved-bodies.js';
import { length, speed } from '../flow/shared.js';
import {
  cellsAcross,
  closedBox,
  follow,
  highest,
  level,
  literature,
  lowest,
  overTime,
  showFlow,
  stepParameter,
} from './shared.js';

const [diameter, density, gravity, tilt, end] = [0.002, 1081, 9.82, (8.23 * Math.PI) / 180, 2.5];
const fluid = { density: 1115, viscosity: 1115 * 3.125e-6 };
const size = [0.01, 0.04, 0.02] as const;

export default defineCase({
  id: 'resolved/inclined-channel',
  title: 'A sphere rises in a tilted channel',
  purpose:
    'A sphere 3 % lighter than the liquid rises in a narrow channel that leans by 8°. Buoyancy carries it towards the upper wall, ever more slowly as it nears it. This tests a light body, with gravity across the grid. The channel is half as long and as deep as that of Apte and Finn, who give no numbers, so the checks are bounds.',
  equations: [String.raw`u\,(1 + 0.15\,\mathrm{Re}^{0.687}) = \frac{|\rho_p - \rho_f|\,g\,d^2}{18\mu}`],
  sources: [literature.apte],
  parameters: { cells: cellsAcross(8, 6), step: stepParameter(6e-3) },
  variants: [{ tier: 'standard' }],
  memory: ({ cells }) => 1000 * cells ** 3 * resolvedBytesPerCell,

  async run({ params: { cells, step }, backend, check, plot, values, note }) {
    const start = size[0] / 2 - 0.0014;
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: { cells: [5 * cells, 20 * cells, 10 * cells], size },
        fluid,
        boundaries: closedBox,
        gravity: [-gravity * Math.sin(tilt), -gravity * Math.cos(tilt), 0],
      },
      bodies: [{ shape: 'sphere', position: [start, 0.004, size[2] / 2], radius: diameter / 2, density }],
    });
    const track = await follow(resolved, end, Math.min(step, 0.048 / cells));
    const unbounded = schillerNaumannSpeed(diameter, Math.abs(density - fluid.density) * gravity, fluid);
    const peakSpeed = highest(track.of(({ velocity }) => Math.hypot(...velocity)));
    const drift = track.last.position[0] - start;
    values({ peakSpeed, drift });
    check.near('peak speed', peakSpeed / unbounded, {
      metric: 'over the terminal speed u of Schiller and Naumann, without walls',
      evidence: 'correlation',
      expected: 0.885,
      tolerance: 0.135,
      reason: 'walls five diameters apart can only slow it, and by less than a quarter',
    });
    check.atLeast('drift', drift, {
      metric: 'distance towards the upper wall, in m',
      evidence: 'conservation',
      limit: 0,
      reason: 'a seventh of the buoyancy points that way',
    });
    check.atLeast('no contact', lowest(track.of(({ position, radius }) => size[0] - position[0] - radius)), {
      metric: 'smallest gap to the upper wall, in m',
      evidence: 'conservation',
      limit: (2 * diameter) / cells,
      reason: 'the range of the repulsion, which should never act',
    });
    note('With the default parameters, halving the step changes the peak speed and the drift by 0.2 %.');
    plot.curves('Speed', overTime(speed('speed')), [
      track.curve('computed', ({ velocity }) => Math.hypot(...velocity)),
      level('without walls', unbounded, 0, end),
    ]);
    plot.curves('Path', { x: length('across the channel'), y: length('along it') }, [track.path('computed')]);
    await showFlow(plot, resolved);
  },
});
