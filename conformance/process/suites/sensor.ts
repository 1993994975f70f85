import { type Misbehaviour, REJECTIONS } from '../../../native-bridge/virtual/options.ts';
import { INVALID_HANDLE_VALUE, kernel32, onWindows } from '../../../native-bridge/windows/win32.ts';
import { checked } from '../../../unit/process/checked.ts';
import { sameBytes } from '../../../winbio/bytes.ts';
import { DataFlag, Indicator, nameIn, Purpose, SensorMode, SensorStatus } from '../../../winbio/constants.ts';
import { failed, HR } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { u32 } from '../../../winbio/struct.ts';
import { CAPTURE_DATA, type IoctlReply, type Overlapped } from '../../../winbio/wbdi.ts';
import { type Check, must, observed, should } from '../check.ts';
import {
  BAD_CAPTURE,
  type Called,
  E_INVALIDARG,
  E_NOTIMPL,
  holds,
  implemented,
  refuses,
  returns,
  S_OK,
  STATE,
  same,
  skipUnless,
  succeeds,
} from '../expect.ts';
import { FORMAT } from '../records.ts';
import type { Rig } from '../rig.ts';
import {
  awaitTouch,
  calibrationData,
  capture,
  captured,
  expectSample,
  needsDevice,
  startCapture,
  untilAccepted,
  usesDevice,
} from '../steps.ts';
import { AT_ONCE_MS, CROSSING_MS, signalledWithin, UNTOUCHED } from '../tap.ts';
import { stateChecks } from './pointers.ts';

const GetHandleInformation = kernel32('int GetHandleInformation(uint64, void *)');

const NO_DATA = HR.WINBIO_E_NO_CAPTURE_DATA;
const NO_LIGHT = HR.WINBIO_E_UNSUPPORTED_PROPERTY;
/** The page names a code that no header defines. */
const LIKE_CANCELED = [HR.WINBIO_E_CAPTURE_ABORTED, HR.ERROR_OPERATION_ABORTED, HR.ERROR_CANCELLED];
/** The page asks for S_OK, and its own example passes on this error from CancelIoEx. */
const NOTHING_TO_CANCEL = HR.ERROR_NOT_FOUND;
const PUSH = { purpose: Purpose.IDENTIFY, flags: DataFlag.RAW };
const ACCEPTED = { acceptSampleData: { hr: S_OK, rejectDetail: 0 } };

/** A capture that no finger will end. */
async function pending(rig: Rig): Promise<Overlapped> {
  await rig.fingers.lift();
  return startCapture(rig);
}

/** How a capture ends, be it in StartCapture or in FinishCapture. */
async function attempt(rig: Rig, purpose: number = Purpose.IDENTIFY): Promise<Called> {
  const { sensor } = rig.start();
  const started = sensor.startCapture({ purpose });
  if (failed(started.hr) || !started.overlapped) return started;
  await awaitTouch(rig, started.overlapped);
  return sensor.finishCapture();
}

/** The adapter has had one good capture, a finger rests on the sensor, and the sensor now misbehaves. */
async function misbehaving(rig: Rig, how: Misbehaviour): Promise<void> {
  rig.fingers.misbehave('none');
  await needsDevice(rig);
  await captured(rig);
  rig.fingers.misbehave(how);
}

/** The same, but each capture's reply is changed on its way. */
async function spoiling(rig: Rig, spoil: (reply: IoctlReply, room: number) => Uint8Array): Promise<void> {
  await misbehaving(rig, 'none');
  rig.tap.onCapture = (reply, { outputSize }) => ({ ...reply, output: spoil(reply, outputSize) });
}

async function cancelled(
  rig: Rig,
  cancel = (): unknown => returns(rig.pipeline.sensor.cancel(), S_OK),
): Promise<Called> {
  const isHeld = await usesDevice(rig);
  const overlapped = await pending(rig);
  cancel();
  skipUnless(!((await signalledWithin(CROSSING_MS, overlapped)) && rig.tap.hasSample), UNTOUCHED);
  holds(await signalledWithin(AT_ONCE_MS, overlapped), 'the event is signalled', 'the capture is still pending');
  const finished = rig.pipeline.sensor.finishCapture();
  skipUnless(
    isHeld || failed(finished.hr),
    'The sensor adapter made a sample of its own before it could be cancelled.',
  );
  return finished;
}

const deviceChecks: Check[] = [
  must('sensor.query-status.reports', 'QueryStatus gives one of the defined states.', (rig) => {
    const { status = 0 } = returns(rig.start().sensor.queryStatus(), S_OK);
    holds(status > 0 && status <= SensorStatus.UNAVAILABLE, 'a status from 1 to 8', `status ${status}`);
  }),
  should('sensor.query-status.busy', "QueryStatus gives the device's own status.", async (rig) => {
    await misbehaving(rig, 'busy');
    same('Status', nameIn(SensorStatus, rig.pipeline.sensor.queryStatus().status ?? 0), 'BUSY');
  }),
  must('sensor.reset.succeeds', 'Reset succeeds on a sound device.', (rig) =>
    returns(rig.start().sensor.reset(), S_OK),
  ),
  must('sensor.set-mode.supported', 'The basic or the advanced mode is accepted.', (rig) => {
    const { sensor } = rig.start();
    const basic = sensor.setMode({ mode: SensorMode.BASIC });
    returns(failed(basic.hr) ? sensor.setMode({ mode: SensorMode.ADVANCED }) : basic, S_OK);
  }),
  must('sensor.set-mode.unknown', 'A mode that does not exist gives INVALID_SENSOR_MODE.', (rig) =>
    returns(rig.start().sensor.setMode({ mode: 99 }), HR.WINBIO_E_INVALID_SENSOR_MODE, [E_INVALIDARG]),
  ),
  must('sensor.set-indicator-status.switches', 'The indicator reports what it was last set to.', (rig) => {
    const { sensor } = rig.start();
    for (const indicatorStatus of [Indicator.ON, Indicator.OFF]) {
      const set = returns(implemented(sensor.setIndicatorStatus({ indicatorStatus }), NO_LIGHT), S_OK, [E_NOTIMPL]);
      if (set.hr !== S_OK) return;
      // The request that reads the indicator is optional even for a driver that has one.
      const read = returns(sensor.getIndicatorStatus(), S_OK, [NO_LIGHT]);
      if (read.hr === S_OK) same('IndicatorStatus', read.indicatorStatus, indicatorStatus);
    }
  }),
  must('sensor.set-indicator-status.bad-value', 'A value other than on or off gives E_INVALIDARG.', (rig) =>
    returns(
      implemented(implemented(rig.start().sensor.setIndicatorStatus({ indicatorStatus: 77 })), NO_LIGHT),
      E_INVALIDARG,
    ),
  ),
  must('sensor.detach.handle', 'Detach leaves SensorHandle open.', (rig) => {
    rig.tableOf('sensor');
    const before = rig.native.get('sensorHandle');
    rig.start();
    rig.stop();
    holds(rig.native.get('sensorHandle') === before, 'SensorHandle as it was', 'it was changed');
    holds(!onWindows || GetHandleInformation(before, new Uint8Array(4)), 'an open handle', 'it was closed');
  }),
  must('sensor.query-calibration-formats.list', 'Success comes with at least one format.', (rig) => {
    const offer = implemented(rig.attach().sensor.queryCalibrationFormats({ formatArraySize: 16 }));
    holds(returns(offer, S_OK).formatArray?.length, 'a format, or E_NOTIMPL', 'S_OK with a count of 0');
  }),
  must('sensor.accept-calibration-data.succeeds', "The engine's calibration data is accepted.", async (rig) => {
    const { calibrationBuffer } = (await calibrationData(rig)).outcome;
    skipUnless(calibrationBuffer?.length, 'The engine had no calibration data for the sensor.');
    const { outcome, poisonInputs } = rig.probe('sensor', 'acceptCalibrationData', { calibrationBuffer });
    returns(outcome, S_OK);
    poisonInputs();
    await succeeds('a good capture once the caller has overwritten the data', () => captured(rig));
  }),
  must('sensor.set-calibration-format.offered', 'An offered format is accepted, and another is refused.', (rig) => {
    const { sensor } = rig.attach();
    const { formatArray = [] } = implemented(sensor.queryCalibrationFormats({ formatArraySize: 16 }));
    skipUnless(formatArray.length, 'The adapter offers no format.');
    refuses(sensor.setCalibrationFormat({ format: FORMAT }), HR.WINBIO_E_UNSUPPORTED_SENSOR_CALIBRATION_FORMAT);
    returns(sensor.setCalibrationFormat({ format: formatArray[0] }), S_OK);
  }),
];

const captureChecks: Check[] = [
  must('sensor.start-capture.succeeds', 'StartCapture gives an OVERLAPPED, which a touch signals.', async (rig) => {
    const { sensor } = rig.start();
    rig.fingers.place(0, 0, { live: true });
    const { overlapped } = returns(sensor.startCapture({ purpose: Purpose.IDENTIFY }), S_OK);
    holds(overlapped, 'an OVERLAPPED', 'none');
    await succeeds('the event is signalled', () => awaitTouch(rig, overlapped));
  }),
  must(
    'sensor.start-capture.does-not-block',
    'With no finger, it returns at once, its event unsignalled.',
    async (rig) => {
      await needsDevice(rig);
      // This finger frees an adapter that waits for one.
      if (!rig.fingers.real) rig.fingers.place(0, 0, { delay: AT_ONCE_MS });
      else await rig.fingers.lift();
      const { signalled } = startCapture(rig);
      skipUnless(!(rig.fingers.real && rig.tap.hasSample), UNTOUCHED);
      holds(!signalled, 'an event that is not signalled', 'it was signalled when StartCapture returned');
    },
  ),
  must('sensor.start-capture.purposes', 'A purpose of several bits is accepted.', async (rig) => {
    await rig.fingers.lift();
    const started = rig.start().sensor.startCapture({ purpose: Purpose.VERIFY | Purpose.IDENTIFY });
    returns(started, S_OK, [HR.WINBIO_E_UNSUPPORTED_PURPOSE]);
  }),
  // The example gives E_POINTER for 0, and leaves other values to the driver.
  should('sensor.start-capture.bad-purpose', 'A purpose that is not valid gives E_INVALIDARG.', (rig) =>
    returns(rig.start().sensor.startCapture({ purpose: 0x40 }), E_INVALIDARG),
  ),
  must('sensor.start-capture.busy', 'A busy device gives DEVICE_BUSY.', async (rig) => {
    await misbehaving(rig, 'busy');
    refuses(await attempt(rig), HR.WINBIO_E_DEVICE_BUSY);
  }),
  should('sensor.start-capture.calibrates', 'A device that is not calibrated is calibrated first.', async (rig) => {
    await misbehaving(rig, 'uncalibrated');
    returns(await attempt(rig), S_OK);
  }),
  must('sensor.finish-capture.succeeds', 'A good touch gives S_OK, and the event stays signalled.', async (rig) => {
    returns(await untilAccepted(rig, () => capture(rig)), S_OK);
    const overlapped = rig.watch.last('sensor', 'startCapture')?.outcome.overlapped;
    holds(overlapped?.signalled, 'a manual-reset event that is signalled', 'it is not signalled');
  }),
  must('sensor.finish-capture.blocks', 'FinishCapture waits until the capture has ended.', async (rig) => {
    await misbehaving(rig, 'none');
    await pending(rig);
    rig.fingers.place(0, 0, { delay: 150 });
    returns(rig.pipeline.sensor.finishCapture(), S_OK);
  }),
  must('sensor.finish-capture.rejects', 'Each of the ten reject details comes back with BAD_CAPTURE.', async (rig) => {
    await misbehaving(rig, 'none');
    for (const [name, detail] of Object.entries(REJECTIONS)) {
      rig.fingers.misbehave(name as Misbehaviour);
      same('RejectDetail', returns(await capture(rig), BAD_CAPTURE).rejectDetail ?? 0, detail);
    }
  }),
  should('sensor.finish-capture.not-accepted', 'A reply whose status is READY is no sample.', async (rig) => {
    await spoiling(rig, ({ output }) => {
      output.set(u32.encode(SensorStatus.READY), CAPTURE_DATA.offsetOf('sensorStatus'));
      return output;
    });
    refuses(await attempt(rig));
  }),
  should('sensor.finish-capture.larger-buffer', 'A driver that asks for a larger buffer gets one.', async (rig) => {
    let needed = 0;
    await spoiling(rig, ({ output }, room) => {
      needed ||= room + 1024;
      return room < needed ? u32.encode(needed) : output;
    });
    returns(await capture(rig), S_OK);
  }),
  should('sensor.finish-capture.short-reply', 'A reply that is cut short is no sample.', async (rig) => {
    await misbehaving(rig, 'short-reply');
    refuses(await attempt(rig));
  }),
  must('sensor.finish-capture.unplugged', 'A device that goes during a capture gives an error.', async (rig) => {
    await misbehaving(rig, 'none');
    const overlapped = await pending(rig);
    rig.fingers.misbehave('unplugged');
    await awaitTouch(rig, overlapped);
    refuses(rig.pipeline.sensor.finishCapture());
  }),
  must('sensor.cancel.pending', 'After Cancel, FinishCapture reports a cancellation, and no bad sample.', async (rig) =>
    returns(await cancelled(rig), HR.WINBIO_E_CANCELED, LIKE_CANCELED),
  ),
  observed(
    'sensor.cancel.twice',
    'Cancel may come twice, once from another thread, and the next capture works.',
    async (rig) => {
      rig.threads.use = 'other';
      const { sensor } = rig.start();
      const here = (): unknown => returns(sensor.cancel(), S_OK, [NOTHING_TO_CANCEL]);
      const aside = (): void => rig.threads.aside(here);
      await captured(rig);
      for (const calls of [
        [here, aside],
        [aside, here],
      ]) {
        returns(await cancelled(rig, () => calls.map((call) => call())), HR.WINBIO_E_CANCELED, LIKE_CANCELED);
        await succeeds('a good capture', () => captured(rig));
      }
    },
  ),
  must('sensor.cancel.then-capture', 'A capture works after one that was cancelled.', async (rig) => {
    await captured(rig);
    await cancelled(rig);
    await succeeds('a good capture', () => captured(rig));
  }),
  must('sensor.cancel.idle', 'With nothing pending, Cancel gives S_OK and keeps the sample.', async (rig) => {
    await captured(rig);
    const { sensor } = rig.pipeline;
    returns(sensor.cancel(), S_OK, [NOTHING_TO_CANCEL]);
    returns(
      rig.watch.stubbing('engine', ACCEPTED, () => sensor.pushDataToEngine(PUSH)),
      S_OK,
    );
    await succeeds('a good capture', () => captured(rig));
  }),
];

const sampleChecks: Check[] = [
  must('sensor.export-sensor-data.no-sample', 'Before any capture it gives NO_CAPTURE_DATA.', (rig) =>
    returns(implemented(rig.start().sensor.exportSensorData()), NO_DATA),
  ),
  must('sensor.export-sensor-data.bir', 'The sample is exported as a well-formed BIR.', async (rig) => {
    await captured(rig);
    expectSample(rig, returns(implemented(rig.pipeline.sensor.exportSensorData()), S_OK).sampleBuffer);
  }),
  must(
    'sensor.export-sensor-data.copy',
    'Each export is a copy on the process heap, for the caller to free.',
    async (rig) => {
      await captured(rig);
      const [first, second] = [1, 2].map(() => returns(implemented(rig.pipeline.sensor.exportSensorData()), S_OK));
      holds(
        first.sampleBuffer && second.sampleBuffer && sameBytes(first.sampleBuffer, second.sampleBuffer),
        'the same BIR twice',
        'it changed when the first was freed',
      );
    },
  ),
  must('sensor.clear-context.drops-sample', 'ClearContext empties the sample buffer.', async (rig) => {
    await captured(rig);
    const { sensor } = rig.pipeline;
    returns(sensor.clearContext(), S_OK);
    refuses(sensor.exportSensorData());
    refuses(rig.watch.stubbing('engine', ACCEPTED, () => sensor.pushDataToEngine(PUSH)));
  }),
  must('sensor.push-data-to-engine.no-sample', 'Before any capture it gives NO_CAPTURE_DATA.', (rig) =>
    returns(rig.start().sensor.pushDataToEngine(PUSH), NO_DATA, [STATE]),
  ),
  must('sensor.push-data-to-engine.passes', 'The engine gets the sample as a BIR, with the purpose.', async (rig) => {
    await captured(rig);
    returns(
      rig.watch.stubbing('engine', ACCEPTED, () => rig.pipeline.sensor.pushDataToEngine(PUSH)),
      S_OK,
    );
    const { inputs } = rig.watch.last('engine', 'acceptSampleData') ?? {};
    holds(inputs, 'a call to EngineAdapterAcceptSampleData', 'none');
    same('Purpose', inputs.purpose, PUSH.purpose);
    expectSample(rig, inputs.sampleBuffer);
  }),
  must('sensor.push-data-to-engine.relays', "The engine's rejection comes back with its detail.", async (rig) => {
    await captured(rig);
    const acceptSampleData = { hr: BAD_CAPTURE, rejectDetail: RejectDetail.TOO_SKEWED };
    const pushed = rig.watch.stubbing('engine', { acceptSampleData }, () => rig.pipeline.sensor.pushDataToEngine(PUSH));
    same('RejectDetail', returns(pushed, BAD_CAPTURE).rejectDetail ?? 0, RejectDetail.TOO_SKEWED);
  }),
];

async function withoutHandle(rig: Rig): Promise<void> {
  rig.tableOf('sensor');
  await needsDevice(rig);
  checked('SensorAdapterClearContext', rig.start().sensor.clearContext());
  rig.native.set('sensorHandle', INVALID_HANDLE_VALUE);
}

export const sensorChecks: Check[] = [
  ...deviceChecks,
  ...captureChecks,
  ...sampleChecks,
  ...stateChecks(
    'sensor',
    { name: 'no-context', words: 'before Attach', enter() {} },
    {
      queryStatus: [],
      setMode: [],
      setIndicatorStatus: [],
      getIndicatorStatus: [],
      startCapture: [],
      finishCapture: [],
      exportSensorData: [NO_DATA],
      pushDataToEngine: [NO_DATA],
    },
  ),
  ...stateChecks(
    'sensor',
    { name: 'no-handle', words: 'when SensorHandle is INVALID_HANDLE_VALUE', enter: withoutHandle },
    { startCapture: [], cancel: [] },
  ),
];
