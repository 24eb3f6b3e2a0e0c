// The build fails here when the solver gains an option that no set-up can reach. Add it to the entries of its kind.
import type { z } from 'zod';
import type { RayleighPlessetOptions } from '../../bubbles/options.js';
import type { ChargeOptions } from '../../charges/options.js';
import type { ContactOptions } from '../../contact/contacts.js';
import type { HardSphereOptions } from '../../contact/hard-spheres.js';
import type { ForceOptions, HeatingOptions, SuspensionOptions } from '../../coupling/options.js';
import type { Boundary, FlowOptions, Fluid } from '../../flow/options.js';
import type { LatticeOptions } from '../../lattice/options.js';
import type { Injector, ParcelOptions } from '../../parcels/options.js';
import type { ParticleStressOptions } from '../../pic/options.js';
import type { CorrectionSettings, SolidsOptions, TwoFluidOptions } from '../../two-fluid/options.js';
import type { Kind } from '../kind.js';
import type { latticeKind } from './lattice.js';
import type { suspensionKind } from './suspension.js';
import type { twoFluidKind } from './two-fluid.js';

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
type Unreached<Options, Entry> = Exclude<KeysOf<Options>, KeysOf<Entry>>;
type Sections<Own> =
  Own extends Kind<infer Shape> ? { [Name in keyof Shape]: NonNullable<z.output<Shape[Name]>> } : never;
type None<_Names extends never> = true;

type Laden = Sections<typeof suspensionKind>;
type Continuum = Sections<typeof twoFluidKind>;

export type Covered = [
  None<Unreached<Omit<FlowOptions, 'backend'> | Omit<SuspensionOptions, 'flow' | 'capacity'>, Laden>>,
  None<Unreached<Fluid, Laden['fluid']>>,
  None<Unreached<Boundary, Laden['boundaries']['x']>>,
  None<Unreached<ContactOptions, Laden['contacts']>>,
  None<Unreached<HardSphereOptions, Laden['hardSpheres']>>,
  None<Unreached<ChargeOptions, Laden['charges']>>,
  None<Unreached<ForceOptions, Laden['forces']>>,
  None<Unreached<RayleighPlessetOptions, Laden['rayleighPlesset']>>,
  None<Unreached<HeatingOptions, Laden['heating']>>,
  None<Unreached<ParcelOptions, Laden['parcels']>>,
  None<Unreached<ParticleStressOptions, Laden['particleStress']>>,
  None<Unreached<Injector, NonNullable<Laden['parcels']['injectors']>[number]>>,
  None<Unreached<LatticeOptions, Sections<typeof latticeKind>['lattice']>>,
  None<Unreached<Omit<TwoFluidOptions, 'flow'> | Omit<TwoFluidOptions['flow'], 'backend'>, Continuum>>,
  None<Unreached<SolidsOptions, Continuum['solids']>>,
  None<Unreached<CorrectionSettings, Continuum['correction']>>,
];
