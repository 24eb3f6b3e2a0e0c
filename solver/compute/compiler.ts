import { spawnSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { cpus, homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import koffi from 'koffi';

export type Library = ReturnType<typeof koffi.load>;

export interface Compiler {
  /** The first line of its version text. */
  readonly version: string;
  readonly flags: readonly string[];
  readonly threaded: boolean;
  /** Compiles C to a shared library, or takes it from the cache, and loads it. */
  load(source: string, gathers?: boolean): Library;
}

// The two -fno flags change no result; they let square roots and branches be vectorised.
const baseFlags = ['-O3', '-shared', '-fPIC', '-fno-math-errno', '-fno-trapping-math'];
const processorFlags = [['-march=native', '-mprefer-vector-width=512'], ['-mcpu=native'], []];
// Unloading OpenMP while its threads still spin would crash a process as it ends. Not every linker can forbid that.
const threadFlags = [['-fopenmp', '-Wl,-z,nodelete'], ['-fopenmp'], ['-fopenmp-simd'], []];
const probe = 'int probe(void) {\nint count = 0;\n#pragma omp parallel num_threads(1)\ncount++;\nreturn count;\n}\n';

// Unloading the last library would take the OpenMP runtime from under its waiting threads.
const loaded = new Map<string, Library>();
const compilers = new Map<string, Compiler | Error>();
let temporaryCache: string | undefined;
let aside: string | undefined;

/** From now on this process adds nothing to the cache. What it does not find there, it keeps in this folder. */
export function buildAside(folder: string): void {
  aside = folder;
}

/** The compiler named by CC, else `cc`, with the best flags it accepts; or the reason why none works. */
export function findCompiler(...flags: string[]): Compiler | Error {
  const command = [process.env.CC?.trim() || 'cc', ...flags].join(' ');
  if (!compilers.has(command)) compilers.set(command, probeCompiler(command));
  return compilers.get(command) as Compiler | Error;
}

function probeCompiler(command: string): Compiler | Error {
  const [program, ...ownFlags] = command.split(/\s+/);
  const answer = spawnSync(program, [...ownFlags, '--version'], { encoding: 'utf8' });
  if (answer.status !== 0) return new Error(`no C compiler "${command}" was found`);
  const version = answer.stdout.split('\n')[0];
  let failure: unknown;
  for (const threads of threadFlags) {
    for (const processor of processorFlags) {
      const flags = [...ownFlags, ...baseFlags, ...processor, ...threads];
      const [details, narrow] = [describeProcessor(), gathersNarrowly()];
      const load = (source: string, gathers = false): Library => {
        const own = flags.map((flag) =>
          gathers && narrow ? flag.replace('vector-width=512', 'vector-width=256') : flag,
        );
        return loadCached(program, own, JSON.stringify([program, version, own, details]), source);
      };
      try {
        load(probe).func('int probe()')();
        return { version, flags, threaded: threads.includes('-fopenmp'), load };
      } catch (error) {
        failure = error;
      }
    }
  }
  return new Error(`the C compiler "${command}" does not work: ${(failure as Error).message.split('\n', 2).join(' ')}`);
}

function processorDetails(): string {
  return existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
}

/** On Zen 4, a kernel that gathers is faster with vectors of 256 bits, and most others are slower. */
function gathersNarrowly(): boolean {
  return /AuthenticAMD\s+cpu family\s*: 25\b/.test(processorDetails());
}

/** Virtual machines give unlike processors one model name, so the instruction sets count too. */
function describeProcessor(): string {
  return `${process.arch} ${cpus()[0]?.model} ${/^(flags|Features).*/m.exec(processorDetails())?.[0]}`;
}

function loadCached(program: string, flags: string[], identity: string, source: string): Library {
  const name = `${createHash('sha256').update(identity).update(source).digest('hex')}.so`;
  const cached = join(cacheFolder(), name);
  const path = aside === undefined || existsSync(cached) ? cached : join(aside, name);
  let library = loaded.get(path);
  if (library) return library;
  try {
    library = koffi.load(path);
  } catch {
    // Absent or damaged. Renaming is atomic, so other processes see a whole file or none.
    const draft = `${path}.${randomUUID()}`;
    const run = spawnSync(program, [...flags, '-x', 'c', '-', '-o', draft, '-lm'], { input: source, encoding: 'utf8' });
    if (run.status !== 0) {
      rmSync(draft, { force: true });
      throw new Error(`compilation failed:\n${run.stderr || run.error?.message || `stopped by ${run.signal}`}`);
    }
    renameSync(draft, path);
    library = koffi.load(path);
  }
  loaded.set(path, library);
  return library;
}

/** Cached code is run, so a folder that another user could write to is passed over for a temporary one. */
export function cacheFolder(): string {
  const { PLUMBLINE_CACHE, XDG_CACHE_HOME } = process.env;
  try {
    const folder = resolve(PLUMBLINE_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'plumbline'));
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = statSync(folder);
    if (!process.getuid || (uid === process.getuid() && (mode & 0o222) === 0o200)) return folder;
  } catch {
    // No home, or a read-only one.
  }
  if (!temporaryCache) {
    const folder = mkdtempSync(join(tmpdir(), 'plumbline-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    temporaryCache = folder;
  }
  return temporaryCache;
}
