import type { Field, Triple } from '../compute/backend.js';
import { refuseIfSplit } from '../compute/ranks/split.js';
import { type Formula, prescribe, zero } from '../formula/formula.js';
import type { Prescribed } from '../formula/functions.kernel.js';
import type { Side } from '../grid/ghosts.js';
import { type AxisIndex, axes, axisNames } from '../grid/grid.js';
import { component, type Mesh, type Vector } from '../grid/mesh.js';
import { type PerSide, sideName, valueOn } from '../grid/sides.js';
import { InputError, requireChoice, requireKeys, requirePositive, requireTriple } from '../input.js';
import { absoluteFlow, convectOut, feedSide, followInside, shiftFaces } from './boundaries.kernel.js';
import type { Flow } from './flow.js';
import type { Boundary } from './options.js';
import type { Stage, Staged } from './stages.js';

interface Condition {
  readonly side: Side;
  readonly given: Boundary;
  /** Without it, the tangential components have zero gradient. */
  readonly velocity?: Triple<Prescribed>;
}

const optionsOf = {
  wall: ['velocity'],
  slip: [],
  inflow: ['velocity'],
  fed: ['from'],
  open: ['pressure'],
  outflow: ['speed'],
};

export async function prescribeVector(what: string, formulas: Triple<Formula>): Promise<Triple<Prescribed>> {
  const [x, y, z] = await Promise.all(
    requireTriple(what, formulas).map((formula, axis) => prescribe(`${what}, along ${axisNames[axis]}`, formula)),
  );
  return [x, y, z];
}

/** What holds on the sides that are not periodic. */
export class Boundaries {
  readonly pressures = new Map<Side, Prescribed>();
  readonly scalars = new Map<Side, Prescribed>();
  readonly donors = new Set<Flow>();
  private readonly conditions: Condition[] = [];

  private constructor(private readonly mesh: Mesh) {}

  static async create(mesh: Mesh, sides: PerSide<Boundary>): Promise<Boundaries> {
    const boundaries = new Boundaries(mesh);
    for (const side of mesh.ghosts.sides) await boundaries.add(side, valueOn(sides, side));
    return boundaries;
  }

  private async add(side: Side, given: Boundary): Promise<void> {
    const name = sideName(side);
    const type = requireChoice('boundary type', given.type, Object.keys(optionsOf) as Boundary['type'][]);
    requireKeys(`option of a ${type} boundary`, given, ['type', 'scalar', ...optionsOf[type]]);
    let velocity: Condition['velocity'];
    if (given.type === 'inflow') velocity = await prescribeVector(`the velocity on ${name}`, given.velocity);
    if (given.type === 'wall') velocity = await prescribeVector(`the velocity of ${name}`, given.velocity ?? [0, 0, 0]);
    if (type === 'wall' && velocity?.[side.axis].scale !== 0)
      throw new InputError(`the wall on ${name} cannot have a normal velocity; make it an inflow`);
    if (given.type === 'open')
      this.pressures.set(side, await prescribe(`the pressure on ${name}`, given.pressure ?? 0));
    if (given.type === 'outflow') requirePositive(`the outflow speed on ${name}`, given.speed);
    if ((type === 'open' || type === 'outflow') && this.mesh.grid.cells[side.axis] < 2)
      throw new InputError(`${name} is an outlet, which needs two cells along that axis`);
    if (given.type === 'fed') this.addDonor(side, given.from);
    if (given.scalar !== undefined) this.scalars.set(side, await prescribe(`the scalar on ${name}`, given.scalar));
    this.conditions.push({ side, given, velocity });
  }

  private addDonor(side: Side, donor: Flow): void {
    const { mesh } = this;
    refuseIfSplit(mesh.backend, 'a flow that is fed by another');
    const fits = (axis: AxisIndex): boolean =>
      axis === side.axis
        ? donor.mesh.periodic[axis]
        : donor.mesh.periodic[axis] === mesh.periodic[axis] &&
          `${donor.grid.faces[axis]}` === `${mesh.grid.faces[axis]}`;
    if (donor?.mesh?.backend !== mesh.backend || donor.time !== 0 || !axes.every(fits)) {
      throw new InputError(
        `the flow that feeds ${sideName(side)} must be at time 0, periodic along that axis, and share the back end and the grid across it`,
      );
    }
    this.donors.add(donor);
  }

  /** The fastest rate at which an outflow face follows the one inside. */
  get outflowRate(): number {
    return Math.max(
      0,
      ...this.conditions.map(({ side, given }) => (given.type === 'outflow' ? given.speed / this.lastWidth(side) : 0)),
    );
  }

  has(...types: Boundary['type'][]): boolean {
    return this.conditions.some(({ given }) => types.includes(given.type));
  }

  sidesOf(...types: Boundary['type'][]): Side[] {
    return this.conditions.filter(({ given }) => types.includes(given.type)).map(({ side }) => side);
  }

  /** Sets the boundary faces of the next velocity, before its projection. */
  predict(velocity: Staged<Vector>, stage: Stage): void {
    this.predictOutlets(velocity, stage, 'open', 'outflow');
    this.setNormals(velocity.next, stage.nextTime);
  }

  predictOutlets(
    velocity: Record<'start' | 'current' | 'next' | 'sum', Vector>,
    stage: Stage,
    ...types: Boundary['type'][]
  ): void {
    const { backend, geometry: grid } = this.mesh;
    for (const { side, given } of this.conditions) {
      if (!types.includes(given.type)) continue;
      const [start, current, next, sum] = [velocity.start, velocity.current, velocity.next, velocity.sum].map(
        (vector) => component(vector, side.axis),
      );
      if (given.type === 'open') backend.run(followInside, side.faces, { grid, side, start, next });
      if (given.type === 'outflow') {
        backend.run(convectOut, side.faces, {
          grid,
          side,
          start,
          next,
          stage,
          current,
          sum,
          rate: given.speed / this.lastWidth(side),
        });
      }
    }
  }

  /** Sets the faces whose velocity is given. */
  setNormals(velocity: Vector, time: number): void {
    for (const { side, given, velocity: values } of this.conditions) {
      const field = component(velocity, side.axis);
      if (given.type === 'fed') this.feed(field, side.axis, side, given.from, time);
      else if (given.type !== 'open' && given.type !== 'outflow')
        this.mesh.ghosts.setFaces(field, side, values?.[side.axis] ?? zero, time);
    }
  }

  /** Lets this much more volume out through the outflow sides, evenly. */
  release(velocity: Vector, volumeRate: number): void {
    const { backend, geometry, grid } = this.mesh;
    const outlets = this.sidesOf('outflow');
    const area = outlets.reduce((total, { axis }) => total + grid.volume / grid.size[axis], 0);
    for (const { axis, upper, faces } of outlets) {
      backend.run(shiftFaces, faces, {
        grid: geometry,
        field: component(velocity, axis),
        shift: ((upper ? 1 : -1) * volumeRate) / area,
      });
    }
  }

  /** The volume that crosses the sides in unit time, in and out together. */
  async traffic(velocity: Vector): Promise<number> {
    const { backend, geometry: grid } = this.mesh;
    let total = 0;
    for (const { side } of this.conditions)
      total +=
        (await backend.sum(absoluteFlow, side.faces, { grid, field: component(velocity, side.axis) })) /
        this.lastWidth(side);
    return total;
  }

  fillGhosts(velocity: Vector, time: number, components: readonly AxisIndex[] = axes): void {
    const { ghosts } = this.mesh;
    for (const axis of components) {
      const field = component(velocity, axis);
      for (const { side, given, velocity: values } of this.conditions) {
        if (side.axis === axis) continue;
        if (given.type === 'fed') this.feed(field, axis, side, given.from, time);
        else ghosts.mirror(field, axis, side, values?.[axis], time);
      }
      ghosts.wrap(field);
    }
  }

  /** Whether the velocity along a side is given there. */
  grips(side: Side): boolean {
    return this.conditions.some(
      (item) => item.side === side && (item.velocity !== undefined || item.given.type === 'fed'),
    );
  }

  private lastWidth({ axis, upper }: Side): number {
    return this.mesh.grid.widths[axis].at(upper ? -1 : 0) as number;
  }

  private feed(field: Field, axis: AxisIndex, side: Side, from: Flow, time: number): void {
    const { geometry, strides } = from.mesh;
    const { previous, current } = from.velocity;
    const donor = {
      // The upper side of this flow reads the same lowest plane.
      grid: { ...geometry, origin: geometry.origin - side.faces.first[side.axis] * strides[side.axis] },
      stride: strides[side.axis],
      earlier: component(previous, axis),
      later: component(current, axis),
      share: from.lastStep > 0 ? 1 - (from.time - time) / from.lastStep : 1,
    };
    const mirrored = axis === side.axis ? 0 : 1;
    this.mesh.backend.run(feedSide, side.withRim, {
      grid: this.mesh.geometry,
      field,
      target: mirrored * side.ghost,
      inside: side.inside,
      mirrored,
      donor,
    });
  }
}
