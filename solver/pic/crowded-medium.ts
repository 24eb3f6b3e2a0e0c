import { DisplacedMedium } from '../coupling/laden-medium.js';
import { findDivergence } from '../flow/measures.kernel.js';
import type { Passage } from '../flow/medium.js';
import type { Stage } from '../flow/stages.js';
import { type Vector, varying } from '../grid/mesh.js';

/**
 * The fluid among parcels that stand still while its stages run. The stages are not projected, so they all carry
 * momentum with the mass flux of the step's start.
 */
export class CrowdedMedium extends DisplacedMedium {
  /** Puts convection into the advective form, since the mass of a cell does not change meanwhile. */
  private readonly massSource = varying(this.mesh.field());

  /** Takes in the `inertia` of the coming step. */
  load(): void {
    this.weigh(this.startDensity, this.clear.density);
  }

  override async advance(velocity: Vector, stage: Stage): Promise<Passage> {
    const { mesh, clear, flux, density, massSource } = this;
    if (stage.first) {
      this.stir(velocity);
      this.advection.carry(velocity, density.values, flux);
      mesh.backend.run(findDivergence, mesh.cells, { grid: mesh.geometry, velocity: flux, result: massSource.values });
      mesh.ghosts.extend(massSource.values);
      this.weigh(density, clear.density);
    }
    const massFlux = { scale: 1, field: flux };
    const matter = { density: clear.density, viscosity: this.viscosity, massSource, massFlux };
    return { matter, startDensity: density, nextDensity: density };
  }
}
