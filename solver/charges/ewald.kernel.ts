// Ewald's sum over modes (Yao 2018, Eq. 20). They come in rows along x, so that each phase follows from the last.
import { type Integer, type Integers, type Real, type Reals, registerKernels } from '../compute/kernel.js';
import { loadQuad, type Quad, storeQuad } from '../coupling/bundle.kernel.js';
import { dot, load, type Vectors } from '../particles/vector.kernel.js';

export interface Modes {
  readonly rows: Integer;
  readonly start: Integers;
  /** The first wave vector of each row. */
  readonly first: Vectors;
  /** Between the wavenumbers of a row. */
  readonly pace: Real;
  readonly weight: Reals;
  /** The structure factor. */
  readonly cosines: Reals;
  readonly sines: Reals;
}

interface Phase {
  readonly cosine: Real;
  readonly sine: Real;
}

function phaseOf(angle: Real): Phase {
  return { cosine: Math.cos(angle), sine: Math.sin(angle) };
}

function turned({ cosine, sine }: Phase, by: Phase): Phase {
  return { cosine: cosine * by.cosine - sine * by.sine, sine: sine * by.cosine + cosine * by.sine };
}

interface Structure {
  readonly modes: Modes;
  readonly sources: Reals;
  readonly count: Integer;
}

export function sumStructure(row: Integer, { modes, sources, count }: Structure): void {
  const { start, cosines, sines } = modes;
  for (let mode = start[row]; mode < start[row + 1]; mode++) {
    cosines[mode] = 0;
    sines[mode] = 0;
  }
  for (let rank = 0; rank < count; rank++) {
    const source = loadQuad(sources, rank);
    const step = phaseOf(modes.pace * source.x);
    let phase = phaseOf(dot(load(modes.first, row), source));
    for (let mode = start[row]; mode < start[row + 1]; mode++) {
      cosines[mode] += source.extra * phase.cosine;
      sines[mode] += source.extra * phase.sine;
      phase = turned(phase, step);
    }
  }
}

interface Synthesis {
  readonly modes: Modes;
  readonly sources: Reals;
  readonly ofPotential: boolean;
  readonly sums: Reals;
}

export function sumModes(rank: Integer, { modes, sources, ofPotential, sums }: Synthesis): void {
  const { start, pace, weight, cosines, sines } = modes;
  const place = loadQuad(sources, rank);
  const step = phaseOf(pace * place.x);
  let total: Quad = { x: 0, y: 0, z: 0, extra: 0 };
  for (let row = 0; row < modes.rows; row++) {
    const wave = load(modes.first, row);
    let phase = phaseOf(dot(wave, place));
    for (let mode = start[row]; mode < start[row + 1]; mode++) {
      const odd = weight[mode] * (phase.sine * cosines[mode] - phase.cosine * sines[mode]);
      total = {
        x: total.x + odd * (wave.x + (mode - start[row]) * pace),
        y: total.y + odd * wave.y,
        z: total.z + odd * wave.z,
        extra: total.extra + weight[mode] * (phase.cosine * cosines[mode] + phase.sine * sines[mode]),
      };
      phase = turned(phase, step);
    }
  }
  storeQuad(sums, rank, { x: ofPotential ? total.extra : total.x, y: total.y, z: total.z, extra: 0 });
}

registerKernels(import.meta.url, { sumStructure, sumModes });
