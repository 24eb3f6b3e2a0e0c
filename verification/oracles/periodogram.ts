import { mean, sum } from './norms.js';

/** The period of the highest peak in the spectrum of evenly spaced samples, from four samples to half the record. */
export function strongestPeriod(times: readonly number[], signal: readonly number[]): number {
  const [centre, record] = [mean(signal), times[times.length - 1] - times[0]];
  const powerAt = (period: number): number =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        sum(signal.map((value, index) => (value - centre) * wave((2 * Math.PI * times[index]) / period))),
      ),
    );
  let best = { period: Number.NaN, power: 0 };
  for (let cycles = 2; cycles < times.length / 4; cycles += 0.05) {
    const power = powerAt(record / cycles);
    if (power > best.power) best = { period: record / cycles, power };
  }
  return best.period;
}
