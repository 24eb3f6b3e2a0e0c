import {
  type Backend,
  type ContactOptions,
  createRandom,
  type ParticleBox,
  ParticleStepper,
  Particles,
  type Sphere,
  type Surroundings,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { springDashpot } from '../../oracles/impacts.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { type Ball, ListRule, type Scene, SoftSpheres, type Substance } from '../../oracles/soft-spheres.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';
import { garg, vanDerHoef } from './common.js';
import { shakenLattice, size } from './shaken-lattice.js';

const [step, steps] = [2e-3, 12];
const gravity = [3, -8, 5] as const;
const axes = ['x', 'y', 'z'] as const;
// biome-ignore format: one pair a group
const pairings = [[0, 0], [0, 1], [1, 1], [0, 'wall'], [1, 'wall']] as const;

/** Every property differs from one pair of species to the next. */
function substanceOf(hertz: boolean, own: number, other: number | 'wall'): Substance {
  const kind = other === 'wall' ? 3 + own : own + other;
  return {
    restitution: 0.85 - 0.1 * kind,
    friction: 0.3 + 0.2 * kind,
    tangentialDamping: 0.7 - 0.1 * kind,
    ...(hertz
      ? { youngsModulus: 3000 + 900 * kind, poissonRatio: 0.1 + 0.07 * kind, hamaker: 0.1 + 0.05 * kind }
      : { stiffness: 600 + 500 * kind, tangentialStiffness: 700 - 100 * kind, hamaker: 0 }),
  };
}

function contactsOf(between: Scene['between']): ContactOptions {
  const pairs = pairings.map((species) => ({ species, ...between(species[0], species[1]) }));
  return { ...between(0, 0), pairs, stepsPerContact: 5 };
}

function boxOf(walled: number): ParticleBox {
  const [x, y, z] = three((axis) => ({ [axis === walled ? 'walls' : 'periodic']: [0, size[axis]] }));
  return { x, y, z };
}

const linear: Scene = { size, walled: 2, gravity, between: (own, other) => substanceOf(false, own, other) };
const hertzian: Scene = {
  ...{ size, walled: 0, gravity, cohesion: { minimumGap: 0.05, range: 0.1 } },
  between: (own, other) => substanceOf(true, own, other),
  fluid: (identity) => ({
    force: three((axis) => 9 * Math.sin(identity + 2 * axis)),
    drag: 4 + 3 * Math.cos(identity),
    addedMass: 0.3 + 0.2 * Math.sin(3 * identity),
  }),
};

async function readVectors(particles: Particles, columns?: Particles['velocity']): Promise<number[]> {
  const parts = columns ? await Promise.all(axes.map((axis) => particles.readColumn(columns[axis]))) : [[]];
  return Array.from(parts[0]).flatMap((_, index) => parts.map((part) => part[index]));
}

/** Steady, and attached to the particles. */
function surround(particles: Particles, fluid: NonNullable<Scene['fluid']>): Surroundings {
  const [force, impulse] = ['force', 'impulse'].map((name) => particles.attachVectors(name));
  const [drag, addedMass] = ['drag', 'addedMass'].map((name) => particles.attachReals(name));
  const update = async (): Promise<void> => {
    const felt = Array.from(await particles.backend.read(particles.identity, 0, particles.count), (identity) =>
      fluid(identity),
    );
    const write = (column: Surroundings['drag'], pick: (own: (typeof felt)[number]) => number): void =>
      particles.backend.write(column, felt.map(pick));
    for (const [index, axis] of axes.entries()) write(force[axis], (own) => own.force[index]);
    write(drag, (own) => own.drag);
    write(addedMass, (own) => own.addedMass);
  };
  return { force, drag, addedMass, impulse, update, longestStep: async () => step };
}

interface Problem {
  readonly name: string;
  readonly scene: Scene;
  readonly spheres: Sphere[];
  readonly contacts: ContactOptions & { readonly skin: number };
}

async function follow({ backend, check }: CaseContext<unknown>, terms: Terms, problem: Problem): Promise<void> {
  const { name, scene, spheres, contacts } = problem;
  const [early, late] = [spheres.slice(0, -6), spheres.slice(-6)];
  const particles = new Particles(backend, early, { box: boxOf(scene.walled), capacity: spheres.length });
  const surroundings = scene.fluid && surround(particles, scene.fluid);
  const stepper = new ParticleStepper(particles, { gravity, contacts, surroundings });
  const [oracle, rule] = [new SoftSpheres(scene, await particles.read()), new ListRule(scene, contacts.skin)];
  const [counts, expectedCounts]: number[][] = [[], []];
  const advance = async (interval: number): Promise<void> => {
    await stepper.advance(interval);
    if (interval > 0) oracle.advance(interval);
    else oracle.findForces();
    rule.look(oracle.balls);
    counts.push(stepper.contacts?.neighbours.builds ?? 0, stepper.contacts?.neighbours.listed ?? 0);
    expectedCounts.push(rule.builds, rule.listed);
  };
  const ofEach = (pick: (ball: Ball) => readonly number[]): number[] => oracle.balls.flatMap(pick);
  const compareForces = async (when: string): Promise<void> =>
    terms.atOnce(
      `${name}: forces ${when}`,
      await readVectors(particles, stepper.contacts?.force),
      ofEach(({ identity }) => oracle.force[identity]),
    );

  await advance(0);
  await compareForces('at the start');
  const gauge = await stepper.contacts?.gaugeWalls();
  for (let taken = 1; taken <= steps; taken++) {
    await advance(step * (1 - 0.1 * (taken % 3)));
    if (taken === 1) await compareForces('after a step');
    if (taken % 3 > 0) continue;
    if (taken === 6) {
      await particles.remove([4, 17, 60]);
      particles.add(late);
      oracle.balls = oracle.balls.filter(({ identity }) => ![4, 17, 60].includes(identity));
      oracle.balls.push(...(await particles.read()).slice(-late.length));
    } else {
      // All shrink a little; then one grows by just more than the list can bear; then all grow into unlisted neighbours.
      for (const ball of oracle.balls)
        ball.radius += taken === 12 ? 0.1 : taken === 9 && ball.identity === 8 ? 0.55 * contacts.skin : -1e-3;
      await particles.writeColumn(
        particles.radius,
        ofEach(({ radius }) => [radius]),
      );
    }
    await advance(0);
  }
  await compareForces('at the end');
  for (const quantity of ['position', 'velocity', 'spin'] as const)
    terms.atOnce(
      `${name}: ${quantity}`,
      await readVectors(particles, particles[quantity]),
      ofEach((ball) => ball[quantity]),
    );
  terms.atOnce(`${name}: impulse of the walls`, gauge?.impulse ?? [], oracle.wallImpulse);
  if (surroundings)
    terms.atOnce(
      `${name}: impulse of the fluid`,
      await readVectors(particles, surroundings.impulse),
      ofEach(({ identity }) => oracle.fluidImpulse[identity]),
    );
  check.small(`${name}: list of neighbours`, largestMagnitude(difference(counts, expectedCounts)), {
    tolerance: 0,
    metric: `Largest error, after any step or change, in the number of builds (${rule.builds} in all) or of listed contacts`,
    evidence: 'exact',
    reason: 'Both are counts.',
  });
  check.atLeast(`${name}: every state of a contact occurs`, Math.min(...Object.values(oracle.seen)), {
    limit: 1,
    metric: 'Fewest times that a contact sticks, slides, or opens or closes within a step',
    evidence: 'exact',
    reason: 'A state that never occurs would not be verified.',
  });
}

/** Two free spheres of each species, and a lighter one that is fixed. All are far apart. */
async function countSteps(backend: Backend): Promise<{ taken: number; expected: number }> {
  const masses = [9, 3];
  const spheres = [1, 0, 1, 0, 1].map((species, index) => ({
    position: [1 + index, 1, 2] as const,
    ...{ radius: 0.1, species, fixed: index === 4, mass: index === 4 ? 0.1 : masses[species] },
  }));
  const durations = pairings.map(([own, other]) => {
    const { stiffness, restitution } = { stiffness: 0, ...linear.between(own, other) };
    return springDashpot(1 / (1 / masses[own] + (other === 'wall' ? 0 : 1 / masses[other])), stiffness, restitution)
      .duration;
  });
  const stepper = new ParticleStepper(new Particles(backend, spheres, { box: boxOf(2) }), {
    contacts: contactsOf(linear.between),
  });
  await stepper.advance(2);
  return { taken: stepper.steps, expected: Math.ceil((5 * 2) / Math.min(...durations)) };
}

export default defineCase({
  id: 'contact/term-by-term',
  title: 'Soft contacts, step by step',
  purpose:
    'A crowd of unequal, spinning spheres, some of them fixed, takes twelve unequal steps beside a sum over all pairs that is written from the manual. Every property differs between the pairs of species. On the way radii change, and spheres leave and join. It is done with linear springs, and again with the law of Hertz and Mindlin, cohesion, parcels and a fluid. The list of neighbours and the length of the step must follow their rules too. Below, δ is the overlap, θ the share of a step that is spent touching, and s the stretch of the tangential spring; the fluid gives an added mass, a force f and a drag D.',
  equations: [
    String.raw`F_n = k\delta + \theta\,\eta\,\dot\delta, \qquad \theta = \min\left(1, \max\left(0, \tfrac12 + \frac{\delta}{|\dot\delta|\,\Delta t}\right)\right)`,
    String.raw`\mathbf F_t = -k_t\,\mathbf s - \eta_t\,\mathbf v_t, \qquad \dot{\mathbf s} = \mathbf v_t, \qquad |\mathbf F_t| \le \mu\,|F_n|`,
    String.raw`(m + m_a)\,\dot{\mathbf v} = m\,\mathbf g + \mathbf F_\text{contacts} + \mathbf f - D\,\mathbf v`,
  ],
  sources: [`${garg}, Eqs 9-34`, `${vanDerHoef}, Eqs 35-36`],
  parameters: { seed: seedParameter },
  async run(context) {
    const terms = termsOf(context);
    const spheres = shakenLattice(createRandom(context.params.seed));
    await follow(context, terms, {
      name: 'linear',
      scene: linear,
      spheres,
      contacts: { ...contactsOf(linear.between), skin: 0.1 },
    });
    await follow(context, terms, {
      name: 'Hertz',
      scene: hertzian,
      spheres: spheres.map((sphere, index) => {
        const weight = 1 + (index % 4);
        return { ...sphere, weight, radius: sphere.radius / Math.cbrt(weight) };
      }),
      contacts: { ...contactsOf(hertzian.between), law: 'hertz-mindlin', cohesion: hertzian.cohesion, skin: 0.45 },
    });
    terms.show();
    const { taken, expected } = await countSteps(context.backend);
    context.check.near('number of steps', taken, {
      expected,
      tolerance: 0,
      metric: 'Steps in 2 s, at five to the shortest collision that two free spheres, or one and a wall, can have',
      evidence: 'exact',
      reason: 'It is a count.',
    });
  },
});
