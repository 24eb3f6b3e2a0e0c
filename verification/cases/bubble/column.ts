import { type Backend, createSuspension, InputError, type Suspension, suspensionBytes } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Disc } from '../../harness/figures.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude, mean } from '../../oracles/norms.js';
import { strongestPeriod } from '../../oracles/periodogram.js';
import { referenceData } from '../../oracles/reference-data.js';
import { bubbleDensity, instants, liquidParameters, shams, surfaceTension, timeAxis } from './common.js';

const parameters = {
  cells: parameter.count(40, 20, { description: 'Cells across the width; the paper has 80' }),
  weight: parameter.between(10, 1, 100, { description: 'Bubbles in a parcel' }),
  flowRate: parameter.between(1.6e-3 / 60, 2e-6, 6e-5, { description: 'Flow of gas', symbol: 'Q', unit: 'm³/s' }),
  diameter: parameter.between(1.6e-3, 5e-4, 5e-3, { description: 'Diameter of a bubble', symbol: 'd', unit: 'm' }),
  bubbleDensity: bubbleDensity(1.2),
  ...liquidParameters(),
  surfaceTension,
  endTime: parameter.between(300, 20, 3000, { description: 'Duration', symbol: 'T', unit: 's' }),
};
type Params = ValuesOf<typeof parameters>;

const size = [0.5, 1.5, 0.08] as const;
const probes = { A: [0.035, 0.9, 0.04], B: [0.45, 1.05, 0.04] } as const;
const interval = 0.25;

const cellsOf = ({ cells }: Params) => [cells, Math.round((15 * cells) / 8), Math.round(cells / 5)] as const;
const parcelVolume = ({ weight, diameter }: Params): number => (weight * Math.PI * diameter ** 3) / 6;
/** Room for the gas of 20 s, which is several times what a parcel needs to rise. */
const capacityOf = (params: Params): number => Math.ceil((20 * params.flowRate) / parcelVolume(params));

function aerate(backend: Backend, params: Params): Promise<Suspension> {
  const wall = { type: 'wall' } as const;
  // An outflow that carries nothing out is a lid that slips, and rises evenly by what the gas displaces.
  const lid = { type: 'outflow', speed: 1e-12 } as const;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: cellsOf(params), size },
      fluid: { density: params.fluidDensity, viscosity: params.viscosity },
      boundaries: { x: wall, y: [wall, lid], z: wall },
      gravity: [0, -9.81, 0],
      dynamicSmagorinsky: true,
      pressureSolver: { method: 'fixed-point', tolerance: 1e-3 },
    },
    particles: [],
    capacity: capacityOf(params),
    coupling: 'volumetric',
    forces: { drag: 'clean-bubble', addedMass: 0.5, lift: 0.5, surfaceTension: params.surfaceTension },
    transfer: { kernel: 'filter', width: 0 },
    stepsPerResponse: 1,
    parcels: {
      injectors: [
        {
          disc: { centre: [0.15, 0, size[2] / 2], normal: [0, 1, 0], diameter: 0.04 },
          volumeRate: params.flowRate,
          radius: params.diameter / 2,
          density: params.bubbleDensity,
          weight: params.weight,
          velocity: [0, 0.2, 0],
        },
      ],
    },
  });
}

async function discsOf({ particles }: Suspension): Promise<Disc[]> {
  return (await particles.read()).map(({ position: [x, y], velocity, radius }) => [x, y, 3 * radius, velocity[1]]);
}

export default defineCase({
  id: 'bubble/column',
  title: 'A bubble plume in a flat column',
  purpose:
    'Air enters a flat tank of water through a disc in its floor, left of the middle, and leaves through the lid. The plume drives a circulation that presses it against the left wall, and its upper part swings. This runs volumetric coupling, parcels, injection, removal and the dynamic Smagorinsky model together. By default the cells are twice as wide as the paper’s, and a parcel stands for ten bubbles. Only the balance of gas and the sense of the circulation are judged, so a pass does not validate the plume. Its period is reported and not judged: the record holds only a few swings, and no finer grid is run. Θ is the fraction of liquid, S the rate of strain, and L and M the tensors of Germano’s identity.',
  equations: [
    String.raw`C_d = \max\left[\min\left(\frac{16}{\mathrm{Re}}\left(1 + 0.15\,\mathrm{Re}^{0.687}\right), \frac{48}{\mathrm{Re}}\right), \frac83\,\frac{\mathrm{Eo}}{\mathrm{Eo} + 4}\right], \qquad C_L = C_m = \frac12`,
    String.raw`\partial_t \Theta + \nabla\cdot(\Theta\mathbf u) = 0, \qquad \mu_T = \rho\,\Theta\,(C\Delta)^2\,|S|, \qquad (C\Delta)^2 = \frac{\langle L_{ij} M_{ij}\rangle}{\langle M_{ij} M_{ij}\rangle}`,
  ],
  sources: [shams('section 5.6')],
  parameters,
  variants: [{ tier: 'extended' }],
  validate(params) {
    if (
      parcelVolume(params) >
      (0.05 * size[0] * size[1] * size[2]) / cellsOf(params).reduce((all, count) => all * count)
    )
      throw new InputError('a parcel would fill over 5 % of a cell; lower weight or cells');
    if (params.viscosity > 1e-5 * params.fluidDensity || params.bubbleDensity > 0.1 * params.fluidDensity)
      throw new InputError(
        'the case needs a thin liquid, with viscosity at most 1e-5 fluidDensity, and bubbleDensity at most 0.1 fluidDensity',
      );
  },
  memory: (params) =>
    1.2 * suspensionBytes.perCell * 0.375 * params.cells ** 3 + suspensionBytes.perParticle * capacityOf(params),
  async run({ params, backend, check, plot, values, note }) {
    const { endTime, flowRate } = params;
    const suspension = await aerate(backend, params);
    const { flow } = suspension;
    const [nx, ny, nz] = cellsOf(params);
    // The fastest bubbles, at 0.7 m/s, cross 0.7 cells. The liquid's speed goes as the cube root of the flow of gas.
    const step = size[1] / ny / Math.max(1, Math.cbrt(flowRate / parameters.flowRate.value));
    const times = instants(endTime, Math.round(endTime / interval));
    const settled = times.filter((time) => time > endTime / 5);
    const signals: Record<string, number[]> = { A: [], B: [] };
    const [rising, gas] = [new Float64Array(nx * ny), new Float64Array(nx * ny)];
    const [imbalances, holdUps, thickenings]: number[][] = [[], [], []];
    const pictures: [number, Disc[]][] = [];
    for (const time of times) {
      await suspension.advanceTo(time, { step });
      const [velocity, fraction] = [await flow.read('velocityY'), await suspension.readSolidFraction()];
      for (const [name, [x, y, z]] of Object.entries(probes)) signals[name].push(velocity.at(x, y, z));
      const { entered, left } = await suspension.readBalance();
      imbalances.push((left.volume + mean(fraction.values) * flow.grid.volume) / entered.volume - 1);
      if ([0, 10, 20, 30].some((before) => Math.abs(endTime - before - time) < interval / 2))
        pictures.push([time, await discsOf(suspension)]);
      if (time < settled[0]) continue;
      holdUps.push(mean(fraction.values));
      thickenings.push(mean((await flow.readEddyViscosity()).values) / params.viscosity);
      for (let cell = 0; cell < nx * ny * nz; cell++) {
        const below = cell + nx * Math.floor(cell / (nx * ny));
        rising[cell % (nx * ny)] += (velocity.values[below] + velocity.values[below + nx]) / (2 * nz * settled.length);
        gas[cell % (nx * ny)] += fraction.values[cell] / (nz * settled.length);
      }
    }

    const [xs, ys] = flow.grid.centres;
    const beside = (wall: number): number =>
      mean(
        rising.filter((_, cell) => Math.abs(xs[cell % nx] - wall) < 0.05 && ys[Math.floor(cell / nx)] < size[1] / 2),
      );
    const [leftVelocity, rightVelocity] = [beside(0), beside(size[0])];
    const [periodA, periodB] = [signals.A, signals.B].map((signal) =>
      strongestPeriod(settled, signal.slice(-settled.length)),
    );
    const { entered } = await suspension.readBalance();
    values({
      periodA,
      periodB,
      leftVelocity,
      rightVelocity,
      holdUp: mean(holdUps),
      eddyViscosityRatio: mean(thickenings),
    });

    check.small('gas balance', largestMagnitude(imbalances), {
      tolerance: 1e-10,
      metric: 'Largest relative gap between the gas that has entered, and that which has left or is on the grid',
      evidence: 'conservation',
      reason: 'Deposits conserve volume to round-off.',
    });
    check.near('gas injected', entered.volume, {
      expected: flowRate * endTime,
      tolerance: 1.001 * parcelVolume(params),
      metric: 'Volume in m³',
      evidence: 'conservation',
      reason: 'The injector carries over less than a parcel.',
    });
    const circulation = {
      limit: 0,
      evidence: 'simulation',
      reason: 'The paper finds one large clockwise vortex there. Only the sign is compared.',
    } as const;
    const metric = 'Mean upward velocity in m/s within 0.05 m of that wall, in the lower half of the column';
    check.atLeast('up the left wall', leftVelocity, { ...circulation, metric });
    check.atMost('down the right wall', rightVelocity, { ...circulation, metric });

    const published = referenceData('shams-2011-bubble-column.csv');
    plot.table(
      'Period of the plume',
      ['Source', 'Period, s'],
      [
        ['Strongest at probe A', periodA],
        ['Strongest at probe B', periodB],
        ...published.texts('kind').map((kind, row) => [`Paper, ${kind}`, published.numbers('period_s')[row]]),
      ],
    );
    note(
      `Means and periods leave out the first ${endTime / 5} s. The paper's periods are for the default bubbles and flow of gas.`,
    );
    plot.curves(
      'Liquid at the probes',
      { x: timeAxis, y: { label: 'Upward velocity', unit: 'm/s' } },
      Object.entries(probes).map(([name, [x, y]]) => ({
        label: `${name} (${x}, ${y})`,
        style: 'line',
        x: times,
        y: signals[name],
      })),
    );
    const [x, y] = (['x', 'y'] as const).map((label, axis) => ({ label, unit: 'm', faces: flow.grid.faces[axis] }));
    plot.picture('Mean velocity of the liquid', { x, y, quantity: { label: 'Upward velocity', unit: 'm/s' } }, rising);
    plot.picture('Mean fraction of gas', { x, y, quantity: { label: 'Volume fraction', unit: '' } }, gas);
    const [across, up] = (['x', 'y'] as const).map((label, axis) => ({
      label,
      unit: 'm',
      range: [0, size[axis]] as [number, number],
    }));
    for (const [time, discs] of pictures)
      plot.snapshot(
        `Parcels at ${time} s, enlarged`,
        { x: across, y: up, quantity: { label: 'Upward velocity', unit: 'm/s' } },
        discs,
      );
  },
});
