import { byAxis, numbers, type State } from '../checkpoint/state.js';
import type { Bound, Field } from '../compute/backend.js';
import { Stopwatch } from '../compute/stopwatch.js';
import type { Flow, FlowPart } from '../flow/flow.js';
import { axes } from '../grid/grid.js';
import { component, type Vector, varying } from '../grid/mesh.js';
import { FinalError, SolverError } from '../input.js';
import { type Closures, closeSolids, type Grains, trace } from './closures.kernel.js';
import type { FractionCorrection } from './correction.js';
import type { Mixture } from './mixture.js';
import type { Phase } from './phase.js';
import type { GranularEnergy } from './temperature.js';

export interface Parts {
  readonly flow: Flow;
  readonly fluid: Phase;
  readonly solids: Phase;
  readonly mixture: Mixture;
  readonly correction: FractionCorrection;
  readonly energy: GranularEnergy;
  readonly fraction: Field;
  readonly temperature: Field;
  readonly grains: Bound<Grains>;
  readonly closures: Bound<Closures>;
  /** Of the fluid itself. */
  readonly viscosity: number;
  readonly fixed: boolean;
  readonly mostHalvings: number;
}

/** Round-off must not add a part to a step. */
const slack = 1 + 1e-9;

/** The step of the two-fluid model, which takes the place of the flow's stages. */
export class TwoFluidScheme implements FlowPart {
  readonly tally = { retries: 0, escaped: 0 };
  readonly watch = new Stopwatch({ momentum: 0, pressure: 0, fraction: 0, temperature: 0, closures: 0 });
  /** All that a step changes and that does not follow from the rest, each with its copy from the start of the step. */
  private readonly kept: (readonly [field: Field, copy: Field])[];
  /** Of the present state. */
  private limit?: number;

  constructor(readonly parts: Parts) {
    const { flow, fluid, solids, mixture, fraction, temperature } = parts;
    const vectors = [fluid.own.velocity, fluid.flux, solids.own.velocity, solids.flux, mixture.total];
    const fields = [fraction, temperature, flow.assembly.projection.pressure, ...vectors.flatMap(Object.values)];
    this.kept = fields.map((field) => [field, flow.mesh.field()]);
  }

  /** Makes the velocities given at the start keep the volume of the mixture. */
  async start(): Promise<void> {
    const { flow, fluid, solids, mixture, correction } = this.parts;
    const { backend, ghosts } = flow.mesh;
    for (const { own, predicted } of [fluid, solids]) {
      for (const axis of axes) {
        ghosts.wrap(component(own.velocity, axis));
        backend.copy(component(predicted, axis), component(own.velocity, axis));
      }
    }
    await mixture.project(1);
    correction.begin(0);
    mixture.moveFluid(0);
    backend.fill(flow.assembly.projection.pressure, 0);
    this.close();
  }

  /** A step that fails is taken again in twice as many parts. If that does not help, the state is left as it was. */
  async replaceStages(step: number): Promise<void> {
    const { flow, mostHalvings } = this.parts;
    const { backend } = flow.mesh;
    const { escaped } = this.tally;
    for (const [field, copy] of this.kept) backend.copy(copy, field);
    for (let parts = 1; ; parts *= 2) {
      try {
        return await this.cover(step, step / parts);
      } catch (error) {
        if (!(error instanceof SolverError)) throw error;
        for (const [field, copy] of this.kept) backend.copy(field, copy);
        this.tally.escaped = escaped;
        this.close();
        if (error instanceof FinalError) throw error;
        if (parts === 2 ** mostHalvings)
          throw new FinalError(`${error.message}${parts > 1 ? `, even with the step cut into ${parts} parts` : ''}`);
        this.tally.retries++;
      }
    }
  }

  /** No part passes the limit of stability either, or the retries would keep a runaway finite, and so hide it. */
  private async cover(step: number, longest: number): Promise<void> {
    const { flow, mostHalvings, fixed } = this.parts;
    for (let left = step; left > 0; ) {
      // In a fixed bed the drag steadies steps that are far longer.
      const limit = fixed ? longest : await this.longestStep();
      if (!(step <= limit * 2 ** mostHalvings * slack))
        throw new FinalError(`the step is ${(step / limit).toPrecision(3)} times the limit of stability`);
      const part = left / Math.ceil(left / (Math.min(longest, limit) * slack));
      await this.advance(flow.time + (step - left), part);
      left -= part;
    }
  }

  async longestStep(): Promise<number> {
    this.limit ??= 1 / (await this.fastestRate());
    return this.limit;
  }

  private async fastestRate(): Promise<number> {
    const { fluid, solids, mixture, energy, fixed } = this.parts;
    if (fixed) return fluid.fastestRate();
    return Math.max(await fluid.fastestRate(), await solids.fastestRate(), await energy.soundRate()) + mixture.fallRate;
  }

  state(): State {
    const { flow, fluid, solids, mixture, fraction, temperature } = this.parts;
    const stored = (vector: Vector): State => byAxis((axis) => flow.mesh.store(vector[axis]));
    return {
      fraction: flow.mesh.store(fraction),
      temperature: flow.mesh.store(temperature),
      velocity: stored(solids.own.velocity),
      flux: stored(solids.flux),
      fluidFlux: stored(fluid.flux),
      totalFlux: stored(mixture.total),
      ...numbers(this.tally),
      closures: () => this.close(),
    };
  }

  /** Van der Hoef 2006, Section IV.E, in one pass. */
  private async advance(time: number, step: number): Promise<void> {
    const { flow, fluid, solids, mixture, correction, energy, fraction, fixed } = this.parts;
    this.watch.start();
    await fluid.predict(time, step);
    if (!fixed) await solids.predict(time, step);
    this.watch.lap('momentum');
    await mixture.project(step, time + step);
    this.watch.lap('pressure');
    if (!fixed) {
      correction.begin(step);
      await correction.converge(step);
    }
    mixture.moveFluid(time + step);
    this.watch.lap('fraction');
    if (!fixed) {
      await energy.advance(step, time + step);
      flow.mesh.backend.copy(fraction, correction.next);
      flow.mesh.ghosts.extend(fraction);
      const { boundaries } = solids.own;
      if (boundaries.has('open')) this.tally.escaped += step * (await boundaries.traffic(solids.flux));
    }
    this.watch.lap('temperature');
    this.close();
    this.watch.lap('closures');
  }

  /** Renews all that follows from the state. */
  private close(): void {
    const { flow, fluid, solids, mixture, fraction, temperature, grains, closures, viscosity, fixed } = this.parts;
    const { mesh } = flow;
    const [solid, one] = [varying(fraction), mesh.uniform(1)];
    mesh.combine(fluid.own.bulkDensity, -fluid.own.density, solid, fluid.own.density, one);
    mesh.combine(fluid.own.viscosity, -viscosity, solid, viscosity, one);
    mesh.combine(solids.own.bulkDensity, grains.density, solid, grains.density * trace, one);
    mixture.resist();
    this.limit = undefined;
    const values = { grid: mesh.geometry, grains, fraction, temperature, closures };
    if (!fixed) mesh.backend.run(closeSolids, { cost: 10, ...mesh.everything }, values);
  }
}
