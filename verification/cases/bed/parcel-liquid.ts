import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { archimedes, carryingReynolds } from '../../oracles/drag-correlations.js';
import { mean, rootMeanSquare } from '../../oracles/norms.js';
import { balanceEquation } from './balance.js';
import { bedParameters, type Column, expectedFactor, gravity, sphereVolume } from './column.js';
import { parcelArray, parcelSource } from './parcel-array.js';
import { runBed } from './run.js';
import { height, layerMeans, readMotion, showSlice } from './views.js';

const boxes = {
  whole: { size: [0.2, 0.0275, 0.6], cells: [10, 5, 30], rows: [36, 5, 54] },
  layered: { size: [0.05, 0.0275, 0.6], cells: [1, 1, 30], rows: [9, 5, 54] },
} as const;
const density = 3810;
const water = { density: 998, viscosity: 1.009e-3 };
const parcelDiameter = 5e-3;
/** The paper finds no bands or bubbles at 0.55 mm, and does at 2.3 mm. */
const largestSmooth = 1e-3;

const overturning =
  "The even bed overturns: loose streams rise and dense ones sink, many times as fast as the inflow, so the liquid slips through and the bed stays too low. It does so without walls, in shorter steps, and from a looser start. Where the liquid cannot circulate, in the variant layered, the mean voidage is right. The paper's upwind fluxes of first order may damp such motion, and it gives no inflow to compare with. A shortfall above 0.12 is not excused.";

const { endTime: _, ...ofBeds } = bedParameters({
  endTime: 1,
  particleStep: 2e-4,
  restitution: 0.9,
  friction: 0,
  drag: 'patankar',
});

export default defineCase({
  id: 'bed/parcel-liquid',
  title: 'A liquid-fluidized bed of colliding parcels',
  purpose:
    'Water rises through zirconia spheres, which are followed as n parcels of N that collide. The bed starts at a voidage of 0.62, and must expand or contract to that at which the drag on a real particle carries its weight. The paper finds rising bands and then bubbles among coarse spheres, and an even bed of fine ones. Patterns are shown here and not judged, and they differ: the bands are weak, no distinct bubbles form, and the fine bed overturns or, where it cannot, breaks into layers two or three cells apart. The paper gives no inflows, so U is that at which the drag law F carries an even bed of the voidage ε.',
  equations: [
    String.raw`\frac{18\,\mu\,U F(1 - \varepsilon, \mathrm{Re})}{d^2} = \varepsilon\,(\rho_p - \rho)\,g, \qquad \bar\varepsilon = 1 - \frac{n N V_p}{2\,\bar z A}`,
    balanceEquation,
  ],
  sources: [`${parcelSource}, section 4.4`],
  parameters: {
    diameter: parameter.between(2.3e-3, 3e-4, 2.5e-3, {
      description: 'Diameter of the particles; as many make a parcel as fill a sphere of 5 mm',
      symbol: 'd',
      unit: 'm',
    }),
    voidage: parameter.between(0.53, 0.45, 0.78, {
      description: 'Voidage of the even bed which the inflow would carry',
      symbol: String.raw`\varepsilon`,
    }),
    layered: parameter.flag(false, {
      description: 'A quarter as wide and one cell across, so that the liquid cannot circulate',
    }),
    passages: parameter.between(2, 2, 100, {
      description: 'Length of the run, in times for the inflow to rise by the height of that bed',
      symbol: 'UT/H',
    }),
    ...ofBeds,
  },
  variants: [
    { name: 'bands', tier: 'standard' },
    { name: 'bubbles', tier: 'standard', params: { voidage: 0.67 } },
    { name: 'uniform', tier: 'standard', params: { diameter: 5.5e-4, voidage: 0.77 } },
    { name: 'layered', tier: 'standard', params: { diameter: 5.5e-4, voidage: 0.77, layered: true } },
  ],
  async run(context) {
    const { params, check, plot, values, note } = context;
    const { diameter, voidage, layered } = params;
    const { size, cells, rows } = boxes[layered ? 'layered' : 'whole'];
    const weight = Math.round((parcelDiameter / diameter) ** 3);
    const grains = {
      diameter,
      particleDensity: density,
      fluidDensity: water.density,
      viscosity: water.viscosity,
      gravity,
    };
    const reynolds = carryingReynolds(await expectedFactor(params.drag), 1 - voidage, archimedes(grains));
    const background = (reynolds * water.viscosity) / (water.density * diameter);
    const column: Column = { size, cells, gas: water, density, diameters: [diameter * Math.cbrt(weight)], background };
    const parcels = parcelArray(column, diameter, rows, params.seed);
    const solidHeight = (parcels.length * weight * sphereVolume(diameter)) / (size[0] * size[1]);
    const evenHeight = solidHeight / (1 - voidage);
    const endTime = (params.passages * evenHeight) / background;
    note(`The inflow is ${background.toPrecision(3)} m/s, and a parcel has ${weight} particles.`);

    const history = { x: [] as number[], y: [] as number[] };
    const samples: { time: number; voidage: number; layers: number[]; across: number }[] = [];
    // The layers that are clear of the surface.
    const inside = Math.floor((0.65 * evenHeight * cells[2]) / size[2]);
    const perLayer = cells[0] * cells[1];
    const { bed, pressureDrop } = await runBed({ ...context, params: { ...params, endTime } }, column, parcels, {
      startUp: 0.6,
      every: endTime / 300,
      async tend(bed) {
        history.x.push(bed.time);
        history.y.push(1 - solidHeight / (2 * mean((await readMotion(bed)).z)));
      },
      async measure(bed) {
        const solids = await bed.readSolidFraction();
        const layers = layerMeans(solids);
        const uneven = solids.values
          .subarray(0, inside * perLayer)
          .map((own, cell) => own - layers[Math.floor(cell / perLayer)]);
        samples.push({
          time: bed.time,
          voidage: history.y[history.y.length - 1],
          layers,
          across: rootMeanSquare(uneven),
        });
      },
    });
    const meanVoidage = mean(samples.map((sample) => sample.voidage));
    const scatterWithinLayers = rootMeanSquare(samples.map((sample) => sample.across));
    const isFine = diameter <= largestSmooth;
    const overturns = (isFine || voidage > 0.7) && scatterWithinLayers > 0.02;
    check.near('mean voidage', meanVoidage, {
      ...(overturns && meanVoidage < voidage && meanVoidage > voidage - 0.12 && { known: overturning }),
      expected: voidage,
      tolerance: isFine ? 0.02 : 0.05,
      metric: 'Voidage of the even bed with the same centre of mass, over the last 40 % of the run',
      evidence: 'correlation',
      reason:
        'The law holds for an even bed. Liquid slips through bands and bubbles, so spheres above 1 mm are allowed 0.05 in place of 0.02. The wider band would pass a drag that is a third off.',
    });
    check.near('pressure drop', pressureDrop, {
      expected: solidHeight * (density - water.density) * gravity,
      relative: 0.03,
      metric: 'Mean pressure drop in Pa, against the weight of the bed per area',
      evidence: 'conservation',
      reason: 'The liquid carries a fluidized bed, but for what collisions pass to the floor and the walls.',
    });
    const inLayers = samples.flatMap(({ layers }) => layers.slice(0, inside));
    const level = mean(inLayers);
    values({
      meanVoidage,
      scatterOfLayers: rootMeanSquare(inLayers.map((own) => own - level)),
      scatterWithinLayers,
    });
    const [time, quantity] = [
      { label: 'Time', unit: 's' },
      { label: 'Voidage', unit: '' },
    ];
    plot.curves('Mean voidage', { x: time, y: quantity }, [
      { label: 'computed', style: 'line', ...history },
      { label: 'even bed', style: 'dashed', x: [0, endTime], y: [voidage, voidage] },
    ]);
    const times = [2 * samples[0].time - samples[1].time, ...samples.map((sample) => sample.time)];
    plot.picture(
      'Voidage of each layer within the bed',
      { x: { ...time, faces: times }, y: { ...height, faces: bed.flow.grid.faces[2].slice(0, inside + 1) }, quantity },
      Array.from({ length: inside }, (_, layer) => samples.map(({ layers }) => 1 - layers[layer])).flat(),
    );
    await showSlice(context, bed, column, { thickness: size[1] / 2 });
  },
});
