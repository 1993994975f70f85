// biome-ignore-all lint/correctness/noNodejsModules: it loads others' codecs, and nothing else
// Each at its first use, which spares every start that needs none.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export const zlib = (): typeof import('node:zlib') => require('node:zlib');
export const fflate = (): typeof import('fflate') => require('fflate');
export const jpegJs = (): typeof import('jpeg-js') => require('jpeg-js');
