import { type DragData, dragDataSets } from '../../drag/data-sets.js';
import { showCurves, showErrorMap, showErrors, showRanking } from '../../drag/page.js';
import { type Comparison, compareBuiltInLaws, compareLaw, rank, type Standing } from '../../drag/ranking.js';
import { defineCase, type ModelContext } from '../../harness/case.js';
import { diagnoseConvention, suspiciousGain } from '../../models/convention.js';
import { describeState, inheritedMiss, outOfRange, percent } from '../../models/drag-states.js';
import { worstOf } from '../../oracles/curve-shape.js';
import { rootMeanSquare } from '../../oracles/norms.js';

const limit = 0.2;

/** The law's own comparison is the first. */
function judgeOn(
  { model, check, values, note }: ModelContext<unknown, 'drag'>,
  comparisons: Comparison[],
  set: DragData,
): void {
  const name = `error against ${set.title}`;
  const standingOn = (points: DragData['points']): Standing =>
    rank(comparisons, points).find(({ law }) => law === model) as Standing;
  const whole = standingOn(set.points);
  const misses = whole.misses.filter((miss) => miss.inRange);
  const points = misses.map((miss) => miss.point);
  const grounds = {
    metric: `root mean square of the relative error of F, over the ${points.length} points in the law's range`,
    evidence: 'simulation',
    reason: 'the published fits to such simulations differ among themselves by up to this much',
  } as const;
  const [best] = rank(comparisons.slice(1), set.points);
  const partly = points.length > 0 && points.length < set.points.length;
  note(
    `Rank ${whole.rank} of ${comparisons.length} on ${set.title}, with an rms error of ${percent(whole.error)} over all ${set.points.length} points` +
      `${partly ? `, and rank ${standingOn(points).rank} on the ${points.length} in its range` : ''}. The best built-in law is ${best.law.title}, with ${percent(best.error)}.`,
  );
  const key = set.title.replace(/(?:^|\W+)(\w?)/g, (_, letter: string) => letter.toUpperCase());
  values({ [`rankOn${key}`]: whole.rank, [`errorOn${key}`]: whole.error });
  if (points.length === 0) {
    check.skip(name, grounds, outOfRange(model, 'all of these data'));
    return;
  }
  const worst = worstOf(misses, ({ error }) => Math.abs(error));
  const place = `the largest error is ${percent(worst.error)}, at ${describeState(worst.point)}`;
  const inherited = inheritedMiss(
    model,
    points,
    (published) =>
      rootMeanSquare(points.map((point) => published(point.solidFraction, point.reynolds) / point.factor - 1)) > limit,
  );
  check.atMost(name, standingOn(points).error, {
    ...grounds,
    limit,
    diagnosis: place,
    known: inherited && `${place}; ${inherited}`,
  });
}

export default defineCase({
  id: 'model/drag-data',
  title: 'A drag law against resolved simulations',
  purpose:
    "The law is compared with each set of particle-resolved simulations of fixed random arrays, and ranked among the built-in laws. It is also read in every other convention, and times powers of the voidage: if that brings it onto the data or onto a published law, it was probably declared in the wrong one. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U.",
  equations: [String.raw`e = \frac{F_\text{law}}{F_\text{data}} - 1, \qquad \sqrt{\overline{e^2}} \le 0.2`],
  sources: [
    'Metelkin, Jacob and Vowinckel 2025, Phys. Fluids 37, 083342',
    "Plumbline's own lattice-Boltzmann simulations",
  ],
  model: 'drag',
  parameters: {},
  async run(context) {
    const { model, backend, check, plot } = context;
    const sets = dragDataSets();
    const points = sets.flatMap((set) => set.points);
    const own = await compareLaw(backend, model, points);
    // A built-in law is not its own rival.
    const rivals = (await compareBuiltInLaws(backend, points)).filter(({ law }) => law.formula !== model.formula);
    const comparisons = [own, ...rivals];
    for (const set of sets) judgeOn(context, comparisons, set);

    const { gain, explanation } = diagnoseConvention(
      model,
      own.misses.flatMap((miss) => (miss.inRange ? miss.point : [])),
    );
    const grounds = {
      metric:
        'how many times nearer to the data or to a published law the formula comes in another convention; 0 if none brings it near',
      evidence: 'correlation',
      reason: 'a law that is only inexact gains little from another reading',
    } as const;
    const [sparsest, densest] = model.range.solidFraction;
    if (gain <= suspiciousGain && densest - sparsest < 0.1)
      check.skip('convention', grounds, outOfRange(model, 'too much for a power of the voidage to show'));
    else check.atMost('convention', gain, { ...grounds, limit: suspiciousGain, diagnosis: explanation });

    showRanking(plot, comparisons, sets, model);
    const leaders = rank(rivals, points).slice(0, 3);
    await showCurves(plot, backend, [model, ...leaders.map(({ law }) => law)], sets);
    for (const set of sets) {
      showErrorMap(plot, own, set);
      showErrors(plot, [own, ...leaders], set, limit);
    }
  },
});
