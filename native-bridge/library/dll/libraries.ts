// The hooks by which a vendor's code loads its own libraries, and learns where it lies.
import { hresultFromWin32 } from '../../../winbio/hresult.ts';
import { GetModuleHandleW, GetProcAddress } from '../../windows/win32.ts';
import { dword, NULL, write } from '../memory.ts';
import type { Report } from '../surroundings.ts';
import type { Copies, Copy, Replace } from './copies.ts';
import { encodePath } from './files.ts';
import type { Argument, Hooks, Returned, Steps } from './hook.ts';
import { ANSI, inBothWidths, wide } from './text.ts';

const LOAD_WITH_ALTERED_SEARCH_PATH = 8n;
/** The flags that load a file as data, and so run none of it. */
const AS_DATA = 0x63;
const MAX_ORDINAL = 0xffffn;
const ERROR_INSUFFICIENT_BUFFER = 122;

/** The loader's own functions. Look them up before any of the vendor's code can hold its lock. */
export function systemLoader() {
  const [load, address, handle] = ['LoadLibraryExW', 'GetProcAddress', 'GetModuleHandleW'].map((name) =>
    GetProcAddress(GetModuleHandleW('kernel32.dll'), name),
  );
  return {
    *load(path: string, flags = LOAD_WITH_ALTERED_SEARCH_PATH): Steps<Returned> {
      return yield { target: load, args: [wide(path), NULL, flags] };
    },
    *addressIn(module: bigint, name: string): Steps<bigint> {
      return (yield { target: address, args: [module, Buffer.from(`${name}\0`, 'latin1')] }).result;
    },
    *moduleAt(path: string): Steps<bigint> {
      return (yield { target: handle, args: [wide(path)] }).result;
    },
  };
}

export type SystemLoader = ReturnType<typeof systemLoader>;

export function* loadCopy(system: SystemLoader, copies: Copies, copy: Copy): Steps<Returned> {
  const loaded = yield* system.load(copy.path);
  // The others announce themselves, unless Wine has put a library of its own in their place.
  for (const other of loaded.result
    ? copies.all.filter(({ module, hasEntryPoint }) => !(module || hasEntryPoint))
    : []) {
    const module = yield* system.moduleAt(other.path);
    if (module) copies.arrived(other, module);
  }
  return loaded;
}

export function libraryHooks(system: SystemLoader, copies: Copies, replace: Replace, report: Report): Hooks {
  const copyAt = (module: bigint): Copy | undefined => copies.all.findLast((copy) => copy.module === module);
  return {
    ...inBothWidths(
      { LoadLibrary: false, LoadLibraryEx: true },
      (hasFlags, charset, name) =>
        function* (args, home) {
          const library = charset.read(args[0]);
          // C runtimes try API sets in turn, and expect some to be missing.
          if (!library || /^(api|ext)-ms-/i.test(library)) return undefined;
          const original = copies.originalOf(library, home);
          const flags = hasFlags ? dword(args[2]) : 0;
          let loaded: Returned;
          if (!original) loaded = yield { args };
          else if (flags & AS_DATA) loaded = yield* system.load(original, BigInt(flags & AS_DATA));
          else loaded = yield* loadCopy(system, copies, copies.of(original));
          if (!loaded.result) report(name, { library }, { hr: hresultFromWin32(loaded.error) });
          return loaded;
        },
    ),

    ...inBothWidths(
      { GetModuleHandle: 0, GetModuleHandleEx: 1 },
      (at, charset) =>
        function* (args, home) {
          const isByAddress = at === 1 && dword(args[0]) & 4;
          const name = isByAddress ? '' : charset.read(args[at]);
          const path = name && copies.known(copies.originalOf(name, home) ?? '')?.path;
          const encoded = path && encodePath(path, charset);
          return encoded ? yield { args: (args as Argument[]).with(at, encoded) } : undefined;
        },
    ),

    // The original's path, so that a library finds what lies beside it by any means. Failing that, the copy's.
    ...inBothWidths({ GetModuleFileName: 0 }, (_, charset) => ([module, buffer, length]) => {
      const copy = copyAt(module);
      const path = copy && charset.encode(copy.original);
      const room = dword(length) * charset.unit;
      if (!path || !room) return undefined;
      const fits = path.length <= room;
      write(buffer, fits ? path : new Uint8Array(path.subarray(0, room)).fill(0, -charset.unit));
      return fits
        ? { result: BigInt(path.length / charset.unit - 1), error: 0 }
        : { result: BigInt(dword(length)), error: ERROR_INSUFFICIENT_BUFFER };
    }),

    *GetProcAddress(args, home) {
      const [module, name] = args;
      if (name <= MAX_ORDINAL || copyAt(module)) return undefined;
      const found = yield { args };
      return { ...found, result: (found.result && replace(ANSI.read(name), found.result, home)) || found.result };
    },
  };
}
