import { nacaOutline } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { referenceData } from '../../oracles/reference-data.js';
import { number } from '../flow/shared.js';
import { follow, level, literature, overTime, showFlow } from './shared.js';
import { holdInStream } from './stream.js';

const [reynolds, spacing, end] = [2000, 1 / 400, 15];

export default defineCase({
  id: 'resolved/naca0008',
  title: 'A thin airfoil at low Reynolds number',
  purpose:
    'A NACA 0008 section in a stream at a Reynolds number of 2000 has a steady flow, for which three codes agree on drag and lift. It tests a polygon, with a trailing edge that is thinner than a cell.',
  equations: [String.raw`C_d = \frac{2 F_x}{\rho U^2 c}, \qquad C_l = \frac{2 F_y}{\rho U^2 c}`],
  sources: [literature.apte],
  parameters: {
    incidence: parameter.choice('4', ['0', '4'], { description: 'angle of attack, in degrees' }),
  },
  variants: (['4', '0'] as const).map((incidence) => ({
    name: `degrees-${incidence}`,
    tier: 'extended',
    params: { incidence },
  })),

  async run({ params: { incidence }, backend, check, plot, values }) {
    const grid = {
      cells: [504, 200, 1],
      size: [13, 8, 1],
      origin: [-4, -4, 0],
      focus: { lower: [-0.005, -0.06, 0], upper: [1.005, 0.06, 1], spacing },
    } as const;
    const foil = {
      shape: 'polygon',
      vertices: nacaOutline(0.08),
      angle: (-Number(incidence) * Math.PI) / 180,
    } as const;
    const resolved = await holdInStream(backend, foil, grid, reynolds);
    // The start, whose boundary layer is still thin, takes shorter steps.
    const track = await (await follow(resolved, 0.2, 0.2 * spacing)).extend(end, 0.5 * spacing);
    const table = referenceData('apte-2010-naca0008.csv');
    const [dragCoefficient, liftCoefficient] = track.last.force.map((force) => 2 * force);
    values({ dragCoefficient, liftCoefficient });
    const [drag] = table.numbers(`Cd_${incidence}deg`);
    const [lift] = incidence === '0' ? [0] : table.numbers('Cl_4deg');
    const grounds = {
      metric: `coefficient after ${end} c/U, against that of Apte and Finn`,
      evidence: 'simulation',
      reason: 'three published results span 4 %',
    } as const;
    check.near('drag', dragCoefficient, { ...grounds, expected: drag, relative: 0.06 });
    if (lift > 0) check.near('lift', liftCoefficient, { ...grounds, expected: lift, relative: 0.06 });
    else
      check.small('lift', liftCoefficient, {
        metric: 'coefficient',
        evidence: 'exact',
        tolerance: 1e-3,
        reason: 'the section is symmetric',
      });
    for (const [axis, name] of (lift > 0 ? ['Drag', 'Lift'] : ['Drag']).entries())
      plot.curves(name, overTime(number(`${name.toLowerCase()} coefficient`)), [
        track.curve('computed', ({ force }) => 2 * force[axis], 0.3),
        level('Apte and Finn', [drag, lift][axis], 0, end),
      ]);
    await showFlow(plot, resolved, [-0.3, 1.8, -0.4, 0.4]);
  },
});
