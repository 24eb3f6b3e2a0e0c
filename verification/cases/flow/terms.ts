// What the cases share that compare the solver's terms with their definitions.
import type { Flow } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { three } from '../../oracles/frames.js';
import { Motion } from '../../oracles/motion.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { Staggered } from '../../oracles/staggered.js';
import { gap, velocityNames } from './frames.js';

export const unevenGrid = { cells: [6, 5, 4], size: [1.3, 0.9, 0.6], stretching: [2, 3, 2.5] } as const;
/** The truncation of a difference over it is about as large as its round-off. */
export const shortStep = 1e-8;

type Comparison = (name: string, computed: ArrayLike<number>, expected: ArrayLike<number>) => void;

export interface Terms {
  /** For plain arithmetic. */
  readonly toRoundOff: Comparison;
  /** For what the solver works out directly, from a converged state. */
  readonly atOnce: Comparison;
  /** For a rate that is found from a difference, or through an iterative solve. */
  readonly byDifference: Comparison;
  /** Likewise, through a solve that stops at 1e-4. */
  readonly roughly: Comparison;
  /** Adds the table of all comparisons. */
  show(): void;
}

export function termsOf({ check, plot, values }: Pick<CaseContext<unknown>, 'check' | 'plot' | 'values'>): Terms {
  const rows: (string | number)[][] = [];
  const within =
    (tolerance: number, reason: string): Comparison =>
    (name, computed, expected) => {
      const metric = 'Largest difference from the definition, over the largest value';
      check.small(name, gap(computed, expected), { tolerance, reason, metric, evidence: 'exact' });
      values({
        [name.replaceAll("'", '').replace(/\W+(\w)/g, (_, letter) => letter.toUpperCase())]: largestMagnitude(computed),
      });
      rows.push([name, computed.length, largestMagnitude(expected), gap(computed, expected)]);
    };
  return {
    toRoundOff: within(1e-13, 'Round-off.'),
    atOnce: within(1e-9, 'Round-off, with room for its growth in a long calculation.'),
    byDifference: within(1e-5, 'A difference over a short step, or a solve to 1e-8, is good to about 1e-6.'),
    roughly: within(1e-3, 'The linear solves for a change stop at 1e-4 of its norm, and the worst place counts.'),
    show: () =>
      plot.table('Differences from the definitions', ['Quantity', 'Values', 'Largest', 'Relative difference'], rows),
  };
}

/** Of a flow that is periodic along all axes. */
export async function readMotion(flow: Flow): Promise<Motion> {
  const grid = new Staggered(flow.grid.widths);
  const faces = await Promise.all(velocityNames.map((name) => flow.read(name)));
  return new Motion(
    grid,
    three((axis) => grid.field(faces[axis].values)),
  );
}
