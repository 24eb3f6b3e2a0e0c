// A step of the particle-in-cell method by the rules of docs/pic.md, with Stokes's drag and a fluid that neither
// convects nor diffuses momentum. The stress and the pressure are taken as given, and their equations as the test.
import { type Cell, type CellBox, type Face, type Site, sum } from './cell-box.js';
import { type Three, three } from './frames.js';
import { bisect } from './ode.js';

export interface Parcel {
  readonly position: Three;
  readonly velocity: Three;
  readonly radius: number;
  readonly mass: number;
  readonly fixed: boolean;
  readonly weight?: number;
  /** The solid fraction around it a step ago. */
  readonly crowding?: number;
}

/** Either the pressure is given on a side, or the volume flux along its axis. */
export interface Side {
  readonly pressure?: number;
  readonly flux?: number;
  /** Whether parcels leave through it. */
  readonly exit?: boolean;
}

export interface Physics {
  readonly box: CellBox;
  readonly sides: Three<readonly [Side, Side] | undefined>;
  readonly density: number;
  readonly gravity: Three;
  /** K over the radius and the voidage. */
  readonly friction: number;
  readonly law: { readonly pressure: number; readonly exponent: number; readonly packingLimit: number };
  readonly restitution: number;
  readonly step: number;
}

/** On the faces. `flux` is that of the mixture, and `push` the force of pressure and stress, both in the last step. */
export interface State {
  readonly parcels: readonly Parcel[];
  readonly velocity: readonly number[];
  readonly flux?: readonly number[];
  readonly push?: readonly number[];
}

export const ceilingOf = (packingLimit: number): number => 0.996 * packingLimit;
const over = (value: number, divisor: number): number => (divisor > 0 ? value / divisor : 0);
const clamp = (value: number, most: number): number => Math.max(-most, Math.min(most, value));
const sideOf = ({ sides }: Physics, { axis, outward }: Face): Side =>
  (outward !== 0 && sides[axis]?.[Number(outward > 0)]) || { exit: true };
const passes = (physics: Physics, face: Face): number => Number(sideOf(physics, face).exit ?? false);
/** The next face inside a side. */
const inside = ({ axis, outward, below }: Face): Face => below[outward > 0 ? 'lower' : 'upper'][axis];

export function locateParcels(box: CellBox, parcels: readonly Parcel[]) {
  const located = parcels.map((parcel) => {
    const volume = (4 / 3) * Math.PI * parcel.radius ** 3;
    const { position, velocity, radius, mass, fixed, weight = 1, crowding } = parcel;
    const site = box.locate(position);
    return { position, velocity, radius, mass, fixed, weight, crowding, volume, bulk: weight * volume, site };
  });
  const movable = box.collect(located, ({ fixed, bulk }) => (fixed ? 0 : bulk));
  return { located, movable, fraction: box.deposit(located, ({ bulk }) => bulk) };
}

/** Between the centres, and from the last one to the value on the side. */
export function fluidAt(velocity: readonly number[], site: Site): Three {
  return three((axis) =>
    sum(site[axis], ({ face, weight, share }) => {
      const [below, above] = [face.below, face.above].map(
        ({ lower, upper }) => (velocity[lower[axis].id] + velocity[upper[axis].id]) / 2,
      );
      const beyond = 2 * velocity[face.id] - below;
      return weight * ((1 - share) * (face.outward < 0 ? beyond : below) + share * (face.outward > 0 ? beyond : above));
    }),
  );
}

/** Each parcel's new velocity is v* + a u′ − b (P + G). From the sums of those follow the faces' responses to P + G. */
function respond(physics: Physics, state: State) {
  const { box, density, gravity, friction, law, step } = physics;
  const { located, movable, fraction } = locateParcels(box, state.parcels);
  const parcels = located.map((parcel) => {
    const { velocity, mass, volume, fixed } = parcel;
    const crowding = box.interpolate(fraction, parcel.site);
    const expected = Math.max(0, Math.min(law.packingLimit, 2 * crowding - (parcel.crowding ?? crowding)));
    const drag = friction * parcel.radius * (1 - expected);
    const mobility = fixed ? 0 : 1 / (mass + drag * step);
    const free = three((axis) => mobility * (mass * velocity[axis] + step * (mass - density * volume) * gravity[axis]));
    return Object.assign(parcel, {
      crowding,
      drag,
      free,
      follows: drag * step * mobility,
      yields: volume * step * mobility,
    });
  });
  const summed = (amount: (parcel: (typeof parcels)[0]) => number): number[] =>
    box.deposit(parcels, (parcel) => parcel.weight * amount(parcel));
  const cells = {
    following: summed(({ volume, follows }) => volume * follows),
    yielding: summed(({ volume, yields }) => volume * yields),
    lent: summed(({ drag, follows }) => drag * step * (1 - follows)),
    impulse: three((axis) => summed(({ drag, free }) => drag * step * free[axis])),
    free: three((axis) => summed(({ volume, free }) => volume * free[axis])),
    present: three((axis) => summed(({ volume, velocity }) => volume * velocity[axis])),
  };
  const sums = box.faces.map((face) => {
    const { axis, id } = face;
    const [solids, following, yielding, lent, impulse, free, present] = [
      ...[fraction, cells.following, cells.yielding, cells.lent],
      ...[cells.impulse[axis], cells.free[axis], cells.present[axis]],
    ].map((field) => box.onFace(field, face));
    const burden = (1 - solids) * density + lent;
    const [byDrag, byPush] = [impulse - lent * state.velocity[id], step * (state.push?.[id] ?? 0)];
    return { solids, following, yielding, free, present, burden, byDrag: byDrag / burden, byPush: byPush / burden };
  });
  const faces = box.faces.map((face) => {
    const [own, crossing, { flux: given }] = [sums[face.id], passes(physics, face), sideOf(physics, face)];
    const { solids, following, yielding, burden } = own;
    // In the stages an open side changes as the next face inside does.
    const { byDrag, byPush } = sums[(face.outward === 0 ? face : inside(face)).id];
    const staged = given === undefined ? state.velocity[face.id] + byDrag + byPush : given / (1 - solids);
    const unforced = staged - own.byPush;
    const under = (ofPressure: number, ofStress: number) => {
      const fluid = unforced - (step * ((1 - solids + following) * ofPressure + following * ofStress)) / burden;
      const ofParcels = crossing * (own.free + following * fluid - yielding * (ofPressure + ofStress));
      return { fluid, ofParcels, both: (1 - solids) * fluid + ofParcels };
    };
    const present = crossing * own.present;
    // The stress is found with the pressure that would keep the mixture's flux as it was.
    const kept = state.flux?.[face.id] ?? (1 - solids) * state.velocity[face.id] + present;
    const foreseen = (ofStress: number): number => {
      const [without, withUnit] = [0, 1].map((ofPressure) => under(ofPressure, ofStress).both);
      return under((without - kept) / (without - withUnit), ofStress).ofParcels;
    };
    const flux = face.outward * foreseen(0) < 0 ? 0 : foreseen(0);
    const compliance = over(step * Math.max(0, foreseen(0) - foreseen(1)), solids);
    return { solids, burden, unforced, under, present, given, flux, compliance };
  });
  return { parcels, movable, fraction, following: cells.following, faces };
}

type Responses = ReturnType<typeof respond>;

/** G in the cells. On each face: the solids that its stress moves, G as the fluid feels it, and the parcels' drift. */
function thrustOf(physics: Physics, { parcels, fraction, faces, movable }: Responses, stress: readonly number[]) {
  const { box, gravity, density } = physics;
  const shares = three((axis) =>
    box.cells.map(({ id, lower, upper }) => {
      const [below, above] = [lower[axis].below, upper[axis].above].map((c) => fraction[c.id] + 0.02 * fraction[id]);
      return lower[axis].outward || upper[axis].outward || below + above === 0 ? 0.5 : below / (below + above);
    }),
  );
  const loads = box.faces.map((face) => {
    const [below, above, share] = [face.below.id, face.above.id, shares[face.axis]];
    return 2 * box.blend(face, (1 - share[below]) * fraction[below], share[above] * fraction[above]);
  });
  const slopes = box.faces.map((face) => passes(physics, face) * box.slope(stress, face, 0));
  const onFace = (face: Face): number => {
    if (passes(physics, face)) return over(slopes[face.id], loads[face.id]);
    // A wall takes the value of the next face, but cannot pull.
    return face.outward * Math.max(0, face.outward * onFace(inside(face)));
  };
  const cells = three((axis) =>
    box.cells.map(({ id, lower, upper }) =>
      fraction[id] > 0 ? shares[axis][id] * onFace(lower[axis]) + (1 - shares[axis][id]) * onFace(upper[axis]) : 0,
    ),
  );
  const forces = cells.map((field) => field.map((thrust, id) => thrust * fraction[id]));
  const heaviest = Math.max(...parcels.map(({ mass, volume }) => Math.abs(mass / volume - density)));
  const onFaces = box.faces.map((face) => {
    const { id, axis, below, above, outward } = face;
    const { solids, compliance } = faces[id];
    const [felt, plain] = [over(box.onFace(forces[axis], face), solids), over(slopes[id], solids)];
    const missed = over(slopes[id] - loads[id] * felt, Math.max(loads[id], solids));
    const near = [below.lower[axis], face, above.upper[axis]].filter((other) => other.outward === 0);
    const least = outward ? 0 : Math.min(...near.map((other) => movable[other.id]));
    return {
      onFluid: plain + clamp(felt + passes(physics, face) * missed - plain, heaviest * Math.abs(gravity[axis])),
      drift: -compliance * missed * Math.min(1, over(3 * least, solids * above.volume)),
    };
  });
  return { cells, loads, onFaces };
}

/** The largest residual of φ(τ) − ∇·(c∇τ) = demand, and the largest solid fraction that a cell's own stress drives out. */
function stressResidual(physics: Physics, responses: Responses, loads: readonly number[], stress: readonly number[]) {
  const { box, law, step } = physics;
  const { parcels, fraction, following, faces } = responses;
  const carried = box.collect(parcels, ({ bulk, velocity }, axis) => bulk * velocity[axis]);
  const outflow = box.divergence(({ id, outward, area, gap }) => {
    const { flux, present, solids } = faces[id];
    return carried[id] / (area * gap) + over(loads[id] * (flux - (outward ? 0 : present)), solids);
  });
  const spreading = box.divergence(({ id }) => over(faces[id].flux, faces[id].solids));
  const relief = box.divergence((face) => faces[face.id].compliance * box.slope(stress, face, 0));
  const ceiling = ceilingOf(law.packingLimit);
  const stressAt = (solids: number): number => (law.pressure * solids ** law.exponent) / (law.packingLimit - solids);
  const residuals = box.cells.map(({ id }) => {
    if (fraction[id] === 0) return stress[id];
    const demand =
      fraction[id] - step * ((1 - following[id] / fraction[id]) * outflow[id] + following[id] * spreading[id]);
    // A cell that would be more than emptied has no stress.
    if (stress[id] === 0) return Math.max(0, demand + relief[id]);
    const reached = stress[id] < stressAt(ceiling) ? bisect((at) => stressAt(at) - stress[id], 0, ceiling) : ceiling;
    return demand + relief[id] - reached;
  });
  const effects = box.cells.map(({ id, lower, upper, volume }) =>
    sum([...lower, ...upper], (face) => (stress[id] * faces[face.id].compliance * face.area) / (face.gap * volume)),
  );
  return { residual: Math.max(...residuals.map(Math.abs)), effect: Math.max(...effects) };
}

/** Nothing is left of a parcel that passes an exit. */
function meetSides({ box, sides, restitution }: Physics, parcel: Parcel): Parcel[] {
  const [position, velocity] = [[...parcel.position], [...parcel.velocity]];
  for (const [axis, ofAxis] of sides.entries())
    for (const [end, plane] of box.ends(axis).entries()) {
      const depth = position[axis] - plane;
      if (!ofAxis || depth * (2 * end - 1) <= 0) continue;
      if (ofAxis[end].exit) return [];
      position[axis] = plane - restitution * depth;
      velocity[axis] *= -restitution;
    }
  return [{ ...parcel, position: three((axis) => position[axis]), velocity: three((axis) => velocity[axis]) }];
}

export function takeStep(physics: Physics, state: State, stress: readonly number[], pressure: readonly number[]) {
  const { box, step } = physics;
  const responses = respond(physics, state);
  const thrust = thrustOf(physics, responses, stress);
  const faces = box.faces.map((face) => {
    const { solids, burden, unforced, under, present, given } = responses.faces[face.id];
    if (given !== undefined) return { fluid: (given - present) / (1 - solids), both: given, solids, push: 0 };
    const beyond = 2 * (sideOf(physics, face).pressure ?? 0) - pressure[face.below.id];
    const { fluid, both } = under(box.slope(pressure, face, beyond), thrust.onFaces[face.id].onFluid);
    return { fluid, both, solids, push: (burden * (fluid - unforced)) / step };
  });
  const velocity = faces.map(({ fluid }) => fluid);
  const gradients = three((axis) =>
    box.cells.map(({ id, lower, upper }) => {
      const inner = [lower[axis], upper[axis]].filter(({ outward }) => outward === 0);
      return thrust.cells[axis][id] + sum(inner, (face) => box.slope(pressure, face)) / inner.length;
    }),
  );
  const drift = thrust.onFaces.map((onFace) => onFace.drift);
  const parcels = responses.parcels.flatMap((parcel) => {
    const { site, free, follows, yields } = parcel;
    const fluid = fluidAt(velocity, site);
    const speed = three((axis) => free[axis] + follows * fluid[axis] - yields * box.interpolate(gradients[axis], site));
    const start = parcel.fixed ? parcel.position : box.displaced(parcel.position, site, drift);
    const position = three((axis) => box.wrapped(start[axis] + step * speed[axis], axis));
    return meetSides(physics, { ...parcel, position, velocity: speed });
  });
  return {
    state: { parcels, velocity, flux: faces.map(({ both }) => both), push: faces.map(({ push }) => push) },
    ...stressResidual(physics, responses, thrust.loads, stress),
    /** The volume of fluid that leaves each cell, and that of the parcels that enter it. */
    fluidOut: box.divergence(({ id }) => (1 - faces[id].solids) * velocity[id]),
    parcelsIn: box.divergence(({ id }) => (1 - faces[id].solids) * velocity[id] - faces[id].both),
  };
}

/** One pass of the guard, for a box with room to spare. */
export function spreadOnce(box: CellBox, parcels: readonly Parcel[], packingLimit: number): Parcel[] {
  const { located, movable, fraction } = locateParcels(box, parcels);
  const ceiling = ceilingOf(packingLimit);
  const conductance = (face: Face): number =>
    face.outward ? 0 : Math.max(movable[face.id] / face.gap, 0.1 * box.onFace(fraction, face) * face.area) / face.gap;
  // What is above the ceiling counts twice.
  const surplus = ({ id, volume }: Cell): number =>
    (fraction[id] > ceiling ? 2 : 1) * (fraction[id] - ceiling) * volume;
  const potential = box.relax(conductance, surplus, 40);
  const displacement = box.faces.map((face) => {
    const { axis, below, above, outward } = face;
    const fall = -box.slope(potential, outward ? inside(face) : face);
    return outward * fall > 0 ? 0 : clamp(fall, Math.min(below.widths[axis], above.widths[axis]) / 2);
  });
  return located.map((parcel) =>
    parcel.fixed ? parcel : { ...parcel, position: box.displaced(parcel.position, parcel.site, displacement) },
  );
}
