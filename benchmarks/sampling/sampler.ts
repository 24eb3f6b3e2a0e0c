import { type ChildProcess, fork } from 'node:child_process';
import type { Duplex } from 'node:stream';
import type { Reply } from '../../verification/harness/isolate.js';
import type { Requests } from './worker.js';

export interface Limits {
  /** Seconds that one process may live. */
  readonly timeout: number;
  readonly signal?: AbortSignal;
}

/** A workload threw, crashed or overran. */
export class Failure extends Error {
  constructor(
    readonly sampler: Sampler,
    cause: string,
    readonly badInput = false,
  ) {
    super(cause);
  }
}

/** Ends a process that was started as the leader of a group, with whatever it started in turn. */
export function killGroup({ pid }: { pid?: number }): void {
  try {
    if (pid) process.kill(process.platform === 'win32' ? pid : -pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

type Value<Name extends keyof Requests> = Awaited<ReturnType<Requests[Name]>>;

/** A fresh process that prepares one workload, and steps it when asked. */
export class Sampler {
  readonly born = performance.now();
  private readonly child: ChildProcess;
  private readonly baton: Duplex;
  private readonly ended: Promise<void>;
  private fault?: string;
  private receive: (reply: Reply) => void = () => {};

  constructor({ timeout, signal }: Limits, environment: Record<string, string> = {}) {
    // Whatever a workload prints goes to standard error, so that standard output can hold one JSON document.
    this.child = fork(new URL('./worker.js', import.meta.url), {
      serialization: 'advanced',
      stdio: ['ignore', 2, 2, 'ipc', 'pipe'],
      execArgv: [],
      detached: true,
      env: { ...environment, ...process.env },
    });
    this.baton = this.child.stdio[4] as Duplex;
    const giveUp = (cause: string): void => {
      this.fault ??= cause;
      killGroup(this.child);
      this.receive({ cause: this.fault });
    };
    const interrupt = (): void => giveUp('it was interrupted');
    const timer = setTimeout(
      () => giveUp(`it overran its time limit of ${timeout} s (see --timeout)`),
      Math.min(1000 * timeout, 2 ** 31 - 1),
    );
    signal?.addEventListener('abort', interrupt);
    // A broken channel means that the process has ended, which is reported with its cause.
    this.baton.on('error', () => {});
    this.baton.on('data', (core: Buffer) => this.receive({ value: { core: core.readUInt16LE() } }));
    this.child.on('message', (reply: Reply) => this.receive(reply));
    this.ended = new Promise((resolve) => {
      const end = (cause: string): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', interrupt);
        giveUp(cause);
        this.baton.destroy();
        resolve();
      };
      this.child.on('error', (error) => end(`its process failed: ${error.message}`));
      this.child.on('exit', (code, name) =>
        end(`its process ended without a result (${name ?? `exit status ${code}`})`),
      );
    });
    if (signal?.aborted) interrupt();
  }

  get id(): number {
    return this.child.pid ?? 0;
  }

  ask<Name extends Exclude<keyof Requests, 'turn'>>(
    name: Name,
    ...values: Parameters<Requests[Name]>
  ): Promise<Value<Name>> {
    return this.exchange(() => this.child.send({ name, values }, () => {}));
  }

  /** Starts a turn, or resumes one. It has no `seconds` yet if the process has only given way. */
  proceed(resume: boolean, ...values: Parameters<Requests['turn']>): Promise<{ seconds?: number; core: number }> {
    return this.exchange(() =>
      resume
        ? this.baton.write(new Uint8Array(Uint16Array.of(values[1]).buffer))
        : this.child.send({ name: 'turn', values }, () => {}),
    );
  }

  stop(): Promise<void> {
    if (!this.fault) killGroup(this.child);
    return this.ended;
  }

  private exchange<Result>(send: () => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.receive = ({ value, cause, badInput }) =>
        cause === undefined ? resolve(value as Result) : reject(new Failure(this, cause, badInput));
      if (this.fault) this.receive({ cause: this.fault });
      else send();
    });
  }
}
