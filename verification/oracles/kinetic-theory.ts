// The closures of the kinetic theory of granular flow, in Gidaspow's form: by the radial distribution g at contact.
import { createCalculus } from './calculus.js';
import { bisect } from './ode.js';
import { bedGradient, type PackedBed } from './packed-bed.js';
import { referenceData } from './reference-data.js';

export interface Granulate {
  readonly diameter: number;
  readonly particleDensity: number;
  readonly restitution: number;
  readonly radialDistribution: string;
}

/** What Plumbline adds to the theory at both ends of the range of φ. */
export interface Ends {
  readonly diluteFraction: number;
  readonly contactOnset: number;
  readonly packingLimit: number;
  readonly contactPressure: number;
}

export const usualEnds: Ends = { diluteFraction: 1e-3, contactOnset: 0.62, packingLimit: 0.64, contactPressure: 1000 };

const fits = ['carnahan-starling', 'ma-ahmadi', 'song-stratt-mason', 'tobochnik-chapin'];

/** Formulas in `phi` and `theta`, and in `rarefaction`, which is 1 above the dilute fraction. */
export function closureFormulas(solids: Granulate): Record<string, number | string> {
  const table = referenceData('vanderhoef-2006-excess-compressibility.csv');
  const fit = (name: string): number => table.numbers(name)[fits.indexOf(solids.radialDistribution)];
  const series = Array.from({ length: 9 }, (_, n) => fit(`c${n}`) * 4 ** n)
    .flatMap((factor, n) => (factor === 0 ? [] : [n === 0 ? `${factor}` : `${factor} * phi^${n}`]))
    .join(' + ');
  return {
    d: solids.diameter,
    rhoS: solids.particleDensity,
    eS: solids.restitution,
    g0: `(${series}) * (1 - (phi / ${fit('phi_cp')})^${fit('a')})^(${-fit('b')})`,
    dense: '(1 + eS) * phi * g0',
    scale: 'rhoS * d * sqrt(theta / pi)',
    kineticPressure: 'rhoS * phi * theta * (1 + 2 * dense)',
    solidViscosity:
      'scale * (5 * pi / 48 * (rarefaction - 1 + (1 + 4/5 * dense)^2) / ((1 + eS) * g0) + 4/5 * phi * dense)',
    conductivity:
      'scale * (150 * pi / 384 * (rarefaction - 1 + (1 + 6/5 * dense)^2) / ((1 + eS) * g0) + 2 * phi * dense)',
    // The dissipation is this times (4/d √(θ/π) − ∇·v).
    inelasticity: '3 * (1 - eS^2) * phi^2 * rhoS * g0 * theta',
  };
}

export function contactPressure(
  { contactOnset, packingLimit, contactPressure: scale }: Ends,
  fraction: number,
): number {
  const depth = Math.max(0, fraction - contactOnset) / (packingLimit - contactOnset);
  return (scale * depth ** 2) / (1 - depth);
}

export type Closed = Record<
  'solidPressure' | 'solidViscosity' | 'granularConductivity' | 'collisionalDissipation',
  number
>;

/** The closures of a uniform state at rest. */
export async function kineticTheory(
  solids: Granulate,
  ends = usualEnds,
): Promise<(fraction: number, temperature: number) => Closed> {
  const { read } = await createCalculus(closureFormulas(solids));
  const formulas = ['kineticPressure', 'solidViscosity', 'conductivity', 'inelasticity * 4 / d * sqrt(theta / pi)'].map(
    (formula) => read(formula).compile(),
  );
  return (phi, theta) => {
    const scope = { phi, theta, rarefaction: Math.min(1, phi / ends.diluteFraction) };
    const [pressure, solidViscosity, granularConductivity, collisionalDissipation] = formulas.map((formula) =>
      formula.evaluate(scope),
    );
    const solidPressure = pressure + contactPressure(ends, phi);
    return { solidPressure, solidViscosity, granularConductivity, collisionalDissipation };
  };
}

/** The fraction at which a gradient of pressure carries a uniform bed, given that gradient at each fraction. */
export function carriedFraction(weight: number, gradient: (fraction: number) => number): number {
  return bisect((fraction) => gradient(fraction) - fraction * weight, 1e-9, 0.999);
}

/** The superficial slip at which the fluid carries a uniform bed whose solids weigh this much per volume, less buoyancy. */
export function carryingVelocity(bed: PackedBed, law: string, fraction: number, weight: number): number {
  return bisect((velocity) => bedGradient(bed, law, fraction, velocity) - fraction * weight, 0, 1e4);
}
