import type { DragLawName } from '../../../solver/index.js';
import { type DragPoint, dragDataSets } from '../../drag/data-sets.js';
import { showCurves, showErrorMap, showErrors, showOnErgunAxes, showRanking, showResolution } from '../../drag/page.js';
import { compareBuiltInLaws, rank } from '../../drag/ranking.js';
import { resolutionStudy } from '../../drag/resolution.js';
import { defineCase } from '../../harness/case.js';
import { largestMagnitude } from '../../oracles/norms.js';

const band = 0.12;

export default defineCase({
  id: 'drag/laws-against-data',
  title: 'Drag laws against resolved simulations',
  purpose:
    "Which drag law fits a bed of fixed spheres best? Every law is compared with particle-resolved simulations of fixed random arrays, and ranked by its error. The laws of van der Hoef and Beetstra, which were fitted to other simulations of this kind, are held to the data. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U, and σ the standard error of the mean over packings.",
  equations: [
    String.raw`e = \frac{F_\text{law}}{F_\text{data}} - 1, \qquad |e| - \frac{2\,\sigma_\text{data}}{F_\text{data}} \le 0.12`,
  ],
  sources: [
    'Metelkin, Jacob and Vowinckel 2025, Phys. Fluids 37, 083342',
    "Plumbline's own lattice-Boltzmann simulations, in reference-data/plumbline-random-array-drag.csv",
    'van der Hoef et al. 2006, Multiscale modeling of gas-fluidized beds',
  ],
  parameters: {},

  async run({ backend, check, plot, values, note }) {
    const sets = dragDataSets();
    const points = sets.flatMap((set) => set.points);
    const comparisons = await compareBuiltInLaws(backend, points);

    const judge = (name: DragLawName, title: string, rows: readonly DragPoint[]): void => {
      const [{ law, misses }] = rank(
        comparisons.filter((item) => item.law.name === name),
        rows,
      );
      const excesses = misses.map((miss) => miss.excess);
      check.atMost(`${law.title} against ${title}`, largestMagnitude(excesses), {
        metric: `largest relative error less two standard errors, or 0, over ${rows.length} points`,
        evidence: 'simulation',
        limit: band,
        reason: 'the fit is within 8 % of its own data, and 4 % more is allowed for another method',
      });
    };
    const creeping = points.filter((point) => point.reynolds === 0);
    judge('van-der-hoef', 'Stokes flow', creeping);
    for (const set of sets) judge('beetstra', set.title, set.points);

    const ranked = rank(comparisons, points).filter(({ misses }) => misses.some((miss) => miss.inRange));
    for (const { law, error } of ranked)
      values({ [`${law.name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())}Error`]: error });
    showRanking(plot, comparisons, sets);
    for (const set of sets) showErrors(plot, ranked, set, band);
    showResolution(plot, resolutionStudy());
    await showCurves(
      plot,
      backend,
      ranked.map(({ law }) => law),
      sets,
    );
    showOnErgunAxes(plot, sets);
    for (const item of ranked) showErrorMap(plot, item, sets[0]);
    note('The laws for a lone particle have no point in their range. They are ranked, but not drawn.');
    note(
      'Spheres that can move let fluid through more easily, so with the best laws here a suspension settles too slowly: see model/settling.',
    );
    note('Our own simulation judges the laws, and never the solver that made it.');
    note(
      'The two sets disagree: where both have a point, that of Metelkin et al. is 9 to 15 % higher, so they do not settle the order of the four best laws. Their normalisation is inferred; the header of their file says how. In the one packing that we have repeated (lbm/random-array-forces) their drag is 7 % above ours, as if their spheres were 2.7 % larger.',
    );
  },
});
