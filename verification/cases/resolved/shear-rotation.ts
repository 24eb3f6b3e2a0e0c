import { createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { referenceData } from '../../oracles/reference-data.js';
import { interpolateLogarithm } from '../../oracles/simple-cubic.js';
import { cellsAcross, follow, level, literature, overTime, plane, showFlow, stepParameter } from './shared.js';

const [wallSpeed, end] = [0.02, 300];

export default defineCase({
  id: 'resolved/shear-rotation',
  title: 'A pinned disk in shear',
  purpose:
    'A disk that is free to turn lies midway between two sliding walls, 4 m apart. A small one turns at half the rate of shear, and the walls slow a larger one. This tests the balance of torque on a free body.',
  equations: [String.raw`\omega \to -\dot\gamma/2 \quad (R \to 0)`],
  sources: [literature.wan],
  parameters: {
    radius: parameter.between(0.4, 0.2, 1, { description: 'radius of the disk', symbol: 'R', unit: 'm' }),
    cells: cellsAcross(64, 64, 'channel'),
    step: stepParameter(0.4),
  },
  // The steady state does not depend on the step, which the standard runs show at ν Δt / h² = 0.2.
  variants: [
    ...[0.4, 1].map((radius) => ({ name: `radius-${radius}`, tier: 'quick' as const, params: { radius } })),
    ...[0.4, 1].map((radius) => ({
      name: `radius-${radius}-short-step`,
      tier: 'standard' as const,
      params: { radius, step: 0.078 },
    })),
  ],

  async run({ params: { radius, cells, step }, backend, check, plot, values, note }) {
    const sliding = (speed: number) => ({ type: 'wall', velocity: [0, speed, 0] }) as const;
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid: plane(4, 6, 4 / cells),
        fluid: { density: 1, viscosity: 0.01 },
        boundaries: { x: [sliding(wallSpeed), sliding(-wallSpeed)] },
        initial: { velocity: [0, (x) => wallSpeed * (1 - x / 2), 0] },
      },
      bodies: [{ shape: 'disk', position: [2, 3, 0], radius, density: 1, motion: 'pinned', spin: [0, 0, 0] }],
    });
    const track = await follow(resolved, end, Math.min(step, 25.6 / cells));
    const table = referenceData('wan-2006-shear-rotation.csv');
    const spins = table.numbers('omega_final');
    const rows = table.numbers('radius').map((own, row) => ({ place: own ** 2, drag: -spins[row] }));
    const expected = -interpolateLogarithm(rows.slice(-3), radius ** 2);
    if (!rows.some(({ place }) => place === radius ** 2))
      note('The reference is interpolated in R², between the radii 0.2, 0.4 and 1.');
    values({ spin: track.last.spin[2] });
    check.near('spin', track.last.spin[2], {
      metric: `angular velocity in rad/s at t = ${end} s`,
      evidence: 'simulation',
      expected,
      relative: 0.01,
      reason:
        'the walls slow the disk by up to 14 %, and the paper does not say what holds at the ends of its channel, which are periodic here',
    });
    plot.curves('Spin of the disk', overTime({ label: 'spin', unit: 'rad/s' }), [
      track.curve('computed', ({ spin }) => spin[2]),
      level('Wan and Turek', expected, 0, end),
    ]);
    await showFlow(plot, resolved);
  },
});
