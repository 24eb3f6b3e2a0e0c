import type { Field, Triple } from '../compute/backend.js';
import type { Parts } from '../coupling/suspension.js';
import { Transfer } from '../coupling/transfer.js';
import { addAmounts } from '../coupling/transfer.kernel.js';
import { type Quantity, varying } from '../grid/mesh.js';
import type { Snapshot } from '../grid/snapshot.js';
import { InputError, requireChoice, requireKeys } from '../input.js';
import { vectorOf } from '../particles/vector.kernel.js';
import { countElements, packForce, packImpulse, scaleByElement, unpackMean } from './estimate.kernel.js';
import { type EstimateOptions, type Estimator, estimators } from './options.js';

/** Mean fields of the particles, at the centres of the cells. */
export interface Estimate {
  readonly solidFraction: Snapshot;
  /** Of the fluid on the particles, per volume, buoyancy included. */
  readonly force: Triple<Snapshot>;
}

function packForces({ flow, stepper, forces }: Parts, items: Field): void {
  const { backend, stored, velocity, radius, mass, fixed } = stepper.particles;
  const { force, drag, addedMass, impulse } = forces;
  const gravity = vectorOf(flow.assembly.gravity);
  if (impulse) backend.run(packImpulse, stored, { impulse, step: flow.lastStep || 1, radius, items });
  else backend.run(packForce, stored, { gravity, velocity, radius, mass, fixed, force, drag, addedMass, items });
}

/** Eq. 30: the kernel's mean over the parcels, each scaled by the particles around it. Returns the divisors. */
function depositImproved({ flow, stepper }: Parts, transfer: Transfer): Quantity {
  const { backend, stored: count, multiplicity } = stepper.particles;
  const { cells, items } = transfer.scratch;
  const density = backend.reals(flow.grid.cells.reduce((all, along) => all * (along + 1), 1));
  const [elements, parcels, one] = [{ ...transfer.placements, density }, transfer.onCells(), flow.mesh.uniform(1)];
  backend.run(countElements, 1, { elements, count, multiplicity });
  backend.run(scaleByElement, count, { elements, items });
  transfer.deposit(items, cells, addAmounts, one);
  backend.fill(items, 1);
  transfer.deposit(items, parcels, addAmounts, one);
  return varying(parcels);
}

/** It has a transfer of its own, so that looking leaves the run as it is. */
export async function estimateFields(
  parts: Parts,
  options: EstimateOptions,
  usual: Estimator = 'conventional',
): Promise<Estimate> {
  requireKeys('option of an estimate', options, ['estimator', 'transfer']);
  const { mesh, assembly } = parts.flow;
  const { particles } = parts.stepper;
  const { estimator = usual } = options;
  const improved = requireChoice('estimator', estimator, estimators) === 'improved';
  const { transfer: kernel = improved ? { kernel: 'trilinear' } : parts.transfer.options } = options;
  if (improved && kernel.kernel !== 'trilinear')
    throw new InputError(`the improved estimator needs the trilinear kernel, not ${kernel.kernel}`);
  if (improved) particles.refuseIfSplit('the improved estimator');
  const transfer = new Transfer(mesh, particles, kernel, assembly.gravity);
  const { cells, items } = transfer.scratch;
  transfer.locate();
  packForces(parts, items);
  if (!improved) transfer.deposit(items, cells);
  const parcels = improved ? depositImproved(parts, transfer) : mesh.uniform(1);
  const field = mesh.field();
  const read = (part: number): Promise<Snapshot> => {
    mesh.backend.run(unpackMean, mesh.cells, { grid: mesh.geometry, cells, part, parcels, field });
    return mesh.read(varying(field), 'cell');
  };
  return { force: [await read(0), await read(1), await read(2)], solidFraction: await read(3) };
}
