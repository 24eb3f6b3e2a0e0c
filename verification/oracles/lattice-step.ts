// The D3Q19 scheme with two relaxation times in a periodic box, as a textbook gives it.
import { type Three, three } from './frames.js';
import { Staggered } from './staggered.js';

const links = Array.from({ length: 27 }, (_, index) => three((axis) => (Math.floor(index / 3 ** axis) % 3) - 1)).filter(
  (link) => link.includes(0),
);
const dot = (first: Three, second: Three): number => first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
const weights = links.map((link) => [1 / 3, 1 / 18, 1 / 36][dot(link, link)]);

function equilibrium(density: number, velocity: Three): number[] {
  return links.map(
    (link, index) =>
      weights[index] *
      (density + 3 * dot(link, velocity) + 4.5 * dot(link, velocity) ** 2 - 1.5 * dot(velocity, velocity)),
  );
}

/** The velocity at each node, which includes half of the force, after so many steps from equilibrium at unit density. */
export function latticeSteps(
  nodes: Three,
  initial: readonly Three[],
  force: Three,
  evenTime: number,
  oddTime: number,
  steps: number,
): Three[] {
  const grid = new Staggered(three((axis) => new Array(nodes[axis]).fill(1)));
  const numbers = grid.field(grid.places.map((_, node) => node));
  const velocityOf = (own: number[]): Three =>
    three((axis) => own.reduce((sum, value, index) => sum + value * links[index][axis], force[axis] / 2));
  const source = links.map((link, index) => 3 * weights[index] * dot(link, force));
  let populations = initial.map((velocity) =>
    equilibrium(1, velocity).map((value, index) => value - source[index] / 2),
  );
  for (let step = 0; step < steps; step++) {
    const collided = populations.map((own) => {
      const excess = equilibrium(
        own.reduce((sum, value) => sum + value),
        velocityOf(own),
      ).map((value, index) => own[index] - value);
      // The list of links is its own reverse, with every link turned round.
      return own.map((value, index) => {
        const [along, against] = [excess[index], excess[links.length - 1 - index]];
        return (
          value -
          (along + against) / (2 * evenTime) -
          (along - against) / (2 * oddTime) +
          (1 - 0.5 / oddTime) * source[index]
        );
      });
    });
    populations = grid.places.map((place) =>
      links.map((link, index) => collided[numbers(three((axis) => place[axis] - link[axis]))][index]),
    );
  }
  return populations.map(velocityOf);
}
