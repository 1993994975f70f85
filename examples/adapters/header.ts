// Writes winbio.h from the tables that the bench itself runs on. With the Windows SDK, use winbio_adapter.h instead.
import { ADAPTER_KINDS, type AdapterKind, capitalise, SLOTS } from '../../winbio/adapters.ts';
import * as constants from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import { IDENTITY_SIZE, IdentityType, WILDCARD } from '../../winbio/identity.ts';
import * as layouts from '../../winbio/layouts.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import type { Param } from '../../winbio/slot.ts';
import { alignUp, type CType, type Field, u32 } from '../../winbio/struct.ts';
import { ANY_FINGER, NO_FINGER } from '../../winbio/sub-factor.ts';
import * as wbdi from '../../winbio/wbdi.ts';

type Struct = CType<unknown> & { fields: Field[] };

const hex = (value: number): string => `0x${value.toString(16).toUpperCase()}`;

/** `*` in the pattern stands for each name. */
const defines = (pattern: string, values: Record<string, number>): string[] =>
  Object.entries(values).map(([name, value]) => `#define ${pattern.replace('*', name)} ${hex(value)}`);

const { UNKNOWN: STATUS_UNKNOWN, ...statuses } = constants.SensorStatus;
const { SUSPEND, POWER_STATUS_CHANGE, RESUME_AUTOMATIC } = constants.PowerEvent;

const DEFINES = [
  // windows.h has most of the generic codes already.
  ...Object.entries(HR)
    .filter(([name]) => /^(S|E|WINBIO)_/.test(name))
    .map(([name, code]) => `#ifndef ${name}\n#define ${name} ((HRESULT)${hex(code)})\n#endif`),
  '#ifndef _WIN32',
  ...defines('PBT_APM*', { SUSPEND, POWERSTATUSCHANGE: POWER_STATUS_CHANGE, RESUMEAUTOMATIC: RESUME_AUTOMATIC }),
  '#endif',
  ...defines('IOCTL_BIOMETRIC_*', { ...wbdi.Ioctl, VENDOR: wbdi.IOCTL_VENDOR }),
  ...defines('WINBIO_PURPOSE_*', constants.Purpose),
  ...defines('WINBIO_DATA_FLAG_*', constants.DataFlag),
  ...defines('WINBIO_SENSOR_*', { STATUS_UNKNOWN, ...statuses }),
  ...defines('WINBIO_SENSOR_*_MODE', constants.SensorMode),
  ...defines('WINBIO_CAPABILITY_*', constants.Capability),
  ...defines('WINBIO_INDICATOR_*', constants.Indicator),
  ...defines('WINBIO_WAKE_REASON_*', constants.WakeReason),
  ...defines('WINBIO_FP_*', RejectDetail),
  ...defines('WINBIO_ID_TYPE_*', IdentityType),
  ...defines('WINBIO_ADAPTER_TYPE_*', Object.fromEntries(ADAPTER_KINDS.map((kind, i) => [kind.toUpperCase(), i + 1]))),
  ...defines('WINBIO_*', {
    IDENTITY_WILDCARD: u32.decode(WILDCARD.value),
    SUBTYPE_NO_INFORMATION: NO_FINGER,
    SUBTYPE_ANY: ANY_FINGER,
    MAX_PRIVATE_SENSOR_TYPE_INFO_BUFFER_SIZE: constants.MAX_PRIVATE_TYPE_BYTES,
    TYPE_FINGERPRINT: constants.TYPE_FINGERPRINT,
    ANSI_381_FORMAT_OWNER: constants.ANSI_381_FORMAT.owner,
    ANSI_381_FORMAT_TYPE: constants.ANSI_381_FORMAT.type,
  }),
];

const IDENTITY = `typedef struct WINBIO_IDENTITY {
  ULONG Type;
  union {
    ULONG Wildcard;
    GUID TemplateGuid;
    UCHAR SecureId[32];
    struct { ULONG Size; UCHAR Data[${IDENTITY_SIZE - 8}]; } AccountSid;
  } Value;
} WINBIO_IDENTITY;`;

const types = [...Object.values(layouts), ...Object.values(wbdi)].filter(
  (value) => typeof value === 'object' && 'align' in value,
) as CType<unknown>[];

const isStruct = (type: CType<unknown>): type is Struct => 'fields' in type;

/** A struct's members come before it. */
const withMembers = (type: CType<unknown>): Struct[] =>
  isStruct(type) ? [...type.fields.flatMap((field) => withMembers(field.type)), type] : [];

const member = ({ name, type }: Field): string =>
  `  ${type.align > type.size ? `_Alignas(${type.align}) ` : ''}${type.name} ${capitalise(name)};`;

function declareStruct(struct: Struct): string {
  // What the fields leave over is the start of variable data, or a union's members for other biometrics.
  const end = wbdi.dataOffset(struct);
  const rest = struct.size > alignUp(end, struct.align) ? [`  UCHAR Data[${struct.size - end}];`] : [];
  return [`typedef struct ${struct.name} {`, ...struct.fields.map(member), ...rest, `} ${struct.name};`].join('\n');
}

function cType({ direction, passing, type, struct }: Param): string {
  const element = type?.name ?? 'UCHAR';
  return {
    value: element,
    pointer: `${element} *`,
    array: `${element} *`,
    lent: 'UCHAR **',
    given: 'UCHAR **',
    length: direction === 'in' ? 'SIZE_T' : 'SIZE_T *',
    capacity: 'SIZE_T',
    text: 'const WCHAR *',
    sized: direction === 'in' ? `const ${struct} *` : `${struct} **`,
    record: 'WINBIO_STORAGE_RECORD *',
    overlapped: 'OVERLAPPED **',
  }[passing];
}

/** A slot's C parameters, the pipeline first. */
export const parameterList = (params: Record<string, Param>): string =>
  [
    'WINBIO_PIPELINE *Pipeline',
    ...Object.entries(params).map(([name, param]) => `${cType(param)} ${capitalise(name)}`),
  ].join(', ');

function declareTable(kind: AdapterKind): string {
  const table = `WINBIO_${kind.toUpperCase()}_INTERFACE`;
  const slots = Object.entries(SLOTS[kind]).map(([name, { since, params }]) => {
    const slot = params ? `HRESULT (*${capitalise(name)})(${parameterList(params)})` : `PVOID ${capitalise(name)}`;
    return `  ${slot}; // since ${since}.0`;
  });
  return [
    `typedef struct ${table} {`,
    ...layouts.TABLE_HEADER.fields.map(member),
    ...slots,
    `} ${table};`,
    `EXPORT HRESULT WbioQuery${capitalise(kind)}Interface(${table} **Interface);`,
  ].join('\n');
}

export const header = (): string =>
  `${[
    '// Generated by header.ts.\n#pragma once\n#include "win32.h"',
    DEFINES.join('\n'),
    'typedef WCHAR WINBIO_STRING[256];',
    ...types
      .filter((type) => !isStruct(type))
      .map(({ name, size }) => `typedef ${size === 1 ? 'UCHAR' : 'ULONG'} ${name};`),
    IDENTITY,
    ...[...new Set(types.flatMap(withMembers))].map(declareStruct),
    ...ADAPTER_KINDS.map(declareTable),
  ].join('\n\n')}\n`;
