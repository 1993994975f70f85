// The registry that a package sees in front of the machine's: what its INF adds, and what it wrote on earlier runs.
// It lies in a volatile key of the user's own, which is never saved and goes when the unit ends.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { RegistryValue } from '../../../formats/inf/registry.ts';
import { fromHex, toHex } from '../../../winbio/bytes.ts';
import { InputError } from '../../../winbio/errors.ts';
import { u32, u64 } from '../../../winbio/struct.ts';
import { cFunction } from '../../windows/win32.ts';

const advapi32 = (prototype: string): ReturnType<typeof cFunction> => cFunction('advapi32.dll', prototype);
const RegOpenKeyExW = advapi32('int RegOpenKeyExW(uint64, str16, uint32, uint32, void *)');
const RegCreateKeyExW = advapi32(
  'int RegCreateKeyExW(uint64, str16, uint32, void *, uint32, uint32, void *, void *, void *)',
);
const RegSetValueExW = advapi32('int RegSetValueExW(uint64, str16, uint32, uint32, void *, uint32)');
const RegGetValueW = advapi32('int RegGetValueW(uint64, str16, str16, uint32, void *, void *, void *)');
const RegDeleteTreeW = advapi32('int RegDeleteTreeW(uint64, str16)');
export const RegCloseKey = advapi32('int RegCloseKey(uint64)');

export const ROOTS: Record<string, bigint> = {
  HKCR: 0xffffffff80000000n,
  HKCU: 0xffffffff80000001n,
  HKLM: 0xffffffff80000002n,
  HKU: 0xffffffff80000003n,
};
const [KEY_READ, KEY_ALL_ACCESS, VOLATILE] = [0x20019, 0xf003f, 1];
const ANY_TYPE_UNEXPANDED = 0x1000ffff;

function handleFrom(open: (handle: Uint8Array) => bigint): bigint | undefined {
  const handle = new Uint8Array(u64.size);
  return open(handle) ? undefined : u64.decode(handle);
}

/** The machine's own key, for reading. `key` starts with its root. */
export function openMachineKey(key: string): bigint | undefined {
  const [root, ...rest] = key.split('\\');
  return handleFrom((handle) => RegOpenKeyExW(ROOTS[root], rest.join('\\'), 0, KEY_READ, handle));
}

type Saved = Omit<RegistryValue, 'data'> & { data: string };

function readSaved(file: string): RegistryValue[] {
  try {
    const saved: Saved[] = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : [];
    return saved.map((value) => ({ ...value, data: fromHex(value.data) }));
  } catch {
    throw new InputError(
      `${file} is damaged. It holds what the package wrote to the registry. Delete it to start afresh.`,
    );
  }
}

export class OwnRegistry {
  readonly #base = `Software\\Ridgebench unit ${process.pid}`;
  readonly #file: string;
  /** What the package has set itself, by key and name in lower case. */
  readonly #written = new Map<string, Pick<RegistryValue, 'key' | 'name'>>();

  /** `file` keeps what the package writes. */
  constructor(values: RegistryValue[], file: string) {
    this.#file = file;
    const remove = (): void => void RegDeleteTreeW(ROOTS.HKCU, this.#base);
    remove();
    process.once('exit', remove);
    const saved = readSaved(file);
    for (const { key, name, type, data } of [...values, ...saved]) {
      const handle = this.create(key);
      if (handle && name !== undefined) RegSetValueExW(handle, name, 0, type, data, data.length);
      if (handle) RegCloseKey(handle);
    }
    for (const { key, name } of saved) this.#written.set(`${key}\n${name}`.toLowerCase(), { key, name });
  }

  /** Below HKEY_CURRENT_USER. */
  pathOf(key: string): string {
    return `${this.#base}\\${key}`;
  }

  open(key: string): bigint | undefined {
    return handleFrom((handle) => RegOpenKeyExW(ROOTS.HKCU, this.pathOf(key), 0, KEY_ALL_ACCESS, handle));
  }

  create(key: string): bigint | undefined {
    return handleFrom((handle) =>
      RegCreateKeyExW(ROOTS.HKCU, this.pathOf(key), 0, null, VOLATILE, KEY_ALL_ACCESS, null, handle, null),
    );
  }

  valueOf(key: string, name = ''): Pick<RegistryValue, 'type' | 'data'> | undefined {
    const [type, size] = [new Uint8Array(u32.size), new Uint8Array(u32.size)];
    const get = (data: Uint8Array | null): bigint =>
      RegGetValueW(ROOTS.HKCU, this.pathOf(key), name, ANY_TYPE_UNEXPANDED, type, data, size);
    if (get(null)) return undefined;
    const data = new Uint8Array(u32.decode(size));
    return get(data) ? undefined : { type: u32.decode(type), data: data.subarray(0, u32.decode(size)) };
  }

  /** Call when the package has changed or deleted something. */
  save(key: string, name?: string): void {
    if (name !== undefined) this.#written.set(`${key}\n${name}`.toLowerCase(), { key, name });
    const values = [...this.#written.values()].flatMap(({ key, name }): Saved[] => {
      const value = this.valueOf(key, name);
      return value ? [{ key, name, type: value.type, data: toHex(value.data) }] : [];
    });
    mkdirSync(dirname(this.#file), { recursive: true });
    writeFileSync(this.#file, JSON.stringify(values, null, 2));
  }
}
