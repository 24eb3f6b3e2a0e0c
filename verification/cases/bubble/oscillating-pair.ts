import { type Backend, createSuspension, InputError, type Snapshot } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { difference, largestMagnitude, rootMeanSquare } from '../../oracles/norms.js';
import { PulsatingBubble } from '../../oracles/pulsating-bubble.js';
import { instants, shams } from './common.js';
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

/** The second is half a period behind the first. */
function pairOf(setup: Setup): (Setup & { readonly centre: number })[] {
  return [1, -1].map((sign) => ({ ...setup, amplitude: sign * setup.amplitude, centre: (sign * setup.boxSize) / 6 }));
}

/** The sum of the fields of two lone bubbles. */
function exactAt(setup: Setup, time: number) {
  const bubbles = pairOf(setup).map((own) => {
    const bubble = new PulsatingBubble(own, deviationOf(setup), time);
    return { centre: own.centre, bubble, profile: bubble.pressureProfile() };
  });
  const total = (part: (one: (typeof bubbles)[number]) => number): number => part(bubbles[0]) + part(bubbles[1]);
  const distanceOf = (offset: number[]): number => Math.max(1e-9 * setup.boxSize, Math.hypot(...offset));
  return {
    rate: total(({ bubble }) => bubble.rate),
    pressure: (x: number, y = 0, z = 0): number =>
      total(({ centre, profile }) => profile(distanceOf([x - centre, y, z]))),
    velocity: (axis: number) => (x: number, y: number, z: number) =>
      total(({ centre, bubble }) => {
        const offset = [x - centre, y, z];
        return (bubble.velocity(distanceOf(offset)) * offset[axis]) / distanceOf(offset);
      }),
  };
}

/** A quarter of the cube, between planes of symmetry, holds a quarter of each bubble on its edge. */
async function simulate(backend: Backend, setup: Setup, cells: number) {
  const { boxSize, radius, amplitude, angularFrequency, fluidDensity, viscosity } = setup;
  const pair = pairOf(setup);
  const open = { type: 'open', pressure: pair.map((own) => potentialFormula(own, own.centre)).join(' + ') } as const;
  const halved = [{ type: 'slip' }, open] as const;
  const { velocity } = exactAt(setup, 0);
  const suspension = await createSuspension({
    flow: {
      backend,
      grid: {
        cells: [cells, cells / 2, cells / 2],
        size: [boxSize, boxSize / 2, boxSize / 2],
        origin: [-boxSize / 2, 0, 0],
      },
      fluid: { density: fluidDensity, viscosity },
      boundaries: { x: open, y: halved, z: halved },
      initial: { velocity: [velocity(0), velocity(1), velocity(2)] },
    },
    particles: pair.map(({ centre }, species) => ({
      position: [centre, 0, 0],
      radius: radius / Math.cbrt(4),
      density: 1.2,
      fixed: true,
      species,
    })),
    coupling: 'volumetric',
    radius: `R0 * (1 - ${amplitude} * (1 - 2 * species) * sin(${angularFrequency} * t))`,
    forces: { drag: false, pressureGradient: false },
    transfer: { kernel: 'gaussian', deviation: deviationOf(setup) },
  });
  const { steps, step } = stepsFor(setup, cells);
  await suspension.advanceTo(steps * step, { step });
  const outflow = 4 * (await outflowOf(suspension.flow));
  return {
    pressure: await suspension.flow.read('pressure'),
    outflow,
    time: suspension.time,
    faces: suspension.flow.grid.faces,
  };
}

/** The pressure is even in y and z, which gives its value on the axis from the two nearest rows of cells. */
function onAxis(pressure: Snapshot, x: number): number {
  const [near, far] = pressure.coordinates[1];
  return (9 * pressure.at(x, near, near) - pressure.at(x, far, far)) / 8;
}

export default defineCase({
  id: 'bubble/oscillating-pair',
  title: 'Two bubbles that swell in turn',
  purpose:
    'Two fixed bubbles pulsate half a period apart in an open cube, so that liquid passes from one to the other. Their fields must add up, each bubble must follow its own radius, and neither sits on a point of the grid. Their changes of volume do not quite cancel, and the rest must leave through the faces. The runs cover a quarter of the cube, between planes of symmetry, and cells are counted across the whole of it. The faces are given the pressure of potential flow, and the run starts from the exact velocity. Each bubble, at the distance r, has its volume V spread over a Gaussian of deviation s.',
  equations: [
    String.raw`R_\pm = R_0\,(1 \mp \epsilon \sin\omega t) \quad \text{at } x = \pm D/6`,
    String.raw`p \approx \sum_\pm \frac{\rho\,\ddot V_\pm}{4\pi r_\pm} \operatorname{erf}\frac{r_\pm}{s\sqrt 2}, \qquad s = D/16`,
  ],
  sources: [shams('section 5.1')],
  parameters: pulsationParameters,
  validate(params) {
    if (params.radius * (1 + params.amplitude) > 0.0301 * params.boxSize)
      throw new InputError('the largest radius must be at most 0.03 boxSize, or the two fields no longer add up');
    requireFewSteps(params);
  },
  async run({ params, backend, check, plot, values }) {
    const { boxSize, angularFrequency } = params;
    const exact = exactAt(params, params.endTime);
    const strongest = exactAt(params, Math.PI / (2 * angularFrequency));
    const runs: Awaited<ReturnType<typeof simulate>>[] = [];
    for (const cells of grids) runs.push(await simulate(backend, params, cells));
    // The pressure nearly vanishes twice in a period, and an error cannot be relative to that.
    const errors = runs.map(({ pressure }) => {
      const expected = pressure.map(exact.pressure);
      const scale = Math.max(rootMeanSquare(expected), 0.7 * rootMeanSquare(pressure.map(strongest.pressure)));
      return rootMeanSquare(difference(pressure.values, expected)) / scale;
    });
    const study = { sizes: grids.map((cells) => boxSize / cells), errors };
    const { pressure, faces, outflow } = runs[2];
    values({ centrePressure: onAxis(pressure, 0), probePressure: onAxis(pressure, 0.4 * boxSize), outflow });

    check.small('pressure on 32³', errors[1], {
      tolerance: 0.01,
      metric: 'L2 error, relative to the pressure then or, if that is more, to 70 % of that at the largest swing',
      evidence: 'exact',
      reason: 'Twice what one bubble is allowed: the far fields cancel, and the errors near the bubbles do not.',
    });
    check.order('order', study, secondOrder);
    const peakRate = 4 * Math.PI * params.radius ** 3 * params.amplitude * angularFrequency;
    check.small(
      'outflow',
      largestMagnitude(runs.map((run) => (run.outflow - exactAt(params, run.time).rate) / peakRate)),
      {
        tolerance: 1e-7,
        metric: 'Volume leaving the box less the sum of dV/dt, over 4πR₀³εω, on the worst grid',
        evidence: 'conservation',
        reason: 'Ten times the tolerance of the pressure solver.',
      },
    );

    const line = instants(boxSize, 200).map((x) => x - boxSize / 2);
    plot.curves('Pressure along the axis', { x: { label: 'x', unit: 'm' }, y: { label: 'Pressure', unit: 'Pa' } }, [
      { label: 'exact', style: 'line', x: line, y: line.map((x) => exact.pressure(x)) },
      ...runs.map((run, level) => {
        const [x] = run.pressure.coordinates;
        return {
          label: `${grids[level]}³`,
          style: 'points' as const,
          x,
          y: x.map((place) => onAxis(run.pressure, place)),
        };
      }),
    ]);
    plot.convergence(
      'Error against cell size',
      { x: { label: 'Cell size', unit: 'm' }, y: { label: 'Relative L2 error', unit: '' } },
      2,
      { pressure: study },
    );
    plot.picture(
      'Pressure next to the plane z = 0',
      {
        x: { label: 'x', unit: 'm', faces: faces[0] },
        y: { label: 'y', unit: 'm', faces: faces[1] },
        quantity: { label: 'Pressure', unit: 'Pa' },
      },
      pressure.values.subarray(0, grids[2] ** 2 / 2),
    );
  },
});
