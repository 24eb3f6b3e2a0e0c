import { type Boundary, createFlow, createRandom, type Flow, type Snapshot } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Field, three, waves } from '../../oracles/frames.js';
import { mean } from '../../oracles/norms.js';
import { seedParameter, velocityNames } from './frames.js';
import { lopsided } from './rough.js';
import { shortStep, termsOf, unevenGrid } from './terms.js';

const fluid = { density: 1.7, viscosity: 0.05 };
const [speed, outside] = [1.2, 2];

/** The values in one plane across x, counted from the upper end. */
function planeOf({ values, coordinates }: Pick<Snapshot, 'values' | 'coordinates'>, back: number): number[] {
  const count = coordinates[0].length;
  return [...values].filter((_, index) => index % count === count - 1 - back);
}

export default defineCase({
  id: 'flow/open-sides',
  title: 'The conditions on inlets and outlets',
  purpose:
    'An inlet must take the velocity of its formula, or of the flow that feeds it. A steady flow cannot show how an outlet follows what reaches it, so here a random flow takes one very short step, and the velocity on the outlet must change as its condition defines, where U is the given speed of the outflow. Then a box is fed at both ends by a periodic flow that does not vary along that axis, which it must reproduce. Last, a mixture must bring in the density that its inlet gives.',
  equations: [
    String.raw`\text{outflow: } \partial_t u + U\,\partial_x u = \text{const}, \qquad \text{open: } \partial_x\left(\partial_t u + \frac{\partial_x p}{\rho}\right) = 0`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const ripples = three(() => waves(random, unevenGrid.size));
    const create = (velocity: (axis: number) => Field, x?: [Boundary, Boundary]): Promise<Flow> =>
      createFlow({
        backend,
        grid: unevenGrid,
        fluid,
        boundaries: { x: x ?? 'periodic' },
        initial: { velocity: three(velocity) },
        pressureSolver: { tolerance: 1e-13 },
      });
    const leave = async (outlet: Boundary) => {
      const flow = await create((axis) => ripples[axis], [{ type: 'inflow', velocity: [1, 0, 0] }, outlet]);
      const before = await flow.read('velocityX');
      await flow.step(shortStep);
      const after = await flow.read('velocityX');
      const rate = (back: number): number[] =>
        planeOf(after, back).map((value, index) => (value - planeOf(before, back)[index]) / shortStep);
      return { before, rate, pressure: await flow.read('pressure'), widths: flow.grid.widths[0].toReversed() };
    };

    // Even cells need no iterative solve.
    const given = await createFlow({
      backend,
      grid: { cells: unevenGrid.cells, size: unevenGrid.size },
      fluid,
      boundaries: { x: [{ type: 'open' }, { type: 'inflow', velocity: [lopsided.formula, 0, 0] }] },
    });
    const inflow = await given.read('velocityX');
    terms.toRoundOff(
      'an inflow by a formula',
      planeOf(inflow, 0),
      planeOf({ ...inflow, values: inflow.map(lopsided.at) }, 0),
    );

    const donor = await create((axis) => ripples[axis]);
    const inlet = await (await create((axis) => ripples[axis], [{ type: 'fed', from: donor }, { type: 'open' }])).read(
      'velocityX',
    );
    const [cells] = unevenGrid.cells;
    terms.toRoundOff('a fed inlet', planeOf(inlet, cells), planeOf(await donor.read('velocityX'), cells - 1));

    const { before, rate, widths, pressure } = await leave({ type: 'outflow', speed });
    const carried = planeOf(before, 0).map(
      (value, index) => (-speed * (value - planeOf(before, 1)[index])) / widths[0],
    );
    const excess = mean(
      carried,
      pressure.volumes().filter((_, index) => index % widths.length === 0),
    );
    terms.byDifference(
      'outflow',
      rate(0),
      carried.map((value) => value - excess),
    );

    const open = await leave({ type: 'open', pressure: outside });
    const [last, next] = [0, 1].map((back) => planeOf(open.pressure, back));
    terms.byDifference(
      'open side',
      open.rate(0).map((value, index) => value + (2 * (outside - last[index])) / (fluid.density * widths[0])),
      open
        .rate(1)
        .map((value, index) => value + (2 * (last[index] - next[index])) / (fluid.density * (widths[0] + widths[1]))),
    );

    const sheet =
      (axis: number): Field =>
      (_, y, z) =>
        ripples[axis](0, y, z);
    const from = await create(sheet);
    const fed = await create(sheet, [
      { type: 'fed', from },
      { type: 'fed', from },
    ]);
    const sampled = async (flow: Flow): Promise<number[]> =>
      (await Promise.all(velocityNames.map((name) => flow.read(name)))).flatMap((field) => [
        ...planeOf(field, 0),
        ...planeOf(field, 3),
      ]);
    const [start, step] = [await sampled(from), 1e-5];
    await fed.step(step);
    const [computed, expected] = [await sampled(fed), await sampled(from)].map((values) =>
      values.map((value, index) => (value - start[index]) / step),
    );
    terms.byDifference('a fed box', computed, expected);

    // Without diffusion, the mass changes by what the two ends let through. The density at the inlet is 2.
    for (const fluxes of ['central', 'bounded'] as const) {
      const flow = await createFlow({
        ...{ backend, grid: unevenGrid, pressureSolver: { tolerance: 1e-13 } },
        fluid: { model: 'mixture', densities: [4, 1], viscosity: 0.05, diffusion: 0, fluxes },
        boundaries: { x: [{ type: 'inflow', velocity: [speed, 0, 0], scalar: 1 / 3 }, { type: 'open' }] },
        initial: { velocity: [speed, 0, 0], scalar: (x, y, z) => 0.6 + 0.3 * ripples[0](x, y, z) },
      });
      const [{ mass }, density] = [await flow.totals(), await flow.read('density')];
      await flow.step(shortStep);
      const leaving = mean(
        planeOf(density, 0),
        density.volumes().filter((_, index) => index % cells === 0),
      );
      const area = unevenGrid.size[1] * unevenGrid.size[2];
      terms.byDifference(
        `mass through the ends, ${fluxes} fluxes`,
        [((await flow.totals()).mass - mass) / shortStep + speed * area * leaving],
        [speed * area * 2],
      );
    }
    terms.show();
  },
});
