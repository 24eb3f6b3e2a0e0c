import type { SolidsFieldName, TwoFluid } from '../../../solver/index.js';
import { Motion } from '../../oracles/motion.js';
import { Staggered, type Values } from '../../oracles/staggered.js';

/** The solids of a periodic box, as the oracles take them. */
export async function readSolids(bed: TwoFluid) {
  const grid = new Staggered(bed.flow.grid.widths);
  const read = async (name: SolidsFieldName): Promise<Values> => grid.field((await bed.read(name)).values);
  const velocity = [await read('solidVelocityX'), await read('solidVelocityY'), await read('solidVelocityZ')] as const;
  return {
    ...{ grid, read, motion: new Motion(grid, velocity) },
    fraction: await read('solidFraction'),
    temperature: await read('granularTemperature'),
  };
}
