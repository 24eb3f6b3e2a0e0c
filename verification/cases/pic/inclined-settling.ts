import { createRandom, createSuspension, InputError, type Sphere, type Suspension } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter, type ValuesOf } from '../../harness/parameters.js';
import { publishedDrag } from '../../oracles/drag-laws.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { inclinedLevel, settlingSpeeds } from '../../oracles/sedimentation.js';
import { densityOf, diameterOf, fluidParameters, patankarPaper, timeAxis, Watch } from './column.js';

const [width, length, packingLimit, samples] = [0.05, 0.6, 0.6, 12];

const parameters = {
  ...fluidParameters({ fluidDensity: 992, viscosity: 0.0667, gravity: 9.81 }),
  particleDensity: densityOf(2420),
  diameter: diameterOf(136e-6),
  spread: parameter.between(6 / 136, 0, 0.05, { description: 'Half the range of the diameters over their mean' }),
  solidFraction: parameter.between(0.1, 0.02, 0.12, { description: 'Solid fraction', symbol: String.raw`\phi` }),
  tilt: parameter.between(35, 10, 50, { description: 'Tilt from the vertical', symbol: String.raw`\alpha`, unit: '°' }),
  filled: parameter.between(0.5233, 0.35, 0.58, { description: 'Filled length of the lower wall', unit: 'm' }),
  cellsAcross: parameter.count(20, 16, {
    description: 'Cells across the column, 32 in the paper; it has 9/4 as many along',
  }),
  parcelsPerCell: parameter.count(9, 4, { description: 'Parcels in a cell of the suspension, about' }),
  longestStep: parameter.positive(0.05, { description: 'Longest step', symbol: String.raw`\Delta t`, unit: 's' }),
};
type Values = ValuesOf<typeof parameters>;

/** x runs from the lower wall to the upper one. Levels are heights above the foot of the upper wall. */
const levelOf = ({ tilt }: Values, x: number, z: number): number =>
  (x - width) * Math.sin((tilt * Math.PI) / 180) + z * Math.cos((tilt * Math.PI) / 180);

function fill(params: Values, [across, along]: readonly number[]): { spheres: Sphere[]; volume: number } {
  const { diameter, spread, particleDensity: density, solidFraction } = params;
  const [random, side] = [createRandom(1), Math.round(Math.sqrt(params.parcelsPerCell))];
  const [columns, rows] = [side * across, side * along];
  const each = (solidFraction * width * width * length) / (columns * rows);
  const spheres: Sphere[] = [];
  for (let site = 0; site < columns * rows; site++) {
    const [x, z] = [(((site % columns) + 0.5) * width) / columns, ((Math.floor(site / columns) + 0.5) * length) / rows];
    const own = diameter * (1 + spread * (2 * random() - 1));
    if (levelOf(params, x, z) < levelOf(params, 0, params.filled))
      spheres.push({
        position: [x, width / 2, z],
        radius: own / 2,
        density,
        weight: (6 * each) / (Math.PI * own ** 3),
      });
  }
  return { spheres, volume: each * spheres.length };
}

/** Extrapolated from the levels that 2 % and 6 % of the parcels lie above, so that stragglers do not count. */
async function surfaceOf(params: Values, { particles }: Suspension): Promise<number> {
  const [x, z] = [await particles.readColumn(particles.position.x), await particles.readColumn(particles.position.z)];
  const levels = x.map((own, index) => levelOf(params, own, z[index])).sort();
  const [upper, lower] = [0.98, 0.94].map((share) => levels[Math.floor(share * levels.length)]);
  return upper + (upper - lower) / 2;
}

const sinksByItself = (ratio: number): string =>
  `By Stokes's law in two dimensions, a parcel's weight drives a flow that carries it down about ${Math.round(ratio)} times as fast as its particles settle. Once the parcels are mixed, their chance clusters sink, and the column clears too soon. The ratio falls with the size of a parcel.`;

export default defineCase({
  id: 'pic/inclined-settling',
  title: 'Settling in a leaning column',
  purpose:
    "Clear liquid forms under the upper wall of a leaning column and runs up along it, so the suspension clears several times faster than in an upright one: Boycott's effect. This tests MP-PIC where the weight of the parcels drives a flow in two dimensions. The measurements are published only as a figure, so the reference is the theory of Ponder, Nakamura and Kuroda. H is the height of the surface above the foot of the upper wall, v the hindered speed, and b = 0.05 m the width. The defaults are the paper's grains and liquid, for which its own method matches the measurements; the variant of coarse grains is not from the paper. There the parcels start at random places and take steps of 0.005 s; here they start on a lattice and take longer ones.",
  equations: [String.raw`\frac{dH}{dt} = -v\left(1 + \frac{H}{b}\,\sin\alpha\right)`],
  sources: [`${patankarPaper}, Section 4.2`],
  parameters,
  variants: [
    { name: 'coarse grains', tier: 'standard', params: { diameter: 5e-4, viscosity: 0.3 } },
    { name: 'published grains', tier: 'extended', params: { cellsAcross: 32 } },
  ],
  validate({ particleDensity, fluidDensity }) {
    if (particleDensity <= fluidDensity) throw new InputError('the particles must be heavier than the fluid');
  },
  async run({ params, backend, check, plot, values }) {
    const { fluidDensity, viscosity, gravity, diameter, particleDensity: density, solidFraction: fraction } = params;
    const [tilt, cells] = [(params.tilt * Math.PI) / 180, [params.cellsAcross, Math.round(2.25 * params.cellsAcross)]];
    const factor = (solids: number, reynolds: number): number => publishedDrag('patankar', solids, reynolds);
    const [speed] = settlingSpeeds({ ...params, factor }, [{ diameter, density, fraction }]);
    const start = levelOf(params, 0, params.filled);
    const theory = inclinedLevel(start, speed, width, tilt);
    const { spheres, volume } = fill(params, cells);
    const bed = await createSuspension({
      flow: {
        backend,
        grid: { cells: [cells[0], 1, cells[1]], size: [width, width, length] },
        fluid: { density: fluidDensity, viscosity },
        boundaries: { x: { type: 'wall' }, z: { type: 'wall' } },
        gravity: [-gravity * Math.sin(tilt), 0, -gravity * Math.cos(tilt)],
        implicitViscosity: viscosity * params.longestStep > 0.5 * fluidDensity * (width / cells[0]) ** 2,
        pressureSolver: { tolerance: 1e-6 },
      },
      particles: spheres,
      coupling: 'volumetric',
      forces: { drag: 'patankar' },
      effectiveViscosity: true,
      particleStress: { pressure: 100, exponent: 3, packingLimit },
    });
    const watch = new Watch(bed, volume, packingLimit);
    const times = Array.from({ length: samples + 1 }, (_, sample) => (sample * theory.timeOf(start / 2)) / samples);
    const levels: number[] = [];
    for (const [sample, time] of times.entries()) {
      await bed.advanceTo(time, { longestStep: params.longestStep, afterStep: watch.afterStep });
      levels.push(await surfaceOf(params, bed));
      if (sample !== samples / 4 && sample !== samples) continue;
      const [{ faces }, solids] = [bed.flow.grid, await bed.readSolidFraction()];
      plot.picture(
        `Solid fraction at ${Number(time.toPrecision(3))} s, shown up to twice that of the start`,
        {
          x: { label: 'Along the column', unit: 'm', faces: faces[2] },
          y: { label: 'From the lower wall', unit: 'm', faces: faces[0] },
          quantity: { label: 'Solid fraction', unit: '' },
        },
        solids.values.map((_, at) =>
          Math.min(2 * fraction, solids.values[(at % cells[1]) * cells[0] + Math.floor(at / cells[1])]),
        ),
      );
    }
    const perParcel =
      (fraction * (density - fluidDensity) * gravity * width * length) / (cells[0] * cells[1] * params.parcelsPerCell);
    const selfSettling = perParcel / (4 * Math.PI * viscosity * speed);
    values({ level: levels[samples], steps: bed.flow.steps });
    const error = largestMagnitude(levels.map((level, sample) => level / theory.at(times[sample]) - 1));
    // On 20 and on 32 cells across, the error is a seventieth of that ratio. One far larger has another cause.
    const isExplained = selfSettling > 8 && levels[samples] < start / 2 && error < selfSettling / 30;
    check.small('level', error, {
      tolerance: 0.1,
      metric: 'Largest relative error of the height of the surface, until the theory has halved it',
      evidence: 'correlation',
      reason: 'The theory is approximate: it leaves out the thickness of the sediment and of the clear layer.',
      known: isExplained ? sinksByItself(selfSettling) : undefined,
    });
    watch.judge(check);
    plot.curves('Surface of the suspension', { x: timeAxis, y: { label: 'Height', unit: 'm' } }, [
      { label: 'computed', style: 'points', x: times, y: levels },
      { label: 'theory', style: 'line', x: times, y: times.map(theory.at) },
      { label: 'upright column', style: 'dashed', x: times, y: times.map((time) => start - speed * time) },
    ]);
  },
});
