import type { Backend, Triple } from '../../compute/backend.js';
import { createFlow } from '../../flow/create-flow.js';
import type { FieldName, Flow } from '../../flow/flow.js';
import type { Boundary, FlowOptions } from '../../flow/options.js';
import { axes, axisNames } from '../../grid/grid.js';
import type { Snapshot } from '../../grid/snapshot.js';
import { SolverError } from '../../input.js';
import type { Blame } from '../findings.js';
import {
  type Diagnosis,
  type Domain,
  type Kind,
  type Measured,
  measured,
  type Running,
  short,
  siUnits,
} from '../kind.js';
import { findExtreme } from '../output/shares.js';
import { type Entries, peek } from '../values.js';
import { flowEntries, inflowOfJets } from './flow-entries.js';

export type FlowEntries = Entries<ReturnType<typeof flowEntries>>;

export const flowBlame: Blame = [
  [/of memory/, 'grid', 'cells'],
  [/initial scalar/, 'initial', 'scalar'],
  [/initial velocity/, 'initial', 'velocity'],
  [/turbulence|peakWavenumber/, 'initial', 'turbulence'],
  [/pressure solver/, 'pressureSolver', 'method'],
  [/cannot leave|that feeds| side|residual NaN/, 'boundaries'],
  [/did not converge/, 'pressureSolver'],
  [/finite/, 'initial'],
];

export async function flowOptions(
  { time: _, boundaries = {}, ...rest }: FlowEntries,
  backend: Backend,
): Promise<FlowOptions> {
  const sides: Record<string, Boundary[]> = {};
  for (const axis of axes) {
    const given = boundaries[axisNames[axis]] ?? 'periodic';
    if (given === 'periodic') continue;
    const ends: Boundary[] = [];
    for (const [end, side] of (Array.isArray(given) ? given : [given, given]).entries()) {
      if (side.type === 'fed') ends.push({ ...side, from: await createFlow({ ...side.from, backend }) });
      else ends.push(side.type === 'jets' ? inflowOfJets(rest.grid, side, axis, end === 1) : side);
    }
    sides[axisNames[axis]] = ends;
  }
  return { ...rest, backend, boundaries: sides };
}

async function readField(flow: Flow, name: string): Promise<Measured<Snapshot>> {
  if (name === 'eddyViscosity') return measured(name, 'Eddy viscosity', 'Pa s', await flow.readEddyViscosity());
  const isGas = flow.thermodynamicPressure !== undefined;
  const [label, unit] = {
    velocity: ['Velocity', 'm/s'],
    pressure: ['Pressure', 'Pa'],
    density: ['Density', 'kg/m^3'],
    scalar: isGas ? ['Temperature', 'K'] : ['Scalar Z', ''],
    divergence: ['Divergence', '1/s'],
  }[name] as string[];
  const parts = name === 'velocity' ? ['velocityX', 'velocityY', 'velocityZ'] : [name];
  return measured(name, label, unit, ...(await Promise.all(parts.map((part) => flow.read(part as FieldName)))));
}

async function totalsOf(flow: Flow): Promise<Measured<number>[]> {
  const { mass, momentum, kineticEnergy, dissipation } = await flow.totals();
  const pressure = flow.thermodynamicPressure;
  return [
    measured('kineticEnergy', 'Kinetic energy of the fluid', 'J', kineticEnergy),
    measured('dissipation', 'Dissipation', 'W', dissipation),
    measured('momentum', 'Momentum of the fluid', 'kg m/s', ...momentum),
    measured('mass', 'Mass of the fluid', 'kg', mass),
    ...(pressure === undefined ? [] : [measured('thermodynamicPressure', 'Thermodynamic pressure', 'Pa', pressure)]),
    measured('step', 'Step', 's', flow.lastStep),
  ];
}

/** The density of each cell's heaviest neighbour over its own. */
function contrasts(cells: Triple, density: Float64Array): Float64Array {
  const heaviest = density.slice();
  for (const [axis, stride] of [1, cells[0], cells[0] * cells[1]].entries()) {
    for (let cell = 0; cell < density.length; cell++) {
      if (Math.floor(cell / stride) % cells[axis] === 0) continue;
      heaviest[cell] = Math.max(heaviest[cell], density[cell - stride]);
      heaviest[cell - stride] = Math.max(heaviest[cell - stride], density[cell]);
    }
  }
  return heaviest.map((most, cell) => most / density[cell]);
}

/** `unstable` tells of a step that has been beyond the limit of stability. */
async function diagnose(flow: Flow, { fluid }: FlowEntries, message: string, unstable?: string): Promise<Diagnosis> {
  const { grid, assembly } = flow;
  const { periodic, slabs } = flow.mesh;
  const read = (name: string) => async () => (await readField(flow, name)).components;
  const fastest = await findExtreme({ faces: grid.faces, periodic }, slabs, read('velocity'));
  const here = {
    place: fastest?.place,
    sign: fastest ? `the fluid is fastest there, at ${short(fastest.value)} m/s` : '',
  };
  if (/density fell/.test(message)) {
    const steepest = await findExtreme({ faces: grid.faces, periodic }, slabs, read('density'), contrasts);
    const sharp =
      'fluxes' in fluid && fluid.fluxes === 'bounded'
        ? 'a source or a boundary value drives the scalar out of its range, or the step is too long'
        : 'central fluxes overshoot at a front that the grid does not resolve; set fluid.fluxes to bounded, or refine the grid';
    if (steepest && !/NaN/.test(message))
      return { place: steepest.place, sign: 'the front of density is steepest there', cause: unstable ?? sharp };
  }
  if (/cannot leave|closed box/.test(message)) return { ...here, cause: 'the domain has no outlet' };
  if (unstable) return { ...here, cause: unstable };
  if (/not finite|no longer finite|NaN/.test(message) && (fastest?.value ?? 0) < 1e20)
    return {
      ...here,
      cause: 'a formula of a boundary, a force, a source or a property has no finite value at this time',
    };
  if (/did not converge/.test(message))
    return {
      ...here,
      cause: 'the pressure solver falls short; raise its mostIterations or tolerance, or choose multigrid',
    };
  const atOpenSide = assembly.boundaries.sidesOf('open').some(({ axis, upper }) => {
    const inner = grid.faces[axis].at(upper ? -3 : 2) as number;
    return fastest && fastest.place[axis] > inner === upper;
  });
  return {
    ...here,
    cause: atOpenSide
      ? 'fluid is drawn back in through an open side; make it an outflow'
      : 'a force or a boundary value grows without bound, or the grid is too coarse for this flow',
  };
}

export function runningFlow(flow: Flow, entries: FlowEntries): Running & { readonly domain: Domain } {
  const { end: _, ...stepping } = entries.time;
  const { cells, faces } = flow.grid;
  const warnings: string[] = [];
  const steps = { longest: 0, collapsed: 0 };
  let unstable: string | undefined;
  const watchStep = async (step: number): Promise<void> => {
    const limit = await flow.stableStep();
    if (step <= limit || flow.impose) return;
    const remedy = stepping.step ? 'shorten time.step, or leave it out' : 'lower time.safety';
    unstable = `at step ${flow.steps + 1} the step of ${short(step)} s was beyond the limit of stability, ${short(limit)} s; ${remedy}`;
    warnings.push(unstable);
  };
  return {
    simulation: flow,
    extent: `${cells.join(' × ')} cells`,
    domain: { faces, periodic: flow.mesh.periodic, read: (name) => readField(flow, name) },
    warnings,
    clock: () => flow,
    async advanceTo(time, afterStep) {
      const risky = stepping.step !== undefined || (stepping.safety ?? 0) > 1;
      if (stepping.step && !unstable) await watchStep(Math.min(stepping.step, time - flow.time));
      await flow.advanceTo(time, {
        ...stepping,
        async afterStep() {
          if (risky && !unstable) await watchStep(flow.lastStep);
          // Steps that follow a runaway never reach the time at which it would overflow.
          steps.longest = Math.max(steps.longest, flow.lastStep);
          steps.collapsed = flow.lastStep < 1e-6 * steps.longest ? steps.collapsed + 1 : 0;
          if (steps.collapsed > 20)
            throw new SolverError(`the step has shrunk from ${short(steps.longest)} s to ${short(flow.lastStep)} s`);
          await afterStep();
        },
      });
    },
    totals: () => totalsOf(flow),
    diagnose: (message) => diagnose(flow, entries, message, unstable),
  };
}

export const flowKind: Kind<ReturnType<typeof flowEntries>> = {
  name: 'a flow without particles',
  units: siUnits,
  claims: (given) => !('particles' in given || 'parcels' in given),
  sections: flowEntries,
  fields(given) {
    const isConstant = given && (peek(given, 'fluid', 'model') ?? 'constant') === 'constant';
    const eddies = !given || given.dynamicSmagorinsky ? ['eddyViscosity'] : [];
    return ['velocity', 'pressure', ...(isConstant ? [] : ['density', 'scalar']), ...eddies, 'divergence'];
  },
  async build(entries, { backend, findings }) {
    const flow = await findings.attempt(
      ['fluid'],
      async () => createFlow(await flowOptions(entries, backend)),
      flowBlame,
    );
    return flow && runningFlow(flow, entries);
  },
};
