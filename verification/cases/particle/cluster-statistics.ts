import { clusteringIndex, createRandom, Particles, radialDistribution, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude, mean } from '../../oracles/norms.js';

const shells = 10;
/** Twins lie within so many of them. */
const twinShells = 4;

/** The chance that two points share a cell, when one is anywhere in a ball of this many cells around the other. */
function sameCell(radius: number): number {
  return 1 - (9 / 8) * radius + (6 * radius ** 2) / (5 * Math.PI) - radius ** 3 / (8 * Math.PI);
}

export default defineCase({
  id: 'particle/cluster-statistics',
  title: 'The clustering index and the radial distribution',
  purpose:
    'Both measures must find nothing in points at random places. As a measure that always finds nothing would pass that, they must also find the known excess when every point has a twin somewhere in a small ball around it. The index D comes from the mean μ and the deviation σ of the counts in cells, and g from the number of pairs P_r in a shell of volume ΔV_r, in a box of volume V.',
  equations: [
    String.raw`D = \frac{\sigma - \sqrt\mu}{\mu}, \qquad g(r) = \frac{P_r/\Delta V_r}{P/V}, \qquad P = \frac{N(N-1)}{2}`,
    String.raw`\text{twins within } a:\quad \sigma^2 = \mu\,(1 + p - 2/M), \qquad g(r<a) = \frac{N - 2 + 3V/4\pi a^3}{N-1}`,
    String.raw`p = 1 - \frac{9a}{8h} + \frac{6a^2}{5\pi h^2} - \frac{a^3}{8\pi h^3} \quad\text{for } M \text{ cells of side } h`,
  ],
  sources: ['Yao and Capecelatro (2018), Physical Review Fluids 3, 034301, Eqs. 44 and 45'],
  parameters: {
    count: parameter.count(100000, 5000, { description: 'Number of points', symbol: 'N' }),
    side: parameter.positive(1, { description: 'Side of the periodic cube', symbol: 'L', unit: 'm' }),
    seed: parameter.count(1, 0, { description: 'Seed of the places' }),
  },
  memory: ({ count }) => 2000 * count,
  async run({ params, backend, check, plot, values }) {
    const { side } = params;
    const random = createRandom(params.seed);
    const anywhere = (): Triple => [side * random(), side * random(), side * random()];
    const spacing = side / Math.cbrt(params.count);
    // Shells of equal volume hold equally many pairs.
    const edges = Array.from({ length: shells + 1 }, (_, edge) => 1.2 * spacing * Math.cbrt(edge / shells));
    const ball = edges[twinShells];
    const twinOf = (place: Triple): Triple => {
      const [x, y, z] = anywhere().map((part) => ball * ((2 * part) / side - 1));
      return Math.hypot(x, y, z) < ball ? [place[0] + x, place[1] + y, place[2] + z] : twinOf(place);
    };
    const cells = Math.round(side / (2 * spacing));
    const axis = { periodic: [0, side] } as const;
    const middles = edges.slice(1).map((edge, shell) => (edge + edges[shell]) / 2);

    for (const family of [1, 2]) {
      const name = family === 1 ? 'random' : 'twins';
      const parents = Array.from({ length: Math.floor(params.count / family) }, anywhere);
      const places = family === 1 ? parents : [...parents, ...parents.map(twinOf)];
      const spheres = places.map((position) => ({ position, radius: spacing / 100, mass: 1 }));
      const particles = new Particles(backend, spheres, { box: { x: axis, y: axis, z: axis } });
      const index = await clusteringIndex(particles, { cells: [cells, cells, cells] });
      const distribution = (await radialDistribution(particles, { edges })).values;
      values({ [`${name}Index`]: index, [`${name}NearestShell`]: distribution[0] });

      const [count, boxes] = [places.length, cells ** 3];
      const [perCell, together] = [count / boxes, (family - 1) * sameCell((ball * cells) / side)];
      const variance = perCell * (1 + together - family / boxes);
      // That of a sample's variance is (2 σ⁴ + κ₄)/M. The fixed count takes out the κ₄ of single points.
      const scatter = Math.sqrt((2 * variance ** 2 + 7 * together * perCell) / boxes);
      check.near(`${name}: D`, index, {
        expected: (Math.sqrt(variance) - Math.sqrt(perCell)) / perCell,
        tolerance: (4 * scatter) / (2 * Math.sqrt(variance) * perCell),
        metric: `Clustering index on ${cells}³ cells`,
        evidence: 'exact',
        reason: 'Four standard errors of the counts.',
      });
      const twins = ((family - 1) * side ** 3) / ((4 / 3) * Math.PI * ball ** 3);
      const exact = middles.map((_, shell) => (count - family + (shell < twinShells ? twins : 0)) / (count - 1));
      const perShell = (((count * (count - 1)) / 2) * (4 / 3) * Math.PI * edges[1] ** 3) / side ** 3;
      // Two pairs of twins make four pairs at once, which at most doubles the error.
      const error = family / Math.sqrt(perShell);
      check.near(`${name}: g over all shells`, mean(distribution), {
        expected: mean(exact),
        tolerance: (4 * error) / Math.sqrt(shells),
        metric: 'Radial distribution within 1.2 mean spacings',
        evidence: 'exact',
        reason: 'Four standard errors of the number of pairs.',
      });
      check.small(
        `${name}: g in each shell`,
        largestMagnitude(distribution.map((value, shell) => value - exact[shell])),
        {
          tolerance: 5 * error,
          metric: `Largest error of g in ${shells} shells of equal volume`,
          evidence: 'exact',
          reason: 'Five standard errors, since the worst of ten shells would pass four for one seed in 1600.',
        },
      );
      plot.curves(`Radial distribution, ${name}`, { x: { label: 'r', unit: 'm' }, y: { label: 'g', unit: '' } }, [
        {
          label: 'exact',
          style: 'line',
          x: exact.flatMap((_, shell) => edges.slice(shell, shell + 2)),
          y: exact.flatMap((value) => [value, value]),
        },
        { label: 'computed', style: 'points', x: middles, y: distribution, error: middles.map(() => error) },
      ]);
    }
  },
});
