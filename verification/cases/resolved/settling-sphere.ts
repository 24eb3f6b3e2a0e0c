import { resolvedBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { rootMeanSquare } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { number, speed } from '../flow/shared.js';
import { highest, literature, overTime, showFlow, Track } from './shared.js';
import { releaseSphere, tank } from './tank.js';

const fluids = ['1', '2', '3', '4'] as const;
const [density, firstGap, papersCells] = [1120, 0.12, 100];
const { diameter } = tank;
const thickestOil =
  'the peak is 6 % below the measured one, and changes by only 0.5 % from 60 to 100 cells. The measurements disagree among themselves: the highest point of the velocity curve is 0.0370 m/s, but the slope of the height curve, from 6 to 2 diameters, is 0.0355 m/s';

function valueAt({ x, y }: Curve, place: number): number {
  const row = Array.from(x).findIndex((own) => own >= place);
  return y[row] + ((y[row - 1] - y[row]) * (x[row] - place)) / (x[row] - x[row - 1]);
}

export default defineCase({
  id: 'resolved/settling-sphere',
  title: 'A sphere settles in oil, against experiment',
  purpose:
    'Ten Cate et al. released a nylon sphere of 15 mm in a small tank, in four silicone oils, at Reynolds numbers from 1.5 to 32. It gathers speed, falls steadily, and slows as it squeezes the oil out from under it. Nothing in the solver is fitted to this.',
  equations: [String.raw`u_\infty = \frac{\mathrm{Re}\,\mu}{\rho_f\,d}`],
  sources: ['ten Cate, Nieuwstad, Derksen and Van den Akker 2002, Phys. Fluids 14, 4012', literature.apte],
  parameters: {
    fluid: parameter.choice('4', fluids, { description: 'the oil, from the thickest to the thinnest' }),
    cells: parameter.count(60, 40, { description: 'cells across the tank' }),
    courant: parameter.between(0.33, 0.01, 0.4, {
      description: 'cells that the sphere would fall in a step at u∞; less in thick oil',
    }),
  },
  variants: [60, papersCells].flatMap((cells) =>
    fluids.map((fluid) => ({
      name: `fluid-${fluid}${cells === papersCells ? '-fine' : ''}`,
      tier: cells === papersCells ? ('extended' as const) : ('standard' as const),
      params: { fluid, cells },
    })),
  ),
  memory: ({ cells }) => 1.6 * cells ** 3 * resolvedBytesPerCell,

  async run({ params: { fluid, cells, courant }, backend, check, plot, values, outsideData }) {
    const table = referenceData('tencate-2002-peak-speeds.csv');
    const [reynolds, fluidDensity, viscosity, measured] = ['Re', 'fluid_density', 'viscosity', 'peak_speed'].map(
      (column) => table.numbers(column)[Number(fluid) - 1],
    );
    const unbounded = (reynolds * viscosity) / (fluidDensity * diameter);
    const spacing = tank.width / cells;
    const step = courant * Math.min(spacing / unbounded, (12 * spacing ** 2 * fluidDensity) / viscosity);
    const resolved = await releaseSphere(backend, {
      cells,
      fluid: { density: fluidDensity, viscosity },
      density,
      gravity: 9.81,
      height: firstGap + diameter / 2,
    });
    const track = await new Track(resolved).extend(0);
    // The last cell of the gap is not resolved.
    for (const lastGap of [2 * diameter, spacing]) {
      while (track.last.position[1] - diameter / 2 > lastGap && resolved.time < (2 * firstGap) / unbounded)
        await track.extend(resolved.time + step, step);
      if (lastGap > spacing) await showFlow(plot, resolved);
    }
    const velocity = track.curve('computed', (sphere) => sphere.velocity[1]);
    const gap = track.curve('computed', ({ position }) => position[1] / diameter - 0.5);
    const peakSpeed = highest(track.of((sphere) => -sphere.velocity[1]));
    values({ peakSpeed, finalSpeed: -track.last.velocity[1], fallTime: resolved.time, step });
    check.near('peak speed over u∞', peakSpeed / unbounded, {
      metric: 'u∞ is the terminal speed without walls',
      evidence: 'correlation',
      expected: 0.95,
      tolerance: 0.1,
      reason: 'the measured peaks are 0.96 to 0.99 of it, and a coarse grid may be off by a tenth',
    });
    if (cells >= papersCells)
      check.near('peak speed', peakSpeed, {
        metric: 'against the measured one',
        evidence: 'experiment',
        expected: measured,
        relative: 0.05,
        reason: 'the measured curves scatter by 2 %, and the sphere is 15 cells across',
        known: fluid === '1' && Math.abs(peakSpeed / measured - 1) < 0.065 ? thickestOil : undefined,
      });
    check.atMost('slows before the floor', -track.last.velocity[1] / peakSpeed, {
      metric: 'speed one cell above the floor, where only the oil brakes it, over the peak',
      evidence: 'experiment',
      limit: 0.9,
      reason: 'every measured curve turns before the sphere lands',
    });
    const measurement = (file: string, column: string): Curve[] => {
      const data = outsideData(file);
      const own = (name: string): number[] =>
        data?.numbers(name).filter((_, row) => data.numbers('case')[row] === Number(fluid)) ?? [];
      return data ? [{ label: 'ten Cate et al.', style: 'points', x: own('t_s'), y: own(column) }] : [];
    };
    const speeds = measurement('tencate-2002-settling-velocity.csv', 'u_m_per_s');
    const heights = measurement('tencate-2002-settling-height.csv', 'gap_over_d');
    const grounds = {
      metric: 'RMS difference from the measured gap, in diameters',
      evidence: 'experiment',
      reason: 'two digitisations of the figure differ by up to 0.3, and 5 % of the speed adds 0.2 on average',
    } as const;
    if (heights.length === 0)
      check.skip('height', grounds, 'it needs tencate-2002-settling-height.csv in the folder given with --data');
    for (const { x, y } of heights) {
      const errors = Array.from(x).flatMap((time, row) =>
        time > 0 && time < resolved.time ? valueAt(gap, time) - y[row] : [],
      );
      check.small('height', rootMeanSquare(errors), { ...grounds, tolerance: 0.5 });
    }
    plot.curves('Vertical velocity', overTime(speed('velocity')), [
      velocity,
      ...speeds,
      { label: 'measured peak', style: 'dashed', x: [0, resolved.time], y: [-measured, -measured] },
    ]);
    plot.curves('Height', overTime(number('gap over diameter')), [gap, ...heights]);
  },
});
