// Windows locks a loaded DLL, so each of the vendor's is loaded from a copy. The copy also needs no signature, and has
// its imports led to the bench's hooks before its DllMain runs.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { concatBytes, fromHex } from '../../../winbio/bytes.ts';
import { u32, u64 } from '../../../winbio/struct.ts';
import { VirtualProtect } from '../../windows/win32.ts';
import { NULL, readValue, write } from '../memory.ts';
import { type Answer, hooked } from './hook.ts';
import { clearIntegrityCheck, entryPointOf, type Import, importsOf } from './pe.ts';
import { below, type Places, WINDOWS } from './places.ts';

const PAGE_EXECUTE_READWRITE = 0x40;

export interface Copy {
  original: string;
  path: string;
  /** With the copy of each library that is the vendor's too. */
  imports: (Import & { copy?: Copy })[];
  hadIntegrityCheck: boolean;
  hasEntryPoint?: boolean;
  /** Where it was last loaded. */
  module?: bigint;
}

/** The function that a library from `home` is to call in place of an import, if any. */
export type Replace = (name: string, original: bigint, home?: string) => bigint | undefined;

function overwrite(address: bigint, bytes: Uint8Array): void {
  const protection = new Uint8Array(u32.size);
  VirtualProtect(address, bytes.length, PAGE_EXECUTE_READWRITE, protection);
  write(address, bytes);
  VirtualProtect(address, bytes.length, u32.decode(protection), protection);
}

/** Imports are chosen by name, so it does not matter whether they come from kernel32 or from an API set. */
export function patchImports(module: bigint, imports: Copy['imports'], replace: Replace, home?: string): void {
  for (const { name, slot, copy } of imports) {
    const address = module + BigInt(slot);
    const replacement = name && !copy && replace(name, readValue(address, u64), home);
    if (replacement) overwrite(address, u64.encode(replacement));
  }
}

export class Copies {
  readonly #folder: string;
  readonly #places: Places;
  readonly #replace: Replace;
  readonly #onLoad: (copy: Copy) => void;
  /** By the original's path in lower case. */
  readonly #copies = new Map<string, Copy>();

  constructor(folder: string, places: Places, replace: Replace, onLoad: (copy: Copy) => void) {
    [this.#folder, this.#places, this.#replace, this.#onLoad] = [folder, places, replace, onLoad];
  }

  get all(): Copy[] {
    return [...this.#copies.values()];
  }

  /** The vendor's file that a library from `home` means by that name. Nothing for one of Windows' own. */
  originalOf(name: string, home?: string): string | undefined {
    const file = basename(name).includes('.') ? name : `${name}.dll`;
    const own = this.all.find(({ path }) => path.toLowerCase() === file.toLowerCase());
    if (own) return own.original;
    const found =
      (home && basename(file) === file && this.#places.find(join(home, file))) || this.#places.find(file, home);
    const source = found && this.#places.sourceOf(found);
    if (!source || !existsSync(source) || !statSync(source).isFile()) return undefined;
    const isBeside = [...this.#places.homes].some((folder) => below(folder, source) !== undefined);
    return isBeside || below(WINDOWS, source) === undefined ? source : undefined;
  }

  known(original: string): Copy | undefined {
    return this.#copies.get(original.toLowerCase());
  }

  /** Copies it, unless that is done, with the vendor's libraries that it imports. */
  of(original: string): Copy {
    const known = this.known(original);
    if (known) return known;
    const bytes = readFileSync(original);
    const path = join(this.#folder, this.#freeName(basename(original)));
    const copy: Copy = { original, path, imports: importsOf(bytes), hadIntegrityCheck: clearIntegrityCheck(bytes) };
    this.#copies.set(original.toLowerCase(), copy);
    this.#places.homes.add(dirname(original));
    for (const library of new Set(copy.imports.map(({ library }) => library))) {
      // Windows resolves these itself, whatever lies beside a library.
      const needed = !/^(api-ms-|ext-ms-|ucrtbase\.)/i.test(library) && this.originalOf(library, dirname(original));
      if (!needed) continue;
      for (const one of copy.imports.filter((one) => one.library === library)) {
        one.copy = this.of(needed);
        const name = basename(one.copy.path);
        if (name.length === library.length) bytes.write(name, one.libraryAt, 'latin1');
      }
    }
    this.#divertEntryPoint(copy, bytes);
    writeFileSync(path, bytes);
    return copy;
  }

  /** Call with the module when a copy has been loaded, or is about to run. */
  arrived(copy: Copy, module: bigint): void {
    copy.module = module;
    patchImports(module, copy.imports, this.#replace, dirname(copy.original));
    this.#onLoad(copy);
  }

  /** The loader takes two libraries of one name for the same, so the second gets another name of the same length. */
  #freeName(name: string): string {
    const isTaken = (wanted: string): boolean =>
      this.all.some(({ path }) => basename(path).toLowerCase() === wanted.toLowerCase());
    let free = name;
    for (let count = 2; isTaken(free); count++) free = count + name.slice(String(count).length);
    return free;
  }

  /** The copy's first instruction leads here, and is then put back. */
  #divertEntryPoint(copy: Copy, bytes: Buffer): void {
    const entry = entryPointOf(bytes);
    if (!entry) return;
    copy.hasEntryPoint = true;
    const onEntry = ([module]: bigint[]): Answer => {
      overwrite(module + BigInt(entry.address), displaced);
      this.arrived(copy, module);
      return { goOnAt: module + BigInt(entry.address) };
    };
    // mov rax, the hook; jmp rax
    const jump = concatBytes(fromHex('48b8'), u64.encode(hooked(onEntry, NULL, { isGuarded: false })), fromHex('ffe0'));
    const displaced = new Uint8Array(bytes.subarray(entry.offset, entry.offset + jump.length));
    if (displaced.length === jump.length) bytes.set(jump, entry.offset);
  }
}
