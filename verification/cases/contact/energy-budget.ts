import { type Backend, type Contact, ParticleStepper, type SphereState } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { sphereMass, springDashpot } from '../../oracles/impacts.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { createGas, dot, type GasOptions, kineticEnergy, timeAxis, usual, vanDerHoef } from './common.js';

type SetUp = GasOptions & Record<'stiffness' | 'restitution' | 'friction', number>;

/** The speed of approach, and the power that the tangential force takes out of the motion. */
function rates(
  { first, second = first, normal, overlap, force }: Contact,
  spheres: readonly SphereState[],
): { approach: number; rubbing: number } {
  const [one, other] = [spheres[first], spheres[second]];
  const velocity = one.velocity.map((speed, axis) => speed - other.velocity[axis]);
  const rolling = one.spin.map((rate, axis) => (rate + other.spin[axis]) * (1 - overlap / 2));
  const surface = velocity.map((speed, axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    return speed + rolling[next] * normal[last] - rolling[last] * normal[next];
  });
  const approach = dot(velocity, normal);
  return { approach, rubbing: approach * dot(force, normal) - dot(force, surface) };
}

/** Each part of the energy over the initial energy, at every step until half of it is gone. */
async function cool(backend: Backend, setUp: SetUp, stepsPerContact: number) {
  const { stiffness, restitution, friction } = setUp;
  const { particles } = createGas(backend, setUp);
  const stepper = new ParticleStepper(particles, { contacts: { stiffness, restitution, friction, stepsPerContact } });
  const { duration, dashpot } = springDashpot(sphereMass(1, 1) / 2, stiffness, restitution);
  const step = duration / stepsPerContact;
  const initial = kineticEnergy(await particles.read());
  const history = [{ time: 0, kinetic: 1, spring: 0, dashpots: 0, friction: 0 }];
  let [damped, rubbed] = [0, 0];
  while (history[history.length - 1].kinetic > 0.5 && stepper.time < 200) {
    await stepper.advance(step);
    const [spheres, contacts] = [await particles.read(), (await stepper.contacts?.read()) ?? []];
    const touching = contacts.filter(({ overlap }) => overlap > 0);
    const powers = touching.map((contact) => rates(contact, spheres));
    const damping = (step * dashpot * sum(powers.map(({ approach }) => approach ** 2))) / initial;
    const rubbing = (step * sum(powers.map((power) => power.rubbing))) / initial;
    history.push({
      time: stepper.time,
      kinetic: kineticEnergy(spheres) / initial,
      spring: (stiffness * sum(touching.map(({ overlap }) => overlap ** 2))) / 2 / initial,
      dashpots: damped + damping / 2,
      friction: rubbed + rubbing / 2,
    });
    damped += damping;
    rubbed += rubbing;
  }
  const error = largestMagnitude(
    history.map(({ kinetic, spring, dashpots, friction }) => kinetic + spring + dashpots + friction - 1),
  );
  return { history, step, error };
}

export default defineCase({
  id: 'contact/energy-budget',
  title: 'Energy budget of a cooling gas',
  purpose:
    'A periodic gas of rough inelastic spheres cools until half its energy is gone. What the motion loses must be found in the springs, the dashpots and the work against friction, each summed here from the contacts. That work includes what the tangential springs hold. Radius, density and initial granular temperature are 1; δ is the overlap, η the dashpot, and t_col the duration of a collision.',
  equations: [
    String.raw`\sum \left(\tfrac12 m v^2 + \tfrac12 I \omega^2\right) + \sum \tfrac12 k \delta^2 + \int \sum \left(\eta v_n^2 - \mathbf F_t \cdot \mathbf v_t\right) dt = \text{const}`,
  ],
  sources: [`${vanDerHoef}, section III.E`],
  parameters: {
    solidFraction: parameter.between(0.3, 0.1, 0.55, { description: 'Solid fraction', symbol: String.raw`\phi` }),
    restitution: usual.restitution(0.9, 0.3, 0.98),
    friction: usual.friction(0.3),
    stiffness: parameter.between(70000, 1e3, 1e7, { description: 'Normal stiffness', symbol: 'k', unit: 'N/m' }),
    cells: usual.cells(5),
    seed: usual.seed,
  },
  memory: ({ cells }) => 8000 * cells ** 3,
  async run({ params, backend, check, plot, values }) {
    const runs = [await cool(backend, params, 12), await cool(backend, params, 50)];
    const { history, error } = runs[1];
    const last = history[history.length - 1];
    values({ halfTime: last.time, dashpotShare: last.dashpots, frictionShare: last.friction });
    const grounds = {
      metric: 'Largest departure of the total from the initial energy, relative to it',
      evidence: 'conservation',
    } as const;
    check.small('budget at t_col/50', error, {
      ...grounds,
      tolerance: 0.01,
      reason: 'A fiftieth of the energy that changes its form.',
    });
    check.atMost('budget improves with the step', error / runs[0].error, {
      ...grounds,
      metric: 'That departure at t_col/50 over the one at t_col/12',
      limit: 0.5,
      reason:
        'A missing term would not shrink. First order would give 0.24, with scatter, since contacts begin and end between steps.',
    });
    check.atMost('the gas has cooled', last.kinetic, {
      ...grounds,
      metric: 'Share of the kinetic energy that is left',
      limit: 0.5,
      reason: 'Without collisions the budget would close trivially.',
    });
    const x = history.map(({ time }) => time);
    const parts = ['kinetic', 'spring', 'dashpots', 'friction'] as const;
    plot.curves('Energy', { x: timeAxis, y: { label: 'Share of the initial energy', unit: '' } }, [
      ...parts.map((label) => ({ label, style: 'line' as const, x, y: history.map((entry) => entry[label]) })),
      { label: 'total', style: 'dashed', x, y: history.map((entry) => sum(parts.map((part) => entry[part]))) },
    ]);
  },
});
