import {
  type Backend,
  createRandom,
  createSuspension,
  dragLawNames,
  type Formula,
  InputError,
  latticeSites,
  type Sphere,
  type Suspension,
} from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude, mean, sum } from '../../oracles/norms.js';
import { bisect } from '../../oracles/ode.js';
import { type BlurredBed, bedGradient, filteredDrop, filteredGradients } from '../../oracles/packed-bed.js';
import { layerMeans } from './views.js';

const parameters = {
  frozen: parameter.flag(true, { description: 'A fixed cubic lattice, in place of a bed that can move' }),
  diameter: parameter.positive(2e-4, { description: 'Diameter', symbol: 'd', unit: 'm' }),
  particleDensity: parameter.positive(2600, {
    description: 'Density of the particles',
    symbol: String.raw`\rho_p`,
    unit: 'kg/m³',
  }),
  fluidDensity: parameter.positive(1.2, { description: 'Density of the gas', symbol: String.raw`\rho`, unit: 'kg/m³' }),
  viscosity: parameter.positive(1.8e-5, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
  superficialVelocity: parameter.positive(0.02, { description: 'Through the frozen bed', symbol: 'U', unit: 'm/s' }),
  drag: parameter.choice('tenneti', dragLawNames, { description: 'Drag law' }),
  seed: parameter.count(1, 0, { description: 'Seed of the packing' }),
};
type Setup = ValuesOf<typeof parameters>;
type Context = CaseContext<Setup>;

const gravity = 9.81;
const count = 3500;
/** In diameters. */
const box = { side: 12, height: 50, cell: 2, filter: 3.5 };
/** The inflow at each level, over the one that lifts a bed of voidage 0.38: 0.01 to 0.06 m/s by default. */
const levels = [1, 2, 3, 4, 5, 6].map((level) => level / 3);

function createBed(backend: Backend, setup: Setup, particles: Sphere[], inflow: Formula): Promise<Suspension> {
  const { diameter, particleDensity, fluidDensity: density, viscosity, drag, frozen } = setup;
  const { side, height, cell } = box;
  // 2.4 N/m by default, and the same overlaps under the weight of any other bed.
  const stiffness = 2.4 * (particleDensity / 2600) * (diameter / 2e-4) ** 2;
  return createSuspension({
    flow: {
      backend,
      grid: {
        cells: [side / cell, side / cell, height / cell],
        size: [side * diameter, side * diameter, height * diameter],
      },
      fluid: { density, viscosity },
      boundaries: { z: [{ type: 'inflow', velocity: [0, 0, inflow] }, { type: 'open' }] },
      gravity: [0, 0, -gravity],
      pressureSolver: { tolerance: 1e-6 },
    },
    particles,
    coupling: 'volumetric',
    forces: { drag },
    transfer: { kernel: 'filter', width: box.filter * diameter },
    effectiveViscosity: true,
    contacts: frozen ? undefined : { stiffness, restitution: 0.8, friction: 0.1, stepsPerContact: 15 },
  });
}

/** Of a bed of this solid fraction, that would be so many diameters deep if it were solid. */
function blurred(setup: Setup, solidFraction: number, solidDepth: number): BlurredBed {
  // The filter aims at the means of a Gaussian over the cells.
  const deviation = setup.diameter * Math.sqrt(box.filter ** 2 / (8 * Math.LN2) + box.cell ** 2 / 12);
  const height = (solidDepth * setup.diameter) / solidFraction;
  return { ...setup, solidFraction, height, deviation };
}

function expectedDrop(setup: Setup, solidFraction: number, solidDepth: number, velocity: number): number {
  return filteredDrop(blurred(setup, solidFraction, solidDepth), setup.drag, velocity);
}

function dropOf([first, second]: number[]): number {
  return 1.5 * first - 0.5 * second;
}

async function blowThroughLattice({ params, backend, check, plot, values }: Context): Promise<void> {
  const { diameter, superficialVelocity } = params;
  const particles = latticeSites({ cells: [box.side, box.side, 24], spacing: diameter }).map((position) => ({
    position,
    radius: diameter / 2,
    density: params.particleDensity,
    fixed: true,
  }));
  const bed = await createBed(backend, params, particles, superficialVelocity);
  for (let taken = 0; taken < 5; taken++) await bed.step(0.7 * (await bed.flow.stableStep()));
  const pressure = layerMeans(await bed.flow.read('pressure'));
  const spacing = box.cell * diameter;
  const gradients = pressure.slice(1).map((upper, layer) => (pressure[layer] - upper) / spacing);
  const exact = bedGradient(params, params.drag, Math.PI / 6, superficialVelocity);
  const inside = gradients.slice(0, 6);
  values({ pressureGradient: mean(inside) });
  check.small('gradient in the frozen bed', largestMagnitude(inside.map((gradient) => gradient / exact - 1)), {
    tolerance: 1e-3,
    metric: 'Largest relative error in the lower half of the bed',
    evidence: 'exact',
    reason: 'The filter blurs the surface over a few diameters; below that the bed is uniform.',
  });
  check.near('drop over the frozen bed', dropOf(pressure), {
    expected: expectedDrop(params, Math.PI / 6, 4 * Math.PI, superficialVelocity),
    relative: 0.015,
    metric: 'Pressure drop in Pa, against the drag law integrated through the blurred surface',
    evidence: 'exact',
    reason:
      'The surface takes about a tenth off the drop. These cells miss that by up to 1.2 %, and cells half as wide by 0.25 %.',
  });
  const heights = Array.from({ length: 4 * box.height + 1 }, (_, index) => (index * diameter) / 4);
  plot.curves('Fall of pressure', { x: { label: 'Height', unit: 'm' }, y: { label: '−dp/dz', unit: 'Pa/m' } }, [
    {
      label: 'blurred surface',
      style: 'line',
      x: heights,
      y: filteredGradients(blurred(params, Math.PI / 6, 4 * Math.PI), params.drag, superficialVelocity, heights),
    },
    {
      label: 'sharp surface',
      style: 'dashed',
      x: [0, 24, 24, box.height].map((height) => height * diameter),
      y: [exact, exact, 0, 0],
    },
    { label: 'computed', style: 'points', x: gradients.map((_, layer) => (layer + 1) * spacing), y: gradients },
  ]);
}

/** A loose lattice, shaken so that it falls into a random packing. */
function looseSpheres({ diameter, particleDensity: density, seed }: Setup): Sphere[] {
  const random = createRandom(seed);
  const shake = (): number => 4 * Math.sqrt(gravity * diameter) * (2 * random() - 1);
  return latticeSites({ cells: [10, 10, count / 100], spacing: (box.side * diameter) / 10 }).map((position) => ({
    position,
    radius: diameter / 2,
    density,
    velocity: [shake(), shake(), shake()],
  }));
}

/** Means over time: of the pressure and the solid fraction in each layer, and of the force that lifts the particles. */
async function averageUntil(bed: Suspension, time: number) {
  const samples: { step: number; pressure: number[]; solids: number[]; lift: number }[] = [];
  const afterStep = async (): Promise<void> => {
    const [pressure, solids] = [await bed.flow.read('pressure'), await bed.readSolidFraction()].map(layerMeans);
    const lift = sum((await bed.readForces()).map(([, , upward]) => upward));
    samples.push({ step: bed.flow.lastStep, pressure, solids, lift });
  };
  // The particles feel each jump of the pressure a step late, so the steps are kept short.
  await bed.advanceTo(time, { afterStep, safety: 0.2 });
  const steps = samples.map(({ step }) => step);
  const [pressure, solids] = (['pressure', 'solids'] as const).map((name) =>
    samples[0][name].map((_, layer) =>
      mean(
        samples.map((sample) => sample[name][layer]),
        steps,
      ),
    ),
  );
  return {
    pressure,
    solids,
    drop: dropOf(pressure),
    lift: mean(
      samples.map(({ lift }) => lift),
      steps,
    ),
  };
}

async function raiseInflow({ params, backend, check, plot, values, note }: Context): Promise<void> {
  const { diameter, drag } = params;
  const excessWeight = (params.particleDensity - params.fluidDensity) * gravity;
  const onsetAt = (solids: number): number =>
    bisect((velocity) => bedGradient(params, drag, solids, velocity) - solids * excessWeight, 0, 1e4);
  const velocities = levels.map((level) => level * onsetAt(0.62));
  // Long enough for a wave of voidage to cross the bed, and for the particles to respond: 0.05 s by default.
  const dwell = Math.max((7.5 * diameter) / onsetAt(0.62), 11 * Math.sqrt(diameter / gravity));
  const starts = levels.map((_, level) => (3 + level) * dwell);
  const inflow = starts.map((start) => `${velocities[0]} * (t > ${start})`).join(' + ');
  const bed = await createBed(backend, params, looseSpheres(params), inflow);
  const states: Awaited<ReturnType<typeof averageUntil>>[] = [];
  await bed.advanceTo(starts[0]);
  // Over a whole level, the bed's leap at its start and the slowing after it nearly cancel.
  for (const start of starts) states.push(await averageUntil(bed, start + dwell));

  const [lower, upper] = [2, 6];
  const packed = states.slice(0, 2);
  const solids = mean(packed[0].solids.slice(lower, upper + 1));
  const gradients = packed.map(
    ({ pressure }) => (pressure[lower] - pressure[upper]) / ((upper - lower) * box.cell * diameter),
  );
  const errors = gradients.map(
    (gradient, level) => gradient / bedGradient(params, drag, solids, velocities[level]) - 1,
  );
  check.small('packed gradient', largestMagnitude(errors), {
    tolerance: 0.05,
    metric:
      'Largest relative error at the two lowest inflows, 5 to 13 diameters up, against the law at the measured voidage',
    evidence: 'correlation',
    reason: 'The packing is not quite uniform, and the drag is far from linear in the voidage.',
  });
  const solidDepth = (count * Math.PI) / (6 * box.side ** 2);
  const weight = solidDepth * diameter * excessWeight;
  const lifted = states.slice(3).map(({ drop }) => drop);
  const buoyancy = solidDepth * diameter * params.fluidDensity * gravity;
  const imbalances = states.map(({ drop, lift }) => (drop + buoyancy - lift / (box.side * diameter) ** 2) / weight);
  check.small('balance', largestMagnitude(imbalances), {
    tolerance: 0.01,
    metric: 'Pressure drop less the force of the gas on the particles per area, over their weight, at the worst inflow',
    evidence: 'conservation',
    reason:
      'What remains is the lag of a step after each jump of the inflow, and the extrapolation of the pressure to the floor.',
  });
  const creeping = (params.fluidDensity * onsetAt(solids) * diameter) / params.viscosity < 1;
  check.small('plateau', largestMagnitude(lifted.map((drop) => drop / weight - 1)), {
    tolerance: creeping ? 0.03 : 0.1,
    metric: 'Largest relative departure of the pressure drop from the weight per area, at the three highest inflows',
    evidence: 'conservation',
    reason:
      'The floor still takes some collisions: 3 % is allowed, and 10 % above Re = 1, where the bed is thrown up and falls back.',
  });
  // The drop of a packed bed is a U + b U².
  const [first, second] = packed.map(({ drop }, level) => drop / velocities[level]);
  const packedDrop = (velocity: number): number =>
    velocity * (first + (second - first) * (velocity / velocities[0] - 1));
  const plateau = mean(lifted);
  const onset =
    packedDrop(velocities[5]) > plateau
      ? bisect((velocity) => packedDrop(velocity) - plateau, 0, velocities[5])
      : Number.NaN;
  check.near('onset', onset, {
    expected: bisect(
      (velocity) => expectedDrop(params, solids, solidDepth, velocity) - weight,
      velocities[0],
      velocities[5],
    ),
    relative: 0.1,
    metric: 'Superficial velocity in m/s at which the drop of the packed bed meets the plateau',
    evidence: 'correlation',
    reason:
      'The looser layer on the floor and the rough surface resist less than the bulk. The expected value allows for the filter: in a bed only 20 diameters deep, its blurring of the surface alone raises the onset by over 10 %.',
  });
  note(`In a bed too deep for its surface to matter, the onset would be at ${onsetAt(solids).toPrecision(3)} m/s.`);
  values({ minimumFluidizationVelocity: onset, packedVoidage: 1 - solids, plateauPressureDrop: plateau });

  const line = Array.from({ length: 101 }, (_, index) => (index * velocities[5]) / 100);
  const ideal = line.map((velocity) =>
    Math.min(weight, velocity && expectedDrop(params, solids, solidDepth, velocity)),
  );
  plot.curves(
    'Fluidization curve',
    { x: { label: 'Superficial velocity', unit: 'm/s' }, y: { label: 'Pressure drop', unit: 'Pa' } },
    [
      { label: 'drag law, then weight', style: 'line', x: line, y: ideal },
      { label: 'computed', style: 'points', x: velocities, y: states.map(({ drop }) => drop) },
    ],
  );
  plot.curves(
    'Expansion',
    { x: { label: 'Height', unit: 'm' }, y: { label: 'Solid fraction', unit: '' } },
    [0, 3, 5].map((level) => ({
      label: `U = ${velocities[level].toPrecision(2)} m/s`,
      style: 'linePoints',
      x: bed.flow.grid.centres[2],
      y: states[level].solids,
    })),
  );
}

export default defineCase({
  id: 'bed/fluidization-onset',
  title: 'The onset of fluidization',
  purpose:
    "Gas rises through a bed of spheres. While the bed is packed, the pressure falls as the drag law says; once that carries the weight, the bed lifts and the drop stays level. The frozen lattice tests the filter that spreads the spheres over the grid, at a surface and at the inlet. The moving bed, of N = 3500 spheres where the paper has 101,568, tests contacts, drag, void fraction and projection together. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U; φ is the solid fraction, and A the area of the floor.",
  equations: [
    String.raw`\text{packed: } -\frac{dp}{dz} = \frac{18\,\mu\,\phi\,U F(\phi, \mathrm{Re})}{(1 - \phi)\,d^2}, \qquad \text{fluidized: } \Delta p = \frac{N V_p\,(\rho_p - \rho)\,g}{A}`,
  ],
  sources: [
    'Capecelatro and Desjardins (2013), An Euler-Lagrange strategy for simulating particle-laden flows, section 6.1',
  ],
  parameters,
  variants: [
    { name: 'frozen', tier: 'quick' },
    { name: 'moving', tier: 'standard', params: { frozen: false } },
  ],
  validate({ particleDensity, fluidDensity, frozen }) {
    if (!frozen && particleDensity <= fluidDensity) throw new InputError('particleDensity must exceed fluidDensity');
  },
  run: (context) => (context.params.frozen ? blowThroughLattice(context) : raiseInflow(context)),
});
