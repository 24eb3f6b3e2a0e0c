// A set-up finds the entry to blame, and the cause of a divergence, by the words of the solver's messages.
import { readdirSync, readFileSync } from 'node:fs';
import { parseSync, Visitor } from 'oxc-parser';
import { expect, test } from 'vitest';

const solver = new URL('../', import.meta.url);
const sources = readdirSync(solver, { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && !/(\.test|\.kernel|testing)\.ts$|^(compute|files|checkpoint)\//.test(file));
const visit = (file, visitor) =>
  new Visitor(visitor).visit(parseSync(file, readFileSync(new URL(file, solver), 'utf8')).program);

/** The phrases of a file, with 0 or NaN for whatever is filled in, and the names that it gives to `require…`. */
function wordsOf(file) {
  const words = [];
  visit(file, {
    Literal: ({ value }) => typeof value === 'string' && value.includes(' ') && words.push(value),
    TemplateLiteral: ({ quasis }) =>
      words.push(...['0', 'NaN'].map((hole) => quasis.map(({ value }) => value.cooked).join(hole))),
    CallExpression: ({ callee, arguments: [name] }) =>
      /^require/.test(callee.name) && typeof name?.value === 'string' && words.push(name.value),
  });
  return words;
}

/** Each alternative of each regular expression, since a live one would hide a dead one beside it. */
function patternsOf(file) {
  const patterns = [];
  visit(file, { Literal: ({ regex }) => regex && patterns.push(...regex.pattern.split(/\|(?![^(]*\))/)) });
  return patterns;
}

// Set-ups describe their entries in the same words, which must not count. These two also warn and refuse.
const speakers = sources.filter((file) => !file.startsWith('setup/') || /kinds\/(flow|overlaps)\.ts/.test(file));
const listeners = sources.filter((file) => /^setup\/(run\.ts|kinds\/(?!model-file|particle-file))/.test(file));

test('every pattern matches something that the solver says', () => {
  const words = speakers.flatMap(wordsOf);
  const patterns = listeners.flatMap((file) => patternsOf(file).map((pattern) => ({ file, pattern })));
  expect(patterns.length).toBeGreaterThan(80);
  expect(patterns.filter(({ pattern }) => !words.some((text) => new RegExp(pattern).test(text)))).toEqual([]);
});
