import {
  type ContactOptions,
  createRandom,
  type ParticleBox,
  ParticleStepper,
  Particles,
  type Sphere,
} from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { rootMeanSquare } from '../../../verification/oracles/norms.js';
import { type Bed, lammps, runLammps } from '../../peers/lammps.js';
import { requireAgreement } from '../../peers/peer.js';
import { defineBenchmark, ruleOut } from '../../workload.js';

const diameter = 1e-3;
const stepsPerCall = 100;
const gravity = 9.81;
const contacts = {
  stiffness: 2500,
  restitution: 0.8,
  friction: 0.5,
  // LAMMPS resets a sliding spring in another way when it has a dashpot.
  tangentialDamping: 0,
} satisfies ContactOptions;
/** Just under a fiftieth of a collision. */
const timeStep = 1e-6;

/** A cubic lattice on a floor, with six neighbours to a sphere, shaken so that it collapses and settles. */
function* createBed(count: number, side: number): Generator<Sphere> {
  const random = createRandom(1);
  const shake = (size: number): number => size * (2 * random() - 1);
  for (let index = 0; index < count; index++) {
    const [x, y, z] = [index % side, Math.floor(index / side) % side, Math.floor(index / side ** 2)].map(
      (place) => (place + 0.5 + shake(1e-3)) * diameter,
    );
    yield { position: [x, y, z], velocity: [shake(0.2), shake(0.2), shake(0.2)], radius: diameter / 2, density: 2500 };
  }
}

/** Over ranks, each looks at its own spheres only. */
async function survey(particles: Particles): Promise<Record<'energy' | 'fastestSpin' | 'lowest', number>> {
  const { backend, stored, domain } = particles;
  const [position, velocity, spin] = await Promise.all(
    [particles.position, particles.velocity, particles.spin].map((vectors) => particles.readVectors(vectors)),
  );
  const mass = await backend.read(particles.mass, 0, stored);
  let [energy, fastestSpin, lowest] = [0, 0, Number.POSITIVE_INFINITY];
  for (let place = 0; place < stored; place++) {
    const [speed, rate] = [velocity, spin].map(({ x, y, z }) => Math.hypot(x[place], y[place], z[place]));
    energy += mass[place] * (gravity * position.z[place] + speed ** 2 / 2 + (diameter * rate) ** 2 / 20);
    [fastestSpin, lowest] = [Math.max(fastestSpin, rate), Math.min(lowest, position.z[place])];
  }
  return {
    energy: domain?.ranks.sum(energy) ?? energy,
    fastestSpin: particles.most(fastestSpin),
    lowest: -particles.most(-lowest),
  };
}

/** Whether, for a sample of the spheres, the contacts are those that a search through all others finds. */
async function areComplete({ particles, contacts }: ParticleStepper, side: number): Promise<boolean> {
  const { backend, stored, count, domain } = particles;
  const total = (own: number): number => domain?.ranks.sum(own) ?? own;
  const touching = ((await contacts?.readOwn()) ?? []).filter(({ wall, overlap }) => wall === undefined && overlap > 0);
  const [{ x, y, z }, identity] = [
    await particles.readVectors(particles.position),
    await backend.read(particles.identity, 0, stored),
  ];
  const across = (offset: number): number => Math.min(Math.abs(offset), side - Math.abs(offset));
  for (let own = 0; own < count; own += Math.ceil(count / 50)) {
    const [ownX, ownY, ownZ] = [x, y, z].map((places) => total(places[identity.indexOf(own)] ?? 0));
    const near = identity.filter(
      (other, place) =>
        other !== own && Math.hypot(across(x[place] - ownX), across(y[place] - ownY), z[place] - ownZ) < diameter,
    );
    if (total(near.length - touching.filter(({ first, second }) => first === own || second === own).length) !== 0)
      return false;
  }
  return true;
}

export default defineBenchmark({
  id: 'contact/step',
  description: 'Settling spheres with Hooke contacts, friction and tangential history, list rebuilds included',
  unit: 'particle-step',
  parameters: { count: parameter.count(32000, 100, { description: 'Number of spheres', symbol: 'N' }) },
  peer: lammps,
  float32: true,
  size: { parameter: 'count', power: 1 },
  memory: ({ count }) => 2000 * count,
  async prepare({ count }, backend) {
    const row = Math.max(3, Math.round(Math.cbrt(2 * count)));
    const side = row * diameter;
    const box: ParticleBox = {
      x: { periodic: [0, side] },
      y: { periodic: [0, side] },
      z: { walls: [0, Number.POSITIVE_INFINITY] },
    };
    const start = (law: ContactOptions): ParticleStepper =>
      new ParticleStepper(new Particles(backend, createBed(count, row), { box, capacity: count }), {
        gravity: [0, 0, -gravity],
        contacts: law,
        longestStep: timeStep,
      });
    const stepper = start(contacts);
    const { particles } = stepper;
    const { energy } = await survey(particles);
    let calls = 0;
    return {
      work: count * stepsPerCall,
      calls: 4,
      steps: stepsPerCall,
      // Position, velocity and spin, read and written; radius and mass, read.
      traffic: () => 9 * 16 + 2 * 8,
      async step() {
        await stepper.advance(stepsPerCall * timeStep);
        calls++;
      },
      async race(trial) {
        const before = await start(contacts).particles.read();
        const compare = async (
          law: Bed['contacts'],
          blocks: number,
        ): Promise<{ version: string; seconds: number[]; apart: number }> => {
          const { positions, ...rest } = runLammps(
            trial,
            { spheres: before, side, gravity, step: timeStep, contacts: law },
            stepsPerCall,
            blocks,
          );
          const twin = start(law);
          await twin.advance(stepsPerCall * timeStep);
          const ours = await twin.particles.read();
          const distance = (others: readonly (readonly number[])[]): number =>
            rootMeanSquare(
              ours.flatMap(({ position }, index) =>
                position
                  .map((place, axis) => place - others[index][axis])
                  .map((offset) => offset - side * Math.round(offset / side)),
              ),
            );
          return { ...rest, apart: distance(positions) / distance(before.map(({ position }) => position)) };
        };
        // The bed changes as it settles, so the peer is timed over the same steps.
        const { version, seconds, apart } = await compare(contacts, calls);
        const smooth = await compare({ ...contacts, restitution: 1, friction: 0 }, 1);
        const agreement = [
          // Its dashpot and its tangential spring are of first order in the step; without them the schemes are the same.
          requireAgreement(`the relative RMS difference of the displacements after ${stepsPerCall} steps`, apart, 0.02),
          requireAgreement('for smooth, elastic spheres it', smooth.apart, 1e-9),
        ];
        return { version, samples: seconds.slice(-trial.samples), agreement: agreement.join('; ') };
      },
      async confirm() {
        const after = await survey(particles);
        ruleOut({
          'contacts were missed': await areComplete(stepper, side),
          'the number of steps is wrong': stepper.steps === calls * stepsPerCall,
          'the contacts dissipated no energy': after.energy < energy,
          'friction spun no sphere': after.fastestSpin > 0,
          'a sphere sank into the floor': after.lowest > 0.48 * diameter,
        });
      },
    };
  },
});
