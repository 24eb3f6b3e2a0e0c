import { array, byAxis, Entry, numbers, type State, setting } from '../checkpoint/state.js';
import {
  type Backend,
  type Bound,
  epsilonOf,
  type Field,
  type List,
  precisionOf,
  type Triple,
} from '../compute/backend.js';
import type { Integers } from '../compute/kernel.js';
import type { Slabs } from '../compute/ranks/slabs.js';
import { ranksOf } from '../compute/ranks/split.js';
import { InputError, requireCount, requireVector, SolverError } from '../input.js';
import { bounceBack, exchangeMomentum, type Links, type Seams, wrapAround } from './boundaries.kernel.js';
import { equilibrate, type Fluid, sampledSquareSpeed, sampledValue, sampleMoments } from './collide.kernel.js';
import { Crossings, cutLattice } from './crossings.js';
import { axisNames, bindLists, buildGeometry, none } from './geometry.js';
import { Layout } from './layout.js';
import { type LatticeOptions, relaxationRates, requireLatticeOptions } from './options.js';
import { alongX, alongY, alongZ, project, weight } from './stencil.kernel.js';
import { type Blocks, stepBlock } from './step.kernel.js';
import { Sweep } from './sweep.js';

export class DivergenceError extends SolverError {}

export interface LatticeSurvey {
  /** The mean over the box, with zero in the spheres. */
  readonly superficialVelocity: Triple;
  /** The root mean square over the fluid. */
  readonly speed: number;
  /** @internal Likewise of the change since the flow was last looked at. */
  readonly change: number;
}

/** A D3Q19 lattice-Boltzmann fluid. It starts at rest. */
export class Lattice {
  readonly nodes: Triple;
  readonly fluidNodes: number;
  readonly viscosity: number;
  private taken = 0;
  /** Whether the links still hold the exchange of a step. */
  private stepped = false;
  /** Whether they have yet to return its populations, which they do within the next step if nobody looks. */
  private pending = false;
  /** Whether the sample holds the density after the last step. */
  private sampled = false;
  private sphereVelocities?: number[];
  private readonly layout: Layout;
  private readonly everyNode: List;
  private readonly sweep: Sweep;
  private readonly rates: { readonly evenRate: number; readonly oddRate: number };
  private readonly slots: readonly Field<Integers>[];
  private readonly fluid: { -readonly [Name in keyof Fluid]: Bound<Fluid[Name]> };
  private readonly sample: Record<'density' | 'x' | 'y' | 'z', Field> & {
    fluid: Bound<Fluid>;
    isFluid: Field<Integers>;
  };
  private readonly seams: Bound<Seams>;
  private readonly links: Bound<Links>;
  private readonly blocks: Bound<Blocks>;
  private readonly offsets: Field<Integers>;
  private readonly exchange: Field;
  private readonly linkOwners: Int32Array;
  private readonly sphereCount: number;
  /** @internal */
  readonly slabs?: Slabs;
  private readonly crossings?: Crossings;

  constructor(
    private readonly backend: Backend,
    options: LatticeOptions,
  ) {
    requireLatticeOptions(options, ranksOf(backend)?.size);
    const { nodes, relaxationTime, stokes = false, force = [0, 0, 0], walls = {}, spheres = [] } = options;
    const wallsByAxis = axisNames.map((name) => walls[name]);
    const slabs = cutLattice(backend, nodes);
    const layout = new Layout(
      [nodes[0], nodes[1], slabs ? slabs.end - slabs.first : nodes[2]],
      wallsByAxis.map((ends, axis) => !ends && nodes[axis] === 1),
      backend.adapter !== undefined,
    );
    const geometry = buildGeometry(layout, wallsByAxis, spheres, options.bounceBack !== 'plain', slabs);
    const { isFluid, fluidNodes, linkOwners } = geometry;
    this.nodes = [...nodes];
    this.slabs = slabs;
    this.crossings = slabs && new Crossings(slabs, layout, geometry.crossings);
    this.fluidNodes = fluidNodes;
    this.viscosity = (relaxationTime - 0.5) / 3;
    this.layout = layout;
    this.everyNode = { count: layout.count, cost: 4 };
    this.rates = relaxationRates(options);
    this.sweep = new Sweep(layout);
    this.slots = layout.slots.map((slots) => backend.integers(slots));
    this.fluid = {
      populations: backend.reals(layout.length),
      slots: this.slots[0],
      force: { x: force[0], y: force[1], z: force[2] },
      inertia: stokes ? 0 : 1,
    };
    const [density, x, y, z] = Array.from({ length: 4 }, () => backend.reals(layout.count));
    this.sample = { fluid: this.fluid, isFluid: backend.integers(isFluid), density, x, y, z };
    ({ seams: this.seams, links: this.links, blocks: this.blocks } = bindLists(backend, geometry));
    this.offsets = backend.integers(alongX.map((_, direction) => layout.offset(direction)));
    this.exchange = backend.reals(linkOwners.length);
    this.linkOwners = Int32Array.from(linkOwners);
    this.sphereCount = spheres.length;
    backend.run(equilibrate, this.everyNode, this.sample);
  }

  get steps(): number {
    return this.taken;
  }

  /** @internal A relative change between two looks that cannot be told from round-off. Float64 needs none. */
  get noise(): number {
    return precisionOf(this.backend) === 'float32' ? 16 * epsilonOf(this.backend) : 0;
  }

  /** Per unit volume of fluid. */
  get force(): Triple {
    const { x, y, z } = this.fluid.force;
    return [x, y, z];
  }

  set force(force: Triple) {
    const [x, y, z] = requireVector('force', force);
    this.fluid.force = { x, y, z };
  }

  /** @internal The populations are stored with their ghosts, which the forces of the last step need. */
  state(): State {
    const { backend, fluid, sample, crossings } = this;
    this.finishStep();
    const restoreSteps = ([steps, stepped]: Float64Array): void => {
      [this.taken, this.stepped, this.sampled, fluid.slots] = [
        steps,
        stepped === 1 && !crossings,
        false,
        this.slots[steps % 2],
      ];
    };
    const state = {
      nodes: setting(this.nodes),
      solids: new Entry([sample.isFluid.length, sample.isFluid.length], () => backend.read(sample.isFluid)),
      steps: new Entry([2, 2], () => [this.taken, Number(this.stepped)], restoreSteps),
      force: numbers(fluid.force),
      sphereVelocities: this.sphereVelocities && setting(this.sphereVelocities),
      populations: array(backend, fluid.populations),
      lastSample: byAxis((axis) => array(backend, sample[axis])),
    };
    if (!crossings) return state;
    // Over ranks, they are stored node by node, and the forces are known again after a step.
    const solids = crossings.store(sample.isFluid);
    const arrived = alongX.map((_, direction) => [
      direction,
      crossings.store(fluid.populations, () => this.layout.slots[this.taken % 2][direction]),
    ]);
    return {
      ...state,
      solids: new Entry(solids.room, solids.read, undefined, solids.sharing),
      populations: Object.fromEntries(arrived),
      lastSample: byAxis((axis) => crossings.store(sample[axis])),
    };
  }

  /** Puts the fluid in equilibrium with this velocity, at uniform density. */
  setVelocity(velocityAt: (x: number, y: number, z: number) => Triple): void {
    const components = axisNames.map(() => new Float64Array(this.layout.count));
    this.layout.forEachNode((node, i, j, k) => {
      const velocity = requireVector('velocity', velocityAt(i + 0.5, j + 0.5, k + (this.slabs?.first ?? 0) + 0.5));
      for (let axis = 0; axis < 3; axis++) components[axis][node] = velocity[axis];
    });
    for (const [axis, name] of axisNames.entries()) this.backend.write(this.sample[name], components[axis]);
    this.backend.run(equilibrate, this.everyNode, this.sample);
    this.stepped = false;
    this.pending = false;
  }

  /** Gives the surface of each sphere a velocity. The spheres stay in their places, so they must move slowly. */
  async setSphereVelocities(velocities: readonly Triple[]): Promise<void> {
    const { backend, links, linkOwners, sphereCount } = this;
    if (velocities.length !== sphereCount)
      throw new InputError(`${velocities.length} velocities are given for ${sphereCount} spheres`);
    for (const [index, velocity] of velocities.entries()) requireVector(`the velocity of sphere ${index}`, velocity);
    const [directions, interpolation, push] = await Promise.all([
      backend.read(links.direction),
      backend.read(links.interpolation),
      backend.read(links.push),
    ]);
    for (const [link, direction] of directions.entries()) {
      if (linkOwners[link] === none) continue;
      const [x, y, z] = velocities[linkOwners[link]];
      push[link] = -6 * (1 + interpolation[link]) * weight(direction) * project(direction, { x, y, z });
    }
    backend.write(links.push, push);
    this.sphereVelocities = velocities.flat();
  }

  /** A divergence is found, and thrown, when the flow is next looked at. */
  async advance(steps = 1): Promise<void> {
    if (requireCount('steps', steps, 0) === 0) return;
    if (!this.crossings) return this.sweepThrough(steps);
    for (let step = 0; step < steps; step++) {
      this.sweepThrough(1);
      this.crossings.exchange(this.fluid.populations, this.taken % 2);
    }
  }

  private sweepThrough(steps: number): void {
    const { backend, fluid, blocks, seams, links, taken, pending } = this;
    const { populations } = fluid;
    const collisions = this.slots.map((slots) => ({ ...this.rates, fluid: { ...fluid, slots } }));
    this.sweep.run(
      steps,
      (step, slab) => {
        const collision = collisions[(taken + step) % 2];
        backend.run(stepBlock, slab, { collision, blocks, links, pending: pending || step > 0 });
      },
      (step, slab) => backend.run(wrapAround, slab, { populations, slots: this.slots[(taken + step + 1) % 2], seams }),
    );
    this.taken += steps;
    fluid.slots = this.slots[this.taken % 2];
    this.stepped = true;
    this.pending = true;
    this.sampled = false;
  }

  private finishStep(): void {
    const { populations, slots } = this.fluid;
    const everyBlock = { count: this.blocks.first.length, cost: this.layout.row * this.layout.rowsInBlock };
    if (this.pending) this.backend.run(bounceBack, everyBlock, { populations, slots, links: this.links });
    this.pending = false;
  }

  /** Of the mean of the last two steps, since bounce-back sustains a mode that changes sign at every step. */
  survey(): Promise<LatticeSurvey> {
    return this.look(this.stepped);
  }

  private async look(twoSteps: boolean): Promise<LatticeSurvey> {
    const { backend, sample, fluidNodes } = this;
    this.finishStep();
    const sampling = { sample, earlierSlots: this.slots[(this.taken + 1) % 2], twoSteps };
    const change = Math.sqrt((await backend.sum(sampleMoments, this.everyNode, sampling)) / fluidNodes);
    const speed = Math.sqrt((await backend.sum(sampledSquareSpeed, this.layout.count, sample)) / fluidNodes);
    // Stokes flow is linear, so it has no limit of speed.
    if (!(speed < (this.fluid.inertia ? Math.sqrt(1 / 3) : Number.POSITIVE_INFINITY))) {
      throw new DivergenceError(
        `the lattice diverged by step ${this.taken}: its mean speed is ${speed.toPrecision(3)}; drive it less, or raise relaxationTime`,
      );
    }
    this.sampled = true;
    const volume = this.nodes[0] * this.nodes[1] * this.nodes[2];
    const [x, y, z] = await Promise.all(axisNames.map((name) => this.total(sample[name])));
    return { superficialVelocity: [x / volume, y / volume, z / volume], speed, change };
  }

  /** Three components at every node, x running fastest; zero in the spheres. */
  async velocity(): Promise<Triple<Float64Array>> {
    await this.look(false);
    const [x, y, z] = await Promise.all(
      axisNames.map(async (name) => {
        const padded = await this.backend.read(this.sample[name]);
        let next = 0;
        this.layout.forEachNode((node) => {
          padded[next++] = padded[node];
        });
        const own = padded.subarray(0, next);
        return this.slabs?.gather({ first: [0, 0, 0], end: this.nodes }, own) ?? own;
      }),
    );
    return [x, y, z];
  }

  /** What the fluid gave each sphere in the last step. The body force does not act on the spheres. */
  async sphereForces(): Promise<Triple[]> {
    if (!this.stepped) throw new InputError('the forces on the spheres are known only after a step');
    const { backend, links, offsets, exchange, linkOwners } = this;
    if (!this.sampled) await this.look(false);
    // Interpolation leaks mass. The uniform pressure that builds up would press touching spheres together.
    const density = (await this.total(this.sample.density)) / this.fluidNodes;
    const { populations, slots } = this.fluid;
    backend.run(exchangeMomentum, exchange.length, { populations, slots, links, offsets, exchange });
    const [exchanged, directions] = await Promise.all([backend.read(exchange), backend.read(links.direction)]);
    const forces = Array.from({ length: this.sphereCount }, (): [number, number, number] => [0, 0, 0]);
    for (const [link, direction] of directions.entries()) {
      if (linkOwners[link] === none) continue;
      const force = forces[linkOwners[link]];
      const momentum = exchanged[link] - 2 * weight(direction) * density;
      force[0] += alongX[direction] * momentum;
      force[1] += alongY[direction] * momentum;
      force[2] += alongZ[direction] * momentum;
    }
    if (!this.slabs) return forces;
    const totals = Float64Array.from(forces.flat());
    this.slabs.ranks.sumEach(totals);
    return forces.map((_, sphere) => [totals[3 * sphere], totals[3 * sphere + 1], totals[3 * sphere + 2]]);
  }

  private total(values: Field): Promise<number> {
    return this.backend.sum(sampledValue, values.length, { values });
  }
}
