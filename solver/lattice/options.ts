import type { Triple } from '../compute/backend.js';
import {
  InputError,
  requireChoice,
  requireCount,
  requireKeys,
  requireMemory,
  requirePositive,
  requireTriple,
  requireVector,
} from '../input.js';
import { axisNames, type LatticeSphere, type LatticeWalls } from './geometry.js';
import { Layout } from './layout.js';

export const collisions = ['two-relaxation-times', 'bgk'] as const;
export const bounceBacks = ['interpolated', 'plain'] as const;

export interface LatticeScheme {
  /** With `bgk`, which has one relaxation time, the drag of a body depends on the viscosity. */
  readonly collision?: (typeof collisions)[number];
  /** `plain` puts every surface halfway along its links, so a sphere is a staircase. */
  readonly bounceBack?: (typeof bounceBacks)[number];
}

/** In lattice units: the spacing, the time step and the reference density are 1. */
export interface LatticeOptions extends LatticeScheme {
  readonly nodes: Triple;
  /** Above 1/2. The kinematic viscosity is (relaxationTime - 1/2) / 3. */
  readonly relaxationTime: number;
  /** Drops the quadratic terms of the equilibrium, so that the Reynolds number is exactly zero. */
  readonly stokes?: boolean;
  /** Per unit volume of fluid. */
  readonly force?: Triple;
  /** An axis that is not named is periodic. */
  readonly walls?: { readonly [Axis in (typeof axisNames)[number]]?: LatticeWalls };
  /** They stay in their places, though their surfaces can be given a velocity. */
  readonly spheres?: readonly LatticeSphere[];
}

/** The product (tau - 1/2)(tau_odd - 1/2) that puts a plane wall exactly halfway between nodes. */
const magic = 3 / 16;

export function relaxationRates({ relaxationTime, collision }: LatticeOptions): { evenRate: number; oddRate: number } {
  const oddTime = collision === 'bgk' ? relaxationTime : 0.5 + magic / (relaxationTime - 0.5);
  return { evenRate: 1 / relaxationTime, oddRate: 1 / oddTime };
}

/** In bytes, for a box whose spheres have this much surface. */
export function latticeMemory(nodes: Triple, sphereSurface = 0): number {
  const { length, count } = new Layout(nodes);
  const faces = 2 * (nodes[0] * nodes[1] + nodes[1] * nodes[2] + nodes[2] * nodes[0]);
  // Up to 6 links cross a unit of surface, and each is in a growing list before it is in an array.
  return 8 * length + 68 * count + 6 * 150 * (faces + sphereSurface);
}

export function requireRelaxationTime(value: number): number {
  if (Number.isFinite(value) && value > 0.5) return value;
  throw new InputError(`relaxationTime must be above 0.5, where the viscosity vanishes, not ${value}`);
}

/** Each of the `ranks` holds its share of the planes. */
export function requireLatticeOptions(options: LatticeOptions, ranks = 1): void {
  requireKeys('lattice option', options, [
    'nodes',
    'relaxationTime',
    'stokes',
    'force',
    'walls',
    'spheres',
    'collision',
    'bounceBack',
  ]);
  requireChoice('collision', options.collision ?? collisions[0], collisions);
  requireChoice('bounceBack', options.bounceBack ?? bounceBacks[0], bounceBacks);
  const { nodes, relaxationTime, force = [0, 0, 0], walls = {}, spheres = [] } = options;
  requireTriple('nodes', nodes, requireCount);
  requireRelaxationTime(relaxationTime);
  requireVector('force', force);
  requireKeys('axis of walls', walls, axisNames);
  for (const [axis, name] of axisNames.entries()) {
    requireKeys('wall', walls[name] ?? {}, ['lower', 'upper']);
    for (const side of ['lower', 'upper'] as const) {
      const wall = `the velocity of the ${side} ${name} wall`;
      if (requireVector(wall, walls[name]?.[side] ?? [0, 0, 0])[axis] !== 0)
        throw new InputError(`${wall} must lie in its plane`);
    }
  }
  let surface = 0;
  for (const [index, sphere] of spheres.entries()) {
    requireKeys('property of a sphere', sphere, ['centre', 'diameter', 'cylinderAlong']);
    requireChoice('axis of a cylinder', sphere.cylinderAlong ?? 'x', axisNames);
    requireVector(`the centre of sphere ${index}`, sphere.centre);
    surface += Math.PI * requirePositive(`the diameter of sphere ${index}`, sphere.diameter) ** 2;
  }
  const what = `a lattice of ${nodes.join(' x ')} nodes`;
  const own: Triple = [nodes[0], nodes[1], Math.ceil(nodes[2] / ranks)];
  requireMemory(what, latticeMemory(own, Math.min(surface / ranks, own[0] * own[1] * own[2])));
  if (new Layout(own).length >= 2 ** 31) throw new InputError(`${what} has more than 2^31 populations`);
}
