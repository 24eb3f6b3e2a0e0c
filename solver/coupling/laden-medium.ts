import type { State } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import { Advection } from '../flow/advection.js';
import type { Boundaries } from '../flow/boundaries.js';
import type { Medium, Passage } from '../flow/medium.js';
import type { Stage } from '../flow/stages.js';
import { one } from '../formula/functions.kernel.js';
import { component, isUniform, type Mesh, type Quantity, type Vector, varying } from '../grid/mesh.js';
import { displace, type Solids, squeezeIn, stir, thicken, weigh } from './laden-medium.kernel.js';

/** A fluid that carries, for the length of a step, some of the mass of its particles. */
export class LadenMedium implements Medium {
  readonly density: Quantity;
  fraction: Quantity;
  meanFraction: Quantity;
  expansion: Quantity;
  viscosity: Quantity;
  /** The mass lent, per volume. */
  readonly inertia: Field;
  readonly confine: Medium['confine'];
  readonly scalar: Medium['scalar'];
  readonly bounded: Medium['bounded'];
  readonly diffusion: Medium['diffusion'];
  protected readonly startDensity: Quantity;

  constructor(
    protected readonly mesh: Mesh,
    protected readonly clear: Medium,
  ) {
    ({ fraction: this.fraction, meanFraction: this.meanFraction, expansion: this.expansion } = clear);
    ({ viscosity: this.viscosity, scalar: this.scalar, diffusion: this.diffusion, bounded: this.bounded } = clear);
    this.confine = clear.confine?.bind(clear);
    this.inertia = mesh.field();
    this.density = varying(mesh.field());
    this.startDensity = varying(mesh.field());
    this.unload();
  }

  get thermodynamicPressure(): number | undefined {
    return this.clear.thermodynamicPressure;
  }

  async advance(velocity: Vector, stage: Stage): Promise<Passage> {
    const { matter, startDensity, nextDensity } = await this.clear.advance(velocity, stage);
    if (stage.first) this.weigh(this.startDensity, startDensity);
    this.weigh(this.density, nextDensity);
    return { matter, startDensity: this.startDensity, nextDensity: this.density };
  }

  shift(stage: Stage, pace: number): Promise<void> {
    return this.clear.shift(stage, pace);
  }

  state(): State {
    return { ...this.clear.state(), bulkDensity: this.mesh.store(this.density.values) };
  }

  /** Between steps the density is the fluid's own. */
  unload(): void {
    this.weigh(this.density, this.clear.density, this.mesh.uniform(0));
  }

  protected weigh(result: Quantity, density: Quantity, inertia = varying(this.inertia)): void {
    const { backend, geometry: grid, everything } = this.mesh;
    backend.run(weigh, everything, { grid, density, fraction: this.fraction, inertia, result: result.values });
  }
}

/** A constant fluid that also makes room for its particles (Shams 2011, Eqs. 5-11). */
export class DisplacedMedium extends LadenMedium {
  /** The mass lent grows with the step, so the last step's is enough to keep the next, longer one stable. */
  readonly burden = this.startDensity;
  private start: Bound<Solids>;
  private end: Bound<Solids>;
  private step = 1;
  /** The eddy viscosity, which holds for a step. */
  private readonly eddies: Quantity;
  protected readonly flux: Vector;
  protected readonly advection: Advection;

  constructor(
    mesh: Mesh,
    clear: Medium,
    private readonly boundaries: Boundaries,
    private readonly stress: { readonly effectiveViscosity: boolean; readonly smagorinsky: number },
  ) {
    super(mesh, clear);
    const [start, end] = [0, 1].map(() => ({ fraction: mesh.field(), rate: mesh.field() }));
    [this.start, this.end] = [start, end];
    [this.fraction, this.meanFraction, this.expansion] = [0, 1, 2].map(() => varying(mesh.field()));
    if (stress.effectiveViscosity || stress.smagorinsky > 0) this.viscosity = varying(mesh.field());
    this.eddies = stress.smagorinsky > 0 ? varying(mesh.field()) : mesh.uniform(0);
    this.flux = mesh.vector();
    this.advection = new Advection(mesh, false);
    this.settle();
  }

  /** At the end of the last step. */
  get solids(): Bound<Solids> {
    return this.end;
  }

  override state(): State {
    const { mesh, fraction, expansion, viscosity } = this;
    return {
      ...super.state(),
      fraction: mesh.store(fraction.values),
      expansion: mesh.store(expansion.values),
      viscosity: mesh.storeQuantity(viscosity),
      burden: mesh.store(this.burden.values),
    };
  }

  /** Begins a step, and returns the fields to be filled for its end. */
  open(step: number): Bound<Solids> {
    [this.start, this.end, this.step] = [this.end, this.start, step];
    return this.end;
  }

  /** Makes everything follow from `solids`. */
  settle(): void {
    this.moveTo(1, 1);
    this.thicken();
    this.unload();
    this.weigh(this.startDensity, this.clear.density);
  }

  override async advance(velocity: Vector, stage: Stage): Promise<Passage> {
    const { clear, flux, viscosity, startDensity, density } = this;
    if (stage.first) this.weigh(startDensity, clear.density);
    if (stage.first) this.stir(velocity);
    this.advection.carry(velocity, this.fraction.values, flux);
    this.moveTo(stage.interval / this.step);
    this.weigh(density, clear.density);
    // Gravity acts on the excess over the reference density, and the fluid itself has none.
    const massFlux = { scale: clear.density.value, field: flux };
    const matter = { density: clear.density, viscosity, massSource: clear.expansion, massFlux };
    return { matter, startDensity, nextDensity: density };
  }

  override async shift(): Promise<void> {
    this.thicken();
  }

  admit(velocity: Vector): void {
    const { backend, geometry: grid } = this.mesh;
    for (const { faces, axis } of this.boundaries.sidesOf('inflow', 'fed'))
      backend.run(squeezeIn, faces, { grid, velocity: component(velocity, axis), fraction: this.fraction.values });
  }

  private moveTo(share: number, meanShare = share / 2): void {
    const { start, end, step } = this;
    const { backend, geometry: grid, everything } = this.mesh;
    const [fraction, meanFraction, expansion] = [this.fraction, this.meanFraction, this.expansion].map(
      ({ values }) => values,
    );
    backend.run(displace, everything, { grid, start, end, step, share, meanShare, fraction, meanFraction, expansion });
  }

  protected stir(velocity: Vector): void {
    if (isUniform(this.eddies)) return;
    const { mesh } = this;
    const scale = this.clear.density.value * this.stress.smagorinsky ** 2;
    const [fraction, result] = [this.fraction.values, this.eddies.values];
    const values = { grid: mesh.geometry, velocity, fraction, scale, one: mesh.uniform(1), result };
    mesh.backend.run(stir, { cost: 10, ...mesh.cells }, values);
    mesh.ghosts.extend(result);
    this.thicken();
  }

  private thicken(): void {
    if (isUniform(this.viscosity)) return;
    const { backend, geometry: grid, everything, ghosts } = this.mesh;
    const [molecular, result] = [this.clear.viscosity.value, this.viscosity.values];
    const exponent = this.stress.effectiveViscosity ? -2.8 : 0;
    const values = { grid, molecular, exponent, fraction: this.fraction.values, eddies: this.eddies, result };
    backend.run(thicken, { cost: 10, ...everything }, values);
    for (const side of this.boundaries.sidesOf('wall'))
      ghosts.mirror(result, 'cell', side, { scale: molecular, shape: one });
  }
}
