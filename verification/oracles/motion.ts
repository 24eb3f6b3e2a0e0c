// Strain, stress and eddies of a velocity on a periodic staggered grid, written down plainly from their definitions.
import type { Three } from './frames.js';
import { axes, moved, overAxes, type Place, type Staggered, type Values } from './staggered.js';

/** A velocity on the faces, and what follows from it. */
export class Motion {
  constructor(
    readonly grid: Staggered,
    readonly velocity: Three<Values>,
  ) {}

  centred(place: Place, axis: number): number {
    return (this.velocity[axis](place) + this.velocity[axis](moved(place, axis, 1))) / 2;
  }

  /** Without its trace: in a cell if the two axes are the same, else on an edge. */
  strain(place: Place, one: number, other: number): number {
    const { grid, velocity } = this;
    if (one !== other)
      return (grid.slopeOnFace(velocity[one], place, other) + grid.slopeOnFace(velocity[other], place, one)) / 2;
    return (
      grid.slopeInCell(velocity[one], place, one) - grid.divergence((face, axis) => velocity[axis](face), place) / 3
    );
  }

  /** √(2 S:S) in a cell, with the squares of the shear averaged over its edges. */
  strainRate(cell: Place): number {
    const square = (one: number, other: number): number =>
      one === other
        ? this.strain(cell, one, one) ** 2
        : meanOfFour((edge) => this.strain(edge, one, other) ** 2, cell, one, other, 1);
    return Math.sqrt(2 * overAxes((one) => overAxes((other) => square(one, other))));
  }

  stress(viscosity: Values, place: Place, one: number, other: number): number {
    return (
      2 *
      (one === other ? viscosity(place) : meanOfFour(viscosity, place, one, other, -1)) *
      this.strain(place, one, other)
    );
  }

  /** ∇·(τ − m u) on a face, for the mass flux m. */
  forceOn(viscosity: Values, massFlux: Three<Values>, place: Place, own: number): number {
    const { grid, velocity } = this;
    const throughCell: Values = (cell) =>
      this.stress(viscosity, cell, own, own) - new Motion(grid, massFlux).centred(cell, own) * this.centred(cell, own);
    const throughEdge = (edge: Place, other: number): number =>
      this.stress(viscosity, edge, own, other) -
      (grid.onFace(massFlux[other], edge, own) * (velocity[own](edge) + velocity[own](moved(edge, other, -1)))) / 2;
    return overAxes((axis) =>
      axis === own
        ? grid.slopeOnFace(throughCell, place, own)
        : grid.slopeInCell((edge) => throughEdge(edge, axis), place, axis),
    );
  }

  /** The integral of τ:S. */
  dissipation(viscosity: Values): number {
    const work = (place: Place, one: number, other: number): number =>
      this.stress(viscosity, place, one, other) *
      this.strain(place, one, other) *
      this.grid.volume(place, ...(one === other ? [] : [one, other]));
    return this.grid.sum((place) => overAxes((one) => overAxes((other) => work(place, one, other))));
  }
}

/** Of the cells around an edge, with a `side` of −1; or of the edges around a cell, with 1. */
export function meanOfFour(values: Values, place: Place, one: number, other: number, side: number): number {
  const beside = moved(place, one, side);
  return (values(place) + values(beside) + values(moved(place, other, side)) + values(moved(beside, other, side))) / 4;
}

/** Germano's procedure with Favre's filter, Lilly's fit over the same 27 cells, and 0 ≤ C ≤ 0.3. */
export function dynamicViscosity(motion: Motion, density: Values): Values {
  const { grid } = motion;
  const filter = (values: Values): Values =>
    axes.reduce(
      (sofar, axis) =>
        grid.stored((place) => (sofar(moved(place, axis, -1)) + 2 * sofar(place) + sofar(moved(place, axis, 1))) / 4),
      values,
    );
  const mass = filter(density);
  const favre = (values: Values): Values => {
    const weighted = filter((place) => density(place) * values(place));
    return (place) => weighted(place) / mass(place);
  };
  const pairs = axes.flatMap((one) => axes.map((other) => [one, other]));
  const contract =
    (first: Values[], second: Values[]): Values =>
    (place) =>
      first.reduce((sum, part, index) => sum + part(place) * second[index](place), 0);
  const size = (tensor: Values[]): Values => grid.stored((place) => Math.sqrt(2 * contract(tensor, tensor)(place)));
  const strain = pairs.map(([one, other]) => {
    const own: Values = (place) => motion.strain(place, one, other);
    return grid.stored(one === other ? own : (place) => meanOfFour(own, place, one, other, 1));
  });
  const [coarseStrain, speeds] = [strain.map(favre), axes.map((axis) => favre((place) => motion.centred(place, axis)))];
  const [fine, coarse] = [size(strain), size(coarseStrain)];
  const leonard = pairs.map(([one, other]): Values => {
    const product = favre((place) => motion.centred(place, one) * motion.centred(place, other));
    return (place) => mass(place) * (product(place) - speeds[one](place) * speeds[other](place));
  });
  const model = strain.map((part, index): Values => {
    const filtered = favre((place) => fine(place) * part(place));
    return (place) => 2 * mass(place) * (filtered(place) - 4 * coarse(place) * coarseStrain[index](place));
  });
  const [product, square] = [leonard, model].map((tensor) => filter(grid.stored(contract(tensor, model))));
  // Δ is the geometric mean of the widths along the axes that have more than one cell.
  const active = axes.filter((axis) => grid.cells[axis] > 1);
  const width: Values = (place) =>
    active.reduce<number>((all, axis) => all * grid.width(place, axis), 1) ** (1 / active.length);
  return (place) =>
    density(place) * fine(place) * Math.max(0, Math.min((0.3 * width(place)) ** 2, product(place) / square(place)));
}
