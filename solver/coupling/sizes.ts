import type { Field } from '../compute/backend.js';
import { type Compiled, compileFormula, differentiate, type Formula } from '../formula/formula.js';
import { type Mesh, type Quantity, varying } from '../grid/mesh.js';
import { SolverError } from '../input.js';
import type { Particles } from '../particles/particles.js';
import { packVolume, resize } from './sizes.kernel.js';

export interface RadiusLaw {
  readonly radiusAt: Compiled;
  readonly rateAt: Compiled;
}

export async function compileRadius(formula: Formula): Promise<RadiusLaw> {
  const variables = ['t', 'R0', 'species'];
  const radiusAt = await compileFormula('the radius', formula, variables);
  const rate = await differentiate('the radius', formula, 't');
  return { radiusAt, rateAt: await compileFormula('the rate of the radius', rate, variables) };
}

/** The radii of the particles as time passes. */
export class Sizes {
  readonly radiusRate: Quantity;
  private readonly givenRadius: Field;

  constructor(
    mesh: Mesh,
    private readonly particles: Particles,
    private readonly law?: RadiusLaw,
    /** Whether the radii change, by that law or otherwise. */
    changing = law !== undefined,
  ) {
    this.radiusRate = changing ? varying(particles.attachReals('radiusRate')) : mesh.uniform(0);
    this.givenRadius = law ? particles.attachReals('givenRadius') : particles.radius;
  }

  async update(time: number): Promise<void> {
    const { particles, law, givenRadius } = this;
    const radiusRate = this.radiusRate.values;
    if (!law) return;
    const { backend, stored: count, species, radius } = particles;
    if (
      particles.most(await backend.sum(resize, count, { ...law, time, givenRadius, species, radius, radiusRate })) > 0
    )
      throw new SolverError(`at t = ${time} the radius is not positive, or it or its rate is not finite`);
    particles.markChanged();
  }

  /** Fills a bundle with each volume and its rate, and returns the total volume. */
  async packVolumes(items: Field): Promise<number> {
    const { backend, stored, radius, domain } = this.particles;
    const volume = await backend.sum(packVolume, stored, { radius, radiusRate: this.radiusRate, items });
    return domain?.ranks.sum(volume) ?? volume;
  }
}
