import type { Bound, Field } from '../compute/backend.js';
import { type Solids, unpackSolids } from '../coupling/laden-medium.kernel.js';
import type { Transfer } from '../coupling/transfer.js';
import { axes } from '../grid/grid.js';
import { component, type Mesh, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { InputError, SolverError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import type { Direction } from './faces.kernel.js';
import {
  type Bounds,
  conductParcels,
  countMoved,
  findDisplacement,
  overstate,
  type Places,
  packPresent,
  parcelVolume,
  shift,
} from './packing.kernel.js';
import type { StressEquation } from './stress.js';
import type { Law } from './stress.kernel.js';

const mostPasses = 40;

interface Setting {
  readonly mesh: Mesh;
  readonly particles: Particles;
  readonly transfer: Transfer;
  readonly directions: Vector<Bound<Direction>>;
  readonly equation: StressEquation;
  readonly law: Law;
  readonly solids: Bound<Solids>;
}

/**
 * Deposits the parcels, and guards the packing limit. The stress works on the grid, and cannot foresee every parcel:
 * those that still overfill a cell are moved apart. That leaves their velocities, and so the momentum, alone.
 */
export class Packing {
  private readonly bounds: Bounds;
  private readonly places: Bound<Places>;
  private readonly rigid: Law;
  private readonly potential: Field;
  private readonly displacement: Vector;

  constructor(private readonly setting: Setting) {
    const { mesh, transfer, law } = setting;
    const { periodic, grid } = mesh;
    this.bounds = {
      lower: vectorOf((axis) => (periodic[axis] ? Number.NEGATIVE_INFINITY : grid.faces[axis][0])),
      upper: vectorOf((axis) => (periodic[axis] ? Number.POSITIVE_INFINITY : grid.faces[axis][grid.cells[axis]])),
    };
    const tables = vectorOf((axis) => component(transfer.placements, axis).table);
    this.places = { origin: mesh.geometry.origin, lines: transfer.lines, tables };
    this.rigid = { ...law, pressure: 0, stressAtCeiling: 0 };
    [this.potential, this.displacement] = [mesh.field(), mesh.vector()];
  }

  /** Refuses parcels that no arrangement could keep below the limit. */
  async requireRoom(): Promise<void> {
    const { mesh, particles, law } = this.setting;
    const { backend, stored, radius } = particles;
    const values = { radius, weight: particles.useWeights() };
    const largest = await backend.maximum(parcelVolume, stored, values);
    const smallestCell = axes.reduce<number>((volume, axis) => volume * Math.min(...mesh.grid.widths[axis]), 1);
    if (largest > law.ceiling * smallestCell)
      throw new InputError(
        `one parcel fills ${(largest / smallestCell).toPrecision(3)} of the smallest cell, and the packing limit is ${law.packingLimit}; use lighter parcels or larger cells`,
      );
    const mean = (await backend.sum(parcelVolume, stored, values)) / mesh.grid.volume;
    if (mean > law.ceiling)
      throw new InputError(
        `the parcels fill ${mean.toPrecision(3)} of the box, too much for the packing limit of ${law.packingLimit}`,
      );
  }

  /** Sets the solid fraction and its rate, but not their ghosts. Returns the largest fraction. */
  deposit(): Promise<number> {
    const { mesh, particles, transfer, solids } = this.setting;
    const { backend, stored, position, radius } = particles;
    const { items, cells } = transfer.scratch;
    transfer.locate();
    backend.run(packPresent, stored, { bounds: this.bounds, position, radius, items });
    transfer.depositVolumes(items, cells);
    return backend.maximum(unpackSolids, mesh.cells, { grid: mesh.geometry, cells, solids });
  }

  /** Returns only with every cell below the limit. */
  async place(): Promise<void> {
    const { mesh, law, solids } = this.setting;
    for (let pass = 0; ; pass++) {
      const largest = await this.deposit();
      if (largest < law.packingLimit) break;
      if (pass === mostPasses || Number.isNaN(largest))
        throw new SolverError(
          `the parcels cannot be kept below the packing limit of ${law.packingLimit}: a cell stays at ${largest.toPrecision(4)}, as happens if they are fixed or too few to a cell`,
        );
      await this.spread(Math.min(3, pass + 1));
    }
    for (const field of [solids.fraction, solids.rate]) mesh.ghosts.extend(field);
  }

  /** Moves the parcels by a displacement on the faces, with the weights of the places where they were last located. */
  shift(displacement: Vector): void {
    const { backend, stored: count, position, periods, fixed } = this.setting.particles;
    const values = { displacement, bounds: this.bounds, periods, position, fixed, ...this.places };
    backend.run(shift, { count, cost: 10, gathers: true }, values);
  }

  /** The volume of the parcels that a displacement of each face would move. It holds until they are next placed. */
  countMoved(): Vector {
    const { particles } = this.setting;
    const { backend, stored: count, radius, fixed } = particles;
    const moved = this.displacement;
    for (const field of Object.values(moved)) backend.fill(field, 0);
    backend.run(countMoved, 1, { count, radius, weight: particles.useWeights(), fixed, moved, ...this.places });
    return moved;
  }

  private async spread(excess: number): Promise<void> {
    const { potential, rigid } = this;
    const { mesh, directions, equation, solids } = this.setting;
    const { backend, geometry: grid, cells, faces } = mesh;
    const { fraction } = solids;
    const overfilling = { grid, fraction, ceiling: rigid.ceiling, demand: equation.demand };
    const added = await backend.sum(overstate, cells, { excess, ...overfilling });
    // In a box that is nearly full, the overstated volume must still fit.
    const room = 0.8 * (rigid.ceiling * mesh.grid.volume - (await mesh.integrate(varying(fraction))));
    if (added > room) await backend.sum(overstate, cells, { excess: (excess * room) / added, ...overfilling });
    const volumes = this.countMoved();
    for (const axis of axes) {
      const [conductance, moved] = [component(equation.conductance, axis), component(volumes, axis)];
      backend.run(conductParcels, faces, { direction: component(directions, axis), fraction, conductance, moved });
    }
    backend.fill(potential, 0);
    await equation.solve(rigid, fraction, potential);
    for (const axis of axes) {
      const displacement = component(this.displacement, axis);
      backend.run(findDisplacement, faces, { direction: component(directions, axis), potential, displacement });
    }
    this.shift(this.displacement);
  }
}
