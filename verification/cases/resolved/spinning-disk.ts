import { type Backend, createResolvedFlow } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { length, number } from '../flow/shared.js';
import { cellsAcross, closedPlane, highest, literature, lowest, overTime, plane, showFlow, Track } from './shared.js';

const [ratios, end, looks] = [[5, 10, 20], 0.3, 60];

async function hurl(backend: Backend, cells: number, density: number, side: number) {
  const resolved = await createResolvedFlow({
    flow: {
      backend,
      grid: plane(40, 30, 2 / cells, [-10, side > 0 ? -10 : -20, 0]),
      fluid: { density: 1, viscosity: 1 },
      boundaries: closedPlane,
      pressureSolver: { method: 'direct' },
    },
    bodies: [
      { shape: 'disk', position: [0, 0, 0], radius: 1, density, velocity: [100, 0, 0], spin: [0, 0, 50 * side] },
    ],
  });
  const track = new Track(resolved);
  const [times, energies]: number[][] = [[], []];
  for (let look = 0; look <= looks; look++) {
    await track.extend((end * look) / looks, 4e-3 / cells);
    times.push(resolved.time);
    energies.push((await resolved.totals()).kineticEnergy);
  }
  return { track, times, energies: energies.map((energy) => energy / energies[0]) };
}

export default defineCase({
  id: 'resolved/spinning-disk',
  title: 'A spinning disk is thrown',
  purpose:
    'A disk thrown with spin through a fluid at rest is bent aside by the Magnus force, and the more so the lighter it is. Nothing feeds the motion, so its energy can only fall, and its mirror image must take the mirrored path. The disk has a radius of 1 m and starts at 100 m/s and 50 rad/s, with ν = 1 m²/s. Wan and Turek give no numbers for the path, so the size of the force is not tested.',
  equations: [],
  sources: [literature.wan],
  parameters: { cells: cellsAcross(16, 16) },
  variants: [{ tier: 'standard' }],

  async run({ params: { cells }, backend, check, plot, values }) {
    const throws = [];
    for (const ratio of ratios) throws.push(await hurl(backend, cells, ratio, 1));
    const mirrored = await hurl(backend, cells, ratios[0], -1);
    const headings = throws.map(({ track }) => Math.atan2(track.last.velocity[1], track.last.velocity[0]));
    values(Object.fromEntries(ratios.map((ratio, index) => [`headingAtRatio${ratio}`, headings[index]])));
    check.atLeast('deflection', lowest(throws.map(({ track }) => track.last.position[1])), {
      metric: 'smallest final y of the three disks, in radii',
      evidence: 'conservation',
      limit: 0,
      reason: 'the Magnus force points along Ω × U',
    });
    check.atMost('heavier disks turn less', highest(Array.from(difference(headings.slice(1), headings.slice(0, -1)))), {
      metric: 'largest change of the final heading from one density to the next, in rad',
      evidence: 'conservation',
      limit: 0,
      reason: 'the same force acts on more mass',
    });
    check.atMost(
      'energy never rises',
      highest(throws.flatMap(({ energies }) => [...difference(energies.slice(1), energies.slice(0, -1))])),
      {
        metric: 'largest change of the kinetic energy of fluid and disk in 5 ms, over that at the start',
        evidence: 'conservation',
        limit: 0,
        reason: 'viscosity only takes',
      },
    );
    const [one, other] = [throws[0].track.path(''), mirrored.track.path('')];
    const apart = [
      ...difference(one.x, other.x),
      ...difference(
        one.y,
        Array.from(other.y, (y) => -y),
      ),
    ];
    check.small('mirror image', largestMagnitude(apart), {
      metric: 'largest distance between the mirrored paths, in radii',
      evidence: 'conservation',
      tolerance: 1e-3,
      reason: 'the scheme has no handedness, and only the tolerance of its solves remains',
    });
    plot.curves(
      'Paths',
      { x: length('x'), y: length('y') },
      throws.map(({ track }, index) => track.path(`density ratio ${ratios[index]}`)),
    );
    plot.curves(
      'Kinetic energy',
      overTime(number('share of that at the start')),
      throws.map(({ times, energies }, index) => ({
        label: `density ratio ${ratios[index]}`,
        style: 'line',
        x: times,
        y: energies,
      })),
    );
    await showFlow(plot, throws[0].track.resolved);
  },
});
