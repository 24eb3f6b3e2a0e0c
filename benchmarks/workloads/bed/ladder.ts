import { expectedFactor } from '../../../verification/cases/bed/column.js';
import {
  createRung,
  diametersPerCell,
  dropOver,
  ladderParameters,
  onsetVelocity,
  rungNames,
  solidHeight,
  spheresPerCell,
  timeScale,
  usualBed,
  usualRatio,
  weightPerArea,
} from '../../../verification/cases/bed/ladder.js';
import { layerMeans } from '../../../verification/cases/bed/views.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { sum } from '../../../verification/oracles/norms.js';
import { defineBenchmark, ruleOut } from '../../workload.js';

const usualCount = spheresPerCell * usualBed[0] * usualBed[1] * usualBed[2];

export default defineBenchmark({
  id: 'bed/ladder',
  description: 'The fluidized bed of the case bed/model-ladder, by one of its models',
  unit: 'simulated second',
  parameters: {
    model: parameter.choice('mp-pic', rungNames, { description: 'The model of the particles' }),
    count: parameter.count(usualCount, 1000, {
      description: 'Number of real spheres, rounded to fill the cells; the bed grows sideways',
      symbol: 'N',
    }),
    ...ladderParameters,
  },
  memory: ({ count }) => 1500 * count,
  async prepare({ model, count, ...params }, backend) {
    const columns = (usualBed[0] * usualBed[1] * count) / usualCount;
    const deep = Math.max(1, Math.round(usualBed[1] * Math.sqrt(count / usualCount)));
    const ladder = { ...params, filled: [Math.max(1, Math.round(columns / deep)), deep, usualBed[2]] as const };
    const inflow = usualRatio * onsetVelocity(ladder, await expectedFactor(params.drag));
    const bed = await createRung(backend, model, ladder, inflow);
    const { flow } = bed;
    // By then the loose bed has fallen together, and has its first bubbles.
    const [start, stride] = [0.15 * timeScale(ladder), 0.02 * timeScale(ladder)];
    await bed.advanceTo(start);
    const before = await bed.readSolidFraction();
    let impulse = 0;
    const afterStep = async (): Promise<void> => {
      impulse += flow.lastStep * dropOver(layerMeans(await flow.read('pressure')));
    };
    return {
      work: stride,
      calls: 4,
      step: () => bed.advanceTo(flow.time + stride, afterStep),
      phases: bed.phases,
      async confirm() {
        const after = await bed.readSolidFraction();
        const held = sum(layerMeans(after)) * diametersPerCell * ladder.diameter;
        // So short a window holds only a heave or two of the bed.
        ruleOut({
          'solid volume was lost': Math.abs(held / solidHeight(ladder) - 1) < 1e-10,
          'the gas does not carry the bed':
            Math.abs(impulse / ((flow.time - start) * weightPerArea(ladder)) - 1) < 0.25,
          'the bed does not move': after.values.some((own, cell) => Math.abs(own - before.values[cell]) > 1e-3),
        });
      },
    };
  },
});
