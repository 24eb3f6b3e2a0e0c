import { InputError, SolverError } from '../../input.js';
import { loadShim, type Shim, textLength } from './shim.js';

/** Something that cannot be split over ranks, or not over so many. */
export class NotSplitError extends InputError {}

/** Part of an array: `sheets` of `rows` of `run` adjacent numbers. Each pair is a count and a stride. */
export interface Region {
  readonly offset: number;
  readonly run: number;
  readonly rows?: readonly [number, number];
  readonly sheets?: readonly [number, number];
}

export interface Parcel extends Region {
  readonly peer: number;
  /** Tells apart two parcels between the same ranks. */
  readonly tag?: number;
}

/** A parcel for each rank, of these lengths, one after the other. */
export function inTurn(lengths: ArrayLike<number>): Parcel[] {
  let end = 0;
  return Array.from(lengths, (run, peer) => {
    end += run;
    return { peer, offset: end - run, run };
  });
}

/** What one rank receives and sends in an exchange. */
export class Route {
  readonly receipts: number;
  readonly count: number;
  readonly parcels: Float64Array;
  /** Sent. */
  readonly bytes: number;

  constructor(receive: readonly Parcel[], send: readonly Parcel[]) {
    const [incoming, outgoing] = [receive, send].map((parcels) =>
      parcels
        .map(({ peer, tag = 0, offset, run, rows = [1, 0], sheets = [1, 0] }) => {
          return run * rows[0] * sheets[0] > 0 ? [peer, tag, offset, run, ...rows, ...sheets] : [];
        })
        .filter(({ length }) => length > 0),
    );
    this.bytes = outgoing.reduce((total, parcel) => total + 8 * parcel[3] * parcel[4] * parcel[6], 0);
    this.receipts = incoming.length;
    this.count = incoming.length + outgoing.length;
    this.parcels = Float64Array.from([...incoming, ...outgoing].flat());
  }
}

/** The most numbers that are passed on at once, where a whole array would be too much for one rank. */
export const pieceLength = 2 ** 17;

/** An error crosses between ranks as its place in this list, from 1. An even place means bad input. */
const kinds = [Error, InputError, SolverError, NotSplitError];

/** The processes of one MPI job. All must make the same calls, in the same order. */
export class Ranks {
  /** Of this process, from 0. */
  readonly rank: number;
  /** @internal So far, by this rank. */
  readonly traffic = { exchanges: 0, reductions: 0, bytes: 0 };
  private readonly own = new Float64Array(1);
  /** A number from each rank. */
  private all: Float64Array;
  private readonly shim: Shim = loadShim();

  /** @internal */
  constructor() {
    const place = new Int32Array(2);
    this.shim.start(place);
    this.rank = place[0];
    this.all = new Float64Array(place[1]);
    let uncaught: unknown;
    process.on('uncaughtExceptionMonitor', (error) => {
      uncaught = error;
    });
    process.on('exit', (status) => {
      this.leave(uncaught ?? (status === 0 ? undefined : `it ended with exit status ${status}`));
      this.shim.stop();
    });
  }

  get size(): number {
    return this.all.length;
  }

  /** @internal The two arrays may be one. */
  exchange({ receipts, count, parcels, bytes }: Route, from: Float64Array, to = from): void {
    if (count > 0) this.traffic.exchanges++;
    this.traffic.bytes += bytes;
    this.shim.exchange(from, to, receipts, count, parcels);
  }

  /** Added in the order of the ranks, so that each gets the same bits. */
  sum(value: number): number {
    return this.gather(value).reduce((total, part) => total + part);
  }

  /** NaN if any is NaN. */
  maximum(value: number): number {
    return this.gather(value).reduce((most, part) => Math.max(most, part));
  }

  /** @internal The sum of each element, in place. The totals pass along the ranks, so none holds more than one list. */
  sumEach(values: Float64Array): void {
    const { rank, size } = this;
    const whole = (peer: number): Parcel[] =>
      peer < 0 || peer >= size ? [] : [{ peer, offset: 0, run: values.length }];
    const before = new Float64Array(values.length);
    this.exchange(new Route(whole(rank - 1), []), before);
    for (const [index, value] of before.entries()) values[index] += value;
    this.exchange(new Route([], whole(rank + 1)), values);
    this.exchange(new Route(whole(rank + 1), []), values);
    this.exchange(new Route([], whole(rank - 1)), values);
  }

  /** @internal The lists of all ranks, one after the other. */
  join(own: Float64Array): Float64Array {
    const receive = inTurn(this.gather(own.length));
    const all = new Float64Array(receive.reduce((total, { run }) => total + run, 0));
    const send = receive.map(({ peer }) => ({ peer, offset: 0, run: own.length }));
    this.exchange(new Route(receive, send), own, all);
    return all;
  }

  /** @internal The same in pieces, on rank 0 alone. The others get none, but must ask for them too. */
  *funnel(own: Float64Array): Generator<Float64Array> {
    const leads = this.rank === 0;
    for (const [peer, length] of [...this.gather(own.length)].entries()) {
      for (let offset = 0; offset < length; offset += pieceLength) {
        const run = Math.min(pieceLength, length - offset);
        const piece = new Float64Array(leads ? run : 0);
        const send = peer === this.rank ? [{ peer: 0, offset, run }] : [];
        this.exchange(new Route(leads ? [{ peer, offset: 0, run }] : [], send), own, piece);
        if (leads) yield piece;
      }
    }
  }

  /** @internal Gives each rank its list, and returns the list from each. */
  deal(lists: readonly Float64Array[]): Float64Array[] {
    const [lengths, coming] = [Float64Array.from(lists, ({ length }) => length), new Float64Array(this.size)];
    const single = inTurn(lists.map(() => 1));
    this.exchange(new Route(single, single), lengths, coming);
    const [send, receive] = [inTurn(lengths), inTurn(coming)];
    const [sent, received] = [lengths, coming].map(
      (counts) => new Float64Array(counts.reduce((total, count) => total + count)),
    );
    for (const { peer, offset } of send) sent.set(lists[peer], offset);
    this.exchange(new Route(receive, send), sent, received);
    return receive.map(({ offset, run }) => received.subarray(offset, offset + run));
  }

  /**
   * Runs a task on every rank. If it throws on any, it throws the same on all; and if the others are then waiting for
   * that rank, the job ends with its message.
   */
  async together<Value>(task: () => Value | Promise<Value>): Promise<Value> {
    this.shim.enter();
    let value: Value;
    try {
      value = await task();
    } catch (error) {
      throw this.leave(error ?? 'it failed');
    }
    const failure = this.leave();
    if (failure !== undefined) throw failure;
    return value;
  }

  /** @internal Runs a task on the first few ranks, as if they were all, while the others wait. Calls cannot be nested. */
  among<Value>(count: number, task: () => Promise<Value>): Promise<Value | undefined> {
    return this.together(async () => {
      const { all } = this;
      // Narrowing does not notice a rank that has failed, and a sum does.
      this.sum(0);
      this.shim.narrow(count);
      if (this.rank >= count) return undefined;
      this.all = all.subarray(0, count);
      return this.together(task).finally(() => {
        this.shim.widen();
        this.all = all;
      });
    });
  }

  /** @internal Ends the job with this message, unless it is called again within so many seconds. 0 lifts the limit. */
  limit(seconds: number, message = ''): void {
    this.shim.limit(Math.min(Math.ceil(seconds), 2 ** 31 - 1), `error: rank ${this.rank}: ${message}\n`);
  }

  private gather(value: number): Float64Array {
    this.traffic.reductions++;
    this.own[0] = value;
    this.shim.gather(this.own, 1, this.all);
    return this.all;
  }

  /** The error of the lowest rank that has one. */
  private leave(error?: unknown): unknown {
    const kind = Int32Array.of(
      error === undefined
        ? 0
        : 1 +
            Math.max(
              0,
              kinds.findLastIndex((type) => error instanceof type),
            ),
    );
    const text = Buffer.alloc(textLength);
    if (error !== undefined) text.write(error instanceof Error ? error.message : String(error), 0, textLength - 1);
    const first = this.shim.leave(kind, text);
    if (first === this.size) return undefined;
    if (first === this.rank) return error;
    return new kinds[kind[0] - 1](`${first > 0 ? `rank ${first}: ` : ''}${text.toString('utf8', 0, text.indexOf(0))}`);
  }
}

let joined: Ranks | undefined;

/** Joins the MPI job that started this process, until it exits. Without a launcher, that is a job of one rank. */
export function joinRanks(): Ranks {
  joined ??= new Ranks();
  return joined;
}
