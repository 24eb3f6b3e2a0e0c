import { type ChargeOptions, createSuspension, radialDistribution, type Suspension } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { ewaldSum, forceError } from '../../oracles/ewald.js';
import { mean, rootMeanSquare } from '../../oracles/norms.js';
import { netForce, yao } from './at-rest.js';
import {
  chargeFor,
  contactsFor,
  coulomb,
  impactSpeed,
  scatterSpheres,
  showCharges,
  standardErrorsAbove,
} from './suspended.js';

const cells = [32, 32, 4] as const;
const size = [1, 1, 1 / 8] as const;
const viscosity = 1 / 40;
const rmsSpeed = Math.SQRT1_2;
const samples = 20;

const runs: Record<string, ChargeOptions | undefined> = {
  uncharged: undefined,
  'mesh alone': { method: 'particle-mesh', cells },
  // The cut-off is the whole depth of the box.
  P3M: { cells, cutOff: 1 / 8, degree: 4 },
};

export default defineCase({
  id: 'charge/taylor-green',
  title: 'Opposite charges in Taylor-Green vortices',
  purpose:
    'Colliding spheres, half of each sign, ride in frozen vortices. With P3M they join into chains and clumps. On the mesh alone (the paper’s PM) neighbouring charges cancel, and no clumps form. Near the critical Stokes number inertia alone gathers spheres on the lines between the vortices, so even uncharged ones are far from random. The contacts are soft, so some pairs are closer than a diameter d. The paper shows this in pictures only, most of them at t = 1000, so the checks on the radial distribution g are of a trend; the forces within the clumps are checked against an Ewald sum. Below, n is the number density and u′ the RMS speed of the fluid.',
  equations: [
    String.raw`m\dot{\mathbf v} = m\,\frac{1 + 0.15\,\mathrm{Re}^{0.687}}{\tau_p}(\mathbf u - \mathbf v) + \mathbf F_{\text{contact}} + q\mathbf E, \qquad \mathbf u = (\cos 2\pi x\,\sin 2\pi y,\; -\sin 2\pi x\,\cos 2\pi y,\; 0)`,
    String.raw`v_c^* = \frac{\tau_p\,|q|\,E_{\text{rms}}}{m\,u'}, \qquad E_{\text{rms}} = \frac{|q|}{4\pi\varepsilon_0}\sqrt{4\pi n/d} \text{ at random places}, \qquad \mathrm{St}_{\text{cr}} = \frac{1}{8\pi}`,
  ],
  sources: [`${yao}, section IV B`],
  parameters: {
    count: parameter.count(2000, 500, { description: 'Spheres, which fill 0.1 % of the box', symbol: 'N' }),
    stokes: parameter.between(1, 0.1, 10, {
      description: 'Stokes number over the critical one',
      symbol: String.raw`\mathrm{St}/\mathrm{St}_{\text{cr}}`,
    }),
    drift: parameter.between(1, 0.1, 2, {
      description: 'Electric settling velocity over the RMS speed of the fluid',
      symbol: 'v_c^*',
    }),
    endTime: parameter.between(10, 4, 1000, { description: 'Duration', symbol: 'T', unit: 's' }),
    seed: parameter.count(1, 0, { description: 'Seed of the places' }),
  },
  variants: [{ tier: 'standard' }],
  memory: ({ count }) => 5000 * count,
  async run({ params, backend, check, plot, values }) {
    const { count, endTime, seed } = params;
    const diameter = Math.cbrt((6e-3 * size[2]) / (Math.PI * count));
    const cloud = { size, count, diameter, responseTime: params.stokes / (8 * Math.PI), viscosity, seed };
    const { charge, field } = chargeFor(cloud, params.drift * rmsSpeed);
    const contacts = contactsFor(cloud, Math.max(1, impactSpeed(cloud, charge)));
    const times = Array.from({ length: samples }, (_, sample) => ((sample + 1) * endTime) / samples);
    const edges = Array.from({ length: 12 }, (_, edge) => (0.5 + edge / 2) * diameter).filter(
      (edge) => 2 * edge < size[2],
    );
    const nearContact: number[][] = [];
    const [histories, distributions]: [Curve[], Curve[]] = [[], []];
    let suspension!: Suspension;
    for (const [label, charges] of Object.entries(runs)) {
      suspension = await createSuspension({
        flow: { backend, grid: { cells, size }, fluid: { density: 1, viscosity } },
        particles: await scatterSpheres(backend, cloud, charges ? [charge, -charge] : [0]),
        coupling: 'one-way',
        forces: { pressureGradient: false },
        prescribed: { velocity: ['cos(2 pi x) sin(2 pi y)', '-sin(2 pi x) cos(2 pi y)', 0] },
        sampling: 'sub-step',
        contacts,
        // The contacts already resolve every encounter.
        charges: charges && { ...charges, stepsPerEncounter: 1 },
      });
      const { particles, stepper } = suspension;
      const initial = await stepper.charges?.readFields();
      if (initial && label === 'P3M')
        values({ charge, initialField: rootMeanSquare(initial.map((own) => Math.hypot(...own))) });
      const history: number[] = [];
      for (const time of times) {
        await suspension.advanceTo(time);
        history.push((await radialDistribution(particles, { edges: [diameter, 2 * diameter] })).values[0]);
      }
      nearContact.push(history.slice(samples / 2));
      histories.push({ label, style: 'linePoints', x: times, y: history });
      const x = edges.slice(1).map((edge) => edge / diameter - 0.25);
      distributions.push({ label, style: 'linePoints', x, y: (await radialDistribution(particles, { edges })).values });
      await showCharges(plot, `At the end, ${label}`, particles, cloud);
    }

    const [uncharged, meshAlone, p3m] = nearContact;
    values({ nearContactUncharged: mean(uncharged), nearContactMesh: mean(meshAlone), nearContactP3m: mean(p3m) });
    for (const [name, other] of Object.entries({ uncharged, 'the mesh alone': meshAlone })) {
      check.atLeast(`P3M clusters more than ${name}`, standardErrorsAbove(p3m, other), {
        limit: 3,
        metric: 'Excess of g(1.5 d), from d to 2 d, in standard errors of ten samples from the second half of the run',
        evidence: 'simulation',
        reason: 'The paper finds chains and rings with P3M only.',
      });
    }
    const forces = (await suspension.stepper.charges?.readForces()) ?? [];
    check.small('total force', netForce(forces) / Math.hypot(...forces.map((force) => Math.hypot(...force))), {
      tolerance: 1e-12,
      metric: 'Sum of the Coulomb forces at the end, over the root of the sum of their squares',
      evidence: 'conservation',
      reason: 'Only round-off remains.',
    });
    const spheres = (await suspension.particles.read()).map(({ position, charge = 0 }) => ({ position, charge }));
    const exact = ewaldSum(spheres, size, undefined, 4).map(({ force }) => force.map((part) => coulomb * part));
    check.small(
      'forces in the clumps',
      forceError(forces, exact) / rootMeanSquare(exact.map((force) => Math.hypot(...force))),
      {
        tolerance: 1e-3,
        metric: 'Relative RMS error of the Coulomb forces at the end',
        evidence: 'exact',
        reason:
          'For random places these settings err by less than 1e-3 of the force at the mean spacing, and clumps have stronger forces.',
      },
    );

    const axis = { label: 'g', unit: '', logarithmic: true };
    plot.curves('Pairs between d and 2 d apart', { x: { label: 'Time', unit: 's' }, y: axis }, histories);
    plot.curves('Radial distribution at the end', { x: { label: 'r/d', unit: '' }, y: axis }, distributions);
    plot.table(
      'The spheres',
      ['Diameter, m', 'Charge, C', 'RMS field at random places, V/m'],
      [[diameter, charge, field]],
    );
  },
});
