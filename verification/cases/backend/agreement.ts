import {
  type Backend,
  createBackend,
  createFlow,
  createRandom,
  createSuspension,
  Lattice,
  ParticleStepper,
  Particles,
  Recorder,
  type Sphere,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';

const grid = { cells: [9, 6, 4], size: [1, 1, 1] } as const;
const velocity = [
  (x: number, y: number, z: number): number => 0.3 + Math.sin(6.28 * x) * Math.cos(3 * y + z),
  (x: number, y: number): number => Math.cos(6.28 * x) * y * (1 - y),
  (x: number, y: number): number => 0.3 * Math.sin(6.28 * x + y),
] as const;

/** Unequal spheres on a shaken lattice of 3 × 3 × 3 in the unit cube. */
function spheres(radius: number, density: number): Sphere[] {
  const random = createRandom(1);
  const triple = (value: (axis: number) => number): Triple => [value(0), value(1), value(2)];
  return Array.from({ length: 27 }, (_, index) => ({
    position: triple((axis) => ((Math.floor(index / 3 ** axis) % 3) + 0.49 + 0.02 * random()) / 3),
    velocity: triple(() => random() - 0.5),
    spin: triple(() => random() - 0.5),
    radius: radius * (1 + 0.06 * random()),
    density,
  }));
}

const scenarios = {
  async flow(backend: Backend): Promise<void> {
    const flow = await createFlow({ backend, grid, fluid: { density: 2, viscosity: 0.1 }, initial: { velocity } });
    await flow.step(0.005);
    await flow.totals();
  },
  async mixture(backend: Backend): Promise<void> {
    const flow = await createFlow({
      backend,
      grid: { ...grid, stretching: [1, 3, 1] },
      boundaries: { y: { type: 'wall' } },
      fluid: { model: 'mixture', densities: [3, 1], viscosity: 0.02, diffusion: 0.02 },
      gravity: [0, -1, 0],
      initial: { velocity, scalar: '0.5 + 0.4 sin(2 pi x) cos(y + z)' },
    });
    await flow.step(0.1 * (await flow.stableStep()));
  },
  async lattice(backend: Backend): Promise<void> {
    const lattice = new Lattice(backend, {
      nodes: [9, 8, 7],
      relaxationTime: 0.8,
      force: [1e-4, 2e-5, -3e-5],
      walls: { z: { upper: [0.02, 0.01, 0] } },
      spheres: [{ centre: [4.3, 3.8, 3.4], diameter: 4.5 }],
    });
    await lattice.advance(16);
    await lattice.sphereForces();
  },
  async points(backend: Backend): Promise<void> {
    const suspension = await createSuspension({
      flow: { backend, grid, fluid: { density: 2, viscosity: 0.1 }, gravity: [0, 0, -1], initial: { velocity } },
      particles: spheres(0.01, 200),
      coupling: 'one-way',
      forces: { drag: 'schiller-naumann', addedMass: 0.5 },
    });
    for (let step = 0; step < 2; step++) await suspension.step(0.005);
  },
  async contacts(backend: Backend): Promise<void> {
    const box = { x: { periodic: [0, 1] }, y: { periodic: [0, 1] }, z: { walls: [0, 1] } } as const;
    const stepper = new ParticleStepper(new Particles(backend, spheres(0.164, 100), { box }), {
      gravity: [0, 0, -10],
      contacts: { stiffness: 1e4, restitution: 0.7, friction: 0.3 },
    });
    await stepper.advance(0.015);
  },
};

const parts = Object.keys(scenarios) as (keyof typeof scenarios)[];
const mostRoundOffs = 64;

/** Those that can be compared with js. The gpu back end is never started unasked. */
async function subjects(chosen: Backend): Promise<Backend[]> {
  const compiled = await createBackend({ threads: chosen.threads });
  return [...(compiled.name === 'native' ? [compiled] : []), ...(chosen.name === 'gpu' ? [chosen] : [])];
}

export default defineCase({
  id: 'backend/agreement',
  title: 'Agreement of the back ends, kernel by kernel',
  purpose:
    'Small simulations run on the js back end, which executes each kernel as written. Launches 1, 4, 16 and so on of every kernel that they use are then repeated from the same input on the native and the gpu back end. This tests the translators, and says nothing of the physics. Below, x and y are the input and output of a kernel, and ε is the machine epsilon.',
  equations: [
    String.raw`D = \frac{\max|y - y_\mathrm{js}|}{\varepsilon\max|y_\mathrm{js}| + \max|y_\mathrm{js}(x + \delta x) - y_\mathrm{js}(x)|}, \qquad |\delta x| \le 2\varepsilon|x|`,
  ],
  sources: [],
  parameters: { part: parameter.choice('all', ['all', ...parts], { description: 'the simulations that are run' }) },
  float32: 'the criterion is that of float64, with ε = 2⁻²³ in place of 2⁻⁵².',
  obstacle: async (_, backend) =>
    (await subjects(backend)).length === 0
      ? 'without a C compiler or --backend gpu, js has nothing to agree with'
      : undefined,
  async run({ params, backend, check, plot, values, note }) {
    const recorder = new Recorder();
    for (const part of parts.filter((name) => ['all', name].includes(params.part))) {
      recorder.restart();
      await scenarios[part](recorder);
    }
    const grounds = {
      metric:
        'largest D of any output y of any kernel, in round-offs; an integer must not differ at all, and for a sum the magnitudes of its terms are added up in place of max|y|',
      evidence: 'conservation',
      reason: 'a kernel rounds some dozen times on the way to each output, and its functions err by a few roundings',
    } as const;
    const available = await subjects(backend);
    const columns = ['kernel', 'launches'];
    const rows: (string | number)[][] = [];
    const marked: [number, number][] = [];
    for (const [name, remedy] of Object.entries({ native: 'there is no C compiler', gpu: 'use --backend gpu' })) {
      const subject = available.find((item) => item.name === name);
      if (!subject) {
        check.skip(`${name} against js`, grounds, remedy);
        continue;
      }
      const found = await recorder.compare(subject);
      const apart = found.filter(({ roundOffs }) => !(roundOffs <= mostRoundOffs));
      check.atMost(`${name} against js`, largestMagnitude(found.map(({ roundOffs }) => roundOffs)), {
        ...grounds,
        limit: mostRoundOffs,
        diagnosis: `these differ: ${apart.map(({ kernel }) => kernel).join(', ')}`,
      });
      columns.push(`${name}: relative difference`, `${name}: D`);
      for (const [row, item] of found.entries()) {
        rows[row] ??= [item.kernel, item.launches];
        rows[row].push(...[item.relative, item.roundOffs].map((value) => Number(value.toPrecision(2))));
        if (apart.includes(item)) marked.push([row, columns.length - 1]);
      }
    }
    note(
      'An output that cancels to round-off, such as a last residual, can differ by far more than ε of its size. D allows for that.',
    );
    values({ kernels: rows.length });
    plot.table('Differences from js', columns, rows, marked);
  },
});
