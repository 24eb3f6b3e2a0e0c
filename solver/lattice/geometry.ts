import type { Backend, Bound, Triple } from '../compute/backend.js';
import type { Slabs } from '../compute/ranks/slabs.js';
import { InputError } from '../input.js';
import type { Links, Seams } from './boundaries.kernel.js';
import type { Layout } from './layout.js';
import { alongX, alongY, alongZ, directions, opposite, weight } from './stencil.kernel.js';
import type { Blocks } from './step.kernel.js';

export const axisNames = ['x', 'y', 'z'] as const;

export interface LatticeSphere {
  readonly centre: Triple;
  readonly diameter: number;
  /** Stretches it along this axis into an endless cylinder. */
  readonly cylinderAlong?: (typeof axisNames)[number];
}

/** The velocities of the two walls across an axis; at rest by default. */
export interface LatticeWalls {
  readonly lower?: Triple;
  readonly upper?: Triple;
}

type Lists<Record> = { [Name in keyof Record]: number[] };

export interface Geometry {
  readonly isFluid: Int32Array;
  readonly fluidNodes: number;
  readonly seams: Lists<Seams>;
  readonly links: Lists<Omit<Links, 'reflected'>>;
  /** The sphere that each link meets, or `none` for a wall. */
  readonly linkOwners: number[];
  readonly blocks: Lists<Blocks>;
  /** The seams between ranks, in the order in which both list them: for the rank below, and for the one above. */
  readonly crossings: readonly { readonly incoming: Populations; readonly outgoing: Populations }[];
}

export interface Populations {
  readonly direction: number[];
  readonly node: number[];
}

export const none = -1;
const axes = [0, 1, 2];

/**
 * Finds the solid nodes, and lists what streaming alone does not deliver. An axis without walls is periodic. With
 * `slabs`, the layout is that of this rank's planes.
 */
export function buildGeometry(
  layout: Layout,
  walls: readonly (LatticeWalls | undefined)[],
  spheres: readonly LatticeSphere[],
  interpolated: boolean,
  slabs?: Slabs,
): Geometry {
  const box = new Box(layout, walls, slabs);
  const owners = markSpheres(box, spheres);
  const ownerOf = (node: number): number => owners[node + layout.plane];
  const isFluid = new Int32Array(layout.count);
  let fluidNodes = 0;
  layout.forEachNode((node) => {
    isFluid[node] = Number(ownerOf(node) === none);
    fluidNodes += isFluid[node];
  });
  fluidNodes = slabs?.ranks.sum(fluidNodes) ?? fluidNodes;
  if (fluidNodes === 0) throw new InputError('the spheres leave no fluid node');

  const seams: Geometry['seams'] = { starts: [0], direction: [], ghost: [], image: [] };
  const links: Geometry['links'] = { starts: [0], direction: [], node: [], interpolation: [], push: [] };
  const linkOwners: number[] = [];
  const blocks: Geometry['blocks'] = { first: [], end: [] };
  const addLink = (place: Triple, direction: number, next: number): void => {
    const step: Triple = [alongX[direction], alongY[direction], alongZ[direction]];
    const owner = next === none ? none : ownerOf(next);
    const behind = box.find(place[0] - step[0], place[1] - step[1], place[2] - step[2]);
    const interpolates = interpolated && owner !== none && behind !== none && ownerOf(behind) === none;
    const fraction = interpolates ? box.cutFraction(place, step, spheres[owner]) : 0.5;
    links.direction.push(direction);
    links.node.push(box.index(...place));
    links.interpolation.push((1 - 2 * fraction) / (1 + 2 * fraction));
    links.push.push(owner === none ? -6 * weight(direction) * box.wallSpeed(place, step) : 0);
    linkOwners.push(owner);
  };

  const [width, height, depth] = layout.nodes;
  const addDirection = (direction: number, firstRow: number, endRow: number, k: number): void => {
    const offset = layout.offset(direction);
    for (let j = firstRow; j < endRow; j++) {
      for (let i = 0, node = box.index(0, j, k); i < width; i++, node++) {
        if (isFluid[node] === 0 || isFluid[node + offset] === 1) continue;
        const next = box.find(i + alongX[direction], j + alongY[direction], k + alongZ[direction]);
        if (next === none || ownerOf(next) !== none) addLink([i, j, k], direction, next);
        else if (next >= 0 && next < layout.count) {
          seams.direction.push(opposite(direction));
          seams.ghost.push(next - offset);
          seams.image.push(node);
        }
      }
    }
  };

  for (let k = box.first; k < box.first + depth; k++) {
    for (let firstRow = 0; firstRow < height; firstRow += layout.rowsInBlock) {
      const endRow = Math.min(firstRow + layout.rowsInBlock, height);
      for (let direction = 1; direction < directions; direction++) addDirection(direction, firstRow, endRow, k);
      blocks.first.push(box.index(0, firstRow, k));
      blocks.end.push(box.index(0, endRow, k));
      for (const list of [seams, links]) list.starts.push(list.direction.length);
    }
  }
  /** The links between fluid nodes that leave a plane along `sign`: what returns along each, where it is and where it belongs. */
  const crossing = (k: number, sign: number, atGhost: boolean): Populations => {
    const list: Populations = { direction: [], node: [] };
    for (let direction = 1; direction < directions; direction++) {
      if (alongZ[direction] !== sign) continue;
      for (let j = 0; j < height; j++) {
        for (let i = 0; i < width; i++) {
          const [node, next] = [box.find(i, j, k), box.find(i + alongX[direction], j + alongY[direction], k + sign)];
          if (node === none || next === none || ownerOf(node) !== none || ownerOf(next) !== none) continue;
          list.direction.push(opposite(direction));
          list.node.push(atGhost ? next - layout.offset(direction) : node);
        }
      }
    }
    return list;
  };
  const crossings = (slabs ? [-1, 1] : []).map((sign) => {
    const edge = sign < 0 ? box.first : box.first + depth - 1;
    return { incoming: crossing(edge, sign, false), outgoing: crossing(edge + sign, -sign, true) };
  });
  return { isFluid, fluidNodes, seams, links, linkOwners, blocks, crossings };
}

/** The lists as the kernels take them. */
export function bindLists(
  backend: Backend,
  { seams, links, blocks }: Geometry,
): { seams: Bound<Seams>; links: Bound<Links>; blocks: Bound<Blocks> } {
  return {
    seams: {
      starts: backend.integers(seams.starts),
      direction: backend.integers(seams.direction),
      ghost: backend.integers(seams.ghost),
      image: backend.integers(seams.image),
    },
    links: {
      starts: backend.integers(links.starts),
      direction: backend.integers(links.direction),
      node: backend.integers(links.node),
      interpolation: backend.reals(links.interpolation),
      push: backend.reals(links.push),
      reflected: backend.reals(links.node.length),
    },
    blocks: { first: backend.integers(blocks.first), end: backend.integers(blocks.end) },
  };
}

/** The sphere that holds each node, from the plane below the layout to the plane above it. */
function markSpheres(box: Box, spheres: readonly LatticeSphere[]): Int32Array {
  const { count, plane: planeLength } = box.layout;
  const owners = new Int32Array(count + 2 * planeLength).fill(none);
  for (const [owner, sphere] of spheres.entries()) {
    const { diameter } = sphere;
    const radius = diameter / 2;
    const [columns, rows, planes] = axes.map((axis) =>
      Array.from({ length: box.nodes[axis] }, (_, index) => ({
        index,
        square: box.separation(axis, index, sphere) ** 2,
      })).filter(({ square }) => square < radius ** 2),
    );
    let covered = 0;
    for (const plane of planes) {
      const images = box.imagesOf(plane.index);
      for (const row of rows) {
        for (const column of columns) {
          if (column.square + row.square + plane.square >= radius ** 2) continue;
          for (const k of images) owners[planeLength + box.index(column.index, row.index, k)] = owner;
          covered++;
        }
      }
    }
    if (covered === 0) throw new InputError(`sphere ${owner}, of diameter ${diameter}, covers no node of the lattice`);
  }
  return owners;
}

/** Node i lies at i + 1/2, and walls at 0 and at the number of nodes. */
class Box {
  /** Of the whole box. */
  readonly nodes: Triple;
  /** The plane with which the layout starts. */
  readonly first: number;

  constructor(
    readonly layout: Layout,
    private readonly walls: readonly (LatticeWalls | undefined)[],
    private readonly slabs?: Slabs,
  ) {
    this.nodes = [layout.nodes[0], layout.nodes[1], slabs?.layers ?? layout.nodes[2]];
    this.first = slabs?.first ?? 0;
  }

  index(i: number, j: number, k: number): number {
    return this.layout.index(i, j, k - this.first);
  }

  /** Where a plane stands among this rank's, and the one on either side of them. */
  imagesOf(plane: number): number[] {
    const { slabs } = this;
    if (!slabs) return [plane];
    return [plane - slabs.layers, plane, plane + slabs.layers].filter((k) => k >= slabs.first - 1 && k <= slabs.end);
  }

  /** The node at, or one step outside, the box; `none` beyond a wall. Another rank's node lies outside the layout. */
  find(x: number, y: number, z: number): number {
    const [i, j, k] = [this.wrap(0, x), this.wrap(1, y), this.wrap(2, z)];
    return i === none || j === none || k === none ? none : this.index(i, j, this.slabs ? z : k);
  }

  private wrap(axis: number, index: number): number {
    const size = this.nodes[axis];
    return this.walls[axis] && (index < 0 || index >= size) ? none : (index + size) % size;
  }

  /** Of a node from the nearest image of a centre, or of the axis of a cylinder. */
  separation(axis: number, index: number, { centre, cylinderAlong }: LatticeSphere): number {
    if (cylinderAlong === axisNames[axis]) return 0;
    const size = this.nodes[axis];
    const distance = index + 0.5 - centre[axis];
    return this.walls[axis] ? distance : distance - size * Math.round(distance / size);
  }

  /** The part of a link that lies before the sphere in which it ends. */
  cutFraction(place: Triple, step: Triple, sphere: LatticeSphere): number {
    const { diameter, cylinderAlong } = sphere;
    const end = axes.map((axis) => this.separation(axis, place[axis] + step[axis], sphere));
    const length = dot(step, step) - (cylinderAlong ? step[axisNames.indexOf(cylinderAlong)] ** 2 : 0);
    const along = dot(end, step) / length;
    const inside = along + Math.sqrt(Math.max(0, along ** 2 + (diameter ** 2 / 4 - dot(end, end)) / length));
    return Math.max(0, 1 - inside);
  }

  /** Along a link. One that ends on an edge has only components normal to the two walls, where both are at rest. */
  wallSpeed(place: Triple, step: Triple): number {
    const crossed = axes.flatMap((axis) => {
      const index = place[axis] + step[axis];
      const walls = this.walls[axis];
      if (!walls || (index >= 0 && index < this.nodes[axis])) return [];
      return dot((index < 0 ? walls.lower : walls.upper) ?? [0, 0, 0], step);
    });
    return crossed.length === 1 ? crossed[0] : 0;
  }
}

function dot(first: readonly number[], second: readonly number[]): number {
  return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}
