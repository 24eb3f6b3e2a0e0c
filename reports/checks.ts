import { type Check, holds } from '../verification/harness/results.js';
import { badge } from './entries.js';
import type { Gallery } from './gallery.js';
import { type Content, html } from './html.js';
import { allDigits, number, rounded } from './numbers.js';

const mostDigits = 7;

/**
 * The fewest digits that tell value from expected, and with which the printed numbers give the true verdict.
 * If that would take many, the value gets an `offset` from the expected value, and the digits are those of the offset.
 */
export function checkDigits(check: Check): { digits: number; offset?: number } {
  const { value, expected, tolerance, comparison } = check;
  if (value === null || expected === null || tolerance === null) return { digits: 4 };
  const offset = value - expected;
  const fewest = (numbers: number[], digits: number): number => {
    const [shown, target, margin] = [...numbers, tolerance].map((item) => rounded(item, digits));
    const faithful = Math.abs(shown - target - offset) <= 0.25 * Math.abs(offset);
    const fits = faithful && holds({ value: shown, expected: target, tolerance: margin, comparison }) === holds(check);
    return fits || digits === allDigits ? digits : fewest(numbers, digits + 1);
  };
  const digits = fewest([value, expected], 4);
  return digits <= mostDigits || expected === 0 ? { digits } : { digits: fewest([offset, 0], 3), offset };
}

/** Value, expected and tolerance. */
function numbersOf(check: Check): Content[] {
  const { status, value, comparison, expected, tolerance } = check;
  const { digits, offset } = checkDigits(check);
  const own = offset === undefined ? digits : mostDigits;
  const aside = (words: string, amount: number | null, count: number): Content =>
    html`<div class="aside">${words} ${number(amount, count)}</div>`;
  const [sign, words, side] = {
    within: ['±', '', 0] as const,
    atMost: ['+', 'at most', 1] as const,
    atLeast: ['−', 'at least', -1] as const,
  }[comparison];
  const limit = expected === null || tolerance === null ? null : expected + side * tolerance;
  // A mere bound has neither an expected value nor a tolerance to speak of.
  const bound = words !== '' && tolerance === 0;
  const cells = [
    [number(value, own), offset !== undefined && aside('off by', offset, digits)],
    bound && side < 0 && expected === Number.MIN_VALUE ? 'above 0' : [bound && `${words} `, number(expected, own)],
    tolerance === null
      ? number(null)
      : bound
        ? '–'
        : [html`${sign}&nbsp;${number(tolerance, digits)}`, words && aside(words, limit, own)],
  ];
  return [value, expected, tolerance].map((given, index) =>
    status === 'skipped' && given === null ? '–' : cells[index],
  );
}

const columns = ['Status', 'Check', 'Value', 'Expected', 'Tolerance', 'Evidence'];
const numeric = [2, 3, 4];

function checkRows(check: Check): Content {
  const { name, status, metric, reason, cause, evidence } = check;
  const cells = numbersOf(check).map(
    (cell, index) => html`<td class="numeric" data-label="${columns[numeric[index]]}">${cell}</td>`,
  );
  return html`<tbody class="${status}">
    <tr><td>${badge(status)}</td><th scope="row">${name}</th>${cells}<td data-label="Evidence">${evidence}</td></tr>
    <tr><td></td><td colspan="5" class="aside">
      ${cause !== undefined && html`<div class="cause"><b>Cause:</b> ${cause}</div>`}
      <div><i>Metric:</i> ${metric}</div><div><i>Reason for the tolerance:</i> ${reason}</div></td></tr>
  </tbody>`;
}

export function checksTable(owner: readonly string[], checks: readonly Check[], gallery: Gallery): Content {
  const rows = checks.map((check) => [badge(check.status), check.name, ...numbersOf(check), check.evidence]);
  const headings = columns.map(
    (name, column) => html`<th${numeric.includes(column) && html` class="numeric"`}>${name}</th>`,
  );
  const body = html`<div class="scroll"><table class="checks"><thead><tr>${headings}</tr></thead>${checks.map(checkRows)}</table></div>`;
  return gallery.table(owner, { title: 'Checks', columns, rows, numeric }, body);
}
