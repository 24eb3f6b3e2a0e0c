import { type Backend, createFlow, flowBytesPerCell, InputError } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { overSpace, type Verdicts, velocityColumn } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { cellSizeOf } from '../../judging/points.js';
import { type Comparison, showUncertainty } from '../../judging/uncertainty.js';
import { difference, largestMagnitude, sum } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { type Component, components, interpolate, type Profile, profileInFile, profileOf } from './centrelines.js';
import { length, showPlane, speed } from './shared.js';

const references = [
  {
    reynolds: 100,
    name: 'Ghia 1982',
    file: 'ghia-1982-cavity-re100.csv',
    cells: 64,
    tolerance: 0.012,
    reason: 'that table is itself off by up to about 0.01',
  },
  {
    reynolds: 1000,
    name: 'Botella 1998',
    file: 'botella-1998-cavity-re1000.csv',
    cells: 128,
    tolerance: 0.01,
    reason: 'the reference is spectral; the margin is for 128 cells',
  },
];

type Cavity = Record<'reynolds' | 'cells' | 'stretching', number>;

interface Grid {
  readonly size: number;
  profile(component: Component): Profile | undefined;
}

async function settle(backend: Backend, { reynolds, stretching }: Cavity, cells: number) {
  const flow = await createFlow({
    backend,
    grid: { cells: [cells, cells, 1], size: [1, 1, 1], stretching: [stretching, stretching, 1] },
    boundaries: { x: { type: 'wall' }, y: [{ type: 'wall' }, { type: 'wall', velocity: [1, 0, 0] }] },
    fluid: { density: 1, viscosity: 1 / reynolds },
  });
  // The slowest motion decays in about a fiftieth of the viscous time.
  let change = 1;
  let u = await flow.read('velocityX');
  for (let count = 1; count <= 50 && change > 1e-5; count++) {
    await flow.advanceTo((count * reynolds) / 50);
    const earlier = u;
    u = await flow.read('velocityX');
    change = largestMagnitude(difference(u.values, earlier.values));
  }
  const v = await flow.read('velocityY');
  const places = [...flow.grid.centres[0]];
  const profile = (component: Component): Profile =>
    profileOf(
      component,
      places,
      places.map((place) => (component.name === 'u' ? u.at(0.5, place) : v.at(place, 0.5))),
    );
  return { flow, u, change, profile, size: 1 / cells };
}

/** The finest grid comes last. */
function judgeCentrelines(
  { check, plot, values }: Verdicts,
  { reynolds, cells }: Cavity,
  grids: readonly Grid[],
): void {
  const reference = references.find((item) => item.reynolds === reynolds);
  const curves: Curve[] = [];
  const comparisons: Comparison[] = [];
  for (const [colour, component] of components.entries()) {
    const { name, along } = component;
    const profiles = grids.map((grid) => grid.profile(component));
    const finest = profiles.at(-1);
    const grounds = {
      metric: `largest difference from ${reference?.name}`,
      evidence: 'simulation',
      reason: `${reference?.reason}; on a coarser grid the tolerance grows as the square of the cell size`,
    } as const;
    if (!finest) {
      check.skip(`${name} on the centreline`, grounds, 'the file does not hold this line');
      continue;
    }
    values({ [`centreVelocity${'XY'[colour]}`]: interpolate(finest, 0.5) });
    curves.push({
      label: `${name} at ${'xy'[colour]} = 0.5`,
      style: 'line',
      colour,
      x: finest.places,
      y: finest.values,
    });
    if (!reference) continue;
    const table = referenceData(reference.file);
    // The first and last rows are the walls themselves.
    const [x, y] = [along, name].map((column) => table.numbers(column).slice(1, -1));
    const misses = difference(
      x.map((place) => interpolate(finest, place)),
      y,
    );
    check.small(`${name} on the centreline`, largestMagnitude(misses), {
      tolerance: reference.tolerance * Math.max(1, reference.cells / cells) ** 2,
      ...grounds,
    });
    curves.push({ label: `${name}, ${reference.name}`, style: 'points', colour, x, y });
    const worst = Math.max(0, misses.map(Math.abs).indexOf(largestMagnitude(misses)));
    for (const row of new Set([worst, y.indexOf(Math.min(...y))])) {
      const series = profiles.map((profile, level) => ({
        size: grids[level].size,
        value: profile ? interpolate(profile, x[row]) : Number.NaN,
      }));
      comparisons.push({
        name: `${name} at ${along} = ${x[row]} (${row === worst ? 'furthest off' : 'lowest'})`,
        grids: series,
        reference: y[row],
      });
    }
  }
  plot.curves('Velocity on the centrelines', { x: length('place along the line'), y: speed('velocity') }, curves);
  if (grids.length > 1) showUncertainty(plot, comparisons);
}

export default defineCase({
  id: 'flow/lid-driven-cavity',
  title: 'Lid-driven cavity',
  purpose:
    'Steady flow in a square whose lid slides. It tests fixed and moving no-slip walls together with convection.',
  equations: [
    String.raw`\mathbf{u}\cdot\nabla\mathbf{u} = -\nabla p + \frac{\nabla^2\mathbf{u}}{\mathrm{Re}}, \qquad \nabla\cdot\mathbf{u} = 0, \qquad u(x,1) = 1`,
  ],
  sources: [
    'Ghia, Ghia and Shin 1982, J. Comput. Phys. 48(3), 387-411',
    'Botella and Peyret 1998, Comput. Fluids 27, 421-433',
  ],
  parameters: {
    reynolds: parameter.between(100, 1, 3000, { description: 'Reynolds number', symbol: String.raw`\mathrm{Re}` }),
    cells: parameter.count(64, 16, { description: 'cells along each axis', symbol: 'N' }),
    stretching: parameter.between(1, 1, 100, {
      description: 'stretching towards the walls',
      symbol: String.raw`\alpha`,
    }),
  },
  variants: [
    { name: 're-100', tier: 'quick' },
    { name: 're-1000', tier: 'standard', params: { reynolds: 1000, cells: 128 } },
  ],
  memory: ({ cells }) => cells ** 2 * flowBytesPerCell.variable,
  judging(params) {
    if (!references.some(({ reynolds }) => reynolds === params.reynolds))
      throw new InputError('only the Reynolds numbers 100 and 1000 have a table to compare with');
    return {
      setUp: [
        `A square of side 1 m, with ${params.cells} cells along each side, holds fluid with a kinematic viscosity of ${1 / params.reynolds} m²/s.`,
        'The lid at y = 1 slides at 1 m/s towards +x, and the other walls rest. Run to the steady state.',
        'Write the whole field on its grid, or points along x = 0.5 and y = 0.5, or the two lines side by side as y, u, x, v.',
      ],
      coordinates: overSpace([0, 1], [0, 1]).map((coordinate) => ({ ...coordinate, otherwise: 0.5 })),
      quantities: [0, 1].map((axis) => ({ ...velocityColumn(axis), optional: true })),
      size: 1 / params.cells,
      spacingOf(source, samples) {
        const [first] = components.flatMap(
          (component) => profileInFile(source, component, samples.get(component.name)) ?? [],
        );
        if (!first) throw new InputError(`${source} holds neither u along y nor v along x`);
        return cellSizeOf(first.places, [0, 1]);
      },
      judge(trial) {
        const grids = trial.runs.map(({ source, size, get }) => ({
          size,
          profile: (component: Component) => profileInFile(source, component, get(component.name)),
        }));
        judgeCentrelines(trial, params, grids);
      },
    };
  },
  async run(context) {
    const { params, backend, check, plot, note } = context;
    const { reynolds, cells } = params;
    const tabulated = references.some((item) => item.reynolds === reynolds);
    if (!tabulated) note('No table has this Reynolds number.');
    // Two coarser grids show the uncertainty of the comparison. An even count puts faces on the centrelines.
    const grids: Grid[] = [];
    for (const share of tabulated ? [1 / 2, 0.7] : [])
      grids.push(await settle(backend, params, 2 * Math.round((share * cells) / 2)));
    const finest = await settle(backend, params, cells);
    const { flow, u, change } = finest;
    check.small('steady state', change, {
      tolerance: 1e-5,
      metric: 'largest change of u in a fiftieth of the viscous time',
      evidence: 'conservation',
      reason: 'a thousandth of the tolerance of the comparison',
    });
    const topRow = u.values.slice(-(cells + 1));
    const work =
      sum(topRow.map((value, face) => (u.extents[0][face] * (1 - value)) / (flow.grid.widths[1][cells - 1] / 2))) /
      reynolds;
    check.near('work of the lid', (await flow.totals()).dissipation, {
      expected: work,
      relative: 1e-4,
      metric: 'dissipation, against the stress on the lid times its speed',
      evidence: 'conservation',
      reason: 'they are equal in a steady state',
    });

    judgeCentrelines(context, params, [...grids, finest]);
    showPlane(plot, 'Horizontal velocity', u, speed('u'));
  },
});
