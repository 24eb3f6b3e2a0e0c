import {
  type Backend,
  createRandom,
  Lattice,
  runToSteadyState,
  SolverError,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import { type LatticeProblem, latticeSteps } from '../../oracles/lattice-step.js';
import { difference, mean, rootMeanSquare } from '../../oracles/norms.js';
import { compareFrames, componentsBack, frameEquation, type Observed, seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';

const force = [2e-3, -1e-3, 3e-3] as const;
const relaxationTime = 0.8;
/** The product of the two times, each less a half, that puts a plane wall exactly halfway. */
const magic = 3 / 16;
const scheme = { force, evenTime: relaxationTime, oddTime: 0.5 + magic / (relaxationTime - 0.5) };
const walls = [
  [0.02, -0.03, 0],
  [-0.01, 0.04, 0],
] as const;
const surfaceVelocities: Triple[] = [
  [0.01, 0.02, -0.03],
  [-0.02, 0.01, 0.01],
];

const components = (vectors: readonly Triple[]): number[][] =>
  [0, 1, 2].map((axis) => vectors.map((vector) => vector[axis]));
const speedOf = (allComponents: ArrayLike<number>): number => Math.sqrt(3) * rootMeanSquare(allComponents);
const velocityOf = async (lattice: Lattice): Promise<number[]> =>
  (await lattice.velocity()).flatMap((values) => [...values]);

async function start(backend: Backend, { nodes, initial, walls, spheres = [] }: LatticeProblem): Promise<Lattice> {
  const lattice = new Lattice(backend, {
    nodes,
    relaxationTime,
    force,
    walls: walls && { z: { lower: walls[0], upper: walls[1] } },
    spheres: spheres.map(({ centre, diameter }) => ({ centre, diameter })),
  });
  lattice.setVelocity((x, y, z) => initial[Math.floor(x) + nodes[0] * (Math.floor(y) + nodes[1] * Math.floor(z))]);
  await lattice.setSphereVelocities(spheres.map(({ velocity }) => velocity));
  return lattice;
}

async function checkPeriodic(backend: Backend, problem: LatticeProblem, terms: Terms): Promise<void> {
  const lattice = await start(backend, problem);
  terms.atOnce('speed at the start', [(await lattice.survey()).speed], [speedOf(problem.initial.flat())]);
  const [first, before, after] = latticeSteps(problem, 3).map(({ velocities }) => velocities);
  await lattice.advance();
  terms.atOnce('velocity after one step', await velocityOf(lattice), components(first).flat());
  await lattice.advance(2);
  terms.atOnce('velocity after three steps', await velocityOf(lattice), components(after).flat());
  const { superficialVelocity, speed } = await lattice.survey();
  const middle = components(after.map((velocity, node) => three((axis) => (velocity[axis] + before[node][axis]) / 2)));
  const means = middle.map((values) => mean(values));
  terms.atOnce('mean velocity of the last two steps', superficialVelocity, means);
  terms.atOnce('rms speed of the last two steps', [speed], [speedOf(middle.flat())]);
}

async function checkSurfaces(backend: Backend, problem: LatticeProblem, terms: Terms): Promise<void> {
  const lattice = await start(backend, problem);
  const states = latticeSteps(problem, 4);
  for (const [name, steps] of Object.entries({ 'one step': 1, 'four steps': 4 })) {
    await lattice.advance(steps - lattice.steps);
    const { velocities, forces } = states[steps - 1];
    terms.atOnce(`velocity among surfaces after ${name}`, await velocityOf(lattice), components(velocities).flat());
    terms.atOnce(`forces on the spheres after ${name}`, (await lattice.sphereForces()).flat(), forces.flat());
  }
}

/** The distance from the steady flow is estimated every 50 steps. Tolerances close to the second estimate test it. */
async function checkStop(backend: Backend, problem: LatticeProblem, terms: Terms): Promise<void> {
  const watched = await start(backend, problem);
  const looks = [await velocityOf(watched)];
  while (looks.length < 3) {
    await watched.advance(49);
    const before = await velocityOf(watched);
    await watched.advance();
    looks.push((await velocityOf(watched)).map((value, index) => (value + before[index]) / 2));
  }
  const [earlier, change] = [1, 2].map((look) => speedOf(difference(looks[look], looks[look - 1])));
  const estimate = change / (1 - change / earlier) / speedOf(looks[2]);
  const steady: number[] = [];
  for (const factor of [1 + 1e-6, 1 - 1e-6]) {
    const options = { tolerance: factor * estimate, mostSteps: 100 };
    const flow = await runToSteadyState(await start(backend, problem), options).catch((error) => {
      if (!(error instanceof SolverError && /not steady/.test(error.message))) throw error;
    });
    steady.push(flow ? 1 : 0);
  }
  terms.atOnce('steady only within the tolerance', steady, [1, 0]);
}

function inFrames(backend: Backend, random: () => number): (frame: Frame) => Promise<Observed> {
  const nodes = [13, 10, 9] as const;
  const ripples = three(() => waves(random, nodes));
  const centres = [three((axis) => [1, 4, 4][axis] + random()), three((axis) => [7, 8, 3][axis] + random())];
  return async (given) => {
    // A lattice always starts at the origin.
    const frame = given.placed(nodes);
    const [lower, upper] = frame.ends([frame.vector(walls[0]), frame.vector(walls[1])]);
    const lattice = new Lattice(backend, {
      nodes: frame.along(nodes),
      relaxationTime,
      force: frame.vector(force),
      walls: { ['xyz'[frame.along([0, 1, 2]).indexOf(2)]]: { lower, upper } },
      spheres: centres.map((centre, index) => ({ centre: frame.point(centre), diameter: 5.3 - index })),
    });
    const fields = frame.vectorField(ripples);
    lattice.setVelocity((x, y, z) => three((axis) => 0.1 * fields[axis](x, y, z)));
    await lattice.setSphereVelocities(surfaceVelocities.map((velocity) => frame.vector(velocity)));
    await lattice.advance(5);
    const velocity = await lattice.velocity();
    return {
      velocity: componentsBack(
        frame,
        three((axis) => frame.valuesBack(velocity[axis], frame.along(nodes))),
      ),
      forces: (await lattice.sphereForces()).flatMap((each) => frame.vectorBack(each)),
    };
  };
}

export default defineCase({
  id: 'lbm/term-by-term',
  title: 'Every term of the lattice step, against its definition',
  purpose:
    'A fast random flow under an oblique force takes a few steps, so that every link and every term of the equilibrium counts: first in a periodic box, then between sliding walls and around moving spheres. It is compared with the scheme as a textbook writes it, and the search for a steady flow with its rule for stopping. Last, a flow among such surfaces is solved with the axes exchanged and reversed, which must not change it. The populations f, with the velocities c and the weights w, relax to the equilibria e; + and − mark their even and odd parts. A surface cuts a link at the share q of its length.',
  equations: [
    String.raw`f_i(\mathbf x + \mathbf c_i, t + 1) = f_i^* = f_i - \frac{f_i^+ - e_i^+}{\tau^+} - \frac{f_i^- - e_i^-}{\tau^-} + \left(1 - \frac{1}{2\tau^-}\right) 3 w_i\,\mathbf c_i\cdot\mathbf F`,
    String.raw`e_i = w_i\left(\rho + 3\,\mathbf c_i\cdot\mathbf u + \tfrac92(\mathbf c_i\cdot\mathbf u)^2 - \tfrac32 u^2\right)`,
    String.raw`f_{-i}(\mathbf x, t + 1) = f_i^*(\mathbf x) + \kappa\left(f_i^*(\mathbf x - \mathbf c_i) - f_{-i}^*(\mathbf x)\right) - 6(1 + \kappa)\,w_i\,\mathbf c_i\cdot\mathbf u_\text{surface}, \qquad \kappa = \frac{1 - 2q}{1 + 2q}`,
    frameEquation,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const rough = (nodes: Triple): LatticeProblem => ({
      ...scheme,
      nodes,
      initial: Array.from({ length: nodes[0] * nodes[1] * nodes[2] }, () => three(() => 0.01 + 0.15 * random())),
    });
    await checkPeriodic(backend, rough([5, 4, 3]), terms);
    // One sphere crosses two periodic sides, and the other is close to a wall.
    const spheres = surfaceVelocities.map((velocity, index) => ({
      centre: three((axis) => [0.2 + 3.5 * index, 0.3 + 2.5 * index, 2.6 - 0.8 * index][axis] + 0.4 * random()),
      diameter: 3.1 - 0.5 * index,
      velocity,
    }));
    const bounded = { ...rough([7, 6, 5]), walls, spheres };
    await checkSurfaces(backend, bounded, terms);
    await checkStop(backend, bounded, terms);
    terms.show();
    await compareFrames(
      context,
      framesOf(1),
      { 'walls and spheres': inFrames(backend, random) },
      { tolerance: 1e-11, reason: 'Round-off.' },
    );
  },
});
