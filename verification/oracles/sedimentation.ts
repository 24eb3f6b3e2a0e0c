// Batch settling of spheres without inertia, in a closed column. Speeds are positive downward.
import { bisect } from './ode.js';

export interface Species {
  readonly diameter: number;
  readonly density: number;
  readonly fraction: number;
}

export interface Liquid {
  readonly fluidDensity: number;
  readonly viscosity: number;
  readonly gravity: number;
  /** The drag over 3 π μ d U, at a solid fraction and the Reynolds number of the superficial slip U. */
  factor(solidFraction: number, reynolds: number): number;
}

/** Andrews 1996, Eq. 6, with any exponent, and with (1) or without (0) its second term. */
export function andrewsFactor(exponent: number, inertial: number): Liquid['factor'] {
  return (solidFraction, reynolds) => {
    const voidage = 1 - solidFraction;
    return (voidage ** -exponent + (inertial * Math.cbrt(reynolds / voidage) ** 2) / (6 * voidage ** 1.78)) / voidage;
  };
}

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Of each species in a uniform mixture whose volume does not move. */
export function settlingSpeeds(liquid: Liquid, species: readonly Species[]): number[] {
  const { fluidDensity, viscosity, gravity, factor } = liquid;
  const solids = total(species.map(({ fraction }) => fraction));
  const mixture = fluidDensity + total(species.map(({ fraction, density }) => fraction * (density - fluidDensity)));
  const slips = species.map(({ diameter, density }) => {
    const stokes = ((density - mixture) * gravity * diameter ** 2) / (18 * viscosity);
    const excess = (speed: number): number =>
      speed * factor(solids, (fluidDensity * Math.abs(speed) * diameter) / viscosity) - stokes;
    return bisect(excess, 0, 2 * stokes) / (1 - solids);
  });
  const backflow = total(slips.map((slip, index) => slip * species[index].fraction));
  return slips.map((slip) => slip - backflow);
}

export interface Zone {
  /** Of each species; 0 for those that have left the zone. */
  readonly fractions: readonly number[];
  /** The fastest species in it, whose top is the top of the zone, and the speed of that front. */
  readonly leader: number;
  readonly speed: number;
}

/** From the first mixture upward. Through each front, the flux of every slower species is continuous. */
export function settlingZones(liquid: Liquid, species: readonly Species[]): Zone[] {
  const speedsAt = (fractions: readonly number[]): number[] =>
    settlingSpeeds(
      liquid,
      species.map((own, index) => ({ ...own, fraction: fractions[index] })),
    );
  const zones: Zone[] = [];
  let fractions = species.map(({ fraction }) => fraction);
  while (fractions.some((fraction) => fraction > 0)) {
    const speeds = speedsAt(fractions);
    const speed = Math.max(...speeds.filter((_, index) => fractions[index] > 0));
    const leader = speeds.findIndex((own, index) => own === speed && fractions[index] > 0);
    zones.push({ fractions, leader, speed });
    const fluxes = fractions.map((fraction, index) => (index === leader ? 0 : fraction * (speed - speeds[index])));
    // Each species relaxes towards its flux, from above, and so to the root at which it is slower than the front.
    const scale = total(fractions) / total(fractions.filter((_, index) => index !== leader));
    fractions = fractions.map((fraction, index) => (index === leader || fraction === 0 ? 0 : scale * fraction));
    for (let [pass, change] = [0, 1]; pass < 2000 && change > 1e-11; pass++) {
      const above = speedsAt(fractions);
      const reach = Math.max(speed, ...above.filter((_, index) => fractions[index] > 0).map(Math.abs));
      const changes = fractions.map(
        (own, index) => own && (fluxes[index] - own * (speed - above[index])) / (6 * reach),
      );
      fractions = fractions.map((own, index) => own + changes[index]);
      change = total(changes.map(Math.abs));
    }
  }
  return zones;
}

/** About how fast the news of the floor, or of clear fluid below, rises into a mixture. */
export function risingSpeed(liquid: Liquid, species: readonly Species[], packed: number): number {
  const solids = total(species.map(({ fraction }) => fraction));
  const fluxAt = (fraction: number): number => {
    const scaled = species.map((own) => ({ ...own, fraction: (own.fraction * fraction) / solids }));
    return total(settlingSpeeds(liquid, scaled).map((speed, index) => speed * scaled[index].fraction));
  };
  const chords = Array.from({ length: 50 }, (_, index) => {
    const rise = ((index + 1) / 50) * (packed - solids);
    return (fluxAt(solids) - (index < 49 ? fluxAt(solids + rise) : 0)) / rise;
  });
  return Math.max(...chords);
}

/**
 * Kynch's solution for the speed v∞ (1 − φ)^n, from a uniform upper half over clear fluid: a shock above and a fan
 * below. Heights are shares of the column, and `fall` is v∞ t as such a share. The flux must be concave up to φ.
 */
export function kynchProfile(initial: number, exponent: number, fall: number): (height: number) => number {
  const heightOf = (fraction: number): number =>
    0.5 + fall * (1 - fraction) ** (exponent - 1) * ((exponent + 1) * fraction - 1);
  return (height) => {
    if (height <= heightOf(0) || height > 1 - fall * (1 - initial) ** exponent) return 0;
    return height >= heightOf(initial) ? initial : bisect((fraction) => heightOf(fraction) - height, 0, initial);
  };
}

/** A sediment at rest under the stress P φ/(limit − φ). `weight` is Δρ g, and `depth` its volume per area. */
export function sedimentAtRest(pressure: number, limit: number, weight: number, depth: number) {
  const floorFraction = (limit * weight * depth) / (pressure + weight * depth);
  const potential = (fraction: number): number =>
    1 / (limit - fraction) + Math.log(fraction / (limit - fraction)) / limit;
  const heightOf = (fraction: number): number => (pressure * (potential(floorFraction) - potential(fraction))) / weight;
  const fractionAt = (height: number): number =>
    height >= heightOf(1e-12) ? 0 : bisect((fraction) => heightOf(fraction) - height, 1e-12, floorFraction);
  return { floorFraction, heightOf, fractionAt };
}

/** Ponder, Nakamura and Kuroda: dH/dt = −v (1 + H sin α / b), in a column of width b that leans by α. */
export function inclinedLevel(start: number, speed: number, width: number, tilt: number) {
  const reach = width / Math.sin(tilt);
  return {
    at: (time: number): number => start + (start + reach) * Math.expm1((-speed * time) / reach),
    timeOf: (level: number): number => (reach / speed) * Math.log((start + reach) / (level + reach)),
  };
}
