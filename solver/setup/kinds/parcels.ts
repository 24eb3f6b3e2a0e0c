// The section `parcels`, and what a run with it also writes.
import { z } from 'zod';
import type { Suspension } from '../../coupling/suspension.js';
import { estimators, fates, sideNames, thinnings } from '../../parcels/options.js';
import type { Blame } from '../findings.js';
import { measured, type Running } from '../kind.js';
import { type Given, mapping, needsOneOf, optional, pair, peek, triple, type Values } from '../values.js';

function injectorOf(values: Values) {
  const shape = optional({
    side: z.enum(sideNames),
    disc: mapping({ centre: values.place('m'), normal: values.vector(''), diameter: values.nonNegative('m') }),
    solidFraction: values.formula('', undefined, 'On a side: that of the stream which enters at the velocity.'),
    volumeRate: values.formula('m^3/s', ['t'], 'Of the particles, spread evenly over the area.'),
    velocity: triple(values.formula('m/s')),
    diameter: values.positive('m'),
    radius: values.positive('m'),
    density: values.positive('kg/m^3'),
    mass: values.positive('kg'),
    species: values.count(0),
    weight: values.positive('', 'The particles in each parcel. Default 1.'),
    parcelsPerCell: values.positive(
      '',
      "On a side, in place of weight: the parcels in each cell's volume of the stream.",
    ),
  });
  const choices = [
    ['side', 'disc'],
    ['solidFraction', 'volumeRate'],
    ['diameter', 'radius'],
    ['density', 'mass'],
  ];
  return mapping(shape)
    .superRefine((injector, context) => {
      for (const names of choices) needsOneOf(names, injector, context);
    })
    .transform(({ diameter = 0, radius = diameter / 2, ...rest }) => ({ ...rest, radius }));
}

/** Whether some probe does. */
export function followsParticle({ given }: Values): boolean {
  const probes = peek(given, 'probes');
  return Array.isArray(probes) && probes.some((probe) => peek(probe, 'particle') !== undefined);
}

export function parcelEntries(values: Values) {
  const fate = z.enum(fates);
  const ends = z.union([fate, pair(fate)]);
  return {
    parcels: mapping(
      optional({
        injectors: z.array(injectorOf(values)).min(1, 'must list an injector'),
        sides: mapping(optional({ x: ends, y: ends, z: ends })).describe(
          'Default: open and outflow sides remove, and the others reflect',
        ),
        restitution: values.between(0, 1, 'Where a side reflects. Default 1.'),
        targetPerCell: values.count(1, 'Number control: a cell with parcels keeps from half to twice so many.'),
        thinning: z.enum(thinnings).describe('Of a cell that has too many parcels. Default: unbiased'),
        estimator: z.enum(estimators).describe('Of the field particleForce. Default: conventional'),
        seed: values.count(0, 'Of all that is random. Default 1.'),
      }),
    )
      .describe('Particles that enter, leave, are reflected, or are split and merged')
      .refine(() => !followsParticle(values), 'parcels come and go, so no probe can follow one; probe a point instead'),
    capacity: values.count(1, 'The most parcels that there will ever be, for injectors and number control.'),
  };
}

export const parcelBlame: Blame = [
  [/need a capacity|takes no collisions/, 'parcels'],
  [/(?<!heat )capacity/, 'capacity'],
  [/improved estimator/, 'parcels', 'estimator'],
  [/injector|the disc|parcelsPerCell|to inject/, 'parcels', 'injectors'],
  [/no sides for parcels/, 'parcels', 'sides'],
  [/no box of their own/, 'box'],
  [/four-point/, 'transfer'],
  [/weighted parcels|number the species/, 'particles'],
];

export function withParcelFields(given: Given | undefined, fields: string[]): string[] {
  return given && !given.parcels ? fields : [...new Set([...fields, 'solidFraction', 'particleForce'])];
}

/** Adds the estimated fields and the balance. */
export function runningParcels(running: Running, suspension: Suspension): Running {
  const { domain } = running;
  if (!suspension.parts.parcels || !domain) return running;
  const read: typeof domain.read = async (name) => {
    if (name === 'particleForce')
      return measured(name, 'Force on the particles', 'N/m^3', ...(await suspension.estimate()).force);
    if (name !== 'solidFraction' || suspension.parts.reaction) return domain.read(name);
    return measured(name, 'Solid fraction', '', (await suspension.estimate()).solidFraction);
  };
  return {
    ...running,
    domain: { ...domain, read },
    async totals() {
      const { entered, left, held } = await suspension.readBalance();
      return [
        measured('parcels', 'Number of parcels', '', suspension.particles.count),
        measured('massHeld', 'Mass of the particles', 'kg', held.mass),
        measured('massEntered', 'Mass that has entered', 'kg', entered.mass),
        measured('massLeft', 'Mass that has left', 'kg', left.mass),
        ...(await running.totals()),
      ];
    },
  };
}
