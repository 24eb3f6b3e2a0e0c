// A solution of the two-fluid equations in a periodic cube of side 2π, with its sources derived symbolically.
import type { MathNode } from 'mathjs';
import { createCalculus, each } from './calculus.js';
import { closureFormulas, type Ends, type Granulate } from './kinetic-theory.js';

type Vector = readonly [MathNode, MathNode, MathNode];

export interface TwoPhases extends Granulate, Omit<Ends, 'diluteFraction'> {
  readonly fluidDensity: number;
  readonly viscosity: number;
  readonly meanFraction: number;
  /** Of φ about its mean. It must stay above the onset of contacts. */
  readonly amplitude: number;
  readonly temperature: number;
  readonly gravity: readonly [number, number, number];
  readonly meanPressureGradient: readonly [number, number, number];
}

export interface ManufacturedPhases {
  readonly fraction: MathNode;
  readonly temperature: MathNode;
  readonly pressure: MathNode;
  readonly fluidVelocity: Vector;
  readonly solidVelocity: Vector;
  readonly fluidForce: Vector;
  readonly solidForce: Vector;
  readonly agitation: MathNode;
  /** The residuals of the continuity of each phase, which have no source. */
  readonly continuity: readonly MathNode[];
}

/**
 * φ is three waves, each carried by its own term in the flux φv, and the flux of both phases has no divergence. Every
 * component of both velocities and of the slip takes both signs, so that each branch of an upwind flux is used.
 */
const waves = { waveX: 'sin(x - t)', waveY: 'sin(y + 2 * t + 1)', waveZ: 'sin(z - t / 2 + 2)' };
const solidFlux = [
  'A * waveX + phi0 * (0.5 * sin(y + t) + 0.3 * cos(z))',
  '-2 * A * waveY + phi0 * (0.4 * sin(z - t) + 0.3 * cos(x + 1))',
  'A * waveZ / 2 + phi0 * (0.5 * sin(x + 2) + 0.2 * cos(y - t))',
];
const totalFlux = ['0.2 + 0.7 * cos(y - t) * sin(z)', '0.6 * sin(x + z + t) - 0.1', '0.7 * cos(x - y) + 0.1 * t'];

export async function manufactureTwoFluid(given: TwoPhases): Promise<ManufacturedPhases> {
  const { contactOnset: onset, packingLimit: limit, fluidDensity, particleDensity } = given;
  const { read, sum, product, slope, gradient, divergence } = await createCalculus({
    ...waves,
    A: given.amplitude / 3,
    phi0: given.meanFraction,
    phi: 'phi0 + A * (waveX + waveY + waveZ)',
    theta: `${given.temperature} * (1 + 0.25 * cos(x + y - t) + 0.25 * sin(z + t))`,
    rarefaction: 1,
    ...closureFormulas(given),
    ...Object.fromEntries(each((axis) => [`v${axis}`, `(${solidFlux[axis]}) / phi`])),
    ...Object.fromEntries(each((axis) => [`u${axis}`, `(${totalFlux[axis]} - (${solidFlux[axis]})) / (1 - phi)`])),
    mu: given.viscosity,
    reynolds: `${fluidDensity} * (1 - phi) * sqrt((u0 - v0)^2 + (u1 - v1)^2 + (u2 - v2)^2) * d / mu`,
    // Ergun's, as in van der Hoef 2006, Eq. 45.
    beta: 'mu * phi * (150 * phi + 1.75 * reynolds) / ((1 - phi) * d^2)',
  });
  const scaled = (factor: number | string, ...fields: MathNode[]): MathNode => product(read(factor), ...fields);
  const [fraction, temperature, pressure] = ['phi', 'theta', 'cos(x + t) * sin(y) + 0.5 * cos(z - t)'].map(read);
  const phaseOf = (name: string, share: string, density: number, viscosity: string) => {
    const velocity = each((axis) => read(`${name}${axis}`));
    const slopes = velocity.map(gradient);
    const expansion = sum(...each((axis) => slopes[axis][axis]));
    const rate = (field: MathNode, slopes = gradient(field)): MathNode =>
      sum(slope(field, 't'), ...each((axis) => product(velocity[axis], slopes[axis])));
    const strain = each((row) =>
      each((column) => sum(slopes[row][column], slopes[column][row], scaled(row === column ? -2 / 3 : 0, expansion))),
    );
    const [thickness, thickening] = [read(viscosity), gradient(read(viscosity))];
    const force = each((axis) =>
      sum(
        scaled(`${density} * (${share})`, rate(velocity[axis], slopes[axis])),
        scaled(-1, thickness, divergence(strain[axis])),
        ...each((column) => scaled(-1, thickening[column], strain[axis][column])),
        scaled(share, sum(slope(pressure, 'xyz'[axis]), read(given.meanPressureGradient[axis]))),
        read(`-(${share}) * ${(density - fluidDensity) * given.gravity[axis]}`),
        read(`beta * (2 * ${name}${axis} - u${axis} - v${axis})`),
      ),
    );
    const shearWork = sum(
      ...each((row) => sum(...each((column) => product(strain[row][column], slopes[row][column])))),
    );
    return {
      velocity,
      force,
      rate,
      expansion,
      shearWork,
      continuity: sum(rate(read(share)), scaled(share, expansion)),
    };
  };
  const fluid = phaseOf('u', '1 - phi', fluidDensity, '(1 - phi) * mu');
  const solids = phaseOf('v', 'phi', particleDensity, 'solidViscosity');
  const contact = `${given.contactPressure / (limit - onset)} * (phi - ${onset})^2 / (${limit} - phi)`;
  const push = gradient(read(`kineticPressure + ${contact}`));
  const agitation = sum(
    scaled('3/2 * rhoS * phi', solids.rate(temperature)),
    scaled('kineticPressure - inelasticity', solids.expansion),
    scaled('-solidViscosity', solids.shearWork),
    scaled(-1, divergence(gradient(temperature).map((part) => scaled('conductivity', part)))),
    read('3 * beta * theta + inelasticity * 4 / d * sqrt(theta / pi)'),
  );
  return {
    fraction,
    temperature,
    pressure,
    fluidVelocity: fluid.velocity,
    solidVelocity: solids.velocity,
    fluidForce: fluid.force,
    solidForce: each((axis) => sum(solids.force[axis], push[axis])),
    agitation,
    continuity: [fluid.continuity, solids.continuity],
  };
}
