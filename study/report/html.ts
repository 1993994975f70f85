import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { writeImage } from '../../formats/image.ts';
import type { Study } from '../evaluate.ts';
import { readSample } from '../what-if.ts';
import { describe } from './describe.ts';
import { dataUrlOf, type Pictures, pageOf } from './page.ts';

async function picturesOf({ worstPairs, options }: Study): Promise<Pictures> {
  const pictures: Pictures = new Map();
  for (const name of new Set(
    [...worstPairs.genuine, ...worstPairs.impostor].flatMap(({ probe, closest }) => [probe, closest]),
  )) {
    const png = writeImage(readSample(join(options.folder, name), options).image, 'png');
    pictures.set(name, dataUrlOf(png));
    await setImmediate();
  }
  return pictures;
}

/** It holds the prints of the worst pairs only when `images` asks for them. */
export async function reportHtml(study: Study, { images = false }: { images?: boolean } = {}): Promise<string> {
  if (!images) return pageOf(describe(study), 'no fingerprint image');
  return pageOf(describe(study), 'fingerprint images, which are personal data', await picturesOf(study));
}
