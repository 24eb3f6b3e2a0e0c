import { defineCase } from '../../harness/case.js';
import { referenceData } from '../../oracles/reference-data.js';
import { number } from '../flow/shared.js';
import { channel, coefficient, openChannel } from './channel.js';
import { cellsAcross, follow, highest, level, literature, overTime, showFlow } from './shared.js';

const [meanSpeed, from, end] = [1, 7, 8];

/** From the first to the last time that a curve rises through zero. */
function frequencyOf(times: ArrayLike<number>, values: ArrayLike<number>): number {
  const crossings: number[] = [];
  for (let row = 1; row < values.length; row++)
    if (values[row - 1] < 0 && values[row] >= 0)
      crossings.push(times[row] - ((times[row] - times[row - 1]) * values[row]) / (values[row] - values[row - 1]));
  return (crossings.length - 1) / (crossings[crossings.length - 1] - crossings[0]);
}

export default defineCase({
  id: 'resolved/cylinder-re100',
  title: 'Vortex shedding from a cylinder in a channel',
  purpose:
    'A cylinder of diameter D = 0.1 m lies in a channel 0.41 m wide, whose mean speed is Ū = 1 m/s. At this Reynolds number of 100 it sheds vortices. The peaks of its coefficients of drag and lift, and the frequency f of the lift, test the force on a body in unsteady flow.',
  equations: [String.raw`\mathrm{St} = f D / \bar U`],
  sources: [literature.schaefer, literature.wan],
  parameters: { cells: cellsAcross(20, 20) },
  variants: [
    { name: 'cells-20', tier: 'standard' },
    { name: 'cells-40', tier: 'extended', params: { cells: 40 } },
  ],

  async run({ params: { cells }, backend, check, plot, values }) {
    const resolved = await openChannel(backend, cells, meanSpeed);
    const track = await follow(resolved, end, 0.02 / cells);
    const [drag, lift] = [0, 1].map((axis) => track.curve('computed', coefficient(axis, meanSpeed), from));
    const found = {
      highestDrag: highest(Array.from(drag.y)),
      highestLift: highest(Array.from(lift.y)),
      strouhal: (frequencyOf(lift.x, lift.y) * channel.diameter) / meanSpeed,
    };
    values(found);
    const table = referenceData('schaefer-1996-cylinder-re100.csv');
    const middles = table.numbers('lower').map((lower, row) => (lower + table.numbers('upper')[row]) / 2);
    for (const [row, value] of Object.values(found).entries())
      check.near(['highest drag', 'highest lift', 'Strouhal number'][row], value, {
        metric: `from t = ${from} to ${end} s, against the middle of the benchmark's interval`,
        evidence: 'simulation',
        expected: middles[row],
        relative: [0.04, 0.1, 0.03][row] * (cells < 40 ? 2 : 1),
        reason: `the boundary layer is only ${cells / 10} cells thick; with 40 cells or more across the cylinder, the limits are halved`,
      });
    plot.curves('Drag', overTime(number('drag coefficient')), [
      drag,
      level('highest of the benchmark', middles[0], from, end),
    ]);
    plot.curves('Lift', overTime(number('lift coefficient')), [
      lift,
      level('highest of the benchmark', middles[1], from, end),
    ]);
    await showFlow(plot, resolved);
  },
});
