import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Setting } from '../../verification/harness/results.js';
import { findProgram, inScratchFolder } from '../peers/peer.js';
import { acceptAnswer, type CommandBenchmark, type CommandLine, type Prepared } from '../workload.js';

export function commandWords(line: CommandLine): string[] {
  return typeof line === 'string' ? ['sh', '-c', line] : line.map(String);
}

/** The end of what a program printed, on one line. */
export function lastLines(output: string): string {
  return output.trim().split('\n').slice(-3).join(' ').slice(-500);
}

export interface External extends Prepared {
  readonly notes: string[];
  /** From one more run, in the first process only, if GNU time is installed. */
  peakMemory(): Promise<number | undefined>;
}

/** A command as a workload. Every run's answer is checked. `unclocked` keeps that out of the time. */
export function prepareCommand(
  { command, build, work = 1, confirm }: CommandBenchmark,
  setting: { params: Record<string, Setting>; threads: number; folder: string; first: boolean; origin?: string },
  unclocked: (action: () => Promise<void>) => Promise<void>,
): External {
  const { params, threads, folder, first, origin } = setting;
  const run = (line: CommandLine, wrapper: string[] = []): string => {
    const [program, ...words] = [...wrapper, ...commandWords(line)];
    const { status, signal, stdout, stderr, error } = spawnSync(program, words, {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      env: { ...process.env, OMP_NUM_THREADS: `${threads}` },
    });
    if (status === 0) return stdout;
    const cause = error?.message ?? `${signal ?? `exit status ${status}`}. ${lastLines(stderr || stdout)}`;
    throw new Error(`${[line].flat().join(' ')} failed: ${cause}`.trim());
  };
  if (build && first) run(build);
  const line = typeof command === 'function' ? command(params, threads) : command;
  let error: number | undefined;
  const strays = origin !== undefined && commandWords(line).some((word) => word.includes(origin + sep));
  return {
    notes: strays ? [`Its command names ${origin}, so both revisions use the same files there.`] : [],
    work: typeof work === 'function' ? work(params) : work,
    step() {
      const output = run(line);
      return unclocked(async () => {
        error = acceptAnswer(await confirm(output, params, folder));
      });
    },
    confirm: () => error,
    // A child of Node inherits Node's own peak, so a small program has to stand between them.
    async peakMemory() {
      const time = findProgram('time');
      if (!first || !time || spawnSync(time, ['-f', '%M', 'true']).status !== 0) return undefined;
      return inScratchFolder(async (scratch) => {
        run(line, [time, '-f', '%M', '-o', join(scratch, 'peak')]);
        return 1024 * Number(readFileSync(join(scratch, 'peak'), 'utf8'));
      });
    },
  };
}
