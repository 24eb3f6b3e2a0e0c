import { type Backend, type ContactOptions, ParticleStepper, Particles, type Sphere } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { hamakerEnergy } from '../../oracles/impacts.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { floor, usual, vanDerHoef } from './common.js';

/** The pull on a sphere at each gap above another one or, if there is none, above a wall. */
async function attractions(
  backend: Backend,
  contacts: ContactOptions,
  gaps: readonly number[],
  radius: number,
  other?: number,
): Promise<number[]> {
  const spheres = gaps.flatMap((gap, index): Sphere[] => {
    const x = 10 * index * (radius + (other ?? 0));
    const upper: Sphere = { position: [x, 0, radius + gap], radius, density: 1 };
    return other ? [upper, { position: [x, 0, -other], radius: other, density: 1 }] : [upper];
  });
  const particles = new Particles(backend, spheres, { box: other ? {} : floor });
  const stepper = new ParticleStepper(particles, { contacts });
  await stepper.advance(0);
  const forces = stepper.contacts ? await particles.readColumn(stepper.contacts.force.z) : [];
  return gaps.map((_, index) => -forces[other ? 2 * index : index]);
}

export default defineCase({
  id: 'contact/van-der-waals',
  title: 'Van der Waals attraction',
  purpose:
    'The cohesive force that the contact code applies must be the gradient of Hamaker’s energy, between unequal spheres and at a wall, with its cap at small gaps and its cut-off at large ones. The gap between the surfaces is s.',
  equations: [
    String.raw`V = -\frac A6 \left[\frac{2}{u - 4} + \frac{2}{u} + \ln\frac{u - 4}{u}\right], \qquad u = \frac{(r_1 + r_2 + s)^2 - (r_1 - r_2)^2}{r_1 r_2}`,
    String.raw`F = \frac{dV}{ds} \to \frac{A}{6 s^2}\,\frac{r_1 r_2}{r_1 + r_2} \quad (s \to 0)`,
  ],
  sources: [`${vanDerHoef}, Eqs 35-36`],
  parameters: {
    radius: usual.radius(5e-5),
    radiusRatio: parameter.between(2.5, 1, 100, {
      description: 'Radius of the larger sphere of the unequal pair over that of the smaller',
    }),
    hamaker: parameter.positive(1e-20, { description: 'Hamaker constant', symbol: 'A', unit: 'J' }),
  },
  async run({ params: { radius, radiusRatio, hamaker }, backend, check, plot, values }) {
    const [minimumGap, range] = [1e-4 * radius, 2 * radius];
    const gaps = Array.from({ length: 13 }, (_, index) => radius * 10 ** (index / 4 - 3));
    const contacts = { stiffness: 1, hamaker, cohesion: { minimumGap, range } };
    const curves: Curve[] = [];
    for (const [name, other] of [
      ['equal spheres', radius],
      ['unequal spheres', radiusRatio * radius],
      ['wall', undefined],
    ] as const) {
      const gradient = (gap: number): number => {
        const rise = (share: number): number =>
          hamakerEnergy(hamaker, gap * (1 + share), radius, other) -
          hamakerEnergy(hamaker, gap * (1 - share), radius, other);
        return (8 * rise(5e-3) - rise(1e-2)) / (6e-2 * gap);
      };
      const [capped, beyond, ...computed] = await attractions(
        backend,
        contacts,
        [minimumGap / 3, 1.001 * range, ...gaps],
        radius,
        other,
      );
      const exact = gaps.map(gradient);
      check.small(
        `${name}: gradient of the energy`,
        largestMagnitude([
          ...computed.map((force, index) => force / exact[index] - 1),
          capped / gradient(minimumGap) - 1,
          beyond / exact[12],
        ]),
        {
          tolerance: 1e-6,
          metric: 'Largest relative error at gaps from 0.001 to 1 radius, below the minimum gap and beyond the range',
          evidence: 'exact',
          reason: 'The gradient is a fourth-order difference, good to about 1e-8.',
        },
      );
      check.near(`${name}: near contact`, computed[0], {
        expected: hamaker / (6 * gaps[0] ** 2 * (1 / radius + (other ? 1 / other : 0))),
        relative: 3e-3,
        metric: 'Force in newtons at a gap of 0.001 radii',
        evidence: 'exact',
        reason: 'The next term of the expansion is at most 0.2 %.',
      });
      if (other === radius) values({ force: computed[0] });
      curves.push(
        { label: `${name}, exact`, style: 'line', x: gaps, y: exact },
        { label: `${name}, computed`, style: 'points', x: gaps, y: computed },
      );
    }
    plot.curves(
      'Attraction',
      { x: { label: 'Gap', unit: 'm', logarithmic: true }, y: { label: 'Force', unit: 'N', logarithmic: true } },
      curves,
    );
  },
});
