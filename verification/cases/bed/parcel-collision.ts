import {
  type Backend,
  createSuspension,
  ParticleStepper,
  Particles,
  type SphereState,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { gravity, sphereVolume } from './column.js';

const ofParcel = (name: string, diameter: number, density: number, weight: number) => ({
  diameter: parameter.positive(diameter, { description: `Diameter of the particles of the ${name} parcel`, unit: 'm' }),
  density: parameter.positive(density, { description: 'Their density', unit: 'kg/m³' }),
  weight: parameter.positive(weight, { description: 'Their number' }),
});
const [first, second] = [ofParcel('first', 5e-4, 2500, 1000), ofParcel('second', 1.2e-3, 900, 30)];
const parameters = {
  ...{ firstDiameter: first.diameter, firstDensity: first.density, firstWeight: first.weight },
  ...{ secondDiameter: second.diameter, secondDensity: second.density, secondWeight: second.weight },
  restitution: parameter.between(0.7, 0.1, 1, { description: 'Restitution', symbol: 'e' }),
  friction: parameter.between(0.3, 0.01, 2, { description: 'Friction', symbol: String.raw`\mu_c` }),
};
type Setup = ValuesOf<typeof parameters>;

function parcelOf(diameter: number, density: number, weight: number) {
  const volume = weight * sphereVolume(diameter);
  return {
    sphere: { radius: diameter / 2, density, weight },
    radius: Math.cbrt((3 * volume) / (4 * Math.PI)),
    mass: density * volume,
  };
}
type Parcel = ReturnType<typeof parcelOf>;

const speed = 0.5;
const normal: Triple = [2 / 7, 3 / 7, 6 / 7];
const tangent: Triple = [3 / 7, -6 / 7, 2 / 7];
const times = (factor: number, [x, y, z]: Triple): Triple => [factor * x, factor * y, factor * z];
const along = (vector: Triple): number => sum(vector.map((part, axis) => part * normal[axis]));

/** The first parcel spins, and strikes the second head-on. */
async function collide(backend: Backend, parcels: Parcel[], { restitution, friction }: Setup, hard: boolean) {
  const reach = parcels[0].radius + parcels[1].radius;
  const reducedMass = 1 / (1 / parcels[0].mass + 1 / parcels[1].mass);
  // So short that the line of centres hardly turns.
  const duration = (1e-3 * Math.min(parcels[0].radius, parcels[1].radius)) / speed;
  const stiffness = (reducedMass * (Math.PI ** 2 + Math.log(restitution) ** 2)) / duration ** 2;
  const [start, end] = [reach + 2.3 * speed * duration, 5 * duration];
  const particles = new Particles(backend, [
    {
      ...parcels[0].sphere,
      position: times(-start, normal),
      velocity: times(speed, normal),
      spin: times(speed / parcels[0].radius, tangent),
    },
    { ...parcels[1].sphere, position: [0, 0, 0] },
  ]);
  const rebound = { restitution, friction };
  const options = hard ? { hardSpheres: rebound } : { contacts: { ...rebound, stiffness, stepsPerContact: 200 } };
  const before = await particles.read();
  await new ParticleStepper(particles, options).advance(end);
  const after = await particles.read();

  const gain = (amount: (state: SphereState, parcel: Parcel, axis: number) => number): number =>
    Math.hypot(
      ...[0, 1, 2].map((axis) =>
        sum(parcels.map((parcel, at) => amount(after[at], parcel, axis) - amount(before[at], parcel, axis))),
      ),
    );
  const spinning = ({ spin }: SphereState, { mass, radius }: Parcel, axis: number): number =>
    0.4 * mass * radius ** 2 * spin[axis];
  const orbiting = ({ position, velocity }: SphereState, { mass }: Parcel, axis: number): number =>
    mass * (position[(axis + 1) % 3] * velocity[(axis + 2) % 3] - position[(axis + 2) % 3] * velocity[(axis + 1) % 3]);
  const parting = along(after[1].velocity) - along(after[0].velocity);
  const apart = along(after[1].position) - along(after[0].position);
  // They close from `start` to the distance at which they touch, stay for `duration`, and part from it again.
  const touching = (apart - parting * (end - (hard ? 0 : duration) - start / speed)) / (1 + parting / speed);
  return {
    restitution: parting / speed,
    ofReach: (touching - reach) / (speed * duration),
    ofMomentum: gain(({ velocity }, { mass }, axis) => mass * velocity[axis]) / (reducedMass * speed),
    ofAngularMomentum: gain((...own) => spinning(...own) + orbiting(...own)) / gain(spinning),
  };
}

/** A parcel sinks through a still fluid, and comes to rest on the floor. */
async function sink(backend: Backend, { sphere, radius, mass }: Parcel) {
  const [buoyed, sag] = [0.75 * gravity, 0.01 * radius];
  // Of a real particle. The parcel falls for three of these times, and bounces for about one.
  const response = Math.sqrt((0.1 * radius) / buoyed);
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [2, 2, 2], size: times(radius, [4, 5, 6]) },
      fluid: { density: sphere.density / 4, viscosity: (2 * sphere.density * sphere.radius ** 2) / (9 * response) },
      boundaries: { z: { type: 'wall' } },
      gravity: [0, 0, -gravity],
    },
    particles: [{ ...sphere, position: times(radius, [2, 2, 1.2]) }],
    coupling: 'one-way',
    prescribed: { velocity: [0, 0, 0] },
    forces: { drag: 'stokes' },
    contacts: { stiffness: (mass * buoyed) / sag, restitution: 0.5 },
  });
  await suspension.step(response);
  const [falling] = await suspension.particles.read();
  await suspension.step(24 * response);
  const [resting] = await suspension.particles.read();
  return {
    ofFall: falling.velocity[2] / (buoyed * response * Math.expm1(-1)) - 1,
    ofRest: (radius - resting.position[2]) / sag - 1,
  };
}

export default defineCase({
  id: 'bed/parcel-collision',
  title: 'Parcels that collide',
  purpose:
    'A parcel collides as one sphere with the volume and the mass of all its particles, while the fluid drags each particle alone. Two unequal parcels meet along an oblique line, as soft and as hard spheres; then each sinks through a fluid onto a floor. The radius or the mass of a particle in place of that of its parcel, or the reverse, shows in one of the results. A parcel has N particles of radius R and mass m; g′ is gravity less buoyancy, and k the stiffness of the spring.',
  equations: [
    String.raw`R_e = N^{1/3} R, \qquad M = N m, \qquad I = \tfrac25 M R_e^2`,
    String.raw`v = -g' \tau \left(1 - e^{-t/\tau}\right), \quad \tau = \frac{2 \rho_p R^2}{9 \mu}, \qquad z_\text{rest} = R_e - \frac{M g'}{k}`,
  ],
  sources: [
    'Patankar and Joseph (2001), Modeling and numerical simulation of particulate flows by the Eulerian-Lagrangian approach, section 3.2, Model B',
  ],
  parameters,
  async run({ params, backend, check, plot, values }) {
    const parcels = [
      parcelOf(params.firstDiameter, params.firstDensity, params.firstWeight),
      parcelOf(params.secondDiameter, params.secondDensity, params.secondWeight),
    ];
    const impacts = [await collide(backend, parcels, params, false), await collide(backend, parcels, params, true)];
    const falls = [await sink(backend, parcels[0]), await sink(backend, parcels[1])];
    const worst = <Run>(runs: Run[], error: (run: Run) => number): number => largestMagnitude(runs.map(error));
    values({ restitution: impacts[0].restitution });
    check.small(
      'restitution',
      worst(impacts, ({ restitution }) => restitution - params.restitution),
      {
        tolerance: 1e-3,
        metric: 'Error of the speed of parting over that of approach, for soft or hard spheres',
        evidence: 'exact',
        reason: 'A soft collision takes 200 steps, and its line of centres turns by less than 0.001.',
      },
    );
    check.small(
      'distance at contact',
      worst(impacts, ({ ofReach }) => ofReach),
      {
        tolerance: 1e-3,
        metric:
          'Error of the distance at which they touched, from where they end, over the way that the first would travel in a collision',
        evidence: 'exact',
        reason:
          'That is a millionth of a radius. It holds only if the collision lasts as the masses of the parcels say.',
      },
    );
    check.small(
      'momentum',
      worst(impacts, ({ ofMomentum }) => ofMomentum),
      {
        tolerance: 1e-6,
        metric: 'Change of the momentum of all particles, over the reduced mass times the speed',
        evidence: 'conservation',
        reason: 'Only round-off remains, which grows with the ratio of the masses.',
      },
    );
    check.small(
      'angular momentum',
      worst(impacts, ({ ofAngularMomentum }) => ofAngularMomentum),
      {
        tolerance: 1e-6,
        metric: 'Change of the total, over that of the part in the spins',
        evidence: 'conservation',
        reason: 'Round-off: friction only moves it between the spins and the paths.',
      },
    );
    check.small(
      'fall',
      worst(falls, ({ ofFall }) => ofFall),
      {
        tolerance: 1e-4,
        metric: 'Relative error of the velocity after one response time of a real particle',
        evidence: 'exact',
        reason: 'The trapezoidal rule in 50 steps errs by 2e-5.',
      },
    );
    check.small(
      'rest',
      worst(falls, ({ ofRest }) => ofRest),
      {
        tolerance: 1e-6,
        metric: 'Relative error of the overlap with which the floor bears the whole parcel',
        evidence: 'exact',
        reason: 'The bounces have died away.',
      },
    );
    plot.table(
      'The parcels',
      [
        'Particles',
        'Their radius (m)',
        'Radius of the parcel (m)',
        'Its mass (kg)',
        'Error of the fall',
        'Error at rest',
      ],
      parcels.map(({ sphere, radius, mass }, at) => [
        sphere.weight,
        sphere.radius,
        radius,
        mass,
        falls[at].ofFall,
        falls[at].ofRest,
      ]),
    );
  },
});
