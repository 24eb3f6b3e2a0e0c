// The laws of motion know no preferred axis, direction or origin. A frame restates a problem, and takes its answer back.
export type Three<Item = number> = readonly [Item, Item, Item];
export type Field = (x: number, y: number, z: number) => number;

export function three<Item>(make: (axis: 0 | 1 | 2) => Item): Three<Item> {
  return [make(0), make(1), make(2)];
}

export class Frame {
  /** Its axis a is the original axis a + `turns`, reversed if `sign` is −1. The original origin lies at `shift`. */
  constructor(
    readonly name: string,
    readonly turns: number,
    readonly sign: 1 | -1,
    readonly shift: Three,
  ) {}

  /** For what belongs to an axis but has no direction, such as a length or a spin. */
  along<Item>(items: Three<Item>): Three<Item> {
    return three((axis) => items[(axis + this.turns) % 3]);
  }

  alongBack<Item>(items: Three<Item>): Three<Item> {
    return three((axis) => items[(axis + 3 - this.turns) % 3]);
  }

  vector(vector: Three): Three {
    return this.along(three((axis) => this.sign * vector[axis] + 0));
  }

  vectorBack(vector: Three): Three {
    return this.alongBack(three((axis) => this.sign * vector[axis]));
  }

  point(point: Three): Three {
    return three((axis) => this.vector(point)[axis] + this.shift[axis]);
  }

  pointBack(point: Three): Three {
    return this.vectorBack(three((axis) => point[axis] - this.shift[axis]));
  }

  /** The lowest corner of the box that reaches from the original origin to `size`. */
  corner(size: Three): Three {
    return this.point(this.sign > 0 ? [0, 0, 0] : size);
  }

  /** The same frame, moved so that this corner is its origin. */
  placed(size: Three): Frame {
    return new Frame(this.name, this.turns, this.sign, this.sign > 0 ? [0, 0, 0] : this.along(size));
  }

  /** What belongs to the lower and the upper end of an axis. */
  ends<Item>([lower, upper]: readonly [Item, Item]): readonly [Item, Item] {
    return this.sign > 0 ? [lower, upper] : [upper, lower];
  }

  /** One of the frames lists particles backwards. Done twice, it restores their order. */
  listed<Item>(items: Iterable<Item>): Item[] {
    return this.turns === 1 ? [...items].reverse() : [...items];
  }

  field(field: Field): Field {
    return (x, y, z) => field(...this.pointBack([x, y, z]));
  }

  vectorField(fields: Three<Field>): Three<Field> {
    return this.along(three((axis) => this.field((x, y, z) => this.sign * fields[axis](x, y, z))));
  }

  /**
   * Values on a grid, x running fastest, in the original order. Along `seam` they are on the faces of a periodic axis,
   * whose first face is also its last.
   */
  valuesBack(values: ArrayLike<number>, counts: Three, seam?: number): number[] {
    const [width, depth] = this.alongBack(counts);
    return Array.from(values, (_, index) => {
      const place = this.along([index % width, Math.floor(index / width) % depth, Math.floor(index / (width * depth))]);
      const [i, j, k] = three((axis) =>
        this.sign > 0 ? place[axis] : (counts[axis] - place[axis] - Number(axis !== seam)) % counts[axis],
      );
      return values[i + counts[0] * (j + counts[1] * k)];
    });
  }
}

/** Between them, each axis of a problem lies once along x, y and z. `length` is the scale of the shifts. */
export function framesOf(length: number, mirrors = true): Three<Frame> {
  const shift = (shares: Three): Three => three((axis) => length * shares[axis]);
  return [
    new Frame('as given', 0, 1, [0, 0, 0]),
    new Frame(
      mirrors ? 'turned, mirrored and moved' : 'turned and moved',
      1,
      mirrors ? -1 : 1,
      shift([0.375, -1.25, 2.5]),
    ),
    new Frame('turned twice and moved', 2, 1, shift([-2.125, 0.75, 1.5])),
  ];
}

/** A sum of oblique waves that repeats with the box and has no symmetry. It lies between −1 and 1. */
export function waves(random: () => number, size: Three): Field {
  const terms = [0, 1, 2, 3].map((term) => ({
    phase: 2 * Math.PI * random(),
    numbers: three((axis) => (2 * Math.PI * (axis === term ? 1 : Math.floor(3 * random()) - 1)) / size[axis]),
  }));
  return (x, y, z) =>
    terms.reduce((sum, { phase, numbers: [a, b, c] }) => sum + Math.sin(phase + a * x + b * y + c * z), 0) / 4;
}
