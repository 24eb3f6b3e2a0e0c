import {
  type Boundary,
  createRandom,
  createTwoFluid,
  type GridOptions,
  type SolidsOptions,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import {
  cellsBack,
  compareFrames,
  componentsBack,
  facesBack,
  frameEquation,
  type Observed,
  observeFlow,
  type Problem,
  restate,
  seedParameter,
} from '../flow/frames.js';

const even = { cells: [6, 5, 4], size: [1.3, 0.9, 0.6] } as const;
const uneven: GridOptions = { ...even, stretching: [2, 3, 2.5] };
const walls: readonly [Boundary, Boundary] = [{ type: 'wall' }, { type: 'slip' }];
const through: readonly [Boundary, Boundary] = [
  { type: 'inflow', velocity: [0, 0, 0.1] },
  { type: 'open', pressure: 2 },
];
const letters = ['X', 'Y', 'Z'] as const;

export default defineCase({
  id: 'tfm/symmetry',
  title: 'Two fluids do not depend on the axes',
  purpose:
    'Solids whose fraction runs from dilute to packed move through a flow without any symmetry, on cells that all differ. The problem is solved with the axes exchanged and mirrored and the origin moved, which must not change it. What is wrong alike along all axes does not show here.',
  equations: [frameEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, values } = context;
    const random = createRandom(params.seed);
    const [velocity, ofSolids, [crowding, agitation]] = [0, 1, 2].map(() => three(() => waves(random, even.size)));
    const solve =
      (sides: Problem['sides'], more: Partial<SolidsOptions>) =>
      async (frame: Frame): Promise<Observed> => {
        const problem: Problem = {
          grid: uneven,
          sides,
          velocity,
          fluid: { density: 1.7, viscosity: 2e-3 },
          gravity: [3, -8, 5],
          pressureSolver: { tolerance: 1e-13 },
        };
        const bed = await createTwoFluid({
          flow: { backend, ...restate(frame, problem), fluid: { density: 1.7, viscosity: 2e-3 } },
          solids: {
            ...{ diameter: 0.02, density: 9, restitution: 0.8, contactOnset: 0.45, contactPressure: 2 },
            fraction: frame.field((x, y, z) => 0.3 + 0.26 * Math.tanh(3 * crowding(x, y, z))),
            ...(!more.fixed && {
              temperature: frame.field((x, y, z) => 0.03 + 0.02 * agitation(x, y, z)),
              velocity: frame.vectorField(ofSolids),
            }),
            ...more,
          },
          drag: 'beetstra',
          correction: { tolerance: 1e-11 },
        });
        for (let taken = 0; taken < 2; taken++) await bed.step(4e-3);
        const [drags, faces] = await Promise.all(
          (['drag', 'solidVelocity'] as const).map((name) =>
            Promise.all(letters.map((letter) => bed.read(`${name}${letter}`))),
          ),
        );
        const observed = {
          ...(await observeFlow(frame, bed.flow)),
          drag: componentsBack(
            frame,
            three((axis) => cellsBack(frame, drags[axis])),
          ),
        };
        if (more.fixed) return observed;
        values({ granularEnergy: (await bed.totals()).granularEnergy });
        return {
          ...observed,
          'velocity of the solids': facesBack(frame, faces, bed.flow),
          'solid fraction': cellsBack(frame, await bed.read('solidFraction')),
          'granular temperature': cellsBack(frame, await bed.read('granularTemperature')),
        };
      };
    const problems = {
      'between walls, with an inlet and an open side': solve([undefined, walls, through], { walls: 'no-slip' }),
      'between open sides, which the solids may pass': solve(
        [undefined, undefined, [{ type: 'open' }, { type: 'open' }]],
        { escape: true },
      ),
      'through fixed solids': solve([undefined, walls, through], { fixed: true }),
    };
    await compareFrames(context, framesOf(1, false), problems, { tolerance: 1e-10, reason: 'Round-off.' });
    const mirrored = Object.entries(problems).map(([name, problem]) => [`${name}, mirrored`, problem]);
    await compareFrames(context, framesOf(1), Object.fromEntries(mirrored), {
      tolerance: 1e-4,
      reason:
        'The linear solves for a change stop at 1e-4 of it. They merge cells from the lower end, so a mirror changes what they leave.',
    });
  },
});
