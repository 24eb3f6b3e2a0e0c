// Ways to look at a bed.
import type { Particles, Snapshot, SphereState, Suspension } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import type { Disc } from '../../harness/figures.js';
import type { Axis } from '../../harness/results.js';
import { type Bubble, findBubbles } from '../../oracles/bubbles.js';
import { mean } from '../../oracles/norms.js';
import type { Column } from './column.js';

export const across: Axis = { label: 'x', unit: 'm' };
export const height: Axis = { label: 'Height', unit: 'm' };

/** In the order of the store, which is the same for all columns until the next step, and needs no sorting. */
export function readInPlace({ particles }: Suspension, column: Particles['mass']): Promise<Float64Array> {
  return particles.valuesOf(column) as Promise<Float64Array>;
}

/** Of each sphere, with all the particles that it stands for. */
export async function readMasses(bed: Suspension): Promise<Float64Array> {
  const { mass, weight } = bed.particles;
  const [own, many] = [await readInPlace(bed, mass), weight && (await readInPlace(bed, weight))];
  return many ? own.map((one, place) => one * many[place]) : own;
}

export async function readMotion(bed: Suspension): Promise<Record<'x' | 'y' | 'z' | 'rise', Float64Array>> {
  const { position, velocity } = bed.particles;
  const [x, y, z, rise] = await Promise.all(
    [position.x, position.y, position.z, velocity.z].map((column) => readInPlace(bed, column)),
  );
  return { x, y, z, rise };
}

/** The mean over each layer of cells, from the floor up. */
export function layerMeans({ values, coordinates: [, , levels] }: Snapshot): number[] {
  const perLayer = values.length / levels.length;
  return Array.from(levels, (_, layer) => mean(values.subarray(layer * perLayer, (layer + 1) * perLayer)));
}

/** Sums of a quantity of the particles in equal bins, over many samples. */
export class Bins {
  readonly centres: number[];
  readonly counts: Float64Array;
  readonly sums: Float64Array;

  constructor(
    count: number,
    private readonly length: number,
  ) {
    this.centres = Array.from({ length: count }, (_, bin) => ((bin + 0.5) * length) / count);
    this.counts = new Float64Array(count);
    this.sums = new Float64Array(count);
  }

  add(place: number, value: number): void {
    const { length } = this.counts;
    const bin = Math.max(0, Math.min(length - 1, Math.floor((place / this.length) * length)));
    this.counts[bin]++;
    this.sums[bin] += value;
  }

  means(): Float64Array {
    return this.sums.map((total, bin) => total / this.counts[bin]);
  }
}

/** A bubble is where the voidage exceeds this. */
export const bubbleVoidage = 0.8;

export async function readBubbles(bed: Suspension, { cells, size }: Column): Promise<Bubble[]> {
  const voidage = (await bed.readSolidFraction()).values.map((solid) => 1 - solid);
  return findBubbles({ voidage, cells, size }, bubbleVoidage);
}

interface View {
  /** The height up to which it is drawn. Default: all of it. */
  readonly top?: number;
  /** Of the slice, about the middle of the depth. Default: one diameter. */
  readonly thickness?: number;
  readonly colour?: { readonly quantity: Axis; of(sphere: SphereState): number };
}

const byRise: View['colour'] & object = {
  quantity: { label: 'Vertical velocity', unit: 'm/s' },
  of: ({ velocity }) => velocity[2],
};

export async function showSlice(
  { plot }: CaseContext<unknown>,
  bed: Suspension,
  { size, diameters }: Column,
  view: View = {},
): Promise<void> {
  const { top = size[2], thickness = Math.max(...diameters), colour = byRise } = view;
  const discs = (await bed.particles.read())
    .filter(({ position }) => Math.abs(position[1] - size[1] / 2) <= thickness / 2 && position[2] < top)
    .sort((first, second) => second.position[1] - first.position[1])
    .map((sphere): Disc => {
      const { position, radius, weight = 1 } = sphere;
      return [position[0], position[2], radius * Math.cbrt(weight), colour.of(sphere)];
    });
  plot.snapshot(
    `Particles in a central slice at ${Number(bed.time.toPrecision(3))} s`,
    { x: { ...across, range: [0, size[0]] }, y: { ...height, range: [0, top] }, quantity: colour.quantity },
    discs,
  );
}
