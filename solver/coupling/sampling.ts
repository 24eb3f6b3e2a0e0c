import type { Bound, Box, Field } from '../compute/backend.js';
import type { Flow } from '../flow/flow.js';
import type { Medium } from '../flow/medium.js';
import { eachAxis } from '../grid/grid.js';
import { isUniform, type Quantity } from '../grid/mesh.js';
import { CubicCentring } from '../parcels/centring.js';
import type { Samples } from './forces.kernel.js';
import {
  packAcceleration,
  packChange,
  packGradient,
  packPair,
  packVelocity,
  packVorticity,
} from './sampling.kernel.js';
import type { Transfer } from './transfer.js';

type Name = keyof Samples;

interface Channel {
  readonly name: Name;
  readonly cells: Field;
  /** Velocities are known on the sides. */
  readonly ghosts: boolean;
}

/** The fluid as the particles see it during one step. */
export class Sampling {
  readonly samples: Bound<Samples>;
  private readonly channels: Channel[];
  private readonly withSides: Box;
  private readonly cubic?: CubicCentring;

  /** If the flow `leads`, it has taken the step already; otherwise it is frozen at the step's start. */
  constructor(
    private readonly flow: Flow,
    private readonly fluid: Medium,
    private readonly transfer: Transfer,
    private readonly leads: boolean,
    needs: Record<'pressureGradient' | 'acceleration' | 'vorticity', boolean>,
  ) {
    const { backend, periodic, cells, everything } = flow.mesh;
    const { density, viscosity } = fluid;
    const wanted = { ...needs, velocity: true, change: leads, properties: !isUniform(density) };
    this.channels = (Object.keys(wanted) as Name[])
      .filter((name) => wanted[name])
      .map((name) => ({ name, cells: transfer.onCells(), ghosts: name === 'velocity' || name === 'change' }));
    // Samples are used up as soon as they are taken, so one of them can have the scratch bundle.
    const sample = (name: Name, everywhere = [0, 0, 0, 0]): Bound<Samples>[Name] =>
      wanted[name]
        ? { values: name === 'velocity' ? transfer.scratch.items : transfer.onParticles(), stride: 1 }
        : { values: backend.reals(everywhere), stride: 0 };
    this.samples = {
      velocity: sample('velocity'),
      change: sample('change'),
      pressureGradient: sample('pressureGradient'),
      acceleration: sample('acceleration'),
      vorticity: sample('vorticity'),
      properties: sample('properties', [density.value, viscosity.value, 0, 0]),
    };
    const bound = (end: 'first' | 'end'): Box['end'] =>
      eachAxis((axis) => (periodic[axis] ? cells : everything)[end][axis]);
    this.withSides = flow.mesh.share({ first: bound('first'), end: bound('end') });
    if (leads) transfer.interpolateOnly();
    if (leads && transfer.isCubic) this.cubic = new CubicCentring(flow.mesh);
  }

  /** Once a step. */
  pack(solids: Quantity): void {
    for (const { name, cells } of this.channels) this.packOne(name, cells, solids);
  }

  /** At the places that the transfer has last located. */
  sample(): void {
    for (const { name, cells, ghosts } of this.channels)
      this.transfer.interpolate(cells, this.samples[name].values, ghosts);
  }

  /** The change of velocity over the flow's last step, through the exact transpose of a deposit. */
  sampleChange(cells: Field, items: Field): void {
    this.packOne('change', cells, this.flow.mesh.uniform(0));
    this.transfer.interpolate(cells, items);
  }

  private packOne(name: Name, cells: Field, solids: Quantity): void {
    const { mesh, velocity, lastStep, assembly } = this.flow;
    const { backend, geometry: grid } = mesh;
    const packing = { grid, lines: this.transfer.lines, cells };
    const later = velocity.current;
    const earlier = lastStep > 0 ? velocity.previous : later;
    const history = { packing, earlier, later, inverseStep: lastStep && 1 / lastStep };
    const start = this.leads ? earlier : later;
    const { density: first, viscosity: second } = this.fluid;
    if (this.cubic && name === 'velocity') this.cubic.pack(cells, start);
    else if (this.cubic && name === 'change') this.cubic.pack(cells, later, earlier);
    else if (name === 'velocity') backend.run(packVelocity, this.withSides, { packing, velocity: start, solids });
    else if (name === 'change') backend.run(packChange, this.withSides, history);
    else if (name === 'acceleration') backend.run(packAcceleration, mesh.cells, history);
    else if (name === 'vorticity') backend.run(packVorticity, mesh.cells, { ...history, earlier: start });
    else if (name === 'properties') backend.run(packPair, mesh.cells, { grid, cells, first, second });
    else backend.run(packGradient, mesh.cells, { packing, field: assembly.projection.pressure });
    this.transfer.smooth(cells);
  }
}
