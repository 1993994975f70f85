// A slot's parameters between their TypeScript values and C arguments, for the caller and for the callee.
import { concatBytes } from '../../winbio/bytes.ts';
import { MAX_CONNECTION_BYTES } from '../../winbio/constants.ts';
import { Fault } from '../../winbio/errors.ts';
import { failed, HR, type Hresult } from '../../winbio/hresult.ts';
import { SECURE_CONNECTION_DATA, STORAGE_RECORD } from '../../winbio/layouts.ts';
import type { Outcome, Param, StorageRecord } from '../../winbio/slot.ts';
import { type CType, identity, sizeT, u32, u64 } from '../../winbio/struct.ts';
import type { Overlapped } from '../../winbio/wbdi.ts';
import { allocate, MAX_BUFFER_BYTES, NULL, read, readText, readValue, write, writeAddress } from './memory.ts';
import { NativeOverlapped, showOverlapped } from './overlapped.ts';

export type Params = Record<string, Param>;
export type Values = Record<string, unknown>;
/** The C arguments after the pipeline, by name. */
export type Args = Record<string, bigint>;
/** Puts bytes in native memory. An output has `room` of them to itself, and the rest only catch an overrun. */
export type Place = (name: string, bytes: Uint8Array, room?: number) => bigint;

/** An adapter gave a pointer or a size that cannot be right. */
export class BadBuffer extends Fault {}

const isArray = ({ passing }: Param): boolean => ['array', 'lent', 'given'].includes(passing);

const having = (params: Params, direction: Param['direction']): [string, Param][] =>
  Object.entries(params).filter(([, param]) => param.direction === direction);

/** The array that a `length` parameter counts. */
function arrayOf(params: Params, length: string): string {
  const names = Object.keys(params);
  const arrays = names.filter((name) => isArray(params[name]));
  return arrays.findLast((name) => names.indexOf(name) < names.indexOf(length)) ?? arrays[0];
}

const lengthOf = (params: Params, array: string): string =>
  Object.keys(params).filter((name) => params[name].passing === 'length' && arrayOf(params, name) === array)[0];

const capacityOf = (params: Params): string | undefined =>
  Object.keys(params).find((name) => params[name].passing === 'capacity');

const typeOf = (param: Param): CType<unknown> => param.type ?? sizeT;

const encodeArray = (values: unknown, type?: CType<unknown>): Uint8Array =>
  type ? concatBytes(...(values as unknown[]).map((value) => type.encode(value))) : (values as Uint8Array);

function readBytes(name: string, address: bigint, size: number): Uint8Array {
  if (size > MAX_BUFFER_BYTES) throw new BadBuffer(`${name} is said to hold ${size} bytes`);
  if (size && !address) throw new BadBuffer(`${name} is NULL but is said to hold ${size} bytes`);
  return read(address, size);
}

function readElements<T>(name: string, address: bigint, count: number, type: CType<T>): T[] {
  const bytes = readBytes(name, address, count * type.size);
  return Array.from({ length: count }, (_, i) => type.decode(bytes.subarray(i * type.size)));
}

const readArray = (name: string, address: bigint, count: number, type?: CType<unknown>): ArrayLike<unknown> =>
  type ? readElements(name, address, count, type) : readBytes(name, address, count);

/** With a size that cannot be right, only a header is read, so that its reader can name the field. */
function readSized(address: bigint): Uint8Array {
  const size = readValue(address, u32);
  const isPlausible = size >= u32.size && size <= MAX_CONNECTION_BYTES;
  return read(address, !address ? 0 : isPlausible ? size : SECURE_CONNECTION_DATA.size);
}

function encodeRecord(record: StorageRecord, place: Place): Uint8Array {
  const part = (name: string, bytes: Uint8Array): bigint => (bytes.length ? place(name, bytes) : NULL);
  return STORAGE_RECORD.encode({
    identity: place('identity', identity.encode(record.identity)),
    subFactor: record.subFactor,
    indexVector: part('indexVector', encodeArray(record.indexVector, u32)),
    indexElementCount: record.indexVector.length,
    templateBlob: place('templateBlob', record.templateBlob),
    templateBlobSize: record.templateBlob.length,
    payloadBlob: part('payloadBlob', record.payloadBlob),
    payloadBlobSize: record.payloadBlob.length,
  });
}

function readRecord(address: bigint): StorageRecord {
  const record = readValue(address, STORAGE_RECORD);
  return {
    identity: identity.decode(readBytes('identity', record.identity, identity.size)),
    subFactor: record.subFactor,
    indexVector: readElements('indexVector', record.indexVector, record.indexElementCount, u32),
    templateBlob: readBytes('templateBlob', record.templateBlob, record.templateBlobSize),
    payloadBlob: readBytes('payloadBlob', record.payloadBlob, record.payloadBlobSize),
  };
}

/** The caller's side, before the call: lays out the inputs and makes room for the outputs. */
export function encodeArgs(params: Params, inputs: Values, place: Place): Args {
  const capacityName = capacityOf(params);
  const capacity = capacityName === undefined ? undefined : (inputs[capacityName] as number);

  function encodeInput(name: string, param: Param): bigint {
    const value = inputs[name];
    switch (param.passing) {
      case 'pointer':
        return place(name, typeOf(param).encode(value));
      case 'array':
      case 'sized':
        return place(name, encodeArray(value, param.type));
      case 'length':
        return BigInt((inputs[arrayOf(params, name)] as ArrayLike<unknown>).length);
      case 'text':
        return place(name, Buffer.from(`${value}\0`, 'utf16le'));
      case 'record':
        return place(name, encodeRecord(value as StorageRecord, place));
      default:
        return BigInt(value as number);
    }
  }

  function makeRoom(name: string, param: Param): bigint {
    const arraySize = (capacity ?? 0) * (param.type?.size ?? 1);
    const size =
      param.passing === 'record' ? STORAGE_RECORD.size : param.passing === 'array' ? arraySize : typeOf(param).size;
    // Where a slot has no array, its capacity is the size of its struct.
    const room = Object.values(params).some(isArray) ? size : (capacity ?? size);
    return place(name, new Uint8Array(Math.max(size, room)), room);
  }

  return Object.fromEntries(
    Object.entries(params).map(([name, param]) => [
      name,
      (param.direction === 'in' ? encodeInput : makeRoom)(name, param),
    ]),
  );
}

/** The arrays that may be NULL in this call, because they are optional and empty. */
export const absentArrays = (params: Params, args: Args): string[] =>
  Object.keys(params).filter((name) => params[name].optional && args[lengthOf(params, name)] === 0n);

/** The first mandatory pointer that is NULL. */
export function nullPointer(params: Params, args: Args): string | undefined {
  const absent = absentArrays(params, args);
  const isNumber = ({ direction, passing }: Param): boolean =>
    direction === 'in' && ['value', 'length', 'capacity'].includes(passing);
  return Object.keys(params).find((name) => !args[name] && !isNumber(params[name]) && !absent.includes(name));
}

/** The callee's side, before the call. What cannot be read is reported to `onBad`, and is empty. */
export function decodeInputs(params: Params, args: Args, onBad: (error: BadBuffer) => void): Values {
  function decode(name: string, param: Param, argument: bigint): unknown {
    switch (param.passing) {
      case 'pointer':
        return readValue(argument, typeOf(param));
      case 'array':
        return readArray(name, argument, argument ? Number(args[lengthOf(params, name)]) : 0, param.type);
      case 'sized':
        return readSized(argument);
      case 'text':
        return readText(argument);
      case 'record':
        return argument ? readRecord(argument) : emptyRecord();
      default:
        // Only the type's own bytes count. The rest of the register holds anything.
        return typeOf(param).decode(u64.encode(argument));
    }
  }

  const inputs: Values = {};
  for (const [name, param] of having(params, 'in')) {
    if (param.passing === 'length') continue;
    try {
      inputs[name] = decode(name, param, args[name]);
    } catch (error) {
      if (!(error instanceof BadBuffer)) throw error;
      onBad(error);
      inputs[name] = decode(name, param, NULL);
    }
  }
  return inputs;
}

const emptyRecord = (): StorageRecord => ({
  identity: readValue(NULL, identity),
  subFactor: 0,
  indexVector: [],
  templateBlob: new Uint8Array(0),
  payloadBlob: new Uint8Array(0),
});

/** The callee's side, after the call. Outputs that were not set become zero. Gives the call's result. */
export function writeOutputs(params: Params, args: Args, outcome: Outcome & Values, place: Place): Hresult {
  const capacityName = capacityOf(params);
  const capacity = capacityName === undefined ? Number.POSITIVE_INFINITY : Number(args[capacityName]);
  let hr = outcome.hr;
  for (const [name, param] of having(params, 'out')) {
    const [value, address] = [outcome[name], args[name]];
    const count = (array: string): number => (outcome[array] as ArrayLike<unknown> | undefined)?.length ?? 0;
    switch (param.passing) {
      case 'length':
        write(address, sizeT.encode((value as number | undefined) ?? count(arrayOf(params, name))));
        break;
      case 'array':
        if (count(name) > capacity) hr = HR.E_NOT_SUFFICIENT_BUFFER;
        else if (value) write(address, encodeArray(value, param.type));
        break;
      case 'lent':
      case 'sized':
        writeAddress(address, count(name) ? place(name, value as Uint8Array) : NULL);
        break;
      case 'given':
        writeAddress(address, count(name) ? allocate(value as Uint8Array) : NULL);
        break;
      case 'record':
        if (value) write(address, encodeRecord(value as StorageRecord, place));
        break;
      case 'overlapped':
        writeAddress(address, value ? showOverlapped(value as Overlapped) : NULL);
        break;
      default: {
        const bytes = value === undefined ? new Uint8Array(typeOf(param).size) : typeOf(param).encode(value);
        write(address, Object.values(params).some(isArray) ? bytes : bytes.subarray(0, capacity));
      }
    }
  }
  return hr;
}

/** The caller's side, after the call. Pointers are followed only on success, and never through one that is `unset`. */
export function decodeOutputs(params: Params, args: Args, hr: Hresult, unset: string[] = []): Outcome & Values {
  const isSet = (name: string): boolean => args[name] !== NULL && !unset.includes(name);
  const count = (array: string): number =>
    isSet(lengthOf(params, array)) ? readValue(args[lengthOf(params, array)], sizeT) : 0;

  function follow(name: string, param: Param): unknown {
    const address = args[name];
    if (param.passing === 'record') return readRecord(address);
    if (param.passing === 'sized') return readSized(readValue(address, u64));
    if (param.passing === 'overlapped') return new NativeOverlapped(readValue(address, u64));
    if (param.passing !== 'array') return readBytes(name, readValue(address, u64), count(name));
    const capacity = Number(args[capacityOf(params) ?? '']);
    return readArray(name, address, Math.min(count(name), capacity), param.type);
  }

  const outcome: Outcome & Values = { hr };
  for (const [name, param] of having(params, 'out')) {
    if (!isSet(name)) continue;
    if (param.passing === 'pointer' || param.passing === 'length') outcome[name] = readValue(args[name], typeOf(param));
    else if (!failed(hr)) outcome[name] = follow(name, param);
  }
  return outcome;
}

/** The buffers that a successful call has handed over, for its caller to free. */
export const givenBuffers = (params: Params, args: Args): [string, bigint][] =>
  having(params, 'out')
    .filter(([, { passing }]) => passing === 'given')
    .map(([name]) => [name, readValue(args[name], u64)]);
