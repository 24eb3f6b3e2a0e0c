// The share of a particle that each kernel of transfer gives to each cell along one axis, from its definition.
import { sum } from './norms.js';

export interface Row {
  readonly centres: Float64Array;
  readonly widths: Float64Array;
  readonly periodic: boolean;
}

/** A cell of the row, or an image of it: repeated across a seam, and mirrored in a side. */
interface Image {
  readonly cell: number;
  readonly centre: number;
  readonly width: number;
}

export type Kernel = (images: readonly Image[], place: number) => number[];

/** Adds up what a kernel gives to the images of each cell, over so many lengths of the row on either side. */
export function sharesAlong({ centres, widths, periodic }: Row, kernel: Kernel, place: number, turns = 2): number[] {
  const [length, lower] = [sum(widths), centres[0] - widths[0] / 2];
  const images: Image[] = [];
  for (let turn = -turns; turn <= turns; turn++) {
    const mirrored = !periodic && turn % 2 !== 0;
    for (const step of centres.keys()) {
      const cell = mirrored ? centres.length - 1 - step : step;
      const centre = turn * length + (mirrored ? 2 * lower + length - centres[cell] : centres[cell]);
      images.push({ cell, centre, width: widths[cell] });
    }
  }
  const shares = Array.from(centres, () => 0);
  for (const [index, share] of kernel(images, place).entries()) shares[images[index].cell] += share;
  return shares;
}

/** The polynomial through the nearest centres, half of them on either side. */
export function lagrange(points: number): Kernel {
  return (images, place) => {
    const next = images.findIndex(({ centre }) => centre > place);
    const nodes = images.slice(next - points / 2, next + points / 2);
    return images.map((image) =>
      nodes.includes(image)
        ? nodes.reduce(
            (product, node) =>
              node === image ? product : (product * (place - node.centre)) / (image.centre - node.centre),
            1,
          )
        : 0,
    );
  };
}

/** The quadratic B-spline, with distances counted in cells. */
export const spline: Kernel = (images, place) => {
  const home = images.findIndex(({ centre, width }) => place < centre + width / 2);
  return images.map((_, index) => {
    const distance = Math.abs(home + (place - images[home].centre) / images[home].width - index);
    return distance < 0.5 ? 0.75 - distance ** 2 : Math.max(0, 1.5 - distance) ** 2 / 2;
  });
};

/** Sampled at the centres, and normalised. */
export function gaussian(deviation: number): Kernel {
  return (images, place) => {
    const areas = images.map(({ centre, width }) => width * Math.exp(-0.5 * ((centre - place) / deviation) ** 2));
    const total = sum(areas);
    return areas.map((area) => area / total);
  };
}

/** The slices of a sphere. What sticks out through a side stays in the outermost cell. */
export function slicesAlong(row: Row, radius: number, place: number): number[] {
  const below = (face: number): number => {
    const height = Math.max(-1, Math.min(1, (face - place) / radius));
    return (2 + 3 * height - height ** 3) / 4;
  };
  const { centres, widths, periodic } = row;
  if (periodic)
    return sharesAlong(
      row,
      (images) => images.map(({ centre, width }) => below(centre + width / 2) - below(centre - width / 2)),
      place,
    );
  const upTo = (cell: number): number =>
    cell < 0 ? 0 : cell === centres.length - 1 ? 1 : below(centres[cell] + widths[cell] / 2);
  return Array.from(centres, (_, cell) => upTo(cell) - upTo(cell - 1));
}
