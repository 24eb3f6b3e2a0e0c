import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { z } from 'zod';
import { InputError } from '../input.js';
import { Document } from './document.js';
import { decodeText } from './text.js';

const read = (text) => new Document(text, 'a.yaml');

test('text reads the same in every encoding', () => {
  const text = 'size: 5 µm – “fine”\nnext: 1\n';
  const wide = (content) => Buffer.from(content, 'utf16le');
  const windows = Buffer.from('size: 5 \xb5m \x96 \x93fine\x94\r\nnext:\xa01\r\n', 'latin1');
  const forms = [
    Buffer.from(`\ufeff${text}`),
    wide(`\ufeff${text}`),
    wide(`\ufeff${text}`).swap16(),
    wide(text),
    windows,
  ];
  for (const bytes of forms) expect(decodeText(bytes, 'a')).toBe(text);
  expect(() => decodeText(Buffer.from('a\nb\0'), 'a')).toThrow(/line 2: .*not a text file/);
  expect(() => decodeText(wide('\ufeffabc').subarray(0, 7), 'a')).toThrow(/cut short/);
});

test('a guess at the encoding is noted, with what came of it', () => {
  const notes = [];
  decodeText(Buffer.from('x\n# 5 µm'), 'a', notes);
  // Two characters in Shift JIS.
  decodeText(Buffer.from('x\n# \x91\xac\x93x\n1', 'latin1'), 'a', notes);
  expect(notes).toEqual([expect.stringMatching(/^line 2: .*Windows-1252, which gives "‘¬“x"; .*UTF-8$/)]);
});

test('any value survives as YAML and as JSON', () => {
  const holds = (value) => {
    const plain = JSON.parse(JSON.stringify({ value }));
    for (const text of [JSON.stringify(plain), JSON.stringify(plain, null, '\t'), stringify(plain)]) {
      expect(read(text).value).toEqual(plain);
    }
  };
  fc.assert(fc.property(fc.jsonValue({ maxDepth: 4 }), holds), { seed: 1, numRuns: 200 });
});

test('entries know their lines, through aliases and merges', () => {
  const document = read('# title\nbase: &b\n  a: 1.0D-03\n  b: 2\nlist:\n  - −4\n  - <<: *b\n    b: 3\n');
  expect(document.value.list).toEqual([-4, { a: 1e-3, b: 3 }]);
  const paths = [['base'], ['list', 0], ['list', 1, 'a'], ['list', 1, 'b'], ['list', 1, 'missing']];
  expect(paths.map((path) => document.line(path))).toEqual([2, 6, 3, 8, 7]);
});

const bomb = [...Array(9).keys()].map((n) => `k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`).join(', ')}]`);
test.each([
  ['{"a": 1,\n"a": 2}', /line 2: the key "a" was already given on line 1/],
  ['['.repeat(1e6), /deeper than the limit/],
  [`k0: &k0 1\n${bomb.join('\n')}`, /more than the limit/],
  ['a: &a [*a]', /no finished anchor/],
  ['a: 1\n---\na: 2', /line 2: a second document/],
  ['a:\n\tb: 1', /line 2: a tab/],
  ['a: !!js/function f', /line 1: Unresolved tag/],
  ['size: [0,5, 1]', /0,5 may be one number or two/],
  ['# nothing', /empty/],
])('document %# is refused', (text, message) => expect(() => read(text)).toThrow(message));

test('a schema names every problem with its line', () => {
  const wall = z.discriminatedUnion('type', [
    z.object({ type: z.literal('wall') }),
    z.object({ type: z.literal('open') }),
  ]);
  const either = z.union([z.number(), z.strictObject({ value: z.number().positive() })]);
  const schema = z.strictObject({ density: z.number(), size: z.number(), wall, list: z.array(either) });
  const text = 'size: 2,5\ndensty: 1\nwall: {type: wal}\nlist:\n- value: -1\n- yes\n';
  expect(() => read(text).parse(schema)).toThrow(
    [
      'a.yaml, line 1: density: missing; give a number',
      'a.yaml, line 1: size: must be a number, not "2,5" (write a decimal point, not a comma)',
      'a.yaml, line 2: densty: unknown key "densty"; did you mean "density"?',
      'a.yaml, line 3: wall.type: must be "wall" or "open", not "wal"',
      'a.yaml, line 5: list[0].value: must be >0',
      'a.yaml, line 6: list[1]: must be a number or a mapping of keys to values, not "yes"',
    ].join('\n'),
  );
});

test('noise gives a value or an InputError', () => {
  const piece = fc.constantFrom(
    ...'[]{}:,-?&*!|>"\'#%\n\t a1'.split(''),
    ': ',
    '- ',
    '<<: ',
    '---\n',
    '&a ',
    '*a',
    '\n  ',
  );
  const holds = (pieces) => {
    try {
      read(pieces.join(''));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 20, size: 'max' }), holds), { seed: 1, numRuns: 5000 });
});
