// What the fields mean that the BIR and the standards' records have in common.
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';

export const oneOf =
  (subject: string, names: Record<number, string | undefined>) =>
  (value: number): string =>
    `${subject}: ${names[value] ?? 'not a known value'}`;

export const Compression = { NONE: 0, BIT_PACKED: 1, WSQ: 2, JPEG: 3, JPEG_2000: 4, PNG: 5 } as const;

export const COMPRESSIONS = ['none', 'none, bit-packed', 'WSQ', 'JPEG', 'JPEG 2000', 'PNG'];

export const ACQUISITION_LEVELS = [10, 20, 30, 31, 35, 40, 41];

const POSITIONS: Record<number, string | undefined> = {
  ...['unknown', ...FINGER_NAMES],
  13: 'right four fingers',
  14: 'left four fingers',
  15: 'both thumbs',
};

/** 20 to 36 are parts of the palm, and 40 to 50 several fingers at once. Windows adds positions without a name. */
export function positionName(position: number): string | undefined {
  if (position >= 20 && position <= 36) return 'palm';
  if (position >= 40 && position <= 50) return 'several fingers';
  return position >= 0xf5 ? 'unspecified' : POSITIONS[position];
}

export const IMPRESSIONS: Record<number, string | undefined> = {
  ...['live plain', 'live rolled', 'inked plain', 'inked rolled'],
  7: 'latent',
  8: 'swipe',
  9: 'live contactless',
  24: 'live optical contactless plain',
  28: 'other',
  29: 'unknown',
};

export const finger = (position: number): string => `Finger: ${positionName(position) ?? 'not a known value'}`;

export const IMAGE_MEANINGS = {
  formatIdentifier: 'Marks a finger image record: "FIR"',
  versionNumber: 'Edition of the format, as three digits',
  recordLength: 'Bytes in the record, with this header',
  captureDeviceId: "The vendor's number for the scanner, or 0",
  imageAcquisitionLevel: oneOf('Class of the scanner', {
    10: '125 dpi, 1 bit',
    20: '250 dpi, 3 bits',
    30: '500 dpi, 8 bits',
    31: '500 dpi, 8 bits, certified',
    35: '750 dpi, 8 bits',
    40: '1000 dpi, 8 bits',
    41: '1000 dpi, 8 bits, certified',
  }),
  elementCount: 'Number of images',
  scaleUnits: oneOf('Unit of the resolutions', { 1: 'pixels per inch', 2: 'pixels per centimetre' }),
  horizontalScanResolution: 'Resolution of the scanner, across',
  verticalScanResolution: 'Resolution of the scanner, down',
  horizontalImageResolution: 'Resolution of the image, across',
  verticalImageResolution: 'Resolution of the image, down',
  pixelDepth: 'Bits in a pixel',
  imageCompressionAlg: oneOf('Compression', COMPRESSIONS),
  reserved: 'Must be 0',
  blockLength: 'Bytes in this header and its image',
  horizontalLineLength: 'Width in pixels',
  verticalLineLength: 'Height in pixels',
  position: finger,
  countOfViews: 'Number of views of this finger',
  viewNumber: 'Which of the views this is',
  imageQuality: (quality: number): string => (quality > 100 ? 'Quality: not given' : 'Quality, from 0 to 100'),
  impressionType: oneOf('Impression', IMPRESSIONS),
};

export const PRODUCT = 'Registered owner and number of the product that made it, or 0';

/** The owner code registered for an unknown vendor. NIST's validators refuse an owner of 0. */
export const UNKNOWN_PRODUCT = 0x0103_0000;
