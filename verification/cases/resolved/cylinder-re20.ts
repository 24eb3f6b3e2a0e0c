import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { referenceData } from '../../oracles/reference-data.js';
import { number } from '../flow/shared.js';
import { coefficient, openChannel } from './channel.js';
import { cellsAcross, follow, level, literature, overTime, showFlow } from './shared.js';

const [meanSpeed, end] = [0.2, 8];

export default defineCase({
  id: 'resolved/cylinder-re20',
  title: 'Steady flow past a cylinder in a channel',
  purpose:
    'A cylinder of diameter D = 0.1 m lies in a channel 0.41 m wide, whose mean speed is Ū = 0.2 m/s. Its drag at this Reynolds number of 20 is known to many digits. It tests the force on a fixed body, by the constraint and by the stress around it. The small lift comes from its lying 5 mm off the centreline.',
  equations: [String.raw`C_d = \frac{2 F_x}{\rho \bar U^2 D}, \qquad C_l = \frac{2 F_y}{\rho \bar U^2 D}`],
  sources: [literature.schaefer, literature.wan],
  parameters: {
    cells: cellsAcross(20, 20),
    courant: parameter.between(0.2, 0.01, 0.35, { description: 'cells that the mean flow passes in a step' }),
  },
  variants: [20, 40].map((cells) => ({
    name: `cells-${cells}`,
    tier: 'standard',
    params: { cells, courant: cells < 40 ? 0.2 : 0.35 },
  })),

  async run({ params: { cells, courant }, backend, check, plot, values }) {
    const resolved = await openChannel(backend, cells, meanSpeed);
    const track = await follow(resolved, end, (courant * 0.1) / (cells * meanSpeed));
    const [drag, lift] = [coefficient(0, meanSpeed), coefficient(1, meanSpeed)];
    const table = referenceData('schaefer-1996-cylinder-re20.csv');
    const [[expected], [expectedLift]] = [table.numbers('Cd'), table.numbers('Cl')];
    const [stress] = await resolved.integrateStress();
    values({
      dragCoefficient: drag(track.last),
      liftCoefficient: lift(track.last),
      stressDragCoefficient: drag(stress),
    });
    check.near('drag', drag(track.last), {
      metric: `coefficient at t = ${end} s`,
      evidence: 'simulation',
      expected,
      relative: cells < 40 ? 0.03 : 0.015,
      reason: 'the Cartesian grids of Wan and Turek are off by as much at this resolution',
    });
    check.near('lift', lift(track.last), {
      metric: `coefficient at t = ${end} s`,
      evidence: 'simulation',
      expected: expectedLift,
      relative: 0.5,
      reason: 'it is a five-hundredth of the drag, so only its sign and rough size are asked for',
    });
    check.near('drag from the stress', drag(stress), {
      metric: 'stress on a hull around the cylinder, against the force of the constraint',
      evidence: 'conservation',
      expected: drag(track.last),
      relative: 0.05,
      reason: 'the hull lies up to a cell out, and the momentum that crosses it is left out',
    });
    plot.curves('Drag', overTime(number('drag coefficient')), [
      track.curve('computed', drag, 0.2),
      level('benchmark', expected, 0, end),
    ]);
    await showFlow(plot, resolved, [0, 1, 0, 1]);
  },
});
