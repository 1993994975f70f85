import { ANSI_381_IDENTIFIER, ANSI_381_VERSION } from '../../winbio/bir.ts';
import { ANSI_381_HEADER, ANSI_381_RECORD } from '../../winbio/layouts.ts';
import { alignUp, type Struct, u32 } from '../../winbio/struct.ts';
import { partOf } from '../limits.ts';
import { pictureFormatOf } from '../pictures/index.ts';
import type { Report, Section } from '../report.ts';
import { isFingerImageRecord, readFingerImageRecord } from './finger-image.ts';
import { addBlock, checkCoding } from './finger-view.ts';
import { ACQUISITION_LEVELS, IMAGE_MEANINGS, PRODUCT } from './meanings.ts';

const QUALITY_RESERVED = 254;

const withoutTailPadding = <T>(layout: Struct<T>): Struct<T> => ({ ...layout, size: layout.size - 2 });

/** `extent` throws if the block is cut off. It is called late, so that a damaged BIR still shows its headers. */
export function readStandardBlock(
  report: Report,
  table: Pick<Section<{ standardDataBlock: unknown }>, 'warn'>,
  start: number,
  extent: () => [offset: number, size: number],
): void {
  if (hasAnsi381Header(report.bytes.subarray(start))) {
    readImages(report, table, start, extent);
    return;
  }
  const [, size] = extent();
  const block = report.bytes.subarray(start, start + size);
  const picture = pictureFormatOf(block);
  const found = isFingerImageRecord(block)
    ? 'a big-endian finger image record'
    : picture
      ? `a ${picture.name} file`
      : 'other data';
  table.warn('standardDataBlock', `should start with WINBIO_BDB_ANSI_381_HEADER, but holds ${found}`);
  if (isFingerImageRecord(block)) readFingerImageRecord(report, start, start + size);
  else if (picture) report.picture(picture, start, size);
  else {
    report.span('Standard block', 'StandardData', start, size, 'In no known format');
    report.note = `this BIR holds no image that can be found: its standard block of ${size} bytes is in no known format`;
  }
}

/** Some writers leave the identifier out, so fields that make sense together count as well. */
function hasAnsi381Header(block: Uint8Array): boolean {
  if (block.length < ANSI_381_HEADER.size + ANSI_381_RECORD.size)
    return block.length >= 12 && u32.decode(block.subarray(8)) === ANSI_381_IDENTIFIER;
  const { formatIdentifier, pixelDepth, imageCompressionAlg, scaleUnits } = ANSI_381_HEADER.decode(block);
  const { horizontalLineLength, verticalLineLength } = ANSI_381_RECORD.decode(block.subarray(ANSI_381_HEADER.size));
  const pixels = horizontalLineLength * verticalLineLength;
  const makesSense =
    pixelDepth <= 16 && imageCompressionAlg <= 5 && scaleUnits <= 2 && pixels > 0 && pixels <= block.length;
  return (
    formatIdentifier === ANSI_381_IDENTIFIER || (makesSense && !isFingerImageRecord(block) && !pictureFormatOf(block))
  );
}

function readImages(...[report, table, start, extent]: Parameters<typeof readStandardBlock>): void {
  const header = report.read(ANSI_381_HEADER, start, { ...IMAGE_MEANINGS, productId: PRODUCT });
  header.expect('formatIdentifier', ANSI_381_IDENTIFIER);
  header.expect('versionNumber', ANSI_381_VERSION);
  header.expect('imageAcquisitionLevel', ...ACQUISITION_LEVELS);
  checkCoding(header);
  header.expect('reserved', 0);
  const [, size] = extent();
  const end = start + size;
  const { recordLength, elementCount } = header.value;
  if (Number(recordLength) !== size)
    header.warn('recordLength', `is ${recordLength}, but the standard block has ${size} bytes`);

  // Comments in Microsoft's header give sizes without the tail padding, and a writer may have believed them.
  const fitsAt = (offset: number): boolean => {
    const length = offset + 4 <= end ? u32.decode(report.bytes.subarray(offset)) : 0;
    return length > ANSI_381_RECORD.size && offset + length <= end;
  };
  const isPacked =
    !fitsAt(header.end) && fitsAt(header.end - 2) && u32.decode(report.bytes.subarray(header.end - 2)) % 0x10000 > 0;
  if (isPacked)
    table.warn('standardDataBlock', 'has structs of 38 and 14 bytes. With their tail padding they have 40 and 16');
  const layout = isPacked ? withoutTailPadding(ANSI_381_RECORD) : ANSI_381_RECORD;

  let at = header.end - (isPacked ? 2 : 0);
  if (elementCount === 0) header.warn('elementCount', 'is 0, and should be at least 1');
  if (elementCount === 0 && at >= end) report.note = 'this BIR holds no image, only the header for one';
  const count = report.note ? 0 : Math.max(1, elementCount);
  for (let index = 1; index <= count; index++) {
    if (index > 1 && at + layout.size > end) {
      header.warn('elementCount', `is ${elementCount}, but the standard block ends after image ${index - 1}`);
      return;
    }
    partOf(report.bytes.subarray(0, end), at, layout.size, ANSI_381_RECORD.name);
    const group = count > 1 ? `${layout.name} ${index}` : layout.name;
    const frame = report.read(layout, at, IMAGE_MEANINGS, group);
    frame.expect('countOfViews', ...new Set([1, count]));
    if (frame.value.viewNumber < 1 || frame.value.viewNumber > count) frame.expect('viewNumber', index);
    frame.expect('imageQuality', QUALITY_RESERVED);
    frame.expect('reserved', 0);
    const next = addBlock(report, {
      group,
      coding: header,
      frame,
      start: at,
      limit: end,
      isLast: index === count,
      littleEndian: true,
    });
    // Nothing says whether records are aligned, so the next one is looked for in both places.
    const aligned = [4, 8].map((align) => start + alignUp(next - start, align));
    at =
      index < count
        ? ([next, ...aligned].find((offset) => fitsAt(offset) && isRecord(report.bytes.subarray(offset, end))) ?? next)
        : next;
  }
  report.trailing(at, end);
}

function isRecord(bytes: Uint8Array): boolean {
  const { horizontalLineLength, verticalLineLength } = ANSI_381_RECORD.decode(bytes);
  return horizontalLineLength > 0 && verticalLineLength > 0;
}
