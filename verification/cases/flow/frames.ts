// What the cases share that solve one problem in three frames.
import type { Boundary, FieldName, Flow, FlowOptions, Snapshot, Triple } from '../../../solver/index.js';
import type { CaseContext } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { type Field, type Frame, three } from '../../oracles/frames.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';

/** Quantities by name, taken back to the original frame. */
export type Observed = Record<string, ArrayLike<number>>;

export const frameEquation = String.raw`\delta = \max_{\text{frames}} \frac{\max |f - f_\text{as given}|}{\max |f_\text{as given}|}`;
export const seedParameter = parameter.count(1, 0, { description: 'Seed of the random fields and places' });

export function gap(values: ArrayLike<number>, expected: ArrayLike<number>): number {
  return largestMagnitude(difference(values, expected)) / largestMagnitude(expected);
}

/** One check for each problem. A quantity that is zero everywhere gives NaN, and so fails. */
export async function compareFrames(
  { check, plot }: Pick<CaseContext<unknown>, 'check' | 'plot'>,
  frames: readonly Frame[],
  problems: Record<string, (frame: Frame) => Promise<Observed>>,
  criterion: { tolerance: number; reason: string },
): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [problem, solve] of Object.entries(problems)) {
    const given = await solve(frames[0]);
    const others: Observed[] = [];
    for (const frame of frames.slice(1)) others.push(await solve(frame));
    const deltas = Object.keys(given).map((name) => ({
      name,
      delta: largestMagnitude(others.map((other) => gap(other[name], given[name]))),
    }));
    const apart = deltas.filter(({ delta }) => !(delta <= criterion.tolerance)).map(({ name }) => name);
    check.small(problem, largestMagnitude(deltas.map(({ delta }) => delta)), {
      ...criterion,
      metric: 'δ, for the worst quantity',
      evidence: 'conservation',
      diagnosis: `these depend on the frame: ${apart.join(', ')}`,
    });
    rows.push([problem, Object.keys(given).join(', '), largestMagnitude(deltas.map(({ delta }) => delta))]);
  }
  plot.table('Differences between the frames', ['Problem', 'Quantities compared', 'δ'], rows);
}

/** A flow in a box whose lowest corner is the origin. Velocities on its sides are numbers. */
export interface Problem extends Omit<FlowOptions, 'backend' | 'boundaries' | 'initial' | 'force'> {
  readonly sides?: Triple<readonly [Boundary, Boundary] | undefined>;
  readonly velocity?: Triple<Field>;
  readonly scalar?: Field;
  readonly force?: Triple;
}

export function restate(frame: Frame, problem: Problem): Omit<FlowOptions, 'backend'> {
  const { grid, sides = [undefined, undefined, undefined], velocity, scalar, gravity, force, ...rest } = problem;
  const side = (given: Boundary): Boundary =>
    'velocity' in given ? { ...given, velocity: frame.vector(given.velocity as Triple) } : given;
  const [x, y, z] = frame
    .along(sides)
    .map((pair) => (pair ? frame.ends([side(pair[0]), side(pair[1])]) : ('periodic' as const)));
  return {
    ...rest,
    grid: {
      cells: frame.along(grid.cells),
      size: frame.along(grid.size),
      stretching: frame.along(grid.stretching ?? [1, 1, 1]),
      origin: frame.corner(grid.size),
    },
    boundaries: { x, y, z },
    initial: {
      ...(velocity && { velocity: frame.vectorField(velocity) }),
      ...(scalar && { scalar: frame.field(scalar) }),
    },
    ...(gravity && { gravity: frame.vector(gravity) }),
    ...(force && { force: frame.vector(force) }),
  };
}

export function cellsBack(frame: Frame, { values, coordinates }: Snapshot, seam?: number): number[] {
  return frame.valuesBack(
    values,
    three((axis) => coordinates[axis].length),
    seam,
  );
}

/** The three components, one after another. */
export function componentsBack(frame: Frame, components: Triple<number[]>): number[] {
  return frame.alongBack(components).flatMap((values) => values.map((value) => frame.sign * value));
}

export const velocityNames = ['velocityX', 'velocityY', 'velocityZ'] as const;

/** Likewise for components that lie on the faces. */
export function facesBack(frame: Frame, faces: readonly Snapshot[], { grid }: Flow): number[] {
  const seam = (axis: number): number | undefined =>
    faces[axis].coordinates[axis].length === grid.cells[axis] ? axis : undefined;
  return componentsBack(
    frame,
    three((axis) => cellsBack(frame, faces[axis], seam(axis))),
  );
}

export async function observeFlow(frame: Frame, flow: Flow, more: readonly FieldName[] = []): Promise<Observed> {
  const { mass, momentum, kineticEnergy, dissipation } = await flow.totals();
  const observed: Observed = {
    velocity: facesBack(frame, await Promise.all(velocityNames.map((name) => flow.read(name))), flow),
    // In a closed box it is zero, so it comes with its scale.
    momentum: [...frame.vectorBack(momentum), Math.sqrt(mass * kineticEnergy)],
    'kinetic energy': [kineticEnergy],
    dissipation: [dissipation],
  };
  for (const name of ['pressure', ...more] as const) observed[name] = cellsBack(frame, await flow.read(name));
  return observed;
}
