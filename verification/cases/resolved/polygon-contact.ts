import { type Body, createRandom, createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { sum } from '../../oracles/norms.js';
import { bisect } from '../../oracles/ode.js';
import { seedParameter } from '../flow/frames.js';
import { termsOf } from '../flow/terms.js';

type Point = readonly [number, number];

const grid = { cells: [30, 24, 1], size: [3.1, 2.2, 1], stretching: [1.3, 1.2, 1] } as const;
const [range, acceleration, damping] = [0.3, 400, 0.1];
/** Not convex. */
const outline: Point[] = [
  [-0.5, -0.3],
  [0.55, -0.4],
  [0.45, 0.45],
  [0.05, 0.15],
  [-0.35, 0.4],
];
const step = 1e-8;

const cross = (first: Point, second: Point): number => first[0] * second[1] - first[1] * second[0];
const less = (first: Point, second: Point): Point => [first[0] - second[0], first[1] - second[1]];
const edgesOf = (vertices: Point[]): Point[][] =>
  vertices.map((vertex, index) => [vertex, vertices[(index + 1) % vertices.length]]);

/** Turned about its centroid, which is then moved to `centre`. */
function placed(centre: Point, angle: number): Point[] {
  const edges = edgesOf(outline);
  const area = sum(edges.map(([from, to]) => cross(from, to))) / 2;
  const [x0, y0] = [0, 1].map(
    (axis) => sum(edges.map(([from, to]) => (from[axis] + to[axis]) * cross(from, to))) / (6 * area),
  );
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return outline.map(([x, y]) => [
    centre[0] + cosine * (x - x0) - sine * (y - y0),
    centre[1] + sine * (x - x0) + cosine * (y - y0),
  ]);
}

/** From the nearest point of the outline. The distance is negative where the outline winds round the point. */
function fromOutline(vertices: Point[], point: Point): { distance: number; away: Point } {
  const arms = edgesOf(vertices).map(([from, to]) => [less(point, from), less(point, to)]);
  const offsets = arms.map(([first, second]): Point => {
    const edge = less(first, second);
    const share = Math.max(0, Math.min(1, (first[0] * edge[0] + first[1] * edge[1]) / Math.hypot(...edge) ** 2));
    return less(first, [share * edge[0], share * edge[1]]);
  });
  const [away] = offsets.sort((first, second) => Math.hypot(...first) - Math.hypot(...second));
  const winding = sum(
    arms.map(([first, second]) => Math.atan2(cross(first, second), first[0] * second[0] + first[1] * second[1])),
  );
  return { distance: (Math.abs(winding) > Math.PI ? -1 : 1) * Math.hypot(...away), away };
}

export default defineCase({
  id: 'resolved/polygon-contact',
  title: 'A polygon, a disk and two walls repel each other',
  purpose:
    'A polygon that is not convex lies at an angle in a corner, and a disk comes up against it. Both are so heavy that the fluid does not matter. The cells that they cover follow from the distances to their outlines, and their accelerations in one very short step from the law of repulsion, with its dashpot and its moments.',
  equations: [
    String.raw`F = s\,\delta^2 + 2\zeta\sqrt{2 s\,\delta\,m_\text{eff}}\;\dot\delta, \qquad s = \frac{2 m_\text{red}\,A}{r^2}, \qquad \delta = r - \text{gap}`,
    String.raw`\phi = \tfrac12 - \frac{\text{distance}}{h}`,
  ],
  sources: [],
  parameters: { seed: seedParameter },
  async run(context) {
    const { params, backend } = context;
    const [random, terms] = [createRandom(params.seed), termsOf(context)];
    const near = (value: number): number => value + 0.02 * random();
    const [angle, radius] = [near(0.4), 0.3];
    // Bodies may start only just within the range of the repulsion.
    const clear = (axis: number, share: number): number =>
      share * range - Math.min(...placed([0, 0], angle).map((vertex) => vertex[axis]));
    const centre: Point = [clear(0, 0.92), clear(1, 0.94)];
    const vertices = placed(centre, angle);
    const disk: Point = [
      bisect((x) => fromOutline(vertices, [x, 1.1]).distance - radius - 0.93 * range, centre[0], 3),
      1.1,
    ];
    const motions = [
      [near(-0.3), near(-0.2), near(0.5)],
      [near(-0.8), near(-0.3), near(1)],
    ];
    const moving = (index: number, density: number) =>
      ({ density, velocity: [motions[index][0], motions[index][1], 0], spin: [0, 0, motions[index][2]] }) as const;
    const bodies: Body[] = [
      { shape: 'disk', position: [...disk, 0.5], radius, ...moving(1, 3e12) },
      { shape: 'polygon', vertices: outline, position: [...centre, 0.5], angle, ...moving(0, 1e12) },
    ];
    const resolved = await createResolvedFlow({
      flow: {
        backend,
        grid,
        fluid: { density: 1, viscosity: 0.01 },
        boundaries: { x: { type: 'wall' }, y: { type: 'wall' } },
      },
      bodies,
      repulsion: { range, acceleration, damping },
    });
    const covered = await resolved.readSolidFraction();
    const [widths, centres] = [resolved.flow.grid.widths, resolved.flow.grid.centres];
    const shares = covered.map((x, y) => {
      const width = Math.max(widths[0][centres[0].indexOf(x)], widths[1][centres[1].indexOf(y)]);
      const distances = [fromOutline(vertices, [x, y]).distance, Math.hypot(...less([x, y], disk)) - radius];
      return Math.min(1, sum(distances.map((distance) => Math.max(0, 0.5 - distance / width))));
    });
    terms.atOnce('cover of the cells', covered.values, shares);

    const before = (await resolved.readBodies()).toReversed();
    const inertias = before.map(({ mass, momentOfInertia }) => [mass, mass, momentOfInertia]);
    const expected = inertias.map(() => [0, 0, 0]);
    /** Each end is a body, with the force and the moment that a unit push gives it. */
    const repel = (gap: number, ends: [body: number, push: number[]][]): void => {
      const total = (term: (body: number, freedom: number, part: number) => number): number =>
        sum(ends.flatMap(([body, push]) => push.map((part, freedom) => term(body, freedom, part))));
      const [depth, strength] = [
        Math.max(0, range - gap),
        (2 * acceleration) / range ** 2 / sum(ends.map(([body]) => 1 / inertias[body][0])),
      ];
      const dashpot =
        2 *
        damping *
        Math.sqrt((2 * strength * depth) / total((body, freedom, part) => part ** 2 / inertias[body][freedom]));
      const size = Math.max(
        0,
        strength * depth ** 2 - dashpot * total((body, freedom, part) => part * motions[body][freedom]),
      );
      for (const [body, push] of ends)
        for (const [freedom, part] of push.entries())
          expected[body][freedom] += (size * part) / inertias[body][freedom];
    };
    const onPolygon = (point: Point, normal: Point): [number, number[]] => [
      0,
      [...normal, cross(less(point, centre), normal)],
    ];
    for (const vertex of vertices)
      for (const normal of [
        [1, 0],
        [0, 1],
      ] as const)
        repel(vertex[normal.indexOf(1)], [onPolygon(vertex, normal)]);
    const { distance, away } = fromOutline(vertices, disk);
    repel(distance - radius, [
      [1, [away[0] / distance, away[1] / distance, 0]],
      onPolygon(disk, [-away[0] / distance, -away[1] / distance]),
    ]);
    await resolved.step(step);
    const after = (await resolved.readBodies()).toReversed();
    const rates = after.flatMap(({ velocity, spin }, body) =>
      [velocity[0], velocity[1], spin[2]].map((value, freedom) => (value - motions[body][freedom]) / step),
    );
    terms.byDifference('accelerations', rates, expected.flat());
    terms.show();
  },
});
