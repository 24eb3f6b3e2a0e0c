import { randomSites } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { sum } from '../../oracles/norms.js';
import { balanceEquation } from './balance.js';
import { air, bedParameters, type Column, sphereVolume } from './column.js';
import { reinject } from './reinject.js';
import { runBed } from './run.js';
import { Bins, height, readMotion, showSlice } from './views.js';

const side = 0.025;
const size = [side, side, 0.5] as const;
const diameter = 8e-4;
const density = 2520;
const count = 21_000;
const inletHeight = 0.02;
/** Below this height the particles are still gathering speed. */
const developed = 0.2;
const rings = 5;

export default defineCase({
  id: 'bed/riser-core-annulus',
  title: 'Core and annulus in a riser',
  purpose:
    'Air carries 21,000 spheres of 0.8 mm up a square duct, and those that leave are put back at the foot. The solid fraction and the velocity near the walls are reported against those in the core. Only the balance is judged, so a pass does not show an annulus. The published pipe is four times as wide, with 521,000 hard spheres and a solid fraction of 0.05 to 0.08 at its foot, which this duct does not reach with the defaults.',
  equations: [balanceEquation],
  sources: ['Wu, Berrouk and Nandakumar (2009), section 5.2 and Table 2'],
  parameters: {
    superficialVelocity: parameter.positive(5.46, {
      description: 'Superficial velocity of the gas',
      symbol: 'U',
      unit: 'm/s',
    }),
    ...bedParameters({ endTime: 4, particleStep: 4e-5, restitution: 0.97, friction: 0.1, drag: 'gidaspow' }),
  },
  variants: [{ tier: 'extended' }],
  async run(context) {
    const { params, backend, plot, values } = context;
    const column: Column = {
      size,
      cells: [8, 8, 100],
      gas: air,
      density,
      diameters: [diameter],
      background: params.superficialVelocity,
      openTop: true,
    };
    const radius = diameter / 2;
    const sites = await randomSites(backend, {
      radii: new Array(count).fill(radius),
      lower: [radius, radius, radius],
      upper: [side - radius, side - radius, size[2]],
      seed: params.seed,
    });
    // Centres keep a radius from the walls.
    const reach = side / 2 - radius;
    const [byHeight, byRing] = [new Bins(25, size[2]), new Bins(rings, reach)];
    const tally = { samples: 0, leavers: 0 };
    const { bed } = await runBed(
      context,
      column,
      sites.map((position) => ({ position, radius, density })),
      {
        startUp: 1 / 2,
        every: 0.004,
        async tend(bed, balance) {
          const left = await reinject(bed, column, inletHeight, params.seed + bed.flow.steps);
          balance.carry(-left.momentum);
          if (balance.isOpen) tally.leavers += left.count;
        },
        async measure(bed) {
          const { x, y, z, rise } = await readMotion(bed);
          for (let index = 0; index < z.length; index++) {
            byHeight.add(z[index], rise[index]);
            if (z[index] > developed)
              byRing.add(Math.max(Math.abs(x[index] - side / 2), Math.abs(y[index] - side / 2)), rise[index]);
          }
          tally.samples++;
        },
      },
    );
    const perSample = sphereVolume(diameter) / tally.samples;
    const ringVolume = (ring: number): number => 8 * byRing.centres[ring] * (reach / rings) * (size[2] - developed);
    const solids = byRing.counts.map((found, ring) => (found * perSample) / ringVolume(ring));
    const rises = byRing.means();
    const layers = byHeight.counts.map((found) => (found * perSample * byHeight.counts.length) / (side ** 2 * size[2]));
    values({
      coreSolidFraction: solids[0],
      wallSolidFraction: solids[rings - 1],
      coreVelocity: rises[0],
      wallVelocity: rises[rings - 1],
      footSolidFraction: sum(layers.subarray(0, 5)) / 5,
      solidsFlux: (2 * tally.leavers * density * sphereVolume(diameter)) / (side ** 2 * params.endTime),
    });
    const outward = { label: 'Half the side of the square ring', unit: 'm' };
    const fraction = { label: 'Solid fraction', unit: '' };
    for (const [title, x, y, bins, profile] of [
      ['Solids along the riser', height, fraction, byHeight, layers],
      [`Solids from core to wall, above ${developed} m`, outward, fraction, byRing, solids],
      [
        `Velocity from core to wall, above ${developed} m`,
        outward,
        { label: 'Vertical velocity of the particles', unit: 'm/s' },
        byRing,
        rises,
      ],
    ] as const)
      plot.curves(title, { x, y }, [{ label: 'computed', style: 'linePoints', x: bins.centres, y: profile }]);
    await showSlice(context, bed, column, { top: 5 * side, thickness: 8 * diameter });
  },
});
