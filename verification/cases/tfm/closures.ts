import { createTwoFluid, radialDistributionNames } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { type Closed, kineticTheory } from '../../oracles/kinetic-theory.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { number } from '../flow/shared.js';
import {
  fractionParameter,
  glassBeads,
  solidsOf,
  solidsParameters,
  temperatureParameter,
  vanDerHoef,
} from './shared.js';

const quantities: Record<keyof Closed, [label: string, unit: string]> = {
  solidPressure: ['pressure', 'Pa'],
  solidViscosity: ['viscosity', 'Pa s'],
  granularConductivity: ['conductivity', 'kg/(m s)'],
  collisionalDissipation: ['dissipation', 'W/m³'],
};
const names = Object.keys(quantities) as (keyof Closed)[];

/** From below the dilute fraction to among lasting contacts. */
const sweep = [
  1e-5,
  5e-4,
  2e-3,
  0.01,
  ...Array.from({ length: 20 }, (_, index) => 0.03 * (index + 1)),
  0.62,
  0.63,
  0.639,
];

export default defineCase({
  id: 'tfm/closures',
  title: 'Closures of the kinetic theory',
  purpose:
    "The pressure, viscosity, conductivity and dissipation that the two-fluid model uses, for each fit of the radial distribution, from a near vacuum to the packing limit. The solver writes them in the excess compressibility y, and the oracle in Gidaspow's form, so a mistyped constant in either shows. Here g is the radial distribution at contact, pₖ the kinetic pressure, γ the dissipation, μₛ the viscosity and κₛ the conductivity.",
  equations: [
    String.raw`p_k = \rho_p\phi\,\theta\,(1 + y), \qquad y = 2(1 + e)\,\phi\,g(\phi), \qquad \gamma = \frac{6}{d}(1 - e)\,y\,\rho_p\phi\,\theta\sqrt{\theta/\pi}`,
    String.raw`\mu_s = \frac{5\pi}{24}\rho_p\phi\,d\sqrt{\theta/\pi}\left(\frac1y + \frac45 + 0.77115\,y\right), \qquad \kappa_s = \frac{25\pi}{32}\rho_p\phi\,d\sqrt{\theta/\pi}\left(\frac1y + \frac65 + 0.76744\,y\right)`,
  ],
  sources: [`${vanDerHoef}, Eqs. 72 and 77-83, and Table III`],
  parameters: {
    ...solidsParameters(glassBeads),
    solidFraction: fractionParameter(0.3, 1e-9, 0.639),
    temperature: temperatureParameter(0.01),
  },
  async run({ params, backend, check, plot, values, note }) {
    const fractions = [params.solidFraction, ...sweep];
    const errors = names.map(() => 0);
    const curves: Curve[][] = names.map(() => []);
    const rows: (string | number)[][] = [];
    for (const [colour, radialDistribution] of radialDistributionNames.entries()) {
      const own = { ...params, radialDistribution };
      const theory = await kineticTheory(own);
      const model = await createTwoFluid({
        flow: {
          backend,
          grid: { cells: [fractions.length, 1, 1], size: [1, 1, 1] },
          fluid: { density: 1, viscosity: 0 },
        },
        solids: { ...solidsOf(own), fraction: fractions, temperature: params.temperature },
        drag: false,
      });
      const row: number[] = [];
      for (const [index, name] of names.entries()) {
        const { values: computed } = await model.read(name);
        const exact = fractions.map((fraction) => theory(fraction, params.temperature)[name]);
        // Elastic spheres dissipate nothing.
        const gaps = exact.map((value, cell) => (computed[cell] - value) / (value || 1));
        errors[index] = largestMagnitude([errors[index], ...gaps]);
        curves[index].push(
          { label: radialDistribution, style: 'points', colour, x: sweep, y: computed.subarray(1) },
          { label: `${radialDistribution}, exact`, style: 'line', colour, x: sweep, y: exact.slice(1) },
        );
        row.push(computed[0]);
        if (radialDistribution === params.radialDistribution) values({ [name]: computed[0] });
      }
      rows.push([radialDistribution, ...row]);
    }
    for (const [index, name] of names.entries()) {
      const [label, unit] = quantities[name];
      check.small(label, errors[index], {
        tolerance: 1e-10,
        metric: 'Largest relative error, for any fit and solid fraction',
        evidence: 'exact',
        reason: 'The two forms are the same algebraically. Round-off grows near the pole and in the dilute limit.',
      });
      if (index < 2)
        plot.curves(
          `The ${label} of the solids`,
          { x: number('solid fraction'), y: { label, unit, logarithmic: true } },
          curves[index],
        );
    }
    plot.table('At the given solid fraction', ['Fit', ...names.map((name) => `${quantities[name].join(' (')})`)], rows);
    note(
      'Above φ = 0.62 the pressure includes that of lasting contacts. Below φ = 0.001 the term in 1/y falls in proportion to φ.',
    );
  },
});
