import type { State } from '../checkpoint/state.js';
import type { Triple } from '../compute/backend.js';
import type { Flow, Stepping } from '../flow/flow.js';
import type { Totals } from '../flow/measures.js';
import { axisNames, eachAxis } from '../grid/grid.js';
import { component, type FieldValues, varying } from '../grid/mesh.js';
import type { Snapshot } from '../grid/snapshot.js';
import { requireTriple } from '../input.js';
import type { Bodies } from './bodies.js';
import type { BodyState } from './options.js';
import { addFraction } from './paint.kernel.js';
import type { Repulsion } from './repulsion.js';
import type { ResolvedScheme } from './scheme.js';

interface Parts {
  readonly bodies: Bodies;
  readonly repulsion: Repulsion;
  readonly scheme: ResolvedScheme;
}

/** A flow around rigid bodies that its grid resolves. Make one with `createResolvedFlow`. */
export class ResolvedFlow {
  /** Its fields fill the bodies too. */
  readonly flow: Flow;
  /** @internal */
  readonly parts: Parts;

  /** @internal */
  constructor(flow: Flow, parts: Parts) {
    this.flow = flow;
    this.parts = parts;
  }

  get time(): number {
    return this.flow.time;
  }

  /** Seconds spent so far in each phase of the steps. */
  get phases(): Record<string, number> {
    return { ...this.parts.scheme.watch.spent };
  }

  /**
   * What the last step took. For the acceleration of light bodies, `mismatch` is the relative change in its last pass,
   * and `lag` the share that is estimated to be missing.
   */
  get effort(): Readonly<Record<'passes' | 'sweeps' | 'pressureIterations' | 'mismatch' | 'lag', number>> {
    return { ...this.parts.scheme.effort };
  }

  step(step: number): Promise<void> {
    return this.flow.step(step);
  }

  advanceTo(time: number, stepping?: Stepping): Promise<void> {
    return this.flow.advanceTo(time, stepping);
  }

  /** In the order in which they were given. */
  async readBodies(): Promise<BodyState[]> {
    return this.parts.bodies.all.map((body) => body.read(this.flow.mesh.dropsOut(2)));
  }

  /** The share of each cell that the bodies cover, from the distance to their surfaces. */
  readSolidFraction(): Promise<Snapshot> {
    const { cover, scratch } = this.parts.scheme;
    this.flow.mesh.backend.fill(scratch, 0);
    cover.paint(scratch, addFraction);
    return this.flow.mesh.read(varying(scratch), 'cell');
  }

  /** A second measure of the fluid's force: the stress on a hull around each body, up to a cell from its surface. */
  async integrateStress(): Promise<{ force: Triple; torque: Triple }[]> {
    const sums = await this.parts.scheme.integrateStress();
    return this.parts.bodies.all.map((_, body) => ({
      force: eachAxis((axis) => sums[6 * body + axis]),
      torque: eachAxis((axis) => sums[6 * body + 3 + axis]),
    }));
  }

  /**
   * Replaces the velocity, and applies the rigid projection alone: what is free of each body takes the motion nearest
   * to that inside it, and the velocity there becomes the body's.
   */
  async assignVelocity(values: Triple<FieldValues>): Promise<void> {
    const { mesh, velocity, time, assembly } = this.flow;
    const { scheme } = this.parts;
    requireTriple('the velocity', values);
    for (const axis of scheme.cover.axes)
      await mesh.assign(
        `the velocity along ${axisNames[axis]}`,
        component(velocity.current, axis),
        axis,
        values[axis],
        time,
      );
    assembly.boundaries.setNormals(velocity.current, time);
    await scheme.restart('free');
    await scheme.makeRigid(velocity.current, time);
  }

  /** Of the fluid and the bodies together. */
  async totals(): Promise<Totals> {
    const totals = await this.flow.totals();
    let { mass, kineticEnergy } = totals;
    const momentum: [number, number, number] = [...totals.momentum];
    for (const { nature, bulk, columns } of this.parts.bodies.all) {
      const excess = nature.density - this.flow.medium.density.value;
      mass += excess * bulk[0];
      for (const [freedom, velocity] of columns.velocity.entries()) {
        if (freedom < 3) momentum[freedom] += excess * bulk[freedom] * velocity;
        kineticEnergy += (excess * bulk[freedom] * velocity ** 2) / 2;
      }
    }
    return { ...totals, mass, momentum, kineticEnergy };
  }

  /** @internal */
  state(): State {
    const { bodies, repulsion, scheme } = this.parts;
    return { flow: this.flow.state(), bodies: bodies.state(), repulsion: repulsion.state(), scheme: scheme.state() };
  }
}
