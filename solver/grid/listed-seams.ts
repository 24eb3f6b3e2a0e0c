import type { Box, Field } from '../compute/backend.js';
import { copyListed } from '../compute/gpu/housekeeping.kernel.js';
import type { Mesh } from './mesh.js';
import { cellAt } from './operators.kernel.js';

/**
 * Fills the ghosts of all periodic axes in one launch, each straight from the cell that it would get axis by axis.
 * On a GPU a launch costs more than a layer of cells, and most launches of a multigrid cycle fill ghosts.
 */
export function listSeams(
  { backend, geometry }: Mesh,
  seams: readonly { box: Box; stride: number; period: number }[],
): (field: Field) => void {
  const images = new Map<number, number>();
  const link = (ghost: number, image: number): unknown => images.set(ghost, images.get(image) ?? image);
  for (const { box, stride, period } of seams) {
    const { first, end } = box;
    for (let k = first[2]; k < end[2]; k++)
      for (let j = first[1]; j < end[1]; j++)
        for (let i = first[0]; i < end[0]; i++) {
          const cell = cellAt(geometry, i, j, k);
          link(cell - stride, cell - stride + period);
          link(cell + period, cell);
        }
  }
  const [targets, sources] = [images.keys(), images.values()].map((cells) => backend.integers([...cells]));
  return (values) => backend.run(copyListed, targets.length, { values, targets, sources });
}
