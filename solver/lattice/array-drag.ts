import type { Backend, Triple } from '../compute/backend.js';
import { InputError, requireCount, requireKeys, requireNonNegative, requirePositive, SolverError } from '../input.js';
import { type DrivenFlow, runAtSpeed } from './driven-flow.js';
import { DivergenceError, Lattice } from './lattice.js';
import type { LatticeScheme } from './options.js';
import { arrayDiameter, type SphereArray } from './random-array.js';
import { runToSteadyState } from './steady-state.js';

export interface ArrayDragOptions extends LatticeScheme {
  /** Along each side of the cube. */
  readonly nodes: number;
  /** U d / nu, with the superficial velocity. Default 0, which is Stokes flow. */
  readonly reynolds?: number;
  /** Unless the collision is `bgk`, it sets only how soon the flow is steady. The default is chosen for that. */
  readonly relaxationTime?: number;
  /** That of `runToSteadyState` in Stokes flow, else that of `runAtSpeed`. */
  readonly tolerance?: number;
  readonly mostSteps?: number;
}

export interface ArrayDrag {
  /** In lattice spacings. */
  readonly diameter: number;
  readonly relaxationTime: number;
  /** The Reynolds number that was reached. */
  readonly reynolds: number;
  /** K: the whole force on a sphere, that of the mean pressure gradient included, over 3 pi mu d U. */
  readonly dragCoefficient: number;
  /** F = (1 - phi) K, as the drag laws give it. */
  readonly dragFactor: number;
  /** The force on each sphere, on the scale of F. */
  readonly sphereFactors: readonly Triple[];
  /** The force on the spheres over that on the fluid, less 1. */
  readonly forceBalance: number;
  /** If not, the numbers are means over time. */
  readonly steady: boolean;
  readonly steps: number;
}

/** Over the square of the voidage, the superficial velocity at which the fastest jets reach about 0.2. */
const briskSpeed = 0.08;

/** Lattice nodes along a cube in which the spheres are about `diameter` spacings across. */
export function arrayNodes(count: number, solidFraction: number, diameter: number): number {
  return Math.round(diameter / arrayDiameter(count, solidFraction));
}

/** The lattice diverges where u dx / nu passes 20 to 30, and jets between spheres reach about 2 U / (1 - phi)^2. */
export function stableDiameter(solidFraction: number, reynolds: number): number {
  return (0.1 * reynolds) / (1 - solidFraction) ** 2;
}

/** The drag of a periodic array in flow along x. */
export async function measureArrayDrag(
  backend: Backend,
  { centres, solidFraction }: SphereArray,
  options: ArrayDragOptions,
): Promise<ArrayDrag> {
  const known = ['nodes', 'reynolds', 'relaxationTime', 'tolerance', 'mostSteps', 'collision', 'bounceBack'];
  requireKeys('option of an array', options, known);
  const { nodes, reynolds = 0, relaxationTime: given, tolerance, mostSteps, ...scheme } = options;
  const count = requireCount('the number of spheres', centres.length);
  const diameter = requireCount('nodes', nodes) * arrayDiameter(count, requirePositive('solidFraction', solidFraction));
  const stokes = requireNonNegative('reynolds', reynolds) === 0;
  const brisk = briskSpeed * (1 - solidFraction) ** 2;
  // Momentum must diffuse across the gaps, and pressure across the box, which a high viscosity slows down.
  const creeping = 1.5 + 0.15 * Math.max(0, nodes / Math.cbrt(count) - diameter);
  const relaxationTime = given ?? Math.min(creeping, 0.5 + (3 * brisk * diameter) / reynolds);
  const lattice = new Lattice(backend, {
    ...scheme,
    nodes: [nodes, nodes, nodes],
    relaxationTime,
    stokes,
    force: [stokes ? 1e-6 : 0, 0, 0],
    spheres: centres.map(([x, y, z]) => ({ centre: [nodes * x, nodes * y, nodes * z], diameter })),
  });

  async function creep(): Promise<DrivenFlow> {
    const flow = await runToSteadyState(lattice, { tolerance, mostSteps, followDrag: true });
    return { ...flow, speed: flow.superficialVelocity[0], drag: lattice.force[0], steady: true };
  }

  async function drive(): Promise<DrivenFlow> {
    const speed = (reynolds * lattice.viscosity) / diameter;
    if (speed > 2 * brisk)
      throw new InputError(`at this relaxationTime, Re ${reynolds} needs a speed that the lattice cannot carry`);
    const window = diameter / briskSpeed;
    const mostWindows = mostSteps && Math.max(6, Math.floor(mostSteps / window));
    return runAtSpeed(lattice, { speed, window, tolerance, mostWindows }).catch((error: Error) => {
      const needed = Math.ceil(Math.max(stableDiameter(solidFraction, reynolds), 1.25 * diameter));
      if (!(error instanceof DivergenceError)) throw error;
      throw new SolverError(
        `the lattice diverged by step ${lattice.steps}: for Re ${reynolds} the spheres should be ${needed} spacings across, not ${diameter.toFixed(1)}`,
      );
    });
  }

  const { speed, drag, sphereForces, steady } = await (stokes ? creep() : drive());
  const stokesDrag = 3 * Math.PI * lattice.viscosity * diameter * speed;
  const dragCoefficient = (drag * nodes ** 3) / (count * stokesDrag);
  return {
    diameter,
    relaxationTime,
    reynolds: stokes ? 0 : (speed * diameter) / lattice.viscosity,
    dragCoefficient,
    dragFactor: (1 - solidFraction) * dragCoefficient,
    sphereFactors: sphereForces.map(([x, y, z]) => [x / stokesDrag, y / stokesDrag, z / stokesDrag]),
    forceBalance: sphereForces.reduce((sum, [x]) => sum + x, 0) / (drag * lattice.fluidNodes) - 1,
    steady,
    steps: lattice.steps,
  };
}
