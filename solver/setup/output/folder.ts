import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { writeAtomically } from '../../files/atomic.js';
import { InputError } from '../../input.js';

export const checkpointName = 'run.checkpoint';
const lockName = 'run.lock';
const draft = String.raw`(\.[\w-]+\.tmp)?$`;
const ownFiles = new RegExp(
  String.raw`^(run\.checkpoint|index\.html|(probes|totals)\.csv|(fields|particles)\.pvd|vtk/(fields|particles)-(\d+|diverged)\.vt[rp])${draft}`,
);

function isAlive(id: number): boolean {
  try {
    return id > 0 && process.kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** The folder of a run. It may hold the user's own files too, which are never touched. */
export class RunFolder {
  private static readonly held = new Set<string>();

  /** Of the ranks that share a run, only one `writes`. */
  constructor(
    readonly path: string,
    readonly writes = true,
  ) {}

  at(name: string): string {
    return join(this.path, name);
  }

  /** The files that a run has written. */
  list(): string[] {
    const within = (folder: string): string[] => (existsSync(this.at(folder)) ? readdirSync(this.at(folder)) : []);
    return [...within('.'), ...within('vtk').map((name) => `vtk/${name}`)].filter((name) => ownFiles.test(name));
  }

  remove(names: readonly string[]): void {
    if (this.writes) for (const name of names) rmSync(this.at(name), { force: true });
  }

  /** The file appears whole or not at all, and is on the disk before a checkpoint can count on it. */
  write(name: string, pieces: Iterable<string>): void {
    if (!this.writes) {
      // The other ranks take part in making the pieces.
      for (const _ of pieces);
      return;
    }
    const path = this.at(name);
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, pieces);
  }

  /** A lock that was left by a killed run does not count. */
  requireFree(): void {
    const lock = this.at(lockName);
    const holder = existsSync(lock) ? Number(readFileSync(lock, 'utf8')) : 0;
    // In a container, each run may get the same process number.
    if (holder === process.pid ? RunFolder.held.has(resolve(lock)) : isAlive(holder))
      throw new InputError(`process ${holder} is running in ${this.path}; if it is not, delete ${lock}`);
  }

  /** Keeps other runs out while the work lasts. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    if (!this.writes) return work();
    const lock = resolve(this.at(lockName));
    this.requireFree();
    try {
      RunFolder.held.add(lock);
      this.write(lockName, [String(process.pid)]);
      return await work();
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      throw syscall
        ? new InputError(`cannot write to ${this.path} (${code}); any checkpoint there can still be resumed`)
        : error;
    } finally {
      RunFolder.held.delete(lock);
      if (existsSync(lock)) rmSync(lock);
    }
  }
}
