import { type Backend, joinRanks, NotSplitError } from '../../solver/index.js';
import type { Job } from './plan.js';
import type { CaseResult } from './results.js';
import { pendingResult, runCase } from './run-case.js';

/** Where a case or a workload has a simulation that may be split. The solver itself refuses the rest of these. */
const splitAreas = [
  'flow',
  'lowmach',
  'poisson',
  'lbm',
  'lattice',
  'contact',
  'particle',
  'coupling',
  'bubble',
  'bed',
  'turbulence',
];
const splitIds = ['drag/fixed-bed', 'drag/random-stokes', 'drag/random-inertial'];

/** Why a built-in case or workload is not even started over ranks, if it is not. */
export function obstacleToRanks(id: string): string | undefined {
  if (id === 'poisson/scaling') return 'it times back ends of its own, on one rank';
  if (id === 'contact/excess-compressibility') return 'its thermostat works on the arrays of one rank';
  if (id === 'coupling/two-way' || id === 'particle/step') return 'it checks its answer in the arrays of one rank';
  if (splitAreas.includes(id.split('/')[0]) || splitIds.includes(id)) return undefined;
  return 'it has no simulation that can be split over ranks';
}

export function underLauncher(command: string, ranks: number): string {
  return `mpirun -n ${ranks} ${command} --mpi`;
}

export function markRanks(result: CaseResult): CaseResult {
  const ranks = joinRanks().size;
  return { ...result, ranks, command: underLauncher(result.command, ranks) };
}

/** Runs a case in this process, as every other rank does, on a split back end. */
export async function runOverRanks(job: Job, backend: Backend, seconds: number, data?: string): Promise<CaseResult> {
  const ranks = joinRanks();
  const { definition } = job;
  const start = performance.now();
  let obstacle = job.folder === undefined ? obstacleToRanks(definition.id) : undefined;
  const run: Job['definition']['run'] = (context) =>
    ranks
      .together(() => definition.run(context))
      .catch((error: unknown) => {
        if (!(error instanceof NotSplitError)) throw error;
        obstacle = error.message;
      });
  if (obstacle === undefined) {
    ranks.limit(seconds, `${definition.id} overran its time limit of ${seconds} s (see --timeout)`);
    const result = await runCase({ ...job, definition: { ...definition, run } }, backend, data).finally(() =>
      ranks.limit(0),
    );
    // What failed before the obstacle has failed all the same.
    if (obstacle === undefined || result.status === 'fail') return markRanks(result);
  }
  const elapsed = (performance.now() - start) / 1000;
  return markRanks({ ...pendingResult(job, backend, data), cause: obstacle, seconds: elapsed });
}
