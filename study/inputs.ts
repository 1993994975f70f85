// All that a study's results depend on, so that it never goes on with those of other prints or of an earlier build.

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { VendorOptions } from './options.ts';
import type { Method } from './protocol.ts';
import type { Sample } from './samples.ts';

const LIBRARY = /\.(dll|dylib|so(\.\d+)*)$/i;

export function referenceInputs(samples: Sample[], method: Method): (string | Uint8Array)[] {
  const { resolve } = createRequire(import.meta.url);
  return [
    readFileSync(resolve('#package')),
    readFileSync(resolve('#kernels')),
    JSON.stringify(method),
    ...samples.map(({ finger, digest, width, dpi }) => JSON.stringify([finger, digest, width, dpi])),
  ];
}

function stampOf(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  return `${path} ${found?.size} ${found?.mtimeMs}`;
}

/** Each loaded or named file with the libraries beside it, which it may load, and each folder with its files. */
export function* vendorInputs(options: VendorOptions, libraries: string[]): Generator<string | Uint8Array> {
  yield JSON.stringify(options);
  for (const path of new Set([...libraries, ...Object.values(options).filter((value) => typeof value === 'string')])) {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isFile()) yield readFileSync(path);
    const folder = found?.isDirectory() ? path : dirname(path);
    for (const name of found ? readdirSync(folder).sort() : [])
      if (folder === path ? !/\.log$/i.test(name) : LIBRARY.test(name)) yield stampOf(join(folder, name));
  }
}
