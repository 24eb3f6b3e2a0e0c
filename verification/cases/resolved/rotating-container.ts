import { type Backend, type Body, createResolvedFlow, type ResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { fittedSlope } from '../../oracles/convergence.js';
import { couetteTorque, spinUpEigenvalue } from '../../oracles/resolved-bodies.js';
import { number } from '../flow/shared.js';
import { cellsAcross, closedPlane, densityRatioParameter, follow, literature, overTime, plane } from './shared.js';

const [inner, outer, spin] = [1, 2, 0.01];

function assemble(
  backend: Backend,
  cells: number,
  viscosity: number,
  disk: Pick<Body, 'motion' | 'density'>,
): Promise<ResolvedFlow> {
  const spacing = inner / cells;
  const half = outer + 5 * spacing;
  return createResolvedFlow({
    flow: {
      backend,
      grid: plane(2 * half, 2 * half, spacing, [-half, -half, 0]),
      fluid: { density: 1, viscosity },
      boundaries: closedPlane,
    },
    bodies: [
      { shape: 'disk', position: [0, 0, 0], radius: inner, ...disk },
      {
        shape: 'container',
        position: [0, 0, 0],
        radius: outer,
        thickness: 3 * spacing,
        motion: 'driven',
        spin: [0, 0, spin],
      },
    ],
  });
}

export default defineCase({
  id: 'resolved/rotating-container',
  title: 'Spin-up of a disk in a rotating container',
  purpose:
    'A container of radius b = 2 m starts to turn at Ω = 0.01 rad/s, and viscosity brings the fluid and a free disk of radius a = 1 m up to the same spin. The last of the lag of its spin ω decays at a known rate, that of the slowest mode u(r) of the swirl, and the torque T on a disk that is held is known too. Both tell where the no-slip surfaces lie.',
  equations: [
    String.raw`\Omega - \omega \propto e^{-\nu k^2 t}, \qquad u'' + \frac{u'}{r} - \frac{u}{r^2} = -k^2 u, \quad u(b) = 0, \quad u'(a) - \frac{u(a)}{a} = -\frac{s k^2 a}{4}\,u(a)`,
    String.raw`T = \frac{4\pi\mu\Omega\,a^2 b^2}{b^2 - a^2}`,
  ],
  sources: [literature.wan],
  parameters: {
    viscosity: parameter.between(0.1, 1e-3, 1e3, {
      description: 'kinematic viscosity',
      symbol: String.raw`\nu`,
      unit: 'm²/s',
    }),
    densityRatio: densityRatioParameter(1, 1e-3, 100),
    cells: cellsAcross(16, 8, 'radius of the disk'),
    diffusion: parameter.between(10, 0.05, 10, { description: 'the most that ν Δt / h² may be' }),
    refine: parameter.flag(false, { description: 'also run with twice the cells' }),
  },
  variants: [
    { name: 'coarse', tier: 'quick' },
    { name: 'refined', tier: 'standard', params: { refine: true } },
  ],

  async run({ params: { viscosity, densityRatio, cells, diffusion, refine }, backend, check, plot, values, note }) {
    const rate = viscosity * spinUpEigenvalue(inner, outer, densityRatio);
    const exactTorque = couetteTorque(inner, outer, viscosity, spin);
    // With the default parameters this is 30 s, and the step on the coarse grid has ν Δt / h² = 0.2.
    const end = 11.648 / rate;
    const errors: number[][] = [];
    const curves = [];
    for (const own of refine ? [cells, 2 * cells] : [cells]) {
      const diffusing = (inner / own) ** 2 / viscosity;
      // The container moves at most 0.4 cells in a step.
      const longest = Math.min(diffusion * diffusing, (0.4 * inner) / (own * spin * outer));
      const step = Math.min(longest, (end / 3840) * (16 / own));
      const free = await follow(await assemble(backend, own, viscosity, { density: densityRatio }), end / 2, step);
      // Only the fit needs short steps: a steady state does not depend on them.
      await free.extend(end, Math.min(longest, 10 * step));
      const fixed = await assemble(backend, own, viscosity, { motion: 'fixed' });
      const held = await follow(fixed, 1.5 / viscosity, Math.min(longest, 2 * diffusing));
      const lag = free.curve(`${own} cells`, (disk) => 1 - disk.spin[2] / spin);
      const rows = [...free.times.keys()].filter((row) => free.times[row] >= end / 6 && free.times[row] <= end / 2);
      const decayRate = -fittedSlope(
        rows.map((row) => lag.x[row]),
        rows.map((row) => Math.log(lag.y[row])),
      );
      const torque = held.last.torque[2];
      values({ finalSpin: free.last.spin[2], decayRate, torque });
      const surfaces = {
        evidence: 'exact',
        relative: 0.02,
        reason: 'a surface that was off by a fifth of a cell would show',
      } as const;
      check.near(`final spin, ${own} cells`, free.last.spin[2], {
        metric: 'in rad/s, after 11.6 decay times',
        evidence: 'exact',
        expected: spin,
        relative: 1e-3,
        reason: 'rigid rotation solves the discrete equations too',
      });
      check.near(`decay rate, ${own} cells`, decayRate, {
        ...surfaces,
        metric: 'in 1/s, fitted from 1.9 to 5.8 decay times',
        expected: rate,
      });
      check.near(`torque, ${own} cells`, torque, {
        ...surfaces,
        metric: 'on a metre of the disk when it is held, in N m',
        expected: exactTorque,
      });
      errors.push([decayRate / rate - 1, torque / exactTorque - 1]);
      curves.push(lag);
    }
    for (const [index, name] of refine ? ['decay rate', 'torque'].entries() : [])
      check.atMost(`the error of the ${name} falls`, Math.abs(errors[1][index] / errors[0][index]), {
        metric: 'on the fine grid over that on the coarse one',
        evidence: 'exact',
        limit: 1,
        reason: 'refinement must help',
      });
    note(
      'With the default parameters, ν Δt / h² is 0.2 for the fit on 16 cells and 0.4 on 32, and 2 or 4 where only a steady state counts. The longer steps begin halfway, after the fit, and bend the curve of the lag. With 0.2 throughout, the decay rate on 32 cells changes by 0.03 % and the rest by less.',
    );
    plot.curves('Lag of the disk', overTime({ ...number('1 − ω/Ω'), logarithmic: true }), [
      ...curves,
      { label: 'exact slope', style: 'dashed', x: [0, end], y: [1, Math.exp(-rate * end)] },
    ]);
  },
});
