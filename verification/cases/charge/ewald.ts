import { Charges, Particles } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { ewaldSum, forceError, type PointCharge } from '../../oracles/ewald.js';
import { rootMeanSquare, sum } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { chargesInCube, randomCharges, yao } from './at-rest.js';

// biome-ignore format: one site a group
const [simple, bodyCentred, faceCentred] = [
  [[0, 0, 0]],
  [[0, 0, 0], [0.5, 0.5, 0.5]],
  [[0, 0, 0], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]],
];

interface Crystal {
  readonly name: string;
  /** In a cubic cell of unit side. */
  readonly ions: PointCharge[];
  /** Minus the energy of that cell, over the Madelung constant. */
  readonly scale: number;
}

function ions(sites: number[][], charge: number, shift = 0): PointCharge[] {
  return sites.map((site) => ({ position: site.map((place) => place + shift), charge }));
}

function wigner(name: string, sites: number[][]): Crystal {
  const radius = Math.cbrt(3 / (4 * Math.PI * sites.length));
  return { name: `${name} Wigner lattice`, ions: ions(sites, 1), scale: sites.length / (2 * radius) };
}

const cations = ions(faceCentred, 1);
const crystals: Record<string, Crystal> = {
  NaCl: { name: 'rock salt', ions: [...cations, ...ions(faceCentred, -1, 0.5)], scale: 4 / 0.5 },
  CsCl: { name: 'caesium chloride', ions: [...ions(simple, 1), ...ions(simple, -1, 0.5)], scale: 1 },
  zincblende: { name: 'zinc blende', ions: [...cations, ...ions(faceCentred, -1, 0.25)], scale: 16 / Math.sqrt(3) },
  fluorite: {
    name: 'fluorite',
    ions: [...ions(faceCentred, 2), ...ions(faceCentred, -1, 0.25), ...ions(faceCentred, -1, 0.75)],
    scale: 4,
  },
  Cu2O: { name: 'cuprite', ions: [...ions(bodyCentred, -2), ...ions(faceCentred, 1, 0.25)], scale: 2 },
  wigner_sc: wigner('simple cubic', simple),
  wigner_bcc: wigner('body-centred', bodyCentred),
  wigner_fcc: wigner('face-centred', faceCentred),
};

function repeated(cell: readonly PointCharge[], repeats: number, side: number): PointCharge[] {
  return Array.from({ length: repeats ** 3 }, (_, copy) =>
    cell.map(({ position, charge }) => ({
      position: position.map((place, axis) => side * (place + (Math.floor(copy / repeats ** axis) % repeats))),
      charge,
    })),
  ).flat();
}

const converged = { method: 'ewald', accuracy: 1e-14 } as const;

export default defineCase({
  id: 'charge/ewald',
  title: "Ewald's sum, and the Madelung constants",
  purpose:
    'The energy of a crystal depends on every term of the periodic sum: the near pairs, the modes, the term of a charge with itself and, where all charges are alike, the neutralising background. The forces must not depend on how the sum is split, even where the cut-off spans several images of the box. The splitting is set by β. Units are such that 1/(4π ε) = 1.',
  equations: [
    String.raw`\phi_i = \sum_{j,\mathbf m}{}' q_j \frac{\operatorname{erfc}\beta r}{r} + \frac{4\pi}{V}\sum_{\mathbf k\neq 0}\frac{e^{-k^2/4\beta^2}}{k^2}\sum_j q_j\cos\mathbf k\cdot(\mathbf x_i-\mathbf x_j) - \frac{2\beta q_i}{\sqrt\pi} - \frac{\pi\sum_j q_j}{\beta^2 V}`,
    String.raw`r = |\mathbf x_i - \mathbf x_j + \mathbf m L|, \qquad U = \tfrac12\sum_i q_i\phi_i`,
  ],
  sources: [`${yao}, section III B`, 'The Madelung constants compiled by the authors of torch-pme'],
  parameters: {
    spacing: parameter.between(1, 1e-12, 1e6, {
      description: 'Between neighbours in rock salt, and within the pair',
      symbol: 'a',
      unit: 'm',
    }),
    repeats: parameter.count(1, 1, { description: 'Cubic cells of each crystal along a side of the box' }),
    side: parameter.between(10, 2.5, 1000, {
      description: 'Side of the box of the pair and the random charges, in spacings',
      symbol: 'L/a',
    }),
    count: parameter.count(40, 2, { description: 'Random charges; an odd number leaves a net charge', symbol: 'N' }),
    seed: parameter.count(1, 0, { description: 'Seed of their places' }),
  },
  async run({ params, backend, check, plot, values }) {
    const { spacing, repeats, count, seed } = params;
    const cell = 2 * spacing;
    const salt = chargesInCube(backend, repeated(crystals.NaCl.ions, repeats, cell), repeats * cell, converged);
    const potential = (await salt.readPotentials())[0] * spacing;
    check.near('potential in rock salt', potential, {
      expected: -1.747564594633,
      tolerance: 1e-9,
      metric: 'At a positive ion, times the spacing',
      evidence: 'exact',
      reason: 'Both sums are taken to round-off, and the constant is known to more digits.',
    });

    const table = referenceData('torchpme-2026-madelung-constants.csv');
    const rows: (string | number)[][] = [];
    let meshError = 0;
    for (const [row, key] of table.texts('crystal').entries()) {
      const { name, ions, scale } = crystals[key];
      const [expected, uncertainty] = [table.numbers('M')[row], table.numbers('uncertainty')[row]];
      const charges = repeated(ions, repeats, cell);
      const constants: number[] = [];
      for (const options of [converged, { accuracy: 1e-8 }]) {
        const energy = await chargesInCube(backend, charges, repeats * cell, options).readEnergy();
        constants.push((-energy * cell) / (scale * repeats ** 3));
      }
      const [byModes, onMesh] = constants;
      values({
        [`madelung${key[0].toUpperCase()}${key.slice(1).replace(/_(.)/, (_, first) => first.toUpperCase())}`]: byModes,
      });
      check.near(name, byModes, {
        expected,
        relative: Math.max(1e-9, 2 * uncertainty),
        metric: 'Madelung constant',
        evidence: 'exact',
        reason:
          'As for the potential, or twice the distance of the tabulated constant from a converged sum if that is more: some are off in their last digits.',
      });
      const exact = ewaldSum(ions, [1, 1, 1]).map((felt, index) => felt.potential * ions[index].charge);
      const errors = constants.map((constant) => Math.abs((-2 * scale * constant) / sum(exact) - 1));
      meshError = Math.max(meshError, errors[1]);
      rows.push([name, String(expected), byModes.toFixed(12), onMesh.toFixed(12), ...errors]);
    }
    check.small('the crystals by P3M', meshError, {
      tolerance: 1e-6,
      metric: 'Largest relative error of a Madelung constant against the reference sum, at an accuracy of 1e-8',
      evidence: 'exact',
      reason:
        'The accuracy is that of forces at random places. In a crystal the errors of a whole shell of ions add up.',
    });
    plot.table(
      'Madelung constants, and their relative errors against a separate, converged sum',
      ['Crystal', 'Tabulated', 'Ewald', 'P3M', 'Error of Ewald', 'Error of P3M'],
      rows,
    );

    const side = params.side * spacing;
    const pair = [1, -1].map((charge, index) => ({ position: [index * spacing, 0, 0], charge }));
    const attraction = (await chargesInCube(backend, pair, side, converged).readForces())[0][0] * spacing ** 2;
    check.near('attraction of a pair', attraction, {
      expected: ewaldSum(pair, [side, side, side])[0].force[0] * spacing ** 2,
      tolerance: 1e-10,
      metric: 'Force times a², which the images lower from 1 to 0.9956865 in a box of ten spacings',
      evidence: 'exact',
      reason: 'Both sums are taken to round-off.',
    });

    const cloud = randomCharges(count, side, seed);
    const exact = ewaldSum(cloud, [side, side, side]).map(({ force }) => force);
    const typical = rootMeanSquare(exact.map((force) => Math.hypot(...force)));
    const splittings = [2, 3, 5, 8, 12, 20];
    const errors: number[] = [];
    for (const splitting of splittings) {
      const forces = await chargesInCube(backend, cloud, side, {
        ...converged,
        splitting: splitting / side,
      }).readForces();
      errors.push(forceError(forces, exact) / typical);
    }
    check.small('forces at any splitting', Math.max(...errors), {
      tolerance: 1e-10,
      metric:
        'Largest relative RMS error of the forces on random charges, for β L from 2 to 20: cut-offs from 3 L to 0.3 L',
      evidence: 'exact',
      reason: 'The splitting cancels from the converged sum.',
    });
    plot.curves(
      'Error of the forces against the splitting',
      {
        x: { label: 'β L', unit: '', logarithmic: true },
        y: { label: 'Relative RMS error', unit: '', logarithmic: true },
      },
      [
        { label: 'computed', style: 'linePoints', x: splittings, y: errors },
        { label: 'limit', style: 'dashed', x: [2, 20], y: [1e-10, 1e-10] },
      ],
    );

    const alone = [0, spacing].map((x) => ({
      position: [x, 0, 0] as const,
      charge: 1e-6,
      radius: spacing / 10,
      mass: 1,
    }));
    const repulsion = (await new Charges(new Particles(backend, alone)).readForces())[1][0] * spacing ** 2;
    check.near("Coulomb's law", repulsion, {
      expected: 1e-19 * 299792458 ** 2,
      relative: 2e-9,
      metric: 'Force between two charges of 1 µC in a vacuum by the direct sum, times a², in N m²',
      evidence: 'exact',
      reason: "Coulomb's constant is 1e-7 c² to one part in a billion.",
    });
    values({ potential, attraction, repulsion });
  },
});
