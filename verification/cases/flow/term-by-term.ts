import { type Backend, createFlow, createRandom, type Flow, type Fluid, sampleFormula } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { dynamicViscosity, Motion } from '../../oracles/motion.js';
import { axes, limitedOnFace, overAxes } from '../../oracles/staggered.js';
import { seedParameter, velocityNames } from './frames.js';
import { diffusion, gravity, lopsided, readState, roughStart, type Start, viscosity } from './rough.js';
import { readMotion, shortStep, type Terms, termsOf, unevenGrid } from './terms.js';

const liquid = { density: 1.7, viscosity };
const mixture = { model: 'mixture', densities: [3, 1], viscosity, diffusion } as const;

async function checkFormulas(backend: Backend, random: () => number, terms: Terms): Promise<void> {
  const points = Array.from({ length: 3 }, () => ({ x: random(), y: random(), z: random(), t: random() }));
  terms.toRoundOff(
    'the variables of a formula',
    await sampleFormula(backend, lopsided.formula, points),
    points.map(({ x, y, z, t }) => lopsided.at(x, y, z, t)),
  );
  // From the tables of the error function, which is the one function of formulas that the solver sums itself.
  const tabled = [
    [-1, -0.8427007929497149],
    [0.5, 0.5204998778130465],
    [2, 0.9953222650189527],
    [7, 1],
  ];
  terms.toRoundOff(
    'erf in a formula',
    await sampleFormula(
      backend,
      'erf(x)',
      tabled.map(([x]) => ({ x })),
    ),
    tabled.map(([, value]) => value),
  );
}

async function checkEddies(flows: Flow[], terms: Terms, name: string): Promise<void> {
  const [computed, expected]: number[][] = [[], []];
  for (const flow of flows) {
    const { grid, motion, density } = await readState(flow);
    computed.push(...(await flow.readEddyViscosity()).values);
    expected.push(...grid.places.map(dynamicViscosity(motion, density)));
  }
  terms.atOnce(name, computed, expected);
}

async function checkTotals(flow: Flow, terms: Terms, of: string): Promise<void> {
  const { grid, motion, density } = await readState(flow);
  const [eddies, totals] = [grid.field((await flow.readEddyViscosity()).values), await flow.totals()];
  const moment = (axis: number, power: number): number =>
    grid.sum(
      (face) => grid.onFace(density, face, axis) * motion.velocity[axis](face) ** power * grid.volume(face, axis),
    );
  terms.atOnce(`mass ${of}`, [totals.mass], [grid.sum((cell) => density(cell) * grid.volume(cell))]);
  terms.atOnce(
    `momentum ${of}`,
    totals.momentum,
    axes.map((axis) => moment(axis, 1)),
  );
  terms.atOnce(`kinetic energy ${of}`, [totals.kineticEnergy], [overAxes((axis) => moment(axis, 2) / 2)]);
  terms.atOnce(`dissipation ${of}`, [totals.dissipation], [motion.dissipation((cell) => viscosity + eddies(cell))]);
}

/** At rest, or on even cells, the pressure needs no iteration, so a wrong term shows before any solve can give up. */
async function checkLiquid({ initial: { velocity }, ...start }: Start, terms: Terms): Promise<void> {
  const { cells, size } = unevenGrid;
  const { mass } = await (await createFlow({ ...start, fluid: liquid })).totals();
  terms.toRoundOff('mass at rest', [mass], [liquid.density * size[0] * size[1] * size[2]]);
  const even = { ...start, grid: { cells, size }, initial: { velocity } };
  const flow = await createFlow({ ...even, fluid: liquid, dynamicSmagorinsky: true });
  const { grid, velocity: projected } = await readMotion(flow);
  const [alongX, alongY, alongZ] = axes.map((axis) =>
    grid.places.map((cell) => grid.slopeInCell(projected[axis], cell, axis)),
  );
  terms.atOnce(
    'continuity of a liquid',
    alongX,
    alongY.map((value, cell) => -value - alongZ[cell]),
  );
  await checkEddies([flow], terms, 'eddy viscosity of a liquid');
  await checkTotals(flow, terms, 'of a liquid');
  await checkRates(even, liquid, terms, 'a liquid');
}

async function checkMixture(start: Start, terms: Terms): Promise<void> {
  const flow = await createFlow({ ...start, fluid: mixture, dynamicSmagorinsky: true });
  const { grid } = await readMotion(flow);
  const scalar = grid.field((await flow.read('scalar')).values);
  const expansion = grid.places.map((cell) => (1 - 1 / 3) * grid.diffusion(scalar, diffusion, cell));
  terms.atOnce('expansion of a mixture', (await flow.read('divergence')).values, expansion);
  await checkEddies([flow], terms, 'eddy viscosity of a mixture');
  await checkTotals(flow, terms, 'of a mixture');
  await checkRates(start, mixture, terms, 'a mixture');
}

/** A flow that varies along x alone has eddies as long as its cells. Thin cells have a far smaller Δ, so C meets its cap. */
async function checkCap(start: Start, random: () => number, terms: Terms): Promise<void> {
  for (const layers of [4, 1]) {
    const grid = { cells: [6, 5, layers], size: [1.3, 0.02, 0.06], stretching: unevenGrid.stretching } as const;
    const row = Array.from({ length: 6 }, random);
    const flows: Flow[] = [];
    // Diffusion drives the two flows in opposite senses, so one has eddies where the other would scatter back.
    for (const amplitude of [1e-3, -1e-3]) {
      const scalar = Array.from({ length: 30 * layers }, (_, cell) => 0.5 + amplitude * row[cell % 6]);
      flows.push(await createFlow({ ...start, grid, fluid: mixture, initial: { scalar }, dynamicSmagorinsky: true }));
    }
    await checkEddies(flows, terms, `eddy viscosity at its cap, in ${layers > 1 ? 'space' : 'a plane'}`);
  }
}

async function checkRates(start: Start, fluid: Fluid, terms: Terms, name: string): Promise<void> {
  const [referenceDensity, linearForcing] = [1.5, 2];
  const isMiscible = fluid.model === 'miscible';
  const flow = await createFlow({
    ...start,
    fluid,
    gravity,
    referenceDensity,
    linearForcing,
    force: three(() => lopsided.formula),
    dynamicSmagorinsky: true,
  });
  const { grid, motion, density } = await readState(flow);
  const [eddies, { mass, momentum }] = [grid.field((await flow.readEddyViscosity()).values), await flow.totals()];
  const force = await Promise.all(
    velocityNames.map(async (own) => grid.field((await flow.read(own)).map(lopsided.at))),
  );
  await flow.step(shortStep);
  const [after, pressure] = [await readState(flow), grid.field((await flow.read('pressure')).values)];
  const isBounded = isMiscible && fluid.fluxes === 'bounded';
  const massFlux = three((axis) =>
    grid.stored((face) => {
      const speed = motion.velocity[axis](face);
      return speed * (isBounded ? limitedOnFace(grid, density, speed, face, axis) : grid.onFace(density, face, axis));
    }),
  );
  const gain = grid.stored((cell) => (isMiscible ? grid.diffusion(density, diffusion, cell) : 0));
  if (fluid !== liquid)
    terms.byDifference(
      `rate of the density, ${name}`,
      grid.places.map((cell) => (after.density(cell) - density(cell)) / shortStep),
      grid.places.map((cell) => gain(cell) - grid.divergence((face, axis) => massFlux[axis](face), cell)),
    );
  const computed = grid.onFaces((face, axis) => {
    const [before, later] = [{ density, motion }, after].map(
      (state) => grid.onFace(state.density, face, axis) * state.motion.velocity[axis](face),
    );
    return (later - before) / shortStep + grid.slopeOnFace(pressure, face, axis);
  });
  const expected = grid.onFaces((face, axis) => {
    const [own, speed] = [grid.onFace(density, face, axis), motion.velocity[axis](face)];
    return (
      force[axis](face) +
      (own - referenceDensity) * gravity[axis] +
      linearForcing * own * (speed - momentum[axis] / mass) +
      grid.onFace(gain, face, axis) * speed +
      motion.forceOn((cell) => viscosity + eddies(cell), massFlux, face, axis)
    );
  });
  terms.byDifference(`rate of the momentum, ${name}`, computed, expected);
}

/** So slow a flow is linear and needs no pressure, and the first iteration already solves the midpoint rule. */
async function checkImplicit({ initial, ...start }: Start, terms: Terms): Promise<void> {
  const [fluid, step] = [{ density: 1.7, viscosity: 0.3 }, 1];
  const flow = await createFlow({ ...start, fluid, initial: { velocity: initial.velocity }, implicitViscosity: true });
  const before = await readMotion(flow);
  await flow.step(step);
  const [after, { grid }] = [await readMotion(flow), before];
  const middle = new Motion(
    grid,
    three((axis) => (face) => (before.velocity[axis](face) + after.velocity[axis](face)) / 2),
  );
  terms.byDifference(
    'a long step with implicit viscosity',
    grid.onFaces((face, axis) => (fluid.density * (after.velocity[axis](face) - before.velocity[axis](face))) / step),
    grid.onFaces((face, axis) =>
      middle.forceOn(
        () => fluid.viscosity,
        three(() => () => 0),
        face,
        axis,
      ),
    ),
  );
}

export default defineCase({
  id: 'flow/term-by-term',
  title: 'Every term of the flow, against its definition',
  purpose:
    'Rough random fields fill a periodic box whose cells all differ, so that no term vanishes and none equals another. The first flows are at rest or on even cells, where the pressure needs no iteration. What the solver reports, and the rates at which one very short step changes them, are compared with the discrete equations, evaluated plainly from their definitions. This shows that the solver does what its manual says; that those equations converge is shown by the manufactured solutions. Below, m is the flux of mass, τ the stress, ρ₀ the reference density, A the rate of the linear forcing and f a given force. In the eddy viscosity, S is the rate of strain, Δ the size of a cell and L the Leonard stress; a hat is the test filter, and a tilde the same weighted by density.',
  equations: [
    String.raw`\partial_t\rho + \nabla\cdot\mathbf m = q, \qquad \partial_t(\rho\mathbf u) + \nabla p = \nabla\cdot(\tau - \mathbf m\mathbf u) + (\rho - \rho_0)\,\mathbf g + A\rho\,(\mathbf u - \bar{\mathbf u}) + \mathbf f + q\,\mathbf u`,
    String.raw`q = D\nabla^2\rho \text{ in miscible liquids of diffusivity } D \text{, and else } 0`,
    String.raw`\mu_t = \rho\,|S|\,\min\left[(0.3\,\Delta)^2,\ \max\left(0, \frac{\widehat{L:M}}{\widehat{M:M}}\right)\right], \qquad M = 2\,\widehat{\rho|S|S} - 8\,\hat\rho\,|\tilde S|\tilde S`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const [random, terms] = [createRandom(context.params.seed), termsOf(context)];
    const next = (speed?: number): Start => roughStart(context.backend, random, speed);
    await checkFormulas(context.backend, random, terms);
    await checkLiquid(next(), terms);
    await checkMixture(next(), terms);
    for (const fluxes of ['central', 'bounded'] as const) {
      const fluid = { model: 'miscible', densities: [3, 1], viscosity, diffusivity: diffusion, fluxes } as const;
      await checkRates(next(), fluid, terms, `${fluxes} fluxes`);
    }
    await checkCap(next(), random, terms);
    await checkImplicit(next(1e-10), terms);
    terms.show();
  },
});
