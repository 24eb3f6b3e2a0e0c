import type { Backend } from '../solver/index.js';
import { InputError, requireKeys, requirePositive } from '../solver/input.js';
import type { Parameters, ValuesOf } from '../verification/harness/parameters.js';
import type { Peer, Race, Trial } from './peers/peer.js';

/** False, or an exception, rejects an answer. A number is its error, which comparisons and histories then follow. */
// biome-ignore lint/suspicious/noConfusingVoidType: a check that only throws returns void.
export type Confirmation = void | boolean | number;

/** A workload that is set up and ready to be timed. */
export interface Prepared {
  /** Units of work in one call of `step`. */
  readonly work: number;
  /** Where the cost changes from call to call: each process then times so many calls, after one to warm up. */
  readonly calls?: number;
  /** The solver's steps in one call of `step`, by which transfers are counted. Default 1. */
  readonly steps?: number;
  step(): unknown;
  /** Judges the answer of the steps taken, so that a fast wrong kernel cannot pass. */
  confirm(): Confirmation | Promise<Confirmation>;
  /** Seconds spent so far in each phase. */
  phases?(): Record<string, number>;
  /** The fewest bytes that one unit of work must move to and from memory. */
  traffic?(): number;
  /** Times the workload's peer on the same work, and throws unless both get the same answer. */
  race?(trial: Trial): Promise<Race>;
}

interface Declaration<Declared extends Parameters> {
  /** `area/name`. For a built-in workload it is also the path of its file. */
  readonly id: string;
  readonly description?: string;
  /** The unit of work, in the singular. Default: run. */
  readonly unit?: string;
  readonly parameters?: Declared;
  /** The parameter that scaling studies vary. The work grows with the given power of it. */
  readonly size?: { readonly parameter: string; readonly power: number };
  /** An estimate in bytes. */
  memory?(params: ValuesOf<Declared>): number;
}

/** A workload that runs in Node. */
export interface CodeBenchmark<Declared extends Parameters = Parameters> extends Declaration<Declared> {
  readonly peer?: Peer;
  /** Whether its answer can be confirmed in float32. If not, the gpu back end leaves it out. */
  readonly float32?: boolean;
  prepare(params: ValuesOf<Declared>, backend: Backend): Prepared | Promise<Prepared>;
}

/** A line for the shell, or a program and its arguments. */
export type CommandLine = string | readonly (string | number)[];

/** Another program, which runs in the folder of the file that defines it, and is timed from start to exit. */
export interface CommandBenchmark<Declared extends Parameters = Parameters> extends Declaration<Declared> {
  readonly command: CommandLine | ((params: ValuesOf<Declared>, threads: number) => CommandLine);
  /** Runs once, before anything is timed. */
  readonly build?: CommandLine;
  /** Units of work in one run. Default 1. */
  readonly work?: number | ((params: ValuesOf<Declared>) => number);
  /** Judges what a run printed on standard output, or left in the folder. */
  confirm(output: string, params: ValuesOf<Declared>, folder: string): Confirmation | Promise<Confirmation>;
}

export type Benchmark<Declared extends Parameters = Parameters> = CodeBenchmark<Declared> | CommandBenchmark<Declared>;

/** A definition with its defaults filled in. */
export type Workload<Declared extends Parameters = Parameters> = Benchmark<Declared> &
  Required<Pick<Declaration<Declared>, 'description' | 'unit' | 'parameters'>> & { readonly peer?: Peer };

const declarationKeys = ['id', 'description', 'unit', 'parameters', 'size', 'memory'];

/** Checks a definition. A file's default export is one, or a list of them. */
export function defineBenchmark<Declared extends Parameters>(definition: Benchmark<Declared>): Workload<Declared> {
  const { id, description = '', unit = 'run', parameters = {} as Declared, size } = definition;
  if (typeof id !== 'string' || id.trim() === '') throw new InputError('a benchmark needs an id, such as "mine/solve"');
  const require = (holds: boolean, need: string): void => {
    if (!holds) throw new InputError(`${id} needs ${need}`);
  };
  if ('command' in definition) {
    requireKeys(`key of ${id}`, definition, [...declarationKeys, 'command', 'build', 'work', 'confirm']);
    require(typeof definition.confirm === 'function', 'confirm(output), which checks the answer of its command');
  } else {
    require(typeof definition.prepare === 'function', 'either prepare(params, backend) or a command');
    requireKeys(`key of ${id}`, definition, [...declarationKeys, 'prepare', 'peer', 'float32']);
  }
  require(typeof description === 'string' && typeof unit === 'string', 'texts as its description and its unit');
  for (const [name, item] of Object.entries(parameters))
    require(typeof item?.accept === 'function', `a declaration of ${name}, such as parameter.count(64, 1, { ... })`);
  if (size) {
    require(typeof parameters[size.parameter]?.value === 'number', 'one of its numeric parameters as size.parameter');
    requirePositive(`size.power of ${id}`, size.power);
  }
  return { ...definition, description, unit, parameters };
}

/** For `confirm`: each fault, with the condition that rules it out. Throws the first that is not ruled out. */
export function ruleOut(faults: Record<string, boolean>): void {
  for (const [fault, ruledOut] of Object.entries(faults)) if (!ruledOut) throw new Error(fault);
}

/** The error of an answer, if one was measured. Throws if the answer is wrong. */
export function acceptAnswer(confirmation: unknown): number | undefined {
  if (confirmation === undefined || confirmation === true) return undefined;
  if (typeof confirmation === 'number' && Number.isFinite(confirmation)) return Math.abs(confirmation);
  if (confirmation === false || confirmation === null || typeof confirmation === 'number')
    throw new Error(`its answer is wrong: confirm gave ${confirmation}`);
  throw new Error('confirm must give true, false, an error as a number, or nothing');
}
