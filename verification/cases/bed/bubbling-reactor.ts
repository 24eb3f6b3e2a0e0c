import type { Jet } from '../../../solver/index.js';
import { dragLawNames } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { type Bubble, dartonDiameter } from '../../oracles/bubbles.js';
import { mean } from '../../oracles/norms.js';
import { bisect } from '../../oracles/ode.js';
import { bedGradient } from '../../oracles/packed-bed.js';
import { balanceEquation } from './balance.js';
import { bedParameters, type Column, gravity, looseBed } from './column.js';
import { runBed } from './run.js';
import { Bins, bubbleVoidage, height, readBubbles, showSlice } from './views.js';

/** Of the column, and also the height of the bed at rest. */
const side = 0.02;
const diameter = 5e-4;
const density = 3300;
const gas = { density: 1.13, viscosity: 1.77e-5 };
const holes = { perRow: 3, diameter: 0.002 };
const catchment = (side / holes.perRow) ** 2;
const packedSolids = 0.6;

function distributor(superficialVelocity: number): Jet[] {
  const places = Array.from({ length: holes.perRow }, (_, hole) => ((hole + 0.5) * side) / holes.perRow);
  const speed = (4 * superficialVelocity * catchment) / (Math.PI * holes.diameter ** 2);
  return places.flatMap((x) => places.map((y): Jet => ({ centre: [x, y], diameter: holes.diameter, speed })));
}

export default defineCase({
  id: 'bed/bubbling-reactor',
  title: 'Bubbles above a perforated plate',
  purpose:
    "Gas enters a bed of 73,000 spheres of 0.5 mm through nine round holes. Bubbles form, and grow as they rise. Their size is shown beside Darton's correlation and is not judged by it: that describes beds far wider and deeper than their bubbles, and this one is 20 mm each way. The paper's bed has 15.6 million spheres of many sizes. A₀ is the area of the plate for each hole.",
  equations: [
    String.raw`\text{Darton: } d_b = 0.54\,(U - U_{mf})^{0.4}\,\left(z + 4\sqrt{A_0}\right)^{0.8} g^{-0.2}`,
    balanceEquation,
  ],
  sources: [
    "Capecelatro and Desjardins (2013), An Euler-Lagrange strategy for simulating particle-laden flows, section 6.4, with Darton's correlation as its Eq. 82",
  ],
  parameters: {
    velocityRatio: parameter.between(2, 1, 20, {
      description: `Superficial velocity, over that at which the drag law lifts a bed of solid fraction ${packedSolids}`,
      symbol: 'U/U_{mf}',
    }),
    ...bedParameters({ endTime: 2, particleStep: 2e-5, restitution: 0.8, friction: 0.092, drag: 'tenneti' }),
    // The inflow comes from the oracle's own form of the law.
    drag: parameter.choice('tenneti', dragLawNames, { description: 'Drag law' }),
  },
  variants: [{ tier: 'extended' }],
  async run(context) {
    const { params, check, plot, values } = context;
    const packed = { diameter, fluidDensity: gas.density, viscosity: gas.viscosity };
    const lift = packedSolids * (density - gas.density) * gravity;
    const onset = bisect((velocity) => bedGradient(packed, params.drag, packedSolids, velocity) - lift, 0, 1e3);
    const column: Column = {
      ...{ size: [side, side, 3 * side], cells: [15, 15, 45], gas, density, diameters: [diameter], background: 0 },
      jets: distributor(params.velocityRatio * onset),
    };
    const seen: Bubble[][] = [];
    const { bed } = await runBed(context, column, looseBed(column, 73_000, params.seed), {
      startUp: 1 / 8,
      every: 0.004,
      measure: async (bed) => void seen.push(await readBubbles(bed, column)),
    });
    const bubbles = seen.flat();
    // Weighted by volume, a size does not depend on how many specks of one cell the threshold lets through.
    const sizeBetween = (lower: number, upper: number): number => {
      const among = bubbles.filter(({ centre }) => centre[2] >= lower && centre[2] < upper);
      return mean(
        among.map((bubble) => bubble.diameter),
        among.map((bubble) => bubble.volume),
      );
    };
    const [lowerDiameter, upperDiameter] = [sizeBetween(0, side / 2), sizeBetween(side / 2, 3 * side)];
    check.atLeast('growth of the bubbles', upperDiameter / lowerDiameter, {
      limit: 1,
      metric: `Diameter of the bubbles (voidage above ${bubbleVoidage}; mean by volume) centred above half the height of the bed at rest, over that of those below`,
      evidence: 'conservation',
      reason: 'Bubbles merge and gather gas as they rise. Only the sense is asked for.',
    });
    values({ lowerDiameter, upperDiameter, bubblesAtATime: bubbles.length / seen.length });
    const { centres } = new Bins(10, 1.25 * side);
    const sizes = centres.map((centre) => sizeBetween(centre - centres[0], centre + centres[0]));
    const found = centres.filter((_, bin) => sizes[bin] > 0);
    const darton = centres.map((centre) =>
      dartonDiameter((params.velocityRatio - 1) * onset, centre, catchment, gravity),
    );
    plot.curves('Size of the bubbles', { x: height, y: { label: 'Diameter', unit: 'm' } }, [
      { label: 'Darton', style: 'line', x: centres, y: darton },
      { label: 'computed, mean by volume', style: 'points', x: found, y: sizes.filter((size) => size > 0) },
    ]);
    await showSlice(context, bed, column, { top: 2 * side });
  },
});
