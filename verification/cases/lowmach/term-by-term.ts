import { createFlow, createRandom, type Flow, type Fluid } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Field } from '../../oracles/frames.js';
import { mean } from '../../oracles/norms.js';
import { axes, moved, overAxes, type Place, Staggered, type Values } from '../../oracles/staggered.js';
import { seedParameter } from '../flow/frames.js';
import { diffusion, lopsided, roughField, roughStart, type Start, viscosity } from '../flow/rough.js';
import { type Terms, termsOf } from '../flow/terms.js';

const step = 2e-3;
const table = [1, 2.2, 2.5, 4];
const quadratic = { model: 'state', density: '1 + 2 Z^2', viscosity, diffusion } as const;

/** As a sum of hat functions. */
function tabulated(scalar: number): number {
  const place = (table.length - 1) * Math.min(1, Math.max(0, scalar));
  return table.reduce((total, value, row) => total + value * Math.max(0, 1 - Math.abs(place - row)), 0);
}

async function readFluid(flow: Flow): Promise<{ grid: Staggered; density: Values; scalar: Values }> {
  const grid = new Staggered(flow.grid.widths);
  const [density, scalar] = [await flow.read('density'), await flow.read('scalar')];
  return { grid, density: grid.field(density.values), scalar: grid.field(scalar.values) };
}

/** A periodic box has no room for a mean expansion. */
function withoutMean(grid: Staggered, expansion: Values): number[] {
  const values = grid.places.map(expansion);
  const excess = mean(
    values,
    grid.places.map((cell) => grid.volume(cell)),
  );
  return values.map((value) => value - excess);
}

/** From the centre of a cell to its lower (0) or upper (1) face. */
function changeToFace(grid: Staggered, values: Values, cell: Place, axis: number, upper: number): number {
  return grid.onFace(values, moved(cell, axis, upper), axis) - values(cell);
}

/** Z overshoots both ends of [0, 1], where the law must keep its end values. */
async function checkStateLaws(start: Start, ripple: Field, terms: Terms): Promise<void> {
  const laws = [
    ['a table', table, tabulated],
    ['a formula', quadratic.density, (scalar: number) => 1 + 2 * Math.min(1, Math.max(0, scalar)) ** 2],
  ] as const;
  for (const [name, density, law] of laws) {
    const initial = { scalar: (x: number, y: number, z: number) => 0.5 + 1.5 * ripple(x, y, z) };
    const flow = await createFlow({ ...start, fluid: { ...quadratic, density, diffusion: 0 }, initial });
    const [computed, scalar] = [await flow.read('density'), await flow.read('scalar')];
    terms.toRoundOff(`density by ${name}`, computed.values, scalar.values.map(law));
  }
}

/** At the start the density follows from the scalar, and after a step the scalar from the density. */
async function checkMixingLaws(start: Start, terms: Terms): Promise<void> {
  const laws: [string, Fluid, (scalar: number) => number][] = [
    ['a mixture', { model: 'mixture', densities: [3, 2], viscosity, diffusion: 0 }, (z) => 1 / ((1 - z) / 3 + z / 2)],
    ['miscible liquids', { model: 'miscible', densities: [3, 1], viscosity, diffusivity: 0 }, (z) => 3 * (1 - z) + z],
    [
      'a gas',
      { model: 'gas', gasConstant: 0.8, heatCapacity: 3, pressure: 1.3, viscosity, conductivity: 0 },
      (temperature) => 1.3 / (0.8 * temperature),
    ],
  ];
  for (const [name, fluid, law] of laws) {
    const flow = await createFlow({ ...start, fluid });
    for (const when of ['at the start', 'after a step']) {
      if (when === 'after a step') await flow.step(step);
      const [density, scalar] = [await flow.read('density'), await flow.read('scalar')];
      terms.atOnce(`density of ${name} ${when}`, density.values, scalar.values.map(law));
    }
  }
}

async function checkSources(start: Start, terms: Terms): Promise<void> {
  const fluid = { model: 'mixture', densities: [3, 1], viscosity, diffusion: quadratic.density } as const;
  const flow = await createFlow({ ...start, fluid: { ...fluid, source: lopsided.formula } });
  const [{ grid, scalar }, divergence] = [await readFluid(flow), await flow.read('divergence')];
  const [source, coefficient] = [grid.field(divergence.map(lopsided.at)), (cell: Place) => 1 + 2 * scalar(cell) ** 2];
  const flux = (face: Place, axis: number): number =>
    grid.onFace(coefficient, face, axis) * grid.slopeOnFace(scalar, face, axis);
  terms.atOnce(
    'expansion by a source and a varying diffusion',
    divergence.values,
    withoutMean(grid, (cell) => (1 - 1 / 3) * (grid.divergence(flux, cell) + source(cell))),
  );
}

/** For a quadratic f and a Z that is linear in each eighth of a cell, the means follow from two moments. */
async function checkAveraging(start: Start, terms: Terms): Promise<void> {
  const flow = await createFlow({ ...start, fluid: { ...quadratic, evaluation: 'quadrature' as const, points: 2 } });
  const { grid, density, scalar } = await readFluid(flow);
  const meanProduct = (first: Values, second: Values, cell: Place): number =>
    mean(
      Array.from({ length: 8 }, (_, eighth) => {
        const change = (values: Values, axis: number): number =>
          changeToFace(grid, values, cell, axis, (eighth >> axis) & 1);
        const middle = (values: Values): number => values(cell) + overAxes((axis) => change(values, axis)) / 2;
        return middle(first) * middle(second) + overAxes((axis) => change(first, axis) * change(second, axis)) / 12;
      }),
    );
  terms.atOnce(
    'mean density of a cell',
    grid.places.map(density),
    grid.places.map((cell) => 1 + 2 * meanProduct(scalar, scalar, cell)),
  );
  const rate = grid.stored((cell) => grid.diffusion(scalar, diffusion, cell) / density(cell));
  terms.byDifference(
    'expansion by the equation of state',
    (await flow.read('divergence')).values,
    withoutMean(grid, (cell) => (-4 * meanProduct(scalar, rate, cell)) / density(cell)),
  );
}

/** Gauss's rules of one, two and three points on [0, 1], as nodes and weights. */
const rules = [
  [[0.5, 1]],
  [-1, 1].map((side) => [0.5 + side / Math.sqrt(12), 1 / 2]),
  [-1, 0, 1].map((side) => [0.5 + side * Math.sqrt(0.15), side === 0 ? 4 / 9 : 5 / 18]),
];

/** Z stays near a kink of the table, so that no two rules agree, and its changes ask for one to three points. */
async function checkAdaptiveRule(start: Start, ripple: Field, terms: Terms): Promise<void> {
  const flow = await createFlow({
    ...start,
    fluid: { ...quadratic, density: table, diffusion: 0, evaluation: 'adaptive' as const, points: rules.length },
    initial: { scalar: (x, y, z) => 1 / 3 + 0.03 * ripple(x, y, z) },
  });
  const { grid, density, scalar } = await readFluid(flow);
  const average = (cell: Place): number => {
    let points = [[scalar(cell), 1]];
    for (const axis of axes)
      points = [0, 1].flatMap((upper) => {
        const change = changeToFace(grid, scalar, cell, axis, upper);
        return rules[Math.min(rules.length, Math.ceil(Math.abs(change) / 0.005)) - 1].flatMap(([node, share]) =>
          points.map(([value, weight]) => [value + node * change, (weight * share) / 2]),
        );
      });
    return points.reduce((total, [value, weight]) => total + weight * tabulated(value), 0);
  };
  terms.atOnce('mean density by the adaptive rule', grid.places.map(density), grid.places.map(average));
  terms.atOnce('mass at rest', [(await flow.totals()).mass], [grid.sum((cell) => density(cell) * grid.volume(cell))]);
}

/** A step carries ρ and ρZ apart from f, and the next constraint closes half of that gap. */
async function checkRecovery(start: Start, terms: Terms): Promise<void> {
  const flow = await createFlow({ ...start, fluid: quadratic });
  const before = await readFluid(flow);
  await flow.step(step);
  const after = await readFluid(flow);
  const { grid, density, scalar } = after;
  const [first, last] = [before, after].map((state) =>
    grid.sum((cell) => state.density(cell) * state.scalar(cell) * grid.volume(cell)),
  );
  terms.atOnce('amount of the scalar after a step', [last], [first]);
  terms.byDifference(
    'expansion that returns the density to its law',
    (await flow.read('divergence')).values,
    withoutMean(grid, (cell) => {
      const change = (4 * scalar(cell) * grid.diffusion(scalar, diffusion, cell)) / density(cell);
      return ((density(cell) - 1 - 2 * scalar(cell) ** 2) / (2 * step) - change) / density(cell);
    }),
  );
}

export default defineCase({
  id: 'lowmach/term-by-term',
  title: 'The laws of the fluids, against their definitions',
  purpose:
    'A rough random scalar fills a periodic box whose cells all differ. For each model of the fluid, the density and the expansion that the solver gives it are compared with the formulas of the manual. The equation of state is taken at the centres, as a mean by a fixed and by an adaptive rule, and beyond both ends of its range. Z is the scalar, Q its source and Γ its coefficient of diffusion; ρ₀ and ρ₁ are the densities at Z = 0 and 1, and a bar is the mean over a cell.',
  equations: [
    String.raw`\text{mixture: } \nabla\cdot\mathbf u = \left(\frac1{\rho_1} - \frac1{\rho_0}\right)(\nabla\cdot\Gamma\nabla Z + Q)`,
    String.raw`\text{any } f(Z)\text{: } \rho\,\nabla\cdot\mathbf u = \frac{\rho - \bar f}{2\,\Delta t} - \overline{f'(Z)\,\frac{\mathrm DZ}{\mathrm Dt}}, \qquad \rho\,\frac{\mathrm DZ}{\mathrm Dt} = \nabla\cdot\Gamma\nabla Z`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const [random, terms] = [createRandom(context.params.seed), termsOf(context)];
    const [start, ripple] = [roughStart(context.backend, random), roughField(random)];
    await checkAdaptiveRule(start, ripple, terms);
    await checkStateLaws(start, ripple, terms);
    await checkAveraging(start, terms);
    await checkMixingLaws(start, terms);
    await checkSources(start, terms);
    await checkRecovery(start, terms);
    terms.show();
  },
});
