// The driver alone: no adapter is attached.
import { createECDH, randomBytes } from 'node:crypto';
import { MAX_REPLY_BYTES, sizeAskedFor } from '../../../native-bridge/wbdi/requests.ts';
import { checked } from '../../../unit/process/checked.ts';
import { concatBytes, NO_BYTES } from '../../../winbio/bytes.ts';
import {
  ANSI_381_FORMAT,
  DataFlag,
  Indicator,
  nameIn,
  Purpose,
  SensorStatus,
  TYPE_FINGERPRINT,
} from '../../../winbio/constants.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { REGISTERED_FORMAT } from '../../../winbio/layouts.ts';
import { struct, u16, u32 } from '../../../winbio/struct.ts';
import * as wbdi from '../../../winbio/wbdi.ts';
import { Ioctl, type IoctlReply, ioctlName, type PendingIoctl, SIZE_PROBE } from '../../../winbio/wbdi.ts';
import { type Check, must, observed, should } from '../check.ts';
import { type Called, doubt, E_INVALIDARG, holds, refuses, returns, S_OK, same, skipUnless } from '../expect.ts';
import {
  answered,
  asCapture,
  attributes,
  captureInput,
  decoded,
  ended,
  expectPayloadSize,
  goodScan,
  makeReady,
  needsCapability,
  needsPictures,
  onTheWay,
  type Parameters,
  pendingCapture,
  ROOMY,
  SLOW_MS,
  send,
  start,
  status,
} from '../requests.ts';
import type { Rig } from '../rig.ts';
import { expectSample } from '../steps.ts';
import { CROSSING_MS, signalledWithin, UNTOUCHED } from '../tap.ts';
import { UNKNOWN_CONTROL } from './adapter.ts';

const CANCELLED = [HR.WINBIO_E_CANCELED, HR.ERROR_OPERATION_ABORTED, HR.ERROR_CANCELLED];

/** Then Windows never reads what the driver gives. */
const hasOwnAdapters = ({ native }: Rig): boolean => native.isNative('sensor') && native.isNative('engine');

/** A real sensor may be touched, or a driver that is not finished may make up a sample, while a check holds a capture. */
async function needsNoTouch(pending: PendingIoctl): Promise<void> {
  const hasEnded = await signalledWithin(CROSSING_MS, pending);
  skipUnless(!(hasEnded && asCapture(pending.wait()).payload?.dataSize), UNTOUCHED);
}

async function expectCancelled(pending: PendingIoctl): Promise<void> {
  await needsNoTouch(pending);
  returns(asCapture(await ended(Ioctl.CAPTURE_DATA, pending)), CANCELLED);
}

const refusedCapture = (changes: Parameters, code: number) => async (rig: Rig) => {
  skipUnless(!rig.isStandIn, 'The bench answers this for a stand-in, and passes on any request.');
  const reply = await send(rig, Ioctl.CAPTURE_DATA, await makeReady(rig), captureInput(changes));
  returns(asCapture(reply), code, [E_INVALIDARG]);
};

const MANDATORY = ['GET_ATTRIBUTES', 'RESET', 'CALIBRATE', 'GET_SENSOR_STATUS', 'CAPTURE_DATA'] as const;

function sizeChecks(name: (typeof MANDATORY)[number]): Check[] {
  const code = Ioctl[name];
  const topic = name.toLowerCase().replaceAll('_', '-');
  const layout = wbdi.IOCTL_LAYOUTS[code]?.output ?? wbdi.BLANK_PAYLOAD;
  const least = layout.size;
  async function probe(rig: Rig, outputSize: number): Promise<IoctlReply & Called> {
    if (code === Ioctl.CAPTURE_DATA) needsPictures(rig);
    await rig.fingers.lift();
    return send(rig, code, outputSize, code === Ioctl.CAPTURE_DATA ? captureInput() : NO_BYTES);
  }
  const givesSize = (outputSize: number) => async (rig: Rig) => {
    const reply = returns(await probe(rig, outputSize), S_OK);
    const size = sizeAskedFor(reply);
    holds(size !== undefined, 'a reply of 4 bytes', `${reply.output.length} bytes`);
    holds(size >= least && size <= MAX_REPLY_BYTES, `a size of at least ${least}`, `a size of ${size}`);
  };
  return [
    must(`wbdi.${topic}.size-probe`, `A 4-byte buffer gets the size needed at once: ${least} or more.`, givesSize(4)),
    ...(code === Ioctl.CAPTURE_DATA
      ? []
      : [
          must(
            `wbdi.${topic}.size-suffices`,
            'A buffer of the size that was asked for gets the whole payload.',
            async (rig) => {
              const size = Math.min(sizeAskedFor(await onTheWay(probe(rig, SIZE_PROBE))) ?? least, MAX_REPLY_BYTES);
              const { output } = returns(await send(rig, code, size, NO_BYTES, SLOW_MS), S_OK);
              holds(
                output.length >= wbdi.dataOffset(layout),
                `a ${layout.name} in ${size} bytes`,
                `${output.length} bytes`,
              );
            },
          ),
        ]),
    should(
      `wbdi.${topic}.small-buffer`,
      'Any other buffer that is too small gets the same answer.',
      givesSize(least - 1),
    ),
    should(`wbdi.${topic}.no-buffer`, 'A buffer under 4 bytes gives E_INVALIDARG.', async (rig) =>
      returns(await probe(rig, 2), E_INVALIDARG),
    ),
  ];
}

const deviceChecks: Check[] = [
  must('wbdi.get-attributes.version', 'The device is a fingerprint sensor with WBDI 1.0.', async (rig) => {
    const { winBioVersion, sensorType } = await attributes(rig);
    same('WinBioVersion', winBioVersion, { majorVersion: 1, minorVersion: 0 });
    same('SensorType', sensorType, TYPE_FINGERPRINT);
  }),
  must(
    'wbdi.get-attributes.formats',
    'ANSI 381 is among the formats, which the payload holds in full.',
    async (rig) => {
      const { supportedFormatEntries: length, output } = await onTheWay(attributes(rig));
      const list = output.subarray(wbdi.dataOffset(wbdi.SENSOR_ATTRIBUTES));
      const { size } = REGISTERED_FORMAT;
      holds(length * size <= list.length, `room for ${length} formats`, `${list.length} bytes`);
      const formats = Array.from({ length }, (_, i) => REGISTERED_FORMAT.decode(list.subarray(i * size)));
      const isStandard = formats.some(
        ({ owner, type }) => owner === ANSI_381_FORMAT.owner && type === ANSI_381_FORMAT.type,
      );
      const [expected, actual] = ['the format 0x001B, 0x0401', length ? JSON.stringify(formats) : 'no format'];
      if (!isStandard && (rig.onChip || hasOwnAdapters(rig))) doubt(expected, actual);
      else holds(isStandard, expected, actual);
    },
  ),
  must('wbdi.get-attributes.strings', 'Each string ends within its 256 characters.', async (rig) => {
    const { manufacturerName, modelName, serialNumber } = await onTheWay(attributes(rig));
    for (const [name, text] of Object.entries({ manufacturerName, modelName, serialNumber }))
      holds(text.length < 256, `a terminator in ${name}`, 'none');
  }),
  must(
    'wbdi.get-sensor-status.idle',
    'An idle sensor has a defined status, other than ACCEPT or REJECT.',
    async (rig) => {
      const idle = await status(rig);
      holds(!/^(UNKNOWN|ACCEPT|REJECT|\d+)$/.test(idle), 'a status such as READY', idle);
    },
  ),
  must('wbdi.reset.succeeds', 'RESET gives a payload with S_OK.', (rig) =>
    answered(rig, Ioctl.RESET, wbdi.BLANK_PAYLOAD),
  ),
  must('wbdi.calibrate.succeeds', 'After CALIBRATE the sensor is calibrated.', async (rig) => {
    await rig.fingers.lift();
    await answered(rig, Ioctl.CALIBRATE, wbdi.CALIBRATION_INFO);
    holds((await onTheWay(status(rig))) !== 'NOT_CALIBRATED', 'a status such as READY', 'NOT_CALIBRATED');
  }),
];

const captureChecks: Check[] = [
  must('wbdi.capture-data.accepts', 'A good touch gives S_OK with the status ACCEPT.', async (rig) => {
    const { payload, output } = returns(await goodScan(rig), S_OK);
    same('SensorStatus', nameIn(SensorStatus, payload?.sensorStatus ?? 0), 'ACCEPT');
    expectPayloadSize(wbdi.CAPTURE_DATA, output);
  }),
  must('wbdi.capture-data.bir', 'The sample is a well-formed BIR, at offset 20.', async (rig) => {
    const { output } = checked('IOCTL_BIOMETRIC_CAPTURE_DATA', await goodScan(rig));
    expectSample(rig, wbdi.payloadData(wbdi.CAPTURE_DATA, output));
  }),
  must(
    'wbdi.get-sensor-status.after-capture',
    'After a capture the status goes back to READY or BUSY.',
    async (rig) => {
      checked('IOCTL_BIOMETRIC_CAPTURE_DATA', await goodScan(rig));
      await rig.fingers.lift();
      // The first answer may still count as straight after the capture.
      await status(rig);
      const after = await status(rig);
      holds(after === 'READY' || after === 'BUSY', 'READY or BUSY', after);
    },
  ),
  must('wbdi.order.no-reset', 'One capture follows another with no reset between them.', async (rig) => {
    checked('IOCTL_BIOMETRIC_CAPTURE_DATA', await goodScan(rig));
    returns(await goodScan(rig), S_OK);
  }),
  observed(
    'wbdi.capture-data.enroll',
    'The purpose ENROLL, with which Windows Hello enrolls, is accepted.',
    async (rig) => returns(await goodScan(rig, { purpose: Purpose.ENROLL }), S_OK),
  ),
  should('wbdi.capture-data.audit', 'The purpose AUDIT is accepted.', async (rig) =>
    returns(await goodScan(rig, { purpose: Purpose.AUDIT }), S_OK),
  ),
  must('wbdi.capture-data.one-at-a-time', 'A second capture gives DATA_COLLECTION_IN_PROGRESS.', async (rig) => {
    const { pending, size } = await pendingCapture(rig);
    const second = start(rig, Ioctl.CAPTURE_DATA, size, captureInput());
    await needsNoTouch(pending);
    holds(!pending.signalled, 'the first capture still pending', 'it has ended');
    returns(asCapture(await ended(Ioctl.CAPTURE_DATA, second)), HR.WINBIO_E_DATA_COLLECTION_IN_PROGRESS);
  }),
  must('wbdi.capture-data.cancel', 'A pending capture can be cancelled, and the next one works.', async (rig) => {
    const { pending } = await pendingCapture(rig);
    pending.cancel();
    await expectCancelled(pending);
    returns(await goodScan(rig), S_OK);
  }),
  must('wbdi.reset.cancels', 'RESET cancels a pending capture.', async (rig) => {
    const { pending } = await pendingCapture(rig);
    await answered(rig, Ioctl.RESET, wbdi.BLANK_PAYLOAD);
    await expectCancelled(pending);
  }),
  must(
    'wbdi.capture-data.bad-format',
    'A format that the device does not list gives UNSUPPORTED_DATA_FORMAT.',
    refusedCapture({ format: { owner: 0x7e57, type: 0x7e57 } }, HR.WINBIO_E_UNSUPPORTED_DATA_FORMAT),
  ),
  must(
    'wbdi.capture-data.bad-flags',
    'The standard format with flags other than RAW gives UNSUPPORTED_DATA_TYPE.',
    refusedCapture({ flags: DataFlag.PROCESSED }, HR.WINBIO_E_UNSUPPORTED_DATA_TYPE),
  ),
  should(
    'wbdi.capture-data.bad-purpose',
    'Purpose 0 gives UNSUPPORTED_PURPOSE.',
    refusedCapture({ purpose: 0 }, HR.WINBIO_E_UNSUPPORTED_PURPOSE),
  ),
  should('wbdi.capture-data.short-input', 'An input that is too short gives E_INVALIDARG.', async (rig) =>
    returns(await send(rig, Ioctl.CAPTURE_DATA, await makeReady(rig), captureInput().slice(0, 8)), E_INVALIDARG),
  ),
];

const SECURE_CONNECTION_PARAMS = struct('WINBIO_SECURE_CONNECTION_PARAMS', {
  payloadSize: u32,
  version: u16,
  flags: u16,
});
const SECURE_CONNECTION_DATA = struct('WINBIO_SECURE_CONNECTION_DATA', {
  size: u32,
  version: u16,
  flags: u16,
  modelCertificateSize: u32,
  intermediateCa1Size: u32,
  intermediateCa2Size: u32,
});
/** The header, MAC, random, two keys, the firmware's hash and two signatures. */
const SECURE_CONNECTION_FIXED = SECURE_CONNECTION_DATA.size + 32 + 32 + 2 * 65 + 32 + 2 * 64;

/** The size probe of a request that a driver may leave out. It has no effect on the device. */
const optionalProbe = (code: number, least: number, input?: Uint8Array) => async (rig: Rig) => {
  const reply = await send(rig, code, SIZE_PROBE, input);
  skipUnless(!failed(reply.hr), `The driver does not offer ${ioctlName(code)}, which is allowed.`);
  const size = sizeAskedFor(reply) ?? 0;
  holds(size >= least, `a size of at least ${least}`, `a size of ${size}`);
};

const optionalChecks: Check[] = [
  must('wbdi.set-indicator.switches', 'A device with an indicator switches it on and off.', async (rig) => {
    await needsCapability(rig, 'INDICATOR');
    for (const indicatorStatus of [Indicator.ON, Indicator.OFF]) {
      const input = wbdi.encodePayload(wbdi.SET_INDICATOR, { indicatorStatus });
      await answered(rig, Ioctl.SET_INDICATOR, wbdi.BLANK_PAYLOAD, input);
      const { hr, payload } = decoded(
        Ioctl.GET_INDICATOR,
        wbdi.GET_INDICATOR,
        await send(rig, Ioctl.GET_INDICATOR, ROOMY),
      );
      if (!failed(hr)) same('IndicatorStatus', payload?.indicatorStatus, indicatorStatus);
    }
  }),
  must(
    'wbdi.get-indicator.size-probe',
    'If it is offered, a 4-byte buffer gets the size needed.',
    optionalProbe(Ioctl.GET_INDICATOR, wbdi.GET_INDICATOR.size),
  ),
  must(
    'wbdi.get-supported-algorithms.size-probe',
    'If it is offered, a 4-byte buffer gets the size needed.',
    optionalProbe(Ioctl.GET_SUPPORTED_ALGORITHMS, wbdi.SUPPORTED_ALGORITHMS.size),
  ),
  must('wbdi.update-firmware.size-probe', 'If it is offered, a 4-byte buffer gets the size needed.', (rig) => {
    skipUnless(!rig.fingers.real, 'No check sends a firmware request to a real device.');
    return optionalProbe(
      Ioctl.UPDATE_FIRMWARE,
      wbdi.BLANK_PAYLOAD.size,
      wbdi.encodePayload(wbdi.UPDATE_FIRMWARE, {}),
    )(rig);
  }),
  should(
    'wbdi.optional.private-sensor-type',
    'If GET_PRIVATE_SENSOR_TYPE is offered, a 4-byte buffer gets the size needed.',
    optionalProbe(Ioctl.GET_PRIVATE_SENSOR_TYPE, 16),
  ),
  should(
    'wbdi.optional.notify-wake',
    'NOTIFY_WAKE is held until the sensor wakes, or it is cancelled.',
    async (rig) => {
      await needsCapability(rig, 'WAKE');
      await rig.fingers.lift();
      const pending = start(rig, Ioctl.NOTIFY_WAKE, ROOMY);
      holds(!(await signalledWithin(100, pending)), 'a request that is pending', 'it ended with no finger');
      pending.cancel();
      await ended(Ioctl.NOTIFY_WAKE, pending);
    },
  ),
  // A secure connection does not claim it: it is for a secure sensor that matches on the host.
  should(
    'wbdi.optional.encrypted-capture',
    'If CAPTURE_ENCRYPTED_DATA is offered, a 4-byte buffer gets the size needed.',
    async (rig) => {
      await needsCapability(rig, 'SCP_V1');
      const nonce = randomBytes(32);
      const input = concatBytes(captureInput(), u32.encode(nonce.length), nonce);
      input.set(u32.encode(input.length));
      await optionalProbe(Ioctl.CAPTURE_ENCRYPTED_DATA, wbdi.CAPTURE_DATA.size, input)(rig);
    },
  ),
  should('wbdi.optional.unknown-code', 'A control code that the driver does not know is refused.', async (rig) =>
    refuses(await send(rig, UNKNOWN_CONTROL.controlCode, ROOMY)),
  ),
  should('wbdi.connect-secure.sizes', "The reply's parts fit in its Size.", async (rig) => {
    await needsCapability(rig, 'SCP_V1');
    const body = concatBytes(randomBytes(32), createECDH('prime256v1').generateKeys());
    const head = SECURE_CONNECTION_PARAMS.encode({
      payloadSize: SECURE_CONNECTION_PARAMS.size + body.length,
      version: 1,
    });
    const { output } = returns(await send(rig, Ioctl.CONNECT_SECURE, ROOMY, concatBytes(head, body), SLOW_MS), S_OK);
    holds(output.length >= SECURE_CONNECTION_FIXED, `${SECURE_CONNECTION_FIXED} bytes or more`, `${output.length}`);
    const { size, ...sizes } = SECURE_CONNECTION_DATA.decode(output);
    const certificates = [sizes.modelCertificateSize, sizes.intermediateCa1Size, sizes.intermediateCa2Size];
    const sum = certificates.reduce((total, part) => total + part, SECURE_CONNECTION_FIXED);
    const expected = `room for ${[SECURE_CONNECTION_FIXED, ...certificates].join(' + ')} = ${sum} bytes`;
    holds(sum <= Math.min(size, output.length), expected, `a Size of ${size}, in a reply of ${output.length}`);
  }),
];

export const wbdiChecks: Check[] = [
  ...deviceChecks,
  ...MANDATORY.flatMap(sizeChecks),
  ...captureChecks,
  ...optionalChecks,
];
