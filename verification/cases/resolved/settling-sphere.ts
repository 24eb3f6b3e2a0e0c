import { type Backend, resolvedBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { rootMeanSquare } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { number, speed } from '../flow/shared.js';
import { highest, literature, overTime, showFlow, Track } from './shared.js';
import { dragWhenHeld, releaseSphere, tank } from './tank.js';

const fluids = ['1', '2', '3', '4'] as const;
const [density, gravity, firstGap, papersCells] = [1120, 9.81, 0.12, 100];
const { diameter } = tank;
/** Up to here the fall becomes steady before the floor is felt. */
const steadyReynolds = 5;
const beyondReach =
  'the reference is out of reach for the stated oil and tank. The table on this page has the steady speed on an infinitely fine grid, which is 6 % below it; even without inertia, which only adds drag, it is 4 % below. The reference is the highest point of a digitised curve, and the paper itself prints a peak that is 3 % lower';

/** Extrapolated from two grids, at second order. */
async function convergedDrag(backend: Backend, reynolds: number): Promise<number> {
  const [coarse, fine] = [await dragWhenHeld(backend, 6, reynolds), await dragWhenHeld(backend, 9, reynolds)];
  return fine + (fine - coarse) / (1.5 ** 2 - 1);
}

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
    cells: parameter.count(60, 48, { description: 'cells across the tank' }),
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

  async run({ params: { fluid, cells, courant }, backend, check, plot, values, note, outsideData }) {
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
      gravity,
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
      reason: 'the measured peaks are 0.95 to 0.99 of it, and a coarse grid may be off by a tenth',
    });
    const ratios = referenceData('tencate-2002-peak-ratios.csv');
    const [printed, simulated] = ['measured_ratio', 'simulated_ratio'].map(
      (column) => ratios.numbers(column)[Number(fluid) - 1] * ratios.numbers('unbounded_speed')[Number(fluid) - 1],
    );
    const peaks: [string, number][] = [
      ['measured: highest point of the digitised curve', measured],
      ['measured: as printed in the paper', printed],
      ['simulated by ten Cate et al.', simulated],
      ['computed', peakSpeed],
    ];
    const accuracy = { evidence: 'experiment', relative: 0.05 } as const;
    check.near('peak speed, as printed', peakSpeed, {
      ...accuracy,
      metric: 'in m/s, against the measured one in Table II of the paper, taken at second hand',
      expected: printed,
      reason: 'the curve and the table of the paper differ by up to 4 %',
    });
    let converged = false;
    if (reynolds < steadyReynolds) {
      const stokesSpeed = ((density - fluidDensity) * gravity * diameter ** 2) / (18 * viscosity);
      const steadySpeed = stokesSpeed / (await convergedDrag(backend, (reynolds * peakSpeed) / unbounded));
      const creepingSpeed = stokesSpeed / (await convergedDrag(backend, 0.01));
      values({ steadySpeed, creepingSpeed });
      peaks.push(
        ['from the drag when held, grid extrapolated', steadySpeed],
        ['the same without inertia', creepingSpeed],
      );
      converged = Math.abs(peakSpeed / steadySpeed - 1) < 0.01;
      check.near('falling against held', peakSpeed, {
        metric:
          'peak speed in m/s, against that at which the drag of a sphere held between sliding walls bears the weight',
        evidence: 'conservation',
        expected: steadySpeed,
        relative: 0.03,
        reason:
          'the drag cannot depend on the frame; a sphere 7 cells across has 1 % too little, and long steps take up to 2 %',
      });
    }
    if (cells >= papersCells)
      check.near('peak speed', peakSpeed, {
        ...accuracy,
        metric: 'in m/s, against the highest point of the measured curve',
        expected: measured,
        reason: 'the measured curves scatter by 2 %, and the sphere is 15 cells across',
        known: fluid === '1' && converged && Math.abs(peakSpeed / printed - 1) < 0.05 ? beyondReach : undefined,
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
    note(
      `The step is ${(1000 * step).toPrecision(2)} ms, where Apte and Finn take 0.5 ms. On 60 cells, a step four times shorter raises the peak by 0.1 % in the thickest oil and by 0.5 % in the thinnest. The sphere starts from a gap of 8 diameters; the measured curves begin up to a quarter of a diameter higher. The run ends one cell above the floor. The peak of the digitised curve is checked only on 100 cells or more; in the thickest oil it is a known failure, since it lies above even the speed without inertia.`,
    );
    plot.curves('Vertical velocity', overTime(speed('velocity')), [
      velocity,
      ...speeds,
      { label: 'peak of the measured curve', style: 'dashed', x: [0, resolved.time], y: [-measured, -measured] },
    ]);
    plot.curves('Height', overTime(number('gap over diameter')), [gap, ...heights]);
    plot.table(
      'Peak speed',
      ['source', 'speed (mm/s)', 'from the first (%)'],
      peaks.map(([source, peak]) => [
        source,
        ...[1000 * peak, 100 * (peak / measured - 1)].map((value) => Number(value.toFixed(1))),
      ]),
    );
  },
});
