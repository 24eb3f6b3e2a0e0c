import type { DragModel, DragState } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { describeState, factorOf, outOfRange } from '../../models/drag-states.js';
import { evenly, geometrically, type Shape, shapeOf, worstOf } from '../../oracles/curve-shape.js';

const [lines, samples] = [21, 1001];
const fastest = 1e5;

interface Line {
  readonly along: 'solidFraction' | 'reynolds';
  readonly shape: Shape;
  stateAt(place: number): DragState;
}

function reynoldsNumbers([lowest, highest]: readonly number[], count: number): number[] {
  if (lowest === highest) return [lowest];
  const last = Number.isFinite(highest) ? highest : Math.max(fastest, 10 * lowest);
  return lowest > 0
    ? geometrically(lowest, last, count)
    : [0, ...geometrically(Math.min(1e-3, last / 10), last, count)];
}

/** Lines across a range, in both directions. */
function scan(model: DragModel, { solidFraction: fractions, reynolds: intervals, ofSlip }: DragModel['range']): Line[] {
  const factor = factorOf(model);
  const line = (along: Line['along'], places: number[], stateAt: Line['stateAt']): Line[] => {
    const curve = (place: number): number => factor(stateAt(place).solidFraction, stateAt(place).reynolds);
    return places.length > 0 ? [{ along, stateAt, shape: shapeOf(curve, places) }] : [];
  };
  const voidage = (solidFraction: number): number => (ofSlip ? 1 - solidFraction : 1);
  return intervals.flatMap(([lowest, highest]) => [
    ...evenly(...fractions, lines).flatMap((solidFraction) => {
      const numbers = reynoldsNumbers([lowest, highest], samples).map((number) => number * voidage(solidFraction));
      return line('reynolds', numbers, (reynolds) => ({ solidFraction, reynolds }));
    }),
    ...reynoldsNumbers([lowest * voidage(fractions[1]), highest], lines).flatMap((reynolds) => {
      const inRange = evenly(...fractions, samples).filter(
        (fraction) => reynolds >= lowest * voidage(fraction) && reynolds <= highest * voidage(fraction),
      );
      return line('solidFraction', inRange, (solidFraction) => ({ solidFraction, reynolds }));
    }),
  ]);
}

function worst(all: readonly Line[], feature: keyof Shape): { size: number; place: string } {
  const { shape, stateAt } = worstOf(all, (line) => (feature === 'lowest' ? -1 : 1) * line.shape[feature].size);
  return { size: shape[feature].size, place: `at ${describeState(stateAt(shape[feature].at))}` };
}

export default defineCase({
  id: 'model/drag-shape',
  title: 'The shape of a drag law',
  purpose:
    "Over its stated range a drag must resist the slip, and grow with both the slip and the crowding. A jump, as between two joined correlations, makes a bed flicker between them. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U, and φ the solid fraction.",
  equations: [
    String.raw`F > 0, \qquad \frac{\partial F}{\partial\mathrm{Re}} \ge 0, \qquad \frac{\partial F}{\partial\phi} \ge 0`,
  ],
  sources: [],
  model: 'drag',
  parameters: {},
  async run({ model, check, plot, values }) {
    const { range } = model;
    const [sparsest, densest] = range.solidFraction;
    const all = scan(model, range);
    const grid = `on ${lines} lines of ${samples} points each way`;
    const wider = scan(model, {
      ...range,
      solidFraction: [Math.max(0, sparsest - 0.02), densest && Math.min(densest + 0.02, (1 + densest) / 2)],
      reynolds: range.reynolds.map(([lowest, highest]) => [lowest / 1.2, highest * 1.2]),
    });
    for (const [name, { size, place }, where, reason] of [
      ['positive', worst(all, 'lowest'), 'in the range', 'drag opposes the slip'],
      [
        'positive just beyond the range',
        worst(wider, 'lowest'),
        'up to 0.02 in φ and 20 % in Re beyond the range',
        'a simulation overshoots a range now and then',
      ],
    ] as const) {
      const metric = `lowest F ${where}, ${grid}`;
      check.atLeast(name, size, { limit: 1e-9, metric, evidence: 'conservation', reason, diagnosis: place });
    }
    const slack = 'branches that are meant to meet, in published laws, do so to within 1.5 %';
    for (const [name, along, extent] of [
      ['grows with Re', 'reynolds', range.reynolds.some(([lowest, highest]) => highest > lowest)],
      ['grows with the solid fraction', 'solidFraction', densest > sparsest],
    ] as const) {
      const metric = `largest relative fall of F below an earlier value, ${grid}`;
      const grounds = { metric, evidence: 'conservation', reason: slack } as const;
      if (!extent) check.skip(name, grounds, outOfRange(model, 'any change of this variable'));
      else {
        const { size, place } = worst(
          all.filter((line) => line.along === along),
          'fall',
        );
        check.atMost(name, size, { ...grounds, limit: 0.02, diagnosis: place });
      }
    }
    const jump = worst(all, 'jump');
    check.atMost('no jumps', jump.size, {
      limit: 0.02,
      metric: `largest relative step of F that bisection cannot resolve, ${grid}`,
      evidence: 'conservation',
      reason: slack,
      diagnosis: jump.place,
    });
    values({ lowestFactor: worst(all, 'lowest').size, largestJump: jump.size });

    const factor = factorOf(model);
    const drag = { label: 'Drag F', unit: '', logarithmic: true };
    const [fractions, numbers] = [
      evenly(sparsest, densest, 300),
      range.reynolds.flatMap((one) => reynoldsNumbers(one, 300)),
    ];
    const moving = numbers.filter((number) => number > 0);
    if (moving.length > 1) {
      const curves = evenly(sparsest, densest, 4).map((fraction) => ({
        ...{ label: `φ = ${Number(fraction.toPrecision(2))}`, style: 'line' as const, x: moving },
        y: moving.map((number) => factor(fraction, number)),
      }));
      plot.curves('Against the Reynolds number', { x: { label: 'Re', unit: '', logarithmic: true }, y: drag }, curves);
    }
    if (fractions.length > 1) {
      const [first, last] = [Math.min(...numbers), Math.max(...numbers)];
      const shown = [...new Set([first, ...[10, 100, 1000].filter((number) => number > first && number <= last)])];
      const curves = shown.map((number) => ({
        ...{ label: `Re = ${number}`, style: 'line' as const, x: fractions },
        y: fractions.map((fraction) => factor(fraction, number)),
      }));
      plot.curves('Against the solid fraction', { x: { label: 'Solid fraction', unit: '' }, y: drag }, curves);
    }
  },
});
