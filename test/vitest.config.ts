import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const SLOW = /e2e\/|conformance\/|cli\/(adapters|package)|library\/units|study\/vendor|real-prints/;

/** The slow files go first, so that no core is left to finish one alone. */
class SlowFirst extends BaseSequencer {
  override async sort(files) {
    return files.toSorted((a, b) => Number(SLOW.test(b.moduleId)) - Number(SLOW.test(a.moduleId)));
  }
}

const root = new URL('..', import.meta.url).href;

/** The processes and threads that the code under test starts are the built ones: they ship, and they load faster. */
const builtChildren = {
  name: 'built-children',
  enforce: 'pre',
  transform(code, id) {
    const path = pathToFileURL(id).href.slice(root.length);
    if (!/^(bench|conformance|native-bridge|study|unit)\//.test(path)) return;
    return code.replaceAll('import.meta.url', JSON.stringify(`${root}dist/${path.replace(/\.ts$/, '.js')}`));
  },
};

export default defineConfig({
  plugins: [builtChildren],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/keep-wine.ts'],
    setupFiles: ['test/support/setup.ts'],
    sequence: { sequencer: SlowFirst },
    // Only there to end a hang: speed is measured in the benchmarks.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
    // One more than the cores, as many tests wait for a deadline or for Wine.
    maxWorkers: availableParallelism() + 1,
  },
});
