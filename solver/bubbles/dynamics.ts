import type { Bound, Field } from '../compute/backend.js';
import type { Moment } from '../coupling/forces.js';
import type { Coupling } from '../coupling/options.js';
import type { Transfer } from '../coupling/transfer.js';
import type { Flow, FlowPart } from '../flow/flow.js';
import { type Quantity, varying, vectorOf } from '../grid/mesh.js';
import { FinalError, InputError, SolverError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { type BubbleColumns, type BubbleModel, pulsate } from './dynamics.kernel.js';
import { LiquidPressure } from './liquid-pressure.js';
import type { RadialLaw } from './options.js';
import { ambientAt, collapsed, mostSteps, noEquilibrium, tooStiff } from './wall.kernel.js';

export interface BubbleState {
  readonly radius: number;
  readonly radiusRate: number;
  /** Absolute, of the liquid around it. */
  readonly liquidPressure: number;
  readonly gasPressure: number;
  /** Of its radius so far, the rejected ones included. */
  readonly steps: number;
  /** How often it has been stopped at the smallest radius, and when it last was. */
  readonly collapses: number;
  readonly collapseTime?: number;
}

interface Setting {
  readonly flow: Flow;
  readonly particles: Particles;
  readonly transfer: Transfer;
  readonly coupling: Coupling;
  readonly radiusRate: Field;
  /** The coefficient of the added mass whose impulse a change of size keeps. */
  readonly addedMass: number;
}

/** The most radians of a bubble's ringing in a step of a flow that makes room for it. */
const ringingPerStep = 0.25;
/** Of a step of the flow: a radius that changes faster than in this share no longer shortens the sub-steps. */
const finestShare = 1e-6;

/** Radii that follow the Rayleigh-Plesset equation, each in steps of its own within the particles' sub-steps. */
export class RadialDynamics implements FlowPart {
  readonly liquid: LiquidPressure;
  readonly feltRate: Quantity;
  private readonly columns: Bound<BubbleColumns>;
  private readonly model: BubbleModel;

  constructor(
    private readonly setting: Setting,
    private readonly law: RadialLaw,
  ) {
    const { flow, particles, transfer, coupling, addedMass } = setting;
    const { gravity, referenceDensity } = flow.assembly;
    // Along a periodic axis there is no depth.
    const weight = vectorOf((axis) => (flow.mesh.periodic[axis] ? 0 : referenceDensity * gravity[axis]));
    this.model = { ...law.model, weight, addedMass };
    this.liquid = new LiquidPressure(flow, particles, transfer, coupling);
    const column = (name: string): Field => particles.attachReals(`bubble/${name}`);
    this.columns = {
      givenRadius: column('givenRadius'),
      gasPressure: column('gasPressure'),
      pressure: column('pressure'),
      feltRate: column('feltRate'),
      pace: column('pace'),
      steps: column('steps'),
      collapses: column('collapses'),
      collapseTime: column('collapseTime'),
      trouble: particles.attachIntegers('bubble/trouble'),
    };
    this.feltRate = varying(this.columns.feltRate);
  }

  /** The bubbles have been located and the fluid sampled. Returns the fastest relative change of a free bubble's volume. */
  async advance(time: number, step: number, first: boolean, moment: Moment): Promise<number> {
    const { model, columns, liquid } = this;
    const { particles, radiusRate } = this.setting;
    const { backend, stored: count, position, species, radius } = particles;
    if (first) await liquid.pack();
    liquid.sample();
    const rate = await backend.maximum(
      pulsate,
      { count, cost: 200 },
      {
        ...{ model, control: this.law.control, columns, position, species, radius, radiusRate },
        ...{
          pressures: liquid.items,
          age: time - liquid.counters.time,
          time,
          fastest: 1 / (finestShare * step),
          ...moment,
        },
      },
    );
    particles.markChanged();
    if (particles.most(rate) < Number.POSITIVE_INFINITY) return rate;
    throw await this.trouble(time);
  }

  /** The pressure that bubbles make comes back to them late, and the more so the more there are. */
  async longestStep(): Promise<number> {
    const { particles, coupling } = this.setting;
    if (coupling !== 'volumetric') return Number.POSITIVE_INFINITY;
    const pace = Math.max(0, particles.most(await particles.largest(this.columns.pace)));
    return ringingPerStep / (pace * Math.sqrt(1 + this.liquid.counters.feedback));
  }

  async read(): Promise<BubbleState[]> {
    const { model, columns } = this;
    const { particles, flow, radiusRate } = this.setting;
    const read = (column: Field): Promise<Float64Array> => particles.readColumn(column);
    const [radii, rates, given, gas, pressure, steps, collapses, times] = await Promise.all(
      [particles.radius, radiusRate, columns.givenRadius, columns.gasPressure, columns.pressure]
        .concat(columns.steps, columns.collapses, columns.collapseTime)
        .map(read),
    );
    return Array.from(radii, (radius, index) => ({
      radius,
      radiusRate: rates[index],
      liquidPressure: ambientAt(model.ambient, flow.time) + pressure[index],
      gasPressure: gas[index] * (given[index] / radius) ** model.power,
      steps: steps[index],
      collapses: collapses[index],
      ...(collapses[index] > 0 && { collapseTime: times[index] }),
    }));
  }

  private async trouble(time: number): Promise<Error> {
    const { particles } = this.setting;
    const troubles = await particles.readColumn(this.columns.trouble);
    const index = Math.max(0, troubles.findIndex(Boolean));
    const { radius, gasPressure, collapseTime } = (await this.read())[index];
    const name = `bubble ${(await particles.readColumn(particles.identity))[index]}`;
    const size = `${radius.toPrecision(3)} m`;
    switch (troubles[index]) {
      case noEquilibrium:
        return new InputError(
          `${name} would start with a gas pressure of ${gasPressure.toPrecision(3)} Pa; raise the ambient pressure, or give a gasPressure that is not negative`,
        );
      case collapsed:
        return new FinalError(
          `${name} collapsed to ${size}, the smallest radius that is followed, at t = ${collapseTime?.toPrecision(6)}; give it more gas, lower smallestRatio, or set collapse to hold`,
        );
      case tooStiff:
        return new SolverError(`${name}, of radius ${size}, needs over ${mostSteps} steps in one sub-step`);
      default:
        return new FinalError(`the pressure in or around ${name} is not finite by t = ${time.toPrecision(6)}`);
    }
  }
}
