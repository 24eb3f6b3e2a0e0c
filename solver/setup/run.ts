import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import type { Backend, Triple } from '../compute/backend.js';
import { createBackend } from '../compute/create-backend.js';
import { ranksOf } from '../compute/ranks/split.js';
import { InputError, requireKeys, SolverError } from '../input.js';
import { type Running, short } from './kind.js';
import { type Notes, notesFormat, readNotes } from './notes.js';
import { checkpointName, RunFolder } from './output/folder.js';
import type { Series } from './output/history.js';
import { type Frame, Recorder } from './output/recorder.js';
import { Forecast, type RunProgress } from './progress.js';
import { fingerprint, type ReadOptions, readSetup, type Setup } from './read.js';
import { Schedule } from './schedule.js';

export interface SetupOptions extends ReadOptions {
  /** Default: `createBackend()`. */
  readonly backend?: Backend;
}

export interface RunOptions extends SetupOptions {
  /** The folder to write to. */
  readonly out: string;
  /** Goes on from the checkpoint there. */
  readonly resume?: boolean;
  /** Replaces an earlier run there. */
  readonly overwrite?: boolean;
  /** Stops the run after its present step, with a checkpoint. */
  readonly signal?: AbortSignal;
  onStart?(outline: SetupOutline, progress: RunProgress): void;
  /** Called after every step. */
  onProgress?(progress: RunProgress): void;
  onWarning?(warning: string): void;
}

export interface SetupOutline {
  readonly title: string;
  readonly description?: string;
  /** The set-up as it was written. */
  readonly text: string;
  /** Its size, in words. */
  readonly extent: string;
  readonly units: { readonly time: string; readonly length: string };
  readonly plane?: 'xy' | 'xz' | 'yz';
  readonly warnings: readonly string[];
}

export interface Divergence {
  readonly step: number;
  readonly place?: Triple;
  readonly cause: string;
  /** All of it, in three lines. */
  readonly message: string;
}

export interface RunResult extends SetupOutline, RunProgress {
  readonly status: 'finished' | 'stopped' | 'diverged';
  readonly divergence?: Divergence;
  /** The times of the VTK files. */
  readonly frames: readonly number[];
  readonly first: Frame;
  readonly last?: Frame;
  /** Each starts with the time. */
  readonly totals: readonly Series[];
  readonly probes: readonly Series[];
}

class Stop extends Error {}

async function build({ kind, entries, findings, warnings }: Setup, backend?: Backend): Promise<Running> {
  const running = await kind.build(entries, { backend: backend ?? (await createBackend()), findings });
  if (!running || findings.any) throw findings.error();
  running.warnings.unshift(...warnings);
  return running;
}

function outlineOf({ title, text, common, kind }: Setup, { extent, warnings }: Running): SetupOutline {
  return {
    title,
    description: common.description,
    text,
    extent,
    units: kind.units,
    plane: common.output?.plane,
    warnings,
  };
}

class Run {
  private readonly recorder: Recorder;
  private readonly schedule: Schedule;
  private readonly forecast = new Forecast();
  private readonly fingerprint: Notes['fingerprint'];
  private lastRow = 0;
  private origin = performance.now();
  /** As of the last checkpoint. */
  private saved?: RunProgress;
  private warned = 0;

  constructor(
    private readonly setup: Setup,
    private readonly running: Running,
    private readonly folder: RunFolder,
    private readonly options: RunOptions,
  ) {
    this.recorder = new Recorder(setup, running, folder);
    this.schedule = new Schedule(setup.common);
    this.fingerprint = fingerprint(setup);
  }

  async run(notes?: Notes): Promise<RunResult> {
    const { setup, running, recorder, folder } = this;
    await recorder.prepare();
    const first = await recorder.frame(0);
    if (notes) await this.recall(notes);
    return folder.hold(async () => {
      if (notes) recorder.rewind();
      // The checkpoint goes first, so that a kill cannot leave it without its outputs.
      else folder.remove([checkpointName, ...folder.list()]);
      this.options.onStart?.(outlineOf(setup, running), this.progress());
      const ending = await this.march();
      const histories = {
        totals: recorder.histories.totals?.read() ?? [],
        probes: recorder.histories.probes?.read() ?? [],
      };
      return {
        ...outlineOf(setup, running),
        ...this.progress(),
        ...ending,
        first,
        frames: recorder.frames,
        ...histories,
      };
    });
  }

  private async recall(notes: Notes): Promise<void> {
    const { running, recorder } = this;
    for (const [name, history] of Object.entries(recorder.histories)) history.recall(notes.histories[name]);
    await loadCheckpoint(this.folder.at(checkpointName), running.simulation);
    running.warnings.splice(0, running.warnings.length, ...notes.warnings);
    [recorder.frames, this.lastRow] = [notes.frames, notes.lastRow];
    this.origin = performance.now() - 1000 * notes.seconds;
    this.saved = this.progress();
  }

  private async march(): Promise<Pick<RunResult, 'status' | 'divergence' | 'last'>> {
    const { running, recorder, schedule } = this;
    let status: RunResult['status'] = 'finished';
    try {
      this.warn();
      if (recorder.frames.length === 0) {
        await this.save();
        await this.record(0, { frame: true, row: true });
      }
      for (let written = recorder.frames.at(-1) as number; schedule.end - written > 1e-12 * schedule.end; ) {
        const due = schedule.next(written, this.lastRow, running.clock().time);
        await running.advanceTo(due.time, () => this.afterStep(due.time));
        await this.record(due.time, due);
        if (due.frame) written = due.time;
      }
    } catch (error) {
      if (error instanceof SolverError) return this.diverged(error);
      if (!(error instanceof Stop)) {
        // Ctrl-C also ends the C compiler, and so breaks a step. The last checkpoint then has to do.
        await pause(20);
        if (!this.options.signal?.aborted || error instanceof InputError) throw error;
        return { ...this.saved, status: 'stopped' };
      }
      status = 'stopped';
    }
    await this.save();
    return { status, last: await recorder.frame(this.progress().time) };
  }

  private async record(time: number, { frame, row }: { frame: boolean; row: boolean }): Promise<void> {
    if (row) {
      await this.recorder.writeRows(time);
      this.lastRow = time;
    }
    if (frame) await this.recorder.writeFrame(time);
  }

  private async afterStep(aim: number): Promise<void> {
    const { options, setup, schedule } = this;
    const progress = this.progress();
    await this.record(progress.time, { frame: false, row: schedule.rowOnTheWay(progress.time, this.lastRow, aim) });
    this.warn();
    options.onProgress?.({ ...progress, secondsLeft: this.forecast.secondsLeft(progress) });
    // A signal is heard only between turns of the event loop.
    await nextTurn();
    if (this.onAnyRank(options.signal?.aborted)) throw new Stop();
    if (this.onAnyRank(progress.seconds - (this.saved?.seconds ?? 0) >= (setup.common.output?.checkpointEvery ?? 60)))
      await this.save();
  }

  /** Ranks have clocks and signals of their own, and must still decide alike. */
  private onAnyRank(holds = false): boolean {
    const ranks = this.options.backend && ranksOf(this.options.backend);
    return ranks ? ranks.maximum(Number(holds)) > 0 : holds;
  }

  private warn(): void {
    const { warnings } = this.running;
    while (this.warned < warnings.length) {
      const warning = warnings[this.warned++];
      this.options.onWarning?.(warning);
    }
  }

  private progress(): RunProgress {
    const { time, steps } = this.running.clock();
    const { end } = this.schedule;
    return {
      time: Math.abs(time - end) < 1e-12 * end ? end : time,
      end,
      steps,
      seconds: (performance.now() - this.origin) / 1000,
    };
  }

  private async save(): Promise<void> {
    const { running, recorder, lastRow, fingerprint } = this;
    const { time, seconds } = this.progress();
    const histories = Object.fromEntries(
      Object.entries(recorder.histories).map(([name, history]) => [name, history.bookmark()]),
    );
    const notes: Notes = {
      format: notesFormat,
      fingerprint,
      time,
      frames: recorder.frames,
      lastRow,
      histories,
      seconds,
      warnings: running.warnings,
    };
    await saveCheckpoint(this.folder.at(checkpointName), running.simulation, JSON.stringify(notes));
    this.saved = this.progress();
  }

  /** The last checkpoint stays, to go on from with a shorter step. */
  private async diverged(error: SolverError): Promise<Pick<RunResult, 'status' | 'divergence' | 'last'>> {
    const { running, recorder } = this;
    const { units } = this.setup.kind;
    const { time, steps } = running.clock();
    this.warn();
    const [, named, detail] = /^the flow failed in step (\d+), at t = \S+: (.*)$/.exec(error.message) ?? [];
    // The diagnosis takes the place of the flow's own advice.
    const symptom = detail?.replace(/; a shorter step.*/, '') ?? error.message;
    const { place, sign, cause, step = named ? Number(named) : steps } = await running.diagnose(symptom);
    const where = place
      ? `(${place.map(short).join(', ')})${units.length && ` ${units.length}`}; ${sign}`
      : 'unknown, since no value is finite any more';
    const when = units.time && `, at t = ${short(time)} ${units.time}`;
    const message = `the run diverged in step ${step}${when}: ${symptom}\nplace: ${where}\nlikely cause: ${cause}`;
    const last = await recorder.frame(time).catch((unreadable: unknown) => {
      if (!(unreadable instanceof SolverError)) throw unreadable;
      return undefined;
    });
    if (last) await recorder.writeFiles(time, 'diverged');
    return { status: 'diverged', divergence: { step, place, cause, message }, last };
  }
}

/** Reading them checks the whole file, so of several ranks only the first does. */
async function notesOf(folder: RunFolder, setup: Setup, backend?: Backend): Promise<Notes> {
  const [ranks, read] = [backend && ranksOf(backend), () => readNotes(folder.at(checkpointName), setup)];
  if (!ranks) return read();
  const text = await ranks.together(async () => (ranks.rank === 0 ? JSON.stringify(await read()) : ''));
  return JSON.parse(Buffer.from(Uint8Array.from(ranks.join(Float64Array.from(Buffer.from(text))))).toString());
}

/** Does all that `runSetup` does before its first step, and writes nothing. */
export async function checkSetup(path: string, options: SetupOptions = {}): Promise<SetupOutline> {
  requireKeys('option of a check', options, ['backend', 'set', 'allowModules']);
  const setup = await readSetup(path, options);
  return outlineOf(setup, await build(setup, options.backend));
}

/** Runs a set-up file. Bad input throws an InputError before anything is written; a divergence is a result. */
export async function runSetup(path: string, options: RunOptions): Promise<RunResult> {
  const hooks = ['signal', 'onStart', 'onProgress', 'onWarning'];
  requireKeys('option of a run', options, ['backend', 'set', 'allowModules', 'out', 'resume', 'overwrite', ...hooks]);
  const { out, resume, overwrite } = options;
  if (typeof out !== 'string' || out === '') throw new InputError('a run needs a folder to write to');
  if (resume && overwrite) throw new InputError('choose either --resume or --overwrite');
  const setup = await readSetup(path, options);
  const running = await build(setup, options.backend);
  const folder = new RunFolder(out, !(options.backend && ranksOf(options.backend)?.rank));
  folder.requireFree();
  const earlier = folder.list().filter((name) => !name.endsWith('.tmp'));
  const resumable = earlier.includes(checkpointName);
  if (resume && !resumable) throw new InputError(`there is no checkpoint in ${out} to resume; start without --resume`);
  if (!resume && !overwrite && earlier.length > 0) {
    const held = resumable ? 'an earlier run; go on with --resume,' : `${earlier[0]};`;
    throw new InputError(`${out} holds ${held} replace it with --overwrite, or choose another --out`);
  }
  return new Run(setup, running, folder, options).run(
    resume ? await notesOf(folder, setup, options.backend) : undefined,
  );
}
