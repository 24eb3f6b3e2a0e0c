import type { ParticleSnapshot, Picture, Plot } from '../verification/harness/results.js';
import { type Drawing, pointsOf, type Trace } from './chart.js';
import { counted } from './numbers.js';
import { scaleFor } from './scale.js';

export interface Sketch {
  readonly title: string;
  /** What the drawing leaves out or distorts. */
  readonly remark: string;
  /** Of the outside data that it may show. */
  readonly credits?: readonly string[];
  readonly drawing: Drawing;
  /** The numbers behind the image of a colour map. */
  readonly field?: Picture | ParticleSnapshot;
}

export interface Figure extends Sketch {
  /** The result that it belongs to. */
  readonly subject: string;
  /** The works that its case cites, in short. */
  readonly sources: string;
  readonly files: Record<'png' | 'svg' | 'csv', string>;
}

/** `shown` are values that the vertical axis must reach, such as zero. */
export function sketchPlot(plot: Plot, shown: readonly number[] = []): Sketch {
  const chosen = new Set(plot.series.map(({ colour }) => colour));
  let free = 0;
  const nextColour = (): number => {
    while (chosen.has(free)) free++;
    return free++;
  };
  const traces = plot.series.map((series): Trace => ({ ...series, colour: series.colour ?? nextColour() }));
  const all = traces.flatMap((trace) => pointsOf(trace, plot));
  const drawn = all.filter((point) => point !== null);
  const heights = drawn.flatMap(([, y, error = 0]) => [y - error, y, y + error]);
  const abscissae = drawn.map(([x]) => x);
  const cause = plot.x.logarithmic || plot.y.logarithmic ? 'not finite, or not positive on a log axis' : 'not finite';
  const lost = all.length - drawn.length;
  return {
    title: plot.title,
    credits: plot.credits,
    remark: lost > 0 ? `${counted(lost, 'point')} not drawn: ${cause}.` : all.length === 0 ? 'No data.' : '',
    drawing: {
      height: 310 + 21 * legendRows(traces),
      x: scaleFor(plot.x, abscissae, 0.04),
      y: scaleFor(plot.y, [...heights, ...shown], 0.05),
      traces,
    },
  };
}

/** An estimate, so that a long legend does not squeeze the plot. */
function legendRows(traces: readonly Trace[]): number {
  let [rows, used] = [1, 0];
  for (const { label } of traces) {
    const width = 30 + 6.2 * label.length;
    if (used > 0 && used + width > 440) [rows, used] = [rows + 1, 0];
    used += width;
  }
  return rows;
}
