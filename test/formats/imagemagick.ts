import { execFileSync } from 'node:child_process';
import { readImage, writeImage } from '../../formats/image.ts';
import { needCommand } from '../support/needs.ts';
import { RIDGES } from './samples.ts';

function convert(context, input, args) {
  needCommand(context, 'convert');
  return new Uint8Array(execFileSync('convert', ['-', ...args], { input }));
}

/** RIDGES as ImageMagick saves it. `recipe` is the format and then its options. */
export function saved(context, recipe) {
  const [format, ...options] = recipe.split(' ');
  return convert(context, writeImage(RIDGES, 'pgm'), [...options, `${format}:-`]);
}

export const readByImageMagick = (context, bytes) =>
  readImage(
    convert(context, bytes, ['-auto-orient', '-background', 'white', '-alpha', 'remove', '-depth', '8', 'pgm:-']),
  );
