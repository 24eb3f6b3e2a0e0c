import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksMpi, onRanks } from './testing.js';

const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url).pathname;

async function printed(count, script, ...words) {
  const { status, stdout, stderr } = await onRanks(count, [fixture(script), ...words]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'plumbline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe.skipIf(lacksMpi)('over ranks', () => {
  test('flows, pressure solves, suspensions and lattices on four ranks are those on one', async () => {
    const { 'equation of state': differenced, ...others } = await printed(4, 'invariance.mjs', 'js');
    expect(Object.keys(others).length).toBe(31);
    expect(Object.entries(others).filter(([, apart]) => !(apart !== null && apart < 1e-12))).toEqual([]);
    // It takes a difference of the density over a change of 1e-6, which magnifies round-off a million times.
    expect(differenced).toBeLessThan(1e-9);
  });

  test('a chaotic bed has the same bits on one rank and on three, while its spheres change ranks', async () => {
    const [one, three] = [await printed(1, 'bed.mjs', 'native'), await printed(3, 'bed.mjs', 'native')];
    expect(three.hash).toBe(one.hash);
    expect(three.apart).toBeLessThan(1e-12);
    expect(three.own).toBeLessThan(0.45 * one.own);
    expect(three.arrivals).toBeGreaterThan(10);
  });

  test('checkpoints go on with another number of ranks, and stored ones still open', async () => {
    const folder = temporaryFolder();
    const unbroken = await printed(3, 'restart.mjs', 'save', folder);
    const expectUnbroken = (restarted) => {
      for (const [name, values] of Object.entries(unbroken)) {
        const apart = Math.max(...values.map((value, index) => Math.abs(value - restarted[name][index])));
        expect(apart, name).toBeLessThan(1e-12 * Math.max(...values.map(Math.abs)));
      }
    };
    expectUnbroken(await printed(2, 'restart.mjs', 'load', folder));
    for (const name of ['bed', 'lattice'])
      writeFileSync(join(folder, `${name}.checkpoint`), gunzipSync(readFileSync(fixture(`${name}-1.checkpoint.gz`))));
    expectUnbroken(await printed(1, 'restart.mjs', 'load', folder));
  });

  test('a split run writes the files of a whole one, and tells the same of a divergence', async () => {
    const results = await printed(3, 'outputs.mjs', temporaryFolder());
    expect(
      Object.values(results)
        .map(({ told }) => told[1].status)
        .join(),
    ).toBe('finished,finished,finished,diverged,diverged');
    for (const [name, { files, apart, told }] of Object.entries(results)) {
      expect(files, name).toBeGreaterThan(3);
      expect(apart, name).toBeLessThan(1e-12);
      expect(told[0], name).toEqual(told[1]);
    }
  });

  test('no rank is given a whole field or all particles while a set-up is placed, written, saved and resumed', async () => {
    const [folder, cells, count] = [temporaryFolder(), 30 * 30 * 300, 21000];
    const setup = {
      format: 1,
      grid: { cells: [30, 30, 300], size: [1, 1, 10] },
      fluid: { density: 1, viscosity: 0.01 },
      prescribed: { velocity: [0, 0, 1] },
      particles: [{ random: { count }, diameters: { mean: 0.03, deviation: 0.003 }, density: 500 }],
      coupling: 'one-way',
      contacts: { stiffness: 1, restitution: 0.9 },
      time: { end: 2e-4, step: 1e-4 },
      output: { every: 1e-4, fields: ['velocity'] },
    };
    writeFileSync(join(folder, 'dust.json'), JSON.stringify(setup));
    const { most, ...rest } = await printed(3, 'bounded.mjs', join(folder, 'dust.json'), join(folder, 'out'));
    // A warning would tell of spheres that overlap at the start.
    expect(rest).toEqual({
      status: 'finished',
      warnings: [],
      drawn: { cells: cells / 8, faces: [16, 16, 151], particles: count },
    });
    expect(Math.max(most.joined, most.listed)).toBeLessThan(count);
    expect(most.gathered).toBeLessThan(0.4 * cells);
    expect(most.loaded).toBeLessThan(count);
  });

  test.each([
    ['input', 2, 'error: rank 1: no such file'],
    ['uncaught', 1, 'error: rank 1: a bug'],
    ['exit', 1, 'error: rank 1: it ended while the others went on'],
    ['endless', 1, 'error: rank 1: it overran'],
  ])('a fault on one rank ends all with its message: %s', async (fault, status, message) => {
    expect(await onRanks(3, [fixture('faults.mjs'), fault])).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });

  test('an error for which nobody waits is thrown on every rank, and the job goes on', async () => {
    expect(await onRanks(3, [fixture('faults.mjs'), 'settled'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/3.* rank 1: too late to matter/),
    });
  });
});
