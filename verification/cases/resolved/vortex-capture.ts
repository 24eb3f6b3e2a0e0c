import { createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { viscousAddedMass } from '../../oracles/resolved-bodies.js';
import { length } from '../flow/shared.js';
import { densityRatioParameter, follow, highest, literature, lowest, overTime, plane, type Track } from './shared.js';

const [core, circulation, shape, diameter, step, end] = [0.01145, 0.04, 1.27, 0.0022, 1e-4, 0.3];
const viscosity = 1e-5;
/** Steps in which the disk crosses two cells. */
const crossing = 9;

export default defineCase({
  id: 'resolved/vortex-capture',
  title: 'A vortex draws in a light disk',
  purpose:
    'A disk of radius R = 1.1 mm starts with the fluid at the edge of the core of a vortex, of radius 11.45 mm, with Γ = 0.04 m²/s and η = 1.27. The low pressure inside draws a light disk in, and cannot hold a heavy one on its circle. This tests bodies down to a thousandth of the density of the fluid, in fast motion. C is the coefficient of added mass. Only the vortex is that of Apte and Finn, who have a sphere half as wide, under gravity, in a liquid a tenth as viscous.',
  equations: [
    String.raw`u_\theta = \frac{\Gamma}{2\pi r}\left(1 - e^{-\eta r^2/r_c^2}\right), \qquad a_\text{inward} = \frac{u_\theta^2}{r}\,\frac{1 + C}{s + C}, \qquad C = 1 + \frac{16}{3}\sqrt{\frac{\nu t}{\pi R^2}}`,
  ],
  sources: [literature.apte],
  parameters: { densityRatio: densityRatioParameter(0.001, 1e-3, 3) },
  variants: [0.001, 0.01, 2].map((densityRatio) => ({
    name: `ratio-${densityRatio}`,
    tier: 'standard',
    params: { densityRatio },
  })),

  async run({ params: { densityRatio }, backend, check, plot, values, note }) {
    // The small term keeps the formula finite on the axis.
    const turning = (time: string): string =>
      `${circulation / (2 * Math.PI)} (1 - exp(-(x^2 + y^2) / (${core ** 2 / shape} + ${4 * viscosity} * ${time}))) / (x^2 + y^2 + 1e-30)`;
    const swirl = (time: string) => [`-y * ${turning(time)}`, `x * ${turning(time)}`, 0] as const;
    const side = { type: 'inflow', velocity: swirl('t') } as const;
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: plane(4 * core, 4 * core, core / 64, [-2 * core, -2 * core, 0]),
        fluid: { density: 1000, viscosity: 1000 * viscosity },
        boundaries: { x: side, y: side },
        initial: { velocity: swirl('0') },
      },
      bodies: [{ shape: 'disk', position: [core, 0, 0], radius: diameter / 2, density: 1000 * densityRatio }],
    });
    const track = await follow(resolved, crossing * step, step);
    const inward = track.of(({ velocity }) => -velocity[0]);
    const [acceleration, meanAcceleration] = [1, crossing].map((steps) => (inward[steps] - inward[0]) / (steps * step));
    const radiusOf = ({ position }: Track['last']): number => Math.hypot(position[0], position[1]);
    // A heavy disk is followed until it nears a side, where the vortex is given.
    while (resolved.time < end - step / 2 && radiusOf(track.last) < 1.6 * core)
      await track.extend(resolved.time + step, step);
    const radii = track.of(radiusOf).map((radius) => radius / core);
    values({
      acceleration,
      meanAcceleration,
      smallestRadius: core * lowest(radii),
      largestRadius: core * highest(radii),
    });
    const swirling = (circulation / (2 * Math.PI * core)) * (1 - Math.exp(-shape));
    check.near('first acceleration', acceleration, {
      metric: 'inwards in m/s², over the first step, against the formula with C = 1',
      evidence: 'exact',
      expected: ((swirling ** 2 / core) * 2) / (1 + densityRatio),
      relative: 0.15,
      reason:
        'the force jumps whenever the disk covers a face, and one step sees only a fifth of a cell; the next check is the sharp one',
    });
    const addedMass = viscousAddedMass(diameter / 2, viscosity, crossing * step);
    check.near('mean acceleration', meanAcceleration, {
      metric: 'inwards in m/s², while the disk crosses its first two cells',
      evidence: 'exact',
      expected: ((swirling ** 2 / core) * (1 + addedMass)) / (densityRatio + addedMass),
      relative: 0.05,
      reason: 'the disk is 12 cells across, and its boundary layer is half a cell thick',
    });
    const grounds = {
      evidence: 'conservation',
      reason: 'the pressure gradient holds only the density of the fluid on a circle',
    } as const;
    if (densityRatio <= 0.5)
      check.atMost('is drawn in', lowest(radii), {
        ...grounds,
        metric: 'smallest distance from the axis, in core radii',
        limit: 0.5,
      });
    else if (densityRatio >= 1.5)
      check.atLeast('is thrown out', radii[radii.length - 1], {
        ...grounds,
        metric: 'final distance from the axis, in core radii; the run stops at 1.6',
        limit: 1.05,
      });
    else note('Between density ratios of 0.5 and 1.5 the disk drifts too slowly for its path to be judged.');
    plot.curves('Path', { x: length('x'), y: length('y') }, [track.path('computed')]);
    plot.curves('Distance from the axis', overTime(length('distance')), [track.curve('computed', radiusOf)]);
  },
});
