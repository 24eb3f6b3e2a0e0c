import { numbers, type State } from '../checkpoint/state.js';
import type { Field } from '../compute/backend.js';
import type { Coupling } from '../coupling/options.js';
import type { Transfer } from '../coupling/transfer.js';
import type { Flow } from '../flow/flow.js';
import { InputError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { packPressure, packYield, unpackYield, valueInCell } from './liquid-pressure.kernel.js';

/** The pressure of the flow as the bubbles see it during one step. */
export class LiquidPressure {
  /** A bundle of each bubble's pressure and its rate. */
  readonly items: Field;
  /** The time that the pressure belongs to, and the largest that bubbles give back for a unit that they feel. */
  readonly counters = { time: 0, feedback: 0 };
  private readonly cells: Field;
  private readonly seen: Field;
  private readonly response?: { readonly source: Field; readonly field: Field };

  constructor(
    private readonly flow: Flow,
    private readonly particles: Particles,
    private readonly transfer: Transfer,
    private readonly coupling: Coupling,
  ) {
    const { mesh, assembly } = flow;
    [this.items, this.cells, this.seen] = [transfer.onParticles(), transfer.onCells(), mesh.field()];
    if (coupling !== 'volumetric') return;
    if (!assembly.boundaries.has('open'))
      throw new InputError('bubbles that pulsate and take up room need an open boundary, which sets their pressure');
    this.response = { source: mesh.field(), field: mesh.field() };
  }

  state(): State {
    const { mesh } = this.flow;
    const response = this.response && mesh.store(this.response.field);
    return { ...numbers(this.counters), pressure: mesh.store(this.seen), response };
  }

  /** Once a step, when the transfer has located the bubbles. */
  async pack(): Promise<void> {
    const { flow, counters, seen, cells } = this;
    const { backend, geometry: grid } = flow.mesh;
    const gap = flow.pressureTime - counters.time;
    // A flow that is solved has no pressure before its first step.
    const slopes = this.coupling === 'one-way' && gap > 0 && (flow.steps > 1 || flow.impose);
    counters.time = flow.pressureTime;
    counters.feedback = await this.findFeedback();
    const weights = { share: 1 / (1 + counters.feedback), inverseGap: slopes ? 1 / gap : 0 };
    const { pressure } = flow.assembly.projection;
    backend.run(packPressure, flow.mesh.cells, { grid, pressure, seen, cells, ...weights });
    this.transfer.smooth(cells);
  }

  sample(): void {
    this.transfer.interpolate(this.cells, this.items);
  }

  /**
   * Bubbles that yield to a pressure make one of the other sign, which they feel a step late. In a cloud it is the larger
   * of the two, and would grow with every step. Following the flow's pressure by 1/(1 + feedback) is stable.
   */
  private async findFeedback(): Promise<number> {
    if (!this.response) return 0;
    const { flow, particles, items, cells } = this;
    const { source, field } = this.response;
    const { backend, geometry: grid, cells: range } = flow.mesh;
    const { projection, referenceDensity: density } = flow.assembly;
    particles.backend.run(packYield, particles.stored, { radius: particles.radius, density, items });
    this.transfer.deposit(items, cells);
    const total = await backend.sum(unpackYield, range, { grid, cells, source });
    const { fraction } = flow.medium;
    projection.equation.setMobility({ density: flow.medium.density, fraction, meanFraction: fraction });
    await projection.equation.solve(source, total, field);
    return Math.max(0, await backend.maximum(valueInCell, range, { grid, field }));
  }
}
