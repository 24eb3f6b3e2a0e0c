import type { Bound } from '../compute/backend.js';
import type { Boundaries } from '../flow/boundaries.js';
import type { Medium, Passage } from '../flow/medium.js';
import { zero } from '../formula/formula.js';
import { axes } from '../grid/grid.js';
import { type Mesh, type Quantity, type Vector, varying } from '../grid/mesh.js';
import { compareFilters, type Fit, findEddyViscosity, type Resolved, resolveStrain } from './eddies.kernel.js';

/** The dynamic Smagorinsky model. Its viscosity follows from the state between two steps, and holds for the next. */
export class Eddies {
  readonly viscosity: Quantity;
  /** With that of the medium. */
  readonly total: Quantity;
  private readonly resolved: Bound<Resolved>;
  private readonly fit: Bound<Fit>;

  constructor(
    private readonly mesh: Mesh,
    private readonly boundaries: Boundaries,
    private readonly medium: Medium,
  ) {
    [this.viscosity, this.total] = [varying(mesh.field()), varying(mesh.field())];
    const [velocity, normal, shear] = [mesh.vector(), mesh.vector(), mesh.vector()];
    this.resolved = { velocity, normal, shear, density: mesh.field(), vigour: mesh.field() };
    this.fit = { product: mesh.field(), square: mesh.field() };
  }

  /** The velocity needs its ghosts. */
  renew(velocity: Vector): void {
    const { mesh, resolved, fit } = this;
    const { backend, geometry: grid, cells, ghosts } = mesh;
    const eddies = this.viscosity.values;
    backend.run(resolveStrain, { cost: 2, ...cells }, { grid, velocity, density: this.medium.density, resolved });
    const parts = [resolved.velocity, resolved.normal, resolved.shear].flatMap(({ x, y, z }) => [x, y, z]);
    for (const field of [...parts, resolved.density, resolved.vigour]) ghosts.extend(field);
    backend.run(compareFilters, { cost: 20, ...cells }, { grid, resolved, fit });
    for (const field of [fit.product, fit.square]) ghosts.extend(field);
    const exponent = 2 / Math.max(1, axes.filter((axis) => !mesh.dropsOut(axis)).length);
    backend.run(findEddyViscosity, { cost: 10, ...cells }, { grid, fit, vigour: resolved.vigour, exponent, eddies });
    ghosts.extend(eddies);
    // The stress on a wall is that of the molecules.
    for (const side of this.boundaries.sidesOf('wall')) ghosts.mirror(eddies, 'cell', side, zero);
    this.add(this.medium.viscosity);
  }

  thicken(passage: Passage): Passage {
    this.add(passage.matter.viscosity);
    return { ...passage, matter: { ...passage.matter, viscosity: this.total } };
  }

  private add(molecular: Quantity): void {
    this.mesh.combine(this.total.values, 1, molecular, 1, this.viscosity);
  }
}
