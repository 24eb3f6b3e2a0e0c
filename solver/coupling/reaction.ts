import { numbers, type State } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import type { Flow } from '../flow/flow.js';
import { NoOutletError } from '../flow/projection.js';
import { component, type Quantity, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { InputError, SolverError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import type { VectorField } from '../particles/vector.kernel.js';
import type { FluidForces } from './forces.js';
import { DisplacedMedium, LadenMedium } from './laden-medium.js';
import { type Solids, unpackSolids } from './laden-medium.kernel.js';
import { type Bodies, explicitRate, kick, packReaction, unpackReaction } from './reaction.kernel.js';
import type { Sampling } from './sampling.js';
import type { Sizes } from './sizes.js';
import type { Transfer } from './transfer.js';

/** Beyond this the drag laws and the pressure equation are close to singular. */
const densest = 0.95;

interface Setting {
  readonly flow: Flow;
  readonly particles: Particles;
  readonly transfer: Transfer;
  readonly sampling: Sampling;
  readonly sizes: Sizes;
  readonly forces: FluidForces;
  readonly implicit: boolean;
}

/** Gives the fluid the momentum that the particles lose, and the room that they take. */
export class Reaction {
  /** The volume of all particles when they were last deposited. */
  readonly counters = { volume: 0 };
  private readonly bodies: Bound<Bodies>;
  private readonly cells: Field;
  private readonly items: Field;
  private readonly exchange: Vector;
  private readonly inertia: Field;
  /** Holds the solid fraction: the fluid, if that depends on it. */
  private readonly keeper: DisplacedMedium | { readonly solids: Bound<Solids> };

  constructor(private readonly setting: Setting) {
    const { flow, particles, transfer, forces } = setting;
    const { mesh, medium } = flow;
    if (transfer.isCubic && medium instanceof LadenMedium)
      throw new InputError(
        'the four-point kernel has negative weights, so it needs one-way coupling, or two-way with implicitDrag: false',
      );
    const { velocity, radius, mass, fixed } = particles;
    const { drag, addedMass, ledger } = forces;
    const impulse = forces.impulse as VectorField;
    this.bodies = {
      velocity,
      radius,
      mass,
      fixed,
      drag,
      addedMass,
      impulse,
      ledger,
      lent: particles.attachReals('lentMass'),
    };
    ({ cells: this.cells, items: this.items } = transfer.scratch);
    this.exchange = mesh.vector();
    flow.exchange = vectorOf((axis) => varying(component(this.exchange, axis)));
    this.inertia = medium instanceof LadenMedium ? medium.inertia : mesh.field();
    this.keeper =
      medium instanceof DisplacedMedium ? medium : { solids: { fraction: mesh.field(), rate: mesh.field() } };
  }

  get solids(): Bound<Solids> {
    return this.keeper.solids;
  }

  get impulse(): VectorField {
    return this.bodies.impulse;
  }

  get solidFraction(): Quantity {
    return varying(this.solids.fraction);
  }

  state(): State {
    const { mesh } = this.setting.flow;
    return {
      ...numbers(this.counters),
      fraction: mesh.store(this.solids.fraction),
      rate: mesh.store(this.solids.rate),
    };
  }

  /** Deposits the particles as they are now: at the end of a step or, without one, at the start of the run. */
  async placeSolids(step?: number): Promise<void> {
    const { cells, items, keeper, counters } = this;
    const { flow, particles, transfer, sizes } = this.setting;
    const { mesh, assembly } = flow;
    const displaced = keeper instanceof DisplacedMedium;
    const solids = displaced && step ? keeper.open(step) : keeper.solids;
    transfer.locate();
    const unweighted = await sizes.packVolumes(items);
    transfer.depositVolumes(items, cells);
    const largest = await mesh.backend.maximum(unpackSolids, mesh.cells, { grid: mesh.geometry, cells, solids });
    for (const field of [solids.fraction, solids.rate]) mesh.ghosts.extend(field);
    const volume = particles.weight ? await mesh.integrate(varying(solids.fraction)) : unweighted;
    const growth = step ? Math.abs(volume - counters.volume) : 0;
    counters.volume = volume;
    if (!displaced) return;
    if (!(largest < densest))
      throw new SolverError(`the solid fraction reaches ${largest.toPrecision(3)}; use larger cells or a wider kernel`);
    if (growth > 1e-10 * volume && !assembly.boundaries.has('open', 'outflow', 'inflow'))
      throw new NoOutletError('the particles change volume in a closed box; add an open or outflow boundary');
    if (!step) keeper.settle();
  }

  /** The particles have taken their sub-steps, and the transfer holds the weights to be used. */
  give(step: number, subSteps: number): void {
    const { bodies, cells, items, exchange, inertia } = this;
    const { flow, particles, transfer, implicit } = this.setting;
    const { backend, geometry: grid, ghosts } = flow.mesh;
    const times = { step, subStep: step / Math.max(1, subSteps) };
    const range = { count: particles.stored, cost: 15 };
    backend.run(packReaction, range, { bodies, items, ...times, implicit: Number(implicit) });
    transfer.deposit(items, cells);
    backend.run(unpackReaction, flow.mesh.cells, { grid, lines: transfer.depositLines, cells, exchange, inertia });
    ghosts.extend(inertia);
  }

  /** The flow has taken its step, and the transfer holds the weights that `give` used. */
  takeBack(): void {
    const { bodies, cells, items } = this;
    const { flow, particles, sampling, implicit } = this.setting;
    if (flow.medium instanceof LadenMedium) flow.medium.unload();
    if (!implicit) return;
    sampling.sampleChange(cells, items);
    particles.backend.run(kick, { count: particles.stored, cost: 4 }, { bodies, items });
  }

  /** From the drag of the last step. */
  async longestStep(): Promise<number> {
    const { flow, particles, implicit } = this.setting;
    const displacedDensity = this.keeper instanceof DisplacedMedium ? flow.assembly.referenceDensity : 0;
    const switches = { implicit: Number(implicit), displacedDensity };
    const rate = await particles.backend.maximum(explicitRate, particles.stored, { bodies: this.bodies, ...switches });
    return 1 / Math.max(0, particles.most(rate));
  }
}
