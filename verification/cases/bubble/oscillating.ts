import { type Backend, type Coupling, createSuspension, InputError, type Snapshot } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { type Field, overSpace, pressureColumn, stated } from '../../harness/judging.js';
import { difference, largestMagnitude, rootMeanSquare } from '../../oracles/norms.js';
import { PulsatingBubble } from '../../oracles/pulsating-bubble.js';
import { shams } from './common.js';
import {
  deviationOf,
  grids,
  outflowOf,
  potentialFormula,
  pulsationParameters,
  requireFewSteps,
  type Setup,
  secondOrder,
  stepsFor,
} from './pulsation.js';

/** `cells` is across the whole cube. An octant holds an eighth of the bubble in its corner, between planes of symmetry. */
async function simulate(backend: Backend, setup: Setup, cells: number, octant: boolean, coupling: Coupling) {
  const { radius, amplitude, angularFrequency, fluidDensity, viscosity, boxSize } = setup;
  const volumetric = coupling === 'volumetric';
  const open = { type: 'open', pressure: volumetric ? potentialFormula(setup) : 0 } as const;
  const sides = octant ? ([{ type: 'slip' }, open] as const) : open;
  const [count, length, lowest] = octant ? [cells / 2, boxSize / 2, 0] : [cells, boxSize, -boxSize / 2];
  const start = new PulsatingBubble(setup, deviationOf(setup), 0);
  const along =
    (axis: number) =>
    (...place: number[]): number =>
      volumetric ? (start.velocity(Math.hypot(...place)) * place[axis]) / Math.hypot(...place) : 0;
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: { cells: [count, count, count], size: [length, length, length], origin: [lowest, lowest, lowest] },
      fluid: { density: fluidDensity, viscosity },
      boundaries: { x: sides, y: sides, z: sides },
      initial: { velocity: [along(0), along(1), along(2)] },
    },
    particles: [{ position: [0, 0, 0], radius: octant ? radius / 2 : radius, density: 1.2, fixed: true }],
    coupling,
    radius: `R0 * (1 - ${amplitude} * sin(${angularFrequency} * t))`,
    // By symmetry the bubble feels no force.
    forces: { drag: false, pressureGradient: false },
    transfer: { kernel: 'gaussian', deviation: deviationOf(setup) },
  });
  const { steps, step } = stepsFor(setup, cells);
  for (let taken = 0; taken < steps; taken++) await suspension.step(step);
  const { flow } = suspension;
  return {
    pressure: await flow.read('pressure'),
    outflow: (octant ? 8 : 1) * (await outflowOf(flow)),
    time: flow.time,
  };
}

/** On the diagonal, which passes through the centres of cells. */
function probe(pressure: Snapshot, distance: number): number {
  const place = distance / Math.sqrt(3);
  return pressure.at(place, place, place);
}

function oracleOf(params: Setup) {
  const { endTime, angularFrequency, fluidDensity } = params;
  const deviation = deviationOf(params);
  const at = (time: number): PulsatingBubble => new PulsatingBubble(params, deviation, time);
  const cycle = Array.from({ length: 100 }, (_, index) => at((2 * Math.PI * index) / (100 * angularFrequency)));
  const exact = at(endTime);
  const profile = exact.pressureProfile();
  // The pressure passes through zero twice in a period, and an error cannot be relative to that.
  const strength = Math.max(
    Math.abs(exact.acceleration),
    0.7 * largestMagnitude(cycle.map(({ acceleration }) => acceleration)),
  );
  const scaleAt = (distance: number): number => (fluidDensity * strength) / (4 * Math.PI * distance);
  const linear = Object.assign(at(0), { volume: 0, rate: 0, acceleration: strength }).pressureProfile();

  // The formula divides by the distance, though the pressure is smooth at the centre.
  const radial =
    (along: (distance: number) => number) =>
    (...place: number[]): number =>
      along(Math.max(1e-6 * deviation, Math.hypot(...place)));
  const pressureAt = radial(profile);
  const errorOf = (pressure: Field): number =>
    rootMeanSquare(difference(pressure.values, pressure.map(pressureAt))) /
    rootMeanSquare(pressure.map(radial(linear)));
  return { deviation, at, cycle, exact, profile, scaleAt, pressureAt, errorOf };
}

const relative = 'relative to the pressure of V″ then or, if that is more, of 70 % of its peak';

const pressureCriterion = {
  tolerance: 0.005,
  metric: `L2 error, ${relative}`,
  evidence: 'exact',
  reason: 'About twice the error of the seven-point Laplacian on the linear problem, 0.23 %.',
} as const;

export default defineCase({
  id: 'bubble/oscillating',
  title: 'A bubble that swells and shrinks',
  purpose:
    'A fixed bubble with a prescribed radius pushes liquid in and out of an open cube. The pressure arises from the displaced volume alone, so this tests volumetric coupling: the deposit of volume and its rate, the continuity equation with a void fraction, and the projection. The finer grids cover one octant, between planes of symmetry; the coarsest also covers the whole cube, and must give the same. Cells are counted across the whole cube. The faces are given the pressure of potential flow, and the run starts from the exact velocity. V is the volume of the bubble, G_s the Gaussian of deviation s that spreads it, and Θ the fraction of liquid. The reference is derived for that Gaussian; the paper’s Eq. 40 is misprinted, and holds only at the wall of the bubble.',
  equations: [
    String.raw`R = R_0\,(1 - \epsilon \sin\omega t), \qquad \Theta = 1 - V G_s(r), \qquad \partial_t \Theta + \nabla\cdot(\Theta \mathbf u) = 0`,
    String.raw`\Theta u_r = \frac{\dot V}{4\pi r^2}\left(\operatorname{erf} q - \frac{2q}{\sqrt\pi}\,e^{-q^2}\right), \qquad q = \frac{r}{s\sqrt 2}, \qquad s = D/16`,
    String.raw`p = \int_r^\infty \left(\rho\,\frac{D u_r}{D t} - \frac{4\mu}{3\Theta}\,\partial_r \nabla\cdot\mathbf u\right) dr \approx \frac{\rho\,\ddot V \operatorname{erf} q}{4\pi r}`,
    String.raw`p_\mathrm{potential} = \rho\left(\frac{\ddot V}{4\pi r} - \frac{\dot V^2}{32\pi^2 r^4}\right)`,
  ],
  sources: [shams('section 5.1')],
  parameters: pulsationParameters,
  validate(params) {
    if (params.radius * (1 + params.amplitude) > 0.0751 * params.boxSize)
      throw new InputError('the largest radius must be at most 0.075 boxSize, or the bubble fills its Gaussian');
    requireFewSteps(params);
  },
  judging(params) {
    const { deviation, pressureAt, errorOf } = oracleOf(params);
    const half = [0, params.boxSize / 2] as const;
    return {
      setUp: [
        `A bubble is fixed at the origin, in the middle of a cube of liquid with ${grids[1]} cells or more along each side. One octant will do.`,
        `Its volume is spread over a Gaussian with a standard deviation of ${stated(deviation)} m, and displaces the liquid.`,
        'The faces are open, with the pressure of potential flow. Start from the exact velocity.',
      ],
      coordinates: overSpace(half, half, half).map((coordinate) => ({
        ...coordinate,
        description: 'place, whose sign does not count,',
        mirrored: true,
      })),
      quantities: [{ ...pressureColumn, at: pressureAt }],
      time: params.endTime,
      size: params.boxSize / grids[1],
      judge(trial) {
        trial.check.small('pressure', errorOf(trial.finest.get('p')), pressureCriterion);
        trial.study('pressure', (run) => errorOf(run.get('p')), secondOrder);
      },
    };
  },
  async run({ params, backend, check, plot, values }) {
    const { boxSize } = params;
    const { deviation, at, cycle, exact, profile, scaleAt, errorOf } = oracleOf(params);

    const runs: Awaited<ReturnType<typeof simulate>>[] = [];
    for (const cells of grids) runs.push(await simulate(backend, params, cells, true, 'volumetric'));
    const errors = runs.map(({ pressure }) => errorOf(pressure));
    const study = { sizes: grids.map((cells) => boxSize / cells), errors };
    const [coarse, middle, fine] = runs.map(({ pressure }) => pressure);
    values({ probePressure: probe(fine, 0.25 * boxSize), outflow: runs[2].outflow });

    check.small('pressure on 32³', errors[1], pressureCriterion);
    check.order('order', study, secondOrder);
    const distances = middle.map(Math.hypot);
    const offsets = distances.map((distance, index) =>
      distance < 4 * deviation ? 0 : (middle.values[index] - exact.potentialPressure(distance)) / scaleAt(distance),
    );
    check.small('potential flow on 32³', largestMagnitude(offsets), {
      tolerance: 0.005,
      metric: `Largest error at r ≥ 4 s against the sharp bubble, ${relative}`,
      evidence: 'exact',
      reason: 'There the Gaussian changes the pressure by less than 1e-4, so what remains is the error of the grid.',
    });
    check.near('probe', probe(fine, 0.25 * boxSize), {
      expected: profile(0.25 * boxSize),
      tolerance: 0.00125 * scaleAt(0.25 * boxSize),
      metric: 'Pressure in Pa at r = 0.25 D on 64³',
      evidence: 'exact',
      reason: 'A quarter of what is allowed on 32³.',
    });
    const peakRate = largestMagnitude(cycle.map(({ rate }) => rate));
    check.small('outflow', largestMagnitude(runs.map(({ outflow, time }) => (outflow - at(time).rate) / peakRate)), {
      tolerance: 1e-7,
      metric: 'Volume leaving the box less dV/dt, over the peak of dV/dt, on the worst grid',
      evidence: 'conservation',
      reason: 'Ten times the tolerance of the pressure solver.',
    });
    const whole = await simulate(backend, params, grids[0], false, 'volumetric');
    const mismatch = whole.pressure.map((...place) => {
      const [x, y, z] = place.map(Math.abs);
      return coarse.at(x, y, z);
    });
    check.small('whole cube', largestMagnitude(difference(whole.pressure.values, mismatch)) / scaleAt(deviation), {
      tolerance: 1e-5,
      metric:
        'Largest difference on 16³ between the cube and the mirrored octant, over the potential pressure at r = s',
      evidence: 'exact',
      reason: 'The two differ only in where the tail of the Gaussian is cut, beyond 5 s.',
    });
    const control = await simulate(backend, params, grids[0], true, 'two-way');
    check.small('control: two-way coupling', largestMagnitude(control.pressure.values), {
      tolerance: 0,
      metric: 'Largest pressure in Pa, with zero on the faces',
      evidence: 'exact',
      reason: 'A bubble that takes no room and feels no force leaves the liquid at rest.',
    });

    const diagonal = ({ coordinates }: Snapshot): number[] => Array.from(coordinates[0], (x) => x * Math.sqrt(3));
    const line = Array.from({ length: 200 }, (_, index) => ((index + 0.5) * boxSize * Math.sqrt(0.75)) / 200);
    const outside = line.filter((distance) => distance > deviation);
    plot.curves(
      'Pressure along the diagonal',
      { x: { label: 'Distance', unit: 'm' }, y: { label: 'Pressure', unit: 'Pa' } },
      [
        { label: 'exact', style: 'line', x: line, y: line.map(profile) },
        {
          label: 'sharp bubble',
          style: 'dashed',
          x: outside,
          y: outside.map((distance) => exact.potentialPressure(distance)),
        },
        ...runs.map(({ pressure }, level) => ({
          label: `${grids[level]}³`,
          style: 'points' as const,
          x: diagonal(pressure),
          y: diagonal(pressure).map((distance) => probe(pressure, distance)),
        })),
      ],
    );
    plot.convergence(
      'Error against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Relative L2 error', unit: '' } },
      2,
      { pressure: study },
    );
    const faces = Array.from({ length: 33 }, (_, face) => (face * boxSize) / 64);
    plot.picture(
      'Pressure next to the plane z = 0',
      {
        x: { label: 'x', unit: 'm', faces },
        y: { label: 'y', unit: 'm', faces },
        quantity: { label: 'Pressure', unit: 'Pa' },
      },
      fine.values.subarray(0, 32 * 32),
    );
  },
});
