import { type Boundary, createRandom, createSuspension, dragLaw } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { type Physics, type Side, type State, takeStep } from '../../oracles/particle-in-cell.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';
import { boxOf, cloudOf, ifConverged, readState, stepSymbols, thinning, unevenBox } from './cloud.js';

interface Scene extends Pick<Physics, 'sides' | 'law' | 'density'> {
  /** Of `unevenBox`. */
  readonly sign: number;
  readonly count: number;
  /** The solid fraction of the cloud, and the share of the box's length that it takes. */
  readonly fraction: number;
  readonly length: number;
  readonly speed: number;
  readonly steps: number;
  /** The guard may move the parcels after the step, so their places are not judged. */
  readonly packed?: boolean;
}

const gravity = [3, -8, 5] as const;
const [step, restitution, viscosity] = [0.01, 0.7, 1e-3];
const [wall, exit]: Side[] = [{ flux: 0 }, { pressure: 0.4, exit: true }];
// Without mass the fluid convects nothing, and so need not be at rest.
const moving = { density: 1e-12, count: 400, fraction: 0.2, length: 1, speed: 1.2, steps: 2 };
const scenes: Record<string, Scene> = {
  'weak stress': {
    ...{ ...moving, sign: 1, steps: 1, law: { pressure: 4e-3, exponent: 2, packingLimit: 0.8 } },
    sides: [[wall, wall], undefined, [exit, wall]],
  },
  exits: {
    ...{ ...moving, sign: -1, law: { pressure: 10, exponent: 2.5, packingLimit: 0.8 } },
    sides: [
      [exit, { pressure: -0.2, exit: true }],
      [{ flux: 0.1, exit: true }, exit],
      [wall, { pressure: 0.1 }],
    ],
  },
  'free surface': {
    ...{ density: 1.7, count: 120, fraction: 0.15, length: 0.55, speed: 0, steps: 1, sign: 1 },
    law: { pressure: 20, exponent: 1, packingLimit: 0.8 },
    sides: [
      [wall, exit],
      [wall, wall],
      [wall, wall],
    ],
  },
  'nearly packed': {
    ...{ ...moving, sign: -1, fraction: 0.42, steps: 1, packed: true },
    law: { pressure: 0.3, exponent: 3, packingLimit: 0.5 },
    sides: [[wall, wall], undefined, undefined],
  },
  packed: {
    ...{ ...moving, sign: 1, fraction: 0.42, steps: 1, packed: true },
    law: { pressure: 0.02, exponent: 3, packingLimit: 0.5 },
    sides: [undefined, [wall, wall], undefined],
  },
};

function boundaryOf({ pressure, flux = 0 }: Side, axis: number): Boundary {
  if (pressure !== undefined) return { type: 'open', pressure };
  return flux === 0 ? { type: 'wall' } : { type: 'inflow', velocity: three((other) => (other === axis ? flux : 0)) };
}

async function follow(name: string, scene: Scene, context: CaseContext<{ seed: number }>, terms: Terms): Promise<void> {
  const { backend, params, check } = context;
  const { sides, law, density, count, fraction, length, speed } = scene;
  const [random, grid] = [createRandom(params.seed), unevenBox(scene.sign)];
  const size = three((axis) => grid.size[axis] * (axis === 0 ? length : 1));
  const bySide = <Value>(value: (side: Side, axis: number) => Value) =>
    Object.fromEntries(
      sides.flatMap((ends, axis) => (ends ? [['xyz'[axis], ends.map((end) => value(end, axis))]] : [])),
    );
  const suspension = await createSuspension({
    flow: {
      ...{ backend, grid, gravity, boundaries: bySide(boundaryOf) },
      fluid: { density, viscosity: viscosity / thinning },
      pressureSolver: { tolerance: 1e-13 },
    },
    particles: cloudOf(random, {
      ...{ count, size, corner: grid.origin, volume: fraction * size[0] * size[1] * size[2] },
      velocity: () => three(() => speed * (2 * random() - 1)),
    }),
    coupling: 'volumetric',
    forces: { drag: dragLaw('stokes', { scale: thinning }) },
    particleStress: law,
    parcels: { sides: bySide((side) => (side.exit ? 'remove' : 'reflect')), restitution },
  });
  const box = boxOf(
    suspension.flow,
    three((axis) => !sides[axis]),
  );
  const physics = { ...scene, box, gravity, step, restitution, friction: 6 * Math.PI * viscosity };
  let state = await readState(suspension, box);
  for (let taken = 1; taken <= scene.steps; taken++) {
    const label = scene.steps > 1 ? `${name}, step ${taken}` : name;
    const parts = await ifConverged(suspension.step(step).then(() => suspension.stepper.steps - taken + 1));
    check.atMost(`${label}: convergence`, parts ?? Number.POSITIVE_INFINITY, {
      limit: 1,
      metric: 'Parts in which the step is taken',
      evidence: 'exact',
      reason: 'It is within the stable step, so it is halved only if a solve does not converge within its iterations.',
    });
    if (parts !== 1) return;
    const [stress, pressure] = [await suspension.readParticleStress(), await suspension.flow.read('pressure')];
    const expected = takeStep(physics, state, [...stress.values], [...pressure.values]);
    const computed = await readState(suspension, box);
    check.small(`${label}: stress`, expected.residual / Math.min(4e-4 * law.packingLimit, 0.01 * expected.effect), {
      tolerance: 1.01,
      metric: 'Largest residual of its equation, over the one at which the solve stops',
      evidence: 'exact',
      reason: 'The law is inverted in each cell to 1e-8 of the solid fraction, which may add a little.',
    });
    state = expected.state;
    terms.atOnce(`${label}: fluid`, computed.velocity, state.velocity);
    terms.atOnce(`${label}: volume of the mixture`, expected.fluidOut, expected.parcelsIn);
    check.near(`${label}: parcels that stay`, computed.parcels.length, {
      expected: state.parcels.length,
      tolerance: 0.5,
      metric: 'Their number',
      evidence: 'exact',
      reason: 'A parcel leaves if its centre ends beyond an exit.',
    });
    if (computed.parcels.length !== state.parcels.length) return;
    const listed = ({ parcels }: State): number[] =>
      parcels.flatMap(({ position, velocity }) => (scene.packed ? velocity : [...position, ...velocity]));
    terms.atOnce(`${label}: parcels`, listed(computed), listed(state));
  }
}

export default defineCase({
  id: 'pic/sides',
  title: 'Whole steps of the particle-in-cell method among walls and exits',
  purpose: `Unequal parcels, some of them fixed, lie at random places in a box whose cells all differ. They rebound from walls and leave through open sides and an inlet, under a stress that is weak or strong, ends at a free surface, is steep near the limit, or holds packed cells rigid. The stress and the pressure of each step must solve their equations, and from these two the velocity of the fluid and the velocities and places of the parcels must follow as the manual says. Convection and viscosity are made negligible. ${stepSymbols} Without τ the step would end at φ*; c is how far a unit of ∇τ/φ moves the parcels, and δ is their displacement by a stress that alternates from cell to cell.`,
  equations: [
    String.raw`\phi(\tau) - \nabla\cdot(c\,\nabla\tau) = \phi^*, \qquad \nabla\cdot\left(\varepsilon\mathbf u' + \sum V\mathbf v'\right) = 0`,
    String.raw`m\,\frac{\mathbf v' - \mathbf v}{\Delta t} = K\,(\mathbf u' - \mathbf v') + (m - \rho V)\,\mathbf g - V\left(\nabla p + \frac{\nabla\tau}{\phi}\right), \qquad \mathbf x' = \mathbf x + \Delta t\,\mathbf v' + \boldsymbol\delta`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const terms = termsOf(context);
    for (const [name, scene] of Object.entries(scenes)) await follow(name, scene, context, terms);
    terms.show();
  },
});
