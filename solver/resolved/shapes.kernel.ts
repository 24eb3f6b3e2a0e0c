import type { Integer, Integers, Real, Reals } from '../compute/kernel.js';
import { magnitude, scale, tiny, type Vector } from '../particles/vector.kernel.js';

/** Of all bodies. `pose`, like all that has to do with motion, holds six numbers for each: three axes, three turns. */
export interface Shapes {
  readonly outer: Reals;
  readonly inner: Reals;
  readonly firstVertex: Integers;
  readonly xs: Reals;
  readonly ys: Reals;
  readonly pose: Reals;
}

/** One body where it is. A polygon has the vertices from `first` up to `end`. */
export interface Figure {
  readonly centre: Vector;
  readonly outer: Real;
  readonly inner: Real;
  readonly first: Integer;
  readonly end: Integer;
  readonly cosine: Real;
  readonly sine: Real;
  readonly xs: Reals;
  readonly ys: Reals;
}

/** The distance is negative inside, and the normal points outwards. */
export interface Nearest {
  readonly distance: Real;
  readonly normal: Vector;
}

export function translationOf(motion: Reals, body: Integer): Vector {
  return { x: motion[6 * body], y: motion[6 * body + 1], z: motion[6 * body + 2] };
}

export function figureOf({ outer, inner, firstVertex, xs, ys, pose }: Shapes, body: Integer): Figure {
  const first = firstVertex[body];
  const end = firstVertex[body + 1];
  return {
    centre: translationOf(pose, body),
    outer: outer[body],
    inner: inner[body],
    first,
    end,
    cosine: end > first ? Math.cos(pose[6 * body + 5]) : 1,
    sine: end > first ? Math.sin(pose[6 * body + 5]) : 0,
    xs,
    ys,
  };
}

/** From the body's own axes to those of the grid. */
export function turned({ cosine, sine }: Figure, x: Real, y: Real): Vector {
  return { x: cosine * x - sine * y, y: sine * x + cosine * y, z: 0 };
}

function nearestOnPolygon(figure: Figure, offset: Vector): Nearest {
  const { first, end, cosine, sine, xs, ys } = figure;
  const x = cosine * offset.x + sine * offset.y;
  const y = cosine * offset.y - sine * offset.x;
  let least = 1 / tiny;
  let awayX = 0;
  let awayY = 0;
  let sign = 1;
  for (let vertex = first; vertex < end; vertex++) {
    const next = vertex + 1 < end ? vertex + 1 : first;
    const edgeX = xs[next] - xs[vertex];
    const edgeY = ys[next] - ys[vertex];
    const fromX = x - xs[vertex];
    const fromY = y - ys[vertex];
    const along = Math.min(1, Math.max(0, (fromX * edgeX + fromY * edgeY) / (edgeX * edgeX + edgeY * edgeY + tiny)));
    const squared = (fromX - along * edgeX) ** 2 + (fromY - along * edgeY) ** 2;
    if (squared < least) {
      least = squared;
      awayX = fromX - along * edgeX;
      awayY = fromY - along * edgeY;
    }
    const straddles = (ys[vertex] <= y && y < ys[next]) || (ys[next] <= y && y < ys[vertex]);
    if (straddles && (edgeX * fromY - edgeY * fromX) * edgeY > 0) sign = -sign;
  }
  const distance = Math.sqrt(least);
  return { distance: sign * distance, normal: scale(sign / (distance + tiny), turned(figure, awayX, awayY)) };
}

/** The point is given from the centroid. */
export function nearestSurface(figure: Figure, offset: Vector): Nearest {
  if (figure.end > figure.first) return nearestOnPolygon(figure, offset);
  const radius = magnitude(offset);
  const within = figure.inner > 0 && 2 * radius < figure.inner + figure.outer;
  return {
    distance: within ? figure.inner - radius : radius - figure.outer,
    normal: scale((within ? -1 : 1) / (radius + tiny), offset),
  };
}

export function distanceAt(figure: Figure, x: Real, y: Real, z: Real): Real {
  const { centre } = figure;
  return nearestSurface(figure, { x: x - centre.x, y: y - centre.y, z: z - centre.z }).distance;
}
