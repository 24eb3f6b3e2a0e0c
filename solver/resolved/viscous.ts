import type { Bound, Box } from '../compute/backend.js';
import type { Flow } from '../flow/flow.js';
import type { Stage } from '../flow/stages.js';
import { eachAxis } from '../grid/grid.js';
import { component, type Vector } from '../grid/mesh.js';
import type { Bodies } from './bodies.js';
import type { Cover } from './cover.js';
import type { Surroundings } from './repulsion.js';
import { type Operand, relaxedOnFace, startSweeps, sweepFaces, sweepSide } from './stencil.kernel.js';

/** The weights of Chebyshev's recurrence that leave this share of an error, if Jacobi's leaves `radius` in a sweep. */
function sweepWeights(radius: number, tolerance: number): number[] {
  // What is left delays convection a little, and so must be small against the viscosity that damps it.
  const count = Math.ceil(Math.acosh(Math.max(8, radius / tolerance)) / Math.acosh(1 / radius));
  const weights: number[] = [];
  for (let sweep = 0; sweep < count; sweep++)
    weights.push(sweep === 0 ? 1 : 1 / (1 - (radius ** 2 * (sweep === 1 ? 2 : weights[sweep - 1])) / 4));
  // After a plain sweep, the faces and the bodies agree.
  return [...weights, 1];
}

/**
 * The implicit solve for the viscous stress and the bodies' velocities: Jacobi's iteration with Chebyshev's
 * acceleration, and the rigid projection after each sweep.
 */
export class ViscousSolve {
  /** The velocity after the explicit terms, which the scheme sets. */
  readonly carried: Vector;
  private readonly source: Vector;
  private readonly spare: Vector;
  /** For each component, the faces that are not on a side. */
  private readonly inner: readonly Box[];

  constructor(
    private readonly flow: Flow,
    private readonly bodies: Bodies,
    private readonly cover: Cover,
    private readonly surroundings: Surroundings,
    private readonly tolerance: number,
    private readonly watch: { lap(phase: 'viscosity' | 'bodies'): void },
  ) {
    const { mesh } = flow;
    [this.carried, this.source, this.spare] = [mesh.vector(), mesh.vector(), mesh.vector()];
    this.inner = eachAxis((own) => ({
      first: eachAxis((axis) => Number(axis === own && !mesh.periodic[axis])),
      end: mesh.cells.end,
    }));
  }

  /** What the kernels take, for each component of a velocity. */
  operands(velocity: Vector, diffusion = 0, push = 0): Bound<Operand>[] {
    const { pressure } = this.flow.assembly.projection;
    return this.cover.axes.map((axis) => ({
      stencil: this.cover.stencils[axis],
      field: component(velocity, axis),
      source: component(this.source, axis),
      pressure,
      diffusion,
      push,
    }));
  }

  /** Finds the next velocity, from a guess that is carried on by the share `beyond` of its last change. Counts the sweeps. */
  async solve({ interval, nextTime }: Stage, guess: Vector, beyond: number): Promise<number> {
    const { flow, bodies, cover, spare } = this;
    const { mesh, velocity } = flow;
    const { boundaries } = flow.assembly;
    const diffusion = interval * this.surroundings.kinematicViscosity;
    const weights = sweepWeights(1 - 1 / (1 + diffusion * cover.stiffest), this.tolerance);
    let [from, into] = weights.length % 2 === 0 ? [velocity.next, spare] : [spare, velocity.next];
    const open = boundaries.sidesOf('open');
    const opening = this.operands(guess, diffusion, interval / this.surroundings.density);
    for (const axis of cover.axes) {
      const [carried, earlier, first, second] = [this.carried, velocity.previous, from, into].map((vector) =>
        component(vector, axis),
      );
      mesh.backend.run(startSweeps, mesh.faces, { operand: opening[axis], carried, earlier, beyond, first, second });
    }
    for (const iterate of [from, into]) boundaries.setNormals(iterate, nextTime);
    boundaries.fillGhosts(from, nextTime, cover.axes);
    for (const [sweep, weight] of weights.entries()) {
      const operands = this.operands(from, diffusion);
      for (const axis of cover.axes)
        mesh.backend.run(sweepFaces, this.inner[axis], {
          operand: operands[axis],
          result: component(into, axis),
          weight,
        });
      for (const { axis, upper, faces, inward } of open) {
        const inner = 2 / (mesh.grid.widths[axis].at(upper ? -1 : 0) as number) ** 2;
        mesh.backend.run(sweepSide, faces, {
          operand: operands[axis],
          result: component(into, axis),
          weight,
          inward,
          inner,
        });
      }
      this.watch.lap('viscosity');
      bodies.columns.sums.set(await cover.gather(relaxedOnFace, operands, 'coupled'));
      for (const body of bodies.all) body.follow(sweep === weights.length - 1);
      await cover.scatter(into, 'coupled', weight);
      this.watch.lap('bodies');
      boundaries.fillGhosts(into, nextTime, cover.axes);
      [from, into] = [into, from];
    }
    this.watch.lap('viscosity');
    return weights.length;
  }
}
