import { type Backend, Charges, createRandom, ParticleStepper, Particles } from '../../../solver/index.js';
import { type CaseContext, defineCase } from '../../harness/case.js';
import { type Three, three } from '../../oracles/frames.js';
import { sum } from '../../oracles/norms.js';
import { type MeshDesign, meanNearPotential, meshSums, nearSums } from '../../oracles/particle-mesh.js';
import { seedParameter } from '../flow/frames.js';
import { type Terms, termsOf } from '../flow/terms.js';
import { yao } from './at-rest.js';

const size = [4.3, 5.1, 6.2] as const;
const corner = [-1.7, 6.2, 0.9] as const;
const permittivity = 1 / (4 * Math.PI);
/** The smallest radius. Several pairs are closer. */
const core = 0.3;

interface Design extends MeshDesign {
  readonly count: number;
  readonly splitting: number;
  readonly cutOff: number;
}

// With β r_c near 1 a pair at the cut-off still counts, so none can be missed unseen. With β h near 1 so do the aliases.
const designs: Record<string, Design> = {
  'short cut-off': { count: 300, splitting: 1.1, cutOff: 1.15, cells: [4, 5, 6], degree: 4, gradient: 'spectral' },
  'long cut-off': {
    count: 70,
    splitting: 0.24,
    cutOff: 5.4,
    cells: [6, 4, 5],
    degree: 2,
    gradient: 'finite-difference',
  },
};

async function compareSums(
  backend: Backend,
  terms: Terms,
  name: string,
  design: Design,
  random: () => number,
): Promise<void> {
  const { count, ...options } = design;
  // The first six lie just beyond a face each, where round-off can leave a particle.
  const charges = Array.from({ length: count }, (_, index) => ({
    position: three((axis) => size[axis] * (index >> 1 === axis ? [-1e-14, 1 + 1e-14][index % 2] : random())),
    charge: 2 * random() - 0.9,
  }));
  const [x, y, z] = three((axis) => ({ periodic: [corner[axis], corner[axis] + size[axis]] as const }));
  const spheres = charges.map(({ charge }) => ({ position: corner, charge, radius: core, mass: 1 }));
  const particles = new Particles(backend, spheres, { box: { x, y, z } });
  for (const [axis, column] of Object.values(particles.position).entries())
    await particles.writeColumn(
      column,
      charges.map(({ position }) => corner[axis] + position[axis]),
    );
  const computed = new Charges(particles, { permittivity, ...options });
  const split = { size, ...options };
  const [near, far] = [nearSums(charges, split, core), meshSums(charges, split, design)];
  const mean = meanNearPotential(sum(charges.map(({ charge }) => charge)), split);
  terms.atOnce(
    `P3M with a ${name}: field`,
    (await computed.readFields()).flat(),
    near.flatMap((own, index) => three((axis) => own[axis] + far[index][axis])),
  );
  terms.atOnce(
    `P3M with a ${name}: potential`,
    await computed.readPotentials(),
    near.map((own, index) => own[3] + far[index][3] - mean),
  );
}

/** In open space: the first sub-step, by its length and by the velocities that it leaves. */
async function takeStep({ backend, check }: CaseContext<unknown>, terms: Terms, random: () => number): Promise<void> {
  const [gravity, externalField] = [
    [0.3, -0.8, 0.5],
    [-0.7, 0.2, 0.4],
  ] as const;
  // The strongest field is at the uncharged sphere, and the most charge for its mass is on the fixed one.
  const spheres = [
    { at: [0.5, 0.3, -0.2], charge: -1.3, mass: 0.4 },
    { at: [0, 0, 0], charge: 0.6, mass: 0.7 },
    { at: [0.6, 0.4, -0.1], charge: 0, mass: 2 },
    { at: [3, -2, 1], charge: 0.9, mass: 0.01, fixed: true },
    { at: [-2, 1, 4], charge: 0.2, mass: 1.5 },
  ].map(({ at, fixed = false, ...rest }) => ({
    ...{ fixed, radius: 0.01, ...rest },
    position: three((axis) => at[axis] + 0.02 * random()),
    velocity: three(() => (fixed ? 0 : random() - 0.5)),
  }));
  const fieldsAt = (places: readonly Three[]): Three[] =>
    places.map((own) =>
      three((axis) =>
        sum(
          places.map((place, other) =>
            place === own
              ? 0
              : (spheres[other].charge * (own[axis] - place[axis])) /
                Math.hypot(...three((along) => own[along] - place[along])) ** 3,
          ),
        ),
      ),
    );
  const largest = (values: number[]): number => Math.max(...values.map(Math.abs));
  const fields = fieldsAt(spheres.map(({ position }) => position));
  const charge = largest(spheres.map((sphere) => sphere.charge));
  const distance = Math.sqrt(charge / largest(fields.map((field, own) => spheres[own].charge && Math.hypot(...field))));
  const response = largest(spheres.map((sphere) => (sphere.fixed ? 0 : sphere.charge / sphere.mass)));
  const acceleration = Math.hypot(...gravity) + response * (charge / distance ** 2 + Math.hypot(...externalField));
  const speed = largest(spheres.map(({ velocity }) => Math.hypot(...velocity)));
  const limit = 1 / (10 * (speed / distance + Math.sqrt(acceleration / distance)));

  const advance = async (interval: number): Promise<ParticleStepper> => {
    const stepper = new ParticleStepper(new Particles(backend, spheres), {
      gravity,
      charges: { permittivity, externalField },
    });
    await stepper.advance(interval);
    return stepper;
  };
  const step = limit * (1 - 1e-9);
  const [within, beyond] = [await advance(step), await advance(limit * (1 + 1e-9))];
  check.small('limit on the step', Math.abs(within.steps - 1) + Math.abs(beyond.steps - 2), {
    tolerance: 0,
    metric:
      'Steps too many or too few, where one must cover an interval a billionth below the limit, and two one as far above it',
    evidence: 'exact',
    reason: 'It is a count.',
  });
  const kick = (velocities: Three[], felt: Three[]): Three[] =>
    spheres.map(({ fixed, charge, mass }, own) =>
      three((axis) =>
        fixed
          ? 0
          : velocities[own][axis] +
            (step / 2) * (gravity[axis] + (charge / mass) * (felt[own][axis] + externalField[axis])),
      ),
    );
  const midway = kick(
    spheres.map(({ velocity }) => velocity),
    fields,
  );
  const places = spheres.map(({ position }, own) => three((axis) => position[axis] + step * midway[own][axis]));
  terms.atOnce(
    'velocities after a step',
    (await within.particles.read()).flatMap(({ velocity }) => velocity),
    kick(midway, fieldsAt(places)).flat(),
  );
}

export default defineCase({
  id: 'charge/term-by-term',
  title: 'P3M and the step of charges, against their definitions',
  purpose:
    'P3M is given a mesh so coarse and a cut-off so sharp that its own errors are large, and must make exactly those errors: the field and the potential at every charge are compared with plain sums over the images within the cut-off and over the modes of the mesh. Some pairs are closer than a radius, and some charges lie on the faces of the box. Then five spheres in open space take one step. Below, W is the spline, G the influence function, E the field, E₀ its external part and v the highest speed; the mean of the potential is taken out. Units are such that 1/(4π ε) = 1.',
  equations: [
    String.raw`\phi_i = \sum_{r < r_c}{}' q_j\,\frac{\operatorname{erfc}\beta r}{r} - \frac{2\beta q_i}{\sqrt\pi} + \frac1V\sum_{\mathbf k\neq 0}\hat G(\mathbf k)\,\hat W_i(\mathbf k)\sum_j q_j \hat W_j^*(\mathbf k) - \bar\phi, \qquad \hat W_i = \sum_{\text{nodes}} W(\mathbf x_i - \mathbf x_n)\,e^{i\mathbf k\cdot\mathbf x_n}`,
    String.raw`\frac1{\Delta t} = 10\left(\frac vr + \sqrt{\frac ar}\right), \qquad r = \sqrt{\frac{|q|_{\max}}{E_{\max}}}, \qquad a = g + \left|\frac qm\right|_{\max}(E_{\max} + E_0)`,
  ],
  sources: [`${yao}, section III`],
  parameters: { seed: seedParameter },
  async run(context) {
    const [terms, random] = [termsOf(context), createRandom(context.params.seed)];
    for (const [name, design] of Object.entries(designs))
      await compareSums(context.backend, terms, name, design, random);
    await takeStep(context, terms, random);
    terms.show();
  },
});
