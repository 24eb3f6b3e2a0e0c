// Lone spheres against measurements. Neither depends on the parameters of the case.
import { type DragLawName, dragLaw, dragLawNames, evaluateDrag, withinDragRange } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { difference, mean, rootMeanSquare } from '../../oracles/norms.js';
import { drop, evenly } from './drop.js';

type Context = CaseContext<unknown>;

const missing = (file: string): string => `${file} is not in the folder given with --data`;

const regimes = [
  {
    name: 'below Re = 1000',
    holds: (reynolds: number) => reynolds < 1000,
    laws: ['schiller-naumann', 'wen-yu', 'gidaspow', 'patankar'],
    tolerance: 0.07,
    reason: 'The fit is good to 5 %, and the measurements scatter by as much.',
  },
  {
    name: 'above Re = 1000',
    holds: (reynolds: number) => reynolds > 1000,
    laws: ['constant', 'wen-yu', 'gidaspow', 'patankar'],
    tolerance: 0.12,
    reason: 'One constant stands for a coefficient that runs from 0.39 to 0.5, and the measurements scatter by 10 %.',
  },
];

/** The laws that are made to hold for a lone sphere are judged. Those that are fitted to beds are only shown. */
export async function judgeMeasuredDrag({ backend, check, plot, note, outsideData }: Context): Promise<void> {
  const file = 'roos-1971-sphere-drag.csv';
  const table = outsideData(file);
  const groundsOf = ({ name, laws, reason }: (typeof regimes)[number]) =>
    ({
      metric: `Root mean square of the relative error of the drag coefficient ${name}: the worst of ${laws.join(', ')}`,
      evidence: 'experiment',
      reason,
    }) as const;
  if (!table) {
    for (const regime of regimes) check.skip(`measured drag ${regime.name}`, groundsOf(regime), missing(file));
    return;
  }
  const [numbers, measured] = [table.numbers('Re'), table.numbers('Cd')];
  const states = numbers.map((reynolds) => ({ solidFraction: 0, reynolds }));
  const coefficients: Record<string, number[]> = {};
  for (const name of dragLawNames)
    coefficients[name] = Array.from(
      await evaluateDrag(backend, dragLaw(name), states),
      (factor, row) => (24 * factor) / numbers[row],
    );
  const errorOf = (name: string, counts: (row: number) => boolean): number =>
    rootMeanSquare(coefficients[name].map((value, row) => value / measured[row] - 1).filter((_, row) => counts(row)));
  for (const regime of regimes) {
    const worst = Math.max(...regime.laws.map((name) => errorOf(name, (row) => regime.holds(numbers[row]))));
    check.small(`measured drag ${regime.name}`, worst, { ...groundsOf(regime), tolerance: regime.tolerance });
  }
  const inRange = (name: DragLawName, row: number): boolean => withinDragRange(dragLaw(name), states[row]);
  const curveOf = (name: DragLawName): Curve => {
    const shown = (_: number, row: number): boolean => inRange(name, row);
    return { label: name, style: 'line', x: numbers.filter(shown), y: coefficients[name].filter(shown) };
  };
  plot.curves(
    'Drag of a lone sphere',
    {
      x: { label: 'Reynolds number', unit: '', logarithmic: true },
      y: { label: 'Drag coefficient', unit: '', logarithmic: true },
    },
    [
      { label: 'Roos and Willmarth', style: 'points', x: numbers, y: measured },
      ...(['schiller-naumann', 'constant', 'beetstra'] as const).map(curveOf),
    ],
  );
  plot.table(
    'Root mean square error of each law for a lone, solid sphere, in %, over the measurements within its range',
    ['Law', ...regimes.map(({ name }) => name)],
    dragLawNames
      .filter((name) => name !== 'clean-bubble' && numbers.some((_, row) => inRange(name, row)))
      .map((name) => [
        name,
        ...regimes.map(({ holds }) => {
          const error = errorOf(name, (row) => holds(numbers[row]) && inRange(name, row));
          return Number.isNaN(error) ? 'out of range' : Number((100 * error).toFixed(1));
        }),
      ]),
  );
  note('The drag laws that the checks do not name are meant for beds or clouds, and are shown and not judged.');
}

/** Lengths are in diameters, and times in √(d/g). */
export async function judgeMeasuredFalls({ backend, check, plot, values, note, outsideData }: Context): Promise<void> {
  const file = 'mordant-2000-settling-velocity.csv';
  const table = outsideData(file);
  const grounds = {
    metric:
      'Terminal velocity over √(g d) with Schiller-Naumann drag, against the mean of the last fifth of the record',
    evidence: 'experiment',
    reason:
      'From Re = 10 to 50 the law lies up to a tenth below the measured drag, and the record is read from a figure.',
  } as const;
  if (!table) return check.skip('measured terminal velocity', grounds, missing(file));
  const labels = table.numbers('Re');
  const misses: (string | number)[][] = [];
  for (const reynolds of new Set(labels)) {
    const column = (name: string): number[] => table.numbers(name).filter((_, row) => labels[row] === reynolds);
    const [recorded, speeds] = [column('t'), column('u').map((velocity) => -velocity)];
    const sphere = {
      ...{
        diameter: 1,
        gravity: 1,
        fluidDensity: 1,
        particleDensity: column('density_ratio')[0],
        viscosity: 1 / column('Re_g')[0],
      },
      ...{ addedMass: 0.5, drag: 'schiller-naumann', dragCoefficient: 0, surfaceTension: 1 },
    };
    const end = Math.max(...recorded);
    const [{ slip: terminal }] = await drop(backend, sphere, [2 * end], 10 * end);
    values({ [`terminalVelocityAtRe${reynolds}`]: terminal });
    check.near(`measured terminal velocity at Re = ${reynolds}`, terminal, {
      ...grounds,
      expected: mean(speeds.filter((_, row) => recorded[row] >= 0.8 * end)),
      relative: 0.08,
    });
    const times = [...new Set([...evenly(0, end, 200), ...recorded.filter((time) => time > 0)])].sort(
      (one, other) => one - other,
    );
    const curves: Curve[] = [{ label: 'Mordant and Pinton', style: 'points', x: recorded, y: speeds }];
    for (const history of backend.name === 'gpu' ? [false] : [false, true]) {
      const label = history ? 'with history' : 'without history';
      const y = (await drop(backend, sphere, times, 10 * end, history)).map(({ slip }) => slip);
      curves.push({ label, style: history ? 'dashed' : 'line', x: [0, ...times], y: [0, ...y] });
      const errors = difference(
        recorded.map((time) => y[times.indexOf(time)] ?? 0),
        speeds,
      );
      misses.push([reynolds, label, Number(((100 * rootMeanSquare(errors)) / terminal).toFixed(1))]);
    }
    plot.curves(
      `A measured fall at Re = ${reynolds}`,
      { x: { label: 'Time over √(d/g)', unit: '' }, y: { label: 'Velocity over √(g d)', unit: '' } },
      curves,
    );
  }
  plot.table(
    'Root mean square distance from the measured falls, in % of the terminal velocity',
    ['Re', 'Model', 'Distance'],
    misses,
  );
  note(
    "Basset's kernel holds for Stokes flow. At the measured Reynolds numbers a wake fades sooner, so these transients are shown and not judged. Both computed curves tend to the same terminal velocity.",
  );
}
