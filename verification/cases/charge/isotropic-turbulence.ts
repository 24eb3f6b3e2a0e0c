import {
  type Backend,
  type ChargeOptions,
  type ContactOptions,
  clusteringIndex,
  createFlow,
  createSuspension,
  type FlowOptions,
  radialDistribution,
  suspensionBytes,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean, standardError } from '../../oracles/norms.js';
import { yao } from './at-rest.js';
import {
  type Cloud,
  chargeFor,
  contactsFor,
  impactSpeed,
  scatterSpheres,
  showCharges,
  standardErrorsAbove,
} from './suspended.js';

const side = 2 * Math.PI;
const forcing = 1 / 3;
const turnover = 1 / (2 * forcing);
/** Linear forcing makes the integral scale u³/ε about 0.19 of the box. */
const integralScale = 0.19 * side;
const release = 8 * turnover;
/** The paper's four, and a lighter one, so that the peak has two sides. */
const stokesNumbers = [0.12, 0.48, 0.96, 6.16, 24.65];
const [lightest, , peak] = stokesNumbers.keys();

/** Turbulence with k_max η = 1.7, and its means before the particles are released. */
async function surveyFlow(backend: Backend, cells: number, seed: number) {
  const rmsVelocity = 3 * forcing * integralScale;
  const viscosity = Math.cbrt(((3.4 / cells) ** 4 * rmsVelocity ** 3) / integralScale);
  const options: FlowOptions = {
    backend,
    grid: { cells: [cells, cells, cells], size: [side, side, side] },
    fluid: { density: 1, viscosity },
    initial: { turbulence: { rmsVelocity, peakWavenumber: 2, seed } },
    linearForcing: forcing,
  };
  const flow = await createFlow(options);
  const [energies, dissipations]: [number[], number[]] = [[], []];
  for (let time = release; time < release + 16 * turnover; time += turnover / 4) {
    await flow.advanceTo(time);
    const { kineticEnergy, dissipation } = await flow.totals();
    energies.push(kineticEnergy / side ** 3);
    dissipations.push(dissipation / side ** 3);
  }
  return { options, viscosity, rmsSpeed: Math.sqrt(2 * mean(energies)), dissipation: mean(dissipations) };
}

interface Run {
  readonly cloud: Cloud;
  readonly contacts?: ContactOptions;
  /** Those of the spheres in turn. */
  readonly signed: readonly number[];
  readonly charges?: ChargeOptions;
  /** Of the samples, since the release. */
  readonly times: readonly number[];
}

/** Every run rides in the same flow, so their samples can be compared one by one. */
async function ride(flow: FlowOptions, { cloud, contacts, signed, charges, times }: Run) {
  const suspension = await createSuspension({
    flow,
    particles: [],
    capacity: cloud.count,
    coupling: 'one-way',
    forces: { pressureGradient: false },
    sampling: 'sub-step',
    contacts,
    charges: charges && { ...charges, stepsPerEncounter: 1 },
  });
  const { particles } = suspension;
  await suspension.advanceTo(release);
  particles.add(await scatterSpheres(flow.backend, cloud, signed));
  const [index, nearContact]: [number[], number[]] = [[], []];
  for (const time of times) {
    await suspension.advanceTo(release + time);
    index.push(await clusteringIndex(particles, { cells: [16, 16, 16] }));
    nearContact.push((await radialDistribution(particles, { edges: [cloud.diameter, 2 * cloud.diameter] })).values[0]);
  }
  return { index, nearContact, particles };
}

export default defineCase({
  id: 'charge/isotropic-turbulence',
  title: 'Charged particles in isotropic turbulence',
  purpose:
    'Spheres, a thousand times as dense as the fluid, ride in linearly forced turbulence. Eddies gather them most near a Stokes number of 1. Like charges push the clusters apart, which the mesh alone can show; opposite charges collide and stick, which it cannot. The measures depend on the count and the cells, and the paper has ten times as many particles, so only its trends are checked. It also forces the flow by the scheme of Eswaran and Pope, and has contacts throughout; here only the runs that compare g, the radial distribution, have them. D is the clustering index, from the mean μ and the deviation σ of the counts in cells; n is the number density and u′ the RMS speed of the fluid.',
  equations: [
    String.raw`m\dot{\mathbf v} = m\,\frac{1 + 0.15\,\mathrm{Re}^{0.687}}{\tau_p}(\mathbf u - \mathbf v) + \mathbf F_{\text{contact}} + q\mathbf E, \qquad \mathrm{St} = \tau_p\sqrt{\epsilon/\nu}`,
    String.raw`v_c^* = \frac{\tau_p\,|q|\,E_{\text{rms}}}{m\,u'}, \qquad E_{\text{rms}} = \frac{|q|}{4\pi\varepsilon_0}\sqrt{4\pi n/d} \text{ at random places}, \qquad D = \frac{\sigma - \sqrt\mu}{\mu} \text{ on } 16^3 \text{ cells}`,
  ],
  sources: [`${yao}, section IV C`],
  parameters: {
    cells: parameter.count(32, 32, { description: 'Cells along each side', symbol: 'N' }),
    count: parameter.count(10000, 5000, { description: 'Particles', symbol: 'N_p' }),
    drift: parameter.between(0.25, 0.1, 1, {
      description: 'Electric settling velocity over the RMS speed of the fluid',
      symbol: 'v_c^*',
    }),
    turnovers: parameter.count(16, 14, {
      description: 'Turnover times K/ε with particles, of which the first four are not sampled',
      symbol: 'T',
    }),
    seed: parameter.count(1, 0, { description: 'Seed of the initial field and of the particles' }),
  },
  variants: [{ tier: 'extended' }],
  memory: ({ cells, count }) => 2 * (suspensionBytes.perCell * cells ** 3 + suspensionBytes.perParticle * count),
  async run({ params, backend, check, plot, values }) {
    const { cells, count, seed } = params;
    const { options: flow, viscosity, rmsSpeed, dissipation } = await surveyFlow(backend, cells, seed);
    const clouds = stokesNumbers.map((stokes): Cloud => {
      const responseTime = stokes * Math.sqrt(viscosity / dissipation);
      const diameter = Math.sqrt((18 * viscosity * responseTime) / 1000);
      return { size: [side, side, side], count, diameter, responseTime, viscosity, seed };
    });
    const cloud = clouds[peak];
    const { charge, field } = chargeFor(cloud, params.drift * rmsSpeed);
    const late = Array.from({ length: params.turnovers - 4 }, (_, sample) => (sample + 5) * turnover);
    const methods: Record<string, ChargeOptions> = {
      P3M: { cutOff: (4 * side) / cells, accuracy: 1e-2 },
      'the mesh alone': { method: 'particle-mesh', cells: flow.grid.cells },
    };

    // In these runs nothing pulls spheres together, and they are dilute, so they need no contacts.
    const uncharged: number[][] = [];
    for (const own of clouds) {
      const { index, particles } = await ride(flow, { cloud: own, signed: [0], times: late });
      uncharged.push(index);
      if (own === cloud)
        await showCharges(plot, 'A quarter of the box at the end, uncharged', particles, cloud, side / 4);
    }
    const leads = uncharged
      .filter((_, kind) => kind === lightest || kind > peak)
      .map((other) => standardErrorsAbove(uncharged[peak], other));
    check.atLeast('clustering peaks near St = 1', Math.min(...leads), {
      limit: 3,
      metric:
        'Least excess of D at St = 0.96 over that at 0.12, 6.16 and 24.65, in standard errors of samples a turnover apart',
      evidence: 'simulation',
      reason: 'A finding of many simulations. St = 0.48 is itself near 1, so it is only shown.',
    });

    const alike: number[][] = [];
    for (const [name, charges] of Object.entries(methods)) {
      const { index } = await ride(flow, { cloud, signed: [charge], charges, times: late });
      alike.push(index);
      check.atLeast(`like charges cluster less, by ${name}`, standardErrorsAbove(uncharged[peak], index), {
        limit: 3,
        metric: 'Fall of D at St = 0.96, in standard errors',
        evidence: 'simulation',
        reason: 'The paper finds it with both methods.',
      });
    }
    const [without, byP3m, byMesh] = [uncharged[peak], ...alike].map((series) => mean(series));
    check.near('like charges: both methods alike', (without - byMesh) / (without - byP3m), {
      expected: 1,
      tolerance: 1 / 3,
      metric: 'Fall of D by the mesh alone, over that by P3M',
      evidence: 'simulation',
      reason:
        'The paper sees little difference. The mesh weakens the force within two of its cells, the size of those of D.',
    });

    // Opposite charges join within a turnover, and their impacts need far shorter steps.
    const early = Array.from({ length: 10 }, (_, sample) => ((sample + 7) * turnover) / 8);
    const [gently, firmly] = [0, impactSpeed(cloud, charge)].map((speed) =>
      contactsFor(cloud, Math.max(rmsSpeed / 3, speed)),
    );
    const opposite = [(await ride(flow, { cloud, contacts: gently, signed: [0], times: early })).nearContact];
    for (const [name, charges] of Object.entries(methods)) {
      const contacts = name === 'P3M' ? firmly : gently;
      const run = await ride(flow, { cloud, contacts, signed: [charge, -charge], charges, times: early });
      opposite.push(run.nearContact);
      await showCharges(
        plot,
        `A quarter of the box after two turnovers, opposite charges by ${name}`,
        run.particles,
        cloud,
        side / 4,
      );
    }
    const [neutral, joined, missed] = opposite.map((series) => mean(series));
    check.atLeast(
      'opposite charges join, by P3M',
      Math.min(...[0, 2].map((other) => standardErrorsAbove(opposite[1], opposite[other]))),
      {
        limit: 3,
        metric: 'Least excess of g(1.5 d), from d to 2 d, over no charge and over the mesh alone, in standard errors',
        evidence: 'simulation',
        reason: 'The paper finds that charge raises it by more than an order of magnitude.',
      },
    );
    check.small('opposite charges: not by the mesh alone', (missed - neutral) / (joined - neutral), {
      tolerance: 0.1,
      metric: 'Rise of g(1.5 d) by the mesh alone, over that by P3M',
      evidence: 'simulation',
      reason: 'The paper finds no rise: none on the scale of that order of magnitude.',
    });
    values({
      taylorReynolds: (rmsSpeed ** 2 / 3) * Math.sqrt(15 / (viscosity * dissipation)),
      ...{ indexUncharged: without, indexLikeP3m: byP3m, indexLikeMesh: byMesh },
      ...{ nearContactUncharged: neutral, nearContactP3m: joined, nearContactMesh: missed },
    });

    const labels = ['uncharged', ...Object.keys(methods)];
    const [sinceRelease, indexAxis] = [
      { label: 'Time since the release', unit: 's' },
      { label: 'D', unit: '' },
    ];
    plot.curves(
      'Clustering without charge',
      { x: { label: 'Stokes number', unit: '', logarithmic: true }, y: indexAxis },
      [
        {
          label: 'computed',
          style: 'linePoints',
          x: stokesNumbers,
          y: uncharged.map((series) => mean(series)),
          error: uncharged.map(standardError),
        },
      ],
    );
    plot.curves(
      'Clustering of like charges',
      { x: sinceRelease, y: indexAxis },
      [uncharged[peak], ...alike].map((y, run) => ({ label: labels[run], style: 'linePoints', x: late, y })),
    );
    plot.curves(
      'Opposite charges: pairs between d and 2 d apart',
      { x: sinceRelease, y: { label: 'g', unit: '', logarithmic: true } },
      opposite.map((y, run) => ({ label: labels[run], style: 'linePoints', x: early, y })),
    );
    plot.table(
      'The spheres at St = 0.96',
      ['Diameter, m', 'Charge, C', 'RMS field at random places, V/m'],
      [[cloud.diameter, charge, field]],
    );
  },
});
