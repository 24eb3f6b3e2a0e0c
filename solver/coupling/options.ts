import type { RayleighPlessetOptions } from '../bubbles/options.js';
import type { ChargeOptions } from '../charges/options.js';
import type { DragLaw, DragLawName } from '../closures/drag.js';
import type { Triple } from '../compute/backend.js';
import type { ContactOptions } from '../contact/contacts.js';
import type { HardSphereOptions } from '../contact/hard-spheres.js';
import type { FlowOptions } from '../flow/options.js';
import type { Formula } from '../formula/formula.js';
import type { ParcelOptions } from '../parcels/options.js';
import type { ParticleOptions } from '../particles/particles.js';
import type { Sphere } from '../particles/sphere.js';
import type { ParticleStressOptions } from '../pic/options.js';

/** How quantities pass between the grid and the particles. */
export type TransferOptions =
  | { readonly kernel: 'trilinear' }
  /** Lagrange's cubic through 64 cells. Some of its weights are negative. */
  | { readonly kernel: 'four-point' }
  /** Of this standard deviation, in metres. */
  | { readonly kernel: 'gaussian'; readonly deviation: number }
  /** 27 cells, then diffusion to a Gaussian of this full width at half height. Cells may be smaller than particles. */
  | { readonly kernel: 'filter'; readonly width: number }
  /** The solid fraction from the exact overlap of spheres and cells; all else trilinear. */
  | { readonly kernel: 'overlap' };

/** The terms of Shams 2011, Eq. 4. */
export interface ForceOptions {
  /** Default: Schiller-Naumann. */
  readonly drag?: DragLawName | DragLaw | false;
  /** Default true. */
  readonly buoyancy?: boolean;
  /** Default true. */
  readonly pressureGradient?: boolean;
  /** The coefficient: 1/2 for a lone sphere. Default 0. */
  readonly addedMass?: number;
  /** The coefficient. Default 0. */
  readonly lift?: number;
  /** The force that goes with a changing added mass. Default true. */
  readonly sizeChange?: boolean;
  /** The Basset force. Default false. */
  readonly history?: boolean;
  /** Gives each particle its own Eötvös number in the drag law. */
  readonly surfaceTension?: number;
}

/** Particles that absorb radiation and exchange heat with a gas. */
export interface HeatingOptions {
  /** Per mass. */
  readonly heatCapacity: number;
  /** That of each particle when it is added. */
  readonly temperature: number;
  /** The intensity of the radiation times the emissivity, in W/m². Default 0. */
  readonly absorbed?: number;
  /** Default 2. */
  readonly nusselt?: number;
}

export const couplings = ['one-way', 'two-way', 'volumetric'] as const;
export type Coupling = (typeof couplings)[number];

export interface SuspensionOptions extends ParticleOptions {
  readonly flow: FlowOptions;
  /** A list or, with a `capacity`, a generator, which spares the memory of the list. */
  readonly particles: Iterable<Sphere>;
  /** In two-way coupling the fluid feels the particles' forces; in volumetric coupling it also makes room for them. */
  readonly coupling: Coupling;
  readonly contacts?: ContactOptions;
  /** In place of `contacts`. */
  readonly hardSpheres?: HardSphereOptions;
  readonly charges?: ChargeOptions;
  readonly forces?: ForceOptions;
  /** Injectors, sides that reflect or remove, and number control. */
  readonly parcels?: ParcelOptions;
  /** Default: trilinear. */
  readonly transfer?: TransferOptions;
  /** A formula in t, the radius R0 that a particle was given, and its species. Masses stay as they are. */
  readonly radius?: Formula;
  /** In place of `radius`: the particles are bubbles that yield to the pressure. */
  readonly rayleighPlesset?: RayleighPlessetOptions;
  /** The fewest sub-steps in a particle's response time. Default 3. */
  readonly stepsPerResponse?: number;
  /** How often the fluid is sampled. Default: at every sub-step, but once a step if particles collide, and neither pulsate nor have a history. */
  readonly sampling?: 'sub-step' | 'step';
  /** Default true. Without it the drag is stable only in short steps, but a constant fluid keeps its direct solver. */
  readonly implicitDrag?: boolean;
  /** Two-way, in a gas. */
  readonly heating?: HeatingOptions;
  /** Volumetric: the stress has the viscosity μ ε^−2.8 (Capecelatro 2013, Eqs. 40-41). Default false. */
  readonly effectiveViscosity?: boolean;
  /** Volumetric: C in the eddy viscosity ε ρ (C Δ)² |S|, with Δ³ the volume of a cell. Default 0. */
  readonly smagorinsky?: number;
  /** Volumetric: MP-PIC. A stress on the grid takes the place of collisions, and the parcels need no sub-steps. */
  readonly particleStress?: ParticleStressOptions;
  /** One-way: formulas in x, y, z and t that take the place of the flow solver. */
  readonly prescribed?: { readonly velocity: Triple<Formula>; readonly pressure?: Formula };
  /** One-way: the particles have no inertia and move with the fluid. */
  readonly tracers?: boolean;
}
