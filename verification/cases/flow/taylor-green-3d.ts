import { createFlow, type Flow, flowBytesPerCell, type PoissonSettings } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import { literature, runningIntegral, showPlane, speed, timeAxis } from './shared.js';

const dataFile = 'dairay-2017-taylor-green-re1600.csv';
const peak = { reynolds: 1600, dissipation: 0.012856, time: 8.98 };
const samplesPerSecond = 10;

export default defineCase({
  id: 'flow/taylor-green-3d',
  title: 'Taylor-Green vortex in three dimensions',
  purpose:
    'A smooth vortex breaks down into turbulence and decays. By symmetry an eighth of the periodic box is enough, between free-slip walls. The kinetic energy per mass K and the peak of its dissipation ε are compared with a direct simulation on 512³ points.',
  equations: [
    String.raw`u = \sin x\cos y\cos z, \qquad v = -\cos x\sin y\cos z, \qquad w = 0, \qquad K(0) = \tfrac18, \qquad -\frac{\mathrm{d}K}{\mathrm{d}t} = \varepsilon`,
  ],
  sources: [literature.bartholomew, 'Dairay, Lamballais, Laizet and Vassilicos 2017, J. Comput. Phys. 337, 252-274'],
  parameters: {
    reynolds: parameter.between(peak.reynolds, 50, 1e5, {
      description: 'Reynolds number',
      symbol: String.raw`\mathrm{Re}`,
    }),
    cells: parameter.count(64, 16, { description: 'cells along each axis of the cube of side π', symbol: 'N' }),
  },
  variants: [
    { name: 'coarse', tier: 'standard' },
    { name: 'fine', tier: 'extended', params: { cells: 128 } },
  ],
  memory: ({ cells }) => cells ** 3 * (flowBytesPerCell.constant + flowBytesPerCell.variable),
  async run({ params, backend, check, plot, values, note, outsideData }) {
    const { reynolds, cells } = params;
    const start = (pressureSolver: PoissonSettings): Promise<Flow> =>
      createFlow({
        backend,
        grid: { cells: [cells, cells, cells], size: [Math.PI, Math.PI, Math.PI] },
        boundaries: { x: { type: 'slip' }, y: { type: 'slip' }, z: { type: 'slip' } },
        fluid: { density: 1, viscosity: 1 / reynolds },
        initial: { velocity: ['sin(x) cos(y) cos(z)', '-cos(x) sin(y) cos(z)', 0] },
        pressureSolver,
      });
    const [flow, twin] = [await start({ method: 'direct' }), await start({ method: 'multigrid', tolerance: 1e-10 })];
    const times = Array.from({ length: 20 * samplesPerSecond + 1 }, (_, index) => index / samplesPerSecond);
    const energies: number[] = [];
    const rates: number[] = [];
    for (const time of times) {
      const step = 0.7 * (await flow.stableStep());
      for (const each of time <= 1 ? [flow, twin] : [flow]) await each.advanceTo(time, { step });
      const { kineticEnergy, dissipation } = await flow.totals();
      energies.push(kineticEnergy / flow.grid.volume);
      rates.push(dissipation / flow.grid.volume);
      if (time === 9)
        showPlane(plot, 'Velocity at t = 9, at z = π/4', await flow.read('velocityX'), speed('u'), Math.PI / 4);
      if (time !== 1) continue;
      check.small(
        'direct against multigrid projection',
        largestMagnitude(difference((await flow.read('velocityX')).values, (await twin.read('velocityX')).values)),
        {
          tolerance: 1e-9,
          metric: 'largest difference of u at t = 1',
          evidence: 'conservation',
          reason: 'ten times the tolerance of multigrid',
        },
      );
    }
    const top = rates.indexOf(Math.max(...rates));
    values({ peakDissipation: rates[top], peakTime: times[top], finalEnergy: energies[energies.length - 1] });
    check.near('initial dissipation', rates[0], {
      expected: 0.75 / reynolds,
      relative: (Math.PI / cells) ** 2 / 6,
      metric: 'twice the viscosity times the enstrophy',
      evidence: 'exact',
      reason: 'twice the error of the stencil, h²/12',
    });
    check.small(
      'energy budget',
      largestMagnitude(runningIntegral(times, rates).map((lost, index) => (energies[index] + lost) / energies[0] - 1)),
      {
        tolerance: 1e-3,
        metric: 'largest imbalance of the energy and the integrated dissipation, over K(0)',
        evidence: 'conservation',
        reason: 'only the time scheme takes energy unaccounted',
      },
    );
    const curves: Record<'energy' | 'rate', Curve[]> = {
      energy: [{ label: 'computed', style: 'line', x: times, y: energies }],
      rate: [{ label: 'computed', style: 'line', x: times, y: rates }],
    };
    if (reynolds !== peak.reynolds || cells < 64) note('The reference is for Re 1600, and needs at least 64 cells.');
    else {
      const fine = cells >= 128;
      const reason = fine
        ? 'the smallest eddies are barely resolved'
        : 'the smallest eddies are not resolved on this grid';
      check.near('peak of the dissipation', rates[top], {
        expected: peak.dissipation,
        relative: fine ? 0.05 : 0.15,
        metric: 'largest sample',
        evidence: 'simulation',
        reason,
      });
      check.near('time of the peak', times[top], {
        expected: fine ? peak.time : 9,
        tolerance: fine ? 0.5 : 1,
        metric: 'time of the largest sample',
        evidence: 'simulation',
        reason,
      });
      const table = outsideData(dataFile);
      const grounds = {
        metric: 'largest relative difference from the direct simulation',
        evidence: 'simulation',
        reason: 'the flow is still smooth',
      } as const;
      if (!table) check.skip('energy up to t = 4', grounds, `it needs ${dataFile} in the folder given with --data`);
      else {
        const [x, energy] = [table.numbers('t'), table.numbers('kinetic_energy')];
        const errors = x.flatMap((time, row) =>
          time <= 4 && times.includes(time) ? energies[times.indexOf(time)] / energy[row] - 1 : [],
        );
        check.small('energy up to t = 4', errors.length >= 10 ? largestMagnitude(errors) : Number.NaN, {
          ...grounds,
          tolerance: 0.01,
        });
        curves.energy.push({ label: 'Dairay 2017', style: 'dashed', x, y: energy });
        curves.rate.push({ label: 'Dairay 2017', style: 'dashed', x, y: table.numbers('minus_dKdt') });
      }
    }
    plot.curves('Kinetic energy', { x: timeAxis, y: { label: 'K', unit: 'm²/s²' } }, curves.energy);
    plot.curves('Dissipation', { x: timeAxis, y: { label: 'ε', unit: 'm²/s³' } }, curves.rate);
  },
});
