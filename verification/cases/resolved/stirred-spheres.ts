// Free spheres in a Taylor-Green vortex.
import { type Backend, createResolvedFlow, type ResolvedFlow, randomSites } from '../../../solver/index.js';

const side = 2 * Math.PI;
const { sin, cos } = Math;

export function stirringStep(cells: number): number {
  return (0.2 * side) / cells;
}

/** A sphere has a Reynolds number of about 60. */
export function vortexOn(backend: Backend, cells: number) {
  return {
    backend,
    grid: { cells: [cells, cells, cells], size: [side, side, side] },
    fluid: { density: 1, viscosity: (0.2 * side) / cells },
    initial: {
      velocity: [
        (x: number, y: number, z: number) => sin(x) * cos(y) * cos(z),
        (x: number, y: number, z: number) => -cos(x) * sin(y) * cos(z),
        0,
      ],
    },
    pressureSolver: { method: 'multigrid', tolerance: 1e-8 },
  } as const;
}

export async function stirSpheres(
  backend: Backend,
  { cells, spheres, densityRatio }: { cells: number; spheres: number; densityRatio: number },
): Promise<ResolvedFlow> {
  const spacing = side / cells;
  const periodic = { periodic: [0, side] } as const;
  const sites = await randomSites(backend, {
    radii: Array(spheres).fill(7 * spacing),
    lower: [0, 0, 0],
    upper: [side, side, side],
    box: { x: periodic, y: periodic, z: periodic },
  });
  return createResolvedFlow({
    flow: vortexOn(backend, cells),
    bodies: sites.map((position) => ({ shape: 'sphere', position, radius: 6 * spacing, density: densityRatio })),
  });
}
