import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { loadModel } from '../../solver/index.js';
import { testCase } from '../models/vitest.js';
import { allCases, casesFor, planForModel } from './plan.js';

const root = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files) {
  const folder = mkdtempSync(join(root, 'cases-'));
  mkdirSync(join(folder, 'deep'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}
const file = (id, more = '') => `export default { id: '${id}', ${more} async run() {} };`;

test("a model runs the cases of its kind, and those of the user's that name no other", async () => {
  const cases = await allCases(
    folderOf({
      'any.mjs': file('mine/any'),
      'deep/state.mjs': file('mine/state', "model: 'state',"),
      'helper.mjs': 'export const one = 1;',
      'any.test.mjs': 'throw 1;',
    }),
  );
  const model = await loadModel('ergun');
  const ids = casesFor(model, cases).map(({ definition }) => definition.id);
  expect(ids.filter((id) => !id.startsWith('model/'))).toEqual(['mine/any']);
  expect(ids).not.toContain('model/state-front');
  expect(() => casesFor(model, cases, ['flow'])).toThrow(
    /no case matching "flow" judges a drag law; these do: .*model/,
  );
});

test('a bed runs with a model only when it is asked for', async () => {
  const [cases, model] = [await allCases(), await loadModel('ergun')];
  const plan = (selection) => planForModel(cases, selection, model, 'ergun').map(({ params }) => params.drag);
  expect(plan({ patterns: ['bed/single-bubble'] })).toEqual(['ergun']);
  expect(plan({ tier: 'extended' })).not.toContain('ergun');
  expect(() => plan({ patterns: ['bed/single-bubble'], set: { drag: 'hill' } })).toThrow('both give drag');
});

test('a variant is found by its name, also behind one that has none', async () => {
  const variants = "variants: [{ tier: 'quick' }, { name: 'fine', tier: 'standard' }],";
  const cases = await allCases(folderOf({ 'a.mjs': file('mine/a', variants) }));
  expect(planForModel(cases, { patterns: ['mine/a'], variant: 'fine' })).toMatchObject([{ variant: 'fine' }]);
});

test.each([
  [{}, /holds no case/],
  [{ 'a.mjs': file('flow/poiseuille') }, /a.mjs: .*already that of a built-in case/],
  [{ 'a.mjs': file('../up') }, /area\/name/],
  [{ 'a.mjs': file('a/b', 'parameters: { size: 1 },') }, /declare the parameter size/],
  [{ 'a.mjs': file('a/b', 'paramters: {},') }, /did you mean "parameters"/],
  [{ 'a.mjs': file('a/b').replace('default', 'const mine =') }, /must be the default export/],
  [{ 'a.ts': '\nconst = 1;' }, /a.ts, line 2/],
])('bad folder %# is refused', (files, message) => expect(allCases(folderOf(files))).rejects.toThrow(message));

describe('testCase', () => {
  const grounds = { metric: '', evidence: 'exact', reason: '', tolerance: 1 };
  describe('passes', () => testCase({ id: 'a/holds', run: async ({ check }) => check.small('it', 0, grounds) }));
  describe('fails', { fails: true }, () => {
    testCase({ id: 'a/misses', run: async ({ check }) => check.small('it', 2, grounds) });
    testCase({ id: 'a/idle', run: async () => {} });
    testCase('model/drag-shape', { model: 'gidaspow', backend: 'js' });
  });
});
