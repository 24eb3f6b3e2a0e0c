/** Adds up the seconds that the phases of a step take. */
export class Stopwatch<Phase extends string> {
  private mark = 0;

  constructor(readonly spent: Record<Phase, number>) {}

  start(): void {
    this.mark = performance.now();
  }

  /** Gives this phase the time since the start, or since the last lap. */
  lap(phase: Phase): void {
    const now = performance.now();
    this.spent[phase] += (now - this.mark) / 1000;
    this.mark = now;
  }
}
