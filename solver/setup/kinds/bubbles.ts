import { z } from 'zod';
import { collapseRules } from '../../bubbles/options.js';
import type { Particles } from '../../particles/particles.js';
import { type Causes, causeOf, type Diagnosis } from '../kind.js';
import { mapping, optional, type Values } from '../values.js';

export function rayleighPlessetOf(values: Values) {
  return mapping({
    ambientPressure: values.formula('Pa', ['t'], "Absolute, at the origin, where the flow's own is zero."),
    ...optional({
      surfaceTension: values.nonNegative('N/m', 'Default: that of the forces.'),
      vapourPressure: values.nonNegative('Pa', 'Default 0.'),
      polytropicExponent: values.between(1, 2, 'Default 1.4.'),
      gasPressure: values.formula('Pa', ['R0', 'species'], 'At the given radius. Default: each starts in balance.'),
      tolerance: values.between(1e-13, 1e-3, 'Of one step of a radius. Default 1e-8.'),
      smallestRatio: values.between(1e-6, 0.9, 'The smallest radius over the given one. Default 1e-3.'),
      collapse: z.enum(collapseRules).describe('What a collapse to that radius does. Default: error'),
    }),
  }).describe('The particles are bubbles, whose radii follow the pressure');
}

/** Of a failure whose message names a bubble. */
export async function diagnoseBubble(particles: Particles, message: string): Promise<Diagnosis> {
  const identity = Number(/bubble (\d+)/.exec(message)?.[1]);
  const index = (await particles.readColumn(particles.identity)).indexOf(identity);
  const along = async (axis: 'x' | 'y' | 'z'): Promise<number> =>
    (await particles.readColumn(particles.position[axis]))[index];
  const causes: Causes = [
    [/collapsed/, 'its gas is too little, or too nearly isothermal, to stop the liquid'],
    [/needs over/, 'it rings far faster than the flow steps; set time.longestStep'],
  ];
  return {
    place: [await along('x'), await along('y'), await along('z')],
    sign: `bubble ${identity} is there`,
    cause: causeOf(message, causes) ?? 'a formula of rayleighPlesset has no finite value at this time',
  };
}
