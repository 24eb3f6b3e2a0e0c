import { numbers, type State } from '../checkpoint/state.js';
import type { Bound, Triple } from '../compute/backend.js';
import { axes, axisNames, type Grid } from '../grid/grid.js';
import { type Mesh, vectorOf } from '../grid/mesh.js';
import { InputError, requireBetween, requireKeys, requirePositive, SolverError } from '../input.js';
import { type ParticleBox, periodsOf } from '../particles/box.js';
import { NeighbourSearch, withHeadroom } from '../particles/neighbours.js';
import { Particles } from '../particles/particles.js';
import type { Bodies } from './bodies.js';
import type { RepulsionOptions } from './options.js';
import { moveBodies, type Scene } from './repulsion.kernel.js';

export interface Surroundings {
  readonly density: number;
  readonly kinematicViscosity: number;
  readonly gravity: Triple;
  /** Of the finest cells. */
  readonly spacing: number;
}

export function finestSpacing({ widths }: Grid): number {
  return Math.min(...widths.flatMap((own) => (own.length > 1 ? own.toSorted()[0] : [])));
}

export function rangeOf(options: RepulsionOptions | undefined, spacing: number): number {
  return requirePositive('the range of the repulsion', options?.range ?? 2 * spacing);
}

/** So few bodies are all paired, without a search. */
const few = 8;

/** Moves the bodies, and keeps them apart. The impulse that this takes goes into their equations of motion. */
export class Repulsion {
  private readonly scene: { -readonly [Key in keyof Scene]: Bound<Scene>[Key] };
  /** The highest speed of any surface so far. */
  private readonly record = { speed: 0 };
  private readonly drift: Float64Array;
  private readonly mobility: Float64Array;
  private readonly smallest: number;
  /** The bodies of a common size go through the search. Each of the others is paired with all. */
  private readonly searched: number[];
  private readonly lasting: number[] = [];
  private readonly spheres?: { readonly particles: Particles; readonly search: NeighbourSearch };
  private skin = 0;

  constructor(
    private readonly mesh: Mesh,
    private readonly bodies: Bodies,
    private readonly surroundings: Surroundings,
    private readonly options: RepulsionOptions,
  ) {
    requireKeys('option of the repulsion', options, ['range', 'acceleration', 'damping']);
    const { backend, grid, periodic } = mesh;
    const { all, count, shapes } = bodies;
    const { density, spacing } = surroundings;
    const range = rangeOf(options, spacing);
    requirePositive('the acceleration of the repulsion', options.acceleration ?? 1);
    const box: ParticleBox = Object.fromEntries(
      axes
        .filter((axis) => periodic[axis] && !mesh.dropsOut(axis))
        .map((axis) => [axisNames[axis], { periodic: [grid.faces[axis][0], grid.faces[axis][grid.cells[axis]]] }]),
    );
    // A third of the displaced mass is a low estimate of what the fluid adds, and too high a one would be unstable.
    this.mobility = Float64Array.from(
      all.flatMap(({ nature, bulk }) =>
        Array.from(
          bulk,
          (size, freedom) => Number(nature.free.includes(freedom)) / ((nature.density + density / 3) * size),
        ),
      ),
    );
    this.drift = new Float64Array(6 * count);
    const [velocity, drift, force, impulse] = [0, 1, 2, 3].map(() => backend.reals(6 * count));
    const [gaps, ringing, braking] = [0, 1, 2].map(() => backend.reals(count));
    const lightness = all.map(
      ({ nature }) => Math.sign(nature.free.length) / (Math.max(nature.density, density) * nature.solid.volume),
    );
    this.scene = {
      ...{ shapes, count, range, velocity, drift, force, impulse, gaps, ringing, braking },
      periods: periodsOf(box),
      lower: vectorOf((axis) => (periodic[axis] ? -1e100 : grid.faces[axis][0])),
      upper: vectorOf((axis) => (periodic[axis] ? 1e100 : grid.faces[axis][grid.cells[axis]])),
      first: backend.integers(0),
      second: backend.integers(0),
      pairs: 0,
      acceleration: 0,
      damping: requireBetween('the damping of the repulsion', options.damping ?? 1, 0, 10),
      step: 0,
      mobility: backend.reals(this.mobility),
      lightness: backend.reals(lightness),
    };
    const radii = all.map(({ nature }) => nature.solid.outer);
    const sorted = Float64Array.from(radii).sort();
    this.smallest = sorted[0];
    const period = Math.min(...axes.map((axis) => (axisNames[axis] in box ? grid.size[axis] : Infinity)));
    const largest = count > few ? Math.min(3 * sorted[count >> 1], period / 4 - range) : 0;
    const anyFree = lightness.some((value) => value > 0);
    this.searched = [...radii.keys()].filter((body) => radii[body] <= largest);
    for (let body = 0; anyFree && body < count; body++)
      for (let other = 0; radii[body] > largest && other < count; other++)
        if (other > body || radii[other] <= largest) this.addPair(this.lasting, body, other);
    if (!anyFree || this.searched.length < 2) return;
    const spheres = this.searched.map((body) => ({
      position: all[body].nature.solid.position,
      radius: radii[body],
      mass: 1,
    }));
    const particles = new Particles(backend, spheres, { box });
    const search = new NeighbourSearch(particles, { reach: range, skin: () => this.skin, sorts: false });
    this.spheres = { particles, search };
  }

  /** Finds the forces at the start, where bodies that were pressed together would fly apart. */
  async start(): Promise<void> {
    const { mesh, bodies, scene } = this;
    await this.launch(0);
    bodies.columns.contact.set(await mesh.backend.read(scene.force));
    const gaps = await mesh.backend.read(scene.gaps);
    const body = gaps.findIndex((gap, index) => gap < 0.9 * scene.range && bodies.all[index].nature.free.length > 0);
    if (body < 0) return;
    const [gap, range] = [gaps[body], scene.range].map((length) => Number(length.toPrecision(3)));
    throw new InputError(
      gap > 0
        ? `body ${body} starts ${gap} m from another or from a side, within the ${range} m of the repulsion; move it, or shorten repulsion.range`
        : `body ${body} touches or overlaps another, or a side`,
    );
  }

  async move(time: number, step: number): Promise<void> {
    const { mesh, bodies, scene, drift, mobility } = this;
    const { backend, grid, periodic } = mesh;
    const { pose, acceleration, contact } = bodies.columns;
    // The repulsion at the start has had no part in an acceleration yet, so nothing is known to balance it.
    if (time === 0) contact.fill(0);
    for (const [body, { nature }] of bodies.all.entries()) {
      for (let freedom = 0; freedom < 6; freedom++) {
        const [entry, given] = [6 * body + freedom, nature.given[freedom]];
        // What is prescribed goes as far as Simpson's rule has it.
        if (mobility[entry] > 0) drift[entry] = acceleration[entry] - mobility[entry] * contact[entry];
        else
          drift[entry] = (4 * (given(time + step / 2) - given(time)) + (given(time + step) - given(time))) / (3 * step);
        if (!Number.isFinite(drift[entry])) throw new SolverError(`the velocity of body ${body} is not finite`);
      }
    }
    await this.launch(step);
    pose.set(await backend.read(bodies.shapes.pose));
    contact.set((await backend.read(scene.impulse)).map((impulse) => impulse / step));
    for (let body = 0; body < bodies.count; body++) {
      for (const axis of axes) {
        const laps = Math.floor((pose[6 * body + axis] - grid.faces[axis][0]) / grid.size[axis]);
        if (periodic[axis]) pose[6 * body + axis] -= laps * grid.size[axis];
        else if (laps !== 0 && mobility[6 * body + axis] > 0) throw new SolverError(`body ${body} has left the box`);
      }
    }
  }

  state(): State {
    return numbers(this.record);
  }

  private async launch(step: number): Promise<void> {
    const { mesh, bodies, scene, record, drift } = this;
    const { backend } = mesh;
    const { gravity, kinematicViscosity } = this.surroundings;
    let fastest = 0;
    for (const { nature, columns } of bodies.all) {
      const { velocity } = columns;
      const turning = nature.solid.vertices.length > 0 ? Math.abs(velocity[5]) * nature.solid.outer : 0;
      fastest = Math.max(fastest, Math.sqrt(velocity[0] ** 2 + velocity[1] ** 2 + velocity[2] ** 2) + turning);
    }
    record.speed = Math.max(record.speed, fastest);
    // Enough to bear a deep pile, to stop the fastest body within the range, and to hold it against Stokes drag.
    const stopping = 100 * record.speed * (record.speed / scene.range + (10 * kinematicViscosity) / this.smallest ** 2);
    scene.acceleration = this.options.acceleration ?? Math.max(1000 * Math.hypot(...gravity), stopping);
    scene.step = step;
    this.skin = 3 * fastest * step + scene.range / 4;
    await this.listPairs();
    backend.write(bodies.shapes.pose, bodies.columns.pose);
    backend.write(scene.velocity, bodies.columns.velocity);
    backend.write(scene.drift, drift);
    backend.run(moveBodies, 1, scene);
  }

  /** Anew in each step, so that the order of the pairs follows from the state alone. */
  private async listPairs(): Promise<void> {
    const { scene, searched, spheres } = this;
    const { backend } = this.mesh;
    const { pose } = this.bodies.columns;
    const ends = [...this.lasting];
    if (spheres) {
      for (const [axis, name] of axisNames.entries())
        backend.write(
          spheres.particles.position[name],
          searched.map((body) => pose[6 * body + axis]),
        );
      await spheres.search.rebuild();
      const [first, second] = await spheres.search.read();
      for (let pair = 0; pair < first.length; pair++) this.addPair(ends, searched[first[pair]], searched[second[pair]]);
    }
    scene.pairs = ends.length / 2;
    for (const [end, name] of (['first', 'second'] as const).entries()) {
      if (scene.pairs > scene[name].length) scene[name] = backend.integers(withHeadroom(scene.pairs));
      backend.write(
        scene[name],
        ends.filter((_, index) => index % 2 === end),
      );
    }
  }

  /** A solid round body probes all others, a polygon probes containers, and two polygons probe each other. */
  private addPair(ends: number[], one: number, other: number): void {
    const [first, second] = [this.bodies.all[one].nature, this.bodies.all[other].nature];
    if (first.free.length + second.free.length === 0) return;
    const rank = ({ solid }: typeof first): number => (solid.inner > 0 ? 2 : Math.sign(solid.vertices.length));
    const order = rank(first) - rank(second) || first.solid.outer - second.solid.outer;
    const polygons = rank(first) === 1 && rank(second) === 1;
    if (polygons || order <= 0) ends.push(one, other);
    if (polygons || order > 0) ends.push(other, one);
  }
}
