import { type ArrayDrag, latticeMemory, measureArrayDrag, randomArray, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { mean, rootMeanSquare } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';

const file = 'metelkin-2025-random-array-particle-forces.csv';
/** The set-up of that file. The side of the cube is in diameters. */
const [count, side, reynolds] = [139, 9, 10];
const solidFraction = (count * Math.PI) / (6 * side ** 3);
/** From 3 pi mu d U to rho U² d². */
const rescale = (3 * Math.PI) / reynolds;

const trialGrowth = 1.03;
const shortfall =
  'ours is 7.4, 6.7 and 6.6 % lower with 8, 12 and 16 spacings across a sphere, so the lattice is not the cause. Spheres 2.7 % larger give their forces. A diffuse boundary would do that, but we have not seen their grid. A shortfall above 8 % still fails';

function correlation(first: readonly number[], second: readonly number[]): number {
  const [one, other] = [first, second].map((values) => values.map((value) => value - mean(values)));
  return mean(one.map((value, at) => value * other[at])) / (rootMeanSquare(one) * rootMeanSquare(other));
}

const nodesFor = (diameter: number): number => Math.round(side * diameter);

export default defineCase({
  id: 'lbm/random-array-forces',
  title: 'The force on each sphere of a random array',
  purpose:
    "In a random array the force on a sphere depends on its neighbours, and varies by a quarter. This repeats one simulation of Metelkin et al., made by another method, and compares sphere by sphere. Without their file it runs a packing of its own, and compares that with the mean of their packings. The body force G drives the superficial velocity U, and K is the mean force over Stokes's drag at U.",
  equations: [
    String.raw`\hat F = \frac{F_\text{drag} + G\,\pi d^3/6}{\rho U^2 d^2}, \qquad N = 139, \quad L = 9d, \quad \mathrm{Re} = \frac{U d}{\nu} = 10`,
  ],
  sources: ['Metelkin, Jacob and Vowinckel 2025, Phys. Fluids 37, 083342'],
  parameters: {
    diameter: parameter.between(12, 8, 40, { description: 'in lattice spacings', symbol: 'd' }),
    seed: parameter.count(1, 0, { description: 'of the packing that is run without the file' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ diameter }) =>
    latticeMemory([nodesFor(diameter), nodesFor(diameter), nodesFor(diameter)], count * Math.PI * diameter ** 2),

  async run({ params: { diameter, seed }, backend, check, plot, values, note, outsideData }) {
    const data = outsideData(file);
    const [x, y, z] = ['x', 'y', 'z'].map((column) => data?.numbers(column) ?? []);
    if (data && x.length !== count) throw new Error(`${file} should hold ${count} spheres, not ${x.length}`);
    const array = data
      ? { solidFraction, centres: x.map((_, at): Triple => [x[at] / side, y[at] / side, z[at] / side]) }
      : randomArray({ count, solidFraction, seed });
    /** With the spheres so much larger, in the same stream. */
    async function measure(growth: number): Promise<{ run: ArrayDrag; ours: number[][] }> {
      const grown = { ...array, solidFraction: solidFraction * growth ** 3 };
      const options = { nodes: nodesFor(diameter), reynolds: reynolds * growth, tolerance: 0.002 };
      const run = await measureArrayDrag(backend, grown, options);
      const gradient = [grown.solidFraction * run.dragCoefficient, 0, 0];
      const ours = gradient.map((share, axis) =>
        run.sphereFactors.map((factors) => growth * rescale * (factors[axis] + share)),
      );
      return { run, ours };
    }
    const { run, ours } = await measure(1);
    const meanForce = mean(ours[0]);
    values({ meanForce, dragCoefficient: run.dragCoefficient });

    const ensemble = referenceData('metelkin-2025-random-array-drag.csv');
    const row = ensemble
      .numbers('Re')
      .findIndex((value, at) => value === reynolds && ensemble.numbers('spheres')[at] === count);
    const [expected, scatter] = ['F_total', 'F_sd_realisations'].map((column) => ensemble.numbers(column)[row]);
    check.near('drag against their packings', run.dragCoefficient, {
      metric: 'K of this packing against the mean of their 300',
      evidence: 'simulation',
      expected,
      tolerance: 0.06 * expected + 3 * scatter,
      reason: '6 % between the methods, plus three standard deviations between packings, since any one may be drawn',
    });
    check.small('force balance', run.forceBalance, {
      metric: 'force on the spheres over that on the fluid, less 1',
      evidence: 'conservation',
      tolerance: 0.01,
      reason: 'what is left accelerates the fluid, and must be small beside the 6 % allowed on the drag',
    });

    const level = {
      metric: 'mean force along the flow, over ρU²d²',
      evidence: 'simulation',
      reason: 'each method errs by a few percent at its resolution',
    } as const;
    const pattern = {
      metric: "Pearson's correlation over the spheres",
      evidence: 'simulation',
      reason: 'it does not depend on the inferred scale; another packing gives about 0',
    } as const;
    const names = ['x', 'y', 'z'].map((axis) => `correlation of the forces along ${axis}`);
    const unit = { label: 'force over ρU²d²', unit: '' };
    if (!data) {
      const cause = `it needs ${file} in the folder given with --data`;
      check.skip('mean force', level, cause);
      for (const name of names) check.skip(name, pattern, cause);
      const shares = ours[0].map((_, at) => (at + 0.5) / count);
      const curves = ours.map(
        (forces, axis): Curve => ({
          label: `along ${'xyz'[axis]}`,
          style: 'line',
          x: forces.toSorted((one, other) => one - other),
          y: shares,
        }),
      );
      return plot.curves(
        'Distribution of the forces',
        { x: unit, y: { label: 'share of spheres with less', unit: '' } },
        curves,
      );
    }

    const theirs = ['Fx', 'Fy', 'Fz'].map((column) => data.numbers(column));
    const ratios = ([along, ...across]: number[][]): number[] => [
      mean(along) / mean(theirs[0]),
      rootMeanSquare(across.flat()) / rootMeanSquare(theirs.slice(1).flat()),
    ];
    const [along, lateral] = ratios(ours);
    const known = along > 0.92 && along < 1 ? shortfall : undefined;
    check.near('mean force', meanForce, { ...level, expected: mean(theirs[0]), relative: 0.06, known });
    for (const [axis, name] of names.entries())
      check.atLeast(name, correlation(ours[axis], theirs[axis]), { ...pattern, limit: 0.95 });
    const ends = [Math.min(...theirs.flat()), Math.max(...theirs.flat())];
    plot.curves(
      'Sphere by sphere',
      { x: { ...unit, label: `their ${unit.label}` }, y: { ...unit, label: `our ${unit.label}` } },
      [
        ...ours.map(
          (forces, axis): Curve => ({ label: `along ${'xyz'[axis]}`, style: 'points', x: theirs[axis], y: forces }),
        ),
        { label: 'equal', style: 'dashed', x: ends, y: ends },
      ],
    );

    // The mean gradient adds nothing across the flow, so the lateral forces test what is fitted to the mean.
    const [grownAlong, grownLateral] = ratios((await measure(trialGrowth)).ours);
    const share = (1 - along) / (grownAlong - along);
    const fitted = lateral + share * (grownLateral - lateral);
    values({ apparentGrowth: share * (trialGrowth - 1) });
    check.near('lateral forces of larger spheres', fitted, {
      metric: 'rms force across the flow, ours over theirs, at the diameter that gives their mean force along it',
      evidence: 'simulation',
      expected: 1,
      tolerance: 0.03,
      reason: 'if the diameter is what differs, it explains both; a mere factor would leave 3.5 %',
    });
    const voidage = 1 - solidFraction;
    const readings: [string, number, number][] = [
      ['superficial velocity, pressure gradient included (taken)', along, lateral],
      [`the same, with spheres ${(100 * share * (trialGrowth - 1)).toFixed(1)} % larger to fit the mean`, 1, fitted],
      ['superficial velocity, drag alone', along * voidage, lateral],
      ['mean velocity of the fluid, pressure gradient included', along * voidage, lateral * voidage],
      ['mean velocity of the fluid, drag alone', along * voidage ** 2, lateral * voidage],
    ];
    plot.table(
      'Our forces over theirs, for each reading of their scale',
      ['reading', 'mean along the flow', 'rms across it'],
      readings,
    );
    note(
      'The file does not state its scale. The table tries the four usual ones, and the one taken is the nearest. In the last two the true Re would be 9, which lowers our drag by about 2 % more.',
    );
  },
});
