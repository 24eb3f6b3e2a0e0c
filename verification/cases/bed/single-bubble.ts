import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import type { Bubble } from '../../oracles/bubbles.js';
import { balanceEquation } from './balance.js';
import { air, bedParameters, type Column, looseBed } from './column.js';
import { runBed } from './run.js';
import { bubbleVoidage, readBubbles, showSlice } from './views.js';

const side = 0.06;
const cell = 0.006;
const nozzle = 0.012;

export default defineCase({
  id: 'bed/single-bubble',
  title: 'A bubble blown by a jet',
  purpose:
    'A square jet starts under a loose bed of 61,000 spheres of 1.5 mm, which the background flow just fluidizes. It opens one bubble on the axis, which holds less than the jet has blown in, since gas leaks into the bed. The published bed is a cylinder with 1.77 million hard spheres, so there are no reference numbers, and the size of the bubble is only bounded.',
  equations: [
    String.raw`V_b = \sum_{\varepsilon > ${bubbleVoidage}} \varepsilon\,V_{\text{cell}} < U_j A_j\,t`,
    balanceEquation,
  ],
  sources: ['Wu, Berrouk and Nandakumar (2009), section 5.1 and Table 1'],
  parameters: {
    backgroundVelocity: parameter.nonNegative(1.02, {
      description: 'Superficial velocity around the jet',
      symbol: 'U',
      unit: 'm/s',
    }),
    jetVelocity: parameter.positive(17, { description: 'Superficial velocity of the jet', symbol: 'U_j', unit: 'm/s' }),
    ...bedParameters({ endTime: 0.11, particleStep: 2e-5, restitution: 0.95, friction: 0.2, drag: 'gidaspow' }),
  },
  variants: [{ tier: 'standard' }],
  async run(context) {
    const { params, check, plot, values } = context;
    const column: Column = {
      ...{ size: [side, side, 3 * side], cells: [10, 10, 30], gas: air, density: 2400, diameters: [1.5e-3] },
      background: params.backgroundVelocity,
      jets: [{ centre: [side / 2, side / 2], size: [nozzle, nozzle], speed: params.jetVelocity }],
    };
    const [times, volumes] = [[0], [0]];
    const fullest = { time: Number.NaN, bubbles: [] as Bubble[] };
    const { bed } = await runBed(context, column, looseBed(column, 61_000, params.seed), {
      startUp: 0,
      every: 0.005,
      async measure(bed) {
        const bubbles = await readBubbles(bed, column);
        if (bubbles[0]?.volume > Math.max(...volumes)) Object.assign(fullest, { time: bed.time, bubbles });
        times.push(bed.time);
        volumes.push(bubbles[0]?.volume ?? 0);
      },
    });
    const { time, bubbles } = fullest;
    const { volume, diameter, centre } = bubbles[0] ?? { volume: Number.NaN, diameter: Number.NaN, centre: [] };
    const injected = params.jetVelocity * nozzle ** 2 * params.endTime;
    const shares = volumes.slice(1).map((own, sample) => (own * params.endTime) / (injected * times[sample + 1]));
    check.near('bubbles', bubbles.length, {
      expected: 1,
      tolerance: 0,
      metric: `Groups of connected cells with a voidage above ${bubbleVoidage}, the freeboard left out, when the bubble is largest`,
      evidence: 'conservation',
      reason:
        'One jet opens one bubble. It is not counted at the end: by then the jet has blown in more than the volume of this small bed, and the roof is so thin that on the grid the bubble joins the freeboard, and its volume reads 0.',
    });
    check.small('distance from the axis', Math.hypot(centre[0] - side / 2, centre[1] - side / 2), {
      tolerance: cell,
      metric: 'Of the centre of the bubble at that time, in m',
      evidence: 'conservation',
      reason: 'One cell: only the random packing breaks the symmetry.',
    });
    check.atMost('volume of the bubble', volume > 0 ? Math.max(...shares) : Number.NaN, {
      limit: 1,
      metric: 'Gas in the bubble over that which the jet has blown in: the most at any time',
      evidence: 'conservation',
      reason: 'Gas leaks from the bubble into the bed.',
    });
    values({ bubbleVolume: volume, bubbleDiameter: diameter, bubbleHeight: centre[2], bubbleTime: time });
    plot.curves(
      'Growth of the bubble',
      { x: { label: 'Time', unit: 's' }, y: { label: 'Volume of gas', unit: 'm³' } },
      [
        { label: 'blown in by the jet', style: 'dashed', x: [0, params.endTime], y: [0, injected] },
        { label: 'in the closed bubble', style: 'linePoints', x: times, y: volumes },
      ],
    );
    await showSlice(context, bed, column, { top: 2 * side });
  },
});
