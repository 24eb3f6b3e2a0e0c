import { InputError, ParticleStepper, Particles, randomSites, type SphereState } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { sphereMass } from '../../oracles/impacts.js';
import { mean, sum } from '../../oracles/norms.js';
import { capecelatro, floor, timeAxis, usual } from './common.js';

const closePacking = 0.634;
const samples = 300;

/** The height of the packed bed in diameters. */
function depthOf({ count, width }: { count: number; width: number }): number {
  return (count * Math.PI) / (6 * closePacking * width ** 2);
}

/** The volume of the spheres between two heights. */
function volumeBetween(spheres: readonly SphereState[], lower: number, upper: number): number {
  const below = (height: number, { position, radius }: SphereState): number => {
    const cap = Math.max(0, Math.min(2 * radius, height - position[2] + radius));
    return Math.PI * cap ** 2 * (radius - cap / 3);
  };
  return sum(spheres.map((sphere) => below(upper, sphere) - below(lower, sphere)));
}

export default defineCase({
  id: 'contact/random-close-packing',
  title: 'Random close packing',
  purpose:
    'Smooth equal spheres rain on a floor in a box with periodic sides. They must come to rest at the density of random close packing, with the floor carrying their weight. The paper has about 100,000 spheres, in a box 48 diameters wide. The default bed ends about 0.01 denser than 0.634. The figure of the solid fraction leaves the overlap in, which the check takes out.',
  equations: [String.raw`\phi \to 0.634, \qquad \sum F_\mathrm{floor} = N m g`],
  sources: [`${capecelatro}, section 4.4`],
  parameters: {
    count: parameter.count(3500, 500, { description: 'Number of spheres', symbol: 'N' }),
    width: parameter.between(12, 6, 1000, { description: 'Side of the box in diameters' }),
    diameter: usual.diameter(2e-4),
    density: usual.density(3300),
    stiffness: usual.stiffness(3),
    restitution: usual.restitution(0.8, 0.3, 0.9),
    gravity: usual.gravity(9.81),
    endTime: parameter.positive(0.3, { description: 'Duration', symbol: 'T', unit: 's' }),
    seed: usual.seed,
  },
  variants: [{ tier: 'standard' }],
  memory: ({ count }) => 3000 * count,
  validate(params) {
    const { diameter, density, gravity, stiffness, endTime } = params;
    const depth = depthOf(params);
    if (depth < 12)
      throw new InputError('count is too small for this width: the bed must be at least 12 diameters deep');
    if (depth * sphereMass(diameter / 2, density) * gravity > 0.01 * stiffness * diameter) {
      throw new InputError(
        'stiffness is too low for this bed: its weight would squeeze the lowest spheres by over 1 %',
      );
    }
    if (endTime < 4 * Math.sqrt((6 * depth * diameter) / gravity))
      throw new InputError('endTime is too short for the bed to come to rest');
  },
  async run({ params, backend, check, plot, values }) {
    const { count, diameter, density, stiffness, restitution, gravity, endTime, seed } = params;
    const [radius, side] = [diameter / 2, params.width * diameter];
    const box = { x: { periodic: [0, side] }, y: { periodic: [0, side] }, ...floor } as const;
    const radii = new Array<number>(count).fill(radius);
    const sites = await randomSites(backend, {
      radii,
      lower: [0, 0, 0],
      upper: [side, side, 3 * depthOf(params) * diameter],
      box,
      seed,
    });
    const particles = new Particles(
      backend,
      sites.map((position) => ({ position, radius, density })),
      { box },
    );
    const stepper = new ParticleStepper(particles, {
      gravity: [0, 0, -gravity],
      contacts: { stiffness, restitution, stepsPerContact: 15 },
    });
    const weight = count * sphereMass(radius, density) * gravity;
    const [times, carried]: number[][] = [[], []];
    for (let sample = 0; sample < samples; sample++) {
      await stepper.advance(endTime / samples);
      const contacts = (await stepper.contacts?.read()) ?? [];
      times.push(stepper.time);
      carried.push(sum(contacts.filter(({ wall }) => wall === 0).map(({ force }) => force[2])) / weight);
    }
    const spheres = await particles.read();
    const surface = 2 * mean(spheres.map(({ position }) => position[2]));
    const fraction = (lower: number, upper: number): number =>
      volumeBetween(spheres, lower, upper) / (side ** 2 * (upper - lower));
    const [lower, upper] = [4 * diameter, surface - 4 * diameter];
    const inside = (await stepper.contacts?.read())?.filter(
      ({ first }) => spheres[first].position[2] > lower && spheres[first].position[2] < upper,
    );
    const squeeze = mean((inside ?? []).map(({ overlap }) => overlap / diameter));
    const solidFraction = fraction(lower, upper);
    const floorForce = mean(carried.slice(-samples / 10));
    values({ solidFraction, relativeOverlap: squeeze, floorForce: floorForce * weight });
    check.near('solid fraction', solidFraction * (1 - squeeze) ** 3, {
      expected: closePacking,
      tolerance: 0.015,
      metric:
        'Solid fraction at least four diameters from the floor and the surface, with the diameter less the mean overlap there',
      evidence: 'simulation',
      reason:
        'Random close packing depends on how it is reached, by about this much. It is a limit for hard spheres, so the overlap under the weight of the bed is taken out.',
    });
    check.near('floor force', floorForce, {
      expected: 1,
      tolerance: 5e-3,
      metric: 'Force of the floor over the weight, averaged over the last tenth of the run',
      evidence: 'conservation',
      reason: 'The bed still rings slightly.',
    });
    const heights = Array.from({ length: Math.ceil((4 * surface) / diameter) + 8 }, (_, layer) => (layer + 0.5) / 4);
    plot.curves(
      'Solid fraction',
      { x: { label: 'Height in diameters', unit: '' }, y: { label: 'Solid fraction', unit: '' } },
      [
        {
          label: 'computed',
          style: 'line',
          x: heights,
          y: heights.map((height) => fraction((height - 0.125) * diameter, (height + 0.125) * diameter)),
        },
        { label: 'random close packing', style: 'dashed', x: [0, surface / diameter], y: [closePacking, closePacking] },
      ],
    );
    plot.curves('Force of the floor', { x: timeAxis, y: { label: 'Force over weight', unit: '' } }, [
      { label: 'computed', style: 'line', x: times, y: carried },
    ]);
  },
});
