import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { length } from '../flow/shared.js';
import { centimetre, fillTank, follow, highest, level, literature, overTime, water } from './shared.js';

const [viscosity, diameter] = [0.01, 0.25];
const regimes = { monotone: { densityRatio: 1.03, end: 10 }, overshoot: { densityRatio: 1.1, end: 3.9 } };

export default defineCase({
  id: 'resolved/wall-migration',
  title: 'A settling disk leaves the wall',
  purpose:
    'A disk released near one wall of a channel 1 cm wide drifts to the centreline as it settles. Below a Reynolds number of about 3 it creeps up to it, and above that it overshoots. This tests the small lift that inertia gives. Blasco et al. state neither density nor viscosity, so these are chosen to put Re, of the highest speed V, in each regime.',
  equations: [String.raw`\mathrm{Re} = V d / \nu`],
  sources: [literature.blasco],
  parameters: {
    regime: parameter.choice('monotone', ['monotone', 'overshoot'], {
      description: 'a density ratio of 1.03, or of 1.1',
    }),
    cellsPerCentimetre: parameter.count(40, 32, { description: 'cells in a centimetre' }),
  },
  variants: (['monotone', 'overshoot'] as const).map((regime) => ({
    name: regime,
    tier: 'standard',
    params: { regime },
  })),

  async run({ params: { regime, cellsPerCentimetre }, backend, check, plot, values }) {
    const { densityRatio, end } = regimes[regime];
    const resolved = await fillTank(backend, {
      size: [1, 10],
      cellsPerCentimetre,
      viscosity,
      densityRatio,
      diameter,
      places: [[0.2, 9]],
    });
    const track = await follow(resolved, end, 0.05 / cellsPerCentimetre);
    const farthest = highest(track.of(({ position }) => position[0]));
    const reynolds = (highest(track.of(({ velocity }) => -velocity[1])) * diameter * centimetre * water) / viscosity;
    values({ farthest, finalPlace: track.last.position[0], reynolds });
    const grounds = { metric: 'largest distance from the first wall, in m', evidence: 'simulation' } as const;
    if (regime === 'monotone')
      check.atMost('no overshoot', farthest, {
        ...grounds,
        limit: 0.505 * centimetre,
        reason: 'Blasco et al. find none from Re 0.1 to 2; up to 0.5 % of the width counts as none',
      });
    else
      check.near('overshoot', farthest, {
        ...grounds,
        expected: 0.53 * centimetre,
        tolerance: 0.02 * centimetre,
        reason:
          'Blasco et al. find a small one above Re 3, and give no number; the band is this case’s own, 1 to 5 % of the width past the centreline',
      });
    check.near('ends on the centreline', track.last.position[0], {
      metric: `distance from that wall in m at t = ${end} s`,
      evidence: 'exact',
      expected: 0.5 * centimetre,
      tolerance: 0.005 * centimetre,
      reason: 'a sixtieth of the way that it has come',
    });
    plot.curves('Distance from the wall', overTime(length('x')), [
      track.curve('computed', ({ position }) => position[0]),
      level('centreline', 0.5 * centimetre, 0, end),
    ]);
  },
});
