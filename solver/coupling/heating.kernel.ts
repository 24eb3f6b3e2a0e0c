// Particles that absorb radiation and pass heat to a gas (Pouransari 2015, Eq. 2.6).
import { type Integer, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { changeSinceStart, type StageWeights } from '../flow/stages.kernel.js';
import { cellAt, type Layout } from '../grid/operators.kernel.js';
import { volumeOf } from '../particles/sphere.kernel.js';
import { loadQuad, storeQuad } from './bundle.kernel.js';

export interface Heat {
  readonly heatCapacity: Real;
  /** Per area of a particle's shadow. */
  readonly absorbed: Real;
  readonly nusselt: Real;
  readonly initialTemperature: Real;
  readonly radius: Reals;
  readonly mass: Reals;
  /** 0 for a particle that has just been added. */
  readonly temperature: Reals;
  /** The heat that passes to the gas in unit time, and the same per degree. */
  readonly heatFlow: Reals;
  readonly conductance: Reals;
}

function temperatureOf({ temperature, initialTemperature }: Heat, index: Integer): Real {
  return temperature[index] > 0 ? temperature[index] : initialTemperature;
}

export function warm(
  index: Integer,
  { heat, stage, start, sum }: { heat: Heat; stage: StageWeights; start: Reals; sum: Reals },
): void {
  const gain = heat.absorbed * Math.PI * heat.radius[index] ** 2 - heat.heatFlow[index];
  if (stage.keep === 0) start[index] = temperatureOf(heat, index);
  heat.temperature[index] =
    start[index] + changeSinceStart(stage, sum, index, gain / (heat.mass[index] * heat.heatCapacity));
}

/** The bundle comes with the temperature and the conductivity of the gas, and leaves with the heat flow. */
export function passHeat(index: Integer, { heat, items }: { heat: Heat; items: Reals }): void {
  const gas = loadQuad(items, index);
  const temperature = temperatureOf(heat, index);
  const conductance = 2 * Math.PI * heat.radius[index] * heat.nusselt * gas.y;
  const heatFlow = conductance * (temperature - gas.x);
  heat.temperature[index] = temperature;
  heat.conductance[index] = conductance;
  heat.heatFlow[index] = heatFlow;
  storeQuad(items, index, { x: heatFlow, y: 0, z: 0, extra: 0 });
}

export function unpackHeat(
  i: Integer,
  j: Integer,
  k: Integer,
  { grid, cells, source }: { grid: Layout; cells: Reals; source: Reals },
): void {
  const cell = cellAt(grid, i, j, k);
  source[cell] = cells[4 * cell];
}

/** The rate at which a particle and the gas around it come to one temperature. */
export function levellingRate(
  index: Integer,
  { heat, loading, gasCapacity }: { heat: Heat; loading: Reals; gasCapacity: Real },
): Real {
  const ofGas = loading[index] / (volumeOf(heat.radius[index]) * gasCapacity);
  return heat.conductance[index] * (1 / (heat.mass[index] * heat.heatCapacity) + ofGas);
}

registerKernels(import.meta.url, { warm, passHeat, unpackHeat, levellingRate });
