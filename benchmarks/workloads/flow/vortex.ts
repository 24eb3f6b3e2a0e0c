import { type Backend, createFlow, type Flow, type FlowOptions } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { sum } from '../../../verification/oracles/norms.js';
import type { Prepared } from '../../workload.js';

export const reynolds = 1600;
export const stages = 4;
export const cellsParameter = parameter.count(128, 16, { description: 'cells along each axis', symbol: 'N' });

export function stepFor(cells: number): number {
  return Math.min(0.01, 1.28 / cells);
}

/** The Taylor-Green vortex in a periodic cube. */
export function startVortex(
  backend: Backend,
  cells: number,
  fluid: FlowOptions['fluid'],
  scalar?: (x: number, y: number, z: number) => number,
): Promise<Flow> {
  const { sin, cos, PI } = Math;
  return createFlow({
    backend,
    grid: { cells: [cells, cells, cells], size: [2 * PI, 2 * PI, 2 * PI] },
    fluid,
    initial: { velocity: [(x, y, z) => sin(x) * cos(y) * cos(z), (x, y, z) => -cos(x) * sin(y) * cos(z), 0], scalar },
  });
}

/** Over ranks, each adds up its own cells. */
async function workOfExpansion(flow: Flow): Promise<number> {
  const { slabs } = flow.mesh;
  const add = async (): Promise<number> => {
    const expansion = (await flow.read('divergence')).values;
    return sum((await flow.read('pressure')).values.map((pressure, cell) => pressure * expansion[cell]));
  };
  return (flow.grid.volume * (slabs ? slabs.ranks.sum(await slabs.readingShares(add)) : await add())) / flow.grid.count;
}

/** Steps a flow, of which each stage reads and writes so many `fields`. Its answer must keep its mass, and lose energy to nothing but viscosity and expansion. */
export async function stepping(flow: Flow, step: number, fields: number, single = false): Promise<Prepared> {
  const { mass } = await flow.totals();
  return {
    work: stages * flow.grid.count,
    step: () => flow.step(step),
    phases: () => flow.phases,
    traffic: () => 16 * fields,
    async confirm() {
      const before = await flow.totals();
      // In float32, `single`, a hundredth of a step changes the energy by less than its last digit.
      await flow.step(step / (single ? 4 : 100));
      const after = await flow.totals();
      const work = await workOfExpansion(flow);
      const imbalance = ((after.kineticEnergy - before.kineticEnergy) / flow.lastStep - work) / after.dissipation + 1;
      if (!(Math.abs(imbalance) < 0.01)) throw new Error(`the energy budget is off by ${imbalance} of the dissipation`);
      if (!(Math.abs(after.mass / mass - 1) < (single ? 1e-5 : 1e-10)))
        throw new Error(`the mass went from ${mass} to ${after.mass}`);
    },
  };
}
