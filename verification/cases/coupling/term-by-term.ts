import {
  type Backend,
  createRandom,
  createSuspension,
  dragLaw,
  latticeSites,
  type Sphere,
  type TransferOptions,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three, waves } from '../../oracles/frames.js';
import type { Motion } from '../../oracles/motion.js';
import { integrate } from '../../oracles/ode.js';
import { overAxes, Staggered, type Values } from '../../oracles/staggered.js';
import { seedParameter } from '../flow/frames.js';
import { readMotion, shortStep, type Terms, termsOf, unevenGrid } from '../flow/terms.js';
import { fluid, gravity, volumeOf } from './spheres.js';

/** In a field that is linear in space, sampling and differences are exact, and the path obeys an ordinary equation. */
async function checkForces(backend: Backend, random: () => number, terms: Terms): Promise<void> {
  const draw = (): Triple => three(() => Number((4 * random() - 2).toFixed(3)));
  const [gradient, drift, slope] = [three(draw), draw(), draw()];
  const linear = ([a, b, c]: Triple): string => `(${a}) x + (${b}) y + (${c}) z`;
  const [addedMass, lift, surfaceTension, growth, endTime] = [0.5, 0.4, 0.02, 5, 0.02];
  const spheres = [0.2, 5, 30].map((density, index) => ({
    position: three(() => 0.2 * random() - 0.1),
    velocity: three(() => (index + 1) * (random() + 0.3)),
    radius: 0.1 + 0.05 * index,
    density,
  }));
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [9, 8, 7], size: [2.2, 2, 2.4], origin: [-1.1, -0.9, -1.2], stretching: [1.2, 1.3, 1.1] },
      fluid,
      gravity,
    },
    particles: spheres,
    coupling: 'one-way',
    prescribed: {
      velocity: three((axis) => `${linear(gradient[axis])} + (${drift[axis]}) t`),
      pressure: linear(slope),
    },
    forces: { drag: 'clean-bubble', addedMass, lift, surfaceTension },
    radius: `R0 * (1 + ${growth} t)`,
  });
  await suspension.advanceTo(endTime, { step: endTime / 200 });
  const expected = spheres.flatMap(({ position, velocity, radius: given, density }) => {
    const mass = density * volumeOf({ radius: given });
    const rates = (time: number, state: readonly number[]): number[] => {
      const [radius, own] = [given * (1 + growth * time), state.slice(3)];
      const [volume, around] = [
        volumeOf({ radius }),
        three((axis) => overAxes((other) => gradient[axis][other] * state[other]) + drift[axis] * time),
      ];
      const slip = three((axis) => own[axis] - around[axis]);
      const reynolds = (2 * radius * fluid.density * Math.hypot(...slip)) / fluid.viscosity;
      const eotvos =
        (Math.hypot(...gravity) * Math.abs(fluid.density - mass / volume) * (2 * radius) ** 2) / surfaceTension;
      const coefficient = Math.max(
        Math.min((16 / reynolds) * (1 + 0.15 * reynolds ** 0.687), 48 / reynolds),
        ((8 / 3) * eotvos) / (eotvos + 4),
      );
      const drag = 0.5 * coefficient * fluid.density * Math.PI * radius ** 2 * Math.hypot(...slip);
      const displaced = fluid.density * volume;
      const forces = three((axis) => {
        const acceleration = drift[axis] + overAxes((other) => gradient[axis][other] * around[other]);
        const slipCrossCurl = overAxes((other) => slip[other] * (gradient[other][axis] - gradient[axis][other]));
        const swelling = (3 * addedMass * displaced * given * growth) / radius;
        return (
          (mass - displaced) * gravity[axis] -
          volume * slope[axis] -
          (drag + swelling) * slip[axis] +
          displaced * (addedMass * acceleration - lift * slipCrossCurl)
        );
      });
      return [...own, ...forces.map((force) => force / (mass + addedMass * displaced))];
    };
    return integrate(rates, [...position, ...velocity], 0, endTime, endTime / 40)
      .slice(3)
      .map((speed, axis) => speed - velocity[axis]);
  });
  const computed = (await suspension.particles.read()).flatMap(({ velocity }, index) =>
    velocity.map((speed, axis) => speed - spheres[index].velocity[axis]),
  );
  terms.byDifference('every force in a linear flow', computed, expected);
}

/**
 * One equal particle in each cell, in a fluid at rest. In one step of several response times, the mass that they lend to
 * the fluid makes the slip decay at its exact rate. With explicit drag, the fluid's own rate limits the step.
 */
async function checkExchange(backend: Backend, terms: Terms): Promise<void> {
  const [cells, spacing, radius, mass, addedMass] = [[3, 2, 2] as const, 0.5, 0.05, 0.3, 0.5];
  const velocity = [2e-4, -1e-4, 3e-4] as const;
  const drag = 6 * Math.PI * fluid.viscosity * radius;
  const [inertia, ofFluid] = [mass + addedMass * fluid.density * volumeOf({ radius }), fluid.density * spacing ** 3];
  const start = (implicitDrag: boolean, fixed: boolean) =>
    createSuspension({
      flow: {
        backend,
        grid: { cells, size: three((axis) => spacing * cells[axis]) },
        fluid: { ...fluid, viscosity: 1e-3 * fluid.viscosity },
        initial: { velocity },
      },
      particles: latticeSites({ cells, spacing }).map((position) => ({ position, radius, mass, fixed })),
      ...{
        coupling: 'two-way',
        forces: { drag: dragLaw('stokes', { scale: 1e3 }), addedMass },
        implicitDrag,
        stepsPerResponse: 300,
      },
    });
  const [computed, expected]: number[][] = [[], []];
  for (const fixed of [false, true]) {
    const [suspension, step] = [await start(true, fixed), (2 * ofFluid) / drag];
    await suspension.step(step);
    const [[sphere], totals] = [await suspension.particles.read(), await suspension.flow.totals()];
    const rate = fixed ? drag / ofFluid : (drag / inertia) * (1 + mass / ofFluid);
    computed.push(...totals.momentum.map((momentum, axis) => momentum / totals.mass - sphere.velocity[axis]));
    expected.push(...velocity.map((speed) => speed * Math.exp(-rate * step)));
  }
  terms.byDifference('slip after one long step', computed, expected);
  const explicit = await start(false, false);
  await explicit.step(1e-3);
  terms.atOnce(
    'stable step with explicit drag',
    [await explicit.flow.stableStep()],
    [(inertia * ofFluid) / (drag * mass)],
  );
}

/** Of particles at rest: the room that they take, how they thicken the fluid, and how fast they and a gas come to one temperature. */
async function checkAtRest(backend: Backend, random: () => number, terms: Terms): Promise<void> {
  const particles = Array.from({ length: 20 }, () => ({
    position: three((axis) => unevenGrid.size[axis] * random()),
    radius: 0.02 + 0.02 * random(),
    density: 5,
  }));
  const { flow } = await createSuspension({
    flow: { backend, grid: unevenGrid, fluid },
    particles,
    coupling: 'volumetric',
  });
  const grid = new Staggered(flow.grid.widths);
  const solids = grid.deposit(particles, volumeOf);
  terms.atOnce(
    'bulk density of the fluid',
    (await flow.read('density')).values,
    grid.places.map((cell) => fluid.density * (1 - solids(cell))),
  );

  const initial = { velocity: three(() => waves(random, unevenGrid.size)) };
  const thick = await createSuspension({
    flow: { backend, grid: unevenGrid, fluid, initial },
    particles,
    coupling: 'volumetric',
    effectiveViscosity: true,
  });
  const dissipation = (await readMotion(thick.flow)).dissipation(
    (cell) => fluid.viscosity * (1 - solids(cell)) ** -2.8,
  );
  terms.atOnce('dissipation at the effective viscosity', [(await thick.flow.totals()).dissipation], [dissipation]);

  const gas = {
    model: 'gas',
    gasConstant: 1,
    heatCapacity: 3.5,
    pressure: 2,
    viscosity: 1e-3,
    conductivity: 0.01,
  } as const;
  const heating = { heatCapacity: 3, temperature: 1, nusselt: 300 };
  const heated = await createSuspension({
    flow: { backend, grid: unevenGrid, fluid: gas, initial: { scalar: 1 } },
    particles,
    coupling: 'two-way',
    heating,
  });
  await heated.step(shortStep);
  const rates = particles.map(({ position, radius, density }) => {
    const perCapacity =
      1 / (density * heating.heatCapacity) +
      grid.interpolate(solids, position) / (gas.pressure * (gas.heatCapacity - gas.gasConstant));
    return (2 * Math.PI * radius * heating.nusselt * gas.conductivity * perCapacity) / volumeOf({ radius });
  });
  terms.atOnce('stable step of the heating', [await heated.flow.stableStep()], [2 / Math.max(...rates)]);
}

/** Without drag the particles only take up room. The first step makes the flow give way to them, and the second is judged. */
async function checkDisplacement(
  backend: Backend,
  random: () => number,
  transfer: TransferOptions,
  terms: Terms,
): Promise<void> {
  const { size } = unevenGrid;
  const particles = Array.from(
    { length: 30 },
    (): Sphere => ({
      position: three((axis) => size[axis] * random()),
      velocity: three(() => 2 * random() - 1),
      radius: 0.025 + 0.015 * random(),
      density: 1e12,
    }),
  );
  const smagorinsky = 0.3;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: unevenGrid,
      fluid,
      initial: { velocity: three(() => waves(random, size)) },
      pressureSolver: { tolerance: 1e-13 },
    },
    ...{ particles, coupling: 'volumetric', transfer, forces: { drag: false }, effectiveViscosity: true, smagorinsky },
  });
  const { flow } = suspension;
  const read = async (step: number): Promise<{ motion: Motion; voidage: Values; pressure: Values }> => {
    await suspension.step(step);
    const [motion, solids] = [await readMotion(flow), (await suspension.readSolidFraction()).values];
    return {
      motion,
      voidage: motion.grid.field(solids.map((fraction) => 1 - fraction)),
      pressure: motion.grid.field((await flow.read('pressure')).values),
    };
  };
  const { motion, voidage } = await read(shortStep);
  const spheres = await suspension.particles.read();
  const [after, { grid }] = [await read(10 * shortStep), motion];
  const fluxOf = (state: { motion: Motion; voidage: Values }, axis: number): Values =>
    grid.stored((face) => fluid.density * grid.onFace(state.voidage, face, axis) * state.motion.velocity[axis](face));
  const [flux, later] = [{ motion, voidage }, after].map((state) => three((axis) => fluxOf(state, axis)));
  terms.byDifference(
    `continuity, ${transfer.kernel}`,
    grid.places.map((cell) => (fluid.density * (voidage(cell) - after.voidage(cell))) / (10 * shortStep)),
    grid.places.map((cell) => grid.divergence((face, axis) => flux[axis](face) + later[axis](face), cell) / 2),
  );
  if (transfer.kernel !== 'trilinear') return;
  terms.atOnce(
    'solid fraction, trilinear',
    grid.places.map((cell) => 1 - voidage(cell)),
    grid.places.map(grid.deposit(spheres, volumeOf)),
  );
  const viscosity = grid.stored(
    (cell) =>
      fluid.viscosity * voidage(cell) ** -2.8 +
      voidage(cell) * fluid.density * smagorinsky ** 2 * grid.volume(cell) ** (2 / 3) * motion.strainRate(cell),
  );
  terms.byDifference(
    'momentum between the particles',
    grid.onFaces(
      (face, axis) =>
        (later[axis](face) - flux[axis](face)) / (10 * shortStep) +
        grid.onFace(voidage, face, axis) * grid.slopeOnFace(after.pressure, face, axis),
    ),
    grid.onFaces((face, axis) => motion.forceOn(viscosity, flux, face, axis)),
  );
}

export default defineCase({
  id: 'coupling/term-by-term',
  title: 'Every term of the coupling, against its definition',
  purpose:
    'Growing bubbles cross a flow that is linear in space, with all nine gradients, where every force acts at once and the path follows from an ordinary equation. A uniform cloud must lose its slip at the exact rate in one long step. Then particles coast through a random flow on unequal cells: for four kernels of transfer the fluid must make room for them at exactly the rate at which their deposit changes, and for the trilinear one its momentum must obey the discrete equation, evaluated plainly from its definition. Here w = v − u is the slip, ε the void fraction, τ the stress at the effective viscosity, S the rate of strain, and CΔ the length of Smagorinsky.',
  equations: [
    String.raw`(m + C_m\rho V)\,\dot{\mathbf v} = (m - \rho V)\,\mathbf g - V\nabla p - \tfrac12 C_D\rho\pi R^2|\mathbf w|\mathbf w + C_m\rho V\,\frac{D\mathbf u}{Dt} - C_L\rho V\,\mathbf w\times\nabla\times\mathbf u - C_m\rho\dot V\mathbf w`,
    String.raw`\partial_t\varepsilon + \nabla\cdot\varepsilon\mathbf u = 0, \qquad \partial_t(\rho\varepsilon\mathbf u) + \varepsilon\nabla p = \nabla\cdot(\tau - \rho\varepsilon\mathbf u\mathbf u), \qquad \mu_\text{eff} = \mu\varepsilon^{-2.8} + \varepsilon\rho\,(C\Delta)^2|S|`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const [random, terms] = [createRandom(context.params.seed), termsOf(context)];
    await checkAtRest(context.backend, random, terms);
    await checkForces(context.backend, random, terms);
    await checkExchange(context.backend, terms);
    const transfers = [
      { kernel: 'trilinear' },
      { kernel: 'gaussian', deviation: 0.16 },
      { kernel: 'filter', width: 0.45 },
      { kernel: 'overlap' },
    ] as const;
    for (const transfer of transfers) await checkDisplacement(context.backend, random, transfer, terms);
    terms.show();
  },
});
