// Formats that are known and not read. To name one is more help than "no known format", and keeps it from passing for pixels.
import { hasMagic, latin1 } from './text.ts';

const AS_PNG = 'Save it as PNG or TIFF';
const UNPACK = 'Unpack it first';

const REFUSED: [start: RegExp, name: string, advice: string][] = [
  [/^GIF8[79]a/, 'a GIF picture', AS_PNG],
  [/^RIFF.{4}WEBP/s, 'a WebP picture', AS_PNG],
  [/^.{4}ftypavi[fs]/s, 'an AVIF picture', AS_PNG],
  [/^.{4}ftyp(?:hei[cx]|m[is]f1)/s, 'a HEIF picture', AS_PNG],
  [/^.{4}JXL /s, 'a JPEG XL picture', AS_PNG],
  [/^8BPS\0/, 'a Photoshop picture', AS_PNG],
  [/^P7\s+WIDTH/, 'a PAM picture', AS_PNG],
  [/^P[fF]\s+\d+\s+\d+\s/, 'a PFM picture', AS_PNG],
  [/^.{128}DICM/s, 'a DICOM file', AS_PNG],
  [/^SIMPLE {2}=/, 'a FITS file', AS_PNG],
  [/^%PDF-/, 'a PDF document', 'Take the picture out of it'],
  [/^1\.0{1,2}1:\d+.1\.0{1,2}2:/s, 'an ANSI/NIST-ITL transaction', "Take its images out, as NBIS's an2ktool does"],
  [/^<.*NISTBiometricInformationExchangePackage/s, 'an ANSI/NIST-ITL transaction in XML', 'Take its images out'],
  [/^FSK\0/, 'an ISO/IEC 19794-8 skeletal record', 'Export an image or minutiae'],
  [/^FSP\0/, 'an ISO/IEC 19794-3 spectral record', 'Export an image or minutiae'],
  [/^FAC\0/, 'an ISO/IEC 19794-5 face record', 'It holds no finger'],
  [/^IIR\0/, 'an ISO/IEC 19794-6 iris record', 'It holds no finger'],
  [/^MATLAB \d\.\d MAT-file/, 'a MATLAB file', 'Save the matrix with writematrix or imwrite'],
  [/^.HDF\r\n/s, 'an HDF5 file', 'Save the array with numpy.save'],
  [/^PK..{27}[^/]{1,100}?\.npy/s, 'a NumPy .npz archive', 'Save the array with numpy.save, or unzip it'],
  [/^PK..{27}(?:\[Content_Types\]|_rels\/|docProps\/|xl\/|mimetype)/s, 'an office document', 'Save the sheet as CSV'],
];

const ARCHIVES = { 'PK\x03\x04': 'a ZIP archive', '\x1f\x8b\x08': 'a gzip archive', "7z\xbc\xaf'": 'a 7-Zip archive' };

/** A clause that names the format and says what to do, or nothing if it is none of these. */
export function refusalOf(bytes: Uint8Array): string | undefined {
  const head = latin1(bytes.subarray(0, 600));
  const archive = Object.entries(ARCHIVES).find(([magic]) => hasMagic(bytes, magic))?.[1];
  const [, name = archive, advice = UNPACK] = REFUSED.find(([start]) => start.test(head)) ?? [];
  return name && `it is ${name}, which is not read. ${advice}`;
}

export const MANGLED =
  "it is binary data that was saved as text, as PowerShell's > does, which loses bytes. Save it again with cmd's >, or from the program itself";

/** As UTF-16 lines, or as UTF-8 in which every byte that was no letter became the replacement character. */
export function isMangled(bytes: Uint8Array): boolean {
  if (hasMagic(bytes, '\xff\xfe') && hasMagic(bytes, '\r\0\n\0', bytes.length - 4)) return true;
  const middle = bytes.length >> 1;
  return latin1(bytes.subarray(middle, middle + 4096)).split('\xef\xbf\xbd').length > 32;
}
