// What the cases share whose charged spheres ride in a periodic flow (Yao 2018, sections IV B and IV C).
import {
  type Backend,
  type ContactOptions,
  type Particles,
  randomSites,
  type Sphere,
  type Triple,
  vacuumPermittivity,
} from '../../../solver/index.js';
import type { Figures } from '../../harness/figures.js';
import { mean, standardError } from '../../oracles/norms.js';

export const coulomb = 1 / (4 * Math.PI * vacuumPermittivity);
const restitution = 0.9;

export interface Cloud {
  readonly size: Triple;
  readonly count: number;
  readonly diameter: number;
  readonly responseTime: number;
  /** Dynamic. */
  readonly viscosity: number;
  readonly seed: number;
}

function massOf({ viscosity, diameter, responseTime }: Cloud): number {
  return 3 * Math.PI * viscosity * diameter * responseTime;
}

/**
 * The charge that drifts at this speed in the RMS field at the start (Eq. 42). A few close pairs make that field, so
 * it is taken as the mean over all random starts: E² = 4π n (k q)²/d.
 */
export function chargeFor(cloud: Cloud, drift: number): { charge: number; field: number } {
  const { size, count, diameter, responseTime } = cloud;
  const perCharge = coulomb * Math.sqrt((4 * Math.PI * count) / (size[0] * size[1] * size[2] * diameter));
  const charge = Math.sqrt((drift * massOf(cloud)) / (responseTime * perCharge));
  return { charge, field: perCharge * charge };
}

/** The relative speed of two opposite charges that fall together from afar, without drag. */
export function impactSpeed(cloud: Cloud, charge: number): number {
  return 2 * Math.abs(charge) * Math.sqrt(coulomb / (massOf(cloud) * cloud.diameter));
}

/** The paper's, and so stiff that an impact at this speed overlaps by a fifth of a diameter. */
export function contactsFor(cloud: Cloud, speed: number): ContactOptions {
  const duration = (0.2 * Math.PI * cloud.diameter) / speed;
  const stiffness = (massOf(cloud) * (Math.PI ** 2 + Math.log(restitution) ** 2)) / (2 * duration ** 2);
  return { stiffness, restitution, friction: 0.1, stepsPerContact: 15 };
}

/** At rest at random places, with these charges in turn. */
export async function scatterSpheres(backend: Backend, cloud: Cloud, charges: readonly number[]): Promise<Sphere[]> {
  const { size, count, diameter, seed } = cloud;
  const [x, y, z] = size.map((length) => ({ periodic: [0, length] as const }));
  const radii = new Array(count).fill(diameter / 2);
  const sites = await randomSites(backend, { radii, lower: [0, 0, 0], upper: size, box: { x, y, z }, seed });
  return sites.map((position, index) => ({
    position,
    radius: diameter / 2,
    mass: massOf(cloud),
    charge: charges[index % charges.length],
  }));
}

/** By how many standard errors the first series lies above the second, which was sampled at the same times. */
export function standardErrorsAbove(first: readonly number[], second: readonly number[]): number {
  const gaps = first.map((value, sample) => value - second[sample]);
  return mean(gaps) / standardError(gaps);
}

/** Those below `depth`, seen along z. */
export async function showCharges(
  plot: Pick<Figures, 'snapshot'>,
  title: string,
  particles: Particles,
  { size }: Cloud,
  depth = size[2],
): Promise<void> {
  const spheres = (await particles.read()).filter(({ position }) => position[2] <= depth);
  plot.snapshot(
    title,
    {
      x: { label: 'x', unit: 'm', range: [0, size[0]] },
      y: { label: 'y', unit: 'm', range: [0, size[1]] },
      quantity: { label: 'Sign of the charge', unit: '' },
    },
    spheres.map(({ position, radius, charge = 0 }) => [
      position[0],
      position[1],
      Math.max(radius, size[0] / 400),
      Math.sign(charge),
    ]),
  );
}
