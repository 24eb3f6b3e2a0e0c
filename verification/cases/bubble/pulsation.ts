// What the cases with a prescribed radius share.
import { type Flow, InputError } from '../../../solver/index.js';
import { parameter } from '../../harness/parameters.js';
import type { Pulsation } from '../../oracles/pulsating-bubble.js';

export interface Setup extends Pulsation {
  readonly boxSize: number;
  readonly endTime: number;
}

export const grids = [16, 32, 64];
const mostSteps = 2e4;
export const deviationOf = ({ boxSize }: Setup): number => boxSize / 16;

/** The pressure belongs to the middle of a step, so the last one is centred on the end time. */
export function stepsFor(setup: Setup, cells: number): { steps: number; step: number } {
  const { boxSize, endTime, angularFrequency, viscosity, fluidDensity, radius, amplitude } = setup;
  const perPeriod = (50 * cells) / 16;
  const viscous = (0.06 * fluidDensity * (boxSize / cells) ** 2) / viscosity;
  const crossing = (0.5 * boxSize * deviationOf(setup) ** 2) / (cells * radius ** 3 * amplitude * angularFrequency);
  const steps = Math.ceil(endTime / Math.min((2 * Math.PI) / (angularFrequency * perPeriod), viscous, crossing) + 0.5);
  return { steps, step: endTime / (steps - 0.5) };
}

/** The volume that leaves through the faces of the box in unit time. */
export async function outflowOf(flow: Flow): Promise<number> {
  let total = 0;
  for (const [axis, name] of (['velocityX', 'velocityY', 'velocityZ'] as const).entries()) {
    const velocity = await flow.read(name);
    const faces = flow.grid.faces[axis];
    const outward = velocity.map((...place) => Number(place[axis] === faces.at(-1)) - Number(place[axis] === faces[0]));
    const area = flow.grid.volume / flow.grid.count / flow.grid.widths[axis][0];
    total += area * outward.reduce((sum, sign, index) => sum + sign * velocity.values[index], 0);
  }
  return total;
}

export function requireFewSteps(params: Setup): void {
  if (stepsFor(params, 64).steps > mostSteps)
    throw new InputError(`endTime is too long, or the liquid too viscous: it would take over ${mostSteps} steps`);
}

/** The pressure of potential flow around a bubble on the x axis. */
export function potentialFormula({ radius, amplitude, angularFrequency, fluidDensity }: Setup, centre = 0): string {
  const [sine, cosine] = ['sin', 'cos'].map((name) => `${name}(${angularFrequency} * t)`);
  const size = `(${radius} * (1 - ${amplitude} * ${sine}))`;
  const speed = `(${radius * amplitude * angularFrequency} * ${cosine})`;
  const acceleration = `(${radius * amplitude * angularFrequency ** 2} * ${sine})`;
  const squared = `((x - ${centre})^2 + y^2 + z^2)`;
  return `${fluidDensity} * ((${size}^2 * ${acceleration} + 2 * ${size} * ${speed}^2) / sqrt${squared} - ${size}^4 * ${speed}^2 / (2 * ${squared}^2))`;
}

export const secondOrder = {
  expected: 2,
  atLeast: 1.8,
  metric: 'Order of that error between the two finest grids, with the step halved too',
  evidence: 'exact',
  reason: 'The grid and the mean over a step are both of second order.',
} as const;

export const pulsationParameters = {
  radius: parameter.positive(0.01, { description: 'Mean radius', symbol: 'R_0', unit: 'm' }),
  amplitude: parameter.between(0.1, 1e-6, 0.9, {
    description: 'Amplitude over the mean radius',
    symbol: String.raw`\epsilon`,
  }),
  angularFrequency: parameter.positive(50, {
    description: 'Angular frequency',
    symbol: String.raw`\omega`,
    unit: 'rad/s',
  }),
  fluidDensity: parameter.positive(1000, {
    description: 'Density of the liquid',
    symbol: String.raw`\rho`,
    unit: 'kg/m³',
  }),
  viscosity: parameter.nonNegative(1e-3, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
  boxSize: parameter.positive(1, { description: 'Side of the cube', symbol: 'D', unit: 'm' }),
  endTime: parameter.positive(0.012 * Math.PI, { description: 'Time of the pressure', symbol: 't', unit: 's' }),
};
