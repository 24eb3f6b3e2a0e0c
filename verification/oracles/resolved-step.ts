// A step of creeping flow around resolved bodies in a periodic box, from the method in docs/resolved.md.
import { coverOf, type Figure, offsetFrom, surfaceOf } from './body-shapes.js';
import { type Three, three } from './frames.js';
import { dot, sum } from './norms.js';
import { moved, Staggered } from './staggered.js';

type Grid = Record<'faces' | 'centres' | 'widths', Three<Float64Array>> & { readonly size: Three };

/** Its six degrees of freedom are three translations and three turns. */
export interface Immersed extends Figure {
  readonly velocity: readonly number[];
  readonly density: number;
  /** Its volume and its moment of inertia at unit density, for each degree of freedom. */
  readonly bulk: readonly number[];
  readonly free: boolean;
}

/** A face or a cell. `links` are its six neighbours, with their weights in the Laplacian. */
interface Node {
  readonly point: Three;
  readonly volume: number;
  readonly links: readonly { readonly to: number; readonly weight: number }[];
  readonly centre: number;
}

/** `mode` is the velocity of the face for a unit motion in each degree of freedom. */
interface Tie {
  readonly face: number;
  readonly mode: readonly number[];
  readonly inside: boolean;
  readonly grip: number;
}

/** The share of the way to a body's velocity that a face is taken, and the mass that this stands for. */
type Weighted = Tie & { readonly share: number; readonly mass: number };

const freedoms = [0, 1, 2, 3, 4, 5];

/** By conjugate gradients, to round-off. */
function solve(apply: (values: number[]) => number[], right: number[]): number[] {
  const [solution, residual, direction] = [right.map(() => 0), [...right], [...right]];
  const first = dot(right, right);
  for (let [turn, squared] = [0, first]; turn < 500 && squared > 1e-26 * first; turn++) {
    const image = apply(direction);
    const [length, before] = [squared / dot(direction, image), squared];
    for (let index = 0; index < right.length; index++) {
      solution[index] += length * direction[index];
      residual[index] -= length * image[index];
    }
    squared = dot(residual, residual);
    for (let index = 0; index < right.length; index++)
      direction[index] = residual[index] + (squared / before) * direction[index];
  }
  return solution;
}

function momentsOf<Item extends Tie>(ties: readonly Item[], amount: (tie: Item) => number): number[] {
  const amounts = ties.map(amount);
  return freedoms.map((freedom) => ties.reduce((total, tie, index) => total + amounts[index] * tie.mode[freedom], 0));
}

function around({ links }: Node, values: readonly number[]): number {
  return links.reduce((total, { to, weight }) => total + weight * values[to], 0);
}

/** Velocities are lists of the three components, one after another. */
export class ResolvedStep {
  private readonly cells: Node[];
  private readonly faces: Node[];
  /** For each face, the cells below and above it, and the widths of both. */
  private readonly spans: { below: number; above: number; lower: number; upper: number }[];
  private readonly ties: Tie[][];
  /** Of each body, the faces inside it. */
  private readonly covered: Weighted[][];

  constructor(
    private readonly grid: Grid,
    private readonly fluid: { readonly density: number; readonly viscosity: number },
    private readonly bodies: readonly Immersed[],
  ) {
    const staggered = new Staggered(grid.widths);
    const { places } = staggered;
    const indexOf = staggered.field([...places.keys()]);
    // Of the faces across an axis, or of the cells for −1.
    const nodesOf = (own: number): Node[] =>
      places.map((place) => {
        const links = [0, 1, 2, 3, 4, 5].map((side) => {
          const [axis, upper] = [side >> 1, side & 1];
          const area =
            axis === own
              ? staggered.gap(place, axis) * staggered.width(moved(place, axis, upper - 1), axis)
              : staggered.width(place, axis) * staggered.gap(moved(place, axis, upper), axis);
          return {
            to: Math.max(0, own) * places.length + indexOf(moved(place, axis, 2 * upper - 1)),
            weight: 1 / area,
          };
        });
        const point = three((axis) => (axis === own ? grid.faces : grid.centres)[axis][place[axis]]);
        return { point, links, volume: staggered.volume(place, own), centre: sum(links.map(({ weight }) => weight)) };
      });
    [this.cells, this.faces] = [nodesOf(-1), [0, 1, 2].flatMap(nodesOf)];
    this.spans = [0, 1, 2].flatMap((axis) =>
      places.map((place, above) => {
        const before = moved(place, axis, -1);
        return {
          below: indexOf(before),
          above,
          lower: staggered.width(before, axis),
          upper: staggered.width(place, axis),
        };
      }),
    );
    this.ties = bodies.map((body) => {
      const [offsets, surface] = [this.faces.map(({ point }) => offsetFrom(body, point, grid.size)), surfaceOf(body)];
      const distances = offsets.map((offset) => surface(offset).distance);
      const depths = distances.map((distance) => Math.max(0, -distance));
      return this.faces.flatMap((node, face) => {
        // The slip at a neighbour inside is on the line from that of the face through zero at the surface.
        const [inside, grip] = [distances[face] <= 0, around(node, depths) / distances[face]];
        if (!inside && grip === 0) return [];
        const [x, y, z] = offsets[face];
        const modes = [
          [1, 0, 0, 0, z, -y],
          [0, 1, 0, -z, 0, x],
          [0, 0, 1, y, -x, 0],
        ];
        return { face, inside, grip, mode: modes[Math.floor(face / places.length)] };
      });
    });
    this.covered = this.weigh(0).map((ties) => ties.filter(({ inside }) => inside));
  }

  /** Free bodies take the rigid motion nearest to the velocity inside them, and impose it. */
  project(velocity: number[]): number[] {
    const motions = this.covered.map((ties, body) =>
      this.bodies[body].free
        ? solve(
            (motion) => momentsOf(ties, ({ mass, mode }) => mass * dot(mode, motion)),
            momentsOf(ties, ({ mass, face }) => mass * velocity[face]),
          )
        : this.bodies[body].velocity,
    );
    return this.impose(velocity, this.covered, motions);
  }

  /** The force and the torque on each body: the divergence of the stress, over the faces that are tied to it. */
  stress(velocity: number[], pressure: number[]): number[][] {
    const slopes = this.gradient(pressure);
    return this.ties.map((ties) =>
      momentsOf(ties, ({ face }) => {
        const node = this.faces[face];
        const laplacian = around(node, velocity) - node.centre * velocity[face];
        return node.volume * (this.fluid.viscosity * laplacian - slopes[face]);
      }),
    );
  }

  /** For bodies that are no lighter than the fluid, and that move. */
  advance(
    start: Record<'velocity' | 'guess' | 'pressure', number[]>,
    { step, passes, tolerance }: Record<'step' | 'passes' | 'tolerance', number>,
  ): { velocity: number[]; pressure: number[]; motions: (readonly number[])[]; loads: number[][] } {
    const { bodies, faces, cells, covered } = this;
    const { density, viscosity } = this.fluid;
    const diffusion = (step * viscosity) / density;
    const coupled = this.weigh(diffusion);
    const excess = bodies.map((body) => body.bulk.map((bulk) => (body.density - density) * bulk));
    /** The motion of a body after it has shared its momentum with these faces. */
    const share = (body: number, ties: Weighted[], field: number[], before: readonly number[]): readonly number[] => {
      const momentum = (motion: readonly number[], speed: (tie: Tie) => number): number[] =>
        momentsOf(ties, (tie) => tie.mass * speed(tie)).map(
          (part, freedom) => part + excess[body][freedom] * motion[freedom],
        );
      if (!bodies[body].free) return before;
      return solve(
        (motion) => momentum(motion, ({ mode }) => dot(mode, motion)),
        momentum(before, ({ face }) => field[face]),
      );
    };
    const given = (ties: Weighted[], field: number[], motion: readonly number[]): number[] =>
      momentsOf(ties, ({ mass, face, mode }) => mass * (field[face] - dot(mode, motion)));
    const filled = bodies.map((body) => coverOf([body], this.grid, this.grid.size).map((part) => part === 1));
    const densities = cells.map((_, cell) =>
      Math.max(density, ...bodies.map((body, index) => (body.free && filled[index][cell] ? body.density : 0))),
    );
    const reach = this.spans.map(
      ({ below, above, lower, upper }) =>
        (step * (lower + upper)) / (lower * densities[below] + upper * densities[above]),
    );
    const yielded = (pressure: number[]): number[] =>
      this.gradient(pressure).map((slope, face) => -reach[face] * slope);

    let [velocity, pressure] = [start.guess, start.pressure];
    let [motions, impulses, relaxed]: [(readonly number[])[], number[][], number[]] = [[], [], []];
    for (let pass = 0; pass < passes; pass++) {
      const source = this.gradient(pressure).map((slope, face) => start.velocity[face] - (step * slope) / density);
      const diffused = this.iterate(velocity, diffusion, tolerance, (field) => {
        relaxed = faces.map(
          (node, face) => (source[face] + diffusion * around(node, field)) / (1 + diffusion * node.centre),
        );
        motions = coupled.map((ties, body) => share(body, ties, relaxed, bodies[body].velocity));
        return this.impose(relaxed, coupled, motions);
      });
      impulses = coupled.map((ties, body) => given(ties, relaxed, motions[body]));
      const outflow = this.outflow(diffused);
      const change = solve(
        (trial) => this.outflow(yielded(trial)),
        outflow.map((rate) => -rate),
      );
      // The bodies feel the change of the pressure as the fluid in their place would.
      const pushed = this.gradient(change).map((slope, face) => diffused[face] - (step * slope) / density);
      motions = covered.map((ties, body) => share(body, ties, pushed, motions[body]));
      impulses = covered.map((ties, body) =>
        given(ties, pushed, motions[body]).map((part, freedom) => part + impulses[body][freedom]),
      );
      velocity = this.impose(
        yielded(change).map((gain, face) => diffused[face] + gain),
        covered,
        motions,
      );
      pressure = pressure.map((value, cell) => value + change[cell] - (viscosity * outflow[cell]) / cells[cell].volume);
    }
    for (const inside of [...filled, ...filled])
      for (const [cell, node] of cells.entries())
        if (inside[cell]) pressure[cell] = around(node, pressure) / node.centre;
    const loads = bodies.map(({ bulk, velocity: before }, body) =>
      freedoms.map(
        (freedom) =>
          (impulses[body][freedom] + density * bulk[freedom] * (motions[body][freedom] - before[freedom])) / step,
      ),
    );
    return { velocity, pressure, motions, loads };
  }

  /** Chebyshev's acceleration of a sweep, and one plain sweep after it. */
  private iterate(
    guess: number[],
    diffusion: number,
    tolerance: number,
    sweep: (field: number[]) => number[],
  ): number[] {
    const largest = (axis: number): number =>
      this.faces.reduce((most, { links }) => Math.max(most, links[2 * axis].weight + links[2 * axis + 1].weight), 0);
    const inverse = 1 + 1 / (diffusion * sum([0, 1, 2].map(largest)));
    const polynomial = (degree: number): number => Math.cosh(degree * Math.acosh(inverse));
    let [before, field] = [guess, sweep(guess)];
    for (let degree = 1; polynomial(degree) < Math.max(8, 1 / (inverse * tolerance)); degree++) {
      const weight = (2 * inverse * polynomial(degree)) / polynomial(degree + 1);
      [before, field] = [field, sweep(field).map((value, face) => weight * value + (1 - weight) * before[face])];
    }
    return sweep(field);
  }

  /** A face inside bodies takes their mean velocity, and one outside weighs their grips against its own diagonal. */
  private weigh(diffusion: number): Weighted[][] {
    const [owners, grips] = [this.faces.map(() => 0), this.faces.map(() => 0)];
    for (const { face, inside, grip } of this.ties.flat())
      if (inside) owners[face]++;
      else grips[face] += diffusion * grip;
    return this.ties.map((ties) =>
      ties.map((tie) => {
        const { face, inside, grip } = tie;
        const diagonal = 1 + diffusion * this.faces[face].centre;
        const share = owners[face] > 0 ? Number(inside) / owners[face] : (diffusion * grip) / (diagonal + grips[face]);
        return { ...tie, share, mass: this.fluid.density * this.faces[face].volume * diagonal * share };
      }),
    );
  }

  private impose(velocity: number[], weighted: Weighted[][], motions: (readonly number[])[]): number[] {
    const result = [...velocity];
    for (const [body, ties] of weighted.entries())
      for (const { face, share, mode } of ties) result[face] += share * (dot(mode, motions[body]) - velocity[face]);
    return result;
  }

  private gradient(pressure: number[]): number[] {
    return this.spans.map(
      ({ below, above, lower, upper }) => (2 * (pressure[above] - pressure[below])) / (lower + upper),
    );
  }

  /** The volume that leaves each cell in unit time. */
  private outflow(velocity: number[]): number[] {
    const rates = this.cells.map(() => 0);
    this.spans.forEach(({ below, above, lower, upper }, face) => {
      const rate = (2 * velocity[face] * this.faces[face].volume) / (lower + upper);
      rates[below] += rate;
      rates[above] -= rate;
    });
    return rates;
  }
}
