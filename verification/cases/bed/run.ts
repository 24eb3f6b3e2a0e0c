import type { Sphere, Suspension } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { Balance, type Means } from './balance.js';
import { type Column, createColumn, march, type Settings } from './column.js';

interface Plan {
  /** The share of the run that passes before the window of the balance and of all means opens. */
  readonly startUp: number;
  /** Seconds between samples. */
  readonly every: number;
  /** Called at every sample, before `measure`. */
  tend?(bed: Suspension, balance: Balance): Promise<void>;
  /** Called at every sample within the window. */
  measure(bed: Suspension): Promise<void>;
}

/** Runs a bed to its end and judges its balance. */
export async function runBed(
  context: CaseContext<Settings>,
  column: Column,
  spheres: Sphere[],
  plan: Plan,
): Promise<Means & { bed: Suspension; weight: number }> {
  const { params, backend } = context;
  const bed = await createColumn(backend, column, params, spheres);
  context.note(
    `The column is ${column.size.map((length) => Number(length.toPrecision(4))).join(' × ')} m, in ${column.cells.join(' × ')} cells. The spheres are soft, and a filter three diameters wide couples them to the fluid, which has the effective viscosity of a suspension and Smagorinsky's eddy viscosity.`,
  );
  const balance = new Balance(bed, column);
  if (plan.startUp === 0) await balance.open();
  await march(bed, params, plan.every, {
    afterStep: () => balance.record(),
    async sample() {
      await plan.tend?.(bed, balance);
      if (balance.isOpen) await plan.measure(bed);
      else if (bed.time >= (plan.startUp - 1e-9) * params.endTime) await balance.open();
    },
  });
  return { bed, weight: balance.weight, ...(await balance.close(context)) };
}
