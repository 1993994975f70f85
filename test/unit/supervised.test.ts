import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { Supervised } from '../../unit/handle/supervised.ts';
import { scratch } from '../support/scratch.ts';

/** It ends before it links, on each of its first starts. */
function stumbling(times) {
  const path = join(scratch(), 'child.mjs');
  const source = `
    import { appendFileSync, statSync } from 'node:fs';
    import { serveParent } from '${new URL('../../unit/protocol/serve-parent.ts', import.meta.url)}';
    const count = import.meta.filename + '.count';
    appendFileSync(count, '.');
    if (statSync(count).size <= ${times}) process.exit(9);
    serveParent({ starts: () => statSync(count).size }, () => {});`;
  writeFileSync(path, source);
  return pathToFileURL(path);
}

test('a process that ends before it links is started once more, and only once', async () => {
  const child = await Supervised.start(stumbling(1), {}, {});
  expect(await child.remote.starts()).toBe(2);
  await child.stop();
  const broken = await Supervised.start(stumbling(2), {}, {});
  await expect(broken.remote.starts()).rejects.toThrow('exited with status 9');
});
