import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { length } from '../flow/shared.js';
import { centimetre, fillTank, follow, gapBetween, highest, literature, lowest, overTime, showFlow } from './shared.js';

const diameter = 0.2;

export default defineCase({
  id: 'resolved/draft-kiss-tumble',
  title: 'Drafting, kissing and tumbling',
  purpose:
    'Of two disks of 2 mm that settle one above the other, the upper one catches up in the wake of the lower. They kiss, held two cells apart by the repulsion, then tumble, and part with their order changed. Tumbling is an instability, whose time depends on what disturbs the pair, so only the time of the kiss is compared: Wan and Turek have the disks part at 1.7 s, and here, with the default parameters, they part at about 3 s.',
  equations: [],
  sources: [literature.wan, literature.blasco],
  parameters: {
    cellsPerCentimetre: parameter.count(48, 44, { description: 'cells in a centimetre' }),
    offset: parameter.between(1e-5, 1e-5, 1e-4, { description: 'sideways shift of the upper disk', unit: 'm' }),
  },
  variants: [{ tier: 'standard' }],

  async run({ params: { cellsPerCentimetre, offset }, backend, check, plot, values }) {
    const places = [
      [1 + offset / centimetre, 7.2],
      [1, 6.8],
    ] as const;
    const resolved = await fillTank(backend, {
      size: [2, 8],
      cellsPerCentimetre,
      viscosity: 1e-3,
      densityRatio: 1.01,
      diameter,
      places,
    });
    const step = 0.12 / cellsPerCentimetre;
    const track = await follow(resolved, 2.5, step);
    await showFlow(plot, resolved);
    await track.extend(5, step);
    const gaps = track.of((upper, [, lower]) => gapBetween(upper, lower));
    const kiss = gaps.findIndex((gap) => gap < 0.05 * centimetre);
    const kissTime = track.times[kiss] ?? Number.NaN;
    values({ kissTime, smallestGap: lowest(gaps) });
    check.near('kiss', kissTime, {
      metric: 'time in s at which the gap first falls below 0.5 mm',
      evidence: 'simulation',
      expected: 1.13,
      tolerance: 0.2,
      reason: 'the time depends on the grid, and on what counts as touching',
    });
    check.atLeast('no overlap', lowest(gaps), {
      metric: 'smallest gap, in m',
      evidence: 'conservation',
      limit: 0,
      reason: 'bodies may not enter each other',
    });
    const sequence = { evidence: 'simulation', reason: 'both papers find this sequence' } as const;
    check.atLeast('tumble', highest(track.of((upper, [, lower]) => lower.position[1] - upper.position[1])), {
      ...sequence,
      metric: 'the most that the disk which began above is below the other, in m',
      limit: 0,
    });
    check.atLeast('parting', highest(gaps.slice(kiss)), {
      ...sequence,
      metric: 'largest gap after the kiss, in m',
      limit: diameter * centimetre,
    });
    plot.curves('Gap between the disks', overTime(length('gap')), [
      { label: 'computed', style: 'line', x: track.times, y: gaps },
    ]);
    plot.curves('Paths', { x: length('x'), y: length('y') }, [track.path('began above'), track.path('began below', 1)]);
  },
});
