import type { ResolvedFlow } from '../../../solver/index.js';
import { difference, largestMagnitude } from '../../../verification/oracles/norms.js';
import type { Prepared } from '../../workload.js';

/** The first step has no pressure to start from and is repeated, so it is taken before any is timed. */
export async function stepping(resolved: ResolvedFlow, step: number, calls: number): Promise<Prepared> {
  await resolved.step(step);
  return {
    work: resolved.flow.grid.count,
    calls,
    step: () => resolved.step(step),
    phases: () => resolved.phases,
    async confirm() {
      const { flow } = resolved;
      const before = await resolved.readBodies();
      await resolved.step(step);
      const after = await resolved.readBodies();
      const fields = [await flow.read('velocityX'), await flow.read('velocityY')];
      if (!fields.every(({ values }) => largestMagnitude(values) > 0)) throw new Error('the fluid does not move');
      if (after.length === 0) return;
      const speeds = after.flatMap(({ velocity }) => velocity.slice(0, 2));
      const inside = after.flatMap(({ position }) => fields.map((field) => field.at(...position)));
      const travelled = after.flatMap(({ position }, body) =>
        fields.map((_, axis) => {
          const [way, period] = [position[axis] - before[body].position[axis], flow.grid.size[axis]];
          return (way - period * Math.round(way / period)) / step;
        }),
      );
      const [slip, lag] = [inside, travelled].map(
        (own) => largestMagnitude(difference(own, speeds)) / largestMagnitude(speeds),
      );
      if (!(slip < 1e-9)) throw new Error(`the velocity in a body differs from its own by ${slip} of the highest`);
      if (!(lag < 0.25)) throw new Error(`a body moves at a speed that differs from its own by ${lag} of the highest`);
    },
  };
}
