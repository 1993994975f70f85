// Native memory by address. It is always copied, because Electron forbids views of memory outside V8.
import { type CType, u16, u64 } from '../../winbio/struct.ts';
import { cFunction, kernel32, onWindows } from '../windows/win32.ts';

export const NULL = 0n;

/** No template or image comes near this, so a larger size is an adapter's mistake. */
export const MAX_BUFFER_BYTES = 2 ** 28;

const copy = onWindows
  ? kernel32('void RtlMoveMemory(void *, void *, size_t)')
  : cFunction(null, 'void memmove(void *, void *, size_t)');
const GetProcessHeap = kernel32('uint64 GetProcessHeap()');
const HeapAlloc = kernel32('uint64 HeapAlloc(uint64, uint32, size_t)');
const HeapFree = kernel32('int HeapFree(uint64, uint32, uint64)');
const malloc = cFunction(null, 'uint64 malloc(size_t)');
const cFree = cFunction(null, 'void free(uint64)');

/** A 32-bit argument, whose upper half holds anything. */
export const dword = (argument: bigint): number => Number(BigInt.asUintN(32, argument));

/** NULL reads as zeros. */
export function read(address: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  if (address && size) copy(bytes, address, size);
  return bytes;
}

export function write(address: bigint, bytes: Uint8Array): void {
  if (bytes.length) copy(address, bytes, bytes.length);
}

export const readValue = <T>(address: bigint, type: Omit<CType<T>, 'encode'>): T =>
  type.decode(read(address, type.size));

export const writeAddress = (address: bigint, value: bigint): void => write(address, u64.encode(value));

export function readText(address: bigint): string {
  let text = '';
  for (let unit = readValue(address, u16); unit; unit = readValue(address + BigInt(2 * text.length), u16))
    text += String.fromCharCode(unit);
  return text;
}

/** Puts the bytes on the heap that adapters and host share: the process heap on Windows, and else malloc's. */
export function allocate(bytes: Uint8Array): bigint {
  const size = Math.max(bytes.length, 1);
  const address = onWindows ? HeapAlloc(GetProcessHeap(), 0, size) : malloc(size);
  if (!address) throw new RangeError(`There is no memory for ${size} bytes.`);
  write(address, bytes);
  return address;
}

export function free(address: bigint): void {
  if (onWindows) HeapFree(GetProcessHeap(), 0, address);
  else cFree(address);
}

const KEPT_BYTES = 2 ** 24;
const KEPT_BLOCKS = 4096;
/** On average, malloc counts this much more for a block than was asked for. Windows counts none. */
const BLOCK_OVERHEAD = onWindows ? 0 : 16;

/**
 * The memory of one slot's calls. It is freed only when much more has been handed out since. That outlasts every
 * lifetime in the contract, and an adapter that holds a pointer a little too long behaves the same on every run.
 */
export class Loans {
  /** What all of them take of the heap. */
  static total = 0;
  readonly #blocks: { address: bigint; size: number }[] = [];
  #size = 0;

  lend(bytes: Uint8Array): bigint {
    const address = allocate(bytes);
    this.#blocks.push({ address, size: bytes.length });
    this.#size += bytes.length;
    Loans.total += bytes.length + BLOCK_OVERHEAD;
    return address;
  }

  /** Call between calls, so that no call loses its own memory. */
  trim(): void {
    while (this.#size > KEPT_BYTES || this.#blocks.length > KEPT_BLOCKS) {
      const [oldest] = this.#blocks.splice(0, 1);
      this.#size -= oldest.size;
      Loans.total -= oldest.size + BLOCK_OVERHEAD;
      free(oldest.address);
    }
  }
}
