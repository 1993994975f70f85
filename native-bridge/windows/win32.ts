import koffi from 'koffi';
import { pointer, struct, u32, u64 } from '../../winbio/struct.ts';

export const onWindows = process.platform === 'win32';

export const INVALID_HANDLE_VALUE = 2n ** 64n - 1n;
export const STATUS_PENDING = 0x103n;
export const ERROR_IO_PENDING = 997;

export const OVERLAPPED = struct('OVERLAPPED', {
  internal: u64,
  internalHigh: u64,
  offset: u32,
  offsetHigh: u32,
  hEvent: pointer('HANDLE'),
});

type Argument = number | bigint | string | Uint8Array | null;

/** Kept for good. Collecting one would wait for the loader's lock, which a DllMain that waits for us may hold. */
const libraries = new Map<string | null, ReturnType<typeof koffi.load>>();
const unbound = new Map<() => unknown, string | null>();

/** A C function that is looked up on first use, so that a module can name it on any system. `null` is the C library. */
export function cFunction(library: string | null, prototype: string): (...args: Argument[]) => bigint {
  let bound: ((...args: Argument[]) => number | bigint | undefined) | undefined;
  function bind(): NonNullable<typeof bound> {
    unbound.delete(bind);
    const loaded = libraries.get(library) ?? koffi.load(library);
    libraries.set(library, loaded);
    bound = loaded.func(prototype);
    return bound;
  }
  unbound.set(bind, library);
  return (...args) => BigInt((bound ?? bind())(...args) ?? 0);
}

/** Looks up now every function that has been named in these libraries. */
export function bindAll(...names: string[]): void {
  for (const [bind, library] of unbound) if (library && names.includes(library)) bind();
}

export const kernel32 = (prototype: string): ReturnType<typeof cFunction> => cFunction('kernel32.dll', prototype);

export const GetLastError = kernel32('uint32 GetLastError()');
export const CreateEventW = kernel32('uint64 CreateEventW(void *, int, int, void *)');
export const CloseHandle = kernel32('int CloseHandle(uint64)');
export const VirtualProtect = kernel32('int VirtualProtect(uint64, size_t, uint32, void *)');
export const GetModuleHandleW = kernel32('uint64 GetModuleHandleW(str16)');
export const GetProcAddress = kernel32('uint64 GetProcAddress(uint64, str)');
const WaitForSingleObject = kernel32('uint32 WaitForSingleObject(uint64, uint32)');

export const isWine = (): boolean =>
  onWindows && GetProcAddress(GetModuleHandleW('ntdll.dll'), 'wine_get_version') !== 0n;

const WAIT_TIMEOUT = 0x102n;

/** Waits that long at most. Also true for an event that cannot be waited on, so that nobody waits for it for ever. */
export const isEventSet = (event: bigint, milliseconds = 0): boolean =>
  WaitForSingleObject(event, milliseconds) !== WAIT_TIMEOUT;
