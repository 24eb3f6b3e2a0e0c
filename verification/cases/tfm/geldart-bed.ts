// The bed of fine powder of van der Hoef 2006, Table V.
import {
  type Backend,
  createRandom,
  createTwoFluid,
  type DragLaw,
  InputError,
  type Snapshot,
} from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { usualEnds } from '../../oracles/kinetic-theory.js';
import { mean, standardError } from '../../oracles/norms.js';
import {
  airParameters,
  catalyst,
  checkBounds,
  checkVolume,
  fluidOf,
  gravity,
  Range,
  requireWeight,
  solidsOf,
  solidsParameters,
  wallNote,
  weightOf,
} from './shared.js';

export function bedParameters(superficialVelocity: number) {
  return {
    ...solidsParameters(catalyst),
    ...airParameters,
    superficialVelocity: parameter.positive(superficialVelocity, {
      description: 'Superficial velocity',
      symbol: 'U',
      unit: 'm/s',
    }),
    bedHeight: parameter.positive(0.1, { description: 'Height of the bed at the start', symbol: 'H_0', unit: 'm' }),
    cellSize: parameter.positive(5e-3, { description: 'Width and height of a cell', unit: 'm' }),
    seed: parameter.count(1, 0, { description: 'Of the random start' }),
  };
}
export type BedParams = ValuesOf<ReturnType<typeof bedParameters>>;

export const startFraction = 0.6;

export function requireBed(params: BedParams): void {
  requireWeight(params);
  if (params.bedHeight < 10 * params.cellSize) throw new InputError('bedHeight must be at least 10 times cellSize');
}

export interface Fluidization {
  readonly columns: number;
  readonly rows: number;
  readonly drag: DragLaw;
  readonly endTime: number;
  /** Means are taken from this time on. */
  readonly from: number;
}

export interface Fluidized {
  readonly times: number[];
  /** Twice that of the centre of mass, over the same at the start. */
  readonly heights: number[];
  readonly height: number;
  readonly heightError: number;
  /** The volume of the solids over the area of the floor. */
  readonly load: number;
  readonly startHeight: number;
  /** The mean pressure drop over the weight. */
  readonly carried: number;
  /** The share of the solids that has left through the top. */
  readonly escaped: number;
  readonly drift: number;
  readonly range: Range;
  /** The mean solid fraction of each row. */
  readonly profile: Float64Array;
  readonly last: Snapshot;
  readonly steps: number;
  readonly retries: number;
}

const samples = 200;

/** The voidage starts within 5 % of 0.4, and the inflow wavers by 10 % from cell to cell and in time. */
export async function fluidize(backend: Backend, params: BedParams, plan: Fluidization): Promise<Fluidized> {
  const { cellSize: size, bedHeight } = params;
  const { columns, rows, drag, endTime, from } = plan;
  const random = createRandom(params.seed);
  const phase = `13 * (x / ${size})^2 + 60 * t * (1 + x / ${columns * size})`;
  const bed = await createTwoFluid({
    flow: {
      backend,
      grid: { cells: [columns, rows, 1], size: [columns * size, rows * size, size] },
      fluid: fluidOf(params),
      boundaries: {
        x: columns > 1 ? { type: 'wall' } : 'periodic',
        y: [
          { type: 'inflow', velocity: [0, `${params.superficialVelocity} * (1 + 0.1 * sin(${phase}))`, 0] },
          { type: 'open' },
        ],
      },
      gravity: [0, -gravity, 0],
    },
    solids: {
      ...solidsOf(params),
      escape: true,
      fraction: (_x, y) => (y < bedHeight ? 1 - (1 - startFraction) * (0.95 + 0.1 * random()) : 0),
    },
    drag,
  });
  let last = await bed.read('solidFraction');
  const levels = last.map((_x, y) => 2 * y);
  const { volume } = await bed.totals();
  const [startHeight, load] = [mean(levels, last.values), volume / (columns * size ** 2)];
  const [times, heights, range, profile] = [[0], [1], new Range(), new Float64Array(rows)];
  const first = Math.round((samples * from) / endTime);
  let [impulse, weight] = [0, 0];
  for (let sample = 1; sample <= samples; sample++) {
    await bed.advanceTo((endTime * sample) / samples, {
      async afterStep() {
        last = await bed.read('solidFraction');
        range.add(last.values);
        if (sample <= first) return;
        const pressure = await bed.flow.read('pressure');
        const [lowest, next] = [0, columns].map((cell) => mean(pressure.values.subarray(cell, cell + columns)));
        impulse += bed.flow.lastStep * (1.5 * lowest - 0.5 * next);
        weight += bed.flow.lastStep * mean(last.values) * rows * size * weightOf(params);
      },
    });
    times.push(bed.time);
    heights.push(mean(levels, last.values) / startHeight);
    if (sample > first)
      for (const [cell, value] of last.values.entries())
        profile[Math.floor(cell / columns)] += value / (columns * (samples - first));
  }
  const end = await bed.totals();
  const kept = heights.slice(first + 1);
  const blocks = [0, 1, 2, 3, 4].map((block) =>
    mean(kept.filter((_, index) => Math.floor((5 * index) / kept.length) === block)),
  );
  return {
    ...{ times, heights, load, startHeight, range, profile, last },
    height: mean(kept),
    heightError: standardError(blocks),
    carried: impulse / weight,
    escaped: end.escaped / volume,
    drift: (end.volume + end.escaped) / volume - 1,
    steps: bed.flow.steps,
    retries: bed.retries,
  };
}

/** What every fluidized bed must meet. The keys name the runs, if there are several. */
export function checkFluidized(context: CaseContext<unknown>, runs: Record<string, Fluidized>): void {
  const range = new Range();
  for (const [name, run] of Object.entries(runs)) {
    range.add([run.range.lowest, run.range.highest]);
    context.check.near(`pressure drop over weight${name && `, ${name}`}`, run.carried, {
      expected: 1,
      tolerance: 0.03,
      metric:
        'Mean in time of the pressure on the floor, over that of the weight of the solids in the column, per area',
      evidence: 'conservation',
      reason: 'The floor also stops falling solids, and the bed ends with another momentum than it began with.',
    });
  }
  checkVolume(context, Math.max(...Object.values(runs).map(({ drift }) => Math.abs(drift))));
  checkBounds(context, range.lowest, range.highest, usualEnds.packingLimit);
  context.note(
    `${wallNote} Nor does it give the height of the bed, or say whether solids may leave through the top; here they may. As in the paper, the voidage starts within 5 % of 0.4. The inflow wavers by 10 %, by a formula and not at random, and the steps follow the limit of stability.`,
  );
}
