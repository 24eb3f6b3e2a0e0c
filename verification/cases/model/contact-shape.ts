import { defineCase } from '../../harness/case.js';
import { short } from '../../models/drag-states.js';
import { geometrically, shapeOf, worstOf } from '../../oracles/curve-shape.js';
import { sphereMass } from '../../oracles/impacts.js';
import { contactParameters, effectiveModulus, responseOf } from './contacts.js';
import { showListing } from './listing.js';

/** Overlaps, in reduced radii. */
const depths = geometrically(1e-12, 0.1, 2001);

export default defineCase({
  id: 'model/contact-shape',
  title: 'The shape of a contact law',
  purpose:
    "A contact force must start from nothing, push, and grow with the overlap, and its dashpot must never feed energy in. A law that grows as Hertz's does, from the elastic constants, must also have his coefficient. F is the elastic force at the overlap δ, and c the dashpot; R is the reduced radius, and E* the effective modulus.",
  equations: [
    String.raw`N = F(\delta) + c(\delta)\,\dot\delta, \qquad F(0) = 0, \quad F' \ge 0, \quad c \ge 0, \qquad F_\text{Hertz} = \tfrac43 E^* \sqrt{R}\,\delta^{3/2}`,
  ],
  sources: [],
  model: 'contact',
  parameters: contactParameters,
  async run({ params, model, check, plot, values }) {
    showListing({ model, plot });
    const radius = params.radius / 2;
    const pair = { radius, mass: sphereMass(params.radius, params.density) / 2 };
    const laws = [0.05, 0.5, 0.9, 1].map((restitution) => responseOf(model, params, pair, restitution));
    const force = (depth: number): number => laws[2].force(depth * radius);
    const shape = shapeOf(force, depths);
    const at = (depth: number): string => `at an overlap of ${short(depth)} reduced radii`;
    const span = 'for overlaps from 1e-12 to 0.1 reduced radii';
    const consistency = { evidence: 'conservation' } as const;
    check.atLeast('force repels', shape.lowest.size, {
      ...{ ...consistency, limit: Number.MIN_VALUE, diagnosis: at(shape.lowest.at) },
      metric: `lowest force in N, ${span}`,
      reason: "attraction belongs to the solver's cohesion",
    });
    check.small('force vanishes at first touch', force(1e-16) / force(1e-3), {
      ...{ ...consistency, tolerance: 1e-4 },
      metric: 'force at an overlap of 1e-16 reduced radii, over that at 1e-3',
      reason: 'a force that starts with a step makes every collision of first order; a square root still passes',
    });
    for (const [name, { size, at: depth }, what] of [
      ['force grows with the overlap', shape.fall, 'fall of the force below an earlier value'],
      ['no jumps', shape.jump, 'step of the force that bisection cannot resolve'],
    ] as const) {
      check.atMost(name, size, {
        ...{ ...consistency, limit: 0.01, diagnosis: at(depth) },
        metric: `largest relative ${what}, ${span}`,
        reason: 'branches with rounded constants meet to within 1 %',
      });
    }
    const dashpots = laws.map(({ dashpot }) => shapeOf((depth) => dashpot(depth * radius), [1e-16, ...depths]).lowest);
    const weakest = worstOf(dashpots, ({ size }) => -size);
    check.atLeast('dashpot is finite and takes energy out', weakest.size, {
      ...{ ...consistency, limit: 0, diagnosis: at(weakest.at) },
      metric: `lowest coefficient in N s/m, ${span} and restitutions from 0.05 to 1`,
      reason: 'a negative dashpot makes energy',
    });

    const hertz = (depth: number): number => (4 / 3) * effectiveModulus(params) * radius ** 2 * depth ** 1.5;
    const exponent = Math.log10(force(1e-6) / force(1e-7));
    const grounds = {
      evidence: 'exact' as const,
      metric: "force over Hertz's, at an overlap of 1e-6 reduced radii",
      reason: "Hertz's solution is exact for elastic spheres at small overlaps; 1 % allows for rounded constants",
    };
    values({ exponent });
    if (model.material === 'modulus' && Math.abs(exponent - 1.5) < 0.01)
      check.near('Hertz limit', force(1e-6) / hertz(1e-6), { ...grounds, expected: 1, tolerance: 0.01 });
    else
      check.skip(
        'Hertz limit',
        grounds,
        `it is for a law of the modulus with the power 1.5; this has the ${model.material} and ${short(exponent)}`,
      );
    const shown = depths.filter((depth) => depth > 1e-6);
    const x = shown.map((depth) => depth * radius);
    plot.curves(
      'Elastic force between two equal spheres',
      { x: { label: 'Overlap', unit: 'm', logarithmic: true }, y: { label: 'Force', unit: 'N', logarithmic: true } },
      [
        ...(model.material === 'modulus'
          ? [{ label: "Hertz's solution", style: 'dashed' as const, x, y: shown.map(hertz) }]
          : []),
        { label: model.name, style: 'line', x, y: shown.map(force) },
      ],
    );
  },
});
