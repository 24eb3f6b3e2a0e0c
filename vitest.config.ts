import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Short files that take minutes. A fresh checkout goes by size, and would end with one of them on a single core. */
const slow = /\/(cases|benchmark|bench|package|plumbline)\.test\.ts$/;

class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (slow.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((first, second) => rank(first) - rank(second));
  }
}

export default defineConfig({
  test: {
    exclude: ['node_modules', 'dist', 'out'],
    // What is built needs no transformation.
    server: { deps: { external: [/\/dist\//] } },
    slowTestThreshold: 20_000,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
  },
});
