// What the cases of the flow solver have in common.
import type { Flow, Snapshot } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import type { Field, Verdicts } from '../../harness/judging.js';
import type { Axis, Setting } from '../../harness/results.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { difference, mean, rootMeanSquare, sum } from '../../oracles/norms.js';

export type Context = CaseContext<Record<string, Setting>>;

export const literature = {
  pouransari:
    'Pouransari, Mortazavi and Mani 2015, Parallel variable-density particle-laden turbulence simulation, Center for Turbulence Research Annual Research Briefs',
  esmaily:
    'Esmaily, Jofre, Mani and Iaccarino 2018, A scalable geometric multigrid solver for nonsymmetric elliptic systems with application to variable-density flows',
  manufactured: 'Shunn, Ham and Moin 2012, J. Comput. Phys. 231, 3801',
  state: 'Shunn and Ham 2007, Consistent and accurate state evaluations in variable-density flow simulations',
  bartholomew:
    'Bartholomew and Laizet 2019, A new highly scalable, high-order accurate framework for variable-density flows: application to non-Boussinesq gravity currents',
};

export const cellSize: Axis = { label: 'cell size', unit: 'm' };
export const timeAxis: Axis = { label: 'time', unit: 's' };
export const number = (label: string): Axis => ({ label, unit: '' });
export const length = (label: string): Axis => ({ label, unit: 'm' });
export const speed = (label: string): Axis => ({ label, unit: 'm/s' });
export const densityAxis: Axis = { label: 'density', unit: 'kg/m³' };

/** The volume-weighted RMS. With `meanFree`, a uniform offset does not count. */
export function centredError(errors: Float64Array, volumes: Float64Array, meanFree = false): number {
  const offset = meanFree ? mean(errors, volumes) : 0;
  return rootMeanSquare(
    errors.map((error) => error - offset),
    volumes,
  );
}

export function fieldError(field: Field, exact: (x: number, y: number, z: number) => number, meanFree = false): number {
  return centredError(difference(field.values, field.map(exact)), field.volumes(), meanFree);
}

export function integral(field: Snapshot, values: ArrayLike<number> = field.values): number {
  return sum(field.volumes().map((volume, index) => volume * values[index]));
}

const mostPixels = 400;

/** A colour map of the plane at `z`. A fine grid is sampled, to keep the results small. */
export function showPlane(
  plot: Context['plot'],
  title: string,
  field: Pick<Snapshot, 'coordinates' | 'at'>,
  quantity: Axis,
  z = field.coordinates[2][0],
): void {
  const [xs, ys] = [0, 1].map((axis) => {
    const stride = Math.ceil(field.coordinates[axis].length / mostPixels);
    return Array.from(field.coordinates[axis]).filter((_, index) => index % stride === stride >> 1);
  });
  const facesOf = (points: number[]): number[] => {
    const middles = points.slice(1).map((point, index) => (point + points[index]) / 2);
    return [2 * points[0] - middles[0], ...middles, 2 * points[points.length - 1] - middles[middles.length - 1]];
  };
  const axes = { x: { ...length('x'), faces: facesOf(xs) }, y: { ...length('y'), faces: facesOf(ys) }, quantity };
  plot.picture(
    title,
    axes,
    ys.flatMap((y) => xs.map((x) => field.at(x, y, z))),
  );
}

/** Whether every listed parameter has the listed value. */
export function matches(params: Record<string, Setting>, wanted: Record<string, Setting>): boolean {
  return Object.entries(wanted).every(([name, value]) => params[name] === value);
}

/** In times of growth: by then the unstable mode has taken over, and is still small. */
export const growthWindow = [4.5, 8.1] as const;

interface GrowthGrounds {
  readonly relative: number;
  readonly reason: string;
}

export async function checkGrowth(
  context: Context,
  flow: Flow,
  expected: number,
  grounds: GrowthGrounds,
): Promise<void> {
  const times = Array.from({ length: 45 }, (_, index) => (0.18 * (index + 1)) / expected);
  const amplitudes: number[] = [];
  for (const time of times) {
    await flow.advanceTo(time);
    amplitudes.push(rootMeanSquare((await flow.read('velocityY')).values));
  }
  judgeGrowth(context, times, amplitudes, expected, grounds);
}

/** `times` rise to the end of the window. */
export function judgeGrowth(
  { check, plot, values }: Verdicts,
  times: readonly number[],
  amplitudes: readonly number[],
  expected: number,
  grounds: GrowthGrounds,
): void {
  const first = times.findIndex((time) => time * expected > 0.9999 * growthWindow[0]);
  const growthRate = fittedSlope(times.slice(first), amplitudes.slice(first).map(Math.log));
  values({ growthRate });
  check.near('growth rate', growthRate, {
    expected,
    ...grounds,
    metric: 'slope of the logarithm of the RMS of v, over 4.5 ≤ σt ≤ 8.1',
    evidence: 'exact',
  });
  plot.curves('Growth of the disturbance', { x: timeAxis, y: { ...speed('RMS of v'), logarithmic: true } }, [
    { label: 'computed', style: 'points', x: times, y: amplitudes },
    {
      label: 'linear theory',
      style: 'line',
      x: times,
      y: times.map((time) => amplitudes[first] * Math.exp(expected * (time - times[first]))),
    },
  ]);
}

/** The integral of a sampled function from its first point to each one, by the trapezoidal rule. */
export function runningIntegral(xs: readonly number[], ys: readonly number[]): number[] {
  const totals = [0];
  for (let index = 1; index < xs.length; index++)
    totals.push(totals[index - 1] + ((xs[index] - xs[index - 1]) * (ys[index] + ys[index - 1])) / 2);
  return totals;
}
