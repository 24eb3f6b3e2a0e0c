import { z } from 'zod';
import type { Field } from '../../compute/backend.js';
import type { Integers } from '../../compute/kernel.js';
import { eachAxis } from '../../grid/grid.js';
import { Particles } from '../../particles/particles.js';
import { integrators } from '../../particles/schemes.js';
import { ParticleStepper } from '../../particles/stepper.js';
import type { VectorField } from '../../particles/vector.kernel.js';
import type { Blame } from '../findings.js';
import {
  type Causes,
  type Cloud,
  causeOf,
  columnOf,
  type Diagnosis,
  type Kind,
  type Measured,
  measured,
  type Running,
  short,
  siUnits,
} from '../kind.js';
import { ranksSharing, suspectsIn } from '../output/shares.js';
import { indexOfLargest, magnitudes } from '../sampling.js';
import { mapping, optional, type Values } from '../values.js';
import { chargeBlame, chargesOf, clusteringOf, withCharges } from './charge-entries.js';
import { boxOf, contactsOf, hardSpheresOf } from './contact-entries.js';
import { cornersOf, groupsOf, placeGroups } from './groups.js';
import { surveyStart } from './overlaps.js';

/** Between two looks at the clock. */
const subSteps = 20;

export const contactBlame: Blame = [
  ...chargeBlame,
  [/may not overlap|a store of|the weights of|neighbouring pairs/, 'particles'],
  [/periodic (\w )?axis/, 'box'],
  [/Hamaker|cohesion|minimumGap|youngsModulus|poissonRatio|tiffness|pair of species/, 'contacts'],
];

/**
 * Oldest first; but over ranks each has only its own, in no order. Unless parcels come and go, the identities are the
 * places in the set-up.
 */
export async function cloudOf(particles: Particles, more: readonly Measured<Field>[] = []): Promise<Cloud> {
  const { backend, count, stored, counters, weight, envelope, domain } = particles;
  const identity = domain ? [] : await particles.valuesOf(particles.identity);
  if (counters.added > count && !domain)
    for (const [rank, place] of (await particles.places()).entries()) identity[place] = rank;
  const vector = ({ x, y, z }: VectorField): Field[] => [x, y, z];
  const inOrder = async (column: Field<Float64Array | Integers>): Promise<Float64Array | Int32Array> => {
    if (domain) return backend.read(column, 0, stored);
    const values = await particles.valuesOf(column);
    const ordered = values.slice();
    for (let place = 0; place < count; place++) ordered[identity[place]] = values[place];
    return ordered;
  };
  const columns: Measured<Field<Float64Array | Integers>>[] = [
    measured('position', 'Position', 'm', ...vector(particles.position)),
    measured('radius', 'Radius', 'm', particles.radius),
    measured('velocity', 'Velocity', 'm/s', ...vector(particles.velocity)),
    measured('spin', 'Spin', 'rad/s', ...vector(particles.spin)),
    measured('mass', 'Mass', 'kg', particles.mass),
    measured('species', 'Species', '', particles.species),
    measured('identity', 'Identity', '', particles.identity),
    ...(weight ? [measured('weight', 'Weight', '', weight)] : []),
    ...(envelope === particles ? [] : [measured('parcelRadius', 'Radius of the parcel', 'm', envelope.radius)]),
    ...more,
  ];
  return Promise.all(
    columns.map(async (column) => ({
      ...column,
      ...(domain && { ranks: domain.ranks }),
      components: await Promise.all(column.components.map(inOrder)),
    })),
  );
}

export function particleTotals(cloud: Cloud): Measured<number>[] {
  const [position, velocity, spin, [radius], [parcelRadius], [mass], [temperature], [weight]] = [
    'position',
    'velocity',
    'spin',
    'radius',
    'parcelRadius',
    'mass',
    'temperature',
    'weight',
  ].map((name) => columnOf(cloud, name));
  const weighted = (value: (index: number) => number): number => {
    let total = 0;
    for (let index = 0; index < mass.length; index++) total += (weight?.[index] ?? 1) * mass[index] * value(index);
    return ranksSharing(cloud)?.sum(total) ?? total;
  };
  const whole = weighted(() => 1) || 1;
  const mean = (column: ArrayLike<number>): number => weighted((index) => column[index]) / whole;
  const square = ([x, y, z]: typeof spin, index: number): number => x[index] ** 2 + y[index] ** 2 + z[index] ** 2;
  const energy = weighted(
    (index) => square(velocity, index) / 2 + ((parcelRadius ?? radius)[index] ** 2 * square(spin, index)) / 5,
  );
  return [
    measured('particleEnergy', 'Kinetic energy of the particles', 'J', energy),
    measured('particleVelocity', 'Mean velocity of the particles', 'm/s', ...velocity.map(mean)),
    measured('particleCentre', 'Centre of mass of the particles', 'm', ...position.map(mean)),
    ...(temperature
      ? [measured('particleTemperature', 'Mean temperature of the particles', 'K', mean(temperature))]
      : []),
  ];
}

/** The place of the first particle that has lost its velocity, or else of the fastest. */
function suspectOf(cloud: Cloud): number {
  const [position, speeds] = [columnOf(cloud, 'position'), magnitudes(columnOf(cloud, 'velocity'))];
  const lost = speeds.findIndex(
    (speed, index) => !Number.isFinite(speed) && position.every((part) => Number.isFinite(part[index])),
  );
  return lost >= 0 ? lost : indexOfLargest(speeds);
}

export function diagnoseParticles(given: Cloud, message: string, warnings: readonly string[]): Diagnosis {
  const cloud = suspectsIn(given, suspectOf);
  const index = suspectOf(cloud);
  const of = (name: string): number[] => columnOf(cloud, name).map((part) => part[index]);
  const [[identity = -1], speed] = [of('identity'), Math.hypot(...of('velocity'))];
  const causes: Causes = [
    [/jammed/, 'the spheres are too dense for hard collisions; use contacts'],
    [/the radius is/, 'the formula of the radius leaves the positive numbers'],
    [/./, warnings.find((warning) => /overlaps|stability/.test(warning))],
    [/too soft/, 'the contacts are too soft for this speed; make them stiffer, or raise contacts.stepsPerContact'],
  ];
  return {
    place: index >= 0 ? eachAxis((axis) => of('position')[axis]) : undefined,
    sign:
      index >= 0 && !Number.isFinite(speed)
        ? `particle ${identity} has no finite velocity there`
        : `particle ${identity} is the fastest, at ${short(speed)} m/s`,
    cause: causeOf(message, causes) ?? 'a force on the particles changes too fast for their step; shorten the step',
  };
}

function particleEntries(values: Values) {
  return {
    ...optional({
      box: boxOf(values).transform((box) => {
        values.corners = cornersOf(box);
        return box;
      }),
      gravity: values.vector('m/s^2'),
      contacts: contactsOf(values),
      hardSpheres: hardSpheresOf(values),
      charges: chargesOf(values),
      clustering: clusteringOf(values),
      integrator: z.enum(integrators).describe('For particles without a fluid. Default: verlet'),
    }),
    particles: groupsOf(values),
    time: mapping({ end: values.positive('s'), longestStep: values.positive('s').optional() }),
  };
}

export const particlesKind: Kind<ReturnType<typeof particleEntries>> = {
  name: 'particles without a fluid',
  units: siUnits,
  claims: (given) => 'particles' in given && !['grid', 'fluid', 'coupling'].some((name) => name in given),
  sections: particleEntries,
  fields: () => [],
  async build({ particles: groups, box = {}, time: { end, longestStep }, clustering, ...options }, workshop) {
    const collide = Boolean(options.contacts ?? options.hardSpheres);
    const spheres = await placeGroups(groups, { box, corners: cornersOf(box), collide }, workshop);
    const warnings: string[] = [];
    const create = async (): Promise<ParticleStepper> => {
      const stepper = new ParticleStepper(new Particles(workshop.backend, spheres, { box }), {
        ...options,
        longestStep,
      });
      warnings.push(...(await surveyStart(stepper)));
      await stepper.advance(0);
      return stepper;
    };
    const blame: Blame = [[/integrator/, 'integrator'], [/longestStep/, 'time'], ...contactBlame];
    const stepper = await workshop.findings.attempt(['particles'], create, blame);
    if (!stepper) return undefined;
    const running: Running = {
      simulation: stepper,
      extent: `${spheres.length} particle${spheres.length === 1 ? '' : 's'}`,
      warnings,
      clock: () => stepper,
      async advanceTo(time, afterStep) {
        while (time - stepper.time > 4 * Number.EPSILON * time) {
          const limit = stepper.ownLimit;
          const [stride, left] = [Number.isFinite(limit) ? subSteps * limit : end / 500, time - stepper.time];
          await stepper.advance(left < 1.5 * stride ? left : stride);
          await afterStep();
        }
      },
      totals: async () => particleTotals(await cloudOf(stepper.particles)),
      particles: () => cloudOf(stepper.particles),
      diagnose: async (message) => ({
        ...diagnoseParticles(await cloudOf(stepper.particles), message, warnings),
        step: stepper.steps + 1,
      }),
    };
    return withCharges(running, clustering, workshop);
  },
};
