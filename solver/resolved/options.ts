import type { Triple } from '../compute/backend.js';
import type { ConstantFluid, FlowOptions } from '../flow/options.js';
import type { Formula } from '../formula/formula.js';

export type Vertex = readonly [x: number, y: number];

export type Shape =
  /** A disk in two dimensions, a sphere in three. */
  | { readonly shape: 'disk' | 'sphere'; readonly position: Triple; readonly radius: number }
  /** A ring in two dimensions, a hollow sphere in three. The radius is the inner one. */
  | { readonly shape: 'container'; readonly position: Triple; readonly radius: number; readonly thickness: number }
  /** In two dimensions. Its centroid is moved to `position`, if there is one, and it is turned about it by `angle`. */
  | {
      readonly shape: 'polygon';
      readonly vertices: readonly Vertex[];
      readonly position?: Triple;
      readonly angle?: number;
    };

export const freedoms = ['x', 'y', 'z', 'spinX', 'spinY', 'spinZ'] as const;
export const motions = ['free', 'fixed', 'driven', 'pinned'] as const;

export type Body = Shape & {
  /** Default `free`. A `pinned` body is free to turn only. A list names the degrees of freedom that are free. */
  readonly motion?: (typeof motions)[number] | readonly (typeof freedoms)[number][];
  /** Needed if anything is free. */
  readonly density?: number;
  /**
   * Where it is prescribed, a formula in t, by default 0. Where it is free, the value at the start, by default that
   * of the fluid which the body replaces.
   */
  readonly velocity?: Triple<Formula>;
  /** The angular velocity, likewise. */
  readonly spin?: Triple<Formula>;
};

/** Surfaces nearer than `range` repel with the force m A (1 − gap/range)², where m is twice the reduced mass. */
export interface RepulsionOptions {
  /** Default: two of the finest cells. */
  readonly range?: number;
  /** A. By default it follows gravity and the highest speed that any body has had. */
  readonly acceleration?: number;
  /** The damping ratio, which stands in for the film of fluid that the grid does not resolve. Default 1. */
  readonly damping?: number;
}

/** The options of a flow that the scheme for bodies has no place for. */
export const refusedOptions = ['linearForcing', 'implicitViscosity', 'dynamicSmagorinsky'] as const;

export interface ResolvedOptions {
  readonly flow: Omit<FlowOptions, (typeof refusedOptions)[number]> & { readonly fluid: ConstantFluid };
  readonly bodies: readonly Body[];
  readonly repulsion?: RepulsionOptions;
  /** The share of the error of its first guess that the viscous solve may leave. Default 0.1. */
  readonly viscousTolerance?: number;
}

/** In two dimensions, volumes, masses and forces are for the depth of the grid. */
export interface BodyState {
  /** Of the centroid. */
  readonly position: Triple;
  /** About z, in two dimensions. */
  readonly angle: number;
  readonly velocity: Triple;
  readonly spin: Triple;
  /** Of the fluid over the last step, without buoyancy. */
  readonly force: Triple;
  readonly torque: Triple;
  /** Of the repulsion over the last step, or at the start. */
  readonly contactForce: Triple;
  /** The farthest that its surface is from the centroid. */
  readonly radius: number;
  readonly volume: number;
  readonly mass: number;
  readonly momentOfInertia: number;
}
