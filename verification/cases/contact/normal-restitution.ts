import {
  type Backend,
  type ContactOptions,
  InputError,
  ParticleStepper,
  Particles,
  type Sphere,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { hertzImpact, sphereMass, springDashpot } from '../../oracles/impacts.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { floor, garg, usual } from './common.js';

const parameters = {
  law: parameter.choice('linear', ['linear', 'hertz-mindlin'], { description: 'Contact law' }),
  restitution: parameter.between(0.5, 0.05, 1, {
    description: 'Lowest of six restitutions that run up to 1',
    symbol: 'e',
  }),
  radius: usual.radius(1e-3),
  radiusRatio: parameter.positive(1.7, { description: 'Radius of the second sphere over that of the first' }),
  density: usual.density(2500),
  speed: usual.speed(1),
  stiffness: usual.stiffness(1e5),
  youngsModulus: usual.youngsModulus(7e10),
  poissonRatio: usual.poissonRatio(0.25),
};

type Values = Record<Exclude<keyof typeof parameters, 'law'>, number> & { law: string };

/** The exact impact on a second sphere or on a wall. For Hertz, the duration and overlap are the elastic ones. */
function exactImpact(params: Values, partner: string): { duration: number; overlap: number } {
  const { radius, radiusRatio, density, speed, stiffness, restitution } = params;
  const [mass, reduced] = [3, 1].map((power) => (partner === 'wall' ? 1 : 1 / (1 + radiusRatio ** -power)));
  const inertia = mass * sphereMass(radius, density);
  if (params.law !== 'linear')
    return hertzImpact(inertia, reduced * radius, params.youngsModulus / (2 * (1 - params.poissonRatio ** 2)), speed);
  return {
    duration: springDashpot(inertia, stiffness, restitution).duration,
    overlap: speed * Math.sqrt(inertia / stiffness),
  };
}

/** Sends the first sphere down on the second or, if there is none, on the floor. */
async function strike(backend: Backend, spheres: Sphere[], contacts: ContactOptions, step: number) {
  const particles = new Particles(backend, spheres, { box: spheres.length > 1 ? {} : floor });
  const stepper = new ParticleStepper(particles, { contacts });
  const observe = async () => {
    const states = await particles.read();
    const [first, second] = states;
    return {
      overlap: first.radius - first.position[2] + (second ? second.radius + second.position[2] : 0),
      closing: (second?.velocity[2] ?? 0) - first.velocity[2],
      momentum: sum(states.map(({ mass, velocity }) => mass * velocity[2])),
    };
  };
  const start = await observe();
  let [now, deepest] = [start, 0];
  // Ends well clear of the contact, or gives up.
  while ((now.closing > 0 || now.overlap > 2 * step * now.closing) && stepper.time < 2e4 * step) {
    await stepper.advance(step);
    now = await observe();
    deepest = Math.max(deepest, now.overlap);
  }
  const duration = stepper.time - now.overlap / now.closing + start.overlap / start.closing;
  return {
    restitution: -now.closing / start.closing,
    duration,
    overlap: deepest,
    drift: now.momentum / start.momentum - 1,
  };
}

export default defineCase({
  id: 'contact/normal-restitution',
  title: 'Head-on restitution',
  purpose:
    'The restitution that is asked for must come out, between unequal spheres and at a wall, and the contact must last as long as theory says, t_col. The mass and the radius are the reduced ones of the pair, a wall is of the same material, and δ is the overlap.',
  equations: [
    String.raw`\text{linear:}\quad t_\mathrm{col} = \sqrt{m_\mathrm{eff}(\pi^2 + \ln^2 e)/k}`,
    String.raw`\text{Hertz, } e = 1\text{:}\quad F = K\delta^{3/2}, \quad \delta_\mathrm{max} = \left(\frac{5 m_\mathrm{eff} v_0^2}{4K}\right)^{2/5}, \quad t_\mathrm{col} = 2.94328\,\frac{\delta_\mathrm{max}}{v_0}`,
    String.raw`K = \frac{2E\sqrt{r_\mathrm{eff}}}{3(1 - \nu^2)}`,
  ],
  sources: [`${garg}, Eqs 28-34`],
  parameters,
  variants: [
    { name: 'linear', tier: 'quick' },
    { name: 'hertz-mindlin', tier: 'quick', params: { law: 'hertz-mindlin' } },
  ],
  validate(params) {
    if (exactImpact(params, 'sphere').overlap > (params.radius * (1 + params.radiusRatio)) / 2) {
      throw new InputError(
        'the spheres are too soft for this speed: they would sink more than halfway into each other',
      );
    }
  },
  async run({ params, backend, check, plot, values }) {
    const { law, radius, radiusRatio, density, speed, stiffness, youngsModulus, poissonRatio } = params;
    const asked = [0, 1, 2, 3, 4, 5].map((index) => 1 - ((1 - params.restitution) * (5 - index)) / 5);
    const material = law === 'linear' ? { stiffness } : { youngsModulus, poissonRatio };
    const curves: Curve[] = [{ label: 'exact', style: 'line', x: asked, y: asked }];
    const grounds = {
      tolerance: 5e-3,
      evidence: 'exact',
      reason: 'A first-order method reaches this with the step of t_col/1000.',
    } as const;
    for (const partner of ['sphere', 'wall']) {
      const runs = [];
      for (const restitution of asked) {
        const exact = exactImpact({ ...params, restitution }, partner);
        const step = exact.duration / 1000;
        const spheres: Sphere[] = [
          { position: [0, 0, radius + 2.3 * speed * step], velocity: [0, 0, -speed], radius, density },
        ];
        if (partner === 'sphere')
          spheres.push({ position: [0, 0, -radiusRatio * radius], radius: radiusRatio * radius, density });
        runs.push({ exact, ...(await strike(backend, spheres, { law, ...material, restitution }, step)) });
      }
      const elastic = runs[5];
      values({ [`${partner}Restitution`]: runs[0].restitution, [`${partner}Duration`]: runs[0].duration });
      curves.push({
        label: `against a ${partner}`,
        style: 'points',
        x: asked,
        y: runs.map(({ restitution }) => restitution),
      });
      check.small(
        `${partner}: restitution`,
        largestMagnitude(runs.map(({ restitution }, index) => restitution / asked[index] - 1)),
        {
          ...grounds,
          metric: 'Largest relative error of the ratio of speeds after and before',
        },
      );
      check.small(
        `${partner}: duration`,
        largestMagnitude(
          (law === 'linear' ? runs : [elastic]).map(({ duration, exact }) => duration / exact.duration - 1),
        ),
        {
          ...grounds,
          metric: `Largest relative error of the time in contact${law === 'linear' ? '' : ', for e = 1'}`,
        },
      );
      check.small(`${partner}: overlap`, elastic.overlap / elastic.exact.overlap - 1, {
        ...grounds,
        metric: 'Relative error of the deepest overlap, for e = 1',
      });
      if (partner === 'wall') continue;
      check.small('momentum', largestMagnitude(runs.map(({ drift }) => drift)), {
        tolerance: 1e-12,
        metric: 'Largest relative change of the momentum of the pair',
        evidence: 'conservation',
        reason: 'Round-off over some thousand steps.',
      });
    }
    plot.curves('Restitution', { x: { label: 'Asked for', unit: '' }, y: { label: 'Computed', unit: '' } }, curves);
  },
});
