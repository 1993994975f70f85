import { readBytes } from '../../system/files/read-bytes.ts';

/** PowerShell and Notepad may save UTF-16. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  return new TextDecoder({ 255: 'utf-16le', 254: 'utf-16be' }[bytes[0]] ?? 'utf-8').decode(bytes);
}
