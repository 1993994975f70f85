// The parts of a 64-bit DLL's file that the bench reads, or changes in its copy.

export interface Import {
  library: string;
  /** Where the library's name stands in the file. */
  libraryAt: number;
  /** Absent for an import by ordinal. */
  name?: string;
  /** Where the loader puts the function's address, counted from the module's base. */
  slot: number;
}

/** In the optional header. */
const [ENTRY_POINT, DLL_CHARACTERISTICS, IMPORT_TABLE] = [16, 70, 120];
const FORCE_INTEGRITY = 0x80;

export const peHeader = (bytes: Buffer): number => bytes.readUInt32LE(0x3c);
const optionalHeader = (bytes: Buffer): number => peHeader(bytes) + 24;

/** A damaged file gives what could be read, and is left to the loader to refuse. */
function unlessDamaged<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Where in the file lies what is loaded at that distance from the module's base. */
function offsetsIn(bytes: Buffer): (address: number) => number {
  const sections = Array.from({ length: bytes.readUInt16LE(peHeader(bytes) + 6) }, (_, i) => {
    const at = optionalHeader(bytes) + bytes.readUInt16LE(peHeader(bytes) + 20) + 40 * i;
    return { address: bytes.readUInt32LE(at + 12), offset: bytes.readUInt32LE(at + 20) };
  });
  return (address) => {
    const section = sections.findLast((section) => section.address <= address);
    return section ? address - section.address + section.offset : address;
  };
}

export function importsOf(bytes: Buffer): Import[] {
  const imports: Import[] = [];
  unlessDamaged(() => {
    const offsetOf = offsetsIn(bytes);
    const dword = (address: number): number => bytes.readUInt32LE(offsetOf(address));
    const text = (address: number): string =>
      bytes.toString('latin1', offsetOf(address), bytes.indexOf(0, offsetOf(address)));
    for (
      let entry = bytes.readUInt32LE(optionalHeader(bytes) + IMPORT_TABLE);
      entry && dword(entry + 12);
      entry += 20
    ) {
      const [library, libraryAt, slots] = [text(dword(entry + 12)), offsetOf(dword(entry + 12)), dword(entry + 16)];
      const names = dword(entry) || slots;
      for (let at = 0; dword(names + at) || dword(names + at + 4); at += 8) {
        const byOrdinal = dword(names + at + 4) !== 0;
        imports.push({
          library,
          libraryAt,
          name: byOrdinal ? undefined : text(dword(names + at) + 2),
          slot: slots + at,
        });
      }
    }
  });
  return imports;
}

/** Counted from the module's base, and in the file. Nothing for a DLL that has none. */
export const entryPointOf = (bytes: Buffer): { address: number; offset: number } | undefined =>
  unlessDamaged(() => {
    const address = bytes.readUInt32LE(optionalHeader(bytes) + ENTRY_POINT);
    return address ? { address, offset: offsetsIn(bytes)(address) } : undefined;
  });

/** Takes back the linker's /INTEGRITYCHECK, and says whether it was there. */
export function clearIntegrityCheck(bytes: Buffer): boolean {
  const at = unlessDamaged(() => optionalHeader(bytes) + DLL_CHARACTERISTICS);
  if (!at || !(bytes[at] & FORCE_INTEGRITY)) return false;
  bytes[at] &= ~FORCE_INTEGRITY;
  return true;
}
