import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SphereState } from '../../solver/index.js';
import { findProgram, type Peer, runProgram, type Trial } from './peer.js';

export const lammps: Peer = {
  name: 'LAMMPS',
  remedy: 'Put lmp on the PATH (Debian: apt install lammps)',
  locate: () => findProgram('lmp'),
};

/** Gives the seconds of each `run`, and the rows of `result.dump` for so many atoms, without their ids. */
export function runScript(
  trial: Trial,
  script: readonly string[],
  atoms: number,
): { version: string; seconds: number[]; rows: number[][] } {
  writeFileSync(join(trial.folder, 'script.in'), `${script.join('\n')}\n`);
  const printed = runProgram(trial, trial.location, '-in', 'script.in', '-log', 'none');
  const rows = readFileSync(join(trial.folder, 'result.dump'), 'utf8').trim().split('\n').slice(-atoms);
  return {
    version: /LAMMPS \((.*)\)/.exec(printed)?.[1] ?? 'unknown',
    seconds: [...printed.matchAll(/Loop time of (\S+)/g)].map(([, time]) => Number(time)),
    rows: rows.map((row) => row.trim().split(/\s+/).slice(1).map(Number)),
  };
}

/** Equal spheres on a floor at z = 0, periodic along x and y. */
export interface Bed {
  readonly spheres: readonly SphereState[];
  readonly side: number;
  readonly gravity: number;
  readonly step: number;
  readonly contacts: Record<'stiffness' | 'restitution' | 'friction' | 'tangentialDamping', number>;
}

/** Runs blocks of steps. Returns the seconds of each, and the positions after the first. */
export function runLammps(
  trial: Trial,
  { spheres, side, gravity, step, contacts }: Bed,
  steps: number,
  blocks: number,
): { version: string; seconds: number[]; positions: number[][] } {
  const { stiffness, restitution, friction, tangentialDamping } = contacts;
  const [{ radius, mass }] = spheres;
  const top = spheres.reduce((highest, { position }) => Math.max(highest, position[2]), 0) + 10 * radius;
  const density = mass / ((4 / 3) * Math.PI * radius ** 3);
  const data = [
    ...[
      'bed',
      '',
      `${spheres.length} atoms`,
      '1 atom types',
      `0 ${side} xlo xhi`,
      `0 ${side} ylo yhi`,
      `0 ${top} zlo zhi`,
    ],
    ...[
      '',
      'Atoms',
      '',
      ...spheres.map(({ position }, index) => `${index + 1} 1 ${2 * radius} ${density} ${position.join(' ')}`),
    ],
    ...[
      '',
      'Velocities',
      '',
      ...spheres.map(({ velocity, spin }, index) => `${index + 1} ${velocity.join(' ')} ${spin.join(' ')}`),
      '',
    ],
  ];
  // Its dashpot is a rate times the reduced mass.
  const law = (reducedMass: number): string => {
    const rate = (2 * Math.sqrt(stiffness / reducedMass)) / Math.hypot(1, Math.PI / Math.log(restitution));
    return `${stiffness} ${(2 / 7) * stiffness} ${rate} ${tangentialDamping * rate} ${friction} 1`;
  };
  const script = [
    ...[
      'units si',
      'atom_style sphere',
      'boundary p p fm',
      'newton off',
      'comm_modify vel yes',
      'processors * * 1',
      'read_data bed.data',
    ],
    ...[
      `pair_style gran/hooke/history ${law(mass / 2)}`,
      'pair_coeff * *',
      `neighbor ${0.2 * radius} bin`,
      'neigh_modify every 1 delay 0 check yes',
    ],
    ...[`timestep ${step}`, 'fix move all nve/sphere', `fix weight all gravity ${gravity} vector 0 0 -1`],
    `fix floor all wall/gran hooke/history ${law(mass)} zplane 0 NULL`,
    `run ${steps} post no`,
    'write_dump all custom result.dump id x y z modify sort id format float %.17g',
    ...Array.from({ length: blocks - 1 }, (_, block) => `run ${steps} pre ${block === 0 ? 'yes' : 'no'} post no`),
  ];
  writeFileSync(join(trial.folder, 'bed.data'), data.join('\n'));
  const { rows, ...timing } = runScript(trial, script, spheres.length);
  return { ...timing, positions: rows };
}
