import type { Snapshot } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import type { Factor } from '../../oracles/drag-correlations.js';
import { largestMagnitude, mean, sum } from '../../oracles/norms.js';
import { gradientOf } from '../model/beds.js';
import { air, expectedFactor, gravity } from './column.js';
import {
  createRung,
  diametersPerCell,
  dropOver,
  friction,
  type Ladder,
  ladderParameters,
  onsetVelocity,
  packedSolids,
  packingLimit,
  particleStress,
  type RungName,
  rungNames,
  rungs,
  solidHeight,
  timeScale,
  usualBed,
  usualRatio,
  weightPerArea,
} from './ladder.js';
import { across, height, layerMeans } from './views.js';

const overOnset = `over that at which the law lifts a bed of solid fraction ${packedSolids}`;
const parameters = {
  ...ladderParameters,
  packedRatio: parameter.between(0.5, 0.05, 0.6, { description: `The lower inflow, ${overOnset}` }),
  fluidizedRatio: parameter.between(usualRatio, 1.2, 2, { description: `The higher inflow, ${overOnset}` }),
  window: parameter.between(0.6, 0.5, 100, {
    description: 'Over which the fluidized bed is averaged, at a diameter of 0.5 mm; it grows with the root of that',
    unit: 's',
  }),
};
type Context = CaseContext<ValuesOf<typeof parameters>>;

/** In seconds at a diameter of 0.5 mm. */
const [settling, packedWindow, startUp] = [0.15, 0.05, 0.2];
/** The layers between which the packed bed is judged: clear of the floor, and of the surface near layer 13. */
const [lower, upper] = [1, 10];
const voidageAxis = { label: 'Voidage', unit: '' };

/** Means over a window, by layer. */
interface State {
  readonly pressure: number[];
  readonly solids: number[];
  readonly drop: number;
  /** Twice the height of the centre of mass. */
  readonly height: number;
  /** Of the centre of mass. */
  readonly acceleration: number;
  readonly history: { time: number[]; drop: number[]; height: number[] };
  readonly volumeError: number;
  readonly last: Snapshot;
  /** For each second of the window. */
  readonly cost: { seconds: number; steps: number };
  readonly followed: number;
}

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs the bed from its loose start, and averages it between two times. */
async function observe(
  { backend }: Context,
  name: RungName,
  ladder: Ladder,
  inflow: number,
  times: number[],
): Promise<State> {
  const bed = await createRung(backend, name, ladder, inflow);
  const { flow } = bed;
  const [levels, width] = [Array.from(flow.grid.centres[2]), diametersPerCell * ladder.diameter];
  const [start, end] = times.map((time) => time * timeScale(ladder));
  const samples: { time: number; step: number; pressure: number[]; solids: number[] }[] = [];
  let looking = 0;
  const sample = async (): Promise<void> => {
    const mark = processorSeconds();
    const [pressure, solids] = [await flow.read('pressure'), await bed.readSolidFraction()].map(layerMeans);
    samples.push({ time: flow.time, step: flow.lastStep, pressure, solids });
    looking += processorSeconds() - mark;
  };
  await bed.advanceTo(start, sample);
  const [first, mark] = [samples.length, processorSeconds() - looking];
  await bed.advanceTo(end, sample);
  const seconds = processorSeconds() - looking - mark;

  const within = samples.slice(first);
  // The bed heaves, so the window fades in and out (Hann's).
  const pace = (2 * Math.PI) / (end - start);
  const waves = within.map(({ time, step }) => step * Math.cos(pace * (time - step / 2 - start)));
  const fading = within.map(({ step }, at) => step - waves[at]);
  const [pressure, solids] = (['pressure', 'solids'] as const).map((field) =>
    levels.map((_, layer) =>
      mean(
        within.map((own) => own[field][layer]),
        fading,
      ),
    ),
  );
  const heightOf = (profile: number[]): number => 2 * mean(levels, profile);
  const heights = samples.map((own) => heightOf(own.solids));
  // By parts, twice: the second derivative passes from the centre of mass to the window.
  const lifts = waves.map(
    (wave, at) => wave * ((heights[first + at - 1] + heights[first + at]) / 4 - heightOf(solids) / 2),
  );
  return {
    acceleration: (pace ** 2 * sum(lifts)) / (end - start),
    ...{ pressure, solids, drop: dropOver(pressure), height: heightOf(solids), followed: bed.followed },
    history: {
      time: samples.map(({ time }) => time),
      drop: samples.map((own) => dropOver(own.pressure)),
      height: heights,
    },
    volumeError: largestMagnitude(samples.map((own) => (sum(own.solids) * width) / solidHeight(ladder) - 1)),
    last: await bed.readSolidFraction(),
    cost: { seconds: seconds / (end - start), steps: within.length / (end - start) },
  };
}

interface Outcome {
  readonly name: RungName;
  readonly packed: State;
  readonly fluidized: State;
}

/** The voidage between the two layers, the fall of pressure there, and that which the law gives. */
function packedDrop({ solids, pressure }: State, { diameter }: Ladder, factor: Factor, superficialVelocity: number) {
  const between = solids.slice(lower, upper + 1);
  const solidFraction = (sum(between) - (solids[lower] + solids[upper]) / 2) / (upper - lower);
  const bed = { diameter, fluidDensity: air.density, viscosity: air.viscosity, solidFraction, superficialVelocity };
  const expected = gradientOf(factor, bed) * (upper - lower) * diametersPerCell * diameter;
  return { voidage: 1 - solidFraction, computed: pressure[lower] - pressure[upper], expected };
}

function carriedBy({ drop, acceleration }: State, weight: number): number {
  return drop - (weight * acceleration) / gravity;
}

function judge(
  { check, values }: Context,
  { name, packed, fluidized }: Outcome,
  drop: ReturnType<typeof packedDrop>,
  weight: number,
): void {
  check.near(`packed drop, ${rungs[name]}`, drop.computed, {
    expected: drop.expected,
    relative: 0.05,
    metric:
      "Fall of pressure in Pa from 6 to 42 diameters above the floor, against the law at the model's own mean voidage there",
    evidence: 'correlation',
    reason: 'A packing is not quite even, and the drag is far from linear in the voidage.',
  });
  check.near(`weight, ${rungs[name]}`, carriedBy(fluidized, weight), {
    expected: weight,
    relative: 0.03,
    metric:
      'Mean pressure drop in Pa over the fluidized bed, less what accelerates it in that time, against its weight per area',
    evidence: 'conservation',
    reason: 'The gas carries a fluidized bed, but for what collisions pass to the floor.',
  });
  check.small(`volume, ${rungs[name]}`, largestMagnitude([packed.volumeError, fluidized.volumeError]), {
    tolerance: 1e-11,
    metric: 'Largest relative error of the volume of solids on the grid, after any step of either run',
    evidence: 'conservation',
    reason: 'Round-off. A voidage that a model is judged by must be that of its solids.',
  });
  const key = { discrete: 'discrete', 'mp-pic': 'particleInCell', 'two-fluid': 'twoFluid' }[name];
  values({
    [`${key}PackedVoidage`]: drop.voidage,
    [`${key}PackedDrop`]: drop.computed,
    [`${key}FluidizedDrop`]: fluidized.drop,
    [`${key}Expansion`]: fluidized.height / packed.height,
  });
}

function show({ plot }: Context, outcomes: Outcome[], ladder: Ladder): void {
  const each = (
    curve: (outcome: Outcome) => Pick<Curve, 'x' | 'y'>,
    style: Curve['style'] = 'line',
    suffix = '',
  ): Curve[] =>
    outcomes.map((outcome, colour) => ({ label: rungs[outcome.name] + suffix, style, colour, ...curve(outcome) }));
  const profile = ({ last, solids }: State) => ({ x: last.coordinates[2], y: solids.map((own) => 1 - own) });
  const time = { label: 'Time', unit: 's' };
  plot.curves('Mean voidage', { x: height, y: voidageAxis }, [
    ...each(({ fluidized }) => profile(fluidized)),
    ...each(({ packed }) => profile(packed), 'dashed', ', packed'),
  ]);
  plot.curves(
    'Expansion',
    { x: time, y: { label: 'Height over that of the packed bed', unit: '' } },
    each(({ packed, fluidized: { history } }) => ({
      x: history.time,
      y: history.height.map((own) => own / packed.height),
    })),
  );
  const weight = weightPerArea(ladder);
  plot.curves(
    'Pressure drop of the fluidized bed',
    { x: time, y: { label: 'Drop over the weight per area', unit: '' } },
    // The first step holds the jolt with which the gas finds its way between the particles.
    each(({ fluidized: { history } }) => ({
      x: history.time.slice(1),
      y: history.drop.slice(1).map((own) => own / weight),
    })),
  );
  const [wide, deep, high] = ladder.filled;
  const faces = (cells: number): number[] =>
    Array.from({ length: cells + 1 }, (_, face) => face * diametersPerCell * ladder.diameter);
  for (const { name, fluidized } of outcomes) {
    plot.picture(
      `Voidage at the end, ${rungs[name]}`,
      { x: { ...across, faces: faces(wide) }, y: { ...height, faces: faces(2 * high) }, quantity: voidageAxis },
      fluidized.last.values.filter((_, cell) => Math.floor(cell / wide) % deep === 0).map((own) => 1 - own),
    );
  }
}

export default defineCase({
  id: 'bed/model-ladder',
  title: 'One bed by three models',
  purpose:
    "Air rises through 24,624 spheres, once too slowly to lift them and once fast enough for bubbles. Discrete particles, MP-PIC and the two-fluid model each run the bed, on the same grid and with the same drag law. Each must resist as the law says while packed, and be carried by the gas once fluidized. How far the bed expands, how its voidage is spread and what a second of it costs are shown side by side, and not judged: there the models truly differ. F is the drag on a sphere, without the force of the mean pressure gradient, over Stokes's drag at the superficial velocity U; φ is the solid fraction, and a the acceleration of the centre of mass.",
  equations: [
    String.raw`\text{packed: } -\frac{dp}{dz} = \frac{18\,\mu\,\phi\,U F(\phi, \mathrm{Re})}{(1 - \phi)\,d^2}, \qquad \text{fluidized: } \overline{\Delta p} = \frac{N V_p\,(\rho_p - \rho)\,(g + \overline{a})}{A}`,
    String.raw`\text{height of a bed: } H = 2 \int \phi\,z\,dz \Big/ \int \phi\,dz`,
  ],
  sources: [
    'van der Hoef, Ye, van Sint Annaland, Andrews, Sundaresan and Kuipers (2006), Multiscale modeling of gas-fluidized beds',
    "Andrews and O'Rourke (1996), The multiphase particle-in-cell (MP-PIC) method for dense particulate flows",
  ],
  parameters,
  variants: [{ tier: 'extended' }],
  async run(context) {
    const { params, plot, note } = context;
    const ladder = { ...params, filled: usualBed };
    const [factor, weight] = [await expectedFactor(params.drag), weightPerArea(ladder)];
    const [slow, fast] = [params.packedRatio, params.fluidizedRatio].map(
      (ratio) => ratio * onsetVelocity(ladder, factor),
    );
    note(
      `The inflows are ${slow.toPrecision(3)} and ${fast.toPrecision(3)} m/s. The box is periodic sideways, and has ${usualBed[0]} × ${usualBed[1]} × ${2 * usualBed[2]} cells of ${diametersPerCell} diameters. Discrete particles have a friction of ${friction}. The other two models pack at ${packingLimit}, MP-PIC with a stress of ${particleStress.pressure} Pa × φ³ / (${packingLimit} − φ).`,
    );
    const outcomes: Outcome[] = [];
    const columns: number[][] = [];
    for (const name of rungNames) {
      const packed = await observe(context, name, ladder, slow, [settling, settling + packedWindow]);
      const fluidized = await observe(context, name, ladder, fast, [startUp, startUp + params.window]);
      const drop = packedDrop(packed, ladder, factor, slow);
      outcomes.push({ name, packed, fluidized });
      judge(context, { name, packed, fluidized }, drop, weight);
      const { seconds, steps } = fluidized.cost;
      columns.push([
        ...[drop.voidage, drop.computed / drop.expected, packed.drop / weight, packed.height],
        ...[fluidized.drop / weight, carriedBy(fluidized, weight) / weight],
        ...[fluidized.height, fluidized.height / packed.height, packed.followed],
        ...[Math.round(steps), seconds, outcomes[0].fluidized.cost.seconds / seconds],
      ]);
    }
    const quantities = [
      ...[
        'Packed: voidage',
        "Packed: fall of pressure over the law's",
        'Packed: whole drop over the weight',
        'Packed: height (m)',
      ],
      ...[
        'Fluidized: drop over the weight',
        'The same, less what accelerates the bed',
        'Fluidized: height (m)',
        'Expansion: ratio of the heights',
        'Particles or parcels',
      ],
      ...[
        'Steps of the gas in a fluidized second',
        'Processor seconds for that second',
        'Times as fast as discrete particles',
      ],
    ];
    plot.table(
      'Side by side',
      ['', ...rungNames.map((name) => rungs[name])],
      quantities.map((quantity, row) => [quantity, ...columns.map((column) => column[row])]),
    );
    show(context, outcomes, ladder);
  },
});
