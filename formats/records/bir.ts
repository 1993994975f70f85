import { BIR_HEADER_VERSION } from '../../winbio/bir.ts';
import {
  ANSI_381_FORMAT,
  DataFlag,
  flagsIn,
  isValidPurpose,
  Purpose,
  TYPE_FINGERPRINT,
} from '../../winbio/constants.ts';
import { BIR, BIR_HEADER } from '../../winbio/layouts.ts';
import type { ValueOf } from '../../winbio/struct.ts';
import type { Meanings, Report, Section } from '../report.ts';
import { hex } from '../text.ts';
import { finger, PRODUCT, positionName } from './meanings.ts';
import { readStandardBlock } from './standard-block.ts';

type Table = ValueOf<typeof BIR>;
type Header = ValueOf<typeof BIR_HEADER>;

const ValidField = {
  PRODUCT_ID: 0x2,
  CREATION_DATE: 0x10,
  VALIDITY_PERIOD: 0x20,
  BIOMETRIC_TYPE: 0x40,
  BIOMETRIC_SUBTYPE: 0x80,
  CBEFF_HEADER_VERSION: 0x100,
  PATRON_HEADER_VERSION: 0x200,
  BIOMETRIC_PURPOSE: 0x400,
  BIOMETRIC_CONDITION: 0x800,
  QUALITY: 0x1000,
  CREATOR: 0x2000,
};
const NEVER_VALID = 0xc00d;
const LEVELS = [DataFlag.RAW, DataFlag.INTERMEDIATE, DataFlag.PROCESSED];
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;

const TABLE_MEANINGS: Meanings<Table> = {
  headerBlock: 'Where WINBIO_BIR_HEADER is. Offsets count from the first byte of the BIR',
  standardDataBlock: ({ size }) => (size ? 'Where the ANSI 381 header and its images are' : 'No standard block'),
  vendorDataBlock: ({ size }) => (size ? "Where the vendor's own data is" : 'No vendor block'),
  signatureBlock: ({ size }) => (size ? 'Where the signature is' : 'No signature'),
};

const date =
  (subject: string) =>
  (ticks: bigint): string =>
    `${subject}: ${ticks ? `${new Date(Number(ticks / 10_000n) - MS_FROM_1601_TO_1970).toISOString()}, if a FILETIME` : 'not set'}`;

const isAnsi381 = ({ owner, type }: Header['biometricDataFormat']): boolean =>
  owner === ANSI_381_FORMAT.owner && type === ANSI_381_FORMAT.type;

const HEADER_MEANINGS: Meanings<Header> = {
  validFields: (bits) => `Fields that are set: ${flagsIn(ValidField, bits)}`,
  headerVersion: 'Version of CBEFF, a digit to each half of the byte',
  patronHeaderVersion: "Version of Microsoft's header",
  dataFlags: (bits) => `Processing and protection: ${flagsIn(DataFlag, bits)}`,
  type: (type) => `Biometric factor: ${type === TYPE_FINGERPRINT ? 'fingerprint' : 'not a fingerprint'}`,
  subtype: finger,
  purpose: (bits) => `Captured for: ${flagsIn(Purpose, bits)}`,
  dataQuality: (quality) =>
    ({ '-1': 'Quality: not set', '-2': 'Quality: not supported' })[quality] ?? 'Quality, from 0 to 100',
  creationDate: date('Made'),
  beginDate: date('Valid from'),
  endDate: date('Valid until'),
  biometricDataFormat: (format) => `Format of the standard block${isAnsi381(format) ? ': ANSI 381' : ', or 0'}`,
  productId: PRODUCT,
};

/** A BIR has no magic number. It is known by a table that gives a header of about the right size. */
export function isBir(bytes: Uint8Array): boolean {
  if (bytes.length < 8) return false;
  const table = new Uint8Array(BIR.size);
  table.set(bytes.subarray(0, BIR.size));
  const { size, offset } = BIR.decode(table).headerBlock;
  return size >= 40 && size <= 128 && offset >= 16 && offset < (size === BIR_HEADER.size ? 2 ** 28 : 256);
}

/** Follows the offsets, as engines do. The BIR lies from `start` to `end`. */
export function readBir(report: Report, start = 0, end = report.bytes.length): void {
  report.bir = report.bytes.subarray(start, end);
  const table = report.read(BIR, start, TABLE_MEANINGS);
  const blocks = checkTable(table, end - start);
  const { headerBlock, standardDataBlock, vendorDataBlock } = blocks;
  const hasStandardBlock = standardDataBlock.size > 0;
  if (headerBlock.size !== BIR_HEADER.size)
    table.warn('headerBlock', `has ${headerBlock.size} bytes, but WINBIO_BIR_HEADER has ${BIR_HEADER.size}`);
  const header = report.read(BIR_HEADER, start + headerBlock.offset, HEADER_MEANINGS);
  checkHeader(header, blocks);

  const inside = (name: keyof Table): [offset: number, size: number] => {
    const { offset, size } = blocks[name];
    if (offset + size > end - start)
      throw table.damage(name, `ends at byte ${offset + size}, but the BIR is cut off after ${end - start}`);
    return [start + offset, size];
  };
  if (hasStandardBlock)
    readStandardBlock(report, table, start + standardDataBlock.offset, () => inside('standardDataBlock'));
  if (vendorDataBlock.size > 0)
    report.span('Vendor block', 'VendorData', ...inside('vendorDataBlock'), "In a format of the vendor's own");
  if (blocks.signatureBlock.size > 0)
    report.span('Signature block', 'Signature', ...inside('signatureBlock'), 'Covers the header and the data blocks');
  const used = Math.max(...Object.values(blocks).map(({ offset, size }) => size && offset + size));
  report.trailing(start + used, end);

  if (!hasStandardBlock)
    report.note = `this BIR holds no image, only ${vendorDataBlock.size > 0 ? `a vendor block of ${vendorDataBlock.size} bytes` : 'a header'}`;
}

/** Gives the table without the entries that are really the start of the header. */
function checkTable({ value, warn }: Section<Table>, length: number): Table {
  const blocks = { ...value };
  const names = Object.keys(blocks) as (keyof Table)[];
  const first = value.headerBlock.offset;
  if (first < BIR.size)
    warn(
      'headerBlock',
      `starts at ${first}, inside the table of ${BIR.size} bytes. The entries that it covers are ignored`,
    );
  for (const name of names) if (BIR.offsetOf(name) + 8 > first) blocks[name] = { size: 0, offset: 0 };

  let [previous, previousEnd] = ['the table', Math.min(first, BIR.size)];
  for (const name of names.toSorted((a, b) => blocks[a].offset - blocks[b].offset)) {
    const { size, offset } = blocks[name];
    if (size === 0 && offset !== 0) warn(name, `is empty, so its offset should be 0 and not ${offset}`);
    if (size === 0 || offset > length) continue;
    if (offset % 8 !== 0) warn(name, `starts at ${offset}, which is not a multiple of 8`);
    if (offset < previousEnd) warn(name, `overlaps ${previous}`);
    else if (offset - previousEnd >= 8) warn(name, `follows ${offset - previousEnd} bytes of padding`);
    [previous, previousEnd] = ['the block before it', Math.max(previousEnd, offset + size)];
  }
  return blocks;
}

function checkHeader({ value, warn, expect }: Section<Header>, blocks: Table): void {
  const { validFields, dataFlags, purpose, dataQuality, biometricDataFormat, productId } = value;
  if (validFields & NEVER_VALID)
    warn('validFields', `has the bits ${hex(validFields & NEVER_VALID, 2)}, which must never be set`);
  expect('headerVersion', BIR_HEADER_VERSION);
  expect('patronHeaderVersion', BIR_HEADER_VERSION);
  if (!(dataFlags & DataFlag.OPTION_MASK_PRESENT))
    warn('dataFlags', 'lacks OPTION_MASK_PRESENT (0x08), which must always be set');
  if (LEVELS.filter((level) => dataFlags & level).length !== 1)
    warn('dataFlags', 'should have just one of RAW, INTERMEDIATE and PROCESSED');
  if (dataFlags & DataFlag.PRIVACY) warn('dataFlags', 'has PRIVACY, so the data is encrypted and may show as noise');
  if (dataFlags & DataFlag.SIGNED && blocks.signatureBlock.size === 0)
    warn('dataFlags', 'has SIGNED, but there is no signature block');
  expect('type', TYPE_FINGERPRINT);
  if (!positionName(value.subtype)) warn('subtype', `is ${value.subtype}, which names no finger`);
  if (purpose !== 0 && !isValidPurpose(purpose))
    warn('purpose', `is ${hex(purpose, 1)}, which has bits that name no purpose`);
  if (dataQuality < -2 || dataQuality > 100) warn('dataQuality', `is ${dataQuality}, and should be 0 to 100, -1 or -2`);
  if (blocks.standardDataBlock.size > 0) {
    if (!isAnsi381(biometricDataFormat))
      warn('biometricDataFormat', 'should be 0x001B, 0x0401 (ANSI 381), since there is a standard block');
    return;
  }
  if (biometricDataFormat.owner || biometricDataFormat.type)
    warn('biometricDataFormat', 'should be 0, 0, since there is no standard block');
  if (productId.owner || productId.type) warn('productId', 'should be 0, 0, since there is no standard block');
}
