import type { Triple } from '../compute/backend.js';
import type { Grid } from '../grid/grid.js';
import {
  InputError,
  requireBetween,
  requireChoice,
  requireCount,
  requireFinite,
  requireKeys,
  requirePositive,
  requireVector,
} from '../input.js';
import type { Body, Vertex } from './options.js';

/** A checked shape, and where it starts. */
export interface Solid {
  readonly position: Triple;
  readonly angle: number;
  /** The farthest that its surface is from the centroid. */
  readonly outer: number;
  /** The radius of a container's hollow; else 0. */
  readonly inner: number;
  /** From the centroid. None, unless it is a polygon. */
  readonly vertices: readonly Vertex[];
  readonly volume: number;
  /** The moment of inertia at unit density. */
  readonly moment: number;
  /** Its diameter, the wall of a container, or the width of a disk with a polygon's ratio of area to radius. */
  readonly breadth: number;
}

const keysOf = {
  disk: ['radius'],
  sphere: ['radius'],
  container: ['radius', 'thickness'],
  polygon: ['vertices', 'angle'],
};

/** The closed section NACA 00xx, from its nose at the origin along x, with points crowded towards both ends. */
export function nacaOutline(thickness: number, chord = 1, pointsOnEachSide = 60): Vertex[] {
  requireBetween('the thickness over the chord', thickness, 1e-3, 1);
  requirePositive('the chord', chord);
  const count = requireCount('the number of points', pointsOnEachSide, 2);
  // The standard polynomial is blunt at x = 1, and is carried on to where it closes.
  const tail = 1.0089304;
  return Array.from({ length: 2 * count }, (_, point) => {
    const x = (tail * (1 - Math.cos((Math.PI * point) / count))) / 2;
    const height = 5 * thickness * (0.2969 * Math.sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))));
    return [(chord * x) / tail, (chord * height * Math.sign(point - count)) / tail];
  });
}

function edgesOf(vertices: readonly Vertex[]): [Vertex, Vertex][] {
  return vertices.map((vertex, index) => [vertex, vertices[(index + 1) % vertices.length]]);
}

function requireSimple(vertices: readonly Vertex[]): void {
  if (!Array.isArray(vertices) || vertices.length < 3) throw new InputError('a polygon needs three vertices or more');
  for (const vertex of vertices) {
    if (vertex?.length !== 2) throw new InputError('a vertex must be two numbers, for x and y');
    for (const value of vertex) requireFinite('a vertex', value);
  }
  const edges = edgesOf(vertices);
  const side = ([[x0, y0], [x1, y1]]: Vertex[], [x, y]: Vertex): number => (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
  const parts = (edge: Vertex[], [from, to]: Vertex[]): boolean =>
    side(edge, from) * side(edge, to) < -1e-18 * Math.hypot(to[0] - from[0], to[1] - from[1]) ** 4;
  for (const [index, edge] of edges.entries()) {
    const crossed = edges.findIndex((other, later) => later > index && parts(edge, other) && parts(other, edge));
    if (crossed >= 0) throw new InputError(`the edges ${index} and ${crossed} of the polygon cross`);
  }
}

/** Over the triangles from the origin: their signed areas, each times a mean over the triangle. */
function integrate(vertices: readonly Vertex[], mean: (from: Vertex, to: Vertex) => number): number {
  return edgesOf(vertices).reduce(
    (total, [from, to]) => total + ((from[0] * to[1] - from[1] * to[0]) / 2) * mean(from, to),
    0,
  );
}

function polygonOf(body: Body & { shape: 'polygon' }, depth: number): Solid {
  requireSimple(body.vertices);
  const from = ([left, bottom]: readonly number[]): Vertex[] => body.vertices.map(([x, y]) => [x - left, y - bottom]);
  const [first] = body.vertices;
  const area = integrate(from(first), () => 1);
  if (area === 0) throw new InputError('the polygon has no area');
  const centroid = first.map(
    (place, axis) => place + integrate(from(first), (one, other) => (one[axis] + other[axis]) / 3) / area,
  );
  const vertices = from(centroid);
  const polar = integrate(vertices, ([a, b], [c, d]) => (a * a + a * c + c * c + b * b + b * d + d * d) / 6);
  const outer = vertices.reduce((most, vertex) => Math.max(most, Math.hypot(...vertex)), 0);
  return {
    position: body.position ?? [centroid[0], centroid[1], 0],
    angle: requireFinite('the angle', body.angle ?? 0),
    outer,
    inner: 0,
    vertices,
    volume: depth * Math.abs(area),
    moment: depth * Math.abs(polar),
    breadth: (2 * Math.abs(area)) / (Math.PI * outer),
  };
}

function roundOf(body: Exclude<Body, { shape: 'polygon' }>, depth: number | undefined): Solid {
  const radius = requirePositive('the radius', body.radius);
  const hollow = body.shape === 'container';
  const [inner, outer] = hollow ? [radius, radius + requirePositive('the thickness', body.thickness)] : [0, radius];
  const between = (power: number): number => Math.PI * (outer ** power - inner ** power);
  return {
    position: body.position,
    angle: 0,
    outer,
    inner,
    vertices: [],
    volume: depth ? depth * between(2) : (4 / 3) * between(3),
    moment: depth ? (depth * between(4)) / 2 : (8 / 15) * between(5),
    breadth: hollow ? outer - inner : 2 * outer,
  };
}

export function solidOf(body: Body, grid: Grid, planar: boolean): Solid {
  const shape = requireChoice('shape', body?.shape, Object.keys(keysOf) as Body['shape'][]);
  const common = ['shape', 'position', 'motion', 'density', 'velocity', 'spin'];
  requireKeys(`property of a ${shape}`, body, [...common, ...keysOf[shape]]);
  if (shape === 'sphere' && planar) throw new InputError('a sphere needs three dimensions; in two, use a disk');
  if ((shape === 'disk' || shape === 'polygon') && !planar)
    throw new InputError(`a ${shape} needs two dimensions, which is one periodic cell along z`);
  const depth = grid.size[2];
  const solid = body.shape === 'polygon' ? polygonOf(body, depth) : roundOf(body, planar ? depth : undefined);
  const [x, y, z] = requireVector('the position', solid.position);
  return { ...solid, position: [x, y, planar ? grid.centres[2][0] : z] };
}

/** How far a shape reaches from its centroid along an axis, downwards and upwards. */
export function extentOf({ outer, vertices }: Solid, angle: number, axis: number): [number, number] {
  if (vertices.length === 0) return [-outer, outer];
  const [alongX, alongY] = axis === 0 ? [Math.cos(angle), -Math.sin(angle)] : [Math.sin(angle), Math.cos(angle)];
  let [lowest, highest] = [0, 0];
  for (const [x, y] of vertices) {
    lowest = Math.min(lowest, alongX * x + alongY * y);
    highest = Math.max(highest, alongX * x + alongY * y);
  }
  return [lowest, highest];
}
