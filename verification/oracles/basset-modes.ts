// The half integral of a history, as a sum of 32 exponentials.

/** 1/√(πs) = ∫ √λ exp(−λs) d(ln λ)/π in unit steps of ln λ. The two outermost modes have the moments of all beyond them. */
function modes(): { rate: number; weight: number }[] {
  const moment = (from: number, direction: number, power: number): number => {
    let total = 0;
    for (let beyond = 0; beyond < 100; beyond++)
      total += Math.exp((from + direction * beyond) * (power + 0.5)) / Math.PI;
    return total;
  };
  const slowest = { rate: moment(-18, -1, 1) / moment(-18, -1, 0), weight: moment(-18, -1, 0) };
  const rate = moment(13, 1, -1) / moment(13, 1, -2);
  const inner = Array.from({ length: 30 }, (_, index) => Math.exp(index - 17));
  return [
    slowest,
    ...inner.map((own) => ({ rate: own, weight: Math.sqrt(own) / Math.PI })),
    { rate, weight: rate * moment(13, 1, -1) },
  ];
}

const table = modes();

/** Of a quantity that is linear over each step. */
export class HalfIntegral {
  constructor(private readonly values = table.map(() => 0)) {}

  get value(): number {
    return table.reduce((sum, { weight }, mode) => sum + weight * this.values[mode], 0);
  }

  /** The solution of y′ = q − λ y, with exp(λ s) cut off after its cubic term. */
  after(span: number, from: number, to: number): HalfIntegral {
    return new HalfIntegral(
      table.map(({ rate }, mode) => {
        const z = rate * span;
        const growth = 1 + z + z ** 2 / 2 + z ** 3 / 6;
        const meanDecay = (1 + z / 2 + z ** 2 / 6) / growth;
        return this.values[mode] / growth + from * span * meanDecay + ((to - from) * (1 - meanDecay)) / rate;
      }),
    );
  }
}
