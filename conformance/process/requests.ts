import { isUnknownRequest, MAX_REPLY_BYTES, readReply, sizeAskedFor } from '../../native-bridge/wbdi/requests.ts';
import { checked } from '../../unit/process/checked.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { ANSI_381_FORMAT, Capability, DataFlag, nameIn, Purpose, SensorStatus } from '../../winbio/constants.ts';
import { Fault } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import type { Struct, ValueOf } from '../../winbio/struct.ts';
import * as wbdi from '../../winbio/wbdi.ts';
import { Ioctl, type IoctlReply, ioctlName, type PendingIoctl, SIZE_PROBE } from '../../winbio/wbdi.ts';
import { Breach, type Called, doubt, holds, returns, S_OK, skipUnless } from './expect.ts';
import type { Rig } from './rig.ts';
import { awaitTouch, untilAccepted } from './steps.ts';
import { AT_ONCE_MS, signalledWithin, UNTOUCHED } from './tap.ts';

type Payload = { payloadSize: number; winBioHresult: number };
export type Parameters = Partial<ValueOf<typeof wbdi.CAPTURE_PARAMETERS>>;

/** For a reset or a calibration, which may take a while. */
export const SLOW_MS = 10_000;
export const ROOMY = 1 << 16;

export const captureInput = (changes: Parameters = {}): Uint8Array =>
  wbdi.encodePayload(wbdi.CAPTURE_PARAMETERS, {
    purpose: Purpose.IDENTIFY,
    format: ANSI_381_FORMAT,
    flags: DataFlag.RAW,
    ...changes,
  });

export const start = (rig: Rig, code: number, outputSize: number, input = NO_BYTES): PendingIoctl =>
  rig.pipeline.sensorHandle.start({ code, input, outputSize });

export async function ended(code: number, pending: PendingIoctl, limitMs = AT_ONCE_MS): Promise<IoctlReply & Called> {
  const call = ioctlName(code);
  holds(await signalledWithin(limitMs, pending), 'a reply with no finger', `${call} is pending after ${limitMs} ms`);
  return { ...pending.wait(), call };
}

export async function send(rig: Rig, code: number, outputSize: number, input?: Uint8Array, limitMs?: number) {
  const reply = await ended(code, start(rig, code, outputSize, input), limitMs);
  const isPrivate = rig.native.isNative('sensor') && code !== Ioctl.GET_ATTRIBUTES && code < wbdi.IOCTL_VENDOR;
  skipUnless(
    !(isPrivate && isUnknownRequest(reply)),
    `The driver does not offer ${reply.call}, which is allowed with a sensor adapter of its own.`,
  );
  return reply;
}

export const decoded = <T extends Payload>(code: number, layout: Struct<T>, reply: IoctlReply) => ({
  ...readReply(code, layout, reply),
  call: ioctlName(code),
});

/** A request that must succeed, with a PayloadSize that covers what it holds. */
export async function answered<T extends Payload>(rig: Rig, code: number, layout: Struct<T>, input?: Uint8Array) {
  const { payload, output } = returns(decoded(code, layout, await send(rig, code, ROOMY, input, SLOW_MS)), S_OK);
  expectPayloadSize(layout, output);
  return { ...(payload as T), output };
}

export function expectPayloadSize<T extends Payload>(layout: Struct<T>, output: Uint8Array): void {
  const { payloadSize, dataSize = 0 }: Payload & { dataSize?: number } = layout.decode(output);
  const least = wbdi.dataOffset(layout) + dataSize;
  holds(least <= output.length, `the ${least} bytes that the payload describes`, `a reply of ${output.length} bytes`);
  holds(payloadSize >= least, `a PayloadSize of at least ${least}`, String(payloadSize));
  if (payloadSize > output.length + SIZE_PROBE) doubt(`a PayloadSize of ${output.length}`, String(payloadSize));
}

/** For a request that is only on the way to the rule. */
export async function onTheWay<T>(step: Promise<T>): Promise<T> {
  return step.catch((error) => {
    throw error instanceof Breach ? new Fault(`Expected ${error.expected}, and got: ${error.message}.`) : error;
  });
}

export const attributes = (rig: Rig) => answered(rig, Ioctl.GET_ATTRIBUTES, wbdi.SENSOR_ATTRIBUTES);
export const status = async (rig: Rig): Promise<string> =>
  nameIn(SensorStatus, (await answered(rig, Ioctl.GET_SENSOR_STATUS, wbdi.DIAGNOSTICS)).sensorStatus);

export async function needsCapability(rig: Rig, name: keyof typeof Capability): Promise<void> {
  const { capabilities } = await onTheWay(attributes(rig));
  skipUnless(capabilities & Capability[name], `The device does not have the ${name} capability.`);
}

export const needsPictures = (rig: Rig): void =>
  skipUnless(!rig.onChip, 'A sensor that matches on its chip may capture through requests of its own.');

/** Calibrates if need be, as the service does, and gives the size of a capture's buffer. */
export async function makeReady(rig: Rig): Promise<number> {
  needsPictures(rig);
  await rig.fingers.lift();
  if ((await onTheWay(status(rig))) === 'NOT_CALIBRATED')
    await onTheWay(answered(rig, Ioctl.CALIBRATE, wbdi.CALIBRATION_INFO));
  const size = sizeAskedFor(await onTheWay(send(rig, Ioctl.CAPTURE_DATA, SIZE_PROBE, captureInput()))) ?? 0;
  if (size >= wbdi.CAPTURE_DATA.size && size <= MAX_REPLY_BYTES) return size;
  throw new Fault(`The size probe of a capture gave ${size}.`);
}

export const asCapture = (reply: IoctlReply) => decoded(Ioctl.CAPTURE_DATA, wbdi.CAPTURE_DATA, reply);

/** A capture that a finger ends. A rejection is given as BAD_CAPTURE. */
async function scan(rig: Rig, size: number, changes?: Parameters) {
  const pending = start(rig, Ioctl.CAPTURE_DATA, size, captureInput(changes));
  await awaitTouch(rig, pending);
  const needed = sizeAskedFor(pending.wait()) ?? 0;
  if (needed > size && needed <= MAX_REPLY_BYTES) return scan(rig, needed, changes);
  const answer = asCapture(pending.wait());
  const { sensorStatus, rejectDetail } = answer.payload ?? {};
  if (sensorStatus !== SensorStatus.REJECT) return answer;
  holds(rejectDetail, 'a reject detail with REJECT', 'RejectDetail: 0');
  return { ...answer, hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail };
}

export async function goodScan(rig: Rig, changes?: Parameters) {
  const size = await makeReady(rig);
  return untilAccepted(rig, () => scan(rig, size, changes), { live: true });
}

export async function pendingCapture(rig: Rig): Promise<{ pending: PendingIoctl; size: number }> {
  const size = await makeReady(rig);
  const pending = start(rig, Ioctl.CAPTURE_DATA, size, captureInput());
  const early = (await signalledWithin(50, pending)) && asCapture(pending.wait());
  if (early) checked('IOCTL_BIOMETRIC_CAPTURE_DATA', early);
  skipUnless(!early, UNTOUCHED);
  return { pending, size };
}
