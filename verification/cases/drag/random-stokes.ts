import { InputError } from '../../../solver/index.js';
import { showPackings } from '../../drag/page.js';
import { type Campaign, campaignMemory, requireCampaign, simulateCampaign } from '../../drag/random-arrays.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { largestMagnitude, mean, standardError } from '../../oracles/norms.js';

const band = 0.05;
const spacing = 0.1;
const titles = { 'van-der-hoef': 'van der Hoef', ergun: 'Ergun', 'wen-yu': 'Wen-Yu' };

function campaignOf({
  lowestFraction,
  highestFraction,
  ...rest
}: Omit<Campaign, 'solidFractions'> & { lowestFraction: number; highestFraction: number }): Campaign {
  if (lowestFraction > highestFraction) throw new InputError('lowestFraction must not exceed highestFraction');
  const length = Math.floor((highestFraction - lowestFraction) / spacing + 1e-9) + 1;
  const solidFractions = Array.from({ length }, (_, step) => Number((lowestFraction + step * spacing).toFixed(9)));
  return { solidFractions, ...rest };
}

export default defineCase({
  id: 'drag/random-stokes',
  title: 'Stokes drag of random arrays',
  purpose:
    "Drag laws for beds are fitted to simulations of flow through random arrays of fixed spheres. This repeats such a study with the lattice-Boltzmann solver. The mean over packings must meet van der Hoef's fit F₀ to independent simulations, and be sharp enough to reject the older laws of Ergun and of Wen and Yu. The body force G drives the superficial velocity U through a periodic cube of side L. F is the drag on a sphere over Stokes's drag at U; K = F/(1 − φ) includes the mean pressure gradient.",
  equations: [
    String.raw`F = (1-\phi)\,\frac{G L^3}{3\pi\nu d\,U N}`,
    String.raw`F_0 = \frac{10\phi}{(1-\phi)^2} + (1-\phi)^2\,(1 + 1.5\sqrt{\phi})`,
  ],
  sources: [
    'van der Hoef, Beetstra and Kuipers 2005, J. Fluid Mech. 528, 233',
    'van der Hoef et al. 2006, Multiscale modeling of gas-fluidized beds, section II.D',
  ],
  parameters: {
    lowestFraction: parameter.between(0.2, 0.05, 0.6, {
      description: 'first solid fraction',
      symbol: String.raw`\phi_1`,
    }),
    highestFraction: parameter.between(0.5, 0.05, 0.6, {
      description: `solid fractions go up to this in steps of ${spacing}`,
      symbol: String.raw`\phi_2`,
    }),
    spheres: parameter.count(32, 8, { description: 'spheres in a packing', symbol: 'N' }),
    diameter: parameter.positive(10, {
      description: 'in lattice spacings; at 5 the pores of a dense bed are unresolved, and the case fails',
      symbol: 'd',
    }),
    packings: parameter.count(8, 4, {
      description: 'at each solid fraction; fewer than 4 give no usable standard error',
    }),
  },
  variants: [
    { name: 'coarse', tier: 'standard' },
    {
      name: 'fine',
      tier: 'extended',
      params: { lowestFraction: 0.1, highestFraction: 0.6, spheres: 54, diameter: 16 },
    },
  ],
  validate: (params) => requireCampaign(campaignOf(params)),
  memory: (params) => campaignMemory(campaignOf(params)),

  async run({ params, backend, check, plot, values }) {
    const campaign = campaignOf(params);
    const runs = await simulateCampaign(backend, campaign);

    const means = campaign.solidFractions.map((solidFraction) => {
      const factors = runs.filter((run) => run.solidFraction === solidFraction).map((run) => run.dragFactor);
      return { solidFraction, factor: mean(factors), error: standardError(factors) };
    });
    for (const { solidFraction, factor, error } of means) {
      values({ [`dragFactorAt${Number((100 * solidFraction).toFixed(7))}Percent`]: factor });
      const fit = publishedDrag('van-der-hoef', solidFraction, 0);
      check.near(`drag at solid fraction ${solidFraction}`, factor, {
        metric: `mean F of ${params.packings} packings against van der Hoef's fit`,
        evidence: 'correlation',
        expected: fit,
        tolerance: band * fit + 2 * error,
        reason: '5 % for the fit and the lattice, plus two standard errors',
      });
      if (solidFraction !== 0.3) continue;
      for (const name of ['ergun', 'wen-yu'] as const) {
        const law = publishedDrag(name, solidFraction, 0);
        check.atLeast(`${titles[name]} is rejected`, (Math.abs(factor - law) - 2 * error) / law, {
          metric: 'relative distance of the mean F from the law at solid fraction 0.3, less two standard errors',
          evidence: 'correlation',
          limit: band,
          reason: 'the test that the fit passes must be able to fail a law',
        });
      }
    }
    check.small('force balance', largestMagnitude(runs.map((run) => run.forceBalance)), {
      metric: 'force on the spheres over that on the fluid, less 1, in the worst packing',
      evidence: 'conservation',
      tolerance: 0.01,
      reason: 'what is left accelerates the fluid, and must be small beside the 5 % allowed on the drag',
    });

    const x = Array.from({ length: 56 }, (_, step) => 0.05 + step / 100);
    plot.curves(
      'Drag in Stokes flow',
      { x: { label: 'solid fraction', unit: '' }, y: { label: 'drag F', unit: '', logarithmic: true } },
      [
        {
          label: 'computed, with two standard errors',
          style: 'points',
          x: campaign.solidFractions,
          y: means.map(({ factor }) => factor),
          error: means.map(({ error }) => 2 * error),
        },
        ...Object.entries(titles).map(
          ([name, label]): Curve => ({ label, style: 'line', x, y: x.map((phi) => publishedDrag(name, phi, 0)) }),
        ),
      ],
    );
    showPackings(plot, runs);
  },
});
