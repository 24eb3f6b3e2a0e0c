// Lists of numbers in a form that deflates to half the size, and loses nothing. Runs both in Node and in the page.

type Numbers = (number | null)[];

/** Each number is a whole mantissa times a power of ten. Of a smooth curve, the numbers before foretell most of it. */
interface Coded {
  /** From how many numbers the next is extrapolated. */
  readonly order: number;
  /** The change of the power from each number to the next. */
  readonly steps: number[];
  /** The mantissa less the one foretold. */
  readonly misses: Numbers;
}

export type PackedNumbers = Numbers | Coded;

const fewest = 12;
/** Beyond this, mantissas and their differences are no longer exact. */
const mostDigits = 14;
/** The powers of ten that a double holds exactly, so that one operation rounds as reading the decimal would. */
const tens = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

function shifted(value: number, power: number): number {
  if (Math.abs(power) >= tens.length) return Number(`${value}e${power}`);
  return power < 0 ? value / tens[-power] : value * tens[power];
}

/** The mantissa at this index. It takes only arithmetic that every engine rounds alike. */
function foretold(values: Numbers, index: number, order: number, power: number): number {
  if (order === 0 || index < order) return 0;
  const last = values[index - 1] ?? 0;
  const slope = order > 1 ? last - (values[index - 2] ?? 0) : 0;
  const bend = order > 2 ? slope - ((values[index - 2] ?? 0) - (values[index - 3] ?? 0)) : 0;
  const mantissa = Math.round(shifted(last + slope + bend, -power));
  return Math.abs(mantissa) < tens[mostDigits + 1] ? mantissa : 0;
}

export function packNumbers(values: Numbers): PackedNumbers {
  if (values.length < fewest || values.some((value) => value !== null && !Number.isFinite(value))) return values;
  const decimals = values.map((value) => (value ? value.toExponential().replace('.', '').split('e') : undefined));
  const digitsOf = (text = ''): number => text.length - Number(text.startsWith('-'));
  const digits = decimals.reduce((most, decimal) => Math.max(most, digitsOf(decimal?.[0])), 1);
  if (digits > mostDigits) return values;
  const mantissas = decimals.map((decimal) => Number(decimal?.[0] ?? 0) * tens[digits - digitsOf(decimal?.[0])]);
  let latest = 0;
  const powers = decimals.map((decimal) => {
    if (decimal) latest = Number(decimal[1]) - digits + 1;
    return latest;
  });
  const trials = [0, 1, 2, 3].map((order) => {
    const misses = values.map((value, index) =>
      value === null ? null : mantissas[index] - foretold(values, index, order, powers[index]),
    );
    return { order, misses, cost: misses.reduce((sum: number, miss) => sum + Math.log1p(Math.abs(miss ?? 0)), 0) };
  });
  const [{ order, misses }] = trials.sort((first, second) => first.cost - second.cost);
  return { order, steps: powers.map((power, index) => power - (powers[index - 1] ?? 0)), misses };
}

export function unpackNumbers(packed: PackedNumbers): Numbers {
  if (Array.isArray(packed)) return packed;
  const { order, steps, misses } = packed;
  const values: Numbers = [];
  for (let index = 0, power = 0; index < misses.length; index++) {
    power += steps[index];
    const miss = misses[index];
    values.push(miss === null ? null : shifted(miss + foretold(values, index, order, power), power));
  }
  return values;
}
