// The tank and the sphere of ten Cate et al.
import { type Backend, type ConstantFluid, createResolvedFlow, type ResolvedFlow } from '../../../solver/index.js';
import { closedBox, slip } from './shared.js';

export const tank = { width: 0.1, height: 0.16, diameter: 0.015 };

interface Release {
  /** Across the tank. */
  readonly cells: number;
  readonly fluid: ConstantFluid;
  readonly density: number;
  readonly gravity: number;
  /** Of the centre. */
  readonly height: number;
}

/**
 * The steady drag over that of Stokes, in a long duct as wide as the tank. The sphere is held and the walls slide, so
 * neither the step nor the crossing of cells has a part in it. A quarter is computed, with `cells` across the sphere.
 */
export async function dragWhenHeld(backend: Backend, cells: number, reynolds: number): Promise<number> {
  const [half, velocity] = [tank.width / tank.diameter / 2, [1, 0, 0]] as const;
  const [sides, across] = [[slip, { type: 'wall', velocity }], Math.round(cells * half)] as const;
  const resolved = await createResolvedFlow({
    flow: {
      backend,
      grid: { cells: [14 * cells, across, across], size: [14, half, half], origin: [-6, 0, 0] },
      fluid: { density: 1, viscosity: 1 / reynolds },
      boundaries: { x: { type: 'inflow', velocity }, y: sides, z: sides },
      initial: { velocity },
    },
    bodies: [{ shape: 'sphere', position: [0, 0, 0], radius: 0.5, motion: 'fixed' }],
  });
  // Viscosity takes about a tenth of this time to reach the walls.
  await resolved.advanceTo(8 * reynolds, { step: Math.min(0.6 / cells, (20 * reynolds) / cells ** 2) });
  const [{ force }] = await resolved.readBodies();
  return (4 * force[0] * reynolds) / (3 * Math.PI);
}

export function releaseSphere(
  backend: Backend,
  { cells, fluid, density, gravity, height }: Release,
): Promise<ResolvedFlow> {
  const { width, diameter } = tank;
  return createResolvedFlow({
    flow: {
      backend,
      grid: { cells: [cells, Math.round((cells * tank.height) / width), cells], size: [width, tank.height, width] },
      fluid,
      boundaries: closedBox,
      gravity: [0, -gravity, 0],
    },
    bodies: [{ shape: 'sphere', position: [width / 2, height, width / 2], radius: diameter / 2, density }],
    repulsion: { range: width / cells / 2 },
  });
}
