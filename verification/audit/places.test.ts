import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadModule, SourceModule, supplyModule } from '../../solver/compute/source.js';
import { draw } from './audit.js';
import { namedFaults, placeNamed } from './named.js';
import { outline, translateAlone } from './outline.js';
import { edited, kernelIds, kernelText, kernelUrl, locate, placesOf } from './places.js';

function faultsIn(name, body) {
  const head = `interface Vector { x: Real; y: Real; z: Real }
function kernel(i: Integer, j: Integer, a: Real, v: Vector, field: Reals, law: (value: Real) => Real): void {`;
  supplyModule(kernelUrl(name), `${head}\n${body}\n}`);
  return placesOf(name).faults.map((fault) => `${fault.kind}: ${locate(fault).after}`);
}

function translates(edit) {
  const module = new SourceModule(kernelUrl(edit.kernel), edit.id, edited(edit));
  translateAlone(module, module.declarations.get(edit.within));
}

test('each operator finds its places, also in the argument of a closure', () => {
  expect(faultsIn('test/all', 'field[2 * i] += law(3 * v.x - a);').sort()).toEqual([
    'axes: field[2 * i] += law(3 * v.y - a);',
    'axes: field[2 * j] += law(3 * v.x - a);',
    'constant: field[2 * i] += law(3.3 * v.x - a);',
    'index: field[2 * i + 1] += law(3 * v.x - a);',
    'sign: field[2 * i] += law(3 * v.x + a);',
    'sign: field[2 * i] -= law(3 * v.x - a);',
    'term: field[2 * i] += 0;',
    'term: field[2 * i] += law(0 - a);',
    'term: field[2 * i] += law(3 * v.x - 0);',
  ]);
});

test('a zero is no fault, and a whole number is scaled only where it stands for a real', () => {
  expect(faultsIn('test/zero', 'const b = a + 0;')).toEqual(['term: const b = 0 + 0;']);
  expect(faultsIn('test/whole', 'const b: Real = j > 3 ? 2 : 0; const c: Integer = 4;')).toEqual([
    'constant: const b: Real = j > 3 ? 2.2 : 0; const c: Integer = 4;',
  ]);
});

test('no function of a kernel file is left out unnoticed', () => {
  const skipped = kernelIds().flatMap((id) => {
    const module = loadModule(kernelUrl(id));
    return [...module.declarations].filter(([, node]) => !node.type.startsWith('TS') && !outline(module, node));
  });
  // These serve the host, and no kernel can call them.
  expect(skipped.map(([name]) => name)).toEqual(['axes', 'vectorOf']);
});

test('random faults change the text, and can be translated', () => {
  const faults = draw(kernelIds(), 12, 1).flatMap((id) => placesOf(id).faults);
  expect(new Set(faults.map(({ id }) => id)).size).toBe(faults.length);
  for (const fault of draw(faults, 150, 1)) {
    expect(edited(fault)).not.toBe(kernelText(fault.kernel));
    translates(fault);
  }
});

test('every named fault still applies', () => {
  expect(new Set(namedFaults.map(({ id }) => id)).size).toBeGreaterThanOrEqual(15);
  for (const fault of namedFaults) translates(placeNamed(fault));
});

test.each(['no such text', 'solidFraction'])('a named fault without exactly one place is an error: %s', (right) => {
  expect(() => placeNamed({ ...namedFaults[0], right })).toThrow('has lost its place');
});

test('a draw has no repeats, and begins with any smaller one', () => {
  const items = Array.from({ length: 40 }, (_, index) => index);
  fc.assert(
    fc.property(fc.nat(40), fc.nat(), (count, seed) => {
      expect(new Set(draw(items, count, seed)).size).toBe(count);
      expect(draw(items, 40, seed).slice(0, count)).toEqual(draw(items, count, seed));
    }),
    { seed: 1 },
  );
});

test('neighbouring seeds draw evenly', () => {
  const counts = [0, 0, 0, 0];
  for (let seed = 0; seed < 4000; seed++) counts[draw([0, 1, 2, 3], 2, seed)[1]]++;
  for (const count of counts) expect(Math.abs(count - 1000)).toBeLessThan(110);
});
