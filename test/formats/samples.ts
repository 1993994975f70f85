import * as fc from 'fast-check';
import { encodeImageBir } from '../../winbio/bir.ts';
import { concatBytes, viewOf } from '../../winbio/bytes.ts';
import { ANSI_381_HEADER, ANSI_381_RECORD, BIR } from '../../winbio/layouts.ts';

/** Ridges with every grey level. The sides are odd and unequal, so that padding and transposition show. */
export const RIDGES = {
  width: 67,
  height: 45,
  pixels: Uint8Array.from({ length: 67 * 45 }, (_, i) =>
    Math.round(127.5 + 127.5 * Math.sin(Math.hypot((i % 67) - 20, i / 67 - 10) / 1.5)),
  ),
};

export const ridgesBir = () => encodeImageBir({ ...RIDGES, dpi: 508 }, { purpose: 2, subFactor: 2 });

export const anyImage = fc
  .record({
    width: fc.integer({ min: 1, max: 24 }),
    height: fc.integer({ min: 1, max: 24 }),
    dpi: fc.integer({ min: 200, max: 4000 }),
  })
  .chain((size) => {
    const length = size.width * size.height;
    return fc.uint8Array({ minLength: length, maxLength: length }).map((pixels) => ({ ...size, pixels }));
  });

/** A BIR around the given image data, with `header` and `record` changed from those of `ridgesBir`. */
export function birOf(views, header = {}, record = {}) {
  const model = ridgesBir();
  const records = views.flatMap((data, i) => [
    ANSI_381_RECORD.encode({
      ...ANSI_381_RECORD.decode(model.subarray(120)),
      blockLength: 16 + data.length,
      countOfViews: views.length,
      viewNumber: i + 1,
      ...record,
    }),
    data,
  ]);
  const size = 40 + concatBytes(...records).length;
  return concatBytes(
    BIR.encode({ headerBlock: { size: 48, offset: 32 }, standardDataBlock: { size, offset: 80 } }),
    model.subarray(32, 80),
    ANSI_381_HEADER.encode({
      ...ANSI_381_HEADER.decode(model.subarray(80)),
      recordLength: BigInt(size),
      elementCount: views.length,
      ...header,
    }),
    ...records,
  );
}

export function withUint32(bytes, offset, value, littleEndian = true) {
  const changed = bytes.slice();
  viewOf(changed).setUint32(offset, value, littleEndian);
  return changed;
}
