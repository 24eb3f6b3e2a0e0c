import type { DragModel } from '../../../solver/index.js';
import { type DragState, evaluateDrag, withinDragRange } from '../../../solver/index.js';
import { defineCase, type ModelContext } from '../../harness/case.js';
import {
  describeRange,
  describeState,
  inheritedMiss,
  outOfRange,
  percent,
  short,
  valueOrLimit,
} from '../../models/drag-states.js';
import { evenly, geometrically, worstOf } from '../../oracles/curve-shape.js';
import { type Factor, standardCurve } from '../../oracles/drag-correlations.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { showListing } from './listing.js';

type Context = ModelContext<unknown, 'drag'>;

/** Dallavalle's C_d = (0.63 + 4.8/√Re)² is the lone-sphere part of several published laws. */
const dallavalle = 4.8 ** 2 / 24;

async function checkStokesLimit({ model, backend, check, values }: Context): Promise<void> {
  const grounds = {
    metric: 'F of a lone sphere at Re = 1e-12',
    evidence: 'exact',
    reason: "Stokes's drag is exact; 1 % allows for rounded constants",
  } as const;
  const [factor] = await evaluateDrag(backend, model, [{ solidFraction: 0, reynolds: 1e-12 }]);
  if (!withinDragRange(model, { solidFraction: 0, reynolds: 0 })) {
    const cause = `${outOfRange(model, 'a lone slow sphere')}; carried that far it gives F = ${short(Number(factor.toFixed(9)))}`;
    return check.skip('Stokes limit', grounds, cause);
  }
  values({ stokesLimit: factor });
  check.near('Stokes limit', factor, {
    ...grounds,
    expected: 1,
    tolerance: 0.01,
    known: Math.abs(factor - dallavalle) < 1e-3 ? "the law has the limit of Dallavalle's curve, 4 % low" : undefined,
  });
}

async function checkLoneSphere({ model, backend, check, plot, values }: Context): Promise<void> {
  const limit = 0.1;
  const grounds = {
    metric: 'largest relative error of F at φ = 0, over the part of 0.01 ≤ Re ≤ 1000 that is in range',
    evidence: 'correlation',
    reason: "the usual fits to the measurements, such as Schiller and Naumann's, are within 7 % of the standard curve",
  } as const;
  const all = geometrically(0.01, 1000, 101).map((reynolds) => ({ solidFraction: 0, reynolds }));
  const computed = await evaluateDrag(backend, model, all);
  const x = all.map(({ reynolds }) => reynolds);
  plot.curves(
    'A lone sphere',
    { x: { label: 'Re', unit: '', logarithmic: true }, y: { label: 'Drag F', unit: '', logarithmic: true } },
    [
      { label: 'standard curve', style: 'dashed', x, y: x.map(standardCurve) },
      { label: model.title, style: 'line', x, y: computed },
    ],
  );
  const judged = all
    .map((state, index) => ({ ...state, error: computed[index] / standardCurve(state.reynolds) - 1 }))
    .filter((state) => withinDragRange(model, state));
  if (judged.length === 0)
    return check.skip('single-sphere curve', grounds, outOfRange(model, 'a lone sphere with inertia'));
  const worst = worstOf(judged, ({ error }) => Math.abs(error));
  const errorOf = (factor: Factor): number =>
    largestMagnitude(judged.map(({ reynolds }) => factor(0, reynolds) / standardCurve(reynolds) - 1));
  const first = judged.find(({ error }) => !(Math.abs(error) <= limit));
  const place = `off by more than ${percent(limit)} from Re = ${short(first?.reynolds ?? 0)}, and most at Re = ${short(worst.reynolds)}`;
  const inherited = inheritedMiss(model, judged, (published) => errorOf(published) > limit);
  values({ singleSphereError: worst.error });
  check.small('single-sphere curve', worst.error, {
    ...grounds,
    tolerance: limit,
    known: inherited && `${place}; ${inherited}`,
    diagnosis: place,
  });
}

function spanOf({ range }: DragModel): { fractions: number[]; numbers: number[] } {
  const numbers = range.reynolds.flatMap(([lowest, highest]) =>
    highest === 0 ? [] : geometrically(lowest || Math.min(1e-3, highest), Math.max(lowest, Math.min(highest, 1e4)), 8),
  );
  return { fractions: evenly(...range.solidFraction, 8), numbers };
}

function checkEdge({ model, check }: Context, name: string, states: DragState[]): void {
  const lacking = states.find((state) => !Number.isFinite(valueOrLimit(model, state)));
  const unguarded = states.filter(({ solidFraction, reynolds }) =>
    Number.isNaN(model.stated.evaluate(solidFraction, reynolds)),
  );
  const count = lacking
    ? states.filter((state) => !Number.isFinite(valueOrLimit(model, state))).length
    : unguarded.length;
  check.atMost(name, count, {
    limit: 0,
    metric: `states without a finite F, of ${states.length}`,
    evidence: 'conservation',
    reason: "every simulation meets this state, whatever the law's range",
    diagnosis: lacking && `F has no finite limit at ${describeState(lacking)}`,
    known:
      !lacking && count > 0
        ? `as typed the formula gives NaN at ${describeState(unguarded[0])}; it has a limit there, which Plumbline takes, but another solver would need a guard`
        : undefined,
  });
}

export default defineCase({
  id: 'model/drag-limits',
  title: 'The limits of a drag law',
  purpose:
    'A lone sphere has a drag that is known exactly in slow flow, and well measured beyond. Every simulation also meets particles without slip and cells without solids, where a law must still give a number. The first equation defines F by the drag f at the slip w and the solid fraction φ.',
  equations: [
    String.raw`f = 3\pi\mu\,d\,(1 - \phi)\,F(\phi, \mathrm{Re})\,w, \qquad F(0, 0) = 1, \qquad F(0, \mathrm{Re}) = \frac{C_d\,\mathrm{Re}}{24}`,
  ],
  sources: ['Clift, Grace and Weber (1978), Bubbles, Drops, and Particles, Table 5.2'],
  model: 'drag',
  parameters: {},
  async run(context) {
    const { model, note } = context;
    const { convention, reynolds } = model.stated;
    note(
      `${model.title} is read with "convention: ${convention}" and "reynolds: ${reynolds}". Range: ${describeRange(model)} (${model.range.basis}).`,
    );
    showListing(context);
    await checkStokesLimit(context);
    await checkLoneSphere(context);
    const { fractions, numbers } = spanOf(model);
    const still = [...new Set([...fractions.reverse(), 0])].map((solidFraction) => ({ solidFraction, reynolds: 0 }));
    checkEdge(context, 'finite at zero slip', still);
    const clear = (numbers.length > 0 ? numbers : [1e-3]).map((number) => ({ solidFraction: 0, reynolds: number }));
    checkEdge(context, 'finite at zero solids', clear);
  },
});
