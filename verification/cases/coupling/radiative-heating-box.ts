import {
  type Backend,
  createRandom,
  createSuspension,
  InputError,
  latticeSites,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { overTime, type Run, stated, type Verdicts } from '../../harness/judging.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { largestMagnitude, mean, sum } from '../../oracles/norms.js';

const cells = 4;
const mostSteps = 1e5;

const parameters = {
  diameter: parameter.positive(4e-5, { description: 'Diameter', symbol: 'D', unit: 'm' }),
  particleDensity: parameter.positive(8900, {
    description: 'Density of the particles',
    symbol: String.raw`\rho_p`,
    unit: 'kg/m³',
  }),
  particleHeatCapacity: parameter.positive(450, {
    description: 'Specific heat of the particles',
    symbol: 'c_{vp}',
    unit: 'J/(kg K)',
  }),
  numberDensity: parameter.positive(8e9, { description: 'Particles per volume', symbol: 'n', unit: '1/m³' }),
  absorbed: parameter.positive(4e5, {
    description: 'Intensity times emissivity',
    symbol: String.raw`I\varepsilon`,
    unit: 'W/m²',
  }),
  conductivity: parameter.positive(0.026, { description: 'Conductivity of the gas', symbol: 'k', unit: 'W/(m K)' }),
  temperature: parameter.positive(300, { description: 'Initial temperature', symbol: 'T_0', unit: 'K' }),
  pressure: parameter.positive(1e5, { description: 'Initial pressure', symbol: 'P_0', unit: 'Pa' }),
  endTime: parameter.positive(0.05, { description: 'Duration', symbol: 't', unit: 's' }),
};
type Setup = ValuesOf<typeof parameters>;

const air = { model: 'gas', gasConstant: 287, heatCapacity: 1004.5, viscosity: 1.8e-5 } as const;
const atConstantVolume = air.heatCapacity - air.gasConstant;

function derive(setup: Setup) {
  const { diameter, numberDensity, conductivity, temperature, endTime } = setup;
  const density = setup.pressure / (air.gasConstant * temperature);
  const power = (Math.PI * diameter ** 2 * setup.absorbed) / 4;
  const capacity = (setup.particleHeatCapacity * setup.particleDensity * Math.PI * diameter ** 3) / 6;
  const ofGas = (density * atConstantVolume) / numberDensity;
  const rate = 2 * Math.PI * diameter * conductivity * (1 / capacity + 1 / ofGas);
  const spacing = 1 / Math.cbrt(numberDensity);
  const diffusive =
    (0.15 * density * spacing ** 2) / Math.max(conductivity / air.heatCapacity, (4 / 3) * air.viscosity);
  const lead = (time: number): number => (-power * Math.expm1(-rate * time)) / (capacity * rate);
  const rise = (time: number): number => (power * time - capacity * lead(time)) / (ofGas + capacity);
  const steps = Math.max(8, Math.ceil(endTime / Math.min(0.2 / rate, diffusive)));
  return { density, power, capacity, rate, spacing, lead, rise, steps };
}

interface State {
  readonly time: number;
  readonly gas: number;
  readonly particles: number;
  readonly pressure?: number;
}

function create(backend: Backend, setup: Setup, places: Triple[]) {
  const { conductivity, pressure, temperature, absorbed } = setup;
  const size = cells * derive(setup).spacing;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, cells], size: [size, size, size] },
      fluid: { ...air, conductivity, pressure },
      initial: { scalar: temperature },
    },
    particles: places.map((position) => ({ position, radius: setup.diameter / 2, density: setup.particleDensity })),
    coupling: 'two-way',
    forces: { drag: 'stokes', pressureGradient: false },
    heating: { heatCapacity: setup.particleHeatCapacity, temperature, absorbed },
  });
}

async function heatEvenly(backend: Backend, setup: Setup, steps: number) {
  const suspension = await create(
    backend,
    setup,
    latticeSites({ cells: [cells, cells, cells], spacing: derive(setup).spacing }),
  );
  const { flow } = suspension;
  const history: State[] = [];
  for (let taken = 0; taken < steps; taken++) {
    await suspension.step(setup.endTime / steps);
    const [gas, particles] = [mean((await flow.read('scalar')).values), mean(await suspension.readTemperatures())];
    history.push({ time: flow.time, gas, particles, pressure: flow.thermodynamicPressure as number });
  }
  const { kineticEnergy, mass } = await flow.totals();
  return { history, speed: Math.sqrt((2 * kineticEnergy) / mass) };
}

const fourthOrder = {
  expected: 4,
  within: 0.2,
  metric: 'Order of the error of θ between the two finest steps',
  evidence: 'exact',
  reason: 'The temperatures go through the same four stages as the gas.',
} as const;

const roundOffOf = (setup: Setup): number => 1e-13 * (setup.temperature + derive(setup).rise(setup.endTime));

function leadError(setup: Setup, history: readonly State[]): number {
  const { lead } = derive(setup);
  return largestMagnitude(
    history.map(({ time, gas, particles }) => (particles - gas - lead(time)) / lead(setup.endTime)),
  );
}

function judgeHeating({ check, values }: Verdicts, setup: Setup, history: readonly State[]): void {
  const { density, lead, rise } = derive(setup);
  const { time, gas, particles, pressure } = history[history.length - 1];
  values({ gasTemperature: gas, particleTemperature: particles, ...(pressure !== undefined && { pressure }) });
  const reason = 'With λΔt ≤ 0.05, classical Runge-Kutta is well within this; round-off of the temperature is added.';
  check.small('lead of the particles', leadError(setup, history), {
    tolerance: 1e-6 + roundOffOf(setup) / lead(time),
    metric: 'Largest error of θ over its final value',
    evidence: 'exact',
    reason,
  });
  const temperatures = {
    'gas temperature': gas,
    ...(pressure !== undefined && { pressure: pressure / (density * air.gasConstant) }),
  };
  for (const [name, value] of Object.entries(temperatures)) {
    check.small(name, (value - setup.temperature) / rise(time) - 1, {
      tolerance: 1e-6 + roundOffOf(setup) / rise(time),
      metric: 'Relative error of its rise',
      evidence: 'exact',
      reason,
    });
  }
}

function historyOf(run: Run): State[] {
  const columns = ['Tf', 'Tp', 'P'].filter(run.has).map(run.get);
  const [times] = columns[0].places;
  if (columns.some(({ places }) => places[0].join() !== times.join()))
    throw new InputError(`${run.source}: each row needs all its values`);
  return times.map((time, row) => ({
    time,
    gas: columns[0].values[row],
    particles: columns[1].values[row],
    pressure: columns[2]?.values[row],
  }));
}

export default defineCase({
  id: 'coupling/radiative-heating-box',
  title: 'Radiatively heated particles in a closed box',
  purpose:
    'Particles absorb radiation and warm the gas of a periodic box, whose pressure rises. With one particle in each cell all stays uniform and has a closed form, which tests the heat exchange, the thermodynamic pressure and the order in time. With particles at random the gas moves, and the energy must still add up. The gas is air, with R = 287 and c_v = 717.5 J/(kg K), and the Nusselt number is 2. T_p and T_f are the temperatures of the particles and of the gas.',
  equations: [
    String.raw`C\,\dot T_p = q - h\,(T_p - T_f), \qquad q = \pi D^2 I\varepsilon/4, \qquad h = 2\pi D k, \qquad C = m_p c_{vp}`,
    String.raw`\theta = T_p - T_f = \frac{q\,(1 - e^{-\lambda t})}{C\lambda}, \qquad \lambda = h\left(\frac 1 C + \frac{n}{\rho c_v}\right)`,
    String.raw`T_f = T_0 + \frac{n\,(q t - C\theta)}{\rho c_v + n C}, \qquad P = \rho R T_f`,
  ],
  sources: [
    'Pouransari, Mortazavi and Mani (2015), Parallel variable-density particle-laden turbulence simulation, Eqs. 2.3, 2.6 and A5-A7',
  ],
  parameters,
  validate(params) {
    if (4 * derive(params).steps > mostSteps) throw new InputError(`endTime would take more than ${mostSteps} steps`);
  },
  judging(params) {
    const { density, rate, lead, rise } = derive(params);
    const gas = (time: number): number => params.temperature + rise(time);
    return {
      setUp: [
        `A closed box of ideal gas at rest, with R = ${air.gasConstant} and c_p = ${air.heatCapacity} J/(kg K), holds particles at rest, spread evenly and taking up no room.`,
        'Each absorbs radiation over its cross-section, emits none, and heats the gas at a Nusselt number of 2.',
        `The limits are meant for a method of fourth order with steps of ${stated(0.05 / rate)} s, or a lower order with shorter ones. Print 10 digits or more.`,
      ],
      coordinates: [overTime(params.endTime)],
      quantities: [
        { name: 'Tf', aliases: ['gas', 'Tg'], description: 'temperature of the gas', unit: 'K', at: gas },
        {
          name: 'Tp',
          aliases: ['particles'],
          description: 'temperature of the particles',
          unit: 'K',
          at: (time) => gas(time) + lead(time),
        },
        {
          name: 'P',
          aliases: ['pressure'],
          description: 'thermodynamic pressure',
          unit: 'Pa',
          optional: true,
          at: (time) => density * air.gasConstant * gas(time),
        },
      ],
      judge(trial) {
        judgeHeating(trial, params, historyOf(trial.finest));
        trial.study('lead', (run) => leadError(params, historyOf(run)), fourthOrder);
      },
    };
  },
  async run(context) {
    const { params, backend, check, plot } = context;
    const { temperature, endTime } = params;
    const { power, capacity, rate, spacing, lead, rise, steps } = derive(params);
    const counts = [steps, 2 * steps, 4 * steps];
    const runs: Awaited<ReturnType<typeof heatEvenly>>[] = [];
    for (const count of counts) runs.push(await heatEvenly(backend, params, count));
    const leadErrors = runs.map(({ history }) => leadError(params, history));
    const { history, speed } = runs[2];
    judgeHeating(context, params, history);

    const roundOff = roundOffOf(params);
    const study = { sizes: counts.map((count) => endTime / count), errors: leadErrors };
    if (leadErrors[2] * lead(endTime) < roundOff) check.skip('order', fourthOrder, 'the error is at round-off');
    else check.order('order', study, fourthOrder);
    check.small('rest', speed / (rate * spacing), {
      tolerance: 1e-10,
      metric: 'Root mean square velocity over λ times the spacing',
      evidence: 'exact',
      reason: 'Even heating drives no flow, so this is round-off.',
    });

    const random = createRandom(1);
    const place = (): number => cells * spacing * random();
    const scattered = await create(
      backend,
      params,
      Array.from({ length: cells ** 3 }, () => [place(), place(), place()]),
    );
    // Heated for long, a crowded cell would outgrow what four cells can resolve.
    const duration = Math.min(endTime, (endTime * temperature) / rise(endTime));
    await scattered.advanceTo(duration);
    const { thermodynamicPressure = Number.NaN, grid } = scattered.flow;
    const ofGas = ((thermodynamicPressure - params.pressure) * grid.volume * atConstantVolume) / air.gasConstant;
    const ofParticles = capacity * sum((await scattered.readTemperatures()).map((value) => value - temperature));
    check.small('energy with random places', (ofGas + ofParticles) / (cells ** 3 * power * duration) - 1, {
      tolerance: 1e-8 + roundOff / rise(duration),
      metric: 'Gain of internal energy of gas and particles over the radiation absorbed, less 1',
      evidence: 'conservation',
      reason: 'In every stage the gas gains what the particles lose.',
    });

    const times = history.map(({ time }) => time);
    const shown = history.filter((_, index) => index % Math.ceil(history.length / 25) === 0);
    const x = shown.map(({ time }) => time);
    plot.curves('Temperatures', { x: { label: 'Time', unit: 's' }, y: { label: 'Temperature', unit: 'K' } }, [
      {
        label: 'particles, exact',
        style: 'line',
        colour: 0,
        x: times,
        y: times.map((time) => temperature + rise(time) + lead(time)),
      },
      { label: 'particles, computed', style: 'points', colour: 0, x, y: shown.map(({ particles }) => particles) },
      { label: 'gas, exact', style: 'line', colour: 1, x: times, y: times.map((time) => temperature + rise(time)) },
      { label: 'gas, computed', style: 'points', colour: 1, x, y: shown.map(({ gas }) => gas) },
    ]);
    plot.convergence(
      'Error against time step',
      { x: { label: 'Time step', unit: 's' }, y: { label: 'Relative error of θ', unit: '' } },
      4,
      { θ: study },
    );
  },
});
