import {
  type Backend,
  createRandom,
  createSuspension,
  type GridOptions,
  type Suspension,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { radiusPath, wallAcceleration, wallPace } from '../../oracles/bubble-dynamics.js';
import { CellBox, type Face } from '../../oracles/cell-box.js';
import { dormandPrinceStep } from '../../oracles/dormand-prince.js';
import { type Three, three } from '../../oracles/frames.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';
import { addedMass, immerse, liquid, nucleusOf, polytropicExponent, pressureOn, stream } from './unit-liquid.js';

interface Tank {
  readonly grid: GridOptions;
  readonly position: Three;
  /** The largest pressure that a unit acceleration of volume at that place makes in a liquid of unit density. */
  readonly response: (faces: Three<ArrayLike<number>>, position: Three) => number;
}

const tanks: Record<string, Tank> = {
  // What the bubble displaces must be driven through a cell and a half of liquid.
  'of the flow': {
    grid: { cells: [1, 1, 2], size: [1.3, 0.9, 80] },
    position: [0.6, 0.4, 20],
    response: () => (1.5 * 40) / (1.3 * 0.9),
  },
  'on uneven cells': {
    grid: { cells: [3, 4, 3], size: [1.3, 1.7, 0.9], stretching: [2.5, 3, 2] },
    position: [0.25, 1.1, 0.4],
    response: (faces, position) => {
      const box = new CellBox(faces, [true, true, false]);
      const source = box.deposit([{ site: box.locate(position) }], () => 1);
      // The floor is a wall, and the pressure is zero at the top.
      const conductance = ({ outward, area, gap }: Face): number => ((1 + outward) * area) / gap;
      return Math.max(...box.relax(conductance, ({ id, volume }) => source[id] * volume, 400));
    },
  },
};

/** A small bubble below an open side. The flow's step must follow its ringing. */
async function checkStableStep(name: string, tank: Tank, backend: Backend, terms: Terms): Promise<void> {
  const { grid, position } = tank;
  const [radius, gasPressure, outside] = [0.003, 110, 3];
  const { fluidDensity: density, surfaceTension, vapourPressure } = liquid;
  const viscosity = 0.01;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid,
      fluid: { density, viscosity },
      boundaries: { z: [{ type: 'wall' }, { type: 'open' }] },
    },
    ...{
      particles: [{ position, radius, density: 1, fixed: true }],
      coupling: 'volumetric',
      forces: { drag: false },
    },
    rayleighPlesset: { ambientPressure: outside, surfaceTension, vapourPressure, polytropicExponent, gasPressure },
  });
  await suspension.step(1e-4);
  const [{ radius: now, radiusRate, liquidPressure }] = await suspension.readBubbles();
  const nucleus = { ...liquid, viscosity, polytropicExponent, radius, gasPressure };
  const pace = wallPace(nucleus, liquidPressure, now, radiusRate);
  const feedback = 4 * Math.PI * radius * tank.response(suspension.flow.grid.faces, position);
  terms.byDifference(
    `stable step ${name}`,
    [await suspension.flow.stableStep()],
    [0.25 / (pace * Math.sqrt(1 + feedback))],
  );
}

export default defineCase({
  id: 'bubble/term-by-term',
  title: "Every term of a bubble's radius, against its definition",
  purpose:
    'Control of the step would make up for a wrong coefficient of the integrator, at a cost that no result shows. So unequal bubbles, in a liquid where every term is of one size, first take single steps, which must be those of the 5(4) pair of Dormand and Prince. Then the control itself, the stop at the smallest radius, the impulse of free bubbles and the step that a bubble allows the flow are checked. p is the pressure of the liquid, p_v that of the vapour, p_g0 that of the gas at the radius R₀, and w the slip of a bubble of mass m and volume V.',
  equations: [
    String.raw`\rho\left(R\ddot R + \tfrac32\dot R^2\right) = p_v + p_{g0}\left(\frac{R_0}{R}\right)^{3\kappa} - p - \frac{2\sigma}{R} - \frac{4\mu\dot R}{R}, \qquad (m + C_m\rho V)\,\mathbf w = \text{const}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, check } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const spheres = [0, 1, 2].map((species) => ({
      position: three(() => 1 + 2 * random()),
      radius: 0.6 + 0.2 * random(),
      density: 0.1 + 0.3 * random(),
      species,
      fixed: true,
    }));
    const states = async (suspension: Suspension): Promise<number[]> =>
      (await suspension.readBubbles()).flatMap(({ radius, radiusRate }) => [radius, radiusRate]);

    // A step is at most a quarter of a radian of the ringing.
    const [step, steps] = [0.03, 12];
    const single = await immerse(backend, spheres, { tolerance: 1e-3, gasPressure: '3 + R0 + 0.5 species' });
    for (let taken = 0; taken < steps; taken++) await single.step(step);
    const tabled = spheres.flatMap((sphere) => {
      const nucleus = nucleusOf(sphere, 3 + sphere.radius + 0.5 * sphere.species);
      const rates = (time: number, [radius, speed]: readonly number[]): number[] => [
        speed,
        wallAcceleration(nucleus, pressureOn(sphere)(time), radius, speed),
      ];
      return Array.from({ length: steps }).reduce<number[]>(
        (state, _, taken) => dormandPrinceStep(rates, state, taken * step, step).next,
        [sphere.radius, 0],
      );
    });
    terms.toRoundOff('single steps', await states(single), tabled);

    const [duration, counts]: [number, number[]] = [3, []];
    const exact = spheres.flatMap((sphere) => {
      const path = radiusPath(nucleusOf(sphere), pressureOn(sphere), 1e-3);
      path.advanceTo(duration);
      return path.state;
    });
    for (const tolerance of [1e-8, 1e-11]) {
      const suspension = await immerse(backend, spheres, { tolerance });
      await suspension.step(duration);
      const [bubbles, computed] = [await suspension.readBubbles(), await states(suspension)];
      counts.push(bubbles[0].steps);
      check.atMost(
        `error at a tolerance of ${tolerance.toExponential()}`,
        largestMagnitude(computed.map((value, index) => value - exact[index])) / tolerance,
        {
          limit: bubbles[0].steps,
          metric: 'Largest error of a radius or its rate, over the tolerance',
          evidence: 'exact',
          reason: 'Each step may add about one tolerance, so the limit is the number of steps.',
        },
      );
    }
    check.near('order of the control', Math.log(1e3) / Math.log(counts[1] / counts[0]), {
      expected: 5,
      tolerance: 0.8,
      metric: 'The power of the number of steps by which the tolerance falls',
      evidence: 'exact',
      reason:
        'The estimate of the error goes as the fifth power of the step. The first, the last and the rejected steps blur that.',
    });

    // With so little gas each collapses, and is held there.
    const [smallestRatio, gasPressure] = [0.5, 0.05];
    const crushed = await immerse(backend, spheres, { gasPressure, smallestRatio, collapse: 'hold', tolerance: 1e-10 });
    await crushed.advanceTo(1, { step: 0.25 });
    const times = spheres.map((sphere) => {
      const path = radiusPath(nucleusOf(sphere, gasPressure), pressureOn(sphere), 1e-3);
      path.advanceTo(1, ([radius]) => radius - smallestRatio * sphere.radius);
      return path.time;
    });
    const bubbles = await crushed.readBubbles();
    terms.atOnce(
      'held at the smallest radius',
      bubbles.flatMap(({ radius, radiusRate, collapses }) => [radius, radiusRate, collapses]),
      spheres.flatMap(({ radius }) => [smallestRatio * radius, 0, 1]),
    );
    check.small(
      'time of the collapse',
      largestMagnitude(bubbles.map(({ collapseTime = Number.NaN }, index) => collapseTime / times[index] - 1)),
      {
        tolerance: 0.02,
        metric: 'Largest relative error',
        evidence: 'exact',
        reason:
          'It is that of the end of the step in which the radius is passed, and such a step is about 1 % of the time.',
      },
    );

    const free = spheres.map((sphere) => ({ ...sphere, fixed: false, velocity: three(() => 0.4 * random() - 0.2) }));
    const coasting = await immerse(backend, free, { gasPressure: 8 }, false);
    const impulses = async (): Promise<number[]> =>
      (await coasting.particles.read()).flatMap(({ mass, radius, velocity }) =>
        velocity.map(
          (speed, axis) =>
            (mass + (addedMass * liquid.fluidDensity * 4 * Math.PI * radius ** 3) / 3) * (speed - stream[axis]),
        ),
      );
    const before = await impulses();
    for (const [name, time] of Object.entries({ 'at first': 0.02, later: 0.6 })) {
      await coasting.advanceTo(time, { step: 0.2 });
      terms.atOnce(`impulse ${name}`, await impulses(), before);
    }
    for (const [name, tank] of Object.entries(tanks)) await checkStableStep(name, tank, backend, terms);
    terms.show();
  },
});
