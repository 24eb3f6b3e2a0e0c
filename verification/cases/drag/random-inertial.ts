import { showPackings } from '../../drag/page.js';
import { type Campaign, campaignMemory, requireCampaign, simulateCampaign } from '../../drag/random-arrays.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { largestMagnitude, mean, standardError } from '../../oracles/norms.js';

const fits = { beetstra: 'Beetstra', hill: 'Hill', tenneti: 'Tenneti', tang: 'Tang' };
const margin = 0.1;

type Params = Pick<Campaign, 'spheres' | 'diameter' | 'packings'> & { solidFraction: number; reynolds: number };

function campaignOf({ solidFraction, reynolds, ...rest }: Params): Campaign {
  return { solidFractions: [solidFraction], reynolds: [0, reynolds], ...rest };
}

export default defineCase({
  id: 'drag/random-inertial',
  title: 'Drag of random arrays with inertia',
  purpose:
    "With inertia the published fits to resolved simulations disagree by 20 % and more. The mean over our packings must lie among them. Each packing is also run in Stokes flow, which shows what inertia adds without the scatter between packings. The body force G drives the superficial velocity U through a periodic cube of side L. F is the drag on a sphere over Stokes's drag at U; K = F/(1 − φ) includes the mean pressure gradient.",
  equations: [
    String.raw`F = (1-\phi)\,\frac{G L^3}{3\pi\nu d\,U N}, \qquad 0.9 \min F_\text{fit} \le \bar F \le 1.1 \max F_\text{fit}`,
  ],
  sources: [
    'van der Hoef et al. 2006, Multiscale modeling of gas-fluidized beds, Fig. 10 and Eqs. 19 and 47',
    'Tenneti et al. 2011; Tang et al. 2015',
  ],
  parameters: {
    solidFraction: parameter.between(0.3, 0.1, 0.6, { description: 'solid fraction', symbol: String.raw`\phi` }),
    reynolds: parameter.between(20, 1, 200, {
      description: 'on the superficial velocity',
      symbol: String.raw`\mathrm{Re}`,
    }),
    spheres: parameter.count(32, 16, { description: 'spheres in a packing', symbol: 'N' }),
    diameter: parameter.positive(16, { description: 'in lattice spacings; raised as inertia needs', symbol: 'd' }),
    packings: parameter.count(3, 3, { description: 'with the seeds 1, 2 and so on' }),
  },
  variants: [
    [0.3, 20],
    [0.5, 20],
    [0.3, 50],
  ].map(([solidFraction, reynolds]) => ({
    name: `fraction-${solidFraction}-re-${reynolds}`,
    tier: 'extended',
    params: { solidFraction, reynolds },
  })),
  validate: (params) => requireCampaign(campaignOf(params)),
  memory: (params) => campaignMemory(campaignOf(params)),

  async run({ params, backend, check, plot, values }) {
    const { solidFraction, reynolds, packings } = params;
    const runs = await simulateCampaign(backend, campaignOf(params));
    const [creeping, inertial] = [runs.slice(0, packings), runs.slice(packings)].map((part) =>
      part.map((run) => run.dragFactor),
    );
    const factor = mean(inertial);
    values({ dragFactor: factor, standardError: standardError(inertial), stokesDragFactor: mean(creeping) });

    const published = Object.keys(fits).map((name) => publishedDrag(name, solidFraction, reynolds));
    const [lowest, highest] = [(1 - margin) * Math.min(...published), (1 + margin) * Math.max(...published)];
    check.near('drag among the fits', factor, {
      metric: `mean F of ${packings} packings`,
      evidence: 'correlation',
      expected: (lowest + highest) / 2,
      tolerance: (highest - lowest) / 2,
      reason: 'the envelope of the fits of Beetstra, Hill, Tenneti and Tang, widened by 10 %',
    });
    const gains = inertial.map((value, packing) => value / creeping[packing] - 1);
    const fitted = Object.keys(fits).map((name, at) => published[at] / publishedDrag(name, solidFraction, 0) - 1);
    check.atLeast('inertia adds drag', Math.min(...gains), {
      metric: 'F over that of the same packing in Stokes flow, less 1, in the worst packing',
      evidence: 'correlation',
      limit: reynolds >= 10 ? Math.min(...fitted) / 2 : 0,
      reason:
        'the envelope alone would pass a solver without inertia. Half the least rise of any fit is asked from Re 10; below that the true rise is quadratic, and the fits overstate it',
    });
    check.small('Reynolds number', largestMagnitude(runs.slice(packings).map((run) => run.reynolds / reynolds - 1)), {
      metric: 'that reached over that asked for, less 1, in the worst packing',
      evidence: 'conservation',
      tolerance: 0.005,
      reason: 'the force is steered to hold the flux',
    });
    check.small('force balance', largestMagnitude(runs.map((run) => run.forceBalance)), {
      metric: 'force on the spheres over that on the fluid, less 1, in the worst packing',
      evidence: 'conservation',
      tolerance: 0.01,
      reason: 'what is left accelerates the fluid, and must be small beside the margin on the drag',
    });

    const x = Array.from({ length: 61 }, (_, step) => (reynolds * step) / 50);
    const samples = [creeping, inertial];
    plot.curves(`Solid fraction ${solidFraction}`, { x: { label: 'Re', unit: '' }, y: { label: 'drag F', unit: '' } }, [
      {
        label: 'computed, with two standard errors',
        style: 'points',
        x: [0, reynolds],
        y: samples.map((part) => mean(part)),
        error: samples.map((part) => 2 * standardError(part)),
      },
      ...Object.entries(fits).map(
        ([name, label]): Curve => ({
          label,
          style: 'line',
          x,
          y: x.map((value) => publishedDrag(name, solidFraction, value)),
        }),
      ),
    ]);
    plot.table(
      'The fits',
      ['fit', 'F', 'our F over it, less 1 (%)', 'its rise from Stokes flow (%)', 'ours (%)'],
      Object.values(fits).map((label, at) => [
        label,
        published[at],
        100 * (factor / published[at] - 1),
        100 * fitted[at],
        100 * mean(gains),
      ]),
    );
    showPackings(plot, runs);
  },
});
