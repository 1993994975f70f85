// The kill test at its full length.
import { spawnSync } from 'node:child_process';

const args = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/vitest.config.ts', 'test/e2e/kills.test.ts'];
process.exitCode = spawnSync(process.execPath, args, {
  stdio: 'inherit',
  env: { ...process.env, RIDGEBENCH_KILLS: '200' },
}).status;
