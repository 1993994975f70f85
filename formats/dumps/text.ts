import { InputError } from '../../winbio/errors.ts';
import { MAX_TEXT_BYTES, MAX_TEXT_LINES } from '../limits.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes start with one
const COLOUR = /\x1b\[[\d;]{0,20}[mKJH]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f\ufffd]/g;
const SAMPLE_BYTES = 4096;

/** PowerShell and Notepad save UTF-16. Only ASCII matters here, so any code page will do for the rest. */
export function encodingOf(bytes: Uint8Array): string {
  const isWide = (high: number): boolean =>
    (bytes[high] === 0xfe && bytes[1 - high] === 0xff) || (bytes[high] === 0 && bytes[high + 2] === 0);
  return isWide(1) ? 'utf-16le' : isWide(0) ? 'utf-16be' : 'utf-8';
}

/** The text, or nothing if the bytes are none. A serial log may start with a little garbage. */
export function textOf(bytes: Uint8Array): string | undefined {
  const decoder = new TextDecoder(encodingOf(bytes));
  const middle = 2 * Math.max(0, Math.floor((bytes.length - SAMPLE_BYTES) / 4));
  const sample = decoder.decode(bytes.subarray(middle, middle + SAMPLE_BYTES));
  const plain = sample.replace(BINARY, '').replace(/[^\0-~]/g, '');
  if (plain.length < 0.8 * sample.length || !/[\da-z]/i.test(plain)) return undefined;
  if (bytes.length > MAX_TEXT_BYTES)
    throw new InputError(`it is over the limit of ${MAX_TEXT_BYTES / 2 ** 20} MiB for text`);
  return decoder.decode(bytes).replace(COLOUR, '').replaceAll('\0', '');
}

export function linesOf(text: string): string[] {
  const lines = text.split(/\r{0,2}\n|\r/, MAX_TEXT_LINES + 1);
  if (lines.length > MAX_TEXT_LINES)
    throw new InputError(`it is over the limit of ${MAX_TEXT_LINES / 1e6} million lines`);
  return lines;
}
