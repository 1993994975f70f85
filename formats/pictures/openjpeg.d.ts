declare module '@cornerstonejs/codec-openjpeg/decodewasmjs' {
  /** Its buffers are views of the WebAssembly memory. */
  interface J2KDecoder {
    getEncodedBuffer(size: number): Uint8Array;
    decode(): void;
    getDecodedBuffer(): Uint8ClampedArray;
    delete(): void;
  }

  type Print = (line: string) => void;

  export default function load(options: {
    print: Print;
    printErr: Print;
  }): Promise<{ J2KDecoder: new () => J2KDecoder }>;
}
