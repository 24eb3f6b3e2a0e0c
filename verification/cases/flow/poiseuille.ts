import {
  type Boundary,
  createFlow,
  type FieldName,
  type Formula,
  flowBytesPerCell,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { overSpace, type Run, type Verdicts, velocityColumn } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { ladder, observedOrder, type Study } from '../../oracles/convergence.js';
import { fieldError, length, number, speed } from './shared.js';

const names = ['x', 'y', 'z'] as const;
const components: FieldName[] = ['velocityX', 'velocityY', 'velocityZ'];
const each = <Item>(make: (axis: number) => Item): Triple<Item> => [make(0), make(1), make(2)];

const secondOrder = {
  expected: 2,
  atLeast: 1.9,
  metric: 'from the RMS errors on the two finest grids',
  evidence: 'exact',
  reason: 'the wall is half a cell from the first velocity, which is of second order',
} as const;

function parabolaOf({ gradient, height, viscosity }: Record<'gradient' | 'height' | 'viscosity', number>) {
  const peak = (gradient * height ** 2) / (8 * viscosity);
  return { peak, profile: (place: number): number => (4 * peak * place * (height - place)) / height ** 2 };
}

function judgeError({ check }: Verdicts, name: string, error: number, cells: number): void {
  check.small(name, error, {
    tolerance: 5 / cells ** 2,
    metric: 'RMS error over the peak velocity, on the finest grid',
    evidence: 'exact',
    reason:
      'five times the 1/N² by which a wall half a cell from the first velocity lifts the profile on a uniform grid',
  });
}

export default defineCase({
  id: 'flow/poiseuille',
  title: 'Plane Poiseuille flow',
  purpose:
    'Steady flow between two walls, along each axis in turn, on uniform and stretched grids. It is driven by a force, by the pressure on two open ends, or by an inflow with a convective outflow. The three axes give the same errors, so their curves hide each other.',
  equations: [String.raw`u = \frac{G}{2\mu}\,y\,(H-y), \qquad G = -\frac{\mathrm{d}p}{\mathrm{d}x}`],
  sources: [],
  parameters: {
    density: parameter.positive(2, { description: 'density', symbol: String.raw`\rho`, unit: 'kg/m³' }),
    viscosity: parameter.positive(0.5, { description: 'dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
    gradient: parameter.positive(3, { description: 'driving force per volume', symbol: 'G', unit: 'Pa/m' }),
    height: parameter.positive(1, { description: 'distance between the walls', symbol: 'H', unit: 'm' }),
    stretching: parameter.between(5, 1, 30, {
      description: 'stretching towards the walls, on the stretched grids',
      symbol: String.raw`\alpha`,
    }),
    cells: parameter.count(32, 24, { description: 'cells between the walls on the finest grid', symbol: 'N' }),
    drive: parameter.choice('force', ['force', 'pressure', 'inflow'], { description: 'what drives the flow' }),
    implicitViscosity: parameter.flag(false, { description: 'treat the viscosity implicitly' }),
  },
  variants: [
    { name: 'force', tier: 'quick' },
    { name: 'pressure', tier: 'quick', params: { drive: 'pressure', implicitViscosity: true } },
    { name: 'inflow', tier: 'quick', params: { drive: 'inflow', implicitViscosity: true } },
  ],
  memory: ({ cells }) => 64 * cells * flowBytesPerCell.variable,
  judging(params) {
    const { peak, profile } = parabolaOf(params);
    const error = (run: Run): number => fieldError(run.get('u'), profile) / peak;
    return {
      setUp: [
        `Fluid lies between no-slip walls at y = 0 and y = ${params.height} m, with ${params.cells} cells between them.`,
        `A force per volume, or a fall of the pressure, of ${params.gradient} Pa/m drives it along x. Run to the steady state.`,
      ],
      coordinates: overSpace([0, 1], [0, params.height]).slice(1),
      quantities: [{ ...velocityColumn(0), at: profile }],
      size: params.height / params.cells,
      judge(trial) {
        judgeError(trial, 'error', error(trial.finest), params.cells);
        trial.study('velocity', error, secondOrder);
      },
    };
  },
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const { density, viscosity, gradient, height, drive, implicitViscosity } = params;
    const { peak, profile } = parabolaOf(params);
    const viscousTime = (density * height ** 2) / viscosity;
    // Long cells keep convection from limiting the step, whatever the Reynolds number.
    const span = Math.max(4 * height, (peak * viscousTime) / 2);
    const counts = ladder(params.cells, 3);
    const studies: Record<string, Study> = {};
    const curves: Curve[] = [];
    for (const [along, name] of names.entries()) {
      const across = (along + 1) % 3;
      const vector = (value: Formula): Triple<Formula> => each((axis) => (axis === along ? value : 0));
      const parabola = vector(`${(4 * peak) / height ** 2} * ${names[across]} * (${height} - ${names[across]})`);
      const ends: Record<typeof drive, 'periodic' | [Boundary, Boundary]> = {
        force: 'periodic',
        pressure: [{ type: 'open', pressure: gradient * span }, { type: 'open' }],
        inflow: [
          { type: 'inflow', velocity: parabola },
          { type: 'outflow', speed: (5 * span) / viscousTime },
        ],
      };
      for (const [kind, stretching] of Object.entries({ uniform: 1, stretched: params.stretching })) {
        const errors: number[] = [];
        for (const cells of counts) {
          const flow = await createFlow({
            backend,
            grid: {
              cells: each((axis) => (axis === across ? cells : axis === along ? 4 : 1)),
              size: each((axis) => (axis === along ? span : height)),
              stretching: each((axis) => (axis === across ? stretching : 1)),
            },
            boundaries: { [name]: ends[drive], [names[across]]: { type: 'wall' } },
            fluid: { density, viscosity },
            force: vector(drive === 'force' ? gradient : 0),
            implicitViscosity,
          });
          // The midpoint rule hardly damps modes far faster than its step, so the steps grow through all their scales.
          for (let time = 1e-6; implicitViscosity && time < 0.02; time *= 1.5)
            await flow.advanceTo(time * viscousTime, { step: viscousTime });
          // From rest, the slowest mode has fallen to 4e-7 by then.
          await flow.advanceTo(1.5 * viscousTime, implicitViscosity ? { step: viscousTime / 100 } : { safety: 0.95 });
          const velocity = await flow.read(components[along]);
          errors.push(fieldError(velocity, (...place) => profile(place[across])) / peak);
          if (along > 0 || cells < params.cells) continue;
          const places = velocity.coordinates[1];
          values({ [`${kind}PeakVelocity`]: velocity.at(span / 2, height / 2) });
          curves.push({ label: kind, style: 'points', x: places, y: places.map((y) => velocity.at(span / 2, y)) });
          if (kind === 'stretched') curves.push({ label: 'exact', style: 'line', x: places, y: places.map(profile) });
        }
        const label = `along ${name}, ${kind}`;
        studies[label] = { sizes: counts.map((cells) => height / cells), errors };
        values({ [`${kind}Order${name.toUpperCase()}`]: observedOrder(studies[label]) });
        check.order(`order ${label}`, studies[label], secondOrder);
        if (kind === 'uniform') judgeError(context, `error ${label}`, errors[errors.length - 1], params.cells);
      }
    }
    plot.curves('Velocity profile, flow along x', { x: length('y'), y: speed('u') }, curves);
    plot.convergence(
      'Error of the velocity',
      { x: length('mean cell height'), y: number('RMS error over the peak velocity') },
      2,
      studies,
    );
  },
});
