import { slabsOf } from '../../checkpoint/checkpoint.js';
import type { Triple } from '../../compute/backend.js';
import { pointsIn, type Slabs } from '../../compute/ranks/slabs.js';
import type { Snapshot } from '../../grid/snapshot.js';
import { SolverError } from '../../input.js';
import { type Cloud, type Domain, type Measured, measured, type Running } from '../kind.js';
import type { Setup } from '../read.js';
import type { RunFolder } from './folder.js';
import { History, type Reading } from './history.js';
import { thinCloud, thinGrid } from './overview.js';
import { cellsOf, inOrder, inOwnCells, particleOf, probe, ranksSharing, readShare } from './shares.js';
import { gridFile, indexFile, particleFile } from './vtk.js';

/** The state at one time, with the fields in the cells. */
export interface Frame {
  readonly time: number;
  readonly grid?: { readonly faces: Domain['faces']; readonly fields: readonly Measured<Float64Array>[] };
  readonly particles?: Cloud;
}

const followed = ['position', 'velocity', 'spin', 'radius', 'temperature', 'force', 'angle', 'torque'];

function frameFiles(number: number | 'diverged'): Record<'fields' | 'particles', string> {
  const suffix = String(number).padStart(5, '0');
  return { fields: `vtk/fields-${suffix}.vtr`, particles: `vtk/particles-${suffix}.vtp` };
}

/** Writes what a run leaves behind: VTK files with their indexes, and the two histories. */
export class Recorder {
  readonly histories: Record<string, History> = {};
  /** The time of each VTK file. */
  frames: number[] = [];
  private readonly usualFields: string[];
  private readonly slabs?: Slabs;

  constructor(
    private readonly setup: Setup,
    private readonly running: Running,
    private readonly folder: RunFolder,
  ) {
    this.usualFields = setup.fields.filter((name) => name !== 'divergence');
    this.slabs = slabsOf(running.simulation);
  }

  /** Learns the columns of the histories. */
  async prepare(): Promise<void> {
    for (const [name, readings] of Object.entries(await this.readings(0)))
      if (this.folder.writes) this.histories[name] = new History(this.folder.at(`${name}.csv`), readings);
  }

  /** To be drawn. Over ranks, rank 0 alone has its values, and of a large run only a sample. */
  async frame(time: number): Promise<Frame> {
    const { grid, particles } = await this.share(time);
    return {
      time,
      grid: grid && this.slabs ? thinGrid(grid, this.slabs) : grid,
      particles: particles && thinCloud(particles),
    };
  }

  async writeFrame(time: number): Promise<void> {
    await this.writeFiles(time, this.frames.length);
    this.frames.push(time);
    this.writeIndexes();
  }

  async writeFiles(time: number, number: number | 'diverged'): Promise<void> {
    const [{ grid, particles }, { slabs, folder }] = [await this.share(time), this];
    const [files, stamp] = [frameFiles(number), { time, title: this.setup.title }];
    if (grid) {
      const cells = cellsOf(grid.faces);
      const pool = slabs && { count: pointsIn(cells), funnel: (own: Float64Array) => slabs.funnel(cells, own) };
      folder.write(files.fields, gridFile(grid.faces, grid.fields, stamp, pool));
    }
    if (!particles) return;
    const ranks = ranksSharing(particles);
    if (!ranks) return folder.write(files.particles, particleFile(particles, stamp));
    const counts = ranks.join(Float64Array.of(particles[0].components[0].length));
    const upTo = (rank: number): number => counts.subarray(0, rank).reduce((total, count) => total + count, 0);
    const pool = { count: upTo(ranks.size), funnel: (own: Float64Array) => ranks.funnel(own) };
    folder.write(files.particles, particleFile(particles, stamp, pool, upTo(ranks.rank)));
  }

  async writeRows(time: number): Promise<void> {
    const all = await this.readings(time);
    const lost = all.totals.find(({ components }) => !components.every(Number.isFinite));
    if (lost) throw new SolverError(`the ${lost.label.toLowerCase()} has overflowed`);
    for (const [name, readings] of Object.entries(all)) this.histories[name]?.append(readings);
  }

  /** Removes all that was written after the checkpoint. */
  rewind(): void {
    const kept = new Set(this.frames.flatMap((_, number) => Object.values(frameFiles(number))));
    this.writeIndexes();
    this.folder.remove(this.folder.list().filter((name) => /^vtk|\.tmp$|\.html$/.test(name) && !kept.has(name)));
    for (const history of Object.values(this.histories)) history.rewind();
  }

  /** This rank's part of the state. */
  private async share(time: number): Promise<Frame> {
    const { domain, particles } = this.running;
    const fields: Measured<Float64Array>[] = [];
    for (const name of new Set(this.setup.common.output?.fields ?? this.usualFields)) {
      const field = await this.read(name);
      fields.push({
        ...field,
        components: field.components.map((part) => inOwnCells(domain as Domain, part, this.slabs)),
      });
    }
    return {
      time,
      grid: domain && { faces: domain.faces, fields },
      particles: particles && inOrder(await particles()),
    };
  }

  private read(name: string): Promise<Measured<Snapshot>> {
    return readShare(this.slabs, () => (this.running.domain as Domain).read(name));
  }

  private writeIndexes(): void {
    const { domain, particles } = this.running;
    for (const name of [domain && 'fields', particles && 'particles'] as const) {
      if (!name) continue;
      const frames = this.frames.map((time, number) => ({ time, file: frameFiles(number)[name] }));
      this.folder.write(`${name}.pvd`, [indexFile(frames)]);
    }
  }

  private async readings(time: number): Promise<Record<string, Reading[]>> {
    const { running, setup } = this;
    const domain = running.domain as Domain;
    const clock = measured('time', 'Time', setup.kind.units.time, time);
    const fields = new Map<string, Measured<Snapshot>>();
    let cloud: Cloud | undefined;
    const probes: Reading[] = [];
    for (const { name: owner, at, particle, fields: names = this.usualFields } of setup.common.probes ?? []) {
      if (particle !== undefined) {
        cloud ??= await running.particles?.();
        for (const { name, label, unit, components } of cloud ? particleOf(cloud, particle) : [])
          if (followed.includes(name))
            probes.push({ name, label, unit, owner, components: components.map(([value]) => value) });
      }
      for (const name of at ? new Set(names) : []) {
        const field = fields.get(name) ?? (await this.read(name));
        fields.set(name, field);
        probes.push({
          ...field,
          owner,
          components: field.components.map((part) => probe(domain, part, at as Triple, this.slabs)),
        });
      }
    }
    return { totals: [clock, ...(await running.totals())], ...(probes.length > 0 && { probes: [clock, ...probes] }) };
  }
}
