import { type Backend, createSuspension, type Suspension, type SuspensionOptions } from '../../../solver/index.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { type Rider, spinAt, type Vortex } from '../../oracles/rankine-vortex.js';
import { bubbleDensity, liquidParameters } from './common.js';

export const vortexParameters = (diameter: number) => ({
  circulation: parameter.positive(1.91511, { description: 'Circulation', symbol: String.raw`\Gamma`, unit: 'm²/s' }),
  coreRadius: parameter.positive(0.009486, { description: 'Radius of the core', symbol: 'a', unit: 'm' }),
  ...liquidParameters(),
  diameter: parameter.positive(diameter, { description: 'Diameter of the bubble', symbol: 'd', unit: 'm' }),
  bubbleDensity: bubbleDensity(1),
  lift: parameter.between(0.5, 0, 0.7, { description: 'Lift coefficient', symbol: 'C_L' }),
  outerStart: parameter.between(2.4, 1.6, 4, {
    description: 'Distance of a release outside the core, over its radius',
  }),
});

export const vortexEquation = String.raw`u_\theta = \Omega\,r \quad (r \le a), \qquad u_\theta = \frac{\Omega\,a^2}{r} \quad (r > a), \qquad \Omega = \frac{\Gamma}{2\pi a^2}, \qquad \frac{dp}{dr} = \frac{\rho\,u_\theta^2}{r}`;

interface Release extends Pick<SuspensionOptions, 'rayleighPlesset' | 'stepsPerResponse'> {
  /** From the axis. */
  readonly start: number;
  readonly cellsPerCore: number;
  readonly drag: 'stokes' | 'schiller-naumann';
  readonly gravity?: number;
}

/** A bubble that starts on the x axis at the velocity of a prescribed vortex, on a grid that just holds its orbit. */
export function release(
  backend: Backend,
  setup: Vortex & Rider,
  { start, cellsPerCore, drag, gravity = 0, ...options }: Release,
): Promise<Suspension> {
  const { coreRadius, fluidDensity, viscosity, diameter, lift } = setup;
  const spacing = coreRadius / cellsPerCore;
  const cells = 2 * (Math.ceil(start / spacing) + 5);
  const size = cells * spacing;
  const spin = spinAt(setup, 0);
  const squared = `((x^2 + y^2) / ${coreRadius ** 2})`;
  return createSuspension({
    flow: {
      backend,
      grid: { cells: [cells, cells, 1], size: [size, size, size], origin: [-size / 2, -size / 2, -size / 2] },
      fluid: { density: fluidDensity, viscosity },
      gravity: [0, -gravity, 0],
    },
    prescribed: {
      velocity: [`-${spin} * y / max(1, ${squared})`, `${spin} * x / max(1, ${squared})`, 0],
      pressure: `${0.5 * fluidDensity * (spin * coreRadius) ** 2} * (min(1, ${squared}) - 1 - 1 / max(1, ${squared}))`,
    },
    particles: [
      {
        position: [start, 0, 0],
        velocity: [0, start * spinAt(setup, start), 0],
        radius: diameter / 2,
        density: setup.bubbleDensity,
      },
    ],
    coupling: 'one-way',
    forces: { drag, addedMass: 0.5, lift },
    ...options,
  });
}

export type Place = readonly number[];

export async function placeOf({ particles }: Suspension): Promise<Place> {
  return (await particles.read())[0].position.slice(0, 2);
}

export const planeAxes = { x: { label: 'x', unit: 'm' }, y: { label: 'y', unit: 'm' } };

export function track(label: string, style: Curve['style'], places: readonly Place[]): Curve {
  return { label, style, x: places.map(([x]) => x), y: places.map(([, y]) => y) };
}
