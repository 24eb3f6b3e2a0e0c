import type { Triple } from '../compute/backend.js';
import { InputError, requireCount, requireFinite, requireKeys, requirePositive, requireVector } from '../input.js';
import { volumeOf } from './sphere.kernel.js';
import { vectorOf } from './vector.kernel.js';
import { approachWall, type Wall } from './walls.kernel.js';

/** A particle as the user gives it, with either a density or a mass. */
export interface Sphere {
  readonly position: Triple;
  readonly radius: number;
  readonly density?: number;
  readonly mass?: number;
  readonly velocity?: Triple;
  /** Angular velocity. */
  readonly spin?: Triple;
  /** Selects contact properties. Default 0. */
  readonly species?: number;
  /** Feels forces and does not move. */
  readonly fixed?: boolean;
  /** How many real particles it stands for, which makes it a parcel. Default 1. */
  readonly weight?: number;
  /** In coulombs. Default 0. */
  readonly charge?: number;
}

export type SphereState = Required<Omit<Sphere, 'density' | 'weight' | 'charge'>> & Pick<Sphere, 'weight' | 'charge'>;

const keys = ['position', 'radius', 'density', 'mass', 'velocity', 'spin', 'species', 'fixed', 'weight', 'charge'];
const still: Triple = [0, 0, 0];

/** Checks a sphere and fills in its defaults. */
export function completeSphere(sphere: Sphere, walls: readonly Wall[]): SphereState {
  requireKeys('property of a particle', sphere, keys);
  const { position, radius, density, mass, velocity = still, spin = still, species = 0, fixed = false } = sphere;
  requirePositive('radius', radius);
  if ((density === undefined) === (mass === undefined))
    throw new InputError('a particle needs either a density or a mass');
  const centre = vectorOf(requireVector('position', position));
  if (walls.some((wall) => approachWall(centre, wall).distance < 0)) {
    throw new InputError(`a particle at (${position.join(', ')}) lies outside the walls`);
  }
  if (fixed && velocity.some((component) => component !== 0))
    throw new InputError('a fixed particle cannot have a velocity');
  const state: { -readonly [Name in keyof SphereState]: SphereState[Name] } = {
    position,
    radius,
    mass: requirePositive('mass', mass ?? volumeOf(radius) * requirePositive('density', density as number)),
    velocity: requireVector('velocity', velocity),
    spin: requireVector('spin', spin),
    species: requireCount('species', species, 0),
    fixed,
  };
  if (sphere.weight !== undefined) state.weight = requirePositive('weight', sphere.weight);
  if (sphere.charge !== undefined) state.charge = requireFinite('charge', sphere.charge);
  return state;
}
