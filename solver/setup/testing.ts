// Small set-ups that between them reach every part of the solver, and ways to run them.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { stringify } from 'yaml';
import { createBackend } from '../index.js';
import { runSetup } from './index.js';

// These grids are too small to repay a compiler.
export const backend = await createBackend({ backend: 'js' });
const root = mkdtempSync(join(tmpdir(), 'plumbline-setup-'));
afterAll(() => rmSync(root, { recursive: true }));

/** Writes a set-up, as text or as an object, into a new folder with any other files. */
export function place(setup, others = {}) {
  const folder = join(root, String(readdirSync(root).length));
  mkdirSync(folder);
  const files = { 'a.yaml': typeof setup === 'string' ? setup : stringify(setup), ...others };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return { path: join(folder, 'a.yaml'), out: join(folder, 'out') };
}

export async function run({ path, out }, options = {}) {
  return { ...(await runSetup(path, { backend, out, ...options })), out };
}

export function stopAfter(steps) {
  const controller = new AbortController();
  let taken = 0;
  return { signal: controller.signal, onProgress: () => ++taken >= steps && controller.abort() };
}

/** The text of all results by their names. The checkpoint and the page hold the wall clock. */
export function outputs(out) {
  const names = readdirSync(out, { recursive: true }).filter(
    (name) => !/^(vtk|figures.*|run\.checkpoint|index\.html)$/.test(name),
  );
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(out, name), 'utf8')]));
}

export function lastOf(series, name, owner) {
  return series.find((own) => own.name === name && own.owner === owner).components.map((values) => values.at(-1));
}

const wall = { type: 'wall' };
const liquid = { density: 1, viscosity: 0.01 };
const gas = { model: 'gas', gasConstant: 1, heatCapacity: 3.5, pressure: 1, viscosity: '0.01 T', conductivity: 0.02 };
const velocity = ['0.2 + 0.1 sin(7 y)', '0.1 cos(8 x)', 0.05];
const timing = { time: { end: 0.1 }, output: { every: 0.04 } };
const flow = {
  grid: { cells: [4, 5, 3], size: [0.8, 1, 0.6] },
  fluid: liquid,
  initial: { velocity },
  probes: [{ name: 'p', at: [0.75, 0.5, 0.01] }],
  ...timing,
};
const spheres = { diameter: 0.1, density: 50, agitation: 1 };
const contacts = { stiffness: 2000, restitution: 0.7, friction: 0.4, stepsPerContact: 10 };
const laden = { ...flow, particles: [{ ...spheres, random: { count: 30 } }], gravity: [0, -9, 0] };
const dry = {
  box: { x: { periodic: [0, 0.4] }, y: { walls: [0, 'inf'] }, z: { walls: [0, 0.4] } },
  gravity: [0, -9, 0],
  particles: [{ ...spheres, lattice: { cells: [3, 2, 3], spacing: 0.12 } }],
  probes: [{ name: 'p', particle: 3 }],
  ...timing,
};

export const setups = {
  bodies: {
    ...flow,
    grid: {
      cells: [22, 16, 1],
      size: [1, 0.5, 0.6],
      focus: { lower: [0.2, 0, 0], upper: [0.7, 0.5, 1], spacing: '1 / 32' },
    },
    initial: { velocity: [...velocity.slice(0, 2), 0] },
    boundaries: { y: wall },
    gravity: [0, -9, 0],
    bodies: [
      { shape: 'disk', diameter: 0.1, density: 5, random: { count: 2, lower: [0.3, 0, 0], upper: [0.6, 0.5, 0] } },
      {
        shape: 'polygon',
        naca: { thickness: 0.6, chord: 0.2 },
        position: [0.4, 0.15, 0],
        density: 0.5,
        motion: ['y', 'spinZ'],
        velocity: ['t', 0, 0],
      },
    ],
    repulsion: { range: '3 cm' },
    probes: [...flow.probes, { name: 'q', particle: 2 }],
  },
  cavity: {
    ...flow,
    grid: { ...flow.grid, origin: [0, 0, 0], stretching: [1, 2, 1] },
    boundaries: { x: { type: 'slip' }, y: [wall, { ...wall, velocity: ['1 + t', 0, 0] }] },
    implicitViscosity: true,
    output: { every: 0.04, probesEvery: 0.015, fields: ['divergence', 'velocity'] },
  },
  gas: {
    ...flow,
    fluid: { ...gas, source: 'sin(x)' },
    boundaries: { y: { ...wall, scalar: '1.2 K' } },
    initial: { scalar: '1 + y' },
  },
  mixture: {
    ...flow,
    fluid: { model: 'mixture', densities: [1, 2], viscosity: 0.01, diffusion: 0.01, fluxes: 'bounded' },
    boundaries: {
      y: [
        { type: 'inflow', velocity: [0, 1, 0], scalar: 1 },
        { type: 'open', pressure: 'x' },
      ],
    },
    initial: { scalar: 'y' },
  },
  miscible: {
    ...flow,
    fluid: { model: 'miscible', densities: [1, 2], viscosity: 0.01, diffusivity: 0.01 },
    initial: { scalar: 'sin(8 x)^2' },
    gravity: [0, -1, 0],
    referenceDensity: 1,
    pressureSolver: { method: 'fixed-point', tolerance: 1e-6 },
  },
  state: {
    ...flow,
    fluid: {
      model: 'state',
      density: [1, 0.8, 2],
      evaluation: 'quadrature',
      points: 2,
      viscosity: 0.01,
      diffusion: 0.01,
    },
    initial: { velocity, scalar: 'y' },
  },
  turbulence: {
    ...flow,
    initial: { turbulence: { rmsVelocity: 1, peakWavenumber: 6 } },
    linearForcing: 1,
    force: ['t', 0, 0],
  },
  fed: {
    ...flow,
    boundaries: {
      x: [
        { type: 'fed', from: { grid: flow.grid, fluid: liquid, initial: { velocity } } },
        { type: 'outflow', speed: 0.2 },
      ],
    },
  },
  bed: {
    ...laden,
    boundaries: {
      y: [
        { type: 'jets', background: 0.1, jets: [{ centre: [0.4, 0.3], diameter: 0.3, speed: 2 }] },
        { type: 'outflow', speed: 1 },
      ],
    },
    coupling: 'volumetric',
    contacts,
    forces: { drag: { law: 'gidaspow', exponent: 4.7 } },
    transfer: { kernel: 'filter', width: 0.4 },
    effectiveViscosity: true,
    smagorinsky: 0.1,
    time: { end: 0.1, longestStep: 0.02 },
  },
  heated: {
    ...laden,
    fluid: gas,
    initial: { scalar: 1 },
    coupling: 'two-way',
    heating: { heatCapacity: 1, temperature: 2, absorbed: 3 },
  },
  bubbles: {
    ...laden,
    coupling: 'one-way',
    radius: 'R0 * (1 - t)',
    hardSpheres: { restitution: 0.9 },
    forces: { drag: 'clean-bubble', addedMass: 0.5, lift: 0.5, surfaceTension: '72 mN/m' },
    transfer: { kernel: 'gaussian', deviation: 0.2 },
  },
  tracers: {
    ...laden,
    coupling: 'one-way',
    tracers: true,
    prescribed: { velocity: ['y', '-x', 0] },
    time: { end: 0.1, step: 0.01 },
  },
  hertz: {
    ...dry,
    box: { ...dry.box, planes: [{ point: [0, 0, 0], normal: [0, 1, 0.1] }] },
    particles: [
      {
        random: { count: 8, upper: [0.4, 0.5, 0.4] },
        diameters: { mean: 0.05, deviation: 0.01 },
        density: 50,
        species: 1,
      },
      ...dry.particles,
    ],
    contacts: {
      law: 'hertz-mindlin',
      youngsModulus: '0.1 MPa',
      poissonRatio: 0.3,
      stepsPerContact: 10,
      pairs: [{ species: [1, 'wall'], friction: 0.2 }],
    },
    integrator: 'beeman',
  },
  hard: { ...dry, hardSpheres: { friction: 0.2 }, time: { end: 0.1, longestStep: '1 ms' } },
  lattice: {
    lattice: {
      nodes: [5, 4, 4],
      relaxationTime: 0.8,
      force: [1e-4, 0, 0],
      walls: { y: {} },
      spheres: [{ centre: [2, 2, 2], diameter: 2.6, cylinderAlong: 'z', velocity: [0, 0, 0.01] }],
      collision: 'bgk',
      bounceBack: 'plain',
    },
    initial: { velocity: ['0.01 sin(z)', 0, 0] },
    time: { end: 110 },
    probes: [{ name: 'p', at: [4.9, 1, 1] }],
    output: { every: 45 },
  },
  array: {
    lattice: {
      nodes: [8, 8, 8],
      relaxationTime: 1,
      stokes: true,
      force: [1e-4, 0, 0],
      randomArray: { count: 3, solidFraction: 0.2 },
    },
    time: { end: 100 },
  },
};
