import { sizeAskedFor } from '../../native-bridge/wbdi/requests.ts';
import { toHex } from '../../winbio/bytes.ts';
import {
  Capability,
  DataFlag,
  flagsIn,
  Indicator,
  nameIn,
  Purpose,
  SensorMode,
  SensorStatus,
} from '../../winbio/constants.ts';
import { failed, hresultMeaning, hresultName } from '../../winbio/hresult.ts';
import { formatIdentity, type Identity } from '../../winbio/identity.ts';
import * as layouts from '../../winbio/layouts.ts';
import { rejectDetailName } from '../../winbio/reject-detail.ts';
import type { Outcome, Param, StorageRecord } from '../../winbio/slot.ts';
import { type CType, hresult, identity, type Struct } from '../../winbio/struct.ts';
import { fingerName } from '../../winbio/sub-factor.ts';
import { BLANK_PAYLOAD, dataOffset, IOCTL_LAYOUTS, type IoctlReply } from '../../winbio/wbdi.ts';
import type { CallEnd, TraceValue, TraceValues } from './trace-entry.ts';

/** Enough for a whole hash, and far too little for a picture of a finger. */
const BYTES_SHOWN = 32;
const ELEMENTS_SHOWN = 16;

const NAMERS = new Map<unknown, (value: number) => string>([
  [hresult, hresultName],
  [layouts.subFactor, fingerName],
  [layouts.rejectDetail, rejectDetailName],
  [layouts.purpose, (value) => flagsIn(Purpose, value)],
  [layouts.dataFlags, (value) => flagsIn(DataFlag, value)],
  [layouts.capabilities, (value) => flagsIn(Capability, value)],
  [layouts.sensorStatus, (value) => nameIn(SensorStatus, value)],
  [layouts.sensorMode, (value) => nameIn(SensorMode, value)],
  [layouts.indicatorStatus, (value) => nameIn(Indicator, value)],
]);

export function describeBytes(bytes: Uint8Array, hidden = false): string {
  if (bytes.length === 0) return 'none';
  if (hidden) return `${bytes.length} bytes, not shown`;
  return `${bytes.length} bytes: ${toHex(bytes.subarray(0, BYTES_SHOWN))}${bytes.length > BYTES_SHOWN ? '…' : ''}`;
}

function describeValue(type: CType<unknown> | Struct<unknown> | undefined, value: unknown): TraceValue {
  if (Array.isArray(value)) return value.slice(0, ELEMENTS_SHOWN).map((element) => describeValue(type, element));
  if (type === identity) return formatIdentity(value as Identity);
  if (type && 'fields' in type) {
    return Object.fromEntries(
      type.fields.map((field) => [
        field.name,
        describeValue(field.type, (value as Record<string, unknown>)[field.name]),
      ]),
    );
  }
  if (typeof value === 'number') return NAMERS.get(type)?.(value) ?? value;
  return typeof value === 'boolean' ? value : String(value);
}

const describeRecord = (record: StorageRecord): TraceValues => ({
  identity: formatIdentity(record.identity),
  subFactor: fingerName(record.subFactor),
  indexVector: describeValue(undefined, record.indexVector),
  templateBlob: describeBytes(record.templateBlob, true),
  payloadBlob: describeBytes(record.payloadBlob, true),
});

/** A call's inputs or outputs, by name. With `hidden`, no buffer's contents are shown. */
export function describeParams(
  params: Record<string, Param>,
  values: object,
  hidden: boolean,
): TraceValues | undefined {
  const described = Object.entries(values).flatMap(([name, value]): [string, TraceValue][] => {
    const param = params[name];
    if (!param || value === undefined || param.passing === 'overlapped') return [];
    // A payload is where an application keeps a secret.
    if (value instanceof Uint8Array)
      return [[name, describeBytes(value, hidden || param.secret || name === 'payloadBlob')]];
    return [[name, param.passing === 'record' ? describeRecord(value) : describeValue(param.type, value)]];
  });
  return described.length ? Object.fromEntries(described) : undefined;
}

/** An IOCTL's buffer, field by field where its layout is known and it is long enough. */
export function describePayload(
  layout: Struct<Record<string, unknown>> | undefined,
  bytes: Uint8Array,
  hidden: boolean,
): TraceValues {
  if (layout && bytes.length >= dataOffset(layout)) return describeValue(layout, layout.decode(bytes)) as TraceValues;
  return bytes.length ? { data: describeBytes(bytes, hidden) } : {};
}

export const endOf = ({ hr, cause }: Outcome, outputs?: TraceValues): CallEnd => ({
  result: hresultName(hr),
  meaning: cause ?? hresultMeaning(hr),
  failed: failed(hr),
  outputs,
});

/** The result is the payload's, unless the request itself failed. */
export function ioctlEnd(code: number, reply: IoctlReply, hidden: boolean): CallEnd {
  const layout = IOCTL_LAYOUTS[code]?.output;
  const sizeNeeded = layout && sizeAskedFor(reply);
  if (sizeNeeded !== undefined) return endOf(reply, { sizeNeeded });
  const hr =
    layout && reply.output.length >= BLANK_PAYLOAD.size ? BLANK_PAYLOAD.decode(reply.output).winBioHresult : reply.hr;
  return endOf({ ...reply, hr }, describePayload(layout, reply.output, hidden));
}
