import { concatBytes } from './bytes.ts';
import { ANSI_381_FORMAT, DataFlag, TYPE_FINGERPRINT } from './constants.ts';
import { ANSI_381_HEADER, ANSI_381_RECORD, BIR, BIR_HEADER } from './layouts.ts';

/** A fingerprint image: one byte a pixel, row by row from the top left, with dark ridges on white. */
export interface GreyImage {
  width: number;
  height: number;
  pixels: Uint8Array;
  /** Absent when the source does not say. */
  dpi?: number;
}

/** Assumed when neither the source nor the user gives a resolution. */
export const DEFAULT_DPI = 500;

export const ANSI_381_IDENTIFIER = 0x46495200;
export const ANSI_381_VERSION = 0x30313000;
export const BIR_HEADER_VERSION = 0x11;

// Type, subtype, both versions, purpose and quality.
const VALID_FIELDS = 0x17c0;
const QUALITY_NOT_SUPPORTED = -2;

export interface BirFacts {
  purpose: number;
  subFactor?: number;
  /** From 0 to 100. */
  quality?: number;
}

/** A raw BIR that holds one image in its standard block. */
export function encodeImageBir(image: GreyImage, facts: BirFacts): Uint8Array {
  const dpi = Math.round(image.dpi ?? DEFAULT_DPI);
  const blockLength = ANSI_381_RECORD.size + image.pixels.length;
  const header = ANSI_381_HEADER.encode({
    recordLength: BigInt(ANSI_381_HEADER.size + blockLength),
    formatIdentifier: ANSI_381_IDENTIFIER,
    versionNumber: ANSI_381_VERSION,
    imageAcquisitionLevel: acquisitionLevel(dpi),
    horizontalScanResolution: dpi,
    verticalScanResolution: dpi,
    horizontalImageResolution: dpi,
    verticalImageResolution: dpi,
    elementCount: 1,
    scaleUnits: 1,
    pixelDepth: 8,
  });
  const record = ANSI_381_RECORD.encode({
    blockLength,
    horizontalLineLength: image.width,
    verticalLineLength: image.height,
    position: facts.subFactor,
    countOfViews: 1,
    viewNumber: 1,
    imageQuality: 254,
  });
  return encodeBir('standardDataBlock', concatBytes(header, record, image.pixels), DataFlag.RAW, facts);
}

/** A BIR with nothing but a vendor block, which is where feature sets and templates belong. */
export const encodeVendorBir = (data: Uint8Array, dataFlags: number, facts: BirFacts): Uint8Array =>
  encodeBir('vendorDataBlock', data, dataFlags, facts);

/** The highest level of INCITS 381 that this resolution reaches. */
export const acquisitionLevel = (dpi: number): number => (dpi >= 1000 ? 40 : dpi >= 500 ? 30 : dpi >= 250 ? 20 : 10);

function encodeBir(
  block: 'standardDataBlock' | 'vendorDataBlock',
  data: Uint8Array,
  dataFlags: number,
  facts: BirFacts,
): Uint8Array {
  const header = BIR_HEADER.encode({
    validFields: VALID_FIELDS,
    headerVersion: BIR_HEADER_VERSION,
    patronHeaderVersion: BIR_HEADER_VERSION,
    dataFlags: dataFlags | DataFlag.OPTION_MASK_PRESENT,
    type: TYPE_FINGERPRINT,
    subtype: facts.subFactor,
    purpose: facts.purpose,
    dataQuality: facts.quality ?? QUALITY_NOT_SUPPORTED,
    biometricDataFormat: block === 'standardDataBlock' ? ANSI_381_FORMAT : undefined,
  });
  const table = BIR.encode({
    headerBlock: { size: header.length, offset: BIR.size },
    [block]: { size: data.length, offset: BIR.size + header.length },
  });
  return concatBytes(table, header, data);
}
