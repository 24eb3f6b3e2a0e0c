import { type Boundary, createRandom, createSuspension, type GridOptions, type Sphere } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import { observeSpheres, restateSpheres } from '../contact/frames.js';
import {
  cellsBack,
  compareFrames,
  frameEquation,
  type Observed,
  observeFlow,
  type Problem,
  restate,
  seedParameter,
} from '../flow/frames.js';

const size = [1.3, 0.9, 0.8] as const;
const walls: readonly [Boundary, Boundary] = [{ type: 'wall' }, { type: 'slip' }];
const through: readonly [Boundary, Boundary] = [
  { type: 'inflow', velocity: [0, 0, 0.3] },
  { type: 'open', pressure: 2 },
];
const count = 700;

export default defineCase({
  id: 'pic/symmetry',
  title: 'A dense cloud of parcels does not depend on the axes',
  purpose:
    'Unequal parcels, some of them fixed, start at random places so close together that cells are overfilled, and move through a flow without any symmetry. The problem is solved with the axes exchanged and reversed and the origin moved, which must not change it. What is wrong alike along all axes does not show here.',
  equations: [frameEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, values } = context;
    const random = createRandom(params.seed);
    const velocity = three(() => waves(random, size));
    const spheres = Array.from({ length: count }, (_, index): Sphere => {
      const [fixed, radius] = [index % 23 === 4, 0.01 + 0.01 * random()];
      return {
        position: three((axis) => size[axis] * random()),
        velocity: three((axis) => (fixed ? 0 : [0.6, -0.5, -0.4][axis] + random() - 0.5)),
        radius,
        density: 3 + 10 * random(),
        weight: ((0.5 + random()) * 0.42 * size[0] * size[1] * size[2]) / (count * (4 / 3) * Math.PI * radius ** 3),
        fixed,
      };
    });
    const solve =
      (grid: GridOptions, sides: Required<Problem>['sides'], packingLimit = 0.55) =>
      async (frame: Frame): Promise<Observed> => {
        const problem: Problem = {
          grid,
          sides,
          velocity,
          fluid: { density: 1.7, viscosity: 2e-3 },
          gravity: [3, -8, 5],
          pressureSolver: { tolerance: 1e-13 },
        };
        const suspension = await createSuspension({
          flow: { backend, ...restate(frame, problem) },
          particles: restateSpheres(frame, spheres),
          coupling: 'volumetric',
          forces: { drag: 'wen-yu' },
          particleStress: { pressure: 0.5, exponent: 2, packingLimit },
          parcels: {
            sides: Object.fromEntries(
              frame.along(sides).flatMap((ends, axis) => (ends ? [['xyz'[axis], 'reflect']] : [])),
            ),
            restitution: 0.7,
          },
        });
        for (let taken = 0; taken < 3; taken++) await suspension.step(5e-3);
        const stress = cellsBack(frame, await suspension.readParticleStress());
        values({ largestStress: Math.max(...stress) });
        return {
          ...(await observeFlow(frame, suspension.flow)),
          ...(await observeSpheres(frame, suspension.particles, spheres)),
          stress,
          forces: frame.listed(await suspension.readForces()).flatMap((force) => frame.vectorBack(force)),
        };
      };
    const criterion = {
      tolerance: 1e-8,
      reason:
        'Round-off. The stress is solved for only roughly, on cells that are merged from the lower end, so only even ones in pairs can be mirrored.',
    };
    const uneven = { cells: [5, 4, 3], size, stretching: [1.5, 1.8, 1.3] } as const;
    await compareFrames(
      context,
      framesOf(1, false),
      {
        'with room to spare, turned': solve(uneven, [undefined, walls, through], 0.75),
        'on uneven cells, turned': solve(uneven, [undefined, walls, through]),
      },
      criterion,
    );
    await compareFrames(
      context,
      framesOf(1),
      { 'on even cells, mirrored': solve({ cells: [4, 4, 4], size }, [walls, walls, walls]) },
      criterion,
    );
  },
});
