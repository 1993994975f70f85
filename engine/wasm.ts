import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Fault, messageOf } from '../winbio/errors.ts';

/** What kernels/index.ts exports. Prints and images are passed as addresses in `memory`. */
interface Kernels {
  memory: WebAssembly.Memory;
  PROBE: WebAssembly.Global;
  ENROLLED: WebAssembly.Global;
  EVIDENCE: WebAssembly.Global;
  PARTNERS: WebAssembly.Global;
  PROBE_TEXTURE: WebAssembly.Global;
  ENROLLED_TEXTURE: WebAssembly.Global;
  POSE: WebAssembly.Global;
  OVERLAP: WebAssembly.Global;
  reliefOf(pixels: number, width: number, height: number, step: number): number;
  prepareTexture(relief: number, texture: number): number;
  cutProbe(texture: number): void;
  castVotes(probe: number, enrolled: number): void;
  takePose(): number;
  clearMosaic(): void;
  lay(probe: number, enrolled: number, reach: number): void;
  readMosaic(): void;
  reserve(bytes: number): number;
  extract(pixels: number, width: number, height: number, step: number, print: number): number;
  prepare(print: number): number;
  setProbe(print: number): void;
  sketch(print: number, most: number, to: number): number;
  skim(sketches: number, count: number): number;
  match(enrolled: number): number;
}

function load(): Kernels {
  try {
    const code = readFileSync(createRequire(import.meta.url).resolve('#kernels'));
    return new WebAssembly.Instance(new WebAssembly.Module(code)).exports as unknown as Kernels;
  } catch (error) {
    throw new Fault(`The engine's kernels could not be loaded. Run "npm run build". (${messageOf(error)})`);
  }
}

let loaded: Kernels | undefined;
let bytes = new Uint8Array(0);

export function kernels(): Kernels {
  loaded ??= load();
  return loaded;
}

/** The kernels' memory. When it grows the old view is emptied, so do not keep one across a call. */
export function memory(): Uint8Array<ArrayBuffer> {
  if (bytes.length === 0) bytes = new Uint8Array(kernels().memory.buffer);
  return bytes;
}
