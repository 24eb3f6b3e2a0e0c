import type { Unit } from 'mathjs';
import { readNumber } from '../files/number.js';

export interface Quantity {
  /** As it was written. */
  readonly unitText: string;
  /** Absent if there is no such unit. */
  readonly unit?: Unit;
}

const aliases: Record<string, string> = { cP: '(mPa s)', cSt: '(mm^2/s)', rpm: '(cycle/min)' };

/** From the ways in which units are printed to the one that mathjs reads. */
function plainUnit(text: string): string {
  return text
    .normalize('NFKC')
    .replaceAll('−', '-')
    .replaceAll('μ', 'u')
    .replace(/°(?:\s?([CF]))?/g, 'deg$1')
    .replace(/^1\s*\//, '/')
    .replace(/[·⋅]|(?<=[a-z])\.(?=[a-z])/gi, ' ')
    .replace(/(?<=[a-z])-?\d+/gi, '^$&')
    .replace(/\b(cP|cSt|rpm)\b/g, (name) => aliases[name]);
}

/** A number followed by what may be a unit. Any other text gives undefined. */
export async function readQuantity(text: string): Promise<Quantity | undefined> {
  const parts =
    text.length < 200 && /^([-+]?[\d.]+(?:[eEdD][-+]?\d+)?)\s*((?:[\p{L}°/]|(?<=\s)1\s*\/)[^+<>?]*)$/u.exec(text);
  const number = parts ? readNumber(parts[1]) : undefined;
  if (!parts || number === undefined) return undefined;
  // Loaded late: it is slow to import.
  const { unit } = await import('#mathjs/unit');
  try {
    return { unitText: parts[2], unit: unit(`${number} ${plainUnit(parts[2])}`) };
  } catch {
    return { unitText: parts[2] };
  }
}

/** Undefined unless it has the dimension of `wanted`, which is empty for a pure number. Without that, any will do. */
export async function inSiUnits(given: Unit, wanted?: string): Promise<number | undefined> {
  const { unit } = await import('#mathjs/unit');
  if (wanted !== undefined && !given.equalBase(unit(`1 ${plainUnit(wanted || 'm/m')}`))) return undefined;
  // Rounded, so that 0.7 mm is the same number as 0.0007.
  return Number(given.toSI().value.toPrecision(15));
}

/** From the unit that a file states to the one wanted. Undefined unless both are known, and of one dimension. */
export async function convertUnit(value: number, stated: string, wanted: string): Promise<number | undefined> {
  const [given, target] = [await readQuantity(`${value} ${stated}`), await readQuantity(`1 ${wanted || 'm/m'}`)];
  if (!given?.unit || !target?.unit?.equalBase(given.unit)) return undefined;
  return ((await inSiUnits(given.unit)) as number) / ((await inSiUnits(target.unit)) as number);
}
