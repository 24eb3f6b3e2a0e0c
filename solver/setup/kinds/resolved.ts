import type { z } from 'zod';
import { createGrid } from '../../grid/grid.js';
import { periodicAxes } from '../../grid/sides.js';
import { createResolvedFlow } from '../../resolved/create-resolved-flow.js';
import type { Body, BodyState, ResolvedOptions } from '../../resolved/options.js';
import { finestSpacing, rangeOf } from '../../resolved/repulsion.js';
import type { ResolvedFlow } from '../../resolved/resolved-flow.js';
import type { Blame } from '../findings.js';
import { type Causes, type Cloud, causeOf, type Kind, measured, type Running, siUnits } from '../kind.js';
import { mapping, optional, peek, type Values } from '../values.js';
import { bodiesOf, placeBodies } from './bodies.js';
import { type FlowEntries, flowBlame, flowOptions, runningFlow } from './flow.js';
import { flowEntries } from './flow-entries.js';

function resolvedEntries(values: Values) {
  const { grid, fluid, boundaries, initial, gravity, referenceDensity, force, pressureSolver, time } =
    flowEntries(values);
  const isConstant = (given: z.output<typeof fluid>): boolean => (peek(given, 'model') ?? 'constant') === 'constant';
  return {
    ...{ grid, boundaries, initial, gravity, referenceDensity, force, pressureSolver, time },
    fluid: values.given ? fluid.refine(isConstant, 'resolved bodies need a constant fluid') : fluid,
    bodies: bodiesOf(values),
    ...optional({
      repulsion: mapping(
        optional({
          range: values.positive('m', 'Default: two of the finest cells.'),
          acceleration: values.positive('m/s^2', 'The force at contact over the mass. Default: follows the motion.'),
          damping: values.between(0, 10, 'The damping ratio. Default 1.'),
        }),
      ).describe('Keeps the bodies from each other and from the sides'),
      viscousTolerance: values.between(
        1e-15,
        0.1,
        'The share of the error of its guess that the viscous solve leaves.',
      ),
    }),
  };
}

function cloudOf(bodies: readonly BodyState[]): Cloud {
  const scalar = (name: 'radius' | 'angle' | 'mass'): Float64Array => Float64Array.from(bodies, (body) => body[name]);
  const vector = (name: 'position' | 'velocity' | 'spin' | 'force' | 'torque'): Float64Array[] =>
    [0, 1, 2].map((axis) => Float64Array.from(bodies, (body) => body[name][axis]));
  return [
    measured('position', 'Position', 'm', ...vector('position')),
    measured('radius', 'Radius', 'm', scalar('radius')),
    measured('velocity', 'Velocity', 'm/s', ...vector('velocity')),
    measured('spin', 'Spin', 'rad/s', ...vector('spin')),
    measured('angle', 'Angle', 'rad', scalar('angle')),
    measured('force', 'Force of the fluid', 'N', ...vector('force')),
    measured('torque', 'Torque of the fluid', 'N m', ...vector('torque')),
    measured('mass', 'Mass', 'kg', scalar('mass')),
  ];
}

const unsettled = 'they lag behind their forces, which a shorter step lessens';

function running(resolved: ResolvedFlow, entries: FlowEntries, count: number): Running {
  const fluid = runningFlow(resolved.flow, entries);
  const { domain } = fluid;
  let lag = 0;
  return {
    ...fluid,
    simulation: resolved,
    extent: `${fluid.extent}, ${count} ${count === 1 ? 'body' : 'bodies'}`,
    domain: {
      ...domain,
      read: async (name) =>
        name === 'solidFraction'
          ? measured(name, 'Solid fraction', '', await resolved.readSolidFraction())
          : domain.read(name),
    },
    advanceTo: (time, afterStep) =>
      fluid.advanceTo(time, () => {
        // A mean over about ten steps: the next steps make up for a single jolt.
        lag += (resolved.effort.lag - lag) / 10;
        if (lag > 0.1 && !fluid.warnings.some((warning) => warning.endsWith(unsettled)))
          fluid.warnings.push(
            `at step ${resolved.flow.steps} the acceleration of the light bodies was off by about ${Math.round(100 * lag)} %; ${unsettled}`,
          );
        return afterStep();
      }),
    async totals() {
      const { kineticEnergy, dissipation, momentum } = await resolved.totals();
      return [
        measured('kineticEnergy', 'Kinetic energy of the fluid and the bodies', 'J', kineticEnergy),
        measured('dissipation', 'Dissipation', 'W', dissipation),
        measured('momentum', 'Momentum of the fluid and the bodies', 'kg m/s', ...momentum),
        measured('step', 'Step', 's', resolved.flow.lastStep),
      ];
    },
    particles: async () => cloudOf(await resolved.readBodies()),
    async diagnose(message) {
      const found = await fluid.diagnose(message);
      const causes: Causes = [
        [/left the box/, 'the repulsion is too weak for this speed, or the step too long'],
        [/too few cells/, 'the body has moved to cells that are too large for it'],
        [/velocity of body/, 'a formula of its velocity or spin has no finite value at this time'],
      ];
      return { ...found, cause: causeOf(message, causes) ?? found.cause };
    },
  };
}

export const resolvedKind: Kind<ReturnType<typeof resolvedEntries>> = {
  name: 'resolved bodies in a flow',
  units: siUnits,
  claims: (given) => 'bodies' in given,
  sections: resolvedEntries,
  fields: () => ['velocity', 'pressure', 'divergence', 'solidFraction'],
  async build({ bodies: groups, repulsion, viscousTolerance, ...entries }, { backend, findings }) {
    const flow = await findings.attempt(['boundaries'], () => flowOptions(entries, backend));
    if (!flow) return undefined;
    const grid = createGrid(flow.grid, 0);
    const site = {
      backend,
      grid,
      periodic: periodicAxes(flow.boundaries ?? {}),
      range: rangeOf(repulsion, finestSpacing(grid)),
    };
    const placed: Body[][] = groups.map(() => []);
    // Random groups go last, so that they keep clear of all others.
    for (const [index, group] of [...groups.entries()].sort(
      ([, one], [, other]) => Number('random' in one) - Number('random' in other),
    ))
      placed[index] =
        (await findings.attempt(['bodies', index], () => placeBodies(group, index + 1, placed.flat(), site))) ?? [];
    if (findings.any) return undefined;
    const groupOfBody = placed.flatMap((own, index) => own.map(() => index));
    const blame: Blame = [
      ...groupOfBody.map((index, body) => [new RegExp(`^body ${body}\\b`), 'bodies', index] as const),
      [/three cells/, 'grid', 'cells'],
      [/two dimensions/, 'grid'],
      ...flowBlame,
    ];
    const options = { flow: flow as ResolvedOptions['flow'], bodies: placed.flat(), repulsion, viscousTolerance };
    const resolved = await findings.attempt(['bodies'], () => createResolvedFlow(options), blame);
    return resolved && running(resolved, entries, groupOfBody.length);
  },
};
