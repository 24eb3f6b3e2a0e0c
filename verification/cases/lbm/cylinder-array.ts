import { type Backend, Lattice, latticeMemory, runAtSpeed, runToSteadyState } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { cylinderArrayDrag, cylinderArrayTable } from '../../oracles/cylinder-array.js';
import { largestMagnitude } from '../../oracles/norms.js';

const kochFile = 'koch-1997-cylinder-array-drag.csv';
const kochFraction = 0.4;
/** The Reynolds numbers of that file are a little off round ones; its row at 103.6 stands for 100. */
const slack = 1.05;
/** In the gap, in lattice units. */
const jetSpeed = 0.1;

interface Outcome {
  readonly lattice: Lattice;
  readonly reynolds: number;
  /** On a unit of length, the mean pressure gradient included, over mu U. */
  readonly drag: number;
  readonly forceBalance: number;
}

async function measure(backend: Backend, nodes: number, solidFraction: number, reynolds: number): Promise<Outcome> {
  const diameter = nodes * Math.sqrt((4 * solidFraction) / Math.PI);
  const stokes = reynolds === 0;
  const viscosity = Math.min((nodes - diameter) / 20, (jetSpeed * (1 - diameter / nodes) * diameter) / reynolds);
  const lattice = new Lattice(backend, {
    nodes: [nodes, nodes, 1],
    relaxationTime: 0.5 + 3 * viscosity,
    stokes,
    force: [stokes ? 1 : 0, 0, 0],
    spheres: [{ centre: [nodes / 2, nodes / 2, 0], diameter, cylinderAlong: 'z' }],
  });
  const { speed, drag, sphereForces } = stokes
    ? await runToSteadyState(lattice).then((flow) => ({ ...flow, speed: flow.superficialVelocity[0], drag: 1 }))
    : await runAtSpeed(lattice, {
        speed: (reynolds * viscosity) / diameter,
        window: (2 * nodes) / jetSpeed,
        tolerance: 2e-4,
      });
  const forceBalance = sphereForces[0][0] / (drag * lattice.fluidNodes) - 1;
  return { lattice, reynolds, drag: (drag * nodes ** 2) / (viscosity * speed), forceBalance };
}

async function showFlow(plot: CaseContext<unknown>['plot'], { lattice, reynolds }: Outcome): Promise<void> {
  const [mean] = (await lattice.survey()).superficialVelocity;
  const faces = Array.from({ length: lattice.nodes[0] + 1 }, (_, face) => face / lattice.nodes[0]);
  const axes = {
    x: { label: 'x / L', unit: '', faces },
    y: { label: 'y / L', unit: '', faces },
    quantity: { label: 'u / U', unit: '' },
  };
  const [along] = await lattice.velocity();
  plot.picture(
    `Velocity along the flow at Re ${reynolds.toFixed(0)}`,
    axes,
    along.map((value) => value / mean),
  );
}

export default defineCase({
  id: 'lbm/cylinder-array',
  title: 'Drag of a square array of cylinders',
  purpose:
    'The Stokes drag of a square array of cylinders is known up to narrow gaps, and its rise with inertia has been simulated by others. The body force G drives the superficial velocity U, and F is the force on a unit of length, the mean pressure gradient included. A run with a Reynolds number above 0 also tests the inertial terms of the lattice around a curved body, on which the drag data at finite Re rest.',
  equations: [
    String.raw`\frac{F}{\mu U} = \frac{G L^2}{\nu U}, \qquad \phi = \frac{\pi d^2}{4 L^2}, \qquad \mathrm{Re} = \frac{U d}{\nu}`,
  ],
  sources: [
    'Sangani and Acrivos 1982, Int. J. Multiphase Flow 8, 193',
    'Koch and Ladd 1997, J. Fluid Mech. 349, 31, as replotted by Forslund et al. 2023, Transp. Porous Media 148, 545',
  ],
  parameters: {
    solidFraction: parameter.between(kochFraction, 0.05, 0.6, {
      description: 'solid fraction',
      symbol: String.raw`\phi`,
    }),
    reynolds: parameter.between(0, 0, 120, { description: 'the highest that is run', symbol: String.raw`\mathrm{Re}` }),
    nodes: parameter.count(96, 96, { description: 'along the cell', symbol: 'L' }),
  },
  variants: [
    ...[kochFraction, 0.6, 0.05, 0.1, 0.2, 0.3, 0.5].map((solidFraction, index) => ({
      name: `fraction-${solidFraction}`,
      tier: index < 2 ? ('quick' as const) : ('standard' as const),
      params: { solidFraction },
    })),
    { name: 'inertial', tier: 'standard', params: { reynolds: 100 } },
  ],
  memory: ({ nodes }) => latticeMemory([nodes, nodes, 1]),

  async run({ params: { solidFraction, reynolds, nodes }, backend, check, plot, values, note, outsideData }) {
    const runs = [await measure(backend, nodes, solidFraction, 0)];
    values({ stokesDrag: runs[0].drag });
    check.near('Stokes drag', runs[0].drag, {
      metric: `force on a unit of length over μU, on ${nodes}² nodes`,
      evidence: 'exact',
      expected: cylinderArrayDrag(solidFraction),
      relative: 0.02,
      reason: 'bounds the error of interpolated bounce-back with 12 or more nodes across the gap',
    });
    const table = cylinderArrayTable();
    const fractions = Array.from({ length: 71 }, (_, step) => 0.05 + step / 100);
    const force = { label: 'force over μU', unit: '' };
    plot.curves('Stokes drag', { x: { label: 'solid fraction', unit: '' }, y: { ...force, logarithmic: true } }, [
      {
        label: 'interpolated',
        style: 'line',
        colour: 0,
        x: fractions,
        y: fractions.map((phi) => cylinderArrayDrag(phi, table)),
      },
      {
        label: 'Sangani and Acrivos',
        style: 'points',
        colour: 0,
        x: table.map((row) => row.solidFraction),
        y: table.map((row) => row.drag),
      },
      { label: 'computed', style: 'points', x: [solidFraction], y: [runs[0].drag] },
    ]);

    if (reynolds > 0) {
      const data = solidFraction === kochFraction ? outsideData(kochFile) : undefined;
      const [places, drags] = ['Re', 'drag'].map((column) => data?.numbers(column) ?? []);
      const wanted = places.filter((place) => place > 1 && place <= slack * reynolds);
      const slow = Math.min(0.2, reynolds / 2);
      const speeds =
        wanted.length > 0 ? wanted : [0.25, 0.5, 0.75].map((share) => share * reynolds).filter((value) => value > slow);
      for (const value of [...new Set([slow, ...speeds, reynolds])].sort((first, second) => first - second))
        runs.push(await measure(backend, nodes, solidFraction, value));
      const dragAt = (value: number): number => runs.find((run) => run.reynolds === value)?.drag ?? Number.NaN;
      values({ drag: dragAt(reynolds) });
      check.small('Stokes limit', dragAt(slow) / runs[0].drag - 1, {
        metric: `drag at Re ${slow} over that without the inertial terms, less 1`,
        evidence: 'exact',
        tolerance: 1e-3,
        reason: 'by symmetry inertia enters at Re², with a coefficient below 0.01',
      });
      check.atLeast('no less than Stokes drag', Math.min(...runs.slice(1).map((run) => run.drag / runs[0].drag - 1)), {
        metric: 'least drag with inertia over the Stokes drag, less 1',
        evidence: 'exact',
        limit: -2e-4,
        reason:
          'Stokes flow dissipates least at a given flux; the runs stop within 2e-4 of their limit. Only the data of Koch and Ladd test the size of the rise',
      });
      const grounds = {
        metric: `largest relative difference up to Re ${reynolds}`,
        evidence: 'simulation',
        reason: 'the data are from a coarser lattice, and were read off a figure',
      } as const;
      const differences = wanted.map((place) => dragAt(place) / drags[places.indexOf(place)] - 1);
      const lacking = `it needs ${kochFile} in the folder given with --data`;
      if (wanted.length > 0)
        check.small('drag against Koch and Ladd', largestMagnitude(differences), { ...grounds, tolerance: 0.05 });
      else
        check.skip(
          'drag against Koch and Ladd',
          grounds,
          solidFraction === kochFraction && !data ? lacking : 'their data are for a solid fraction of 0.4, from Re 25',
        );
      const curves: Curve[] = [
        { label: 'computed', style: 'linePoints', x: runs.map((run) => run.reynolds), y: runs.map((run) => run.drag) },
      ];
      if (data) curves.push({ label: 'Koch and Ladd', style: 'points', x: places, y: drags });
      plot.curves('Drag with inertia', { x: { label: 'Re', unit: '' }, y: force }, curves);
    }
    check.small('force balance', largestMagnitude(runs.map((run) => run.forceBalance)), {
      metric: 'force on the cylinder over that on the fluid, less 1, in the worst run',
      evidence: 'conservation',
      tolerance: 1e-3,
      reason: 'only what is left of the transient separates them',
    });
    note(
      'Between the rows of the table the reference is a cubic in logarithms. A row that is left out is recovered to 0.7 %.',
    );
    await showFlow(plot, runs[runs.length - 1]);
  },
});
