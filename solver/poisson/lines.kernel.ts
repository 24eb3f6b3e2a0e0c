// What the solvers share that work along whole lines of cells, a batch of neighbouring lines at a time, one to each vector lane.
import type { Integer, Integers, Reals } from '../compute/kernel.js';

/** Lines in a batch. A transform takes half of them as real parts and half as imaginary parts. */
export const batch = 32;

interface Direction {
  readonly count: Integer;
  readonly stride: Integer;
}

/** The lines along one axis. Each worker takes an equal run of batches, and has two buffers of scratch. */
export interface Lines {
  readonly origin: Integer;
  readonly along: Direction;
  readonly across: Direction;
  readonly sheets: Direction;
  readonly workers: Integer;
  readonly scratch: Reals;
}

interface Batch {
  readonly start: Integer;
  readonly firstLine: Integer;
  readonly size: Integer;
  readonly sheet: Integer;
}

export function firstBatch({ across, sheets, workers }: Lines, worker: Integer): Integer {
  return Math.floor((Math.ceil(across.count / batch) * sheets.count * worker) / workers);
}

export function batchAt({ origin, across, sheets }: Lines, index: Integer): Batch {
  const perSheet = Math.ceil(across.count / batch);
  const sheet = Math.floor(index / perSheet);
  const firstLine = (index % perSheet) * batch;
  return {
    start: origin + sheet * sheets.stride + firstLine * across.stride,
    firstLine,
    size: Math.min(batch, across.count - firstLine),
    sheet,
  };
}

/** Row `index` of the buffer is `signs[index]` times cell `order[index]` of each line. */
export interface Shuffle {
  readonly order: Integers;
  readonly signs: Reals;
}

// Both copies have a loop of their own for a stride of 1. With the general loop alone, a direct solve is slower.

export function load(
  { along, across, scratch }: Lines,
  { start, size }: Batch,
  field: Reals,
  { order, signs }: Shuffle,
  buffer: Integer,
): void {
  for (let index = 0; index < along.count; index++) {
    const cell = start + order[index] * along.stride;
    const row = buffer + index * batch;
    const sign = signs[index];
    if (across.stride === 1) for (let lane = 0; lane < size; lane++) scratch[row + lane] = sign * field[cell + lane];
    else for (let lane = 0; lane < size; lane++) scratch[row + lane] = sign * field[cell + lane * across.stride];
    for (let lane = size; lane < batch; lane++) scratch[row + lane] = 0;
  }
}

export function store(
  { along, across, scratch }: Lines,
  { start, size }: Batch,
  field: Reals,
  { order, signs }: Shuffle,
  buffer: Integer,
): void {
  for (let index = 0; index < along.count; index++) {
    const cell = start + order[index] * along.stride;
    const row = buffer + index * batch;
    const sign = signs[index];
    if (across.stride === 1) for (let lane = 0; lane < size; lane++) field[cell + lane] = sign * scratch[row + lane];
    else for (let lane = 0; lane < size; lane++) field[cell + lane * across.stride] = sign * scratch[row + lane];
  }
}
