import {
  type Backend,
  createRandom,
  createSuspension,
  dragLaw,
  InputError,
  latticeSites,
  type Sphere,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { seedParameter } from '../flow/frames.js';
import { shortStep, type Terms, termsOf } from '../flow/terms.js';
import { fluid, gravity, volumeOf } from './spheres.js';

const [addedMass, lift, stepsPerResponse, margin] = [0.5, 0.4, 1e6, 1e-3];
const grid = { cells: [6, 6, 6], size: [1.8, 1.2, 2.4], origin: [-0.9, -0.6, -1.2] } as const;

/**
 * One free sphere at the middle of a shear u = 3y, beside a fixed one that would respond far sooner. Gives the sub-steps
 * in an interval just below the documented limit, and in one just above it.
 */
async function countSubSteps(backend: Backend, velocity: Triple, growth: number): Promise<number[]> {
  const [sphere, shear] = [{ position: [0, 0, 0], velocity, radius: 0.05, density: 4 } as const, 3];
  const suspension = await createSuspension({
    flow: { backend, grid, fluid, gravity },
    particles: [sphere, { position: [0.1, 0, 0], radius: 1e-3, density: 1, fixed: true }],
    ...{ coupling: 'one-way', prescribed: { velocity: [`${shear} y`, 0, 0] }, stepsPerResponse },
    ...{ forces: { drag: 'stokes', addedMass, lift }, radius: `R0 * (1 + (${growth}) t)` },
  });
  const [mass, displaced] = [sphere.density, fluid.density].map((density) => density * volumeOf(sphere));
  const drag = 6 * Math.PI * fluid.viscosity * sphere.radius + 3 * growth * addedMass * displaced;
  const slipCrossCurl = [-shear * velocity[1], shear * velocity[0], 0];
  const net = Math.hypot(
    ...three(
      (axis) => (mass - displaced) * gravity[axis] - drag * velocity[axis] - lift * displaced * slipCrossCurl[axis],
    ),
  );
  const formDrag = Math.sqrt((fluid.density * Math.PI * sphere.radius ** 2 * net) / 2);
  const rate = Math.max(
    (Math.abs(drag) + lift * displaced * shear + formDrag) / (mass + addedMass * displaced) + Math.abs(3 * growth),
    Math.hypot(...velocity) / (3 * Math.min(...three((axis) => grid.size[axis] / grid.cells[axis]))),
  );
  const counts: number[] = [];
  for (const share of [1 - margin, 1 + margin]) {
    const before = suspension.stepper.steps;
    await suspension.step(share / (stepsPerResponse * rate));
    counts.push(suspension.stepper.steps - before);
  }
  return counts;
}

/** An unequal sphere at the centre of each cell, in a fluid at rest whose own limits are far longer. */
async function checkDenseBed(backend: Backend, random: () => number, terms: Terms): Promise<void> {
  const [cells, spacing, stiffening] = [[3, 2, 2] as const, 0.5, 1e4];
  const [computed, expected]: number[][] = [[], []];
  for (const [implicitDrag, fixed] of [
    [true, false],
    [false, false],
    [false, true],
  ]) {
    const particles = latticeSites({ cells, spacing }).map((position) => ({
      ...{ position, fixed },
      ...{ radius: spacing * (0.43 + 0.07 * random()), mass: 1 + random() },
    }));
    const { flow } = await createSuspension({
      flow: {
        backend,
        grid: { cells, size: three((axis) => spacing * cells[axis]) },
        fluid: { ...fluid, viscosity: fluid.viscosity / stiffening },
      },
      ...{ particles, coupling: 'volumetric', implicitDrag },
      forces: { drag: dragLaw('stokes', { scale: stiffening }), addedMass },
    });
    await flow.step(shortStep);
    const rates = particles.map((sphere) => {
      const voidage = 1 - volumeOf(sphere) / spacing ** 3;
      const drag = 6 * Math.PI * fluid.viscosity * sphere.radius * voidage;
      const own = fixed ? 0 : drag / (sphere.mass + addedMass * fluid.density * volumeOf(sphere));
      const ofFluid = (fixed ? drag : own * sphere.mass) / (fluid.density * voidage * spacing ** 3);
      return 4 * own * Math.max(0, voidage ** -2 - 2) + (implicitDrag ? 0 : ofFluid);
    });
    computed.push((await flow.stableStep()) * Math.max(...rates));
    expected.push(1);
  }
  terms.atOnce('stable step of a dense bed, times its rate', computed, expected);
}

/** Whether this law of the radius is refused. The sphere of species 0 is stored first. */
function isRefused(backend: Backend, radius: string): Promise<boolean> {
  const particles = [0, 1, 1].map((species): Sphere => ({ position: [0, 0, 0], radius: 0.01, density: 1, species }));
  return createSuspension({ flow: { backend, grid, fluid }, particles, coupling: 'one-way', radius }).then(
    () => false,
    (error: unknown) => {
      if (error instanceof InputError && error.message.includes('radius is not positive')) return true;
      throw error;
    },
  );
}

export default defineCase({
  id: 'coupling/step-limits',
  title: 'The limits on the steps of a suspension',
  purpose:
    'A step that is too long need not show in any result until the flow is violent. So the limits are compared with their rules: the sub-step of a sphere that grows, shrinks or races through a shear, and the step of a dense bed with implicit and explicit drag. A radius that no step could follow must be refused. A response time holds n sub-steps δt. D is the drag per slip, F the net force, ω the vorticity, Δ the thinnest cell and ε the void fraction. λ_p and λ_f are the rates at which drag slows a particle and the fluid around it; the worst particle sets the step Δt.',
  equations: [
    String.raw`\frac{1}{n\,\delta t} = \max\left(\frac{|D| + |C_L|\rho V|\omega| + \sqrt{\rho\pi R^2|\mathbf F|/2}}{m + C_m\rho V} + \frac{|\dot V|}{V},\ \frac{|\mathbf v|}{3\Delta}\right)`,
    String.raw`\frac{1}{\Delta t} = 4\lambda_p \max(0, \varepsilon^{-2} - 2) + \lambda_f\ [\text{explicit drag}]`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, check } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const laws = { R0: false, 'R0 * species': true, 'R0 / species': true, 'R0 * sqrt(t + species) + R0': true };
    let misjudged = 0;
    for (const [law, unusable] of Object.entries(laws))
      misjudged += Number((await isRefused(backend, law)) !== unusable);
    check.small('unusable radii', misjudged, {
      tolerance: 0,
      metric:
        'Laws misjudged, of a sound one and three that give one sphere no radius, an infinite one, or an infinite rate',
      evidence: 'exact',
      reason: 'A count.',
    });
    const motions = { growing: [1, 4], shrinking: [1, -4], racing: [3e3, 0] };
    for (const [name, [speed, growth]] of Object.entries(motions)) {
      const velocity = three(() => speed * (0.2 + 0.2 * random()));
      const [below, above] = await countSubSteps(backend, velocity, growth);
      check.small(`sub-step, ${name}`, Math.abs(below - 1) + Math.abs(above - 2), {
        tolerance: 0,
        metric: `Sub-steps other than one in an interval ${100 * margin} % below the limit, and two in one as far above it`,
        evidence: 'exact',
        reason: 'With a million sub-steps to a response time, the limit changes far less than that between them.',
      });
    }
    await checkDenseBed(backend, random, terms);
    terms.show();
  },
});
