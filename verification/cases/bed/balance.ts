import type { Suspension, Triple } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { mean, sum } from '../../oracles/norms.js';
import { type Column, gravity } from './column.js';
import { readInPlace, readMasses } from './views.js';

export const balanceEquation = String.raw`\frac{\Delta P_z}{\Delta t} = \overline{\left[\int (p + \varepsilon\rho w^2)\,dA\right]_{\text{top}}^{\text{floor}}} + \overline{F}_{\text{walls}} - W, \qquad W = \sum V_p\,(\rho_p - \rho)\,g, \qquad P_z\text{: vertical momentum of both phases}, \quad w\text{: vertical velocity of the fluid}, \quad \varepsilon\text{: voidage}, \quad V_p\text{: volume of a sphere}`;

export type Means = Record<'pressureDrop' | 'support' | 'gain', number>;

/** At the outer face of the first of two cells. */
export function extrapolate(first: number, second: number): number {
  return 1.5 * first - 0.5 * second;
}

/**
 * The vertical momentum of gas and particles together, against what the boundaries and gravity supply. The forces
 * between the phases and between particles appear nowhere in it: it closes only if they cancel.
 */
export class Balance {
  /** Of the spheres, less their buoyancy. */
  weight = 0;
  /** Over the whole run. */
  readonly history = { time: [] as number[], pressureDrop: [] as number[] };
  private readonly impulses = { pressure: 0, flux: 0, shear: 0, carried: 0 };
  private start?: { time: number; momentum: number; walls?: { readonly impulse: Triple } };
  private readonly count: number;

  constructor(
    private readonly bed: Suspension,
    private readonly column: Column,
  ) {
    this.count = bed.particles.count;
  }

  get isOpen(): boolean {
    return this.start !== undefined;
  }

  /** Begins the window. */
  async open(): Promise<void> {
    const { bed, column } = this;
    const mass = sum(await readMasses(bed));
    this.weight = mass * gravity * (1 - column.gas.density / column.density);
    this.start = { time: bed.time, momentum: await this.momentum(), walls: await bed.stepper.contacts?.gaugeWalls() };
  }

  /** For particles that are put in or taken out. */
  carry(momentum: number): void {
    if (this.isOpen) this.impulses.carried += momentum;
  }

  /** Call after every step. */
  async record(): Promise<void> {
    const { bed, impulses, history } = this;
    const { cells, size, gas, periodicDepth } = this.column;
    const [perLayer, area, step] = [cells[0] * cells[1], size[0] * size[1], bed.flow.lastStep];
    const layer = (values: Float64Array, index: number): Float64Array =>
      values.subarray(index * perLayer, (index + 1) * perLayer);
    const floorLessTop = (inLayer: (index: number) => number): number =>
      extrapolate(inLayer(0), inLayer(1)) - extrapolate(inLayer(cells[2] - 1), inLayer(cells[2] - 2));
    const { values: pressure } = await bed.flow.read('pressure');
    const drop = floorLessTop((index) => mean(layer(pressure, index)));
    // The first step holds the jolt with which the gas finds its way between the particles.
    if (bed.flow.steps > 1) {
      history.time.push(bed.flow.pressureTime);
      history.pressureDrop.push(drop);
    }
    if (!this.isOpen) return;

    const [{ values: velocity }, { values: solids }] = [
      await bed.flow.read('velocityZ'),
      await bed.readSolidFraction(),
    ];
    const centred = (cell: number): number => (velocity[cell] + velocity[cell + perLayer]) / 2;
    const flux = floorLessTop((index) =>
      mean(layer(solids, index).map((solid, at) => gas.density * (1 - solid) * centred(index * perLayer + at) ** 2)),
    );
    const [alongX, alongY, alongZ] = size.map((length, axis) => length / cells[axis]);
    let slip = 0;
    for (let first = 0; first < solids.length; first += perLayer) {
      for (let row = first; row < first + perLayer; row += cells[0])
        slip += ((centred(row) + centred(row + cells[0] - 1)) * alongY) / alongX;
      for (let cell = first; cell < first + cells[0] && !periodicDepth; cell++)
        slip += ((centred(cell) + centred(cell + perLayer - cells[0])) * alongX) / alongY;
    }
    impulses.pressure += step * area * drop;
    impulses.flux += step * area * flux;
    impulses.shear -= step * 2 * gas.viscosity * alongZ * slip;
  }

  /** Ends the window and judges it. Per area, returns the means of the pressure drop, the force of the walls, and the gain of momentum. */
  async close({ check, plot, values }: CaseContext<unknown>): Promise<Means> {
    const { bed, start, impulses, weight, history } = this;
    if (!start) throw new Error('the window of the balance was never opened');
    const [duration, area] = [bed.time - start.time, this.column.size[0] * this.column.size[1]];
    const gain = (await this.momentum()) - start.momentum;
    const terms = Object.entries({
      'Pressure on the floor, less that on the top': impulses.pressure,
      'Momentum that the gas brings in, less what it takes out': impulses.flux,
      'Shear of the gas on the walls': impulses.shear,
      'Contacts with the floor and the walls': start.walls?.impulse[2] ?? 0,
      ...(this.column.openTop && { 'Momentum that particles bring in, less what they take out': impulses.carried }),
      Weight: -weight * duration,
      'Less the gain of momentum': -gain,
    }).map(([name, impulse]): [string, number] => [name, impulse / (duration * weight)]);
    const residual = sum(terms.map(([, share]) => share));
    check.small('momentum balance', residual, {
      tolerance: 0.01,
      metric:
        'Boundary forces, momentum fluxes and weight, less the rate of change of vertical momentum, over the weight W of the bed less its buoyancy',
      evidence: 'conservation',
      reason: 'The stress of the fluid on the floor is extrapolated from the two lowest layers of cells.',
    });
    check.near('particle count', await this.countInside(), {
      expected: this.count,
      tolerance: 0,
      metric: 'Particles, or parcels, whose centres lie in the column at the end',
      evidence: 'conservation',
      reason: 'None may be lost, or pass through a wall.',
    });
    const pressureDrop = impulses.pressure / (duration * area);
    values({ pressureDrop, balanceResidual: residual });
    const window = `${Number(start.time.toPrecision(3))} to ${Number(bed.time.toPrecision(3))} s`;
    plot.table(
      `Balance of vertical momentum, ${window}`,
      ['Term', 'Mean force over the weight'],
      [...terms, ['Sum', residual]],
    );
    plot.curves('Pressure drop', { x: { label: 'Time', unit: 's' }, y: { label: 'Pressure drop', unit: 'Pa' } }, [
      { label: 'computed', style: 'line', x: history.time, y: history.pressureDrop },
      { label: 'weight per area', style: 'dashed', x: [0, bed.time], y: [weight / area, weight / area] },
    ]);
    return {
      pressureDrop,
      support: (start.walls?.impulse[2] ?? 0) / (duration * area),
      gain: gain / (duration * area),
    };
  }

  private async momentum(): Promise<number> {
    const { bed } = this;
    const [mass, velocity] = [await readMasses(bed), await readInPlace(bed, bed.particles.velocity.z)];
    return sum(mass.map((own, index) => own * velocity[index])) + (await bed.flow.totals()).momentum[2];
  }

  private async countInside(): Promise<number> {
    const inside = (place: number, axis: number): boolean => place >= 0 && place <= this.column.size[axis];
    return (await this.bed.particles.read()).filter(({ position }) => position.every(inside)).length;
  }
}
