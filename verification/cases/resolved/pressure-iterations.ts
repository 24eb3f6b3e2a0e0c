import { resolvedBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean } from '../../oracles/norms.js';
import { number } from '../flow/shared.js';
import { highest, literature } from './shared.js';
import { stirringStep, stirSpheres } from './stirred-spheres.js';

const [ratios, steps] = [[1, 1e2, 1e4, 1e6], 4];

export default defineCase({
  id: 'resolved/pressure-iterations',
  title: 'Pressure iterations against the density of the bodies',
  purpose:
    'Spheres 12 cells across move in a Taylor-Green vortex. The pressure equation has their density in it, and multigrid must cope with the jump at their surfaces.',
  equations: [String.raw`\nabla\cdot\left(\frac{\nabla p}{\rho}\right) = \frac{\nabla\cdot\mathbf u^*}{\Delta t}`],
  sources: [literature.apte],
  parameters: {
    cells: parameter.count(32, 32, { description: 'cells along each axis', symbol: 'N' }),
    spheres: parameter.count(2, 1, { description: 'number of spheres' }),
  },
  variants: [
    { name: 'few', tier: 'quick' },
    { name: 'hundred', tier: 'standard', params: { cells: 128, spheres: 100 } },
  ],
  memory: ({ cells }) => cells ** 3 * resolvedBytesPerCell,

  async run({ params: { cells, spheres }, backend, check, plot, values }) {
    const iterations: number[] = [];
    for (const densityRatio of ratios) {
      const resolved = await stirSpheres(backend, { cells, spheres, densityRatio });
      const counts: number[] = [];
      for (let taken = 0; taken < steps; taken++) {
        await resolved.step(stirringStep(cells));
        counts.push(resolved.effort.pressureIterations / resolved.effort.passes);
      }
      iterations.push(mean(counts));
    }
    values({ neutralIterations: iterations[0], heaviestIterations: iterations[ratios.length - 1] });
    check.atMost('growth of the iterations', highest(iterations) / iterations[0], {
      metric: `mean over ${steps} steps, to a residual of 1e-8; the most at any density ratio over that at 1`,
      evidence: 'conservation',
      limit: 3,
      reason: 'the cost of a step should hardly depend on the density',
    });
    plot.curves(
      'Iterations of a solve',
      { x: { ...number('density ratio'), logarithmic: true }, y: number('iterations') },
      [{ label: 'multigrid', style: 'linePoints', x: ratios, y: iterations }],
    );
  },
});
