import { parameter } from '../../harness/parameters.js';

export const shams = (part: string): string =>
  `Shams, Finn and Apte (2011), A numerical scheme for Euler-Lagrange simulation of bubbly flows in complex systems, ${part}`;

export const liquidParameters = (viscosity = 1e-3) => ({
  fluidDensity: parameter.positive(1000, {
    description: 'Density of the liquid',
    symbol: String.raw`\rho`,
    unit: 'kg/m³',
  }),
  viscosity: parameter.positive(viscosity, { description: 'Dynamic viscosity', symbol: String.raw`\mu`, unit: 'Pa s' }),
});

export const bubbleDensity = (value: number) =>
  parameter.positive(value, { description: 'Density of the bubble', symbol: String.raw`\rho_b`, unit: 'kg/m³' });

export const surfaceTension = parameter.positive(0.072, {
  description: 'Surface tension',
  symbol: String.raw`\sigma`,
  unit: 'N/m',
});

export const gravity = parameter.positive(9.81, { description: 'Gravity', symbol: 'g', unit: 'm/s²' });

export const gasParameters = (polytropicExponent: number) => ({
  surfaceTension,
  vapourPressure: parameter.nonNegative(4240, { description: 'Vapour pressure', symbol: 'p_v', unit: 'Pa' }),
  polytropicExponent: parameter.between(polytropicExponent, 1, 2, {
    description: 'Polytropic exponent of the gas',
    symbol: String.raw`\kappa`,
  }),
});

export const rayleighPlesset = String.raw`\rho\left(R\ddot R + \tfrac32 \dot R^2\right) = p_v + p_{g0}\left(\frac{R_0}{R}\right)^{3\kappa} - p - \frac{2\sigma}{R} - \frac{4\mu\dot R}{R}`;

export const timeAxis = { label: 'Time', unit: 's' };

/** So many times at equal steps, the last of them `end`. */
export function instants(end: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => (end * (index + 1)) / count);
}

/** About `count` of the items, evenly spread, with the last one. */
export function thinned<Item>(items: readonly Item[], count = 40): Item[] {
  return items.filter((_, index) => (items.length - 1 - index) % Math.ceil(items.length / count) === 0);
}
