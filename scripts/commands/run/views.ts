// Chooses what the page of a run shows.
import type { RunRecord } from '../../../reports/run/page.js';
import type { RunResult } from '../../../solver/setup/index.js';
import { type Measured, short } from '../../../solver/setup/kind.js';
import type { Series } from '../../../solver/setup/output/history.js';
import type { Frame } from '../../../solver/setup/output/recorder.js';
import { magnitudes } from '../../../solver/setup/sampling.js';
import { type Curve, type Disc, Figures } from '../../../verification/harness/figures.js';

/** More would hide each other. */
const mostCurves = 8;

function extremes(values: ArrayLike<number>, margin = 0): [number, number] {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return [(sorted[0] ?? 0) - margin, (sorted.at(-1) ?? 0) + margin];
}

function isUniform(values: ArrayLike<number>): boolean {
  const [lowest, highest] = extremes(values);
  return highest - lowest <= 1e-12 * Math.abs(highest);
}

function asScalar({ label, unit, components }: Measured<ArrayLike<number>>): {
  label: string;
  unit: string;
  values: ArrayLike<number>;
} {
  return components.length === 1
    ? { label, unit, values: components[0] }
    : { label: label === 'Velocity' ? 'Speed' : label, unit, values: magnitudes(components) };
}

/** The axes across and up the picture, and the one along which it is seen. */
function viewAxes({ plane, first: { grid, particles } }: RunResult): number[] {
  const spans = grid?.faces ?? particles?.[0].components ?? [];
  const thickness = spans.map((places) => {
    const [lowest, highest] = extremes(places);
    return grid && places.length === 2 ? 0 : highest - lowest;
  });
  const normal = plane ? ['yz', 'xz', 'xy'].indexOf(plane) : thickness.lastIndexOf(Math.min(...thickness));
  return [...[0, 1, 2].filter((axis) => axis !== normal), normal];
}

function stateViews(result: RunResult, frame: Frame | undefined): Figures {
  const figures = new Figures();
  if (!frame) return figures;
  const { grid, particles, time } = frame;
  const { units } = result;
  const [across, up, normal] = viewAxes(result);
  const axis = (index: number) => ({ label: 'xyz'[index], unit: units.length });
  const when = units.time ? `t = ${short(time)} ${units.time}` : `step ${time}`;
  const faces = grid?.faces ?? [];
  const cells = faces.map(({ length }) => length - 1);
  const layer = cells[normal] >> 1;
  const slab = grid && cells[normal] > 1 ? [faces[normal][layer], faces[normal][layer + 1]] : undefined;
  for (const field of grid?.fields ?? []) {
    const { values, ...quantity } = asScalar(field);
    if (frame === result.first && isUniform(values)) continue;
    const strides = [1, cells[0], cells[0] * cells[1]];
    const slice = Float64Array.from(
      { length: cells[across] * cells[up] },
      (_, index) =>
        values[
          (index % cells[across]) * strides[across] +
            Math.floor(index / cells[across]) * strides[up] +
            layer * strides[normal]
        ],
    );
    const title =
      `${quantity.label} at ${when}${slab ? `, ${'xyz'[normal]} = ${short((slab[0] + slab[1]) / 2)} ${units.length}` : ''}`.trim();
    // An undershoot of less than half a shade would otherwise take half the scale of colours.
    const [lowest, highest] = extremes(slice);
    const tinted = lowest > -2e-3 * highest ? slice.map((value) => Math.max(0, value)) : slice;
    const long = cells[across] === 1 ? up : across;
    if (cells[across] > 1 && cells[up] > 1) {
      figures.picture(
        title,
        {
          x: { ...axis(across), faces: faces[across] },
          y: { ...axis(up), faces: faces[up] },
          quantity,
        },
        tinted,
      );
    } else {
      const x = slice.map((_, cell) => (faces[long][cell] + faces[long][cell + 1]) / 2);
      figures.curves(title, { x: axis(long), y: quantity }, [{ label: quantity.label, style: 'line', x, y: slice }]);
    }
  }
  if (!particles) return figures;
  const [position, ownSize] = particles.map(({ components }) => components);
  const [radius] = particles.find(({ name }) => name === 'parcelRadius')?.components ?? ownSize;
  const { values, ...quantity } = asScalar(
    ['temperature', 'velocity', 'force'].flatMap((wanted) => particles.filter(({ name }) => name === wanted))[0],
  );
  const all = [...radius.keys()].sort((one, other) => position[normal][other] - position[normal][one]);
  // Seen through a deep box, many particles would look evenly spread.
  const [near, far] =
    slab && cells[normal] > 8 && all.length > 5000 ? [faces[normal][layer - 1], faces[normal][layer + 2]] : [];
  const shown =
    near === undefined
      ? all
      : all.filter((index) => position[normal][index] >= near && position[normal][index] <= (far as number));
  const range = (along: number) => ({
    ...axis(along),
    range: grid ? extremes(faces[along]) : extremes(position[along], 2 * extremes(radius)[1]),
  });
  const [left, right] = range(across).range;
  const least = 0.003 * (right - left);
  const enlarged = extremes(radius)[0] < least ? ', enlarged' : '';
  figures.snapshot(
    `Particles at ${when}${enlarged}${near === undefined ? '' : `, from ${'xyz'[normal]} = ${short(near)} to ${short(far as number)} ${units.length}`}`,
    { x: range(across), y: range(up), quantity },
    shown.map(
      (index): Disc => [position[across][index], position[up][index], Math.max(least, radius[index]), values[index]],
    ),
  );
  return figures;
}

/** A plot for each quantity. A component that is always zero is left out. */
function historyViews([clock, ...all]: readonly Series[]): Figures {
  const figures = new Figures();
  for (const key of new Set(all.map(({ name, components }) => `${name} ${components.length}`))) {
    const alike = all.filter(({ name, components }) => `${name} ${components.length}` === key);
    const { label, unit, name } = alike[0];
    // These have no value before the first step.
    const first = Number(['pressure', 'step', 'force'].includes(name));
    const curves = alike.flatMap(({ owner, components }) =>
      components.flatMap((values, axis): Curve[] => {
        const own = [owner, components.length > 1 && 'xyz'[axis]].filter(Boolean).join(', ') || label;
        return values.some((value) => value !== 0) && !(name === 'radius' && isUniform(values))
          ? [{ label: own, style: 'line', x: clock.components[0].slice(first), y: values.slice(first) }]
          : [];
      }),
    );
    for (let start = 0; start < Math.min(curves.length, 4 * mostCurves); start += mostCurves) {
      const part = curves.length > mostCurves ? ` (from curve ${start + 1} of ${curves.length})` : '';
      const axes = {
        x: { label: clock.unit ? 'Time' : 'Step', unit: clock.unit },
        y: { label: label.replace(/ (of|on) (the|all) .*/, ''), unit },
      };
      figures.curves(label + part, axes, curves.slice(start, start + mostCurves));
    }
  }
  return figures;
}

export function viewsOf(result: RunResult): RunRecord['views'] {
  return {
    End: stateViews(result, result.last),
    Probes: historyViews(result.probes),
    Totals: historyViews(result.totals),
    Start: stateViews(result, result.first),
  };
}
