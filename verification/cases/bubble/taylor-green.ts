import { createSuspension, type Flow, type FlowOptions, InputError, type Sphere } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { Path } from '../../oracles/bubble-dynamics.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { instants, shams, timeAxis } from './common.js';

const parameters = {
  coupling: parameter.choice('one-way', ['one-way', 'volumetric'], { description: 'Coupling' }),
  cells: parameter.count(64, 32, { description: 'Cells along each side of the unit square' }),
  vorticity: parameter.positive(10, {
    description: 'Initial vorticity at a centre',
    symbol: String.raw`\omega_0`,
    unit: '1/s',
  }),
  viscosity: parameter.positive(1e-3, { description: 'Kinematic viscosity', symbol: String.raw`\nu`, unit: 'm²/s' }),
  responseTime: parameter.positive(1e-3, {
    description: 'Response time d²/36ν of a bubble',
    symbol: String.raw`\tau_b`,
    unit: 's',
  }),
  fraction: parameter.between(0.01, 1e-4, 0.02, { description: 'Volume fraction of the denser volumetric run' }),
  endTime: parameter.positive(5, { description: 'Duration', symbol: 'T', unit: 's' }),
};
type Params = ValuesOf<typeof parameters>;
type Context = CaseContext<Params>;

const wave = 2 * Math.PI;
const density = 1000;
const [ringRadius, ringCount, samples] = [0.005, 16, 25];
const forces = { drag: 'stokes', addedMass: 0.5 } as const;

const decayOf = ({ viscosity }: Params): number => 2 * wave ** 2 * viscosity;
const radiusOf = ({ viscosity, responseTime }: Params): number => 3 * Math.sqrt(viscosity * responseTime);
/** ln(C/C₀) at a centre, for a short response time. */
const gathering = (params: Params, time: number): number =>
  (-params.responseTime * params.vorticity ** 2 * Math.expm1(-2 * decayOf(params) * time)) / (2 * decayOf(params));

/** A vortex has its centre in the middle of the square. */
function velocityAt({ vorticity }: Params, x: number, y: number): [number, number, number] {
  const speed = vorticity / (2 * wave);
  return [-speed * Math.cos(wave * x) * Math.sin(wave * y), speed * Math.sin(wave * x) * Math.cos(wave * y), 0];
}

function flowOf({ params, backend }: Context, depth: number): FlowOptions {
  return {
    backend,
    grid: { cells: [params.cells, params.cells, 1], size: [1, 1, depth], origin: [-0.5, -0.5, 0] },
    fluid: { density, viscosity: density * params.viscosity },
    initial: { velocity: [(x, y) => velocityAt(params, x, y)[0], (x, y) => velocityAt(params, x, y)[1], 0] },
  };
}

/** Next to weightless. */
function bubbleAt(params: Params, x: number, y: number): Sphere {
  return { position: [x, y, 0], velocity: velocityAt(params, x, y), radius: radiusOf(params), density: 1e-9 * density };
}

/** ln(C/C₀) for any response time, from a bubble in the rigid rotation near a centre. */
function exactGathering(params: Params, times: readonly number[]): number[] {
  const { vorticity, responseTime } = params;
  const decay = decayOf(params);
  const path = new Path(
    (time, [x, y, u, v]) => {
      const spin = (vorticity / 2) * Math.exp(-decay * time);
      // Viscosity slows the liquid without a pressure, so only the added mass feels that.
      const [inward, slowing] = [3 * spin ** 2, decay * spin];
      return [
        u,
        v,
        slowing * y - inward * x - (u + spin * y) / responseTime,
        -slowing * x - inward * y - (v - spin * x) / responseTime,
      ];
    },
    [1, 0, 0, vorticity / 2],
    () => 0.1 * responseTime,
  );
  return times.map((time) => {
    path.advanceTo(time);
    return -2 * Math.log(Math.hypot(path.state[0], path.state[1]));
  });
}

async function oneWay(context: Context): Promise<void> {
  const { params, check, plot, values } = context;
  const ring = instants(2 * Math.PI, ringCount).map((angle) =>
    bubbleAt(params, ringRadius * Math.cos(angle), ringRadius * Math.sin(angle)),
  );
  const suspension = await createSuspension({ flow: flowOf(context, 1), particles: ring, coupling: 'one-way', forces });
  const areaOf = (corners: readonly Pick<Sphere, 'position'>[]): number =>
    sum(
      corners.map(({ position: [x, y] }, index) => {
        const [nextX, nextY] = corners[(index + 1) % ringCount].position;
        return (x * nextY - y * nextX) / 2;
      }),
    );
  const times = instants(params.endTime, samples);
  const gathered: number[] = [];
  for (const time of times) {
    await suspension.advanceTo(time);
    gathered.push(Math.log(areaOf(ring) / areaOf(await suspension.particles.read())));
  }
  const exact = exactGathering(params, times);
  values({ logConcentration: gathered[samples - 1] });
  check.near('concentration at a centre', gathered[samples - 1], {
    expected: exact[samples - 1],
    relative: 0.02 * Math.max(1, (64 / params.cells) ** 2),
    metric: `ln(C/C₀) at the end, from the area within a ring of bubbles that starts with a radius of ${ringRadius} m`,
    evidence: 'exact',
    reason: 'The error of the grid is of the order of (kh)² for cells of size h, which is 2 % on 64².',
  });
  plot.curves('Concentration at the centre of a vortex', { x: timeAxis, y: { label: 'ln(C/C₀)', unit: '' } }, [
    { label: 'exact', style: 'line', x: [0, ...times], y: [0, ...exact] },
    {
      label: 'short response time',
      style: 'dashed',
      x: [0, ...times],
      y: [0, ...times].map((time) => gathering(params, time)),
    },
    { label: 'computed', style: 'points', x: times, y: gathered },
  ]);
}

/** The mean over a square about the centre, a sixteenth of the domain wide. */
async function centralVorticity(flow: Flow): Promise<number> {
  const [u, v, reach] = [await flow.read('velocityX'), await flow.read('velocityY'), 1 / 32];
  return (v.at(reach, 0) - v.at(-reach, 0) - u.at(0, reach) + u.at(0, -reach)) / (2 * reach);
}

/** The same lattice of bubbles gives any fraction, by the depth of the one layer of cells. */
async function laden(context: Context, fraction: number, times: readonly number[]) {
  const { params } = context;
  const places = instants(1, params.cells).map((place) => place - 0.5 - 0.5 / params.cells);
  const particles = places.flatMap((y) => places.map((x) => bubbleAt(params, x, y)));
  const gas = (particles.length * 4 * Math.PI * radiusOf(params) ** 3) / 3;
  const suspension = await createSuspension({
    flow: flowOf(context, fraction > 0 ? gas / fraction : 1),
    particles: fraction > 0 ? particles : [],
    coupling: 'volumetric',
    forces,
    transfer: { kernel: 'filter', width: 4 / params.cells },
  });
  const { flow } = suspension;
  const step = Math.min((0.8 * wave) / (params.cells * params.vorticity), 0.1 / (params.viscosity * params.cells ** 2));
  const [vorticities, drifts]: number[][] = [[], []];
  for (const time of times) {
    await suspension.advanceTo(time, { step });
    vorticities.push(await centralVorticity(flow));
    const [held, liquid] = [await suspension.readSolidFraction(), (await flow.totals()).mass / density];
    drifts.push(sum(held.values) / flow.grid.count / fraction - 1, liquid / (flow.grid.volume - gas) - 1);
  }
  return { vorticities, drifts, faces: flow.grid.faces, gas: await suspension.readSolidFraction() };
}

async function volumetric(context: Context): Promise<void> {
  const { params, check, plot, values } = context;
  const times = instants(params.endTime, samples);
  const fractions = [params.fraction / 2, params.fraction];
  const clear = await laden(context, 0, times);
  const runs = [await laden(context, fractions[0], times), await laden(context, fractions[1], times)];
  const changes = runs.map(({ vorticities }) =>
    vorticities.map((value, index) => value / clear.vorticities[index] - 1),
  );
  const [dilute, dense] = changes.map((change) => change[samples - 1]);
  values({ vorticityChange: dense, centralFraction: runs[1].gas.at(0, 0) });

  check.small('volumes', largestMagnitude(runs.flatMap(({ drifts }) => drifts)), {
    tolerance: 1e-10,
    metric: 'Largest relative drift of the volumes of gas and of liquid on the grid',
    evidence: 'conservation',
    reason: 'Deposits conserve volume to round-off.',
  });
  check.atMost('the vortex weakens', dense, {
    limit: 0,
    metric: 'Relative change of the vorticity at a centre, against the flow without bubbles',
    evidence: 'conservation',
    reason:
      'The bubbles push liquid outward, which keeps its angular momentum; and less liquid resists the same viscous stress.',
  });
  check.near('the change is linear in the fraction', dense / dilute, {
    expected: 2,
    relative: 0.1,
    metric: 'That change, over the one at half the fraction',
    evidence: 'conservation',
    reason: 'The next term is smaller by the fraction at the centre.',
  });
  plot.curves(
    'Change of the vorticity at a centre',
    { x: timeAxis, y: { label: 'Relative change', unit: '' } },
    changes.map((y, index) => ({ label: `fraction ${fractions[index]}`, style: 'linePoints', x: times, y })),
  );
  const [x, y] = runs[1].faces;
  plot.picture(
    'Gas at the end',
    {
      x: { label: 'x', unit: 'm', faces: x },
      y: { label: 'y', unit: 'm', faces: y },
      quantity: { label: 'Volume fraction', unit: '' },
    },
    runs[1].gas.values,
  );
}

export default defineCase({
  id: 'bubble/taylor-green',
  title: 'Bubbles gathering in decaying vortices',
  purpose:
    'Weightless bubbles drift to the centres of a Taylor-Green flow that the solver advances. With one-way coupling, the rate at which they gather tests the pressure gradient and the acceleration of the liquid as the bubbles sample them. With volumetric coupling they also push the liquid aside and weaken the vortices; that run has no closed form, and checks only consistency. It starts with one bubble in each cell, and the spots between the vortices in its picture of the gas are that lattice, sheared by the flow. C is the concentration of bubbles at a centre, v their velocity and u that of the liquid. The paper gives only figures and the fraction, so the other parameters are not its own.',
  equations: [
    String.raw`\omega = \omega_0 \cos 2\pi x\,\cos 2\pi y\;e^{-\nu k^2 t}, \qquad k^2 = 8\pi^2`,
    String.raw`\dot{\mathbf v} = \frac{\mathbf u - \mathbf v}{\tau_b} - \frac{2}{\rho}\nabla p + \frac{D\mathbf u}{Dt}, \qquad \ln\frac{C}{C_0} \to \frac{\tau_b\,\omega_0^2}{2\nu k^2}\left(1 - e^{-2\nu k^2 t}\right) \quad (\tau_b\,\omega_0 \to 0)`,
  ],
  sources: [shams('section 5.4.1')],
  parameters,
  variants: [
    { name: 'one-way', tier: 'quick' },
    { name: 'volumetric', tier: 'standard', params: { coupling: 'volumetric' } },
  ],
  validate(params) {
    const { responseTime, vorticity, endTime, coupling } = params;
    if (responseTime * vorticity > 0.2) throw new InputError('responseTime times vorticity must be at most 0.2');
    if (endTime > 1e5 * responseTime || endTime < 100 * responseTime)
      throw new InputError('endTime must be between 100 and 1e5 response times');
    if (coupling === 'volumetric' && params.fraction * Math.exp(gathering(params, endTime)) > 0.05)
      throw new InputError('the fraction at a centre would pass 0.05, where its effect is no longer linear');
  },
  memory: ({ cells }) => 2500 * cells ** 2,
  run: (context) => (context.params.coupling === 'one-way' ? oneWay(context) : volumetric(context)),
});
