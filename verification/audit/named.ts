// Misprints and traps of the papers, each as the change to a kernel that following the paper would have made.
import { declarationAt, type Edit, kernelText } from './places.js';

export interface NamedFault {
  readonly id: string;
  readonly description: string;
  readonly kernel: string;
  /** It must occur exactly once in the file. */
  readonly right: string;
  readonly wrong: string;
}

export const namedFaults: readonly NamedFault[] = [
  {
    id: 'beetstra-bracket',
    description: "Beetstra's law with the last inertial term outside the factor 0.31 (van der Hoef 2006, Eq. 19)",
    kernel: 'closures/drag',
    right: '8.4 * reynolds ** 0.657',
    wrong: '(8.4 / 0.31) * reynolds ** 0.657',
  },
  {
    id: 'hill-logarithm',
    description: "Hill's law without the logarithm after 135/64 (van der Hoef 2006, Eq. 47)",
    kernel: 'closures/drag',
    right: 'solidFraction * Math.log(solidFraction)',
    wrong: 'solidFraction',
  },
  {
    id: 'hill-constant',
    description: "Hill's law with 17.14 for 16.14, as a public code has it",
    kernel: 'closures/drag',
    right: '16.14',
    wrong: '17.14',
  },
  {
    id: 'stray-voidage',
    description: 'The voidage applied twice to the drag on a particle (Capecelatro 2013, Eq. 46)',
    kernel: 'coupling/forces',
    right: 'radius * voidage * factor',
    wrong: 'radius * voidage * voidage * factor',
  },
  {
    id: 'size-change-doubled',
    description: 'The size-change force with 4π for 2π (Shams 2011, Eq. 4)',
    kernel: 'coupling/forces',
    right: 'model.sizeChange * addedMass',
    wrong: '2 * model.sizeChange * addedMass',
  },
  {
    id: 'buoyancy-twice',
    description: 'Buoyancy counted in the pressure gradient and again as a force (Shams 2011, Eq. 4)',
    kernel: 'coupling/forces',
    right: '-model.buoyancy * volume',
    wrong: '-2 * model.buoyancy * volume',
  },
  {
    id: 'reaction-sign',
    description: 'The force on the fluid without the minus sign of a reaction (Shams 2011, Eq. 9)',
    kernel: 'coupling/reaction',
    right: 'scale(1 / step,',
    wrong: 'scale(-1 / step,',
  },
  {
    id: 'deposit-volume',
    description: 'What particles deposit is not divided by the volume of the cell (Garg 2010, Eq. 37)',
    kernel: 'coupling/transfer',
    right: 'value * overWidth(axis, cell)',
    wrong: 'value',
  },
  {
    id: 'gaussian-prefactor',
    description: "The Gaussian scaled by its continuous prefactor, and not by its weights' sum (Shams 2011, Eq. 29)",
    kernel: 'coupling/weights',
    right: '/= total',
    wrong: '/= Math.sqrt(2 * Math.PI) * ruler.deviation',
  },
  {
    id: 'viscosity-fraction',
    description: 'The viscosity of a suspension from the fraction of the wrong phase (Patankar 2001, Eq. 3)',
    kernel: 'coupling/laden-medium',
    right: 'values.fraction[cell] ** values.exponent',
    wrong: '(1 - values.fraction[cell]) ** values.exponent',
  },
  {
    // The kernel is given 2ζ. With ln e over π² + ln² e in place of its root, ζ becomes ζ √(1 − ζ²) / π.
    id: 'damping-root',
    description: 'The damping without the root over π² + ln² e (Capecelatro 2013, Eq. 61)',
    kernel: 'contact/laws',
    right: 'damping * Math.sqrt(mass * stiffness)',
    wrong: '(damping * Math.sqrt((1 - damping ** 2 / 4) * mass * stiffness)) / Math.PI',
  },
  {
    id: 'hertz-damping',
    description: "The linear law's damping used with Hertz's stiffness, without √5/2 (Garg 2010, Eq. 30)",
    kernel: 'contact/laws',
    right: '1.25 * mass',
    wrong: 'mass',
  },
  {
    id: 'spring-not-reset',
    description: 'Sliding caps the tangential force, but not the stored displacement (Garg 2010, Eqs. 24-25)',
    kernel: 'contact/laws',
    right: 'addScaled(scale(slides ? 0 : 1, stretch), slides ? -1 / (stiffness + tiny) : 0, force)',
    wrong: 'stretch',
  },
  {
    id: 'friction-sign',
    description: 'Friction along the sliding, from two opposite relative velocities (Yao 2018, Eqs. 7 and 10)',
    kernel: 'contact/laws',
    right: '-Math.min(impedance',
    wrong: 'Math.min(impedance',
  },
  {
    id: 'lever-halved',
    description: 'The slip at a contact with half the lever arm (Garg 2010, Eq. 11)',
    kernel: 'contact/forces',
    right: 'lever, cross(encounter.rolling',
    wrong: '0.5 * lever, cross(encounter.rolling',
  },
  {
    id: 'spin-omitted',
    description: 'The slip at a contact without the spin (Capecelatro 2013, Eq. 63)',
    kernel: 'contact/forces',
    right: 'lever, cross(encounter.rolling',
    wrong: '0, cross(encounter.rolling',
  },
  {
    id: 'clipped-force',
    description: 'The normal force kept from pulling, though the damping assumes that it may (Garg 2010, Eq. 30)',
    kernel: 'contact/forces',
    right: 'attraction - pressing',
    wrong: 'attraction - Math.max(0, pressing)',
  },
  {
    id: 'cohesion-sign',
    description: 'The van der Waals force from a potential that lacks its minus sign (van der Hoef 2006, Eq. 35)',
    kernel: 'contact/forces',
    right: 'attraction - pressing',
    wrong: '-attraction - pressing',
  },
  {
    id: 'lattice-weights',
    description: 'The lattice weights 1/18 and 1/36 swapped (van der Hoef 2006, Eq. 10)',
    kernel: 'lattice/stencil',
    right: '1 / 18 : 1 / 36',
    wrong: '1 / 36 : 1 / 18',
  },
  {
    id: 'lattice-sound-speed',
    description: 'A speed of sound of 1/3 on the lattice, where its square is (van der Hoef 2006, Eq. 10)',
    kernel: 'lattice/collide',
    right: 'share = 3 * weight(direction)',
    wrong: 'share = 9 * weight(direction)',
  },
  {
    id: 'like-charges-attract',
    description: 'The offset between two charges reversed, so that like ones attract (Yao 2018, Eq. 13)',
    kernel: 'charges/laws',
    right: '1 / (outside * Math.sqrt(outside)) - smooth',
    wrong: 'smooth - 1 / (outside * Math.sqrt(outside))',
  },
  {
    id: 'negative-eddy-viscosity',
    description: 'The dynamic eddy viscosity with the wrong sign (Shams 2011, Eq. 13)',
    kernel: 'eddies/eddies',
    right: '2 * contract(leonard, halfModel)',
    wrong: '-2 * contract(leonard, halfModel)',
  },
];

export function placeNamed({
  id,
  description,
  kernel,
  right,
  wrong,
}: NamedFault): Edit & Pick<NamedFault, 'id' | 'description'> & { within: string } {
  const text = kernelText(kernel);
  const start = text.indexOf(right);
  const within = declarationAt(kernel, start);
  if (!within || start !== text.lastIndexOf(right))
    throw new Error(`the named fault ${id} has lost its place: ${kernel} must hold "${right}" once, in a function`);
  return { id, description, kernel, within, start, end: start + right.length, text: wrong };
}
