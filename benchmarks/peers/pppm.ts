// LAMMPS's PPPM on unit charges at rest, one to a unit volume of a periodic cube.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median } from '../../verification/harness/results.js';
import type { PointCharge } from '../../verification/oracles/ewald.js';
import { runScript } from './lammps.js';
import type { Trial } from './peer.js';

interface Setting {
  readonly cells: number;
  /** Its gradient: of the modes, with three inverse transforms, or of the weights, with one. */
  readonly gradient: 'ik' | 'ad';
  readonly splitting: number;
  readonly cutOff: number;
}

export interface PppmRun extends Setting {
  readonly version: string;
  /** Of one evaluation of the forces, in each block of steps. */
  readonly seconds: number[];
  readonly error: number;
}

/** The splitting times the width of a cell at which a mesh of order 7 errs by about 8e-5. */
const sharpness = { ik: 0.465, ad: 0.43 };
/** With the cells to a mean spacing. Lower orders, other meshes and the staggered variant are slower at this error. */
const contenders = [
  ['ik', 1.5],
  ['ik', 1.7],
  ['ad', 1.7],
  ['ad', 2],
] as const;
const stepsInBlock = 2;

function pairError({ splitting, cutOff }: Pick<Setting, 'splitting' | 'cutOff'>): number {
  return (2 * Math.exp(-((splitting * cutOff) ** 2))) / Math.sqrt(cutOff);
}

function cutOffFor(splitting: number, error: number): number {
  let cutOff = 2 / splitting;
  while (pairError({ splitting, cutOff }) > error) cutOff *= 1.001;
  return cutOff;
}

/** The next even count whose only other factors are 3 and 5. LAMMPS takes no others. */
function smoothFrom(wanted: number): number {
  const count = 2 * Math.ceil(wanted / 2);
  let rest = count;
  for (const factor of [2, 3, 5]) while (rest % factor === 0) rest /= factor;
  return rest === 1 ? count : smoothFrom(count + 1);
}

/**
 * Tries the contenders, trims the cut-off of the fastest until it errs as much as `target`, near 1e-4,
 * and times that. Its neighbour list has no skin and is built before the clock starts.
 */
export function racePppm(
  trial: Trial,
  charges: readonly PointCharge[],
  side: number,
  target: number,
  errorOf: (forces: number[][]) => number,
): PppmRun {
  const data = [
    ...['charges', '', `${charges.length} atoms`, '1 atom types'],
    ...['x', 'y', 'z'].map((axis) => `0 ${side} ${axis}lo ${axis}hi`),
    ...['', 'Atoms', ''],
    charges.map(({ charge, position }, index) => `${index + 1} 1 ${charge} ${position.join(' ')}`).join('\n'),
    '',
  ];
  writeFileSync(join(trial.folder, 'charges.data'), data.join('\n'));
  const run = (setting: Setting, blocks: number): PppmRun => {
    const { cells, gradient, splitting, cutOff } = setting;
    const script = [
      ...['units lj', 'atom_style charge', 'read_data charges.data', 'mass 1 1'],
      // With no Lennard-Jones range, this style is coul/long, and has a faster variant.
      ...['suffix opt', `pair_style lj/cut/coul/long 1e-9 ${cutOff}`, 'pair_coeff * * 0 1', 'pair_modify tabinner 0.3'],
      'kspace_style pppm 1e-4',
      `kspace_modify order 7 mesh ${cells} ${cells} ${cells} gewald ${splitting} diff ${gradient}`,
      ...['neighbor 0 bin', 'neigh_modify once yes', 'thermo_style custom step'],
      ...Array.from({ length: blocks }, (_, block) => `run ${stepsInBlock} pre ${block === 0 ? 'yes' : 'no'} post no`),
      'write_dump all custom result.dump id fx fy fz modify sort id format float %.12g',
    ];
    const { version, seconds, rows } = runScript(trial, script, charges.length);
    return { ...setting, version, seconds: seconds.map((block) => block / stepsInBlock), error: errorOf(rows) };
  };
  const tried = contenders.map(([gradient, perSpacing]) => {
    const cells = smoothFrom(perSpacing * side);
    const splitting = (sharpness[gradient] * cells) / side;
    return run({ cells, gradient, splitting, cutOff: cutOffFor(splitting, 0.6 * target) }, 3);
  });
  const best = tried.reduce((fastest, own) => (median(own.seconds) < median(fastest.seconds) ? own : fastest));
  const leftForPairs = Math.max((0.2 * target) ** 2, target ** 2 - best.error ** 2 + pairError(best) ** 2);
  return run({ ...best, cutOff: cutOffFor(best.splitting, Math.sqrt(leftForPairs)) }, 7);
}
