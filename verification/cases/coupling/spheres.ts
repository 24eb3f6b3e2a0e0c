// What the cases share that compare the coupling with its definitions.
export function volumeOf({ radius }: { readonly radius: number }): number {
  return (4 / 3) * Math.PI * radius ** 3;
}

export const fluid = { density: 1.7, viscosity: 0.02 };
export const gravity = [3, -8, 5] as const;
