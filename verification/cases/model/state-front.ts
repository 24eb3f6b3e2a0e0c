import { type Backend, createFlow, flowBytesPerCell, SolverError, type StateModel } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { diffuseFront, type Front } from '../../oracles/any-front.js';
import { evenly, shapeOf } from '../../oracles/curve-shape.js';
import { frontProfile } from '../../oracles/diffusing-front.js';
import { largestMagnitude } from '../../oracles/norms.js';

const [length, thickness, endTime] = [2, 0.1, 1];
const tolerances = { scalar: 0.01, growth: 0.01 * thickness, drift: 0.01 };

/** Z in each cell, how far the fluid at the open end has moved, and how far the density has left the law. */
async function follow(backend: Backend, model: StateModel, { diffusion, initial }: Front, cells: number) {
  const flow = await createFlow({
    backend,
    grid: { cells: [cells, 1, 1], size: [length, 1, 1] },
    boundaries: { x: [{ type: 'slip' }, { type: 'open' }] },
    fluid: { model: 'state', density: model, viscosity: diffusion, diffusion },
    initial: { scalar: initial },
  });
  const outlet = async (): Promise<number> => (await flow.read('velocityX')).values.at(-1) as number;
  let [growth, before] = [0, await outlet()];
  const afterStep = async (): Promise<void> => {
    const now = await outlet();
    [growth, before] = [growth + (flow.lastStep * (before + now)) / 2, now];
  };
  try {
    await flow.advanceTo(endTime, { afterStep });
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    growth = Number.NaN;
  }
  const [{ values: scalar }, { values: density }] = [await flow.read('scalar'), await flow.read('density')];
  const drift = density.map((value, cell) => value / model.densityAt(Math.min(1, Math.max(0, scalar[cell]))) - 1);
  return { x: flow.grid.centres[0], scalar, growth, drift: largestMagnitude(drift) };
}

function interpolate({ x, scalar }: { x: number[]; scalar: number[] }, place: number): number {
  const next = x.findIndex((centre) => centre > place);
  if (next <= 0) return scalar.at(next) as number;
  return scalar[next - 1] + ((scalar[next] - scalar[next - 1]) * (place - x[next - 1])) / (x[next] - x[next - 1]);
}

export default defineCase({
  id: 'model/state-front',
  title: 'A diffusing front with an equation of state',
  purpose:
    'Two fluids mix by diffusion in a tube with one open end, and expand or shrink as the law ρ = f(Z) of the mixture fraction Z says. The reference follows parcels of fixed mass, and so needs no flow solver. The mass m is counted along the tube, L is the length of the fluid, and Γ is D times the lowest density.',
  equations: [
    String.raw`\frac{\partial Z}{\partial t} = \frac{\partial}{\partial m}\left(\Gamma\rho\,\frac{\partial Z}{\partial m}\right), \qquad L = \int\frac{dm}{f(Z)}`,
  ],
  sources: [],
  model: 'state',
  parameters: {
    diffusivity: parameter.between(0.01, 0.001, 0.02, {
      description: 'diffusivity of the lightest mixture',
      symbol: 'D',
      unit: 'm²/s',
    }),
    cells: parameter.count(128, 32, {
      description: 'cells, doubled up to three times if the law needs it',
      symbol: 'N',
    }),
  },
  memory: ({ cells }) => 8 * cells * flowBytesPerCell.variable,
  async run({ params, model, backend, check, plot, values, note }) {
    const { lowest, jump } = shapeOf(model.densityAt, evenly(0, 1, 10_001));
    const grounds = {
      evidence: 'exact',
      reason: 'the error of the grid, where the front is a dozen cells wide',
    } as const;
    if (!(lowest.size > 0 && jump.size <= 0.005)) {
      const diagnosis =
        'the density is not positive, finite and continuous, so no flow can be run; see model/state-shape';
      return check.small('profile', Number.NaN, {
        ...grounds,
        tolerance: tolerances.scalar,
        metric: 'error of Z',
        diagnosis,
      });
    }
    const initial = (x: number): number => frontProfile(x, thickness);
    const front = { density: model.densityAt, initial, length, diffusion: params.diffusivity * lowest.size };
    const exact = diffuseFront(front, endTime);
    const runOn = async (cells: number) => {
      const run = await follow(backend, model, front, cells);
      const error = largestMagnitude(run.scalar.map((value, cell) => value - interpolate(exact, run.x[cell])));
      const holds =
        error <= tolerances.scalar &&
        Math.abs(run.growth - exact.growth) <= tolerances.growth &&
        run.drift <= tolerances.drift;
      return { ...run, cells, error, holds };
    };
    let run = await runOn(params.cells);
    while (!run.holds && run.cells < 8 * params.cells) run = await runOn(2 * run.cells);
    if (run.cells > params.cells) note(`The grid was refined to ${run.cells} cells.`);
    if (Math.abs(exact.growth) < tolerances.growth)
      note(
        'With this law mixing hardly changes the volume, so the expansion shows only that the open end stays at rest.',
      );
    const diagnosis = `the solver cannot follow this law on ${run.cells} cells; a steep one needs more`;
    values({ growth: run.growth, cells: run.cells });
    check.small('profile', run.error, {
      ...grounds,
      diagnosis,
      tolerance: tolerances.scalar,
      metric: 'largest error of Z after 1 s',
    });
    check.near('expansion', run.growth, {
      ...{ ...grounds, diagnosis, expected: exact.growth, tolerance: tolerances.growth },
      metric: 'distance in m that the fluid at the open end has moved, to 1 % of the thickness of the front',
    });
    check.small('density stays on the law', run.drift, {
      ...{ ...grounds, diagnosis, evidence: 'conservation', tolerance: tolerances.drift },
      metric: 'largest relative difference between the transported density and f(Z)',
    });
    plot.curves('The front', { x: { label: 'x', unit: 'm' }, y: { label: 'Z', unit: '' } }, [
      { label: 'at the start', style: 'line', x: run.x, y: run.x.map(initial) },
      { label: 'reference, after 1 s', style: 'dashed', x: exact.x, y: exact.scalar },
      { label: 'solver, after 1 s', style: 'points', x: run.x, y: run.scalar },
    ]);
  },
});
