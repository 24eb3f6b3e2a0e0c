import { createFlow, type Flow, flowBytesPerCell, InputError, type Snapshot } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { applyElliptic } from '../../oracles/elliptic.js';
import { largestMagnitude } from '../../oracles/norms.js';
import {
  densityAxis,
  integral,
  length,
  literature,
  matches,
  number,
  runningIntegral,
  showPlane,
  timeAxis,
} from '../flow/shared.js';

const standard = { reynolds: 1000, length: 8, cells: 48, endTime: 5, fluxes: 'central' };
/** The speeds that an independent staggered, central solver gives. */
const trials = [
  { densityRatio: 0.998, heavy: 0.484, light: 0.484 },
  { densityRatio: 0.7, heavy: 0.571, light: 0.486 },
  { densityRatio: 0.4, heavy: 0.731, light: 0.488 },
];

/** The extreme places where Z crosses one half. */
function fronts({ values, coordinates: [xs] }: Snapshot): { light: number; heavy: number } {
  let [light, heavy] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let cell = 0; cell < values.length; cell++) {
    const column = cell % xs.length;
    if (column === 0 || values[cell] < 0.5 === values[cell - 1] < 0.5) continue;
    const x = xs[column] - ((xs[column] - xs[column - 1]) * (values[cell] - 0.5)) / (values[cell] - values[cell - 1]);
    [light, heavy] = [Math.min(light, x), Math.max(heavy, x)];
  }
  return { light, heavy };
}

/** With gravity 1/(1 − γ), the heavy fluid has a unit weight over the light one. */
async function sample(
  flow: Flow,
  diffusivity: number,
  densityRatio: number,
): Promise<Record<'time' | 'energy' | 'potential' | 'loss' | 'light' | 'heavy', number>> {
  const [scalar, u, v] = [await flow.read('scalar'), await flow.read('velocityX'), await flow.read('velocityY')];
  const { kineticEnergy, dissipation } = await flow.totals();
  const columns = flow.grid.cells[0];
  const heights = scalar.map((_, y) => y);
  const closed = ['closed', 'closed'] as const;
  const spreading = applyElliptic({ widths: flow.grid.widths, ends: [closed, closed, 'periodic'] }, scalar.values);
  // Diffusion brings mass, and with it that mass's potential and kinetic energy.
  const gain = spreading.map((value, cell) => {
    const face = cell + Math.floor(cell / columns);
    const kinetic =
      (u.values[face] ** 2 + u.values[face + 1] ** 2 + v.values[cell] ** 2 + v.values[cell + columns] ** 2) / 4;
    return -diffusivity * value * (heights[cell] + (1 - densityRatio) * kinetic);
  });
  const potential = integral(
    scalar,
    scalar.values.map((value, cell) => (1 - value) * heights[cell]),
  );
  return {
    time: flow.time,
    energy: kineticEnergy + potential,
    potential,
    loss: dissipation - integral(scalar, gain),
    ...fronts(scalar),
  };
}

export default defineCase({
  id: 'lowmach/lock-exchange-2d',
  title: 'Lock exchange beyond the Boussinesq limit',
  purpose:
    'A heavy and a light liquid run past each other in a channel. The light front moves at about half the buoyancy velocity at any density ratio, the heavy one faster as the ratio falls, and the budget of the kinetic and potential energy, K and Eₚ, must close. Lengths are in heights of the channel, and speeds in the buoyancy velocity √((1 − γ)gH); S is the rate of strain, and the walls are free-slip. The paper has a channel of 32 heights at Re = 4000, on 256 cells over the height; the variants here are smaller. On 48 cells, central fluxes take the density beyond its initial range, which is shown as the overshoot and not judged.',
  equations: [
    String.raw`\nabla\cdot\mathbf{u} = 0, \qquad \frac{\mathrm{D}\rho}{\mathrm{D}t} = \frac{\nabla^2\rho}{\mathrm{Re}}, \qquad \rho\frac{\mathrm{D}\mathbf{u}}{\mathrm{D}t} = -\nabla p + \nabla\cdot\frac{2\rho\mathbf{S}}{\mathrm{Re}} - \frac{\rho\,\mathbf{e}_y}{1-\gamma}`,
    String.raw`\frac{\mathrm{d}}{\mathrm{d}t}(K+E_p) = -\int\frac{2\rho|\mathbf{S}|^2}{\mathrm{Re}}\,\mathrm{d}V + \int\left(\frac{y}{1-\gamma}+\frac{|\mathbf{u}|^2}{2}\right)\frac{\nabla^2\rho}{\mathrm{Re}}\,\mathrm{d}V`,
  ],
  sources: [literature.bartholomew],
  parameters: {
    densityRatio: parameter.between(0.998, 0.3, 0.9999, {
      description: 'density of the light liquid over that of the heavy one',
      symbol: String.raw`\gamma`,
    }),
    reynolds: parameter.between(standard.reynolds, 500, 1e4, {
      description: 'Reynolds number; the Schmidt number is 1',
      symbol: String.raw`\mathrm{Re}`,
    }),
    length: parameter.between(standard.length, 8, 64, { description: 'length of the channel, in heights' }),
    cells: parameter.count(standard.cells, 32, { description: 'cells over the height' }),
    endTime: parameter.between(standard.endTime, 3, 50, { description: 'end time', symbol: 't' }),
    fluxes: parameter.choice('central', ['central', 'bounded'], { description: 'fluxes of the density' }),
  },
  variants: [
    ...trials.map(
      ({ densityRatio }) => ({ name: `ratio-${densityRatio}`, tier: 'standard', params: { densityRatio } }) as const,
    ),
    { name: 'bounded', tier: 'standard', params: { densityRatio: 0.4, fluxes: 'bounded' } },
    {
      name: 'fine',
      tier: 'extended',
      params: { densityRatio: 0.7, reynolds: 4000, length: 20, cells: 128, endTime: 10 },
    },
  ],
  validate({ densityRatio, length, endTime, reynolds, cells, fluxes }) {
    if (fluxes === 'central' && densityRatio < 0.4 * Math.sqrt(reynolds / cells / 21)) {
      throw new InputError(
        'central fluxes would overshoot to a negative density on this grid; raise cells or set fluxes=bounded',
      );
    }
    if (endTime / Math.sqrt(densityRatio) > length * 1.15 || endTime > length * 0.95)
      throw new InputError('a front would reach the end wall; raise length or lower endTime');
  },
  memory: ({ cells, length }) => length * cells ** 2 * flowBytesPerCell.variable,
  async run({ params, backend, check, plot, values, note }) {
    const { densityRatio, reynolds, cells, endTime, fluxes } = params;
    const flow = await createFlow({
      backend,
      grid: {
        cells: [2 * Math.round((params.length * cells) / 2), cells, 1],
        size: [params.length, 1, 1],
        origin: [-params.length / 2, 0, 0],
      },
      boundaries: { x: { type: 'slip' }, y: { type: 'slip' } },
      fluid: {
        model: 'miscible',
        densities: [1, densityRatio],
        viscosity: `(1 - ${1 - densityRatio} Z) / ${reynolds}`,
        diffusivity: 1 / reynolds,
        fluxes,
      },
      gravity: [0, -1 / (1 - densityRatio), 0],
      initial: { scalar: `(1 + erf(x sqrt(${reynolds}))) / 2` },
    });
    const samples = [await sample(flow, 1 / reynolds, densityRatio)];
    for (let count = 1; count <= Math.round(20 * endTime); count++) {
      await flow.advanceTo(count / 20, { step: Math.min(0.6 / cells, 0.9 * (await flow.stableStep())) });
      samples.push(await sample(flow, 1 / reynolds, densityRatio));
    }
    const column = (name: keyof (typeof samples)[number]): number[] => samples.map((item) => item[name]);
    const [times, early, late] = [column('time'), samples[40], samples[samples.length - 1]];
    const speeds = {
      heavy: (late.heavy - early.heavy) / (late.time - early.time),
      light: (early.light - late.light) / (late.time - early.time),
    };
    const lost = runningIntegral(times, column('loss'));
    const budget = samples.map(({ energy }, index) => (energy + lost[index]) / samples[0].potential - 1);
    const scalar = await flow.read('scalar');
    const overshoot = largestMagnitude(scalar.values.map((value) => Math.max(0, value - 1, -value)));
    values({
      heavyFrontSpeed: speeds.heavy,
      lightFrontSpeed: speeds.light,
      energyError: budget[budget.length - 1],
      overshoot,
    });

    const metric = 'mean speed of the farthest point of the mid-density contour, from t = 2 on';
    const trial = trials.find((item) => matches(params, { ...standard, densityRatio: item.densityRatio }));
    for (const front of trial ? (['heavy', 'light'] as const) : []) {
      check.near(`${front} front`, speeds[front], {
        expected: trial?.[front] as number,
        relative: 0.03,
        metric,
        evidence: 'simulation',
        reason:
          'the reference is not published: it is a separate staggered, central solver, written for this project, on the same grid. The head of the current is a few cells thick',
      });
    }
    const limit = 'light front against the inviscid limit';
    const grounds = {
      metric,
      evidence: 'simulation',
      reason: 'the published fronts are near 0.5 at every ratio; viscosity slows them a little',
    } as const;
    if (reynolds < 1000)
      check.skip(limit, grounds, 'it needs Re ≥ 1000; at 500, viscosity slows the front by 7 %, on 32 cells as on 48');
    else check.near(limit, speeds.light, { ...grounds, expected: 0.5, tolerance: 0.03 });
    if (densityRatio >= 0.998) {
      check.near('symmetry of the fronts', speeds.heavy, {
        expected: speeds.light,
        relative: 0.005,
        metric,
        evidence: 'conservation',
        reason: 'the Boussinesq limit is symmetric',
      });
    }
    if (fluxes === 'central') {
      check.small('energy budget', largestMagnitude(budget), {
        tolerance: 1e-4,
        metric: 'largest imbalance, over the initial potential energy above that of the light fluid',
        evidence: 'conservation',
        reason:
          'central fluxes conserve energy; the time scheme and the sampling leave about 1e-6, where bounded fluxes lose 6e-4',
      });
    } else {
      check.small('density outside its initial range', overshoot, {
        tolerance: 1e-3,
        metric: 'largest excess at the end time, over the difference of the two densities',
        evidence: 'conservation',
        reason: 'the limiter makes no new extremes; central fluxes give 0.2 to 0.3',
      });
      note(
        `The limiter's own mixing changes the energy by ${(100 * budget[budget.length - 1]).toPrecision(2)} % of the initial potential energy.`,
      );
    }
    plot.curves(
      'Fronts',
      { x: timeAxis, y: length('x') },
      (['heavy', 'light'] as const).map((label) => ({ label, style: 'line', x: times, y: column(label) })),
    );
    plot.curves(
      'Imbalance of the energy budget',
      { x: timeAxis, y: number('imbalance over the initial potential energy') },
      [{ label: 'imbalance', style: 'line', x: times, y: budget }],
    );
    showPlane(plot, 'Density at the end time', await flow.read('density'), densityAxis);
  },
});
