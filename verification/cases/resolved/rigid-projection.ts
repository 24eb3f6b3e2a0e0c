import {
  createRandom,
  createResolvedFlow,
  type ResolvedFlow,
  type Snapshot,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { each } from '../../oracles/calculus.js';
import { difference, largestMagnitude, sum } from '../../oracles/norms.js';
import { integral, number } from '../flow/shared.js';
import { literature } from './shared.js';

const offsets = 20;

async function velocityOf({ flow }: ResolvedFlow): Promise<Snapshot[]> {
  return [await flow.read('velocityX'), await flow.read('velocityY'), await flow.read('velocityZ')];
}

export default defineCase({
  id: 'resolved/rigid-projection',
  title: 'The rigid projection',
  purpose:
    'A body takes the rigid motion nearest to the velocity inside it. That must leave a rigid field as it is, and move momentum and angular momentum about without changing their sums. The body lies anywhere between the grid lines.',
  equations: [
    String.raw`\min_{\mathbf U, \boldsymbol\Omega} \sum_\text{faces inside} V\,\bigl(u - (\mathbf U + \boldsymbol\Omega\times\mathbf r)\cdot\mathbf n\bigr)^2`,
  ],
  sources: [literature.apte],
  parameters: {
    dimensions: parameter.choice('2', ['2', '3'], { description: 'a disk on 64² cells, or a sphere on 32³' }),
    diameter: parameter.between(12, 10, 24, { description: 'diameter, in cells' }),
    seed: parameter.count(1, 0, { description: 'seed of the places and the fields' }),
  },
  variants: [
    { name: 'disk', tier: 'quick' },
    { name: 'sphere', tier: 'quick', params: { dimensions: '3' } },
  ],

  async run({ params: { dimensions, diameter, seed }, backend, check, plot, values }) {
    const planar = dimensions === '2';
    const random = createRandom(seed);
    const cells: Triple = planar ? [64, 64, 1] : [32, 32, 32];
    const active = planar ? [0, 1] : [0, 1, 2];
    const place = (): Promise<ResolvedFlow> =>
      createResolvedFlow({
        flow: { backend, grid: { cells, size: cells }, fluid: { density: 1, viscosity: 0 } },
        bodies: [
          {
            shape: planar ? 'disk' : 'sphere',
            position: each((axis) => cells[axis] / 2 + random() - 0.5),
            radius: diameter / 2,
            density: 1,
          },
        ],
      });
    const resolved = await place();
    const [{ position }] = await resolved.readBodies();
    const grounds = { evidence: 'conservation', tolerance: 1e-12, reason: 'only round-off is allowed' } as const;

    const translation = each((axis) => (active.includes(axis) ? random() : 0));
    const spin = each((axis) => (planar && axis < 2 ? 0 : random() / diameter));
    const rigid = each((axis) => (...point: number[]) => {
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      return (
        translation[axis] + spin[next] * (point[last] - position[last]) - spin[last] * (point[next] - position[next])
      );
    });
    await resolved.assignVelocity(rigid);
    const [body] = await resolved.readBodies();
    const changes = (await velocityOf(resolved)).map((field, axis) => difference(field.values, field.map(rigid[axis])));
    check.small('a rigid field is kept', largestMagnitude(changes.map(largestMagnitude)), {
      ...grounds,
      metric: 'largest change of a velocity of order 1',
    });
    check.small(
      'its motion is found',
      largestMagnitude(difference([...body.velocity, ...body.spin], [...translation, ...spin])),
      {
        ...grounds,
        evidence: 'exact',
        metric: "largest error of the body's velocity and spin",
      },
    );

    const noise = each(() => Float64Array.from({ length: cells[0] * cells[1] * cells[2] }, () => random() - 0.5));
    await resolved.assignVelocity(noise);
    const fields = await velocityOf(resolved);
    const moved = active.map((axis) => difference(fields[axis].values, noise[axis]));
    const scale = sum(moved.map((change) => sum(change.map(Math.abs))));
    const moment = (axis: number, along: number): number =>
      integral(
        fields[axis],
        fields[axis].map((...point) => point[along] - position[along]).map((arm, face) => arm * moved[axis][face]),
      );
    const turns = (planar ? [2] : active).map(
      (axis) => moment((axis + 2) % 3, (axis + 1) % 3) - moment((axis + 1) % 3, (axis + 2) % 3),
    );
    check.small('momentum', largestMagnitude(moved.map(sum)) / scale, {
      ...grounds,
      metric: 'sum of the changes to a random field, over the sum of their sizes',
    });
    check.small('angular momentum', largestMagnitude(turns) / (scale * diameter), {
      ...grounds,
      metric: 'their moment about the centre, over the same times the diameter',
    });

    const volume = planar ? (Math.PI * diameter ** 2) / 4 : (Math.PI * diameter ** 3) / 6;
    const covered: number[] = [];
    while (covered.length < offsets) covered.push(integral(await (await place()).readSolidFraction()) / volume);
    values({ coveredVolume: volume * covered[0] });
    check.small('covered volume', largestMagnitude(covered.map((share) => share - 1)), {
      metric: `largest relative error of the integral of the solid fraction, over ${offsets} places`,
      evidence: 'exact',
      tolerance: 0.02,
      reason: 'a ramp one cell wide adds a volume of second order in the cell size',
    });
    plot.curves('Covered volume', { x: number('place'), y: number('covered over true volume') }, [
      { label: 'computed', style: 'points', x: covered.map((_, index) => index + 1), y: covered },
    ]);
  },
});
