// The solver's public interface. Everything here is kept compatible, so export only what users need.

export type { BubbleState } from './bubbles/dynamics.js';
export type { RayleighPlessetOptions } from './bubbles/options.js';
export { Charges } from './charges/charges.js';
export { clusteringIndex, type RadialDistribution, radialDistribution } from './charges/clustering.js';
export { type ChargeMethod, type ChargeOptions, vacuumPermittivity } from './charges/options.js';
export type { ChargeSettings } from './charges/tuning.js';
export { loadCheckpoint, type Simulation, saveCheckpoint } from './checkpoint/checkpoint.js';
export {
  type DragLaw,
  type DragLawName,
  type DragOptions,
  type DragState,
  dragLaw,
  dragLawNames,
  evaluateDrag,
  withinDragRange,
} from './closures/drag.js';
export {
  convertDrag,
  convertReynolds,
  type DragConvention,
  dragConventionNames,
  type ReynoldsConvention,
} from './closures/drag-conventions.js';
export {
  type ContactModel,
  createModel,
  type DragModel,
  defineModel,
  loadModel,
  type Model,
  type ModelDefinition,
  type ModelKind,
  type StateModel,
} from './closures/model.js';
export { type Adapter, type Backend, epsilonOf, type Traffic, type Triple } from './compute/backend.js';
export { type BackendName, type BackendOptions, createBackend } from './compute/create-backend.js';
export { joinRanks, NotSplitError, type Ranks } from './compute/ranks/ranks.js';
export { ranksOf, splitOverRanks } from './compute/ranks/split.js';
/** @internal */
export { Recorder } from './compute/recorder.js';
export type { ContactOptions } from './contact/contacts.js';
export type { HardSphereOptions } from './contact/hard-spheres.js';
export type { Material } from './contact/materials.js';
export type { Contact } from './contact/reading.js';
export { createSuspension, suspensionBytes } from './coupling/create-suspension.js';
export type { Coupling, ForceOptions, HeatingOptions, SuspensionOptions, TransferOptions } from './coupling/options.js';
export type { Suspension } from './coupling/suspension.js';
export { createFlow, flowBytesPerCell } from './flow/create-flow.js';
export type { FieldName, Flow, Stepping } from './flow/flow.js';
export { type Jet, jetInflow } from './flow/jets.js';
export type { Totals } from './flow/measures.js';
export type {
  Boundary,
  ConstantFluid,
  FlowOptions,
  Fluid,
  Gas,
  Miscible,
  Mixture,
  StateEquation,
} from './flow/options.js';
export type { Formula } from './formula/formula.js';
export { sampleFormula } from './formula/sample.js';
export type { Grid, GridOptions } from './grid/grid.js';
export type { FieldValues } from './grid/mesh.js';
export { partitionGrid } from './grid/partition.js';
export type { Snapshot } from './grid/snapshot.js';
export { InputError, SolverError } from './input.js';
export { type ArrayDrag, arrayNodes, measureArrayDrag } from './lattice/array-drag.js';
export { runAtSpeed } from './lattice/driven-flow.js';
export { Lattice } from './lattice/lattice.js';
export { type LatticeOptions, latticeMemory } from './lattice/options.js';
export { randomArray, type SphereArray } from './lattice/random-array.js';
export { runToSteadyState } from './lattice/steady-state.js';
export type { Estimate } from './parcels/estimate.js';
export type { Amount, Balance, EstimateOptions, Estimator, Injector, ParcelOptions } from './parcels/options.js';
export type { ParticleBox } from './particles/box.js';
export { latticeSites, logNormalSizes, randomSites } from './particles/packing.js';
export { type ParticleOptions, Particles } from './particles/particles.js';
export type { Integrator } from './particles/schemes.js';
export type { Sphere, SphereState } from './particles/sphere.js';
export { ParticleStepper, type StepperOptions, type Surroundings } from './particles/stepper.js';
export type { ParticleStressOptions } from './pic/options.js';
export type { Convergence } from './poisson/conjugate-gradients.js';
export {
  createPoisson,
  type Poisson,
  type PoissonBoundary,
  type PoissonOptions,
  poissonBytesPerCell,
} from './poisson/poisson.js';
export type { PoissonMethod, PoissonSettings } from './poisson/pressure-equation.js';
export { createRandom } from './random.js';
export { createResolvedFlow, resolvedBytesPerCell } from './resolved/create-resolved-flow.js';
export type { Body, BodyState, RepulsionOptions, ResolvedOptions } from './resolved/options.js';
export type { ResolvedFlow } from './resolved/resolved-flow.js';
export { nacaOutline } from './resolved/shapes.js';
export { createTwoFluid, twoFluidBytesPerCell } from './two-fluid/create-two-fluid.js';
export { type FilteredBin, Filtering, type FilterOptions } from './two-fluid/filtering.js';
export {
  type CorrectionSettings,
  type RadialDistributionName,
  radialDistributionNames,
  type SolidsOptions,
  type TwoFluidOptions,
} from './two-fluid/options.js';
export type { SolidsFieldName, SolidsTotals, TwoFluid } from './two-fluid/two-fluid.js';
