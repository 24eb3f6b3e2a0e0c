import type { CaseContext } from '../../harness/case.js';
import { BassetSettling } from '../../oracles/basset.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import type { Settler } from '../../oracles/settling.js';
import { drop, evenly } from './drop.js';

/** In response times. By then a sphere without history has long settled, and one with it creeps on as 1/√t. */
const duration = 100;
const stepCounts = [100, 200, 800];

const metric = `Largest error of the velocity over the terminal one, with the history force, in ${stepCounts[2]} growing steps up to ${duration} τ`;
const grounds = {
  light: {
    metric,
    tolerance: 1.7e-3,
    evidence: 'exact',
    reason: 'The kernel resolves no time below 2.3e-6 R²/ν, in which a sphere without inertia reaches this share.',
  },
  transient: {
    metric,
    tolerance: 2e-4,
    evidence: 'exact',
    reason: 'The kernel is a sum of exponentials that is good to 2e-4, and the steps err by less.',
  },
  order: {
    metric: `Order of that error from ${stepCounts[0]} to ${stepCounts[1]} steps`,
    evidence: 'exact',
    reason: 'The velocity starts with a term in t^(3/2), which limits the order to 1.5 at worst.',
  },
} as const;

/** For a sphere with Stokes drag. */
export async function judgeHistory(context: CaseContext<Settler>, terminal: number): Promise<void> {
  const { params, backend, check, plot, values } = context;
  if (backend.name === 'gpu')
    return check.skip('transient with history', grounds.transient, 'it is not verified in float32');
  const oracle = new BassetSettling(params);
  const end = duration * oracle.responseTime;
  const runs = [];
  for (const steps of stepCounts) {
    const times = evenly(0, 1, steps).map((share) => end * share ** 3);
    const computed = (await drop(backend, params, times, Math.abs(terminal) * end, true)).map(
      ({ slip }) => slip / terminal,
    );
    const exact = times.map((time) => oracle.share(time));
    runs.push({ times, computed, exact, error: largestMagnitude(difference(computed, exact)) });
  }
  const { times, computed, exact, error } = runs[2];
  values({ finalVelocityWithHistory: terminal * computed[computed.length - 1] });
  // No sphere with its added mass of 1/2 is so light.
  const tooLight = oracle.memory > 3.01;
  check.small('transient with history', error, tooLight ? grounds.light : grounds.transient);
  const study = { sizes: stepCounts.slice(0, 2).map((steps) => 1 / steps), errors: [runs[0].error, runs[1].error] };
  if (tooLight) check.skip('order with history', grounds.order, 'this sphere starts faster than the kernel resolves');
  else check.order('order with history', study, { ...grounds.order, expected: 2, atLeast: 1.5 });
  const first = times.findIndex((time) => time > 0.01 * oracle.responseTime);
  const x = times.slice(first).map((time) => time / oracle.responseTime);
  const marked = (_: number, index: number): boolean => index % 25 === 0;
  plot.curves(
    'Stokes drag with the history force',
    {
      x: { label: 'Time over response time', unit: '', logarithmic: true },
      y: { label: 'Velocity over terminal velocity', unit: '' },
    },
    [
      { label: 'exact', style: 'line', x, y: exact.slice(first) },
      { label: 'computed', style: 'points', x: x.filter(marked), y: computed.slice(first).filter(marked) },
      { label: 'exact, without history', style: 'dashed', x, y: x.map((time) => -Math.expm1(-time)) },
    ],
  );
}
