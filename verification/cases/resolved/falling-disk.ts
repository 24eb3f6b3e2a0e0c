import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';
import { length, speed } from '../flow/shared.js';
import {
  centimetre,
  fillTank,
  follow,
  highest,
  level,
  literature,
  lowest,
  overTime,
  showFlow,
  stepParameter,
  water,
} from './shared.js';

export const fallingDisk = { size: [2, 6], viscosity: 0.01, densityRatio: 1.25, diameter: 0.25 } as const;

export default defineCase({
  id: 'resolved/falling-disk',
  title: 'A disk falls in a tank',
  purpose:
    'A disk of 2.5 mm, a quarter denser than the liquid, falls 4 cm in a tank 2 cm wide and lands. Several codes agree on its highest speed V, which tests the drag on a body that moves across the grid. The papers give it as a Reynolds number with the density of the disk. The disk comes to rest on the repulsion, two cells above the floor.',
  equations: [String.raw`\mathrm{Re} = \rho_p V d / \mu`],
  sources: [literature.wan, literature.blasco],
  parameters: {
    cellsPerCentimetre: parameter.count(48, 48, { description: 'cells in a centimetre' }),
    step: stepParameter(1e-3),
  },
  variants: [
    { name: 'coarse', tier: 'quick' },
    { name: 'fine', tier: 'standard', params: { cellsPerCentimetre: 96, step: 2.5e-4 } },
  ],

  async run({ params, backend, check, plot, values }) {
    const { cellsPerCentimetre } = params;
    const step = Math.min(params.step, 0.1 / cellsPerCentimetre);
    const resolved = await fillTank(backend, { ...fallingDisk, cellsPerCentimetre, places: [[1, 4]] });
    const track = await follow(resolved, 0.5, step);
    await showFlow(plot, resolved);
    await track.extend(1, step);
    const { viscosity, densityRatio, diameter } = fallingDisk;
    const [reynolds] = referenceData('wan-2006-falling-disk.csv').numbers('Re_max').slice(-1);
    const expected = (reynolds * viscosity) / (densityRatio * water * diameter * centimetre);
    const gaps = track.of(({ position, radius }) => position[1] - radius);
    const peakSpeed = highest(track.of(({ velocity }) => -velocity[1]));
    values({ peakSpeed, smallestGap: lowest(gaps) });
    check.near('highest speed', peakSpeed, {
      metric: 'in m/s, against that of Glowinski on 256 cells a centimetre, as Wan and Turek quote it',
      evidence: 'simulation',
      expected,
      relative: cellsPerCentimetre < 96 ? 0.04 : 0.025,
      reason: 'the published results on fine grids span 1 %, and the rest is for this grid',
    });
    const falling = track
      .of(({ position }) => position[0] - centimetre)
      .filter((_, row) => gaps[row] > 0.1 * centimetre);
    check.small('drift', largestMagnitude(falling), {
      metric: 'largest distance from the centreline before landing, in m',
      evidence: 'conservation',
      tolerance: 0.02 * centimetre,
      reason: 'the set-up is symmetric, and the wake is stable',
    });
    check.atLeast('stays above the floor', lowest(gaps), {
      metric: 'smallest gap, in m',
      evidence: 'conservation',
      limit: 0,
      reason: 'a body may not enter a wall',
    });
    check.atMost('lands', gaps[gaps.length - 1], {
      metric: 'gap in m at t = 1 s',
      evidence: 'simulation',
      limit: 0.1 * centimetre,
      reason: 'the papers have it down after 0.8 s',
    });
    plot.curves('Downward speed', overTime(speed('speed')), [
      track.curve('computed', ({ velocity }) => -velocity[1]),
      level('highest of Glowinski', expected, 0, 1),
    ]);
    plot.curves('Gap to the floor', overTime(length('gap')), [
      { label: 'computed', style: 'line', x: track.times, y: gaps },
    ]);
  },
});
