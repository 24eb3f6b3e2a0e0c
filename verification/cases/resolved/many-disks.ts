import { type BodyState, createRandom, type ResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude, sum } from '../../oracles/norms.js';
import { length, speed } from '../flow/shared.js';
import {
  centimetre,
  densityRatioParameter,
  fillTank,
  gapBetween,
  gravity,
  highest,
  literature,
  lowest,
  overTime,
  water,
} from './shared.js';

const [size, diameter, pitch, rows] = [[2, 3], 0.125, 0.18, 10] as const;
const looks = 1000;

function gapsOf(bodies: readonly BodyState[]): number[] {
  return bodies.flatMap((body, index) => [
    ...bodies.slice(0, index).map((other) => gapBetween(body, other)),
    ...size.map((side, axis) => Math.min(body.position[axis], side * centimetre - body.position[axis]) - body.radius),
  ]);
}

export default defineCase({
  id: 'resolved/many-disks',
  title: 'A hundred disks settle',
  purpose:
    'A layer of disks under the lid of a tank breaks up, falls and comes to rest in a pile. The motion is chaotic, so the checks are those that any such run must meet: the disks keep apart, and their contacts feed no energy in. The papers have 512 to 3600 disks, and give no numbers for their motion. The pile is loose, since the repulsion holds the disks two cells apart, a quarter of their diameter.',
  equations: [String.raw`E = E_\text{kinetic} + \sum (\rho_p - \rho_f)\,V g\,y`],
  sources: [literature.wan, literature.blasco],
  parameters: {
    densityRatio: densityRatioParameter(1.1, 1.05, 1.5),
    seed: parameter.count(1, 0, { description: 'seed of the first places' }),
  },
  variants: [{ tier: 'standard' }],

  async run({ params: { densityRatio, seed }, backend, check, plot, values }) {
    const pour = (): Promise<ResolvedFlow> => {
      const random = createRandom(seed);
      const places = Array.from({ length: rows ** 2 }, (_, disk) => {
        const [column, row] = [(disk % rows) - (rows - 1) / 2, Math.floor(disk / rows) + 0.7];
        return [
          size[0] / 2 + pitch * column + 0.02 * (random() - 0.5),
          size[1] - pitch * row + 0.02 * (random() - 0.5),
        ] as const;
      });
      return fillTank(backend, { size, cellsPerCentimetre: 64, viscosity: 1e-3, densityRatio, diameter, places });
    };
    // The step keeps up with faster disks, and the run lasts long enough for slower ones.
    const slowness = 0.1 / (densityRatio - 1);
    const [end, step] = [
      10 * Math.max(1, Number(slowness.toFixed(3))),
      1e-3 * Math.min(1, Number(Math.sqrt(slowness).toFixed(3))),
    ];
    const [resolved, twin] = [await pour(), await pour()];
    const [times, kinetic, potential, gaps]: number[][] = [[], [], [], []];
    let apart = Number.NaN;
    for (let look = 0; look <= looks; look++) {
      await resolved.advanceTo((end * look) / looks, { step });
      const bodies = await resolved.readBodies();
      times.push(resolved.time);
      kinetic.push((await resolved.totals()).kineticEnergy);
      potential.push(sum(bodies.map(({ mass, volume, position }) => (mass - water * volume) * gravity * position[1])));
      gaps.push(lowest(gapsOf(bodies)));
      if (look <= looks / 10) await twin.advanceTo(resolved.time, { step });
      if (look === looks / 10)
        apart = largestMagnitude(
          difference(
            bodies.flatMap(({ position }) => position),
            (await twin.readBodies()).flatMap(({ position }) => position),
          ),
        );
      if (![looks / 10, looks / 5, looks].includes(look)) continue;
      const [x, y] = size.map((side, axis) => ({
        ...length('xy'[axis]),
        range: [0, side * centimetre] as [number, number],
      }));
      plot.snapshot(
        `The disks at t = ${resolved.time} s`,
        { x, y, quantity: speed('speed') },
        bodies.map(({ position, radius, velocity }) => [position[0], position[1], radius, Math.hypot(...velocity)]),
      );
    }
    const released = potential[0] - potential[looks];
    const total = kinetic.map((energy, look) => energy + potential[look] - potential[0]);
    // Most contacts come when E is far below its start, so a rise counts from any earlier time.
    const rises = total.slice(1).map((energy, look) => energy - lowest(total.slice(0, look + 1)));
    values({ smallestGap: lowest(gaps), releasedEnergy: released, peakKineticEnergy: highest(kinetic) });
    const grounds = { evidence: 'conservation' } as const;
    check.atLeast('none is lost, and none overlaps', lowest(gaps) / (diameter * centimetre), {
      ...grounds,
      metric: 'smallest gap between any two, or to a wall, in diameters',
      limit: -0.05,
      reason: 'a twentieth of a diameter is less than half a cell',
    });
    check.atMost('no energy is gained', highest(rises) / Math.abs(released), {
      ...grounds,
      metric: 'largest rise of E from any time to a later one, over the energy released',
      limit: 0.01,
      reason: 'viscosity only takes',
    });
    check.atMost('comes to rest', kinetic[looks] / highest(kinetic), {
      ...grounds,
      metric: 'final kinetic energy of the disks and the liquid, over its peak',
      limit: 0.01,
      reason: 'stiff contacts must not keep the pile rattling; the liquid above it takes longer to stop',
    });
    check.small('repeats', apart, {
      ...grounds,
      metric: 'largest difference of a place between two runs with one seed, after a tenth of the time',
      tolerance: 0,
      reason: 'every sum is taken in a fixed order',
    });
    plot.curves('Energy', overTime({ label: 'energy per depth', unit: 'J/m' }), [
      { label: 'kinetic', style: 'line', x: times, y: kinetic },
      { label: 'total, less its initial value', style: 'line', x: times, y: total },
    ]);
  },
});
