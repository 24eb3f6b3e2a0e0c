import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { mean, rootMeanSquare, sum } from '../../oracles/norms.js';
import { balanceEquation } from './balance.js';
import { air, bedParameters, type Column, looseBed, sphereVolume } from './column.js';
import { runBed } from './run.js';
import { across, Bins, readMotion, showSlice } from './views.js';

const size = [0.15, 0.015, 0.75] as const;
const diameter = 2.5e-3;
const density = 2526;
/** The slab in which the flux is measured. */
const slab = { height: 0.13, thickness: 0.01, bins: 30 };

export default defineCase({
  id: 'bed/spout-fluid',
  title: 'A spout-fluid bed',
  purpose:
    "A jet from a slot 10 mm wide drives 24,500 spheres of 2.5 mm up the middle of a flat column, and they return along the walls. In A the background flow is near the onset of fluidization; in B it is twice that. The width of the slot is inferred, the cells are twice as high as the paper's, and the springs are softer. The published flux G of particles is in a figure only, so the case asks for a closed circulation of the right sense.",
  equations: [String.raw`G(x) = \overline{\phi\,\rho_p\,v_z}, \qquad \int G\,dx = 0`, balanceEquation],
  sources: [
    'Capecelatro and Desjardins (2013), An Euler-Lagrange strategy for simulating particle-laden flows, section 6.2',
  ],
  parameters: {
    backgroundVelocity: parameter.nonNegative(1.5, {
      description: 'Superficial velocity beside the slot',
      symbol: 'U',
      unit: 'm/s',
    }),
    spoutVelocity: parameter.positive(30, {
      description: 'Superficial velocity in the slot',
      symbol: 'U_j',
      unit: 'm/s',
    }),
    ...bedParameters({ endTime: 8, particleStep: 2.5e-5, restitution: 0.9, friction: 0.1, drag: 'tenneti' }),
  },
  variants: [
    { name: 'A', tier: 'extended' },
    { name: 'B', tier: 'extended', params: { backgroundVelocity: 3, spoutVelocity: 20 } },
  ],
  async run(context) {
    const { params, check, plot, values, note } = context;
    const column: Column = {
      ...{ size, cells: [30, 3, 150], gas: air, density, diameters: [diameter], background: params.backgroundVelocity },
      jets: [{ centre: [size[0] / 2, size[1] / 2], size: [0.01, size[1]], speed: params.spoutVelocity }],
    };
    const rises = new Bins(slab.bins, size[0]);
    const jet = { time: [] as number[], offset: [] as number[] };
    const { bed } = await runBed(context, column, looseBed(column, 24_500, params.seed), {
      startUp: 1 / 4,
      every: 0.005,
      async measure(bed) {
        const { x, z, rise } = await readMotion(bed);
        for (let index = 0; index < z.length; index++)
          if (Math.abs(z[index] - slab.height) < slab.thickness / 2) rises.add(x[index], rise[index]);
        const gas = await bed.flow.read('velocityZ');
        const weights = rises.centres.map((place) => Math.max(0, gas.at(place, size[1] / 2, slab.height / 2)) ** 4);
        jet.time.push(bed.time);
        jet.offset.push(mean(rises.centres, weights) - size[0] / 2);
      },
    });
    const binVolume = (size[0] / slab.bins) * size[1] * slab.thickness;
    const flux = rises.sums.map((total) => (density * sphereVolume(diameter) * total) / (binVolume * jet.time.length));
    const centreFlux = mean(flux.subarray(12, 18));
    const wallFlux = Math.max(mean(flux.subarray(0, 3)), mean(flux.subarray(-3)));
    const circulation = {
      evidence: 'conservation',
      reason: 'Only the sense of the circulation is known.',
      limit: 0,
    } as const;
    check.atLeast('flux in the centre', centreFlux, {
      ...circulation,
      metric: `Mean vertical flux of particles in kg/(m² s), ${slab.height} m up, over the middle fifth of the width`,
    });
    check.atMost('flux at the walls', wallFlux, {
      ...circulation,
      metric: 'The same over the outer tenth, on the side where it is higher',
    });
    check.small('net flux', sum(flux) / sum(flux.map((own) => Math.max(0, own))), {
      tolerance: 0.05,
      metric: 'The flux over the whole width, over its upward part',
      evidence: 'conservation',
      reason: 'What goes up comes down, but for the change of the mass above that height during the window.',
    });
    const jetSwing = rootMeanSquare(jet.offset.map((offset) => offset - mean(jet.offset)));
    values({ centreFlux, wallFlux, jetSwing });
    note(
      `The jet ${jetSwing > 0.005 ? 'flaps' : 'does not flap'}, if that means a standard deviation of its place above half the width of the slot, 5 mm: it is ${(1000 * jetSwing).toFixed(1)} mm. The place is the mean of x weighted by the fourth power of the upward gas velocity.`,
    );
    plot.curves(
      `Mean flux of particles, ${slab.height} m up`,
      { x: across, y: { label: 'Vertical flux', unit: 'kg/(m² s)' } },
      [{ label: 'computed', style: 'linePoints', x: rises.centres, y: flux }],
    );
    plot.curves(
      `Place of the jet, ${slab.height / 2} m up`,
      { x: { label: 'Time', unit: 's' }, y: { label: 'Offset from the slot', unit: 'm' } },
      [{ label: 'computed', style: 'line', x: jet.time, y: jet.offset }],
    );
    await showSlice(context, bed, column, { top: 0.4 });
  },
});
