import { type ChargeOptions, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { ewaldSum, forceError, leastP3mError } from '../../oracles/ewald.js';
import { rootMeanSquare } from '../../oracles/norms.js';
import { chargesInCube, netForce, randomCharges, yao } from './at-rest.js';

const degrees = [0, 1, 2, 3, 4];
const standard = { count: 100, side: 10, cells: 32, cutOff: 4, splitting: 0.8 };
/** By degree, for those parameters: the worst of three random sets in a separate implementation. */
const tabulated = {
  spectral: [1.1e-1, 4.3e-3, 3.4e-4, 3.6e-5, 1.3e-5],
  'finite-difference': [1.0e-1, 5.1e-3, 3.2e-3, 3.2e-3, 3.2e-3],
};
const gradients = ['spectral', 'finite-difference'] as const;
/** The least error cannot be computed below this, in units of the force at the mean spacing. */
const blur = 1e-6;

export default defineCase({
  id: 'charge/p3m-accuracy',
  title: 'The error of P3M',
  purpose:
    'The particle-particle particle-mesh method (P3M) gives the forces on three sets of random charges in a periodic cube, against an Ewald sum. With the optimal influence function G the RMS error E has a known least value for each degree p of the spline and each gradient D, so a wrong function or a wrong weight shows as an error above it. The mesh alone misses the close pairs. Units are such that 1/(4π ε) = 1.',
  equations: [
    String.raw`\hat G(\mathbf k) = \frac{\mathbf D\cdot\sum_{\mathbf m}\hat U^2(\mathbf k_{\mathbf m})\,\mathbf R(\mathbf k_{\mathbf m})}{|\mathbf D|^2\left[\sum_{\mathbf m}\hat U^2(\mathbf k_{\mathbf m})\right]^2}, \qquad \mathbf R = \frac{4\pi\mathbf k}{k^2}e^{-k^2/4\beta^2}, \qquad \hat U = \prod_j \operatorname{sinc}^{p+1}\frac{k_j h}{2}`,
    String.raw`\mathbf k_{\mathbf m} = \mathbf k + 2\pi\mathbf m/h, \qquad D_j = k_j \text{ or } \sin(k_j h)/h, \qquad E^2 = \frac1N\sum_i|\mathbf F_i - \mathbf F_i^{\text{Ewald}}|^2`,
  ],
  sources: [`${yao}, section IV A`],
  parameters: {
    count: parameter.count(standard.count, 50, { description: 'Unit charges, of alternating sign', symbol: 'N' }),
    side: parameter.positive(standard.side, { description: 'Side of the cube', symbol: 'L', unit: 'm' }),
    cells: parameter.count(standard.cells, 8, { description: 'Cells along a side of the mesh', symbol: 'L/h' }),
    cutOff: parameter.positive(standard.cutOff, {
      description: 'Cut-off of the short-range sum',
      symbol: 'r_c',
      unit: 'm',
    }),
    splitting: parameter.positive(standard.splitting, {
      description: "Ewald's parameter",
      symbol: String.raw`\beta`,
      unit: '1/m',
    }),
    seed: parameter.count(1, 0, { description: 'Seed of the three sets of places' }),
  },
  memory: ({ cells, count }) => 400 * cells ** 3 + 2000 * count,
  validate({ side, cutOff, splitting, cells }) {
    if (splitting * Math.min(side / 2, cutOff) < 2)
      throw new InputError(
        'the splitting must be at least 2 over the cut-off and 4 over the side: a few long waves would set the error',
      );
    if (splitting * side > cells) throw new InputError('the splitting must be at most 1 over the width of a cell');
  },
  async run({ params, backend, check, plot, values, note }) {
    const { count, side, cutOff, splitting, seed } = params;
    const [size, cells] = [[side, side, side], [params.cells, params.cells, params.cells] as const];
    const unit = (count / side ** 3) ** (2 / 3);
    const sets = [0, 1, 2].map((set) => randomCharges(count, side, 3 * seed + set));
    const exact = sets.map((charges) => ewaldSum(charges, size).map(({ force }) => force));
    // Round-off grows with the forces. This is 1 for the default parameters.
    const ofCloud = unit * Math.cbrt(100) * Math.sqrt(count / 100);
    let imbalance = 0;
    const errorsOf = async (options: ChargeOptions, used = sets): Promise<number[]> => {
      const errors: number[] = [];
      for (const [set, charges] of used.entries()) {
        const forces = await chargesInCube(backend, charges, side, options).readForces();
        errors.push(forceError(forces, exact[set]));
        imbalance = Math.max(
          imbalance,
          netForce(forces) / Math.max(ofCloud, (Math.sqrt(3 * count) * rootMeanSquare(forces.flat())) / 100),
        );
      }
      return errors;
    };
    const isStandard = Object.entries(standard).every(([name, value]) => Reflect.get(params, name) === value);
    if (!isStandard) note('The tabulated errors hold for the default parameters only, and are not compared.');
    const rows: (string | number)[][] = [];
    const alone = await errorsOf({ method: 'particle-mesh', cells });
    for (const gradient of gradients) {
      const spectral = gradient === 'spectral';
      const [misses, offTable]: [number[], number[]] = [[], []];
      for (const degree of degrees) {
        const errors = await errorsOf({ cells, cutOff, splitting, degree, gradient });
        const [typical, worst] = [rootMeanSquare(errors), Math.max(...errors)];
        const least = leastP3mError(count, { ...params, degree, spectral });
        const ratio = Math.max(typical, blur * unit) / Math.max(least, blur * unit);
        misses.push(Math.max(ratio, 1 / ratio));
        offTable.push(Math.max(worst / tabulated[gradient][degree], tabulated[gradient][degree] / worst));
        values({ [`${spectral ? 'spectral' : 'difference'}Error${degree}`]: worst });
        rows.push([gradient, degree, typical, least, worst, ...(isStandard ? [tabulated[gradient][degree]] : [])]);
      }
      check.atMost(`least error, ${gradient}`, Math.max(...misses), {
        limit: 1.5,
        metric:
          'Largest factor, over degrees 0 to 4, between the RMS error of three sets and the least that is possible',
        evidence: 'exact',
        reason:
          'The least error is a mean over all places, about which three sets of 50 or more charges scatter by less than a tenth.',
      });
      if (isStandard) {
        check.atMost(`tabulated error, ${gradient}`, Math.max(...offTable), {
          limit: 2,
          metric: 'Largest factor, over degrees 0 to 4, between the worst error of three sets and the tabulated one',
          evidence: 'simulation',
          reason:
            'The paper has only a figure. The table was computed for Plumbline by a separate program, on other random sets, and has two digits.',
        });
      }
      const sweep = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2].map((factor) => factor * splitting);
      const curves: Curve[] = [
        { label: 'mesh alone', style: 'dashed', x: [sweep[0], sweep[6]], y: [alone[0], alone[0]] },
      ];
      for (const degree of degrees) {
        const y: number[] = [];
        for (const own of sweep)
          y.push(...(await errorsOf({ cells, cutOff, splitting: own, degree, gradient }, [sets[0]])));
        curves.push({ label: `degree ${degree}`, style: 'linePoints', x: sweep, y });
      }
      const axes = {
        x: { label: 'β', unit: '1/m' },
        y: { label: 'RMS error of the force', unit: '', logarithmic: true },
      };
      plot.curves(`Error against the splitting, ${gradient} gradient, first set`, axes, curves);
    }
    plot.table(
      'RMS errors of the force',
      ['Gradient', 'Degree', 'All sets', 'Least possible', 'Worst set', ...(isStandard ? ['Tabulated'] : [])],
      rows,
    );

    const asked = [1e-2, 1e-4, 1e-6];
    const shares: number[] = [];
    for (const accuracy of asked) shares.push(rootMeanSquare(await errorsOf({ accuracy })) / (accuracy * unit));
    check.atMost('accuracy on request', Math.max(...shares), {
      limit: 1.5,
      metric: 'Largest error over that asked for, 1e-2, 1e-4 or 1e-6, when the solver chooses all settings',
      evidence: 'exact',
      reason: 'The choice rests on estimates of the mean error, about which three sets scatter.',
    });

    const pair = [1, -1].map((charge, index) => ({
      position: [0.3, 0.2, 0.1].map((part) => side * (0.07 + index * part)),
      charge,
    }));
    const farApart = ewaldSum(pair, size).map(({ force }) => force);
    const onMesh = await chargesInCube(backend, pair, side, { method: 'particle-mesh', cells }).readForces();
    check.small('the mesh alone, far apart', forceError(onMesh, farApart) / Math.hypot(...farApart[0]), {
      tolerance: 1 / (0.14 * params.cells ** 2),
      metric: 'Relative error of the particle-mesh force between two charges 0.37 L apart',
      evidence: 'exact',
      reason: 'Central differences are of second order, so it is within (h/r)².',
    });
    check.small('total force', imbalance, {
      tolerance: 1e-12,
      metric:
        'Largest sum of the forces in any run above; scaled to the default cloud, and down where close pairs give forces above 100',
      evidence: 'conservation',
      reason: 'The influence function is even and the gradient odd, so only round-off remains.',
    });
    values({ meshAloneError: Math.max(...alone), imbalance });
  },
});
