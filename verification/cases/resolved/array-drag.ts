import { type Backend, createResolvedFlow, measureArrayDrag, resolvedBytesPerCell } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { simpleCubicDrag, simpleCubicTable } from '../../oracles/simple-cubic.js';
import { number } from '../flow/shared.js';
import { cellsAcross, highest, lowest } from './shared.js';

/** So weak that the flow is of Stokes. */
const force = 1e-3;
/** ν Δt / h². */
const diffusions = [0.3, 3, 30];

async function steadyDrag(backend: Backend, solidFraction: number, cells: number, diffusion: number) {
  const radius = Math.cbrt((3 * solidFraction) / (4 * Math.PI));
  const resolved = await createResolvedFlow({
    flow: {
      backend,
      grid: { cells: [cells, cells, cells], size: [1, 1, 1] },
      fluid: { density: 1, viscosity: 1 },
      force: [force, 0, 0],
    },
    bodies: [{ shape: 'sphere', position: [0.5, 0.5, 0.5], radius, motion: 'fixed' }],
  });
  const step = diffusion / cells ** 2;
  // The mean flow settles in less than this time, and the pressure in some tens of steps.
  const window = Math.max(1 / (6 * Math.PI * radius * simpleCubicDrag(solidFraction)), 20 * step);
  let [drag, change] = [0, 1];
  for (let windows = 1; windows <= 50 && Math.abs(change) > 1e-4; windows++) {
    await resolved.advanceTo(windows * window, { step });
    const now = force / (6 * Math.PI * radius * (await resolved.totals()).momentum[0]);
    [drag, change] = [now, drag / now - 1];
  }
  const [sphere] = await resolved.readBodies();
  return { drag, balance: sphere.force[0] / force - 1, steps: resolved.flow.steps };
}

export default defineCase({
  id: 'resolved/array-drag',
  title: 'Stokes drag of a simple cubic array, by two methods',
  purpose:
    'One fixed sphere in a periodic cube is a simple cubic array. The pressure gradient G drives the superficial velocity U through the cube, of side L and cell size h. The drag K, over that of Stokes, is computed with a resolved body and with the lattice-Boltzmann solver, which share no numerics. The step is then varied a hundredfold: a scheme that imposes the body only after the viscous step would move its surface by √(ν Δt), here up to five cells.',
  equations: [String.raw`K = \frac{G L^3}{3\pi\mu d\,U}, \qquad \phi = \frac{\pi d^3}{6 L^3}`],
  sources: ['Zick and Homsy 1982, J. Fluid Mech. 115', 'Sangani and Acrivos 1982, Int. J. Multiphase Flow 8, 343'],
  parameters: {
    solidFraction: parameter.between(0.125, 0.02, 0.5236, {
      description: 'solid fraction; the spheres touch at 0.5236',
      symbol: String.raw`\phi`,
    }),
    cells: cellsAcross(32, 24, 'cube'),
  },
  variants: [0.125, 0.343].map((solidFraction) => ({
    name: `fraction-${solidFraction}`,
    tier: 'standard',
    params: { solidFraction },
  })),
  memory: ({ cells }) => cells ** 3 * resolvedBytesPerCell,

  async run({ params: { solidFraction, cells }, backend, check, plot, values }) {
    const runs = [];
    for (const diffusion of diffusions) runs.push(await steadyDrag(backend, solidFraction, cells, diffusion));
    const drags = runs.map(({ drag }) => drag);
    const lattice = await measureArrayDrag(backend, { centres: [[0.5, 0.5, 0.5]], solidFraction }, { nodes: cells });
    const expected = simpleCubicDrag(solidFraction);
    values({ dragCoefficient: drags[1], latticeDragCoefficient: lattice.dragCoefficient });
    const coarse = {
      relative: 0.05,
      reason: 'in a dense array, an error of 1 % in the radius is one of 5 % in the drag',
    };
    check.near('drag', drags[1], {
      ...coarse,
      metric: `K at ν Δt / h² = ${diffusions[1]}`,
      evidence: 'exact',
      expected,
    });
    check.near('the two methods agree', drags[1], {
      ...coarse,
      metric: 'against the lattice-Boltzmann solver, with as many nodes',
      evidence: 'simulation',
      expected: lattice.dragCoefficient,
    });
    check.small('independence of the step', highest(drags) / lowest(drags) - 1, {
      metric: `highest over lowest K, less 1, for ν Δt / h² = ${diffusions.join(', ')}`,
      evidence: 'conservation',
      tolerance: 2e-3,
      reason: 'the steady equations do not contain the step, so only what is left of the transient differs',
    });
    check.small('force balance', runs[1].balance, {
      metric: 'force on the sphere over that on the whole cube, less 1',
      evidence: 'conservation',
      tolerance: 1e-3,
      reason: 'only what is left of the transient separates them',
    });
    const table = simpleCubicTable();
    const fractions = Array.from({ length: 53 }, (_, step) => step / 100);
    plot.curves('Drag of the array', { x: number('solid fraction'), y: { ...number('drag K'), logarithmic: true } }, [
      { label: 'reference', style: 'line', x: fractions, y: fractions.map(simpleCubicDrag) },
      {
        label: 'Zick and Homsy',
        style: 'points',
        x: table.map((row) => row.solidFraction),
        y: table.map((row) => row.drag),
      },
      { label: 'lattice Boltzmann', style: 'points', x: [solidFraction], y: [lattice.dragCoefficient] },
      { label: 'resolved body', style: 'points', x: [solidFraction], y: [drags[1]] },
    ]);
    const span = [diffusions[0], diffusions[2]];
    plot.curves('Drag against the step', { x: { ...number('ν Δt / h²'), logarithmic: true }, y: number('drag K') }, [
      { label: 'resolved body', style: 'linePoints', x: diffusions, y: drags },
      { label: 'lattice Boltzmann', style: 'line', x: span, y: span.map(() => lattice.dragCoefficient) },
      { label: 'reference', style: 'dashed', x: span, y: [expected, expected] },
    ]);
    plot.table(
      'Runs',
      ['ν Δt / h²', 'steps', 'K', 'error (%)'],
      runs.map(({ drag, steps }, row) => [diffusions[row], steps, drag, 100 * (drag / expected - 1)]),
    );
  },
});
