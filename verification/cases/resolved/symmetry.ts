import { type Body, createRandom, createResolvedFlow, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Field, type Frame, framesOf, three, waves } from '../../oracles/frames.js';
import { Staggered } from '../../oracles/staggered.js';
import {
  cellsBack,
  compareFrames,
  facesBack,
  frameEquation,
  type Observed,
  restate,
  seedParameter,
  velocityNames,
} from '../flow/frames.js';
import { termsOf, unevenGrid } from '../flow/terms.js';

const grid = { cells: [13, 11, 10], size: [1.3, 1.05, 0.9], stretching: [1.2, 1.3, 1.25] } as const;
const fluid = { density: 1.7, viscosity: 0.8 };

export default defineCase({
  id: 'resolved/symmetry',
  title: 'Resolved bodies do not depend on the axes',
  purpose:
    'Two unequal spheres spin and press on each other and on a wall, across a periodic seam, in a flow without any symmetry that leaves through an open side. The problem is solved three times: as given; with the axes exchanged and reversed and the origin moved; and with the axes exchanged again. Then a stream through two open sides, without bodies, must take the backward Euler step of its diffusion.',
  equations: [frameEquation],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend, values } = context;
    const random = createRandom(params.seed);
    const velocity = three(() => waves(random, grid.size));
    const near = (place: Triple): Triple => three((axis) => place[axis] + 0.02 * random());
    // Bodies may start only just within the range of the repulsion.
    const [range, towards] = [0.12, near([-0.9, 0.4, 0.08])];
    const first = [0.12 + 0.02 * random(), 0.27 + 0.92 * range, 0.42] as const;
    const second = three(
      (axis) =>
        first[axis] +
        ((0.51 + 0.93 * range) * towards[axis]) / Math.hypot(...towards) +
        (axis === 0 ? grid.size[0] : 0),
    );
    const spheres = [
      { position: first, radius: 0.27, density: 5, velocity: near([0.3, -0.4, 0.2]), spin: near([1, -2, 3]) },
      { position: second, radius: 0.24, density: 3, velocity: near([0.9, -0.5, -0.3]), spin: near([-2, 1, 1]) },
    ];
    const solve = async (frame: Frame): Promise<Observed> => {
      const flow = restate(frame, {
        ...{ grid, fluid, velocity, gravity: [3, -8, 5], pressureSolver: { tolerance: 1e-12 } },
        sides: [
          undefined,
          [{ type: 'wall' }, { type: 'slip' }],
          [
            { type: 'inflow', velocity: [0, 0, 0.4] },
            { type: 'open', pressure: 2 },
          ],
        ],
      });
      const bodies = frame.listed(spheres).map(
        ({ position, velocity: own, spin, ...rest }): Body => ({
          ...{ shape: 'sphere', ...rest },
          ...{ position: frame.point(position), velocity: frame.vector(own), spin: frame.along(spin) },
        }),
      );
      const resolved = await createResolvedFlow({
        flow: { backend, ...flow, fluid },
        bodies,
        repulsion: { range, acceleration: 300 },
      });
      for (let taken = 0; taken < 2; taken++) await resolved.step(4e-3);
      const [states, stresses] = [
        frame.listed(await resolved.readBodies()),
        frame.listed(await resolved.integrateStress()),
      ];
      values({ speed: Math.hypot(...states[0].velocity) });
      return {
        velocity: facesBack(
          frame,
          await Promise.all(velocityNames.map((name) => resolved.flow.read(name))),
          resolved.flow,
        ),
        'solid fraction': cellsBack(frame, await resolved.readSolidFraction()),
        places: states.flatMap(({ position }) => frame.pointBack(position)),
        'velocities of the bodies': states.flatMap((state) => frame.vectorBack(state.velocity)),
        spins: states.flatMap(({ spin }) => frame.alongBack(spin)),
        repulsion: states.flatMap(({ contactForce }) => frame.vectorBack(contactForce)),
        forces: [...states, ...stresses].flatMap(({ force }) => frame.vectorBack(force)),
        torques: [...states, ...stresses].flatMap(({ torque }) => frame.alongBack(torque)),
      };
    };
    await compareFrames(
      context,
      framesOf(1),
      { 'two spheres': solve },
      {
        tolerance: 1e-8,
        reason:
          'The pressure solver merges cells from the lower end, so a mirror changes what it leaves at its tolerance of 1e-12.',
      },
    );

    // A stream that does not vary along the axis of two open sides only diffuses, on those sides as between them.
    const terms = termsOf(context);
    const [step, computed, expected]: [number, number[], number[]] = [0.02, [], []];
    for (const frame of framesOf(1, false)) {
      const still: Field = () => 0;
      const flow = restate(frame, {
        grid: unevenGrid,
        fluid,
        velocity: [(_, y, z) => velocity[0](0, y, z), still, still],
        sides: [[{ type: 'open' }, { type: 'open' }], undefined, undefined],
      });
      const resolved = await createResolvedFlow({
        flow: { backend, ...flow, fluid },
        bodies: [],
        viscousTolerance: 1e-10,
      });
      const read = async (): Promise<number[]> =>
        cellsBack(frame, await resolved.flow.read(frame.alongBack(velocityNames)[0]));
      const before = await read();
      await resolved.step(step);
      const [after, [along, ...across]] = [await read(), frame.alongBack(resolved.flow.grid.widths)];
      const faces = new Staggered([new Array(along.length + 1).fill(1), across[0], across[1]]);
      computed.push(...after.map((value, index) => (value - before[index]) / step));
      expected.push(
        ...faces.places.map((face) => faces.diffusion(faces.field(after), fluid.viscosity / fluid.density, face)),
      );
    }
    terms.byDifference('a stream through open sides', computed, expected);
    terms.show();
  },
});
