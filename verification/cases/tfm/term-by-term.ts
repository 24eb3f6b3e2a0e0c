import {
  type Backend,
  createRandom,
  createTwoFluid,
  type SolidsOptions,
  type TwoFluid,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Field, type Three, three, waves } from '../../oracles/frames.js';
import { convection, fluxOf, presence, trace } from '../../oracles/granular-step.js';
import { Motion } from '../../oracles/motion.js';
import { mean } from '../../oracles/norms.js';
import { limitedOnFace, moved, type Place, type Values } from '../../oracles/staggered.js';
import { seedParameter } from '../flow/frames.js';
import { readMotion, shortStep, type Terms, termsOf, unevenGrid } from '../flow/terms.js';
import { readSolids } from './solids.js';

// All terms are of one size.
const fluid = { density: 1.7, viscosity: 0.01 };
const grains = { diameter: 0.06, density: 4, restitution: 0.8 };
const gravity = [1, -3, 2] as const;
const instant = shortStep / 10;
const none = three((): Values => () => 0);

function start(
  backend: Backend,
  solids: Omit<SolidsOptions, keyof typeof grains>,
  tolerance: number,
  velocity?: Three<Field>,
): Promise<TwoFluid> {
  return createTwoFluid({
    flow: {
      backend,
      grid: unevenGrid,
      fluid,
      initial: { velocity },
      pressureSolver: { tolerance: 1e-13 },
      ...(velocity && { gravity }),
    },
    solids: { ...grains, ...solids },
    drag: 'ergun',
    correction: { tolerance },
  });
}

/** With the drag, which follows from the rest by its definition. */
async function readState(bed: TwoFluid) {
  const ofFluid = await readMotion(bed.flow);
  const { grid, read, motion: ofSolids, fraction, temperature } = await readSolids(bed);
  const slips = new Motion(
    grid,
    three((axis) =>
      grid.stored(
        (face) =>
          (1 - grid.onFace(fraction, face, axis)) * (ofFluid.velocity[axis](face) - ofSolids.velocity[axis](face)),
      ),
    ),
  );
  /** β/(φε²), by Ergun's law. */
  const resistance = grid.stored((cell) => {
    const reynolds =
      (fluid.density * grains.diameter * Math.hypot(...three((axis) => slips.centred(cell, axis)))) / fluid.viscosity;
    return (
      (fluid.viscosity * (150 * fraction(cell) + 1.75 * reynolds)) / (grains.diameter ** 2 * (1 - fraction(cell)) ** 3)
    );
  });
  const onFace = (face: Place, axis: number): number => {
    const slip = slips.velocity[axis](face);
    // Without any slip, both sides are upwind.
    return mean((slip === 0 ? [-1, 1] : [slip]).map((speed) => limitedOnFace(grid, resistance, speed, face, axis)));
  };
  return {
    ...{ grid, ofFluid, ofSolids, fraction, temperature, slips, resistance },
    exchange: (face: Place, axis: number): number =>
      grid.onFace(fraction, face, axis) * (1 - grid.onFace(fraction, face, axis)) ** 2 * onFace(face, axis),
    pull: (face: Place, axis: number): number =>
      onFace(face, axis) * (1 - grid.onFace(fraction, face, axis)) * slips.velocity[axis](face),
    drag: [await read('dragX'), await read('dragY'), await read('dragZ')],
    solidPressure: await read('solidPressure'),
    viscosity: await read('solidViscosity'),
    conductivity: await read('granularConductivity'),
    cooling: await read('collisionalDissipation'),
    pressure: grid.field((await bed.flow.read('pressure')).values),
  };
}

/** Among fixed solids, the resistances of the cells beside a face count by the solids that each brings to it. */
async function checkFixed(bed: TwoFluid, terms: Terms): Promise<void> {
  const { grid, fraction, resistance, slips, drag } = await readState(bed);
  const weight: Values = (cell) => fraction(cell) + trace;
  const pull = (face: Place, axis: number): number =>
    (grid.onFace((cell) => weight(cell) * resistance(cell), face, axis) / grid.onFace(weight, face, axis)) *
    (1 - grid.onFace(fraction, face, axis)) *
    slips.velocity[axis](face);
  terms.atOnce(
    'drag on fixed solids, for their volume',
    grid.onFaces((cell, axis) => drag[axis](cell) / fraction(cell)),
    grid.onFaces((cell, axis) => (pull(cell, axis) + pull(moved(cell, axis, 1), axis)) / 2),
  );
}

async function checkRates(bed: TwoFluid, terms: Terms): Promise<void> {
  const now = await readState(bed);
  const { grid, ofFluid, ofSolids, fraction, temperature } = now;
  terms.atOnce(
    'drag',
    grid.onFaces((cell, axis) => now.drag[axis](cell)),
    grid.onFaces((cell, axis) => (fraction(cell) * (now.pull(cell, axis) + now.pull(moved(cell, axis, 1), axis))) / 2),
  );
  await bed.step(instant);
  const next = await readState(bed);
  const flux = fluxOf(grid, fraction, (face, axis) => ofSolids.velocity[axis](face), 0);
  const voidage: Values = (cell) => 1 - fraction(cell);
  terms.byDifference(
    'continuity of the solids',
    grid.places.map((cell) => (next.fraction(cell) - fraction(cell)) / instant),
    grid.places.map((cell) => -grid.divergence((face, axis) => flux[axis](face), cell)),
  );
  const total = three((axis) => grid.stored((face) => now.slips.velocity[axis](face) + ofSolids.velocity[axis](face)));
  const drag = (face: Place, axis: number): number =>
    now.exchange(face, axis) * (ofFluid.velocity[axis](face) - ofSolids.velocity[axis](face));
  const inertia = (phase: 'ofFluid' | 'ofSolids', density: number, held: Values): number[] =>
    grid.onFaces(
      (face, axis) =>
        grid.onFace(held, face, axis) *
        ((density * (next[phase].velocity[axis](face) - now[phase].velocity[axis](face))) / instant +
          grid.slopeOnFace(next.pressure, face, axis)),
    );
  const fluidFlux = three((axis) => grid.stored((face) => total[axis](face) - flux[axis](face)));
  terms.byDifference(
    'momentum of the fluid',
    inertia('ofFluid', fluid.density, voidage),
    grid.onFaces(
      (face, axis) =>
        fluid.density * convection(ofFluid, { flux: fluidFlux, held: voidage, step: 0 }, face, axis).force +
        ofFluid.forceOn((cell) => fluid.viscosity * (1 - fraction(cell)), none, face, axis) -
        drag(face, axis),
    ),
  );
  terms.roughly(
    'momentum of the solids',
    inertia('ofSolids', grains.density, fraction),
    grid.onFaces((face, axis) => {
      const weight = grid.onFace(fraction, face, axis) * (grains.density - fluid.density) * gravity[axis];
      const stress =
        ofSolids.forceOn(now.viscosity, none, face, axis) - grid.slopeOnFace(now.solidPressure, face, axis);
      const { force } = convection(ofSolids, { flux, held: fraction, step: 0 }, face, axis);
      return grains.density * force + stress + weight + drag(face, axis);
    }),
  );
  terms.roughly(
    'granular energy',
    grid.places.map(
      (cell) =>
        (1.5 * grains.density * (next.fraction(cell) * next.temperature(cell) - fraction(cell) * temperature(cell))) /
        instant,
    ),
    grid.places.map((cell) => {
      const passing = (face: Place, axis: number): number =>
        grid.onFace(now.conductivity, face, axis) * grid.slopeOnFace(temperature, face, axis) -
        1.5 * grains.density * flux[axis](face) * limitedOnFace(grid, temperature, flux[axis](face), face, axis);
      const collisional = now.solidPressure(cell) - grains.density * fraction(cell) * temperature(cell);
      const work =
        (now.solidPressure(cell) - 1.5 * (1 - grains.restitution) * collisional) *
        grid.divergence((face, axis) => ofSolids.velocity[axis](face), cell);
      const damping = 3 * fraction(cell) * (1 - fraction(cell)) ** 2 * now.resistance(cell) * temperature(cell);
      return (
        grid.divergence(passing, cell) +
        now.viscosity(cell) * ofSolids.strainRate(cell) ** 2 -
        work -
        now.cooling(cell) -
        damping
      );
    }),
  );
}

/** From rest and cold, only the pressures and the drag act, and the step takes them all at its end. */
async function checkImplicit(name: string, bed: TwoFluid, terms: Terms): Promise<void> {
  const [now, step] = [await readState(bed), 0.5 * (await bed.flow.stableStep())];
  await bed.step(step);
  const [next, { grid, fraction }] = [await readState(bed), now];
  const lag = (face: Place, axis: number): number =>
    next.ofFluid.velocity[axis](face) - next.ofSolids.velocity[axis](face);
  const flux = fluxOf(grid, fraction, (face, axis) => next.ofSolids.velocity[axis](face), step);
  terms.byDifference(
    `continuity in ${name}`,
    grid.places.map((cell) => (next.fraction(cell) - fraction(cell)) / step),
    grid.places.map((cell) => -grid.divergence((face, axis) => flux[axis](face), cell)),
  );
  // The pressure of the fluid drops out of the difference of the two phases' equations.
  terms.roughly(
    name,
    grid.onFaces((face, axis) => {
      const held = grid.onFace(fraction, face, axis);
      const inertia =
        (grains.density * next.ofSolids.velocity[axis](face) - fluid.density * next.ofFluid.velocity[axis](face)) /
        step;
      const rise =
        presence(held) * grid.slopeOnFace((cell) => next.solidPressure(cell) - now.solidPressure(cell), face, axis);
      return held * inertia - (now.exchange(face, axis) * lag(face, axis)) / (1 - held) + rise;
    }),
    grid.onFaces((face, axis) => -grid.slopeOnFace(now.solidPressure, face, axis)),
  );
}

export default defineCase({
  id: 'tfm/term-by-term',
  title: 'Every term of the two-fluid model, against its definition',
  purpose:
    'Random fields of both phases fill a periodic box whose cells all differ, with properties that make all terms of one size. The rates at which one very short step changes them are compared with the discrete equations, evaluated plainly from their definitions, with the closures that the solver reports. Then a packed bed expands in one long step, in which pressure and drag must be implicit. Last, fluid passes fixed solids whose fraction spans twelve decades. The fluid has the velocity u and pressure p. The solids have the fraction φ, velocity v, volume flux F, granular temperature θ, pressure pₛ, viscous stress τₛ, conductivity κ and dissipation γ, and β is the drag coefficient.',
  equations: [
    String.raw`\rho_p\phi\,\partial_t\mathbf v + \phi\nabla p = -\rho_p\mathbf F\cdot\nabla\mathbf v + \nabla\cdot\tau_s - \nabla p_s + \phi\,(\rho_p - \rho)\,\mathbf g + \beta\,(\mathbf u - \mathbf v), \qquad \partial_t\phi + \nabla\cdot\mathbf F = 0`,
    String.raw`\tfrac32\rho_p\left(\partial_t\phi\theta + \nabla\cdot\mathbf F\theta\right) = \tau_s:\nabla\mathbf v - p_s\nabla\cdot\mathbf v + \nabla\cdot\kappa\nabla\theta - \gamma - 3\beta\theta`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const ripple = (level: number, size: number): Field => {
      const shape = waves(random, unevenGrid.size);
      return (x, y, z) => level + size * shape(x, y, z);
    };
    const packed = (size: number) => ({
      fraction: ripple(0.5, size),
      temperature: 1e-14,
      contactOnset: 0.4,
      contactPressure: 20,
    });
    const moving = {
      fraction: ripple(0.2, 0.15),
      temperature: ripple(0.5, 0.3),
      velocity: three(() => ripple(0.2, 2)),
    };
    // The loose tolerance allows one iteration, which is enough where the equations are all but linear.
    await checkRates(
      await start(
        backend,
        moving,
        0.1,
        three(() => ripple(-0.1, 2)),
      ),
      terms,
    );
    await checkImplicit("one iteration of Newton's method", await start(backend, packed(1e-6), 0.1), terms);
    await checkImplicit('a long step of the contact pressure', await start(backend, packed(0.04), 1e-12), terms);
    const exponent = ripple(0, 4);
    const porous = {
      fixed: true,
      fraction: (x: number, y: number, z: number) => 10 ** (6.2 * Math.tanh(exponent(x, y, z)) - 6.5),
    };
    await checkFixed(
      await start(
        backend,
        porous,
        0.1,
        three(() => ripple(-0.1, 2)),
      ),
      terms,
    );
    terms.show();
  },
});
