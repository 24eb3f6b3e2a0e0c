import { spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { quoted } from '../../solver/files/text.js';
import { InputError } from '../../solver/input.js';
import { askGit, checkoutRevision, withoutRecords } from '../../verification/harness/provenance.js';
import type { Provenance } from '../../verification/harness/results.js';
import { packageRoot } from '../../verification/oracles/reference-data.js';
import { projectRevision } from '../plan.js';
import { commandWords, lastLines } from '../sampling/external.js';
import { killGroup } from '../sampling/sampler.js';
import type { Job } from '../sampling/worker.js';

/** A revision that is checked out and built, away from the user's tree. */
export interface Tree {
  readonly folder: string;
  /** What its results say of their code. */
  readonly provenance: Partial<Provenance> & Pick<Provenance, 'notes'>;
  /** The same job, on this revision's code and files. */
  adopt(job: Job): Job;
}

export class BuildError extends InputError {}

const isWithin = (folder: string, path: string): boolean => relative(folder, path).split(sep)[0] !== '..';
const contentOf = (path: string): string | undefined => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);

/** The top of the repository that holds the user's workloads or, without any, Plumbline's own. */
function repositoryOf(files: readonly string[]): string {
  const own = realpathSync(fileURLToPath(packageRoot));
  if (files.length === 0) {
    if (existsSync(join(own, '.git'))) return own;
    throw new InputError(
      'the built-in workloads have revisions only in a git checkout of Plumbline; name a file of your own',
    );
  }
  const roots = new Set(files.map((file) => askGit(dirname(file), 'rev-parse', '--show-toplevel')));
  const [root] = roots;
  if (roots.size > 1) throw new InputError('the files of workloads must all be in one git repository');
  if (!root) throw new InputError(`${relative('.', files[0])} is not in a git repository`);
  return root;
}

/** Makes temporary worktrees of the repository that holds the workloads, and removes them again. */
export class Repository {
  readonly root: string;
  private readonly folders = new Set<string>();

  /** `build` is a line for the shell. Without it, a package's own build script is run. */
  constructor(
    private readonly files: readonly string[],
    private readonly options: { readonly build?: string; readonly signal?: AbortSignal },
  ) {
    this.root = repositoryOf(files);
  }

  git(...words: string[]): string | undefined {
    return askGit(this.root, ...words);
  }

  resolve(revision: string): string {
    const commit = this.git('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`);
    if (commit) return commit;
    const shallow = this.git('rev-parse', '--is-shallow-repository') === 'true';
    throw new InputError(`${this.root} has no commit ${quoted(revision)}${shallow ? '; it is a shallow clone' : ''}`);
  }

  /** Without a commit, the user's tree as it stands. That too is built afresh, since the user's build may be stale. */
  async checkOut(commit?: string): Promise<Tree> {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'plumbline-tree-')));
    this.folders.add(folder);
    const name = commit?.slice(0, 10) ?? 'the working tree';
    const add = ['git', '-c', 'core.hooksPath=/dev/null', 'worktree', 'add', '--detach', folder, commit ?? 'HEAD'];
    await this.run(`checking out ${name}`, this.root, add);
    const moved = (path: string): string => join(folder, relative(this.root, path));
    if (!commit) this.copyChanges(folder);
    for (const place of this.packageFolders()) {
      const lock = contentOf(join(moved(place), 'package-lock.json'));
      const usable = lock === undefined || lock === contentOf(join(place, 'package-lock.json'));
      const modules = join(place, 'node_modules');
      if (usable && existsSync(modules)) this.linkPackages(modules, moved(modules), moved);
      else if (lock) await this.run(`installing ${name}`, moved(place), 'npm ci --prefer-offline --no-audit --no-fund');
    }
    const nearest = this.packageFolders()
      .map(moved)
      .find((place) => existsSync(join(place, 'package.json')));
    if (this.options.build !== undefined) await this.run(`building ${name}`, folder, this.options.build);
    else if (nearest) await this.run(`building ${name}`, nearest, 'npm run build --if-present');
    // A workload that is newer than the revision can still time it.
    const newer = this.files.filter((path) => !existsSync(moved(path)));
    for (const file of newer) cpSync(file, moved(file));
    const notes = newer.map(
      (file) => `${name} has no ${relative(this.root, file)}, so that of the working tree ran on it`,
    );
    const revision =
      this.files.length > 0 ? { project: projectRevision(this.files.map(moved)) } : checkoutRevision(folder);
    const current = isWithin(this.root, process.cwd()) ? moved(process.cwd()) : process.cwd();
    const elsewhere = { folder: existsSync(current) ? current : folder, origin: this.root };
    return {
      folder,
      provenance: { ...revision, notes },
      adopt: (job) => ({ ...job, elsewhere, url: pathToFileURL(moved(fileURLToPath(job.url))).href }),
    };
  }

  /** By default, all. */
  remove(folders: readonly string[] = [...this.folders]): void {
    for (const folder of folders) {
      this.git('worktree', 'remove', '--force', '--force', folder);
      rmSync(folder, { recursive: true, force: true });
      this.folders.delete(folder);
    }
  }

  /** From the workloads' own folder up to the top. */
  private packageFolders(): string[] {
    const places = [this.files.length > 0 ? dirname(this.files[0]) : this.root];
    while (places[0] !== this.root && places[0] !== dirname(places[0])) places.unshift(dirname(places[0]));
    return places.reverse();
  }

  private copyChanges(folder: string): void {
    const changed = this.git('diff', '--name-only', '--no-renames', '-z', 'HEAD', ...withoutRecords);
    const untracked = this.git('ls-files', '--others', '--exclude-standard', '-z', ...withoutRecords);
    if (changed === undefined || untracked === undefined)
      throw new BuildError(`git cannot list the changes in ${this.root}`);
    const names = `${changed}${untracked}`.split('\0').filter((name) => name && !/(^|\/)node_modules(\/|$)/.test(name));
    for (const name of names) rmSync(join(folder, name), { recursive: true, force: true });
    for (const name of names.filter((item) => lstatSync(join(this.root, item), { throwIfNoEntry: false })))
      cpSync(join(this.root, name), join(folder, name), { recursive: true, verbatimSymlinks: true });
  }

  /** Package by package, since one that links back into the repository must lead to the worktree's own copy. */
  private linkPackages(from: string, to: string, moved: (path: string) => string): void {
    mkdirSync(to, { recursive: true });
    for (const name of readdirSync(from).filter((item) => item === '.bin' || !item.startsWith('.'))) {
      const [source, link] = [join(from, name), join(to, name)];
      if (name.startsWith('@') || name === '.bin') this.linkPackages(source, link, moved);
      else if (existsSync(source) && !existsSync(link)) {
        const real = realpathSync(source);
        const own = isWithin(this.root, real) && !relative(this.root, real).split(sep).includes('node_modules');
        symlinkSync(own ? moved(real) : real, link);
      }
    }
  }

  private run(what: string, folder: string, line: string | string[]): Promise<void> {
    const { signal } = this.options;
    const [program, ...words] = commandWords(line);
    return new Promise((resolve, reject) => {
      const child = spawn(program, words, { cwd: folder, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
      const stop = (): void => killGroup(child);
      let output = '';
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (text) => (output = (output + text).slice(-4000)));
      child.on('error', (error) => (output = error.message));
      signal?.addEventListener('abort', stop);
      if (signal?.aborted) stop();
      child.on('close', (status) => {
        signal?.removeEventListener('abort', stop);
        if (status === 0) resolve();
        else
          reject(
            signal?.aborted
              ? signal.reason
              : new BuildError(`${what} failed: ${lastLines(output) || `exit status ${status}`}`),
          );
      });
    });
  }
}
