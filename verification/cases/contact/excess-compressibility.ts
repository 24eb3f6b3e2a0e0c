import { InputError, ParticleStepper, type Particles } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { contactCorrelation, sphereMass, springDashpot } from '../../oracles/impacts.js';
import { mean, rootMeanSquare, standardError, sum } from '../../oracles/norms.js';
import { createGas, dot, timeAxis, usual, vanDerHoef } from './common.js';

const mass = sphereMass(1, 1);
const blocks = 20;

/** The mean overlap at which a thermal collision turns, in diameters. */
function softness(stiffness: number): number {
  return Math.sqrt((Math.PI * mass) / (2 * stiffness)) / 2;
}

/** Scales the velocities back to unit temperature. */
async function reheat(particles: Particles): Promise<void> {
  const { backend, velocity } = particles;
  const columns = Object.values(velocity);
  const components = await Promise.all(columns.map((column) => backend.read(column)));
  const speed = rootMeanSquare(components.map((component) => rootMeanSquare(component)));
  for (const [axis, column] of columns.entries())
    backend.write(
      column,
      components[axis].map((value) => value / speed),
    );
  particles.markChanged();
}

export default defineCase({
  id: 'contact/excess-compressibility',
  title: 'Pressure of a gas of soft spheres',
  purpose:
    'The virial of the contact forces in a periodic gas, held at constant temperature, must give the pressure of hard spheres. Radius, density and granular temperature θ are 1; the velocities are rescaled twice in the time of a collision, where the paper does so at every step. The reference is that of Carnahan and Starling, for a diameter less the mean depth of a collision. The paper’s Hamaker constants, and e = 0.95, change y by less than the tolerance, so those runs would also pass without cohesion or damping: contact/van-der-waals and contact/normal-restitution check these.',
  equations: [
    String.raw`y = \frac{p}{n m \theta} - 1 = \frac{1}{3 N m \theta} \left\langle \sum_{a<b} \mathbf F_{ab} \cdot \mathbf r_{ab} \right\rangle`,
    String.raw`y = \frac{1 + e}{2}\, 4\phi_* \frac{1 - \phi_*/2}{(1 - \phi_*)^3}, \qquad \phi_* = \phi \left(1 - \frac1d \sqrt{\frac{\pi m \theta}{2k}}\right)^3`,
  ],
  sources: [`${vanDerHoef}, Eqs 52-54 and Figs 19-22`],
  parameters: {
    solidFraction: usual.solidFraction(0.3, 0.47),
    restitution: usual.restitution(1, 0.8),
    stiffness: usual.stiffness(70000),
    hamaker: parameter.between(0, 0, 1e-9, {
      description: 'Hamaker constant, too weak to change the pressure',
      symbol: 'A',
      unit: 'J',
    }),
    duration: parameter.positive(100, {
      description: 'Time over which the pressure is averaged',
      symbol: 'T',
      unit: 's',
    }),
    cells: usual.cells(5),
    seed: usual.seed,
  },
  variants: [
    { name: 'solid fraction 0.3', tier: 'standard' },
    { name: 'solid fraction 0.45', tier: 'standard', params: { solidFraction: 0.45 } },
    ...[1, 0.95, 0.9, 0.8].map((restitution) => ({
      name: `solid fraction 0.05, e = ${restitution}`,
      tier: 'standard' as const,
      params: { solidFraction: 0.05, duration: 500, restitution },
    })),
    ...[3e-12, 3e-10].map((hamaker) => ({
      name: `Hamaker constant ${hamaker}`,
      tier: 'standard' as const,
      params: { hamaker },
    })),
  ],
  memory: ({ cells }) => 8000 * cells ** 3,
  validate({ stiffness, solidFraction, restitution, duration, cells }) {
    if (softness(stiffness) > 0.02) throw new InputError('stiffness is too low for the spheres to count as hard');
    if (restitution < 1 && solidFraction > 0.1)
      throw new InputError('an inelastic gas clusters, so its solidFraction must be at most 0.1');
    const collisions =
      (24 * solidFraction * contactCorrelation(solidFraction) * cells ** 3 * duration) / Math.sqrt(Math.PI);
    if (collisions < 2e4)
      throw new InputError('duration is too short for this gas: the average needs 20,000 collisions');
  },
  async run({ params, backend, check, plot, values }) {
    const { solidFraction, restitution, stiffness, hamaker, duration } = params;
    const { particles } = createGas(backend, params);
    const contacts = {
      stiffness,
      restitution,
      hamaker,
      cohesion: { minimumGap: 4e-6, range: 0.01 },
      stepsPerContact: 20,
    };
    const stepper = new ParticleStepper(particles, { contacts });
    const interval = springDashpot(mass / 2, stiffness, restitution).duration / 2;
    const average = async (span: number): Promise<number> => {
      const virials: number[] = [];
      while (virials.length * interval < span) {
        await stepper.advance(interval);
        const touching = (await stepper.contacts?.read()) ?? [];
        virials.push(-sum(touching.map(({ force, normal, overlap }) => dot(force, normal) * (2 - overlap))));
        await reheat(particles);
      }
      return mean(virials) / (3 * particles.count * mass);
    };
    // The lattice melts first.
    await average(20);
    const [times, averages]: number[][] = [[], []];
    for (let block = 0; block < blocks; block++) {
      averages.push(await average(duration / blocks));
      times.push(stepper.time);
    }
    const effective = solidFraction * (1 - softness(stiffness)) ** 3;
    const expected = 2 * (1 + restitution) * effective * contactCorrelation(effective);
    values({ excessCompressibility: mean(averages), standardError: standardError(averages) });
    check.near('excess compressibility', mean(averages), {
      expected,
      relative: restitution === 1 ? 0.03 : 0.04,
      metric: 'Time average of y',
      evidence: 'correlation',
      reason:
        'The statistical error is below 1 %. The rest allows for the small box and, with e < 1, for correlations that kinetic theory leaves out.',
    });
    plot.curves('Excess compressibility', { x: timeAxis, y: { label: 'y', unit: '' } }, [
      { label: 'Carnahan-Starling', style: 'line', x: [times[0], stepper.time], y: [expected, expected] },
      { label: 'computed, in blocks', style: 'points', x: times, y: averages },
    ]);
  },
});
