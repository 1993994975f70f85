import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { checkFileSize } from '../../formats/limits.ts';

/** A pipe does not tell its size, so the limit is checked while reading too. */
export function readBytes(path: string): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    checkFileSize(size);
    const chunks: Uint8Array[] = [];
    for (let total = 0; ; ) {
      const chunk = new Uint8Array(Math.max(size - total, 0x10000));
      const length = readSync(file, chunk);
      if (length === 0) return chunks.length === 1 ? chunks[0] : new Uint8Array(Buffer.concat(chunks));
      total += length;
      checkFileSize(total);
      chunks.push(length === chunk.length ? chunk : chunk.slice(0, length));
    }
  } finally {
    closeSync(file);
  }
}
