import { execFile, spawnSync } from 'node:child_process';

export const lacksMpi =
  !process.env.CI && spawnSync('sh', ['-c', 'command -v mpirun && command -v mpicc']).status !== 0;

/** Shared memory between the ranks, and loopback to their launcher. */
export const localRanks =
  '--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo';

/** Runs Node on so many ranks. A hang ends as the status null. */
export function onRanks(count, words, cwd = undefined) {
  return new Promise((resolve) => {
    const line = [...localRanks.split(' '), '-n', `${count}`, process.execPath, ...words];
    const child = execFile('mpirun', line, { cwd, timeout: 240_000, maxBuffer: 2 ** 26 }, (_, stdout, stderr) =>
      resolve({ status: child.killed ? null : child.exitCode, stdout, stderr }),
    );
    child.stdin.end();
  });
}
