import type { Bound, Field, Triple } from '../compute/backend.js';
import { type AxisIndex, axes, eachAxis } from '../grid/grid.js';
import { component, isUniform, type Mesh, type Quantity, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import { ConjugateGradients } from '../poisson/conjugate-gradients.js';
import { centreSource } from '../poisson/stencil.kernel.js';
import type { Boundaries } from './boundaries.js';
import type { Medium } from './medium.js';
import type { Stage, Staged } from './stages.js';
import { assembleViscous, type Own, splitOffDefect } from './viscous.kernel.js';

export function ownAxis({ geometry }: Mesh, axis: AxisIndex): Bound<Own> {
  return { axis: component(geometry, axis), ...vectorOf((other) => Number(other === axis)) };
}

/**
 * Makes the iterated midpoint rule implicit in the viscosity: the change δ that a stage would make to its guess is
 * replaced by the solution of (ρ − Δt/2 ∇·μ∇) x = ρδ. A steady state has δ = 0, so it does not depend on the step.
 */
export class ImplicitViscosity {
  readonly source: Field;
  readonly change: Field;
  private readonly solver: ConjugateGradients;
  private readonly mass: Field;
  private readonly reaches: Triple<Vector>;
  private readonly inertias: Triple<Field>;

  constructor(
    private readonly mesh: Mesh,
    boundaries: Boundaries,
    tolerance = 1e-8,
  ) {
    const { backend, ghosts, grid } = mesh;
    [this.mass, this.source, this.change] = [mesh.field(), mesh.field(), mesh.field()];
    this.solver = new ConjugateGradients(mesh, { tolerance, mostIterations: 500 }, false, true, varying(this.mass));
    this.inertias = eachAxis((own) =>
      backend.reals(Array.from(grid.faces[own], (_, face) => (face === 0 && !mesh.periodic[own] ? 1e20 : 1))),
    );
    this.reaches = eachAxis((own) =>
      vectorOf((axis) => {
        const lengths = axis === own ? mesh.paddedWidths(axis) : mesh.gaps(axis);
        const reach = lengths.map((length) => (mesh.dropsOut(axis) ? 0 : 1 / length));
        for (const side of ghosts.sides)
          if (side.axis === axis && axis !== own) reach[side.faces.first[axis]] *= boundaries.grips(side) ? 2 : 0;
        return backend.reals(reach);
      }),
    );
  }

  /** The medium must be at the next state already. */
  async soften(
    velocity: Staged<Vector>,
    medium: Medium,
    pressure: Field,
    stage: Stage,
    viscosity = medium.viscosity,
  ): Promise<void> {
    const { mesh, source, change } = this;
    const { backend, geometry: grid } = mesh;
    const { density } = medium;
    // With varying viscosity the stress can be up to twice ∇·μ∇u, and the implicit part must not be the smaller.
    const halfStep =
      (stage.last ? stage.interval / 2 : stage.interval) *
      (isUniform(viscosity) && isUniform(medium.expansion) ? 1 : 2);
    for (const axis of axes) {
      const own = ownAxis(mesh, axis);
      const [start, current, next] = [velocity.start, velocity.current, velocity.next].map((vector) =>
        component(vector, axis),
      );
      const inertia = this.inertias[axis];
      const defect = {
        mobility: medium,
        pressure,
        interval: stage.interval,
        beyond: Number(stage.last),
        velocity: { start, current, next },
      };
      backend.run(splitOffDefect, mesh.cells, { grid, own, inertia, source, ...defect });
      if (await this.solve(axis, density, viscosity, halfStep))
        mesh.combine(next, 1, varying(next), 1, varying(change));
    }
  }

  /**
   * Solves (ρ − interval ∇·μ∇) `change` = `source` for one component. The source is an integral over each face's
   * volume, and zero on the sides. If it is zero everywhere, nothing is done and the answer is false.
   */
  async solve(axis: AxisIndex, density: Quantity, viscosity: Quantity, interval: number): Promise<boolean> {
    const { mesh, mass, source, change, solver } = this;
    const { backend, geometry: grid } = mesh;
    const norm = Math.sqrt(await backend.sum(centreSource, mesh.cells, { grid, source, mean: 0 }));
    if (norm === 0) return false;
    // An infinite norm would pass for convergence.
    if (!Number.isFinite(norm)) throw new SolverError('the velocity is no longer finite');
    const { conductance } = solver.multigrid.levels[0].stencil;
    const along = { own: ownAxis(mesh, axis), reach: this.reaches[axis], inertia: this.inertias[axis] };
    backend.run(assembleViscous, mesh.faces, { grid, viscosity, density, interval, conductance, mass, ...along });
    solver.multigrid.update();
    backend.fill(change, 0);
    await solver.solve(source, norm, change);
    return true;
  }
}
