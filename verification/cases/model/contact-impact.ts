import {
  type Backend,
  type ContactOptions,
  ParticleStepper,
  Particles,
  SolverError,
  type Sphere,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { deepestOverlap, rebound } from '../../oracles/any-contact.js';
import { worstOf } from '../../oracles/curve-shape.js';
import { sphereMass } from '../../oracles/impacts.js';
import { floor, usual } from '../contact/common.js';
import { contactParameters, materialOf, responseOf, type Setup } from './contacts.js';

/** The partner's radius, in those of the sphere. */
const partners = { 'equal spheres': 1, 'unequal spheres': 3, 'a wall': Number.POSITIVE_INFINITY };
const speeds = [0.01, 0.1, 1];
const friction = 0.1;
/** Against a wall, the speed along it over that towards it: enough to slide throughout. */
const obliquity = 20;

/** The restitution, and the velocity along the partner that is lost, over the normal speed. */
async function collide(
  backend: Backend,
  { radius, density }: Setup,
  contacts: ContactOptions,
  { size, speed, duration, step }: Record<'size' | 'speed' | 'duration' | 'step', number>,
): Promise<{ restitution: number; braking: number }> {
  const lost = { restitution: Number.NaN, braking: Number.NaN };
  if (Number.isNaN(duration)) return lost;
  const wall = !Number.isFinite(size);
  const along = wall ? obliquity * speed : 0;
  const sphere: Sphere = { position: [0, 0, radius], velocity: [along, 0, -speed], radius, density };
  const particles = wall
    ? new Particles(backend, [sphere], { box: floor })
    : new Particles(backend, [sphere, { position: [0, 0, -size * radius], radius: size * radius, density }]);
  try {
    await new ParticleStepper(particles, { contacts, longestStep: step }).advance(1.2 * duration);
  } catch (error) {
    if (error instanceof SolverError) return lost;
    throw error;
  }
  const [{ velocity }, partner] = await particles.read();
  return { restitution: (velocity[2] - (partner?.velocity[2] ?? 0)) / speed, braking: (along - velocity[0]) / speed };
}

export default defineCase({
  id: 'model/contact-impact',
  title: 'Impacts with a contact law',
  purpose:
    "A sphere strikes its like, a larger sphere and a rough wall, at three speeds. The solver must rebound as the law's own equation of motion does, and never gain energy. A law that takes its damping from the material's restitution must give that restitution back. F is the elastic force at the overlap δ, c the dashpot, m the reduced mass, and μ = 0.1 the friction.",
  equations: [
    String.raw`m\,\ddot\delta = -F(\delta) - c(\delta)\,\dot\delta, \qquad m\,\Delta v_t = \mu \int |F + c\,\dot\delta|\,dt`,
  ],
  sources: [],
  model: 'contact',
  parameters: { ...contactParameters, speed: usual.speed(1), restitution: usual.restitution(0.7, 0.1) },
  async run({ params, model, backend, check, plot, values }) {
    const ownMass = sphereMass(params.radius, params.density);
    const trials = [];
    for (const [partner, size] of Object.entries(partners)) {
      const pair = { radius: params.radius / (1 + 1 / size), mass: ownMass / (1 + size ** -3) };
      for (const speed of speeds.map((share) => share * params.speed)) {
        for (const asked of new Set([params.restitution, 1])) {
          const law = responseOf(model, params, pair, asked);
          const exact = rebound(law, pair.mass, speed, pair.radius);
          const contacts = { law: model, ...materialOf(model, params), restitution: asked, friction };
          const deepest = deepestOverlap(law, pair.mass, speed, pair.radius);
          const step = Math.min(exact.duration, (3 * deepest) / speed) / 400;
          const computed = await collide(backend, params, contacts, { size, speed, duration: exact.duration, step });
          const soft = Number.isNaN(deepest);
          const place = `${partner} at ${speed} m/s${soft ? ': the force does not stop the impact within a radius; try a stiffer material with --set' : ''}`;
          trials.push({
            partner,
            speed,
            asked,
            place,
            exact,
            ...computed,
            impulse: (friction * exact.pressing) / (pair.mass * speed),
          });
        }
      }
    }
    type Trial = (typeof trials)[number];
    const worst = (among: Trial[], error: (trial: Trial) => number): [number, string] => {
      const trial = worstOf(among, (item) => Math.abs(error(item)));
      return [error(trial), `with ${trial.place}`];
    };
    const [error, errorPlace] = worst(trials, (trial) => trial.restitution - trial.exact.restitution);
    check.small('rebound', error, {
      ...{ tolerance: 2e-3, evidence: 'exact', diagnosis: errorPlace },
      metric: "largest difference of the restitution from that of the law's equation of motion",
      reason: 'the error of 400 steps in a contact',
    });
    const [gain, gainPlace] = worst(trials, (trial) => Math.max(0, trial.restitution));
    check.atMost('no gain of energy', gain, {
      ...{ limit: 1.001, evidence: 'conservation', diagnosis: gainPlace },
      metric: 'largest restitution',
      reason: 'an elastic impact is integrated to better than 0.1 %',
    });
    const atWall = trials.filter(({ partner }) => partner === 'a wall');
    const [slide, slidePlace] = worst(atWall, (trial) => trial.braking / trial.impulse - 1);
    check.small('sliding friction', slide, {
      ...{ tolerance: 0.02, evidence: 'exact', diagnosis: slidePlace },
      metric: 'largest relative error of the impulse along a wall',
      reason: 'a dashpot makes the force jump at both ends of the contact, which costs a step each',
    });

    const grounds = {
      metric: 'largest difference of the restitution from that of the material',
      evidence: 'exact',
      reason: 'fits of the damping to the restitution are good to 0.01',
    } as const;
    const [damped, elastic] = [0.5, 1].map((asked) =>
      responseOf(model, params, { radius: params.radius, mass: ownMass }, asked),
    );
    if (damped.dashpot(1e-3 * params.radius) === elastic.dashpot(1e-3 * params.radius))
      check.skip(
        'restitution as asked',
        grounds,
        'the dashpot does not use dampingRatio, so the law sets its own restitution',
      );
    else {
      const [miss, diagnosis] = worst(trials, (trial) => trial.restitution - trial.asked);
      check.small('restitution as asked', miss, { ...grounds, tolerance: 0.01, diagnosis });
    }

    const shown = trials.filter(({ asked }) => asked === params.restitution);
    values({ restitution: shown[speeds.length - 1].restitution });
    plot.curves(
      'Restitution',
      { x: { label: 'Speed of impact', unit: 'm/s', logarithmic: true }, y: { label: 'Restitution', unit: '' } },
      Object.keys(partners).flatMap((partner, colour) => {
        const own = shown.filter((trial) => trial.partner === partner);
        const x = own.map(({ speed }) => speed);
        return [
          {
            label: `${partner}, equation of motion`,
            style: 'dashed',
            colour,
            x,
            y: own.map(({ exact }) => exact.restitution),
          },
          { label: `${partner}, solver`, style: 'points', colour, x, y: own.map(({ restitution }) => restitution) },
        ] as const;
      }),
    );
  },
});
