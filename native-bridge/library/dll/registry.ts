// The hooks on a vendor's registry calls. They note what is missing, and with a package they put its own keys first.
import { HR } from '../../../winbio/hresult.ts';
import { u32, u64 } from '../../../winbio/struct.ts';
import { dword, readValue, write, writeAddress } from '../memory.ts';
import type { Report } from '../surroundings.ts';
import type { Argument, Hook, Hooks, Returned, Steps } from './hook.ts';
import { type OwnRegistry, openMachineKey, RegCloseKey, ROOTS } from './own-registry.ts';
import { type Charset, inBothWidths } from './text.ts';

const ERROR_FILE_NOT_FOUND = 2;
/** GENERIC_WRITE and _ALL, DELETE, KEY_SET_VALUE and KEY_CREATE_SUB_KEY. */
const WRITE_ACCESS = 0x50010006;
const [CREATED_NEW_KEY, OPENED_EXISTING_KEY] = [1, 2];
const NOT_FOUND: Returned = { result: BigInt(ERROR_FILE_NOT_FOUND), error: 0 };

/** The places of a function's arguments. The first is a key's handle, and the second a subkey's name if it has one. */
const OPENING: Record<string, { handle: number; access?: number; creates?: boolean; disposition?: number }> = {
  RegOpenKey: { handle: 2 },
  RegOpenKeyEx: { handle: 4, access: 3 },
  RegCreateKey: { handle: 2, creates: true },
  RegCreateKeyEx: { handle: 7, creates: true, disposition: 8 },
};
/** The place of the value's name. */
const READING = { RegQueryValueEx: 1, SHQueryValueEx: 1, RegGetValue: 2, SHGetValue: 2, SHRegGetValue: 2 };
const WRITING = { RegSetValueEx: 1, RegDeleteValue: 1, RegSetKeyValue: 2, RegDeleteKeyValue: 2, SHSetValue: 2 };
const DELETING = { RegDeleteKey: 1, RegDeleteKeyEx: 1, RegDeleteTree: 1, SHDeleteKey: 1 };

export function registryHooks(own: OwnRegistry | undefined, report: Report): Hooks {
  /** By handle. */
  const keys = new Map(Object.entries(ROOTS).map(([key, handle]) => [dword(handle), { key, isOwn: false }]));

  function keyOf(handle: bigint, subkey = ''): string | undefined {
    const parent = keys.get(dword(handle))?.key;
    return parent && [parent, ...subkey.split('\\').filter(Boolean)].join('\\');
  }

  /** Makes the call on a key of the bench's choosing, and closes that. */
  function* callOn(handle: bigint | undefined, args: Argument[], nameAt: number): Steps<Returned> {
    if (!handle) return NOT_FOUND;
    const returned = yield { args: (nameAt === 2 ? args.with(1, new Uint8Array(2)) : args).with(0, handle) };
    RegCloseKey(handle);
    return returned;
  }

  const opening = (at: (typeof OPENING)[string], charset: Charset, name: string): Hook =>
    function* (args) {
      const key = keyOf(args[0], charset.read(args[1]));
      if (!key || !args[at.handle] || key in ROOTS) return undefined;
      let ours = own?.open(key);
      const machines = own && !ours ? openMachineKey(key) : undefined;
      const existed = ours ?? machines;
      if (at.creates || (machines && at.access && dword(args[at.access]) & WRITE_ACCESS)) ours ??= own?.create(key);
      if (ours && machines) RegCloseKey(machines);
      const handle = ours ?? machines;
      let returned = handle ? { result: 0n, error: 0 } : NOT_FOUND;
      // The machine's key is opened as the caller asks, where it can be.
      if (!ours && !keys.get(dword(args[0]))?.isOwn && !(own && at.creates)) {
        if (machines) RegCloseKey(machines);
        returned = yield { args };
      } else if (handle) {
        writeAddress(args[at.handle], handle);
        const disposition = at.disposition && args[at.disposition];
        if (disposition) write(disposition, u32.encode(existed ? OPENED_EXISTING_KEY : CREATED_NEW_KEY));
      }
      const status = dword(returned.result);
      if (!status) keys.set(dword(readValue(args[at.handle], u64)), { key, isOwn: Boolean(ours) });
      if (status === ERROR_FILE_NOT_FOUND) report(name, { key }, { hr: HR.ERROR_FILE_NOT_FOUND });
      return returned;
    };

  const reading = (nameAt: number, charset: Charset, name: string): Hook =>
    function* (args) {
      const [key, value] = [keyOf(args[0], nameAt === 2 ? charset.read(args[1]) : ''), charset.read(args[nameAt])];
      if (!key) return undefined;
      let returned: Returned;
      if (own?.valueOf(key, value)) returned = yield* callOn(own.open(key), args, nameAt);
      else if (keys.get(dword(args[0]))?.isOwn) returned = yield* callOn(openMachineKey(key), args, nameAt);
      else returned = yield { args };
      if (dword(returned.result) === ERROR_FILE_NOT_FOUND)
        report(name, { key, value }, { hr: HR.ERROR_FILE_NOT_FOUND });
      return returned;
    };

  const writing = (nameAt: number, charset: Charset): Hook =>
    function* (args) {
      const key = keyOf(args[0], nameAt === 2 ? charset.read(args[1]) : '');
      if (!own || !key) return undefined;
      const returned = yield* callOn(own.create(key), args, nameAt);
      own.save(key, charset.read(args[nameAt]));
      return returned;
    };

  const deleting = (subkeyAt: number, charset: Charset): Hook =>
    function* (args) {
      const key = keyOf(args[0], charset.read(args[subkeyAt]));
      if (!own || !key) return undefined;
      const path = charset.encode(own.pathOf(key));
      const returned = path ? yield { args: [ROOTS.HKCU, path, ...args.slice(2)] } : NOT_FOUND;
      own.save(key);
      return returned;
    };

  return {
    ...inBothWidths(OPENING, opening),
    ...inBothWidths(READING, reading),
    ...inBothWidths(WRITING, writing),
    ...inBothWidths(DELETING, deleting),
    RegCloseKey([handle]) {
      if (!((keyOf(handle) ?? '') in ROOTS)) keys.delete(dword(handle));
      return undefined;
    },
  };
}
