import type { Ranks } from '../compute/ranks/ranks.js';
import type { Slabs } from '../compute/ranks/slabs.js';
import { Suspension } from '../coupling/suspension.js';
import { Flow } from '../flow/flow.js';
import { InputError } from '../input.js';
import { Lattice } from '../lattice/lattice.js';
import { ParticleStepper } from '../particles/stepper.js';
import { ResolvedFlow } from '../resolved/resolved-flow.js';
import { TwoFluid } from '../two-fluid/two-fluid.js';
import { readArrays, type Stored, writeArrays } from './file.js';
import { Entry, type State, type StoredArray } from './state.js';

export type Simulation = Flow | Suspension | ParticleStepper | Lattice | ResolvedFlow | TwoFluid;

const kinds = {
  flow: Flow,
  suspension: Suspension,
  particles: ParticleStepper,
  lattice: Lattice,
  resolved: ResolvedFlow,
  'two-fluid': TwoFluid,
};

const notesName = 'notes';
/** A checkpoint of format 1 from ranks may hold these. Nothing needs them. */
const retired = ['ghost', 'still', 'ticket'].map((name) => `particles/columns/${name}`);

type Item = [name: string, item: Entry | (() => unknown)];

function flatten(state: State, prefix = ''): Item[] {
  return Object.entries(state).flatMap(([name, item]): Item[] => {
    if (item === undefined) return [];
    return item instanceof Entry || typeof item === 'function'
      ? [[prefix + name, item]]
      : flatten(item, `${prefix}${name}/`);
  });
}

function contentsOf(simulation: Simulation): { kind: string; items: Item[]; entries: Map<string, Entry> } {
  const [kind] = Object.entries(kinds).find(([, type]) => simulation instanceof type) ?? [];
  if (!kind)
    throw new InputError(
      'a checkpoint holds a flow, a suspension, a resolved flow, a two-fluid model, a particle stepper or a lattice',
    );
  if (simulation instanceof Flow && simulation.parts.length > 0)
    throw new InputError(
      'this flow carries particles; give its suspension, its resolved flow or its two-fluid model instead',
    );
  const items = flatten(simulation.state());
  return { kind, items, entries: new Map(items.filter((item): item is [string, Entry] => item[1] instanceof Entry)) };
}

/** Those of its grid, if it has one that is split over ranks. */
export function slabsOf(simulation: Simulation): Slabs | undefined {
  if (simulation instanceof Suspension) return simulation.flow.mesh.slabs;
  if (simulation instanceof Flow) return simulation.mesh.slabs;
  return simulation instanceof Lattice ? simulation.slabs : undefined;
}

function ranksHolding(simulation: Simulation): Ranks | undefined {
  return (simulation instanceof ParticleStepper ? simulation.particles.domain : slabsOf(simulation))?.ranks;
}

/** Stores the state between two steps, and any notes of the caller's own. The file appears whole or not at all. */
export async function saveCheckpoint(path: string, simulation: Simulation, notes?: string): Promise<void> {
  const { kind, entries } = contentsOf(simulation);
  async function* arrays(): AsyncGenerator<[string, Iterable<Float64Array>]> {
    for (const [name, entry] of entries) {
      const values = await entry.read();
      const own = values instanceof Float64Array ? values : Float64Array.from(values);
      yield [name, entry.sharing?.funnel(own) ?? [own]];
    }
    if (notes !== undefined) yield [notesName, [Float64Array.from(Buffer.from(notes))]];
  }
  const ranks = ranksHolding(simulation);
  if (!ranks) return writeArrays(path, kind, arrays());
  // Every rank takes part in passing each array on, and none goes on before the file is whole.
  await ranks.together(async () => {
    if (ranks.rank === 0) await writeArrays(path, kind, arrays());
    else for await (const [, pieces] of arrays()) Array.from(pieces);
  });
}

/**
 * Puts a stored state into a simulation that was set up with the same options; it then goes on bit for bit as the
 * first would have. A file that does not fit is refused before anything is changed.
 */
export async function loadCheckpoint(path: string, simulation: Simulation): Promise<void> {
  const { kind, items, entries } = contentsOf(simulation);
  const ranks = ranksHolding(simulation);
  const restore = async ({ kind: storedKind, arrays }: Stored): Promise<void> => {
    const foreign = (reason: string): InputError =>
      new InputError(`${path}: the checkpoint is of another set-up: ${reason}`);
    const storedFor = (name: string, { sharing }: Entry): Promise<Float64Array> => {
      const array = arrays.get(name) as StoredArray;
      return sharing ? sharing.pick(array) : array.read();
    };
    if (storedKind !== kind) throw foreign(`it is of the kind "${storedKind}", not "${kind}"`);
    for (const [name, entry] of entries) {
      const [length, { room, read, write }] = [arrays.get(name)?.length, entry];
      if (length === undefined) throw foreign(`it has no ${name}`);
      if (length < room[0] || length > room[1]) throw foreign(`its ${name} has ${length} values, where ${room[1]} fit`);
      if (write) continue;
      const [own, theirs] = [await read(), await storedFor(name, entry)];
      // Another version of Node may round the last bit of a stretched grid differently.
      const scale = theirs.reduce((most, value) => Math.max(most, Number.isFinite(value) ? Math.abs(value) : 0), 0);
      const differs = Number(
        theirs.some((value, index) => value !== own[index] && !(Math.abs(value - own[index]) <= 1e-13 * scale)),
      );
      if (ranks?.maximum(differs) ?? differs) throw foreign(`its ${name} differs`);
    }
    for (const name of arrays.keys())
      if (!entries.has(name) && name !== notesName && !retired.includes(name)) throw foreign(`it also has ${name}`);
    for (const [name, item] of items)
      await (item instanceof Entry ? item.write?.(await storedFor(name, item)) : item());
  };
  await (ranks ? ranks.together(() => readArrays(path, restore, ranks)) : readArrays(path, restore));
}

/** The notes that were saved with a checkpoint, if any. */
export async function readCheckpointNotes(path: string): Promise<string | undefined> {
  let notes: string | undefined;
  await readArrays(path, async ({ arrays }) => {
    const stored = arrays.get(notesName);
    if (stored) notes = Buffer.from(Uint8Array.from(await stored.read())).toString();
  });
  return notes;
}
