import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll } from 'vitest';
import { root } from './needs.ts';

fc.configureGlobal({ seed: 381 });

// No test touches the user's own database or settings.
const data = mkdtempSync(join(tmpdir(), 'ridgebench-data-'));
process.env.RIDGEBENCH_DATA = data;
afterAll(() => rmSync(data, { recursive: true, force: true }));

// Tests start hundreds of processes, and this spares each the compiling of its code.
process.env.NODE_COMPILE_CACHE = join(root, 'node_modules/.cache/compiled');
