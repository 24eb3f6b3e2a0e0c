import { createFlow, type Flow, flowBytesPerCell, type StateEquation } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { overTime, type Run, type Verdicts } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { median } from '../../harness/results.js';
import {
  frontDensity,
  frontGrowth,
  frontProfile,
  frontStateFormula,
  frontTable,
} from '../../oracles/diffusing-front.js';
import { difference, largestMagnitude, rootMeanSquare } from '../../oracles/norms.js';
import { literature, speed, timeAxis } from '../flow/shared.js';

const thickness = 0.1;
const last = (values: ArrayLike<number>): number => values[values.length - 1];

function outletError(growth: ArrayLike<number>, exact: ArrayLike<number>): number {
  return largestMagnitude(Float64Array.from(growth, (value, index) => value / exact[index] - 1));
}

function judgeOutlet({ check }: Verdicts, name: string, error: number, cells: number): void {
  check.small(name, error, {
    tolerance: 0.03 * Math.max(1, 128 / cells) ** 2,
    metric: 'largest relative error of the outlet velocity less that of the frame, for t ≤ 1',
    evidence: 'exact',
    reason: 'the dip of the density is only a few cells wide; 3 % on 128 cells',
  });
}

export default defineCase({
  id: 'lowmach/eos-front-1d',
  title: 'A diffusing front under a non-monotone equation of state',
  purpose:
    'Two fluids expand as they mix, and push fluid out of an open end. That velocity must be the same in any frame; a tabulated equation of state makes it noisy, and quadrature over each cell calms it. Z is the mixture fraction, and M the mass per area. The reference is integrated in the mass coordinate, on a far finer grid. The length, the initial profile and Γ are chosen here: the paper gives none.',
  equations: [
    String.raw`\rho = 2Z + (1-Z)^{18}, \qquad \frac{\partial\rho Z}{\partial t} + \frac{\partial\rho uZ}{\partial x} = \Gamma\frac{\partial^2Z}{\partial x^2}, \qquad \rho_\text{out}u_\text{out} = \rho_\text{in}U - \frac{\mathrm{d}M}{\mathrm{d}t}`,
  ],
  sources: [literature.state],
  parameters: {
    frameSpeed: parameter.between(0, 0, 0.5, { description: 'velocity at the inlet', symbol: 'U', unit: 'm/s' }),
    diffusion: parameter.between(0.005, 0.001, 0.01, {
      description: 'density times diffusivity',
      symbol: String.raw`\Gamma`,
      unit: 'kg/(m s)',
    }),
    cells: parameter.count(128, 64, { description: 'cells', symbol: 'N' }),
  },
  variants: [
    { name: 'still', tier: 'quick' },
    { name: 'moving', tier: 'quick', params: { frameSpeed: 0.2 } },
  ],
  memory: ({ cells }) => cells * flowBytesPerCell.variable,
  judging: ({ frameSpeed, diffusion, cells }) => ({
    setUp: [
      `On 0 ≤ x ≤ 2 m, in ${cells} cells or more, start with Z = (1 − tanh((x − 0.8) / ${thickness})) / 2 and the density ${frontStateFormula}.`,
      `At x = 0, Z = 1 and u = ${frameSpeed} m/s; the other end is open. The velocity must meet the constraint of the density at every time that is written.`,
    ],
    coordinates: [overTime(1)],
    quantities: [
      {
        name: 'u',
        description: 'velocity at the outlet',
        unit: 'm/s',
        along: (times) => frontGrowth(diffusion, thickness, times).map((growth) => growth + frameSpeed),
      },
    ],
    judge(trial) {
      const error = (run: Run): number => {
        const { values, exact } = run.get('u');
        const [growth, wanted] = [values, exact].map((speeds) => speeds.map((value) => value - frameSpeed));
        return outletError(growth, wanted);
      };
      judgeOutlet(trial, 'outlet velocity', error(trial.finest), cells);
      trial.study('velocity', error);
    },
  }),
  async run(context) {
    const { params, backend, check, plot, values, note } = context;
    const { frameSpeed, diffusion } = params;
    const cells = Math.round(params.cells * Math.max(1, Math.sqrt(frameSpeed / diffusion / 40)));
    if (cells > params.cells)
      note(`The error of convection grows with U/Γ, so the grid was refined to ${cells} cells.`);
    const times = Array.from({ length: 201 }, (_, index) => index / 200);
    const outlet = async (flow: Flow): Promise<number> => last((await flow.read('velocityX')).values);
    const imbalances: number[] = [];
    const follow = async (state: Pick<StateEquation, 'density' | 'evaluation'>): Promise<number[]> => {
      const flow = await createFlow({
        backend,
        grid: { cells: [cells, 1, 1], size: [2, 1, 1] },
        boundaries: { x: [{ type: 'inflow', velocity: [frameSpeed, 0, 0], scalar: 1 }, { type: 'open' }] },
        fluid: { model: 'state', ...state, viscosity: diffusion, diffusion },
        initial: { velocity: [frameSpeed, 0, 0], scalar: (x) => frontProfile(x, thickness) },
      });
      const growth: number[] = [];
      for (const time of times) {
        await flow.advanceTo(time, { step: 0.7 * (await flow.stableStep()) });
        growth.push((await outlet(flow)) - frameSpeed);
      }
      const balance = async (): Promise<[mass: number, inflow: number]> => [
        (await flow.totals()).mass,
        frontDensity(1) * frameSpeed - last((await flow.read('density')).values) * (await outlet(flow)),
      ];
      const misses: number[] = [];
      for (let count = 0; count < 5; count++) {
        const [before, , after] = [await balance(), await flow.step(1e-6), await balance()];
        misses.push(Math.abs((after[0] - before[0]) / 1e-6 - (after[1] + before[1]) / 2));
      }
      // Where a cell passes a kink of the table the velocity jumps, and the trapezoid over that step is off.
      imbalances.push(median(misses));
      return growth;
    };
    const exact = frontGrowth(diffusion, thickness, times);
    const curves: Curve[] = [{ label: 'reference', style: 'dashed', x: times, y: exact }];
    const noises = new Map<string, number>();
    for (const evaluation of ['node', 'quadrature'] as const) {
      const analytic = await follow({ density: frontStateFormula, evaluation });
      values({ [`${evaluation}OutletVelocity`]: last(analytic) + frameSpeed });
      judgeOutlet(context, `outlet velocity, formula, ${evaluation}`, outletError(analytic, exact), params.cells);
      curves.push({ label: `formula, ${evaluation}`, style: 'line', x: times, y: analytic });
      for (const points of [101, 51]) {
        const tabulated = await follow({ density: frontTable(points), evaluation });
        noises.set(`${evaluation}${points}`, rootMeanSquare(difference(tabulated, analytic)));
        if (points === 51) curves.push({ label: `51 points, ${evaluation}`, style: 'line', x: times, y: tabulated });
      }
    }
    for (const points of [101, 51]) {
      check.atMost(
        `noise with quadrature, ${points} points`,
        (noises.get(`quadrature${points}`) as number) / (noises.get(`node${points}`) as number),
        {
          limit: 1 - 64 / Math.max(128, cells),
          metric: 'RMS difference of the outlet velocity from that with the formula, over the same with nodes',
          evidence: 'conservation',
          reason:
            'without averaging the ratio is 1; it must halve on 128 cells, and gains less on finer ones, of which fewer hold a kink of the table',
        },
      );
    }
    check.small('balance of mass', largestMagnitude(imbalances), {
      tolerance: 1e-8,
      metric: 'dM/dt less the net inflow, the median of five short steps at the end of each run, in kg/(m² s)',
      evidence: 'conservation',
      reason: 'the tolerance of the pressure solver',
    });
    plot.curves('Outlet velocity less that of the frame', { x: timeAxis, y: speed('velocity') }, curves);
  },
});
