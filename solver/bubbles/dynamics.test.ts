import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadCheckpoint, saveCheckpoint } from '../checkpoint/checkpoint.js';
import { createBackend } from '../compute/create-backend.js';
import { expectBackendsToAgree, expectSameBitsOnAnyThreads } from '../compute/testing.js';
import { cloud, suspend, totalMomentum } from '../coupling/testing.js';
import { InputError, SolverError } from '../input.js';

const backend = await createBackend({ threads: 1 });
const still = { ambientPressure: 1e5, surfaceTension: 0 };
const inviscid = { grid: { cells: [2, 2, 2], size: [1, 1, 1] }, fluid: { density: 1000, viscosity: 0 } };
const vented = { z: [{ type: 'wall' }, { type: 'open' }] };
const bubble = { position: [0.5, 0.5, 0.5], radius: 0.01, density: 1 };
const lone = (law, options = {}) =>
  suspend(backend, {
    flow: inviscid,
    particles: [bubble],
    forces: { drag: false, addedMass: 0.5 },
    rayleighPlesset: { ...still, ...law },
    ...options,
  });
const swarm = (coupling, count = 6) => ({
  flow: { boundaries: vented, gravity: [0, 0, -10], initial: { velocity: ['sin(2*pi*y)', 'sin(2*pi*x)', 0] } },
  particles: cloud(count, { radius: 0.01, density: 1 }, 0.1),
  coupling,
  forces: { addedMass: 0.5, lift: 0.5, history: true, surfaceTension: 0.07 },
  rayleighPlesset: { ambientPressure: '1e5 * (1 + 0.3 * sin(1000 t))' },
});
const between = (min, max) => fc.double({ min, max, noNaN: true });

test(
  'the back ends agree on every kernel',
  () =>
    expectBackendsToAgree(import.meta.url, async (both) => {
      await (await suspend(both, { ...swarm('volumetric', 3), forces: { addedMass: 0.5, surfaceTension: 0.07 } })).step(
        1e-4,
      );
    }),
  120_000,
);

test(
  'any number of threads gives the same bits',
  () =>
    expectSameBitsOnAnyThreads(async (threaded) => {
      const suspension = await suspend(threaded, swarm('two-way', 1000));
      await suspension.step(3e-4);
      return [await suspension.particles.read(), await suspension.readBubbles()];
    }),
  60_000,
);

test(
  'without viscosity a bubble keeps its energy through any collapse, and its impulse',
  () =>
    fc.assert(
      fc.asyncProperty(
        between(1.5, 5.5),
        between(1.3, 1.67),
        between(1e-4, 4e-3),
        fc.boolean(),
        async (exponent, polytropicExponent, time, fixed) => {
          const gasPressure = 10 ** exponent;
          const particles = [{ ...bubble, fixed, velocity: [fixed ? 0 : 1e-6, 0, 0] }];
          const suspension = await lone(
            { gasPressure, polytropicExponent, smallestRatio: 1e-6, tolerance: 1e-10 },
            { particles },
          );
          await suspension.step(time);
          const [[{ radius, radiusRate }], [{ velocity }]] = [
            await suspension.readBubbles(),
            await suspension.particles.read(),
          ];
          const volume = (radius / 0.01) ** 3;
          const stored = (gasPressure * (volume ** (1 - polytropicExponent) - 1)) / (polytropicExponent - 1);
          expect((1500 * volume * radiusRate ** 2 + 1e5 * volume + stored) / 1e5).toBeCloseTo(1, 5);
          expect((velocity[0] * (1 + 500 * volume)) / 501e-6).toBeCloseTo(fixed ? 0 : 1, 9);
        },
      ),
      { seed: 1, numRuns: 25 },
    ),
  60_000,
);

test(
  'whatever the liquid, the gas and the step, a bubble that is held stays finite',
  () =>
    fc.assert(
      fc.asyncProperty(
        between(-5, -2),
        between(-4, -1),
        between(-3, 1),
        between(1, 1.67),
        between(-1, 1),
        async (size, viscosity, gas, polytropicExponent, length) => {
          const suspension = await lone(
            {
              gasPressure: 1e5 * 10 ** gas,
              polytropicExponent,
              surfaceTension: 0.07,
              collapse: 'hold',
              smallestRatio: 0.01,
            },
            {
              flow: { ...inviscid, fluid: { density: 1000, viscosity: 10 ** viscosity }, gravity: [0, 0, -10] },
              particles: [{ ...bubble, radius: 10 ** size, velocity: [0.1, 0, 0] }],
              forces: { addedMass: 0.5 },
            },
          );
          for (let step = 0; step < 2; step++) await suspension.step(0.1 * 10 ** (size + length));
          expect((await suspension.readBubbles())[0].radius).toBeGreaterThan(0.0099 * 10 ** size);
          expect(Math.hypot(...(await suspension.particles.read())[0].velocity)).toBeLessThan(0.1 * 600);
        },
      ),
      { seed: 1, numRuns: 25 },
    ),
  60_000,
);

test('an empty cavity ends the run by name or, if it is held, opens again under tension', async () => {
  const law = { gasPressure: 0, ambientPressure: '1e5 * (1 - 2 * (t > 0.002))' };
  const error = await (await lone(law)).step(0.003).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SolverError);
  expect(error.message).toMatch(/bubble 0 collapsed to 0.0000100 m.* at t = 0.00091468\d;.* to hold$/);
  const held = await lone({ ...law, collapse: 'hold' });
  await held.advanceTo(0.002, { step: 0.001 });
  expect(await held.readBubbles()).toMatchObject([{ radius: 1e-5, radiusRate: 0, collapses: 1 }]);
  await held.advanceTo(0.003, { step: 1e-5 });
  expect((await held.readBubbles())[0].radiusRate).toBeCloseTo(Math.sqrt(200 / 3), 4);
});

test('a pressure that stops being finite is an error', async () => {
  const suspension = await lone({ ambientPressure: '1e5 * sqrt(1 - 1000 t)' });
  await expect(suspension.step(0.002)).rejects.toThrow(/around bubble 0 is not finite/);
});

test('a rising bubble swells by the law of its gas, and one that is added starts in balance', async () => {
  const flow = { boundaries: vented, gravity: [0, 0, -10] };
  const suspension = await lone(
    { ambientPressure: 2e4, polytropicExponent: 1 },
    { flow, forces: { addedMass: 0.5 }, capacity: 2 },
  );
  await suspension.advanceTo(0.3, { step: 0.01 });
  suspension.particles.add([{ ...bubble, position: [0.5, 0.5, 0.1], fixed: true }]);
  await suspension.advanceTo(0.5, { step: 0.01 });
  const [[{ position }], [risen, added]] = [await suspension.particles.read(), await suspension.readBubbles()];
  expect(position[2]).toBeGreaterThan(0.7);
  expect(((risen.radius / 0.01) ** 3 * (2e4 - 1e4 * position[2])) / 1.5e4).toBeCloseTo(1, 3);
  expect([added.radius, added.gasPressure]).toEqual([expect.closeTo(0.01, 12), expect.closeTo(1.9e4, 6)]);
});

test('bubbles that swell into each other are pushed apart', async () => {
  const suspension = await lone(
    { ambientPressure: '1e5 * (1 - 0.6 * sin(50 t)^2)', polytropicExponent: 1 },
    {
      flow: { grid: inviscid.grid, fluid: { density: 1000, viscosity: 10 } },
      particles: [0.489, 0.511].map((x) => ({ ...bubble, position: [x, 0.5, 0.5], density: 100 })),
      forces: { addedMass: 0.5, history: true },
      contacts: { stiffness: 500, restitution: 0.5 },
    },
  );
  await suspension.advanceTo(0.03, { step: 0.015 });
  const [first, second] = await suspension.particles.read();
  expect(first.radius).toBeGreaterThan(0.013);
  // They started 0.022 apart, and the liquid holds the soft springs back a little.
  expect(second.position[0] - first.position[0]).toBeGreaterThan(0.025);
}, 60_000);

test('a pressure of the flow that changes in time acts as the ambient one does, to second order', async () => {
  const wave = '1e4 * sin(700 t)';
  const radiusOf = async (suspension, steps) => {
    await suspension.advanceTo(0.003, { step: 0.003 / steps });
    return (await suspension.readBubbles())[0].radius;
  };
  const exact = await radiusOf(await lone({ ambientPressure: `1e5 + ${wave}` }), 1);
  const error = async (steps) =>
    (await radiusOf(await lone({}, { prescribed: { velocity: [0, 0, 0], pressure: wave } }), steps)) - exact;
  expect(Math.log2((await error(40)) / (await error(80)))).toBeCloseTo(2, 0);
});

test('in two-way coupling the fluid gets the momentum that pulsating bubbles lose', async () => {
  const { flow: _, ...options } = swarm('two-way');
  const suspension = await suspend(backend, options);
  const initial = await totalMomentum(suspension);
  await suspension.advanceTo(0.004, { step: 5e-4 });
  for (const [axis, value] of (await totalMomentum(suspension)).entries())
    expect(value / initial[axis]).toBeCloseTo(1, 7);
});

test.each([0.3, 20])(
  'a bubbly layer rings 1/√(1 + %f) times as fast as a lone bubble, as its sound speed says',
  async (feedback) => {
    const [cells, radius, wavenumber] = [16, 0.002, Math.PI / 2];
    const side = Math.sqrt((4 * Math.PI * radius * cells) / (feedback * wavenumber ** 2));
    const heights = Array.from({ length: cells }, (_, cell) => (cell + 0.5) / cells);
    const period = (2 * Math.PI * radius * Math.sqrt(1 + feedback)) / Math.sqrt((4.2 * 1e5) / 1000);
    const suspension = await lone(
      { gasPressure: `1e5 + 10 * cos(${wavenumber / cells} * (species + 0.5))` },
      {
        flow: { ...inviscid, grid: { cells: [1, 1, cells], size: [side, side, 1] }, boundaries: vented },
        particles: heights.map((height, species) => ({
          position: [0, 0, height],
          radius,
          density: 1,
          fixed: true,
          species,
        })),
        coupling: 'volumetric',
        forces: { drag: false, pressureGradient: false },
      },
    );
    const swelling = async () => ((await suspension.readBubbles())[0].radius / radius - 1) / (1e-4 / 4.2);
    await suspension.advanceTo(0.75 * period, { step: period / (200 + 100 * feedback) });
    expect(Math.abs((await swelling()) - 1)).toBeLessThan(0.03);
    // In the steps that it chooses itself, the ringing dies away.
    await suspension.advanceTo(6 * period);
    expect(Math.abs((await swelling()) - 1)).toBeLessThan(0.7);
  },
  60_000,
);

test.each(['one-way', 'two-way', 'volumetric'])(
  '%s: bubbles with a history restart bit for bit',
  async (coupling) => {
    const [whole, restarted] = [await suspend(backend, swarm(coupling)), await suspend(backend, swarm(coupling))];
    const path = join(mkdtempSync(join(tmpdir(), 'bubbles-')), 'half.checkpoint');
    await whole.advanceTo(1e-3);
    await saveCheckpoint(path, whole);
    await loadCheckpoint(path, restarted);
    for (const suspension of [whole, restarted]) await suspension.advanceTo(2e-3);
    expect((await whole.readBubbles())[0].radius).toBeLessThan(0.0099);
    expect(await restarted.readBubbles()).toEqual(await whole.readBubbles());
    expect(await restarted.particles.read()).toEqual(await whole.particles.read());
  },
  60_000,
);

test.each([
  [{ vaporPressure: 1 }, {}, /did you mean "vapourPressure"/],
  [{ surfaceTension: undefined }, {}, /needs an ambientPressure and a surfaceTension/],
  [{ ambientPressure: 'x' }, {}, /ambient pressure/],
  [{ polytropicExponent: 0 }, {}, /polytropicExponent must be/],
  [{ collapse: 'stop' }, {}, /unknown collapse/],
  [{ vapourPressure: 2e5 }, {}, /bubble 0 would start with a gas pressure of -1.00e\+5/],
  [{ gasPressure: -1 }, { coupling: 'two-way' }, /not negative/],
  [{}, { radius: 'R0' }, /either radius or/],
  [{}, { sampling: 'step' }, /every sub-step/],
  [{}, { coupling: 'volumetric' }, /need an open boundary/],
  [{}, { forces: { drag: false, history: true } }, /history force needs a viscosity/],
])('%j with %j is refused', async (law, options, message) => {
  const error = await lone(law, options)
    .then((suspension) => suspension.step(1e-6))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
