import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

fc.configureGlobal({ seed: 381 });

// No test touches the user's own database or settings.
const data = mkdtempSync(join(tmpdir(), 'ridgebench-data-'));
process.env.RIDGEBENCH_DATA = data;
afterAll(() => rmSync(data, { recursive: true, force: true }));
