// Made-up results for the tests of the report.
import type {
  BenchmarkResult,
  CaseResult,
  Catalogue,
  Check,
  ParticleSnapshot,
  Picture,
  Plot,
  Results,
} from '../verification/harness/results.js';

export function check(changes: Partial<Check> = {}): Check {
  return {
    name: 'order of the velocity',
    metric: 'slope of the error between the two finest steps',
    evidence: 'exact',
    ...{ value: 1.98731, comparison: 'within', expected: 2, tolerance: 0.2 },
    reason: 'the scheme is of second order',
    status: 'pass',
    ...changes,
  };
}

export function plot(changes: Partial<Plot> = {}): Plot {
  const x = [0.01, 0.02, 0.04, 0.08];
  const y = x.map((step) => 0.3 * step ** 2);
  return {
    title: 'Error against time step',
    x: { label: 'Time step', unit: 's', logarithmic: true },
    y: { label: 'Error', unit: 'm/s', logarithmic: true },
    series: [
      { label: 'velocity', style: 'linePoints', x, y, error: y.map((error) => 0.3 * error) },
      { label: 'slope 2', style: 'dashed', x, y: y.map((error) => error / 2) },
    ],
    ...changes,
  };
}

export function picture(size = 32, changes: Partial<Picture> = {}): Picture {
  const faces = Array.from({ length: size + 1 }, (_, index) => index / size);
  const wave = (index: number): number => Math.sin((2 * Math.PI * (index + 0.5)) / size);
  return {
    title: 'Vorticity',
    x: { label: 'x', unit: 'm', faces },
    y: { label: 'y', unit: 'm', faces },
    quantity: { label: 'Vorticity', unit: '1/s' },
    values: Array.from({ length: size * size }, (_, cell) => wave(cell % size) * wave(Math.floor(cell / size))),
    ...changes,
  };
}

export function snapshot(changes: Partial<ParticleSnapshot> = {}): ParticleSnapshot {
  return {
    title: 'Particles',
    x: { label: 'x', unit: 'm', range: [0, 2] },
    y: { label: 'y', unit: 'm', range: [0, 1] },
    quantity: { label: 'Speed', unit: 'm/s' },
    discs: [0.5, 1, 1.5].map((x) => [x, 0.5, 0.2, x]),
    omitted: 0,
    ...changes,
  };
}

export function caseResult(changes: Partial<CaseResult> = {}): CaseResult {
  return {
    ...{ id: 'sample/settling', variant: '', title: 'A settling sphere', tier: 'quick' },
    purpose: 'Shows that a sphere reaches its terminal velocity.',
    equations: [String.raw`\frac{dv}{dt} = \left(1 - \frac{\rho_f}{\rho_p}\right) g - \frac{v}{\tau_p}`],
    sources: ['A made-up source'],
    ...{ backend: 'native', threads: 3, seconds: 1.25, command: 'npx plumbline verify sample/settling' },
    params: { particleDensity: 2500 },
    parameters: { particleDensity: { description: 'density of the sphere', symbol: '\\rho_p', unit: 'kg/m^3' } },
    values: { finalVelocity: 0.0123456 },
    ...{ status: 'pass', checks: [check()], plots: [], pictures: [], tables: [], notes: [] },
    ...changes,
  };
}

export function benchmarkResult(changes: Partial<BenchmarkResult> = {}): BenchmarkResult {
  return {
    ...{ id: 'sample/step', description: 'One step of a made-up solver', backend: 'native', threads: 1 },
    ...{ command: 'npx plumbline bench sample/step', params: { cells: 100 }, work: 1e6, unit: 'cell' },
    ...{ samples: [0.05, 0.04, 0.06, 0.045, 0.055], status: 'pass', notes: [] },
    ...changes,
  };
}

/** A suite of the one case above. */
export function catalogue(changes: Partial<Catalogue> = {}): Catalogue {
  const variants = [{ id: 'sample/settling', variant: '', tier: 'quick' } as const];
  return { variants, models: { sample: 'Sample model' }, works: [], ...changes };
}

export function results(changes: Partial<Results> = {}, notes: string[] = []): Results {
  return {
    format: 1,
    provenance: {
      ...{ version: '9.8.7', commit: 'abc123', dirty: false, date: '2025-01-02T03:04:05.678Z' },
      command: 'npx plumbline verify --tier quick',
      machine: { processor: 'Some processor', cores: 4, memory: 2 ** 33, system: 'Some system' },
      ...{ node: 'v20.19.0', compiler: 'cc 12', notes },
    },
    ...{ complete: true, cases: [caseResult()], benchmarks: [] },
    ...changes,
  };
}
