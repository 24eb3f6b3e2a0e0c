import type { Triple } from '../compute/backend.js';
import type { TransferOptions } from '../coupling/options.js';
import type { Formula } from '../formula/formula.js';

export const sideNames = ['lower-x', 'upper-x', 'lower-y', 'upper-y', 'lower-z', 'upper-z'] as const;
export const fates = ['reflect', 'remove'] as const;
export const thinnings = ['unbiased', 'lightest'] as const;
export const estimators = ['conventional', 'improved'] as const;

export type Fate = (typeof fates)[number];
export type Thinning = (typeof thinnings)[number];
export type Estimator = (typeof estimators)[number];

/** A source of parcels. It has a `side` or a `disc`, a `solidFraction` or a `volumeRate`, and a `density` or a `mass`. */
export interface Injector {
  /** A whole side of the grid. */
  readonly side?: (typeof sideNames)[number];
  /** Anywhere in the grid. With a diameter of 0 it is a point. */
  readonly disc?: { readonly centre: Triple; readonly normal: Triple; readonly diameter: number };
  /** On a side: the share of the volume in the stream that enters at `velocity`. A formula in x, y, z and t. */
  readonly solidFraction?: Formula;
  /** The volume of particles in unit time, spread evenly over the area. A formula in t. */
  readonly volumeRate?: Formula;
  /** Formulas in x, y, z and t. Default: rest. */
  readonly velocity?: Triple<Formula>;
  readonly radius: number;
  readonly density?: number;
  readonly mass?: number;
  readonly species?: number;
  /** The particles in each parcel. Default 1. */
  readonly weight?: number;
  /** On a side, in place of `weight`: the parcels in each cell's volume of the stream. Their weights follow. */
  readonly parcelsPerCell?: number;
}

/** Particles that come and go, and that stand for many (Garg 2009). */
export interface ParcelOptions {
  readonly injectors?: readonly Injector[];
  /** For both ends of an axis, or for each. Default: `open` and `outflow` sides remove, and the others reflect. */
  readonly sides?: { readonly [Axis in 'x' | 'y' | 'z']?: Fate | readonly [Fate, Fate] };
  /** Of the normal velocity, where a side reflects. Default 1. */
  readonly restitution?: number;
  /** Number control: a cell that has parcels of a species keeps from half to twice so many of them. */
  readonly targetPerCell?: number;
  /** Of a cell that has too many. `lightest` is the rule of the paper, which is biased where streams cross. Default: unbiased. */
  readonly thinning?: Thinning;
  /** The one that `estimate` takes by default. Default: conventional. */
  readonly estimator?: Estimator;
  /** Of all that is random. Default 1. */
  readonly seed?: number;
}

export interface EstimateOptions {
  readonly estimator?: Estimator;
  /** Default: that of the suspension, but trilinear for the improved estimator, which takes no other. */
  readonly transfer?: TransferOptions;
}

/** Of real particles. */
export interface Amount {
  readonly count: number;
  readonly mass: number;
  readonly volume: number;
}

/** `initial` + `entered` = `left` + `held`, for whatever does not change on the way. */
export type Balance = Record<'initial' | 'entered' | 'left' | 'held', Amount>;
