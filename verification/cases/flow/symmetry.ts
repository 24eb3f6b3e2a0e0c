import { type Boundary, createFlow, createRandom, type FieldName, type Flow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Field, type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import {
  cellsBack,
  compareFrames,
  frameEquation,
  type Observed,
  observeFlow,
  type Problem,
  restate,
  seedParameter,
} from './frames.js';

const even = { cells: [6, 5, 4], size: [1.3, 0.9, 0.6] } as const;
const stretched = { ...even, stretching: [2, 3, 2.5] } as const;
const step = 2e-3;
const walls: readonly [Boundary, Boundary] = [{ type: 'wall', velocity: [0.3, 0, -0.2] }, { type: 'wall' }];

export default defineCase({
  id: 'flow/symmetry',
  title: 'A flow does not depend on the axes',
  purpose:
    'Small three-dimensional flows without any symmetry are solved three times: as given; with the axes exchanged and reversed and the origin moved; and with the axes exchanged again. Between them they have every fluid and every kind of side, on cells that all differ. A mistake along one axis, or towards one side, shows at once. What is wrong alike along all axes does not, so this case complements those with exact solutions.',
  equations: [frameEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, values } = context;
    const random = createRandom(params.seed);
    const [velocity, ripple] = [three(() => waves(random, even.size)), waves(random, even.size)];
    const scalar: Field = (x, y, z) => 0.5 + 0.4 * ripple(x, y, z);
    const flat = three(
      (axis): Field =>
        (x, y) =>
          velocity[axis](x, y, 0),
    );
    const common = { grid: stretched, velocity, pressureSolver: { tolerance: 1e-13 } };
    const variable = { ...common, scalar, gravity: [3, -8, 5] } as const;
    const liquid = { density: 1.7, viscosity: 0.05 };
    const create = (frame: Frame, problem: Problem): Promise<Flow> =>
      createFlow({ backend, ...restate(frame, problem) });
    const solve = async (frame: Frame, problem: Problem, more: FieldName[] = []): Promise<Observed> => {
      const flow = await create(frame, problem);
      for (let taken = 0; taken < 2; taken++) await flow.step(step);
      const eddies = problem.dynamicSmagorinsky && {
        'eddy viscosity': cellsBack(frame, await flow.readEddyViscosity()),
      };
      if (frame.turns === 0 && problem.linearForcing) values({ kineticEnergy: (await flow.totals()).kineticEnergy });
      return { ...(await observeFlow(frame, flow, more)), ...eddies, 'stable step': [await flow.stableStep()] };
    };
    const fields: FieldName[] = ['density', 'scalar', 'divergence'];
    const problems: Record<string, (frame: Frame) => Promise<Observed>> = {
      'periodic, with forcing': (frame) =>
        solve(frame, { ...common, grid: even, fluid: liquid, linearForcing: 2, force: [1, -2, 3] }),
      'a duct with an outflow, fed by a periodic one': async (frame) => {
        const across = [walls, [{ type: 'slip' }, { type: 'wall' }]] as const;
        const stream = {
          ...common,
          fluid: liquid,
          velocity: three(
            (axis): Field =>
              (x, y, z) =>
                Number(axis === 0) + velocity[axis](x, y, z),
          ),
        };
        const from = await create(frame, { ...stream, sides: [undefined, ...across] });
        return solve(frame, {
          ...stream,
          sides: [
            [
              { type: 'fed', from },
              { type: 'outflow', speed: 1.2 },
            ],
            ...across,
          ],
        });
      },
      'a mixture with bounded fluxes, an inlet and an open side': (frame) =>
        solve(
          frame,
          {
            ...variable,
            fluid: { model: 'mixture', densities: [3, 1], viscosity: 0.05, diffusion: 0.04, fluxes: 'bounded' },
            sides: [
              [
                { type: 'inflow', velocity: [0.7, 0.2, -0.1], scalar: 0.3 },
                { type: 'open', pressure: 2 },
              ],
              [{ ...walls[0], scalar: 0.6 }, walls[1]],
              undefined,
            ],
          },
          fields,
        ),
      'miscible liquids with eddy viscosity': (frame) =>
        solve(
          frame,
          {
            ...variable,
            fluid: { model: 'miscible', densities: [3, 1], viscosity: 0.01, diffusivity: 0.04 },
            sides: [undefined, walls, undefined],
            dynamicSmagorinsky: true,
          },
          ['density'],
        ),
      'in a plane, with eddy viscosity': (frame) =>
        solve(frame, {
          ...common,
          grid: { ...stretched, cells: [6, 5, 1] },
          velocity: flat,
          fluid: liquid,
          dynamicSmagorinsky: true,
        }),
      'a gas in a closed box, with implicit viscosity': (frame) =>
        solve(
          frame,
          {
            ...variable,
            fluid: {
              model: 'gas',
              gasConstant: 1,
              heatCapacity: 3.5,
              pressure: 1,
              viscosity: '2 + 4 T',
              conductivity: 0.1,
            },
            sides: [
              undefined,
              [{ ...walls[0], scalar: 0.6 }, walls[1]],
              [{ type: 'slip' }, { type: 'wall', scalar: 0.4 }],
            ],
            implicitViscosity: true,
          },
          fields,
        ),
      'a tabulated density, averaged over the cells': (frame) =>
        solve(
          frame,
          {
            ...variable,
            fluid: {
              model: 'state',
              density: [2, 1.2],
              viscosity: 0.05,
              diffusion: 0.04,
              evaluation: 'quadrature',
              points: 2,
            },
            sides: [undefined, undefined, [{ type: 'wall', scalar: 0.6 }, { type: 'open' }]],
          },
          fields,
        ),
    };
    await compareFrames(context, framesOf(1), problems, {
      tolerance: 1e-6,
      reason:
        'The linear solvers merge cells from the lower end, so a mirror changes what they leave: up to 1e-8 in the viscous solve.',
    });
  },
});
