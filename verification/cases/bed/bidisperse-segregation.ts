import {
  type Backend,
  ParticleStepper,
  Particles,
  randomSites,
  type Sphere,
  type Triple,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean, standardError, sum } from '../../oracles/norms.js';
import { segregationIndex } from '../../oracles/segregation.js';
import { balanceEquation } from './balance.js';
import { air, bedParameters, type Column, sphereVolume } from './column.js';
import { runBed } from './run.js';
import { readInPlace, showSlice } from './views.js';

const size = [0.05, 0.015, 0.45] as const;
const density = 2525;
/** Large, then small. */
const diameters = [2.5e-3, 1.5e-3];
const counts = [5980, 9240];
const volumes = counts.map((count, species) => count * sphereVolume(diameters[species]));
const species = counts.flatMap((count, own) => new Array<number>(count).fill(own));
const radii = species.map((own) => diameters[own] / 2);
const packings = 12;
/** The start has a solid fraction of 1/2: from a looser one, the fall would crush these soft spheres. */
const top = sum(volumes) / (0.5 * size[0] * size[1]);
const box = { x: { walls: [0, size[0]] }, y: { periodic: [0, size[1]] }, z: { walls: [0, top] } } as const;

function indexOf(heights: ArrayLike<number>, sizes: ArrayLike<number>): number {
  const [large, small] = diameters.map((diameter) =>
    Float64Array.from(heights).filter((_, index) => sizes[index] === diameter / 2),
  );
  return segregationIndex(small, large, volumes[1] / sum(volumes));
}

function indexAt(sites: readonly Triple[]): number {
  return indexOf(
    sites.map((site) => site[2]),
    radii,
  );
}

/** Random insertion cannot reach that density, so it places spheres of two thirds the size. */
function scatterSites(backend: Backend, seed: number): Promise<Triple[]> {
  const shrunk = radii.map((radius) => (2 / 3) * radius);
  return randomSites(backend, { radii: shrunk, lower: [0, 0, 0], upper: [size[0], size[1], top], box, seed });
}

/** Lets the full spheres push each other apart, and stops them after every collision time. */
async function relax(backend: Backend, sites: readonly Triple[]): Promise<Sphere[]> {
  const unitMasses = sites.map((position, index) => ({ position, radius: radii[index], mass: 1 }));
  const particles = new Particles(backend, unitMasses, { box });
  const stepper = new ParticleStepper(particles, { contacts: { stiffness: 1, restitution: 0.5, stepsPerContact: 15 } });
  for (let round = 0; round < 20; round++) {
    await stepper.advance(2);
    for (const column of Object.values(particles.velocity)) backend.fill(column, 0);
    particles.markChanged();
  }
  return (await particles.read()).map(({ position, radius }, index) => ({
    position,
    radius,
    density,
    species: species[index],
  }));
}

export default defineCase({
  id: 'bed/bidisperse-segregation',
  title: 'Segregation of two sizes',
  purpose:
    "Spheres of 2.5 and 1.5 mm start mixed, in a flow that barely fluidizes the large ones. The small ones work their way to the top. The column has a third of the published width, and the published rate is in a figure only, so the case asks for segregation of the right sense that chance cannot explain. The default drag law is Gidaspow's, since with the paper's, Tenneti's, this flow would not lift the large spheres. The index s is 0 for a mixture and 1 for two layers; x is a share of the solid volume.",
  equations: [
    String.raw`s = \frac{\langle z_{\text{small}}\rangle / \langle z_{\text{large}}\rangle - 1}{S_{\max} - 1}, \qquad S_{\max} = \frac{2 - x_{\text{small}}}{1 - x_{\text{small}}}`,
    balanceEquation,
  ],
  sources: [
    'Capecelatro and Desjardins (2013), An Euler-Lagrange strategy for simulating particle-laden flows, section 6.3',
  ],
  parameters: {
    superficialVelocity: parameter.positive(1.3, {
      description: 'Superficial velocity of the gas',
      symbol: 'U',
      unit: 'm/s',
    }),
    ...bedParameters({ endTime: 30, particleStep: 1e-4, restitution: 0.9, friction: 0.1, drag: 'gidaspow' }),
  },
  variants: [{ tier: 'extended' }],
  async run(context) {
    const { params, backend, check, plot, values } = context;
    const column: Column = {
      size,
      cells: [10, 3, 90],
      gas: air,
      density,
      diameters,
      background: params.superficialVelocity,
      periodicDepth: true,
    };
    const scatterings: Triple[][] = [];
    for (let packing = 0; packing < packings; packing++)
      scatterings.push(await scatterSites(backend, params.seed + packing));
    const spheres = await relax(backend, scatterings[0]);
    const chance = scatterings.map((sites) => indexAt(sites));
    const initial = indexAt(spheres.map(({ position }) => position));
    const scatter = standardError(chance) * Math.sqrt(packings);
    const history = { x: [0], y: [initial] };
    const { bed } = await runBed(context, column, spheres, {
      startUp: 1 / 30,
      every: 0.1,
      async measure(bed) {
        const { position, radius } = bed.particles;
        history.x.push(bed.time);
        history.y.push(indexOf(await readInPlace(bed, position.z), await readInPlace(bed, radius)));
      },
    });
    const final = mean(history.y.slice(-Math.ceil(history.y.length / 10)));
    check.small('index at the start', initial, {
      tolerance: 0.03,
      metric: 'The segregation index of the packing',
      evidence: 'conservation',
      reason: 'The start must be mixed: about four times the scatter of a random packing.',
    });
    check.atLeast('rise of the index', final - initial, {
      limit: 3 * scatter,
      metric: 'The mean of the index over the last tenth of the run, less its value at the start',
      evidence: 'conservation',
      reason: `Three times its standard deviation over ${packings} random packings.`,
    });
    values({ initialIndex: initial, finalIndex: final, indexScatter: scatter });
    plot.curves('Segregation', { x: { label: 'Time', unit: 's' }, y: { label: 'Segregation index', unit: '' } }, [
      { label: 'computed', style: 'line', ...history },
      { label: 'limit of chance', style: 'dashed', x: [0, params.endTime], y: [0, 0].fill(initial + 3 * scatter) },
    ]);
    await showSlice(context, bed, column, {
      top: 0.25,
      colour: { quantity: { label: 'Diameter', unit: 'm' }, of: ({ radius }) => 2 * radius },
    });
  },
});
