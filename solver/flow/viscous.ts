import type { Field, Triple } from '../compute/backend.js';
import { axes, eachAxis } from '../grid/grid.js';
import { component, isUniform, type Mesh, type Vector, varying, vectorOf } from '../grid/mesh.js';
import { ConjugateGradients } from '../poisson/conjugate-gradients.js';
import { centreSource } from '../poisson/stencil.kernel.js';
import type { Boundaries } from './boundaries.js';
import type { Medium } from './medium.js';
import type { Stage, Staged } from './stages.js';
import { assembleViscous, splitOffDefect } from './viscous.kernel.js';

/**
 * Makes the iterated midpoint rule implicit in the viscosity: the change δ that a stage would make to its guess is
 * replaced by the solution of (ρ − Δt/2 ∇·μ∇) x = ρδ. A steady state has δ = 0, so it does not depend on the step.
 */
export class ImplicitViscosity {
  private readonly solver: ConjugateGradients;
  private readonly mass: Field;
  private readonly source: Field;
  private readonly change: Field;
  private readonly reaches: Triple<Vector>;
  private readonly inertias: Triple<Field>;

  constructor(
    private readonly mesh: Mesh,
    boundaries: Boundaries,
  ) {
    const { backend, ghosts, grid } = mesh;
    [this.mass, this.source, this.change] = [mesh.field(), mesh.field(), mesh.field()];
    this.solver = new ConjugateGradients(
      mesh,
      { tolerance: 1e-8, mostIterations: 500 },
      false,
      true,
      varying(this.mass),
    );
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
    const { mesh, mass, source, change, solver } = this;
    const { backend, geometry: grid } = mesh;
    const { density } = medium;
    // With varying viscosity the stress can be up to twice ∇·μ∇u, and the implicit part must not be the smaller.
    const halfStep =
      (stage.last ? stage.interval / 2 : stage.interval) *
      (isUniform(viscosity) && isUniform(medium.expansion) ? 1 : 2);
    for (const axis of axes) {
      const own = { axis: component(grid, axis), ...vectorOf((other) => Number(other === axis)) };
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
      const norm = Math.sqrt(await backend.sum(centreSource, mesh.cells, { grid, source, mean: 0 }));
      if (norm === 0) continue;
      const { conductance } = solver.multigrid.levels[0].stencil;
      backend.run(assembleViscous, mesh.faces, {
        grid,
        own,
        viscosity,
        density,
        interval: halfStep,
        reach: this.reaches[axis],
        inertia,
        conductance,
        mass,
      });
      solver.multigrid.update();
      backend.fill(change, 0);
      await solver.solve(source, norm, change);
      mesh.combine(next, 1, varying(next), 1, varying(change));
    }
  }
}
