import type { Snapshot } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import type { Grounds } from '../../harness/checks.js';
import type { Curve } from '../../harness/figures.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { mean, rootMeanSquare } from '../../oracles/norms.js';
import type { DataTable } from '../../oracles/reference-data.js';
import { balanceEquation } from './balance.js';
import { air, bedParameters, type Column, looseBed } from './column.js';
import { runBed } from './run.js';
import { across, Bins, readMotion, showSlice } from './views.js';

const measuredAt = 0.9;
const parameters = {
  superficialVelocity: parameter.positive(measuredAt, {
    description: 'Superficial velocity of the gas',
    symbol: 'U',
    unit: 'm/s',
  }),
  ...bedParameters({ endTime: 6, particleStep: 4e-5, restitution: 0.97, friction: 0.1, drag: 'gidaspow' }),
};
type Context = CaseContext<ValuesOf<typeof parameters>>;

const count = 9240;
const diameter = 1.2e-3;
const size = [0.044, 0.01, 0.12] as const;
const voidageHeights = [0.0164, 0.0312];
const velocityHeights = [0.015, 0.025, 0.035];

const looseAtWalls =
  'The model is too loose beside the walls: 0.62, where 0.37 to 0.45 was measured, as in a packed bed. The independent solver sediFoam has the same gap: its stored profiles give 0.61 there and 0.70 in the middle, against 0.71 here. An error above 0.15 is not excused.';

/** The measurements in a file, or else why they cannot be used. */
function measurements({ params, outsideData }: Context, file: string): DataTable | string {
  if (params.superficialVelocity !== measuredAt) return `the measurements were made at ${measuredAt} m/s`;
  return outsideData(file) ?? `${file} is not in the folder given with --data`;
}

function profileAt(table: DataTable, quantity: string, level: number): { x: number[]; y: number[] } {
  const heights = table.numbers('y_m');
  const [x, y] = ['x_m', quantity].map((name) =>
    table.numbers(name).filter((_, row) => Math.abs(heights[row] - level) < 1e-6),
  );
  return { x, y };
}

function compared(
  levels: number[],
  computed: Pick<Curve, 'x' | 'y'>[],
  table: DataTable | string,
  quantity: string,
): Curve[] {
  return levels.flatMap((level, colour): Curve[] => {
    const label = `${Number((1000 * level).toPrecision(3))} mm`;
    const own: Curve = { label, style: 'line', colour, ...computed[colour] };
    if (typeof table === 'string') return [own];
    return [own, { label: `${label}, measured`, style: 'points', colour, ...profileAt(table, quantity, level) }];
  });
}

function judgeVoidage(context: Context, solids: Snapshot): void {
  const { check, plot, values } = context;
  const [centres, depths] = solids.coordinates;
  // The filter mirrors at a wall, so the field is level there.
  const inside = (x: number): number => Math.max(centres[0], Math.min(centres[centres.length - 1], x));
  const voidage = (x: number, level: number): number => 1 - mean(depths.map((y) => solids.at(inside(x), y, level)));
  const table = measurements(context, 'mueller-2009-bed-voidage.csv');
  for (const level of voidageHeights) {
    const name = `voidage at ${(1000 * level).toFixed(1)} mm`;
    const grounds: Grounds = {
      metric: 'Root mean square, over the measured points, of the error in the voidage averaged over time and depth',
      evidence: 'experiment',
      reason:
        'The measurements are read from figures, and their two halves, which should mirror each other, differ by up to about 0.05.',
    };
    if (typeof table === 'string') check.skip(name, grounds, table);
    else {
      const { x, y } = profileAt(table, 'voidage', level);
      const error = rootMeanSquare(x.map((place, point) => voidage(place, level) - y[point]));
      const explained = level === voidageHeights[1] && error < 0.15;
      check.small(name, error, { ...grounds, tolerance: 0.06, ...(explained && { known: looseAtWalls }) });
    }
  }
  const profiles = voidageHeights.map((level) => ({ x: centres, y: centres.map((x) => voidage(x, level)) }));
  values({ lowerVoidage: mean(profiles[0].y), upperVoidage: mean(profiles[1].y) });
  plot.curves(
    'Mean voidage',
    { x: across, y: { label: 'Voidage', unit: '' } },
    compared(voidageHeights, profiles, table, 'voidage'),
  );
}

export default defineCase({
  id: 'bed/mueller',
  title: 'A bubbling bed against magnetic-resonance measurements',
  purpose:
    'Air bubbles through 9240 spheres of 1.2 mm and 1000 kg/m³, in a column 44 mm wide and 10 mm deep. Bubbles gather in the middle, where they lift the particles, which come down along the walls. The mean voidage is judged against measurements, and the mean velocity of the particles is shown beside them. Restitution and friction are assumed, not measured.',
  equations: [String.raw`\overline{\Delta p}\,A \approx W`, balanceEquation],
  sources: [
    'Müller et al. (2008), Powder Technology, and (2009), Particuology: measurements as digitised in the test cases of sediFoam',
  ],
  parameters,
  variants: [{ tier: 'extended' }],
  async run(context) {
    const { params, check, plot, values, note } = context;
    const column: Column = {
      size,
      cells: [12, 3, 32],
      gas: air,
      density: 1000,
      diameters: [diameter],
      background: params.superficialVelocity,
    };
    const rises = velocityHeights.map(() => new Bins(22, size[0]));
    const total = new Float64Array(12 * 3 * 32);
    let samples = 0;
    const { bed, weight, pressureDrop } = await runBed(context, column, looseBed(column, count, params.seed), {
      startUp: 1 / 6,
      every: 0.004,
      async measure(bed) {
        for (const [cell, solid] of (await bed.readSolidFraction()).values.entries()) total[cell] += solid;
        samples++;
        const { x, z, rise } = await readMotion(bed);
        for (const [line, level] of velocityHeights.entries())
          for (let index = 0; index < z.length; index++)
            if (Math.abs(z[index] - level) < diameter) rises[line].add(x[index], rise[index]);
      },
    });
    check.near('pressure drop', pressureDrop, {
      expected: weight / (size[0] * size[1]),
      relative: 0.03,
      metric: 'Mean pressure drop in Pa, against the weight of the bed per area',
      evidence: 'conservation',
      reason: 'The gas carries a fluidized bed, but for what collisions pass to the floor and the walls.',
    });
    const solids = await bed.readSolidFraction();
    solids.values.set(total.map((sum) => sum / samples));
    judgeVoidage(context, solids);

    const table = measurements(context, 'mueller-2008-bed-particle-velocity.csv');
    if (typeof table === 'string') note(`The velocities are shown without measurements: ${table}.`);
    const profiles = rises.map((bins) => ({ x: bins.centres, y: bins.means() }));
    values({ centreVelocity: mean(profiles[1].y.subarray(10, 12)) });
    plot.curves(
      'Mean velocity of the particles',
      { x: across, y: { label: 'Vertical velocity', unit: 'm/s' } },
      compared(velocityHeights, profiles, table, 'v_m_per_s'),
    );
    await showSlice(context, bed, column, { top: 0.08 });
  },
});
