import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { z } from 'zod';
import { InputError } from '../index.js';
import { checkSetup } from './index.js';
import { readSetup } from './read.js';
import { setupJsonSchema } from './schema.js';
import { backend, lastOf, outputs, place, run, setups } from './testing.js';
import { Values } from './values.js';

const text = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const stored = text('fixtures/setup-1.yaml');

async function problems(setup, others, options) {
  const files = place(setup, others);
  const error = await run(files, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(existsSync(files.out)).toBe(false);
  return error.message.replaceAll(`${files.path}, `, '').split('\n');
}

test.each([
  ['2.5 mm', 'm', 0.0025],
  ['0.7mm', 'm', 0.0007],
  ['50 µm', 'm', 5e-5],
  ['1.0D-03', 'm', 1e-3],
  ['−9.81 m/s²', 'm/s^2', -9.81],
  ['2.5 g cm⁻³', 'kg/m^3', 2500],
  ['1.2 kg m-3', 'kg/m^3', 1.2],
  ['20 °C', 'K', 293.15],
  ['1 kJ/(kg·K)', 'J/(kg K)', 1000],
  ['18 uPa.s', 'Pa s', 1.8e-5],
  ['2 cP', 'Pa s', 0.002],
  ['3 1/min', '1/s', 0.05],
  ['0.5/s', '1/s', 0.5],
  ['30 rpm', 'rad/s', Math.PI],
  ['pi / 2', 'm', Math.PI / 2],
])('%s is read in %s', async (written, unit, value) => {
  expect((await new Values().number(unit).parseAsync(written)) / value).toBeCloseTo(1, 13);
});

test('the stored set-up keeps its meaning', async () => {
  const { entries, common } = await readSetup(place(stored).path);
  expect(entries).toMatchObject({
    grid: { size: [0.006, 0.006, 0.012] },
    fluid: { heatCapacity: 1005, pressure: 1e5 },
    boundaries: { z: [{ velocity: [0, 0, 0.1], scalar: 300.15 }, {}] },
    particles: [{ diameter: 5e-4, density: 2500 }],
  });
  expect(entries.fluid.viscosity.evaluate({ T: 600.3 })).toBeCloseTo(1.8e-5 * 2 ** 0.7, 15);
  expect(common.output).toEqual({ every: 0.003, probesEvery: 0.001 });
});

test('the order of the keys, and YAML or JSON, make no difference', async () => {
  const shuffled = (value, next) => {
    if (Array.isArray(value)) return value.map((item) => shuffled(item, next));
    if (typeof value !== 'object') return value;
    const entries = Object.entries(value).map(([key, item]) => [key, shuffled(item, next), next()]);
    return Object.fromEntries(entries.sort((one, other) => one[2] - other[2]));
  };
  const chained = {
    ...parse(stored),
    constants: { half: '3 mm', side: '2 * half', warm: 'cold + 27', cold: '0 degC' },
  };
  for (const setup of [chained, setups.bed, setups.hertz]) {
    const expected = outputs((await run(place(setup))).out);
    const holds = async (random, write) => {
      const { out } = await run(place(write(shuffled(setup, () => random.next().value))));
      expect(outputs(out)).toEqual(expected);
    };
    const [stream, writers] = [fc.infiniteStream(fc.noBias(fc.nat())), fc.constantFrom(stringify, JSON.stringify)];
    await fc.assert(fc.asyncProperty(stream, writers, holds), { seed: 1, numRuns: 3 });
  }
});

test('every error is named at once, with its line', async () => {
  const faulty = `constants: { bad: 2 furlongs, H: 1 }
grid:
  cells: [4, 4, 4]
  size: [1, 1, 1]
fluid:
  densty: 1
  viscosity: 2 mm
boundaries:
  x: { type: wal }
  y: [{ type: wall, velocity: [0, 1, 0] }, { type: wall, scalar: 1 }]
gravity: [0, -9.81]
force: [bad, sinn(x), x < 2 mm]
particle:
  - { diameter: 1 }
coupling: one-way
smagorinsky: 0.1
contacts: { stiffness: '2,5', restitution: 1.5 }
probes:
  - { name: a, at: [0, 0, 2] }
  - { name: b, at: [0, 0, 0], fields: [scalar] }
output: { every: -1 s }
`;
  expect(await problems(faulty)).toEqual(
    [
      /^line 1: constants.bad: "furlongs" is not a known unit/,
      /^line 1: time: missing/,
      /^line 1: particles: missing/,
      /^line 5: fluid.density: missing/,
      /^line 6: fluid.densty: unknown key "densty"; did you mean "density"/,
      /^line 7: fluid.viscosity: "mm" has the wrong dimension; give a unit like Pa s/,
      /^line 9: boundaries.x.type: must be one of "wall", /,
      /^line 10: boundaries.y\[0\].velocity: a wall can only move along itself/,
      /^line 10: boundaries.y\[1\].scalar: a constant fluid has no scalar/,
      /^line 11: gravity: must list three values/,
      /^line 12: force\[1\]: .*did you mean "sin"/,
      /^line 12: force\[2\]: .*a formula has no units/,
      /^line 13: particle: unknown key "particle"; did you mean "particles"/,
      /^line 16: smagorinsky: needs volumetric coupling/,
      /^line 17: contacts.restitution: must be between 0 and 1/,
      /^line 17: contacts.stiffness: .*decimal point/,
      /^line 19: probes\[0\].at: z = 2 is outside the domain/,
      /^line 20: probes\[1\].fields\[0\]: must be one of/,
      /^line 21: output.every: must be a positive number/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

const inflow = { type: 'inflow', velocity: [0, 1, 0] };
test.each([
  ['cavity', { format: 2 }, /format: format 2 needs a newer/],
  ['cavity', { 'grid.cells': [1e5, 1e5, 1e5] }, /grid: .* of memory/],
  ['cavity', { constants: { a: 'b', b: 'a + 1' } }, /constants.a: it depends on itself/],
  ['cavity', { constants: { m: 3 }, 'grid.size.0': '2 m' }, /size\[0\]: .*a unit or a constant/],
  ['cavity', { constants: { t: 3 } }, /constants.t: formulas have their own/],
  ['cavity', { 'initial.velocity.0': 'import("fs")' }, /velocity\[0\]: .*unknown function/],
  ['cavity', { 'initial.velocity.0': 'log(x)' }, /initial.velocity: .*not a finite number/],
  ['cavity', { 'boundaries.y': [inflow, { type: 'wall' }] }, /boundaries: .*cannot leave/],
  ['cavity', { 'initial.turbulence': { rmsVelocity: 1, peakWavenumber: 6 } }, /initial.turbulence: .*periodic/],
  ['cavity', { contacts: { stiffness: 1 } }, /contacts: a set-up of a flow without particles has no such entry/],
  ['cavity', { 'output.every': 1e-9 }, /output.every: is so short/],
  ['cavity', { 'probes.0.particle': 1 }, /no particles/],
  ['cavity', { time: { end: 1, step: 0.1, safety: 0.5 } }, /time: a fixed step/],
  ['gas', { initial: {} }, /initial.scalar: missing/],
  ['gas', { 'initial.scalar': 'y - 0.5' }, /initial.scalar: .*not positive/],
  ['gas', { 'fluid.heatCapacity': 0.5 }, /fluid: the heat capacity/],
  ['gas', { pressureSolver: { method: 'direct' } }, /pressureSolver.method: .*constant density/],
  ['fed', { 'boundaries.x.0.from.grid.cells.1': 6 }, /boundaries: the flow that feeds/],
  ['bed', { 'boundaries.y.0.jets.0.diameter': 3 }, /boundaries.y\[0\]: jet 0 reaches beyond/],
  ['bed', { 'forces.drag': 'tenetti' }, /forces.drag: .*tenneti/],
  ['bed', { 'forces.drag.law': 'stokes' }, /forces.drag: .*exponent/],
  ['bed', { 'contacts.hamaker': 1e-20 }, /contacts: a Hamaker constant/],
  ['bed', { transfer: { kernel: 'gaussian', deviation: 0.01 } }, /transfer: the deviation/],
  ['bed', { 'particles.0.radius': 1 }, /particles\[0\]: needs only one of diameter/],
  ['bed', { 'particles.0.random.count': 1e12 }, /particles: .* of memory/],
  ['bed', { 'particles.0.diameter': 0.29, 'particles.0.random.count': 40 }, /particles\[0\]: there is room for only/],
  ['bed', { box: { x: { walls: [0, 1] } } }, /box: along x/],
  ['bed', { 'fluid.viscosity': 0 }, /fluid.viscosity: drag needs/],
  ['heated', { fluid: { density: 1, viscosity: 1 }, initial: {} }, /heating: heated particles need/],
  ['heated', { 'fluid.heatCapacity': 0.5 }, /fluid: the heat capacity/],
  [
    'heated',
    { 'grid.stretching': [2, 1, 1], pressureSolver: { method: 'constant-coefficient' } },
    /pressureSolver.method: .*periodic/,
  ],
  ['bed', { 'initial.turbulence': { rmsVelocity: 1, peakWavenumber: 6 } }, /initial.turbulence: .*periodic/],
  ['hard', { 'box.x.periodic': [0, 0.15], 'particles.0.lattice.cells': [1, 2, 2] }, /box: .*periodic/],
  ['bubbles', { radius: 'R0 - 1 - t' }, /radius: .*not positive/],
  ['tracers', { forces: { lift: 1 } }, /tracers: tracers feel no forces/],
  ['hard', { 'particles.0.diameter': 0.13 }, /particles: hard spheres may not overlap/],
  ['hard', { 'particles.0.lattice.cells.0': 9 }, /particles\[0\]: the lattice is longer/],
  ['hard', { 'particles.0.lattice.cells.2': 9 }, /particles\[0\]: .*outside the walls/],
  ['hard', { time: { end: 1 } }, /time: hard spheres under gravity/],
  ['hard', { integrator: 'euler' }, /integrator: /],
  ['hard', { 'probes.0.particle': 18 }, /numbered from 0 to 17/],
  ['hertz', { 'particles.0.random': { count: 1 } }, /particles\[0\]: the box is unbounded/],
  ['lattice', { 'lattice.walls.y.upper': [0, 1, 0] }, /lattice.walls: .*in its plane/],
  ['lattice', { 'time.end': '1 s' }, /time.end: .*a pure number/],
  ['array', { 'lattice.nodes.0': 9 }, /lattice.randomArray: .*cube/],
])('%s with %j is refused at that entry', async (name, set, message) => {
  expect((await problems(setups[name], {}, { set })).join('\n')).toMatch(message);
});

test('any entry replaced by anything is accepted or named with a line', async () => {
  const pathsIn = (value, path = []) =>
    typeof value === 'object'
      ? Object.entries(value).flatMap(([key, item]) => [[...path, key].join('.'), ...pathsIn(item, [...path, key])])
      : [];
  const entries = Object.values(setups).flatMap((setup) => {
    const { path } = place(setup);
    return pathsIn(setup).map((entry) => [path, entry]);
  });
  const junk = [
    null,
    true,
    0,
    -1,
    0.5,
    1e300,
    Number.NaN,
    '.inf',
    '""',
    'x',
    't',
    '2 kg',
    '"1/0"',
    'constructor',
    [],
    [1],
    [[]],
    {},
    { a: 1 },
  ];
  const holds = ([path, entry], value) =>
    checkSetup(path, { backend, set: { [entry]: value } }).then(
      () => {},
      (error) => {
        expect(error instanceof InputError ? error.message : error.stack).toMatch(/^\S+a\.yaml, line \d+: /);
      },
    );
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.constantFrom(...entries)), fc.noBias(fc.constantFrom(...junk)), holds),
    { seed: 1, numRuns: 150, endOnFailure: true },
  );
});

const fromFile = (file, more) => ({
  particles: [{ file, ...more }],
  box: { z: { walls: [0, 1] } },
  time: { end: 1e-9 },
});
const frame = (step, rows) =>
  `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp ff\n0 1\n0 1\n0 1\nITEM: ATOMS id type x y z vx vy vz radius fx\n${rows}`;
test.each([
  ['p.csv', 'X [mm];Y [mm];Z [mm];vx;vy;vz;Diameter [mm]\n100;200;300;1;2;3;20\n400;500;600;0;0;0;40,0\n', []],
  [
    'p.dump',
    frame(0, '1 1 0 0 0 0 0 0 1 0\n2 1 0 0 0 0 0 0 1 0\n') +
      frame(9, '2 1 .4 .5 .6 0 0 0 .02 0\n1 1 .1 .2 .3 1 2 3 .01 0\n'),
    [/not used: "fx"/, /step 9/],
  ],
  ['particle_input.dat', '0.1 0.2 0.3 0.01 7 1 2 3\n0.4 0.5 0.6 0.02 7 0 0 0\n', []],
])('particles come from %s', async (name, content, warned) => {
  const { first, warnings } = await run(
    place(fromFile(name, name.endsWith('.dat') ? {} : { density: 7 }), { [name]: content }),
  );
  const column = (wanted) => first.particles.find((own) => own.name === wanted).components.map((values) => [...values]);
  expect(['position', 'velocity', 'radius', 'species'].flatMap(column).flat()).toEqual([
    0.1, 0.4, 0.2, 0.5, 0.3, 0.6, 1, 0, 2, 0, 3, 0, 0.01, 0.02, 0, 0,
  ]);
  expect(column('mass')[0][0]).toBeCloseTo((28 / 3) * Math.PI * 1e-6, 15);
  for (const pattern of warned) expect(warnings.join()).toMatch(pattern);
});

test.each([
  ['x,y,z,radius,mass\n0,0,0.5,1,1\n0,0,5,1,1\n', /line 3 of its file: .*outside the walls/],
  ['x [kg],y,z\n0,0,0\n', /"x" is in "kg"/],
  ['x,y,z\n0,0,0\n', /gives no sizes/],
  [`ITEM: UNITS\nlj\n${frame(0, '1 1 0 0 0 0 0 0 1 0\n2 1 0 0 0 0 0 0 1 0\n')}`, /must be si/],
])('particle file %# is refused', async (content, message) => {
  expect((await problems(fromFile('p.txt'), { 'p.txt': content }))[0]).toMatch(message);
});

test.each([
  ['bed', 'forces.drag', 'formula: "2"', { law: 'stokes', scale: 2 }, 'particleEnergy'],
  ['state', 'fluid.density', 'kind: state\ndensity: 1 + Z^2', '1 + Z^2', 'mass'],
  [
    'bed',
    'contacts.law',
    'material: stiffness\nforce: stiffness * overlap\ndashpot: 2 * dampingRatio * sqrt(mass * stiffness)',
    'linear',
    'particleEnergy',
  ],
])('%s: %s may name a model file', async (name, entry, model, builtIn, total) => {
  const files = place(setups[name], { 'own.yaml': `name: own\n${model}` });
  const own = await run(files, { set: { [entry]: 'own.yaml' } });
  const same = await run(place(setups[name]), { set: { [entry]: builtIn } });
  expect(lastOf(own.totals, total)[0] / lastOf(same.totals, total)[0]).toBeCloseTo(1, 6);
  const edited = place(setups[name], { 'own.yaml': `name: other\n${model}` });
  await expect(run({ ...edited, out: files.out }, { resume: true, set: { [entry]: 'own.yaml' } })).rejects.toThrow(
    'not as it was',
  );
});

test('a model that is a program runs only if that is allowed', async () => {
  const [others, set] = [
    { 'own.mjs': 'export default { name: "own", formula: () => 1 };' },
    { 'forces.drag': 'own.mjs' },
  ];
  expect((await problems(setups.bed, others, { set }))[0]).toContain('--allow-modules');
  expect((await run(place(setups.bed, others), { set, allowModules: true })).status).toBe('finished');
});

test('the published schema takes every set-up, and refuses a misspelt one', () => {
  const published = z.fromJSONSchema(JSON.parse(JSON.stringify(setupJsonSchema())));
  const examples = ['lock-exchange', 'heated-particles', 'fluidized-bed', 'falling-bodies'].map((name) =>
    text(`../../examples/setups/${name}.yaml`),
  );
  for (const setup of [...Object.values(setups), ...[stored, ...examples].map((own) => parse(own))])
    expect(published.safeParse(setup).error).toBeUndefined();
  for (const change of [
    { grids: {} },
    { fluid: { density: 1 } },
    { coupling: 'three-way' },
    { gravity: [0, 1] },
    { time: { end: true } },
  ])
    expect(published.safeParse({ ...setups.bed, ...change }).success).toBe(false);
});
