import {
  type Backend,
  type BubbleState,
  createSuspension,
  type RayleighPlessetOptions,
  type Suspension,
} from '../../../solver/index.js';
import type { Nucleus } from '../../oracles/bubble-dynamics.js';

export type Sample = BubbleState & { readonly time: number };

/** A fixed bubble in still liquid. */
export function immerse(backend: Backend, nucleus: Nucleus, law: RayleighPlessetOptions): Promise<Suspension> {
  const { radius, fluidDensity, viscosity, surfaceTension, vapourPressure, polytropicExponent, gasPressure } = nucleus;
  const size = 1000 * radius;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: [1, 1, 1], size: [size, size, size] },
      fluid: { density: fluidDensity, viscosity },
    },
    particles: [{ position: [size / 2, size / 2, size / 2], radius, density: 1, fixed: true }],
    coupling: 'one-way',
    prescribed: { velocity: [0, 0, 0] },
    forces: { drag: false, pressureGradient: false },
    rayleighPlesset: { surfaceTension, vapourPressure, polytropicExponent, gasPressure, ...law },
  });
}

async function sampleAfter(suspension: Suspension, step: number): Promise<Sample> {
  if (step > 0) await suspension.step(step);
  return { ...(await suspension.readBubbles())[0], time: suspension.time };
}

/** One step of the flow to each of these times. */
export async function sampleAt(suspension: Suspension, times: readonly number[]): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (const time of times) samples.push(await sampleAfter(suspension, time - suspension.time));
  return samples;
}

/** In steps no longer than `longestStep`, in which the radius changes by about a hundredth at most. */
export async function sampleClosely(suspension: Suspension, end: number, longestStep: number): Promise<Sample[]> {
  const samples = [await sampleAfter(suspension, 0)];
  for (let step = longestStep; suspension.time < end; ) {
    const sample = await sampleAfter(suspension, step);
    samples.push(sample);
    // The speed passes through zero in a rebound, so the steps may only grow slowly.
    step = Math.min(longestStep, 1.05 * step, (0.01 * sample.radius) / Math.abs(sample.radiusRate));
  }
  return samples;
}

/** Where the rate changes its sign, from the cubic that joins the samples on either side. */
export function extremaOf(samples: readonly Sample[]): { time: number; radius: number }[] {
  return samples.slice(1).flatMap((after, index) => {
    const before = samples[index];
    if (!(before.radiusRate * after.radiusRate < 0)) return [];
    const step = after.time - before.time;
    const [first, last, change] = [before.radiusRate * step, after.radiusRate * step, after.radius - before.radius];
    const [square, cube] = [3 * change - 2 * first - last, first + last - 2 * change];
    const share = first / (Math.sign(first) * Math.sqrt(square ** 2 - 3 * cube * first) - square);
    return {
      time: before.time + share * step,
      radius: before.radius + share * (first + share * (square + share * cube)),
    };
  });
}
