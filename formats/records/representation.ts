// What the 2011 editions of ISO/IEC 19794 share: the general header, and how each representation starts.
import { struct } from '../../winbio/struct.ts';
import { be8, be16, be32, be40 } from '../big-endian.ts';
import type { Report } from '../report.ts';
import { IMAGE_MEANINGS } from './meanings.ts';

const HEADER = struct('General header', {
  formatIdentifier: be32,
  versionNumber: be32,
  recordLength: be32,
  elementCount: be16,
  certificationFlag: be8,
});
const CAPTURE = struct('Representation', {
  representationLength: be32,
  captureDate: be32,
  captureTime: be40,
  deviceTechnology: be8,
  deviceVendorIdentifier: be16,
  deviceTypeIdentifier: be16,
  qualityBlockCount: be8,
});
const QUALITY = struct('Quality', {
  qualityScore: be8,
  algorithmVendorIdentifier: be16,
  algorithmIdentifier: be16,
});
const CERTIFICATIONS = struct('Certifications', { certificationCount: be8 });
const CERTIFICATION = struct('Certification', { authorityIdentifier: be16, schemeIdentifier: be8 });

const padded = (...numbers: number[]): string[] => numbers.map((number) => String(number).padStart(2, '0'));

export function readGeneralHeader(report: Report, start: number, formatIdentifier = IMAGE_MEANINGS.formatIdentifier) {
  const header = report.read(HEADER, start, {
    ...IMAGE_MEANINGS,
    certificationFlag: 'Whether each representation lists the certifications of its scanner',
    formatIdentifier,
    elementCount: 'Number of representations',
  });
  header.expect('certificationFlag', 0, 1);
  return header;
}

/** The capture's time, device, quality and certifications. `score` is the first quality score. */
export function readCapture(
  report: Report,
  begin: number,
  index: number,
  { certificationFlag }: { certificationFlag: number },
) {
  const group = `${CAPTURE.name} ${index}`;
  const capture = report.read(
    CAPTURE,
    begin,
    {
      representationLength: 'Bytes in these headers and all that belongs to them',
      captureDate: (date) => `Captured on ${padded(date >>> 16, (date >> 8) & 255, date & 255).join('-')}`,
      captureTime: (time) => `Captured at ${padded(...be40.encode(time).subarray(0, 3)).join(':')} UTC`,
      deviceTechnology: 'Kind of sensor, or 0',
      deviceVendorIdentifier: 'Registered vendor of the scanner, or 0',
      deviceTypeIdentifier: IMAGE_MEANINGS.captureDeviceId,
      qualityBlockCount: 'Number of quality scores',
    },
    group,
  );
  let at = capture.end;
  let score: number | undefined;
  const quality = {
    qualityScore: IMAGE_MEANINGS.imageQuality,
    algorithmVendorIdentifier: 'Who scored it',
    algorithmIdentifier: 'With which method',
  };
  for (let i = 0; i < capture.value.qualityBlockCount; i++) {
    const block = report.read(QUALITY, at, quality, group);
    score ??= block.value.qualityScore;
    at = block.end;
  }
  if (certificationFlag) {
    const list = report.read(CERTIFICATIONS, at, { certificationCount: 'Number of certifications' }, group);
    const meanings = { authorityIdentifier: 'Who certified the scanner', schemeIdentifier: 'To which specification' };
    at = list.end;
    for (let i = 0; i < list.value.certificationCount; i++) at = report.read(CERTIFICATION, at, meanings, group).end;
  }
  return { group, capture, score, end: at };
}
