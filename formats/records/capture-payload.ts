import { nameIn, SensorStatus } from '../../winbio/constants.ts';
import { hresultName } from '../../winbio/hresult.ts';
import { rejectDetailName } from '../../winbio/reject-detail.ts';
import { CAPTURE_DATA, dataOffset } from '../../winbio/wbdi.ts';
import type { Report } from '../report.ts';
import { isBir, readBir } from './bir.ts';

const BIR_OFFSET = dataOffset(CAPTURE_DATA);
const HEAD = { ...CAPTURE_DATA, size: BIR_OFFSET };

/** A driver's whole reply to IOCTL_BIOMETRIC_CAPTURE_DATA. */
export function isCapturePayload(bytes: Uint8Array): boolean {
  if (bytes.length < BIR_OFFSET) return false;
  const { payloadSize, sensorStatus, dataSize } = CAPTURE_DATA.decode(bytes);
  const isConsistent =
    payloadSize >= BIR_OFFSET + dataSize && payloadSize <= Math.min(bytes.length, CAPTURE_DATA.size + dataSize + 8);
  return sensorStatus <= SensorStatus.UNAVAILABLE && (isConsistent || isBir(bytes.subarray(BIR_OFFSET)));
}

export function readCapturePayload(report: Report): void {
  const { value, warn, damage } = report.read(HEAD, 0, {
    payloadSize: 'Bytes in the whole reply',
    winBioHresult: (hr) => `Result: ${hresultName(hr)}`,
    sensorStatus: (status) => `Sensor: ${nameIn(SensorStatus, status)}`,
    rejectDetail: (detail) => (detail ? `Rejected: ${rejectDetailName(detail)}` : 'No reason to reject'),
    dataSize: `Bytes in the BIR, which starts at ${BIR_OFFSET}`,
  });
  const { payloadSize, dataSize } = value;
  const { length } = report.bytes;
  const end = BIR_OFFSET + dataSize;
  if (end > length)
    throw damage('dataSize', `is ${dataSize}, but the payload is cut off after ${length - BIR_OFFSET} bytes of data`);
  if (payloadSize < end || payloadSize > length)
    warn('payloadSize', `is ${payloadSize}, but the data ends at ${end} of ${length} bytes`);
  if (isBir(report.bytes.subarray(BIR_OFFSET, end))) readBir(report, BIR_OFFSET, end);
  else if (dataSize === 0)
    report.note = `this payload holds no image: ${hresultName(value.winBioHresult)}, sensor status ${nameIn(SensorStatus, value.sensorStatus)}`;
  else {
    report.warn(report.span(HEAD.name, 'Data', BIR_OFFSET, dataSize, 'The sample'), 'is not a BIR');
    report.note = `this payload holds no image: its ${dataSize} bytes of data are not a BIR`;
  }
  report.trailing(Math.max(end, Math.min(payloadSize, length)));
}
