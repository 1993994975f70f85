import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PACKAGE, PACKAGE_LIBRARIES } from '../../examples/adapters/build.ts';
import { buildNative, needRunner } from './native.ts';
import { scratch } from './scratch.ts';

export const EXAMPLE_INF = readFileSync(join(PACKAGE, 'example.inf'), 'utf8');
export const STAND_IN = join(PACKAGE, 'stand-in.mjs');

/** Fills a new folder. A file's content is its text, or `{ copyOf }`. */
export function folderOf(files, folder = scratch()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    if (content.copyOf) copyFileSync(content.copyOf, join(folder, name));
    else writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The example package, built, in a folder of its own. */
export async function examplePackage(context, inf = EXAMPLE_INF) {
  needRunner(context, 'dll');
  const files = { 'example.inf': inf };
  for (const [name, args] of Object.entries(PACKAGE_LIBRARIES)) {
    // The comment makes a change of the source a new build.
    const source = `// ${JSON.stringify(readFileSync(args[0], 'utf8'))}\n`;
    files[`build/${name}`] = { copyOf: await buildNative(context, name, { source, args }) };
  }
  return folderOf(files);
}
