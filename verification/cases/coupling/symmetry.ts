import {
  type Boundary,
  createRandom,
  createSuspension,
  type Sphere,
  type SuspensionOptions,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import { observeSpheres, restateSpheres } from '../contact/frames.js';
import {
  cellsBack,
  compareFrames,
  componentsBack,
  frameEquation,
  type Observed,
  observeFlow,
  type Problem,
  restate,
  seedParameter,
} from '../flow/frames.js';

const even = { cells: [7, 6, 5], size: [1.3, 0.9, 0.8] } as const;
const stretched = { ...even, stretching: [1.6, 2, 1.8] } as const;
const step = 4e-3;
// Two sides that meet agree on the velocity along their edge. Otherwise that of the later axis would hold there.
const walls: readonly [Boundary, Boundary] = [{ type: 'wall', velocity: [0, 0, -0.2] }, { type: 'wall' }];
const through: readonly [Boundary, Boundary] = [
  { type: 'inflow', velocity: [0, -0.2, 0.6] },
  { type: 'open', pressure: 2 },
];

type Options = Omit<SuspensionOptions, 'flow' | 'particles'>;

export default defineCase({
  id: 'coupling/symmetry',
  title: 'A suspension does not depend on the axes',
  purpose:
    'Unequal particles at random places, many of them next to a side or a seam, move through small flows without any symmetry. Each is solved three times: as given; with the axes exchanged and reversed and the origin moved; and with the axes exchanged again. Between them they have every coupling, every kernel of transfer and every force of the fluid. What is wrong alike along all axes does not show here.',
  equations: [frameEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, values } = context;
    const random = createRandom(params.seed);
    const [velocity, ripple] = [three(() => waves(random, even.size)), waves(random, even.size)];
    const spheres = Array.from({ length: 40 }, (_, index): Sphere => {
      const fixed = index % 9 === 4;
      // Each of the first ones is about to reach a side.
      const [edge, upper] = [index < 12 ? index % 3 : -1, index % 2];
      return {
        position: three(
          (axis) => even.size[axis] * (axis === edge ? Math.abs(upper - 0.004 * random()) : 0.01 + 0.98 * random()),
        ),
        velocity: three((axis) => (fixed ? 0 : axis === edge ? 2 * upper - 1 : 2 * random() - 1)),
        radius: 0.015 + 0.015 * random(),
        density: 1 + 20 * random(),
        species: index % 2,
        fixed,
      };
    });
    const weighted = spheres.map((sphere) => ({ ...sphere, weight: 0.5 + random() }));
    const liquid: Problem = {
      grid: stretched,
      fluid: { density: 1.7, viscosity: 0.02 },
      sides: [undefined, walls, through],
      velocity,
      gravity: [3, -8, 5],
      pressureSolver: { tolerance: 1e-13 },
    };
    const reflecting = { sides: { x: 'reflect', y: 'reflect', z: 'reflect' }, restitution: 0.8 } as const;
    const closed = [[{ type: 'slip' }, { type: 'slip' }], walls, [{ type: 'wall' }, { type: 'slip' }]] as const;
    const solve =
      (flow: Problem, options: Options, particles = spheres) =>
      async (frame: Frame): Promise<Observed> => {
        const suspension = await createSuspension({
          flow: { backend, ...restate(frame, flow) },
          particles: restateSpheres(frame, particles),
          ...options,
        });
        for (let taken = 0; taken < 3; taken++) await suspension.step(step);
        const observed = {
          ...(await observeFlow(frame, suspension.flow)),
          ...(await observeSpheres(frame, suspension.particles, particles)),
        };
        if (options.coupling !== 'one-way')
          observed['solid fraction'] = cellsBack(frame, await suspension.readSolidFraction());
        if (options.heating) observed.temperatures = frame.listed(await suspension.readTemperatures());
        if (options.rayleighPlesset)
          observed['rates of the radii'] = frame
            .listed(await suspension.readBubbles())
            .map(({ radiusRate }) => radiusRate);
        if (options.parcels) {
          const { force, solidFraction } = await suspension.estimate();
          observed['estimated force'] = componentsBack(
            frame,
            three((axis) => cellsBack(frame, force[axis])),
          );
          observed['estimated fraction'] = cellsBack(frame, solidFraction);
        }
        if (frame.turns === 0 && options.heating) values({ kineticEnergy: observed['kinetic energy'][0] });
        return observed;
      };
    const forces = { drag: 'clean-bubble', addedMass: 0.5, lift: 0.4, surfaceTension: 0.01, history: true } as const;
    const gas = {
      model: 'gas',
      gasConstant: 1,
      heatCapacity: 3.5,
      pressure: 1,
      viscosity: 0.02,
      conductivity: 0.05,
    } as const;
    const problems = {
      'one-way, with every force': solve(liquid, { coupling: 'one-way', forces }),
      'parcels between mirrors, by four points': solve(
        { ...liquid, sides: closed },
        { coupling: 'one-way', transfer: { kernel: 'four-point' }, forces: { addedMass: 0.5 }, parcels: reflecting },
        weighted,
      ),
      'tracers in a periodic box': solve(
        { ...liquid, sides: undefined },
        { coupling: 'one-way', tracers: true, transfer: { kernel: 'four-point' } },
      ),
      'two-way parcels, and the improved estimator': solve(
        { ...liquid, sides: [undefined, walls, closed[2]] },
        { coupling: 'two-way', parcels: { estimator: 'improved' } },
        weighted,
      ),
      'heated, with a Gaussian': solve(
        { ...liquid, fluid: gas, scalar: (x, y, z) => 0.6 + 0.3 * ripple(x, y, z) },
        {
          coupling: 'two-way',
          transfer: { kernel: 'gaussian', deviation: 0.15 },
          heating: { heatCapacity: 2, temperature: 1.5, absorbed: 30 },
        },
      ),
      'volumetric, with the filter and eddies': solve(liquid, {
        coupling: 'volumetric',
        transfer: { kernel: 'filter', width: 0.4 },
        forces: { drag: 'beetstra' },
        effectiveViscosity: true,
        smagorinsky: 0.3,
      }),
      'volumetric, growing, by exact overlaps': solve(
        liquid,
        { coupling: 'volumetric', transfer: { kernel: 'overlap' }, radius: 'R0 * (1.5 + 3 t * (1 + species))' },
        weighted,
      ),
      'bubbles that yield to the pressure': solve(
        { ...liquid, sides: [undefined, walls, [{ type: 'wall' }, { type: 'open' }]], gravity: undefined },
        {
          coupling: 'volumetric',
          forces: { addedMass: 0.5 },
          rayleighPlesset: {
            ambientPressure: 2,
            surfaceTension: 0.002,
            gasPressure: '2.5 + 10 R0 + 0.2 species',
            tolerance: 1e-10,
          },
        },
      ),
    };
    await compareFrames(context, framesOf(1), problems, {
      tolerance: 1e-8,
      reason:
        'The pressure solver merges cells from the lower end, so a mirror changes what it leaves at its tolerance of 1e-13.',
    });
  },
});
