// What the cases of resolved bodies have in common.
import {
  type Backend,
  type BodyState,
  createResolvedFlow,
  type GridOptions,
  type ResolvedFlow,
  type ResolvedOptions,
  type Triple,
} from '../../../solver/index.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import type { Axis } from '../../harness/results.js';
import { type Context, showPlane, speed, timeAxis } from '../flow/shared.js';

export const literature = {
  apte: 'Apte and Finn, A variable-density fictitious-domain method for fully resolved simulation of high-density ratio fluid-particle systems',
  blasco: 'Blasco, Calzada and Marín 2009, A fictitious domain, parallel numerical method for rigid particulate flows',
  wan: 'Wan and Turek 2006, Direct numerical simulation of particulate flow via multigrid FEM techniques and the fictitious boundary method',
  schaefer: 'Schäfer and Turek 1996, Notes Numer. Fluid Mech. 52, 547',
};

export const wall = { type: 'wall' } as const;
export const slip = { type: 'slip' } as const;
export const closedPlane = { x: wall, y: wall };
export const closedBox = { x: wall, y: wall, z: wall };

export function densityRatioParameter(value: number, lowest: number, highest: number) {
  return parameter.between(value, lowest, highest, {
    description: 'density of the body over that of the fluid',
    symbol: 's',
  });
}

export function cellsAcross(value: number, lowest: number, what = 'diameter') {
  return parameter.count(value, lowest, { description: `cells across the ${what}` });
}

export function stepParameter(longest: number) {
  return parameter.between(longest, longest / 100, longest, {
    description: 'time step; it is shortened on grids that need it',
    symbol: String.raw`\Delta t`,
    unit: 's',
  });
}

/** A two-dimensional grid of unit depth. */
export function plane(width: number, height: number, spacing: number, origin: Triple = [0, 0, 0]): GridOptions {
  return { cells: [Math.round(width / spacing), Math.round(height / spacing), 1], size: [width, height, 1], origin };
}

/** The papers' settling disks are in centimetres and grams. */
export const centimetre = 0.01;
export const water = 1000;
export const gravity = 9.8;

export interface Tank {
  /** In centimetres, like the places and the diameter. */
  readonly size: readonly [number, number];
  readonly cellsPerCentimetre: number;
  readonly viscosity: number;
  readonly densityRatio: number;
  readonly diameter: number;
  readonly places: readonly (readonly [number, number])[];
  readonly repulsion?: ResolvedOptions['repulsion'];
}

/** Disks at rest in a closed tank of a liquid as dense as water. */
export function fillTank(backend: Backend, tank: Tank): Promise<ResolvedFlow> {
  const [width, height] = tank.size.map((side) => side * centimetre);
  return createResolvedFlow({
    flow: {
      backend,
      grid: plane(width, height, centimetre / tank.cellsPerCentimetre),
      fluid: { density: water, viscosity: tank.viscosity },
      boundaries: closedPlane,
      gravity: [0, -gravity, 0],
    },
    bodies: tank.places.map(([x, y]) => ({
      shape: 'disk',
      position: [x * centimetre, y * centimetre, 0],
      radius: (tank.diameter * centimetre) / 2,
      density: tank.densityRatio * water,
    })),
    repulsion: tank.repulsion,
  });
}

/** The bodies at the start and after each step. */
export class Track {
  readonly times: number[] = [];
  readonly states: BodyState[][] = [];

  constructor(readonly resolved: ResolvedFlow) {}

  /** Without a step, the solver chooses its own. */
  async extend(end: number, step?: number): Promise<this> {
    const record = async (): Promise<void> => {
      this.times.push(this.resolved.time);
      this.states.push(await this.resolved.readBodies());
    };
    if (this.times.length === 0) await record();
    await this.resolved.advanceTo(end, { step, afterStep: record });
    return this;
  }

  get last(): BodyState {
    return this.states[this.states.length - 1][0];
  }

  /** A quantity of the first body, from a time on. */
  of(quantity: (body: BodyState, all: BodyState[]) => number, from = 0): number[] {
    return this.states.flatMap((all, row) => (this.times[row] >= from ? quantity(all[0], all) : []));
  }

  curve(label: string, quantity: Parameters<Track['of']>[0], from = 0): Curve {
    return { label, style: 'line', x: this.times.filter((time) => time >= from), y: this.of(quantity, from) };
  }

  path(label: string, body = 0): Curve {
    const [x, y] = [0, 1].map((axis) => this.of((_, all) => all[body].position[axis]));
    return { label, style: 'line', x, y };
  }
}

export function follow(resolved: ResolvedFlow, end: number, step?: number): Promise<Track> {
  return new Track(resolved).extend(end, step);
}

export function overTime(y: Axis): { x: Axis; y: Axis } {
  return { x: timeAxis, y };
}

export function level(label: string, value: number, from: number, to: number): Curve {
  return { label, style: 'dashed', x: [from, to], y: [value, value] };
}

/** NaN if any is, or if there are none. */
export function highest(values: readonly number[]): number {
  return values.length > 0 ? values.reduce((most, value) => Math.max(most, value)) : Number.NaN;
}

export function lowest(values: readonly number[]): number {
  return -highest(values.map((value) => -value));
}

export function gapBetween(one: BodyState, other: BodyState): number {
  const [x, y, z] = one.position.map((place, axis) => place - other.position[axis]);
  return Math.hypot(x, y, z) - one.radius - other.radius;
}

/** A colour map of the speed in the middle plane along z, or in a window of it. */
export async function showFlow(
  plot: Context['plot'],
  resolved: ResolvedFlow,
  window?: readonly [left: number, right: number, bottom: number, top: number],
): Promise<void> {
  const { flow } = resolved;
  const { faces, size } = flow.grid;
  const [u, v] = [await flow.read('velocityX'), await flow.read('velocityY')];
  const solid = await resolved.readSolidFraction();
  const [xs, ys] = [0, 1].map((axis) =>
    solid.coordinates[axis].filter((place) => !window || (place >= window[2 * axis] && place <= window[2 * axis + 1])),
  );
  const at = (x: number, y = 0, z = 0): number =>
    solid.at(x, y, z) > 0.5 ? 0 : Math.hypot(u.at(x, y, z), v.at(x, y, z));
  showPlane(
    plot,
    `The flow at t = ${Number(resolved.time.toPrecision(3))} s, with 0 in the bodies`,
    { coordinates: [xs, ys, solid.coordinates[2]], at },
    speed('speed'),
    faces[2][0] + size[2] / 2,
  );
}
