import type { State } from '../checkpoint/state.js';
import type { Field, Triple } from '../compute/backend.js';
import type { Flow, Stepping } from '../flow/flow.js';
import { measureTotals } from '../flow/measures.js';
import { type AxisIndex, axisNames } from '../grid/grid.js';
import { component, varying } from '../grid/mesh.js';
import type { Snapshot } from '../grid/snapshot.js';
import { requireChoice } from '../input.js';
import type { TwoFluidScheme } from './scheme.js';

const fieldNames = [
  'solidFraction',
  'granularTemperature',
  'solidPressure',
  'solidViscosity',
  'granularConductivity',
  'collisionalDissipation',
  'solidVelocityX',
  'solidVelocityY',
  'solidVelocityZ',
  'dragX',
  'dragY',
  'dragZ',
] as const;
export type SolidsFieldName = (typeof fieldNames)[number];

/** Integrals of the solids over the box. */
export interface SolidsTotals {
  readonly volume: number;
  /** The volume that has left through the open sides. */
  readonly escaped: number;
  readonly momentum: Triple;
  readonly kineticEnergy: number;
  /** That of the fluctuations, 3/2 ρφθ. */
  readonly granularEnergy: number;
}

/** A fluid and solids, both as continua. Make one with `createTwoFluid`. */
export class TwoFluid {
  /** The fluid. Stepping it steps the solids too. */
  readonly flow: Flow;
  /** @internal */
  readonly scheme: TwoFluidScheme;
  private readonly scratch: Field;

  /** @internal */
  constructor(scheme: TwoFluidScheme) {
    this.scheme = scheme;
    this.flow = scheme.parts.flow;
    this.scratch = this.flow.mesh.field();
  }

  get time(): number {
    return this.flow.time;
  }

  /** How often a step has failed and been taken again in more parts. */
  get retries(): number {
    return this.scheme.tally.retries;
  }

  /** Seconds spent so far in each phase of the steps. */
  get phases(): Record<string, number> {
    return { ...this.scheme.watch.spent };
  }

  step(step: number): Promise<void> {
    return this.flow.step(step);
  }

  advanceTo(time: number, stepping?: Stepping): Promise<void> {
    return this.flow.advanceTo(time, stepping);
  }

  /** The velocities are on the faces, and all else in the cells. The drag is that on the solids, per volume of the mixture. */
  async read(name: SolidsFieldName): Promise<Snapshot> {
    const { mesh } = this.flow;
    const { solids, mixture, fraction, temperature, closures } = this.scheme.parts;
    const inCells = (field: Field): Promise<Snapshot> => mesh.read(varying(field), 'cell');
    requireChoice('field of the solids', name, fieldNames);
    const axis = axisNames.findIndex((letter) => name.endsWith(letter.toUpperCase())) as AxisIndex;
    switch (name) {
      case 'solidFraction':
        return inCells(fraction);
      case 'granularTemperature':
        return inCells(temperature);
      case 'solidPressure':
        return inCells(closures.pressure);
      case 'solidViscosity':
        return inCells(closures.viscosity);
      case 'granularConductivity':
        return inCells(closures.conductivity);
      case 'collisionalDissipation': {
        const [result, { values }] = [await inCells(closures.cooling), await inCells(temperature)];
        for (const [cell, value] of values.entries()) result.values[cell] *= value;
        return result;
      }
      case 'dragX':
      case 'dragY':
      case 'dragZ':
        mixture.findDrag(axis, this.scratch);
        return inCells(this.scratch);
      default:
        return mesh.read(varying(component(solids.own.velocity, axis)), axis);
    }
  }

  async totals(): Promise<SolidsTotals> {
    const { mesh } = this.flow;
    const { solids, fraction, grains } = this.scheme.parts;
    const { momentum, kineticEnergy } = await measureTotals({
      mesh,
      medium: { density: varying(solids.own.bulkDensity) },
      viscosity: mesh.uniform(0),
      velocity: { current: solids.own.velocity },
    });
    const [held, { values }] = [await this.read('solidFraction'), await this.read('granularTemperature')];
    const agitation = held
      .volumes()
      .reduce((total, volume, cell) => total + volume * held.values[cell] * values[cell], 0);
    const volume = await mesh.integrate(varying(fraction));
    return {
      volume,
      escaped: this.scheme.tally.escaped,
      momentum,
      kineticEnergy,
      granularEnergy: 1.5 * grains.density * agitation,
    };
  }

  /** @internal */
  state(): State {
    return { flow: this.flow.state(), solids: this.scheme.state() };
  }
}
