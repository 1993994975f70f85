import { readFileSync } from 'node:fs';
import { LIBRARIES } from '../../../examples/adapters/build.ts';
import { buildNative, needRunner } from '../../support/native.ts';

const source = readFileSync(new URL('quirks.c', import.meta.url), 'utf8');

/** The library of quirks.c, which the environment variable QUIRK steers. */
export function quirkyAdapter(context, extension) {
  needRunner(context, extension);
  return buildNative(context, `quirks.${extension}`, { source, args: LIBRARIES.all });
}
