import {
  createFlow,
  epsilonOf,
  type FieldName,
  flowBytesPerCell,
  InputError,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overSpace, pressureColumn, type Run, type Verdicts, velocityColumn } from '../../harness/judging.js';
import { parameter } from '../../harness/parameters.js';
import { ladder, observedOrder } from '../../oracles/convergence.js';
import { rootMeanSquare } from '../../oracles/norms.js';
import { cellSize, centredError, fieldError, literature, number, showPlane, timeAxis } from './shared.js';

const planes = ['xy', 'yz', 'zx'] as const;
const components: FieldName[] = ['velocityX', 'velocityY', 'velocityZ'];

type Vortex = Record<'density' | 'viscosity' | 'forcing' | 'endTime' | 'cells', number>;

const shapes = {
  along: (a: number, b: number): number => Math.sin(a) * Math.cos(b),
  across: (a: number, b: number): number => -Math.cos(a) * Math.sin(b),
  pressure: (a: number, b: number): number => Math.cos(2 * a) + Math.cos(2 * b),
};

const secondOrder = {
  expected: 2,
  atLeast: 1.9,
  metric: 'from the RMS errors on the two finest grids',
  evidence: 'exact',
  reason: 'the scheme is of second order',
} as const;

function amplitudeAt({ density, viscosity, forcing }: Vortex, time: number): number {
  return Math.exp((forcing - (2 * viscosity) / density) * time);
}

function energyTolerance({ density, viscosity, endTime, cells }: Vortex): number {
  return 1e-3 * ((viscosity * endTime) / density / 0.1) * (64 / cells) ** 2;
}

/** The finest grid on which the error of the velocity, a twelfth of that tolerance, is still 100 roundings of float32. */
function finestInFloat32(params: Vortex): number {
  const margin = energyTolerance(params) / 12 / (100 * epsilonOf({ name: 'gpu' }));
  return Math.min(params.cells, 512, 4 * Math.floor((params.cells * Math.sqrt(margin)) / 4));
}

function judgeEnergy({ check }: Verdicts, params: Vortex, energy: number): void {
  check.near('kinetic energy', energy, {
    expected: amplitudeAt(params, params.endTime) ** 2,
    relative: energyTolerance(params),
    metric: 'at the end time, over the initial one; finest grid',
    evidence: 'exact',
    reason:
      'three times the error of the stencil, which is νt h²/3 for cells of width h; 0.1 % at the default parameters',
  });
}

function judgeError({ check }: Verdicts, params: Vortex, name: string, error: number): void {
  check.small(`error of the ${name}`, error, {
    tolerance: energyTolerance(params) + (name === 'pressure' ? ((2 * Math.PI) / params.cells) ** 2 : 0),
    metric: 'RMS error over the amplitude; finest grid',
    evidence: 'exact',
    reason:
      name === 'pressure'
        ? 'the relative tolerance of the energy, plus h², which is four times the error of the stencil of convection'
        : 'the relative tolerance of the energy',
  });
}

export default defineCase({
  id: 'flow/taylor-green-2d',
  title: 'Taylor-Green vortex in two dimensions',
  purpose:
    'An exact solution in which convection balances the pressure gradient, and the amplitude decays by viscosity or grows by linear forcing. The velocity tests the viscous term, and the pressure tests convection.',
  equations: [
    String.raw`u = F\sin x\cos y, \qquad v = -F\cos x\sin y, \qquad p = \frac{\rho F^2}{4}(\cos 2x + \cos 2y), \qquad F = e^{(A-2\nu)t}`,
  ],
  sources: [literature.pouransari],
  parameters: {
    density: parameter.positive(1, { description: 'density', symbol: String.raw`\rho`, unit: 'kg/m³' }),
    viscosity: parameter.positive(0.1, { description: 'dynamic viscosity', symbol: String.raw`\rho\nu`, unit: 'Pa s' }),
    forcing: parameter.real(0, { description: 'rate of the linear forcing', symbol: 'A', unit: '1/s' }),
    endTime: parameter.positive(1, { description: 'end time', symbol: 't', unit: 's' }),
    cells: parameter.count(64, 32, { description: 'cells along each axis of the finest grid', symbol: 'N' }),
    plane: parameter.choice('xy', planes, { description: 'the plane of the vortex' }),
  },
  variants: [
    { name: 'decaying', tier: 'quick' },
    { name: 'forced', tier: 'quick', params: { forcing: 0.3, plane: 'yz' } },
  ],
  float32:
    'the criteria are those of float64. The study stops at the grid on which the error of the velocity is 100 roundings, and at 512 cells.',
  obstacle(params, { name }) {
    if (name !== 'gpu') return undefined;
    if (finestInFloat32(params) < 32)
      return 'in float32 the error to be measured is lost in round-off, even on 32 cells';
    return amplitudeAt(params, params.endTime) < Math.exp(-4)
      ? 'the vortex decays by more than e⁴, and in float32 its pressure is then lost in round-off'
      : undefined;
  },
  validate({ density, viscosity, forcing, endTime, cells }) {
    const decay = (2 * viscosity * endTime) / density;
    if (decay < 1e-11 * cells ** 2)
      throw new InputError('viscosity or endTime is too small: the error to be measured is lost in round-off');
    if (decay + Math.max(0, -forcing * endTime) > 12)
      throw new InputError(
        'endTime is too long: the vortex would decay by more than e¹², and its pressure be lost in round-off',
      );
  },
  memory: ({ cells }) => 8 * cells ** 2 * flowBytesPerCell.constant,
  judging(params) {
    const amplitude = amplitudeAt(params, params.endTime);
    const pressureScale = (params.density * amplitude ** 2) / 4;
    const velocityError = (run: Run): number =>
      Math.max(
        ...['u', 'v'].filter(run.has).map((name) => centredError(run.get(name).errors, run.get(name).volumes())),
      ) / amplitude;
    const pressureError = (run: Run): number =>
      centredError(run.get('p').errors, run.get('p').volumes(), true) / pressureScale;
    return {
      setUp: [
        `A periodic square of side 2π m, with ${params.cells} cells along each side, starts with u = sin x cos y and v = −cos x sin y.`,
        ...(params.forcing === 0
          ? []
          : [`The force per volume is ${params.forcing} times the density times the velocity.`]),
      ],
      coordinates: overSpace([0, 2 * Math.PI], [0, 2 * Math.PI]),
      quantities: [
        { ...velocityColumn(0), at: (x, y) => amplitude * shapes.along(x, y) },
        { ...velocityColumn(1), optional: true, at: (x, y) => amplitude * shapes.across(x, y) },
        {
          ...pressureColumn,
          description: 'pressure, with a mean of zero or any other,',
          optional: true,
          at: (x, y) => pressureScale * shapes.pressure(x, y),
        },
      ],
      time: params.endTime,
      size: (2 * Math.PI) / params.cells,
      judge(trial) {
        const u = trial.finest.get('u');
        const energyRatio =
          (rootMeanSquare(u.values, u.volumes()) / rootMeanSquare(u.map(shapes.along), u.volumes())) ** 2;
        trial.values({ energyRatio });
        judgeEnergy(trial, params, energyRatio);
        for (const [name, error] of Object.entries({
          velocity: velocityError,
          ...(trial.finest.has('p') && { pressure: pressureError }),
        })) {
          judgeError(trial, params, name, error(trial.finest));
          trial.study(name, error, secondOrder);
        }
      },
    };
  },
  async run(context) {
    const { backend, check, plot, values } = context;
    const params = { ...context.params, ...(backend.name === 'gpu' && { cells: finestInFloat32(context.params) }) };
    if (params.cells < context.params.cells)
      context.note(`The study stops at ${params.cells} cells, above the round-off of float32.`);
    const { density, viscosity, forcing, endTime } = params;
    const kinematic = viscosity / density;
    const first = planes.indexOf(params.plane);
    const placed = <Item>(...items: Triple<Item>): Triple<Item> => [
      items[(3 - first) % 3],
      items[(4 - first) % 3],
      items[(5 - first) % 3],
    ];
    const inPlane =
      (field: (a: number, b: number) => number) =>
      (...place: number[]): number =>
        field(place[first], place[(first + 1) % 3]);
    const along = inPlane(shapes.along);
    const across = inPlane(shapes.across);
    const amplitude = (time: number): number => amplitudeAt(params, time);
    const counts = ladder(params.cells, 3);
    const sizes = counts.map((cells) => (2 * Math.PI) / cells);
    const studies = { velocity: { sizes, errors: [] as number[] }, pressure: { sizes, errors: [] as number[] } };
    for (const cells of counts) {
      const flow = await createFlow({
        backend,
        grid: { cells: placed(cells, cells, 1), size: placed(2 * Math.PI, 2 * Math.PI, 1) },
        fluid: { density, viscosity },
        initial: { velocity: placed<typeof along | number>(along, across, 0) },
        linearForcing: forcing,
      });
      const initial = (await flow.totals()).kineticEnergy;
      const history = { x: [0], y: [1] };
      // The error of the time scheme is kept to a hundredth of the stencil's, lest the two cancel.
      const accurate =
        ((0.2 * kinematic * ((2 * Math.PI) / cells) ** 2) / (Math.abs(forcing) + 2 * kinematic) ** 5) ** 0.25;
      const fastest = Math.max(1, amplitude(endTime));
      await flow.advanceTo(endTime, {
        step: Math.min((0.7 * (await flow.stableStep())) / fastest, 1 / cells, accurate),
        afterStep: async () => {
          history.x.push(flow.time);
          history.y.push((await flow.totals()).kineticEnergy / initial);
        },
      });
      const [scale, pressureScale] = [amplitude(endTime), (density * amplitude(flow.pressureTime) ** 2) / 4];
      const pressure = await flow.read('pressure');
      studies.velocity.errors.push(
        fieldError(await flow.read(components[first]), (...place) => scale * along(...place)) / scale,
      );
      studies.pressure.errors.push(
        fieldError(
          pressure,
          inPlane((a, b) => pressureScale * shapes.pressure(a, b)),
          true,
        ) / pressureScale,
      );
      if (cells < params.cells) continue;
      const energy = history.y[history.y.length - 1];
      values({ energyRatio: energy, kineticEnergy: (energy * initial) / flow.grid.volume });
      judgeEnergy(context, params, energy);
      plot.curves('Kinetic energy', { x: timeAxis, y: number('K / K(0)') }, [
        { label: 'computed', style: 'points', ...history },
        { label: 'exact', style: 'line', x: history.x, y: history.x.map((time) => amplitude(time) ** 2) },
      ]);
      if (first === 0) showPlane(plot, 'Pressure', pressure, { label: 'pressure', unit: 'Pa' });
    }
    for (const [name, study] of Object.entries(studies)) {
      values({ [`${name}Order`]: observedOrder(study) });
      check.order(`order of the ${name}`, study, secondOrder);
      judgeError(context, params, name, study.errors[study.errors.length - 1]);
    }
    plot.convergence('Errors at the end time', { x: cellSize, y: number('RMS error over the amplitude') }, 2, studies);
  },
});
