// biome-ignore-all lint/correctness/noNodejsModules: it reads the decoder's own code, and nothing else
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** Its buffers are views of the WebAssembly memory. */
interface J2KDecoder {
  getEncodedBuffer(size: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8ClampedArray;
  delete(): void;
}

export interface OpenJpeg {
  J2KDecoder: new () => J2KDecoder;
}

/** Synchronous, so that it can wait for the first JPEG 2000 picture: an engine decodes a BIR within its call. */
export function loadOpenJpeg(print: (line: string) => void): OpenJpeg {
  const require = createRequire(import.meta.url);
  const code = new WebAssembly.Module(readFileSync(require.resolve('@cornerstonejs/codec-openjpeg/decodewasm')));
  const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void =>
    receive(new WebAssembly.Instance(code, imports));
  const module = { print, printErr: print, instantiateWasm };
  // Given its instance, Emscripten completes `module` before it returns.
  require('@cornerstonejs/codec-openjpeg/decodewasmjs')(module);
  return module as typeof module & OpenJpeg;
}
