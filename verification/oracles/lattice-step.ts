// The D3Q19 scheme with two relaxation times and interpolated bounce-back, as a textbook gives it.
import { type Three, three } from './frames.js';
import { dot, mean, sum } from './norms.js';
import { Staggered } from './staggered.js';

/** The list is its own reverse, with every link turned round. */
const links = Array.from({ length: 27 }, (_, index) => three((axis) => (Math.floor(index / 3 ** axis) % 3) - 1)).filter(
  (link) => link.includes(0),
);
const opposite = (index: number): number => links.length - 1 - index;
const weights = links.map((link) => [1 / 3, 1 / 18, 1 / 36][dot(link, link)]);

export interface LatticeProblem {
  readonly nodes: Three;
  /** At each node, x running fastest. */
  readonly initial: readonly Three[];
  readonly force: Three;
  readonly evenTime: number;
  readonly oddTime: number;
  /** The velocities of the lower and the upper wall across z. Without them the box is periodic. */
  readonly walls?: readonly [Three, Three];
  /** They may cross a periodic side, and must be clear of each other. */
  readonly spheres?: readonly { readonly centre: Three; readonly diameter: number; readonly velocity: Three }[];
}

export interface LatticeState {
  /** At each node, with half of the force; zero in the spheres. */
  readonly velocities: Three[];
  /** On each sphere, without that of the mean pressure. */
  readonly forces: Three[];
}

/** A link from a fluid node into a wall or a sphere. */
interface Cut {
  readonly node: number;
  readonly index: number;
  readonly sphere?: number;
  readonly velocity: Three;
  /** The part of the link that lies in the fluid; a half where there is no fluid behind the node to interpolate with. */
  readonly fraction: number;
}

function equilibrium(density: number, velocity: Three): number[] {
  return links.map(
    (link, index) =>
      weights[index] *
      (density + 3 * dot(link, velocity) + 4.5 * dot(link, velocity) ** 2 - 1.5 * dot(velocity, velocity)),
  );
}

function geometryOf({ nodes, walls, spheres = [] }: LatticeProblem) {
  const grid = new Staggered(three((axis) => new Array(nodes[axis]).fill(1)));
  const numbers = grid.field(grid.places.map((_, node) => node));
  const along = (place: Three, link: Three, by: number): Three => three((axis) => place[axis] + by * link[axis]);
  const wallAt = ([, , z]: Three): Three | undefined => (z < 0 ? walls?.[0] : z >= nodes[2] ? walls?.[1] : undefined);
  const sphereAt = (place: Three): number =>
    spheres.findIndex(({ centre, diameter }) => {
      const apart = three((axis) => {
        const distance = place[axis] + 0.5 - centre[axis];
        return walls && axis === 2 ? distance : distance - nodes[axis] * Math.round(distance / nodes[axis]);
      });
      return dot(apart, apart) < diameter ** 2 / 4;
    });
  const isFluid = grid.places.map((place) => sphereAt(place) < 0);
  const cuts = grid.places.flatMap((place, node) =>
    links.flatMap((link, index): Cut | [] => {
      const [ahead, behind] = [along(place, link, 1), along(place, link, -1)];
      const wall = wallAt(ahead);
      if (!isFluid[node] || (!wall && isFluid[numbers(ahead)])) return [];
      if (wall) return { node, index, velocity: wall, fraction: 0.5 };
      const sphere = sphereAt(ahead);
      let fraction = 0.5;
      if (!wallAt(behind) && isFluid[numbers(behind)])
        for (let half = 0.25; half > 1e-14; half /= 2)
          fraction += sphereAt(along(place, link, fraction)) === sphere ? -half : half;
      return { node, index, sphere, velocity: spheres[sphere].velocity, fraction };
    }),
  );
  return { isFluid, cuts, upstream: grid.places.map((place) => links.map((link) => numbers(along(place, link, -1)))) };
}

/** The state after each of so many steps, from equilibrium at unit density. */
export function latticeSteps(problem: LatticeProblem, steps: number): LatticeState[] {
  const { initial, force, evenTime, oddTime, spheres = [] } = problem;
  const { isFluid, cuts, upstream } = geometryOf(problem);
  const velocityOf = (own: number[]): Three =>
    three((axis) => own.reduce((total, value, index) => total + value * links[index][axis], force[axis] / 2));
  const source = links.map((link, index) => 3 * weights[index] * dot(link, force));
  const collide = (own: number[]): number[] => {
    const excess = equilibrium(sum(own), velocityOf(own)).map((value, index) => own[index] - value);
    return own.map((value, index) => {
      const [along, against] = [excess[index], excess[opposite(index)]];
      const relaxed = value - (along + against) / (2 * evenTime) - (along - against) / (2 * oddTime);
      return relaxed + (1 - 0.5 / oddTime) * source[index];
    });
  };
  let populations = initial.map((velocity) =>
    equilibrium(1, velocity).map((value, index) => value - source[index] / 2),
  );
  return Array.from({ length: steps }, () => {
    const collided = populations.map(collide);
    populations = upstream.map((nodes) => nodes.map((from, index) => collided[from][index]));
    for (const { node, index, velocity, fraction } of cuts) {
      const share = (1 - 2 * fraction) / (1 + 2 * fraction);
      populations[node][opposite(index)] =
        collided[node][index] +
        share * (collided[upstream[node][index]][index] - collided[node][opposite(index)]) -
        6 * (1 + share) * weights[index] * dot(links[index], velocity);
    }
    const density = mean(populations.filter((_, node) => isFluid[node]).map(sum));
    const exchanged = ({ node, index }: Cut): number =>
      collided[node][index] + populations[node][opposite(index)] - 2 * weights[index] * density;
    return {
      velocities: populations.map((own, node) => (isFluid[node] ? velocityOf(own) : [0, 0, 0])),
      forces: spheres.map((_, sphere) =>
        three((axis) => sum(cuts.map((cut) => (cut.sphere === sphere ? exchanged(cut) * links[cut.index][axis] : 0)))),
      ),
    };
  });
}
