import type { Setting } from '../verification/harness/results.js';
import { type Content, html } from './html.js';

const plainDigits = '0123456789−';
const raisedDigits = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻';
/** Enough to tell any two doubles apart. */
export const allDigits = 17;

function raised(exponent: string | number): string {
  return `${exponent}`.replace('-', '−').replace(/./g, (digit) => raisedDigits[plainDigits.indexOf(digit)]);
}

export function rounded(value: number, digits: number): number {
  const result = Number(value.toPrecision(digits));
  return Number.isFinite(result) ? result : value;
}

export function scientific(value: number): string {
  if (value === 0) return '0';
  const [mantissa, exponent] = value.toExponential().split('e');
  const factor = Math.abs(Number(mantissa)) === 1 ? mantissa.slice(0, -1) : `${mantissa}×`;
  return `${factor.replace('-', '−')}10${raised(Number(exponent))}`;
}

/** At most so many significant digits, with a power of ten for what is very small or large. */
export function formatNumber(value: number | null, digits = allDigits): string {
  if (value === null || !Number.isFinite(value)) return 'not a number';
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return `${value}`.replace('-', '−');
  const short = rounded(value, digits);
  return Math.abs(short) >= 1e-3 && Math.abs(short) < 1e6 ? `${short}`.replace('-', '−') : scientific(short);
}

/** Turns `kg/m^3` into kg/m³. */
export function formatUnit(unit: string): string {
  return unit.replace(/\^(?:\{(-?\d+)\}|(-?\d+)(?![\d.]))/g, (_, braced, bare) => raised(braced ?? bare));
}

/** Few text fonts hold all the raised digits, so the page raises ordinary ones. */
export function withExponents(text: string): Content {
  const lowered = (part: string): string => part.replace(/./g, (digit) => plainDigits[raisedDigits.indexOf(digit)]);
  const parts = text.split(new RegExp(`([${raisedDigits}]+)`));
  return parts.map((part, index) => (index % 2 ? html`<sup>${lowered(part)}</sup>` : part));
}

export function number(value: number | null, digits?: number): Content {
  return html`<span class="number">${withExponents(formatNumber(value, digits))}</span>`;
}

export function setting(value: Setting): Content {
  return typeof value === 'number' ? number(value, 10) : `${value}`;
}

/** The unit in which so many seconds read best. */
export function timeUnit(seconds: number): { name: string; size: number } {
  const names = ['s', 'ms', 'µs', 'ns'];
  const index = Math.min(3, Math.max(0, Math.ceil(-Math.log10(seconds || 1) / 3)));
  return { name: names[index], size: 1000 ** -index };
}

export function duration(seconds: number): Content {
  const { name, size } = timeUnit(seconds);
  return html`${number(seconds / size, 3)}&nbsp;${name}`;
}

export function memory(bytes: number): Content {
  const [size, name] = bytes < 2 ** 30 ? [2 ** 20, 'MiB'] : [2 ** 30, 'GiB'];
  return html`${number(bytes / size, 3)}&nbsp;${name}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
