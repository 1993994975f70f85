// Text in Win32's two widths.
import { kernel32 } from '../../windows/win32.ts';
import { read } from '../memory.ts';
import type { Hook, Hooks } from './hook.ts';

const lstrlenA = kernel32('int lstrlenA(uint64)');
const lstrlenW = kernel32('int lstrlenW(uint64)');
const MultiByteToWideChar = kernel32('int MultiByteToWideChar(uint32, uint32, void *, int, void *, int)');
const WideCharToMultiByte = kernel32(
  'int WideCharToMultiByte(uint32, uint32, str16, int, void *, int, void *, void *)',
);
const CP_ACP = 0;

export interface Charset {
  /** The bytes of one unit, and so of the final zero. */
  unit: number;
  /** NULL reads as no text. */
  read(address: bigint): string;
  /** With its final zero. Nothing where the code page lacks one of the letters. */
  encode(text: string): Uint8Array | undefined;
}

export const wide = (text: string): Uint8Array => Buffer.from(`${text}\0`, 'utf16le');

/** What a function writes that takes a buffer and its length, and gives the length that it used. */
export function wideResult(fill: (buffer: Uint8Array, length: number) => bigint, length = 0x8000): string {
  const buffer = Buffer.allocUnsafe(2 * length);
  return buffer.toString('utf16le', 0, 2 * Number(fill(buffer, length)));
}

const fromAnsi = (bytes: Uint8Array): string =>
  bytes.length
    ? wideResult((buffer, length) => MultiByteToWideChar(CP_ACP, 0, bytes, bytes.length, buffer, length), bytes.length)
    : '';

export const WIDE: Charset = {
  unit: 2,
  read: (address) => Buffer.from(read(address, address ? 2 * Number(lstrlenW(address)) : 0)).toString('utf16le'),
  encode: wide,
};

export const ANSI: Charset = {
  unit: 1,
  read: (address) => fromAnsi(read(address, address ? Number(lstrlenA(address)) : 0)),
  encode(text) {
    const buffer = new Uint8Array(3 * text.length + 1);
    const bytes = buffer.slice(0, Number(WideCharToMultiByte(CP_ACP, 0, text, -1, buffer, buffer.length, null, null)));
    return fromAnsi(bytes.subarray(0, -1)) === text ? bytes : undefined;
  },
};

/** The hooks for the A and W forms of each function. */
export const inBothWidths = <T>(
  table: Record<string, T>,
  hookOf: (entry: T, charset: Charset, name: string) => Hook,
): Hooks =>
  Object.fromEntries(
    Object.entries(table).flatMap(([name, entry]) => [
      [`${name}A`, hookOf(entry, ANSI, `${name}A`)],
      [`${name}W`, hookOf(entry, WIDE, `${name}W`)],
    ]),
  );
