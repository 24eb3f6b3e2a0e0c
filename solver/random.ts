/** Its multiples, less their whole parts, cover [0, 1) evenly and never fall into step with a lattice. */
export const goldenSection = (Math.sqrt(5) - 1) / 2;

/** A seeded generator of uniform numbers in [0, 1): a Weyl sequence through the MurmurHash3 finaliser. */
export function createRandom(seed: number): () => number {
  // Mixing the seed keeps the streams of neighbouring seeds apart.
  let state = mix(seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (mix(state) >>> 0) / 2 ** 32;
  };
}

function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
