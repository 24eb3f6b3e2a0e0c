import { z } from 'zod';
import { allowedIn, boxAround, createSuspension } from '../../coupling/create-suspension.js';
import { couplings } from '../../coupling/options.js';
import type { Suspension } from '../../coupling/suspension.js';
import { createFlow } from '../../flow/create-flow.js';
import { createGrid, eachAxis } from '../../grid/grid.js';
import { periodicAxes } from '../../grid/sides.js';
import type { Blame } from '../findings.js';
import { type Cloud, type Kind, measured, type Running, short, siUnits } from '../kind.js';
import { findExtreme } from '../output/shares.js';
import { type Entries, mapping, optional, triple, Values } from '../values.js';
import { diagnoseBubble, rayleighPlessetOf } from './bubbles.js';
import { chargesOf, clusteringOf, withCharges } from './charge-entries.js';
import { boxOf, contactsOf, hardSpheresOf } from './contact-entries.js';
import { dragOf } from './drag-entry.js';
import { type FlowEntries, flowBlame, flowKind, flowOptions, runningFlow } from './flow.js';
import { flowEntries } from './flow-entries.js';
import { cornersOf, groupsOf, placeGroups } from './groups.js';
import { surveyStart } from './overlaps.js';
import { followsParticle, parcelBlame, parcelEntries, runningParcels, withParcelFields } from './parcels.js';
import { cloudOf, contactBlame, diagnoseParticles, particleTotals } from './particles.js';

function couplingEntries(values: Values) {
  /** Refuses an entry that the coupling which was chosen does not have. */
  const only = <Schema extends z.ZodType>(name: keyof typeof allowedIn, schema: Schema): Schema =>
    schema.refine(
      (value) => {
        const { coupling } = values.sections;
        return !value || !coupling || allowedIn[name].includes(coupling as string);
      },
      `needs ${allowedIn[name].join(' or ')} coupling`,
    );
  return {
    coupling: z
      .enum(couplings)
      .describe('two-way: the fluid feels the particles; volumetric: it also makes room for them'),
    ...optional({
      box: boxOf(values),
      contacts: contactsOf(values),
      hardSpheres: hardSpheresOf(values),
      ...parcelEntries(values),
      charges: chargesOf(values),
      forces: mapping(
        optional({
          drag: dragOf(values, ['forces', 'drag']).describe('Default: schiller-naumann'),
          buoyancy: z.boolean(),
          pressureGradient: z.boolean(),
          addedMass: values.nonNegative('', 'The coefficient: 0.5 for a lone sphere. Default 0.'),
          lift: values.number('', 'The coefficient. Default 0.'),
          sizeChange: z.boolean(),
          history: z.boolean().describe('The Basset force'),
          surfaceTension: values.positive('N/m', 'Gives each particle its own Eötvös number.'),
        }),
      ),
      transfer: z
        .discriminatedUnion('kernel', [
          mapping({ kernel: z.enum(['trilinear', 'four-point', 'overlap']) }),
          mapping({ kernel: z.literal('gaussian'), deviation: values.positive('m') }),
          mapping({ kernel: z.literal('filter'), width: values.positive('m', 'At half height.') }),
        ])
        .describe('Between particles and the grid. Default: trilinear'),
      radius: values.formula('m', ['t', 'R0', 'species'], 'How the particles grow or shrink.'),
      rayleighPlesset: rayleighPlessetOf(values),
      stepsPerResponse: values.between(1, 1e6, 'The fewest sub-steps in a response time. Default 3.'),
      sampling: z.enum(['sub-step', 'step']).describe('How often the particles sample the fluid'),
      implicitDrag: only('implicitDrag', z.boolean()),
      heating: only(
        'heating',
        mapping({
          heatCapacity: values.positive('J/(kg K)'),
          temperature: values.positive('K', 'At the start.'),
          absorbed: values.nonNegative('W/m^2', 'The intensity of the radiation times the emissivity.').optional(),
          nusselt: values.nonNegative('', 'Default 2.').optional(),
        }),
      ),
      effectiveViscosity: only('effectiveViscosity', z.boolean()),
      smagorinsky: only('smagorinsky', values.between(0, 1, 'The constant of the eddy viscosity. Default 0.')),
      particleStress: only(
        'particleStress',
        mapping({
          pressure: values.nonNegative('Pa'),
          exponent: values.between(1, 20, 'Of the solid fraction. Default 1.').optional(),
          packingLimit: values.between(0.01, 0.9, 'The solid fraction that no cell reaches.'),
        }),
      )
        .refine(() => !followsParticle(values), 'parcels can leave, so no probe can follow one; probe a point instead')
        .describe('MP-PIC: a stress on the grid in place of collisions'),
      prescribed: only(
        'prescribed',
        mapping({ velocity: triple(values.formula('m/s')), pressure: values.formula('Pa').optional() }),
      ).describe('Takes the place of the flow solver'),
      tracers: only('tracers', z.boolean()).describe('The particles move with the fluid'),
    }),
  };
}

function suspensionEntries(values: Values) {
  return {
    ...flowEntries(values),
    ...couplingEntries(values),
    clustering: clusteringOf(values).optional(),
    particles: groupsOf(values),
  };
}

const blame: Blame = [
  [/particleStress|packing limit/, 'particleStress'],
  ...parcelBlame,
  [/Gaussian|filter|solid fraction/, 'transfer'],
  [/sampling at every/, 'sampling'],
  [/either smagorinsky/, 'smagorinsky'],
  [/pulsate/, 'boundaries'],
  [/rayleighPlesset|bubble \d/, 'rayleighPlesset'],
  [/heated/, 'heating'],
  [/tracers/, 'tracers'],
  [/the radius/, 'radius'],
  [/needs a constant fluid/, 'fluid', 'model'],
  [/reference density/, 'referenceDensity'],
  [/drag needs|history force needs/, 'fluid', 'viscosity'],
  [/closed box/, 'boundaries'],
  ...contactBlame,
  ...flowBlame,
];

async function running(suspension: Suspension, entries: FlowEntries): Promise<Running> {
  const { flow, particles, stepper, parts } = suspension;
  const fluid = runningFlow(flow, entries);
  const { domain } = fluid;
  const heat = parts.heating ? [measured('temperature', 'Temperature', 'K', parts.heating.heat.temperature)] : [];
  const { impulse } = parts.forces;
  const pushes = impulse ? [measured('force', 'Force of the fluid', 'N', impulse.x, impulse.y, impulse.z)] : [];
  const perStep = (column: Cloud[number]): Cloud[number] => ({
    ...column,
    components: column.components.map((part) => part.map((value) => value / (flow.lastStep || 1))),
  });
  const cloud = async (): Promise<Cloud> =>
    (await cloudOf(particles, [...heat, ...pushes])).map((column) =>
      column.name === 'force' ? perStep(column) : column,
    );
  if (!parts.tracers && !parts.parcels) fluid.warnings.push(...(await surveyStart(stepper)));
  const own: Running = {
    ...fluid,
    simulation: suspension,
    extent: `${fluid.extent}, ${particles.count} particle${particles.count === 1 ? '' : 's'}`,
    domain: {
      ...domain,
      async read(name) {
        if (name === 'particleStress')
          return measured(name, 'Particle stress', 'Pa', await suspension.readParticleStress());
        if (name === 'solidFraction') return measured(name, 'Solid fraction', '', await suspension.readSolidFraction());
        return domain.read(name);
      },
    },
    totals: async () => [...particleTotals(await cloud()), ...(await fluid.totals())],
    particles: cloud,
    async diagnose(message) {
      if (/solid fraction reaches|packing limit|particle stress/.test(message)) {
        const fullest = await findExtreme(domain, flow.mesh.slabs, async () => [await suspension.readSolidFraction()]);
        const apart = parts.dense
          ? 'the cells hold too few parcels each, or more parcels have entered than fit'
          : 'without contacts, nothing keeps the particles apart';
        const cause = stepper.contacts
          ? 'the cells or the kernel are too small for the particles, or the contacts too soft'
          : apart;
        return {
          place: fullest?.place,
          sign: `the solid fraction is highest there, at ${short(fullest?.value ?? 1)}`,
          cause,
        };
      }
      if (/bubble \d/.test(message)) return diagnoseBubble(particles, message);
      if (!/particles diverged|radius|tracer|jammed/.test(message)) return fluid.diagnose(message);
      return diagnoseParticles(await cloud(), message, fluid.warnings);
    },
  };
  return runningParcels(own, suspension);
}

export const suspensionKind: Kind<ReturnType<typeof suspensionEntries>> = {
  name: 'particles in a flow',
  units: siUnits,
  claims: () => true,
  sections: suspensionEntries,
  fields: (given) =>
    withParcelFields(given, [
      ...flowKind.fields(given),
      ...(given?.coupling === 'one-way' ? [] : ['solidFraction']),
      ...(!given || given.particleStress ? ['particleStress'] : []),
    ]),
  async build({ particles: groups, clustering, ...entries }, workshop) {
    const { backend, findings } = workshop;
    const ofCoupling = couplingEntries(new Values());
    const part = (own: boolean) =>
      Object.fromEntries(Object.entries(entries).filter(([name]) => name in ofCoupling === own));
    const [ofFlow, options] = [part(false) as FlowEntries, part(true) as Entries<ReturnType<typeof couplingEntries>>];
    const flow = await findings.attempt(['boundaries'], () => flowOptions(ofFlow, backend));
    if (!flow) return undefined;
    const [grid, periodic] = [createGrid(flow.grid, 0), periodicAxes(flow.boundaries ?? {})];
    const box = await findings.attempt(['box'], () => boxAround({ grid, periodic }, options.box));
    const [ofBox, ofGrid] = [cornersOf(box ?? {}), cornersOf(boxAround({ grid, periodic }))];
    const corners = [
      eachAxis((axis) => Math.max(ofBox[0][axis], ofGrid[0][axis])),
      eachAxis((axis) => Math.min(ofBox[1][axis], ofGrid[1][axis])),
    ] as const;
    const collide = Boolean(options.contacts ?? options.hardSpheres);
    const particles = box ? await placeGroups(groups, { box, corners, collide }, workshop) : [];
    // What is wrong with the flow should be told in the same message.
    if (findings.any) return void (await findings.attempt(['fluid'], () => createFlow(flow), flowBlame));
    const create = async (): Promise<Running> =>
      running(await createSuspension({ ...options, flow, particles }), ofFlow);
    const built = await findings.attempt(['fluid'], create, blame);
    return built && withCharges(built, clustering, workshop);
  },
};
