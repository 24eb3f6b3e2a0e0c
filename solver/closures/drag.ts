import type { Backend } from '../compute/backend.js';
import { InputError, requireChoice, requireKeys, requireNonNegative, requirePositive } from '../input.js';
import type { Drag, DragConstants, DragFunction } from './drag.kernel.js';
import * as formulas from './drag.kernel.js';

export interface DragState {
  readonly solidFraction: number;
  /** Of the diameter and the superficial velocity. */
  readonly reynolds: number;
}

type Interval = readonly [lowest: number, highest: number];

export interface DragRange {
  readonly solidFraction: Interval;
  /** The law holds in each of these; `[0, 0]` is Stokes flow. */
  readonly reynolds: readonly Interval[];
  /** Whether those intervals are of Re/ε, the Reynolds number of the slip velocity. */
  readonly ofSlip?: boolean;
  /** Where the range comes from. */
  readonly basis: string;
}

export interface DragLaw extends Drag {
  readonly name: string;
  readonly title: string;
  readonly source: string;
  readonly range: DragRange;
}

export type DragOptions = Partial<DragConstants>;

interface Entry extends Pick<DragLaw, 'title' | 'source' | 'range'> {
  readonly formula: DragFunction;
  /** The constant it reads, besides the scale. */
  readonly uses?: keyof DragConstants;
}

function range(solidFraction: Interval, reynolds: Interval | Interval[], basis: string): DragRange {
  return {
    solidFraction,
    reynolds: Array.isArray(reynolds[0]) ? (reynolds as Interval[]) : [reynolds as Interval],
    basis,
  };
}

const alone: Interval = [0, 0];
const creeping: Interval = [0, 0];
const anyReynolds: Interval = [0, Number.POSITIVE_INFINITY];
/** Up to random close packing. */
const anyBed: Interval = [0, 0.64];
const unlimited = 'no limit is stated: it is applied from a lone particle to a packed bed';

const laws = {
  stokes: {
    formula: formulas.stokes,
    title: 'Stokes',
    source: 'Stokes 1851',
    range: range(alone, creeping, 'exact for a lone sphere without inertia'),
  },
  'schiller-naumann': {
    formula: formulas.schillerNaumann,
    title: 'Schiller-Naumann',
    source: 'Schiller and Naumann 1933, Z. Ver. Dtsch. Ing. 77, 318',
    range: range(alone, [0, 1000], 'van der Hoef et al. 2006 use it below Re = 1000'),
  },
  constant: {
    formula: formulas.constantCoefficient,
    uses: 'dragCoefficient',
    title: 'Constant coefficient',
    source: 'van der Hoef et al. 2006, Multiscale modeling of gas-fluidized beds, below Eq. 46',
    range: range(alone, [1000, Number.POSITIVE_INFINITY], 'van der Hoef et al. 2006 use 0.44 above Re = 1000'),
  },
  'clean-bubble': {
    formula: formulas.cleanBubble,
    uses: 'eotvos',
    title: 'Clean bubble',
    source: 'Shams, Finn and Apte 2011, A numerical scheme for Euler-Lagrange simulation of bubbly flows, Eq. 45',
    range: range(alone, anyReynolds, 'a lone bubble; Shams et al. 2011 state no limit on Re'),
  },
  ergun: {
    formula: formulas.ergun,
    title: 'Ergun',
    source: 'Ergun 1952, Chem. Eng. Prog. 48, 89',
    range: range([0.2, 0.64], anyReynolds, 'van der Hoef et al. 2006 give it for a voidage below 0.8'),
  },
  'wen-yu': {
    formula: formulas.wenYu,
    uses: 'exponent',
    title: 'Wen-Yu',
    source: 'Wen and Yu 1966, as in van der Hoef et al. 2006, Eq. 46',
    range: range([0, 0.2], anyReynolds, 'van der Hoef et al. 2006 give it for a voidage above 0.8'),
  },
  gidaspow: {
    formula: formulas.gidaspow,
    uses: 'exponent',
    title: 'Gidaspow',
    source: 'the switch from Wen-Yu to Ergun at a voidage of 0.8, as in van der Hoef et al. 2006, Eqs. 45 and 46',
    range: range(anyBed, anyReynolds, 'the ranges of its two parts'),
  },
  'van-der-hoef': {
    formula: formulas.vanDerHoef,
    title: 'Van der Hoef',
    source: 'van der Hoef, Beetstra and Kuipers 2005, J. Fluid Mech. 528, 233',
    range: range(anyBed, creeping, 'a fit to simulations of Stokes flow that is exact for a lone sphere'),
  },
  beetstra: {
    formula: formulas.beetstra,
    title: 'Beetstra',
    source: 'Beetstra, van der Hoef and Kuipers 2007, AIChE J. 53, 489',
    range: range(anyBed, [0, 1000], 'van der Hoef et al. 2006 find it within 8 % of their simulations up to Re = 1000'),
  },
  hill: {
    formula: formulas.hill,
    title: 'Hill-Koch-Ladd',
    source: 'Hill, Koch and Ladd 2001, J. Fluid Mech. 448, 213 and 243',
    range: range(
      anyBed,
      [creeping, [40, 120]],
      'van der Hoef et al. 2006 give it for Stokes flow and above Re = 40; its data end at 120 (Beetstra et al. 2007)',
    ),
  },
  andrews: {
    formula: formulas.andrews,
    title: "Andrews-O'Rourke",
    source: "Andrews and O'Rourke 1996, The multiphase particle-in-cell method for dense particulate flows, Eq. 6",
    range: range(anyBed, anyReynolds, unlimited),
  },
  patankar: {
    formula: formulas.patankar,
    title: 'Patankar-Joseph',
    source: 'Patankar and Joseph 2001, Modeling and numerical simulation of particulate flows, Eq. 7',
    range: range(anyBed, anyReynolds, unlimited),
  },
  tenneti: {
    formula: formulas.tenneti,
    title: 'Tenneti',
    source: 'Tenneti, Garg and Subramaniam 2011, Int. J. Multiphase Flow',
    range: range([0.1, 0.5], [0, 300], 'the span of the simulations it was fitted to, as commonly quoted'),
  },
  tang: {
    formula: formulas.tang,
    title: 'Tang',
    source: 'Tang et al. 2015, AIChE J.',
    range: range(
      [0.1, 0.6],
      [creeping, [50, 1000]],
      "the span of the simulations it was fitted to, as commonly quoted; in Stokes flow it is van der Hoef's law",
    ),
  },
} satisfies Record<string, Entry>;

export type DragLawName = keyof typeof laws;
export const dragLawNames = Object.keys(laws) as readonly DragLawName[];

/** A law with its constants, which a kernel takes as its `Drag`. A constant that the law does not read is refused. */
export function dragLaw(name: DragLawName, options: DragOptions = {}): DragLaw {
  const { uses, ...entry }: Entry = laws[requireChoice('drag law', name, dragLawNames)];
  requireKeys(`constant of the ${name} drag law`, options, uses ? ['scale', uses] : ['scale']);
  const constants = {
    scale: requireNonNegative('scale', options.scale ?? 1),
    exponent: requirePositive('exponent', options.exponent ?? 4.65),
    dragCoefficient: requireNonNegative('dragCoefficient', options.dragCoefficient ?? 0.44),
    eotvos: requireNonNegative('eotvos', options.eotvos ?? 0),
  };
  return { name, ...entry, constants };
}

export function withinDragRange({ range }: DragLaw, { solidFraction, reynolds }: DragState): boolean {
  const holds = (value: number, [lowest, highest]: Interval): boolean => value >= lowest && value <= highest;
  const own = range.ofSlip ? reynolds / (1 - solidFraction) : reynolds;
  return holds(solidFraction, range.solidFraction) && range.reynolds.some((interval) => holds(own, interval));
}

export function requireSolidFraction(value: number): number {
  if (value >= 0 && value < 1) return value;
  throw new InputError(`solidFraction must be at least 0 and below 1, not ${value}`);
}

/** F at each state, from the same code that the particle kernels inline. */
export async function evaluateDrag(
  backend: Backend,
  drag: DragLaw,
  states: readonly DragState[],
): Promise<Float64Array> {
  const fractions = states.map((state) => requireSolidFraction(state.solidFraction));
  const reynolds = backend.reals(states.map((state) => requireNonNegative('reynolds', state.reynolds)));
  const factor = backend.reals(states.length);
  backend.run(formulas.tabulateDrag, states.length, {
    drag,
    solidFraction: backend.reals(fractions),
    reynolds,
    factor,
  });
  return backend.read(factor);
}
