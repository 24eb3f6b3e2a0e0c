import {
  type Backend,
  createRandom,
  type HardSphereOptions,
  ParticleStepper,
  Particles,
  type Sphere,
  type SphereState,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { contactCorrelation, rigidImpulses } from '../../oracles/impacts.js';
import { difference, largestMagnitude, sum } from '../../oracles/norms.js';
import { createGas, kineticEnergy, timeAxis, usual, wu } from './common.js';

/** Enough for a standard error of 0.3 % on their rate. */
const countedCollisions = 120000;

async function collide(backend: Backend, spheres: Sphere[], hardSpheres: HardSphereOptions, duration: number) {
  const particles = new Particles(backend, spheres);
  const stepper = new ParticleStepper(particles, { hardSpheres });
  const before = await particles.read();
  await stepper.advance(duration);
  return { before, after: await particles.read(), collisions: stepper.hardSpheres?.collisions ?? 0 };
}

/** Linear momentum, then angular momentum about the origin over a length. */
function momenta(spheres: readonly SphereState[], length: number): number[] {
  return [0, 1, 2].flatMap((axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    const angular = spheres.map(
      ({ mass, radius, position, velocity, spin }) =>
        mass * (position[next] * velocity[last] - position[last] * velocity[next] + 0.4 * radius ** 2 * spin[axis]),
    );
    return [sum(spheres.map(({ mass, velocity }) => mass * velocity[axis])), sum(angular) / length];
  });
}

function closestCentres(spheres: readonly SphereState[], side: number): number {
  const coordinates = Float64Array.from(spheres.flatMap(({ position }) => position));
  let least = Number.POSITIVE_INFINITY;
  for (let first = 0; first < coordinates.length; first += 3) {
    for (let second = 0; second < first; second += 3) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const offset = Math.abs(coordinates[first + axis] - coordinates[second + axis]);
        squared += Math.min(offset, side - offset) ** 2;
      }
      least = Math.min(least, squared);
    }
  }
  return Math.sqrt(least);
}

export default defineCase({
  id: 'contact/hard-sphere',
  title: 'Event-driven hard spheres',
  purpose:
    'Single collisions test the sticking and the sliding impulse. A periodic gas of smooth elastic spheres tests the search for events: a missed one leaves an overlap, and a false one changes the rate of collisions, ν. Its granular temperature T, the variance of one component of the velocity, is 1 m²/s². J is the impulse, normal and tangential.',
  equations: [
    String.raw`J_n = m_\mathrm{eff}(1 + e)\,v_n, \qquad J_t = \min\left(\mu J_n,\ \tfrac27 m_\mathrm{eff}(1 + e_t)\,v_t\right)`,
    String.raw`\nu = \frac{24\,\phi\, g_0}{d}\sqrt{\frac{T}{\pi}}, \qquad g_0 = \frac{1 - \phi/2}{(1 - \phi)^3}`,
  ],
  sources: [`${wu}, Eqs 5-10 and section 4.3`],
  parameters: {
    diameter: usual.diameter(1.5e-3),
    restitution: usual.restitution(0.95, 0),
    tangentialRestitution: parameter.between(0.4, 0, 1, { description: 'Tangential restitution', symbol: 'e_t' }),
    friction: usual.friction(0.2),
    solidFraction: usual.solidFraction(0.2, 0.4),
    cells: usual.cells(10),
    seed: usual.seed,
  },
  memory: ({ cells }) => 8000 * cells ** 3,
  async run({ params, backend, check, plot, values }) {
    const { diameter, restitution, tangentialRestitution, friction, solidFraction } = params;
    const grip = { restitution, tangentialRestitution, friction };
    const radius = diameter / 2;
    const roundOff = { tolerance: 1e-12, reason: 'Round-off.' };
    for (const slip of [0.5, 2]) {
      const spheres: Sphere[] = [
        { position: [-1.1 * diameter, -0.1 * diameter * slip, 0], velocity: [1, slip, 0], radius, mass: 1 },
        { position: [0, 0, 0], radius, mass: 1 },
      ];
      const { after } = await collide(backend, spheres, grip, diameter);
      const { normal, tangential } = rigidImpulses(1, slip, grip);
      const rim = [0, 0, (-2.5 * tangential) / 2];
      const exact = [1 - normal / 2, slip - tangential / 2, 0, ...rim, normal / 2, tangential / 2, 0, ...rim];
      const computed = after.flatMap(({ velocity, spin }) => [...velocity, ...spin.map((rate) => rate * radius)]);
      check.small(`impact with a slip of ${slip} m/s`, largestMagnitude(difference(computed, exact)), {
        ...roundOff,
        metric: `Largest error of v and ω r in m/s; the spheres ${tangential < friction * normal ? 'stick' : 'slide'}`,
        evidence: 'exact',
      });
    }

    const random = createRandom(params.seed);
    const draw = (size: number): Triple => [size * (random() - 0.5), size * (random() - 0.5), size * (random() - 0.5)];
    const drifts: number[] = [];
    for (let pair = 0; pair < 50; pair++) {
      const spheres = [-1, 1].map((side): Sphere => {
        const [position, velocity] = [draw(0.2 * diameter), draw(0.2)];
        return {
          position: [position[0] + side * diameter, position[1], position[2]],
          velocity: [velocity[0] - side, velocity[1], velocity[2]],
          spin: draw(4 / radius),
          radius: radius * (0.7 + 0.6 * random()),
          mass: 0.2 + random(),
        };
      });
      const { before, after, collisions } = await collide(backend, spheres, grip, 2 * diameter);
      drifts.push(
        collisions > 0 ? largestMagnitude(difference(momenta(after, diameter), momenta(before, diameter))) : Number.NaN,
      );
    }
    check.small('momentum of random pairs', largestMagnitude(drifts), {
      ...roundOff,
      metric:
        'Largest change of the momentum, or of the angular momentum over d, in kg m/s, in 50 collisions of unequal spinning spheres of about 1 kg at 1 m/s',
      evidence: 'conservation',
    });

    const { particles, side } = createGas(backend, params, radius);
    const stepper = new ParticleStepper(particles, { hardSpheres: {} });
    const frequency = (24 * solidFraction * contactCorrelation(solidFraction)) / Math.sqrt(Math.PI) / diameter;
    const energy = kineticEnergy(await particles.read());
    const perParticle = (): number => (2 * (stepper.hardSpheres?.collisions ?? 0)) / particles.count;
    // Long enough for the lattice to melt: ten collisions, and a flight of two diameters.
    await stepper.advance(10 / frequency + 2 * diameter);
    const [start, earlier] = [stepper.time, perParticle()];
    const [times, counts, closest]: number[][] = [[], [], []];
    for (let sample = 0; sample < 5; sample++) {
      await stepper.advance((2 * countedCollisions) / particles.count / frequency / 5);
      times.push(stepper.time - start);
      counts.push(perParticle() - earlier);
      closest.push(closestCentres(await particles.read(), side));
    }
    values({ collisionFrequency: counts[4] / times[4] });
    check.near('collision frequency', counts[4] / times[4], {
      expected: frequency,
      relative: 0.02,
      metric: 'Collisions per particle and second',
      evidence: 'correlation',
      reason:
        'About seven standard errors of the count. Enskog theory with the Carnahan-Starling correlation is closer than that.',
    });
    check.small('energy of the gas', kineticEnergy(await particles.read()) / energy - 1, {
      tolerance: 1e-10,
      metric: 'Relative change of the kinetic energy',
      evidence: 'conservation',
      reason: 'Round-off, gathered over all collisions.',
    });
    check.atLeast('no overlap', Math.min(...closest) / diameter, {
      limit: 1 - 1e-10,
      metric: 'Smallest distance between centres in diameters, over all pairs at five times',
      evidence: 'exact',
      reason: 'Round-off.',
    });
    plot.curves('Collisions in the gas', { x: timeAxis, y: { label: 'Collisions per particle', unit: '' } }, [
      { label: 'Enskog', style: 'line', x: [0, times[4]], y: [0, frequency * times[4]] },
      { label: 'computed', style: 'points', x: times, y: counts },
    ]);
  },
});
