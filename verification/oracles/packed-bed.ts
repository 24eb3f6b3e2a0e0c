import { publishedDrag } from './drag-laws.js';
import { erf } from './error-function.js';
import { mean } from './norms.js';

export interface PackedBed {
  readonly diameter: number;
  readonly fluidDensity: number;
  readonly viscosity: number;
}

/** The fall of pressure per length in a uniform bed, at this superficial velocity. */
export function bedGradient(bed: PackedBed, law: string, solidFraction: number, velocity: number): number {
  const { diameter, fluidDensity, viscosity } = bed;
  const factor = publishedDrag(law, solidFraction, (fluidDensity * velocity * diameter) / viscosity);
  return (18 * viscosity * solidFraction * velocity * factor) / ((1 - solidFraction) * diameter ** 2);
}

/**
 * The pressure drop over a uniform bed with a flat surface, as a Gaussian filter of this deviation sees it. The
 * particles near the surface meet a blurred solid fraction, and so feel less drag than the others.
 */
export function filteredDrop(
  bed: PackedBed & { readonly solidFraction: number; readonly height: number; readonly deviation: number },
  law: string,
  velocity: number,
): number {
  const { solidFraction, height, deviation } = bed;
  const offsets = Array.from({ length: 41 }, (_, index) => (index - 20) / 4);
  const bell = offsets.map((offset) => Math.exp(-0.5 * offset ** 2));
  const deposited = (level: number): number =>
    (solidFraction * (1 + erf((height - level) / (Math.SQRT2 * deviation)))) / 2;
  const layers = 200;
  let drop = 0;
  for (let layer = 0.5; layer < layers; layer++) {
    const around = offsets.map((offset) => deposited((layer * height) / layers + offset * deviation));
    const solids = mean(around, bell);
    const speed = mean(
      around.map((fraction) => velocity / (1 - fraction)),
      bell,
    );
    const drag = (solidFraction * (1 - solids) * bedGradient(bed, law, solids, (1 - solids) * speed)) / solids;
    // The pressure does the work of the drag.
    drop += (drag * speed * height) / (velocity * layers);
  }
  // The fluid slows as it leaves the bed, and regains some pressure.
  return drop - (bed.fluidDensity * velocity ** 2 * ((1 - solidFraction) ** -2 - 1)) / 2;
}
