// An adapter's table: reading a vendor's, and making the full-length one that its neighbours see.
import { ADAPTER_KINDS, type AdapterKind, capitalise, SLOTS } from '../../winbio/adapters.ts';
import { concatBytes } from '../../winbio/bytes.ts';
import { Fault } from '../../winbio/errors.ts';
import type { Guid } from '../../winbio/guid.ts';
import { failed, hresultName } from '../../winbio/hresult.ts';
import { TABLE_HEADER } from '../../winbio/layouts.ts';
import { u64 } from '../../winbio/struct.ts';
import { allocate, free, NULL, readValue } from './memory.ts';
import { callNative } from './threads.ts';

const NEWEST_VERSION = 6;

export interface TableFacts {
  path: string;
  /** Such as `3.0`. */
  version: string;
  size: number;
  adapterId: Guid;
}

export interface Table {
  facts: TableFacts;
  /** The address of the export that gave it. */
  query: bigint;
  /** The slots that the version includes and that are not NULL. */
  functions: Map<string, bigint>;
}

export const exportName = (kind: AdapterKind): string => `WbioQuery${capitalise(kind)}Interface`;

const adapterType = (kind: AdapterKind): number => ADAPTER_KINDS.indexOf(kind) + 1;

/** Our own adapters have every slot that is described, and so the version of the newest. */
const ownVersion = (kind: AdapterKind): number =>
  Math.max(...Object.values(SLOTS[kind]).map(({ since, params }) => (params ? since : 1)));

const sizeFor = (slotCount: number): number => TABLE_HEADER.size + slotCount * u64.size;

function queryTable(kind: AdapterKind, path: string, query: bigint): bigint {
  const receiver = allocate(u64.encode(NULL));
  const hr = callNative(query, [receiver]);
  const address = readValue(receiver, u64);
  free(receiver);
  if (failed(hr)) throw new Fault(`${exportName(kind)} in ${path} failed with ${hresultName(hr)}.`);
  if (!address) throw new Fault(`${exportName(kind)} in ${path} succeeded but gave a NULL table.`);
  return address;
}

export function readTable(kind: AdapterKind, path: string, query: bigint): Table {
  const address = queryTable(kind, path, query);
  const {
    version: { majorVersion, minorVersion },
    type,
    size,
    adapterId,
  } = readValue(address, TABLE_HEADER);
  const version = `${majorVersion}.${minorVersion}`;
  const subject = `The ${kind} table of ${path}`;
  if (type !== adapterType(kind)) {
    const found = ADAPTER_KINDS[type - 1] ?? 'unknown';
    throw new Fault(
      `${subject} has the wrong type: its Type is ${type} (${found}) and must be ${adapterType(kind)} (${kind}).`,
    );
  }
  if (majorVersion < 1 || majorVersion > NEWEST_VERSION)
    throw new Fault(`${subject} has version ${version}. Versions 1.0 to ${NEWEST_VERSION}.0 can be loaded.`);
  // Size may be larger than the version needs: it is sizeof the table in whichever SDK built the adapter.
  const names = Object.keys(SLOTS[kind]).filter((name) => SLOTS[kind][name].since <= majorVersion);
  if (size < sizeFor(names.length))
    throw new Fault(
      `${subject} is too short for its version: its Size is ${size} bytes, and version ${version} needs ${sizeFor(names.length)}.`,
    );
  const slots = names.map((name, index) => [name, readValue(address + BigInt(sizeFor(index)), u64)] as const);
  return { facts: { path, version, size, adapterId }, query, functions: new Map(slots.filter(([, slot]) => slot)) };
}

/** Microsoft's wrappers check neither Version nor Size, so every slot is there. */
export function makeTable(kind: AdapterKind, slotAddress: (name: string) => bigint, vendor?: TableFacts): bigint {
  const slots = Object.keys(SLOTS[kind]).map((name) => u64.encode(slotAddress(name)));
  const [majorVersion, minorVersion] = vendor?.version.split('.').map(Number) ?? [ownVersion(kind), 0];
  const header = TABLE_HEADER.encode({
    version: { majorVersion, minorVersion },
    type: adapterType(kind),
    size: sizeFor(slots.length),
    adapterId: vendor?.adapterId,
  });
  return allocate(concatBytes(header, ...slots));
}
