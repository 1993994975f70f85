import { expect, onTestFinished, test } from 'vitest';
import { commandVirtualSensor, REJECTIONS } from '../../../native-bridge/virtual/options.ts';
import { DriverHandle } from '../../../native-bridge/wbdi/driver-handle.ts';
import { WbdiSensorAdapter } from '../../../native-bridge/wbdi/sensor-adapter.ts';
import { ANSI_381_FORMAT, DataFlag, Indicator, Purpose, SensorMode, SensorStatus } from '../../../winbio/constants.ts';
import { HR } from '../../../winbio/hresult.ts';
import { u32 } from '../../../winbio/struct.ts';
import { CAPTURE_DATA, CAPTURE_PARAMETERS, encodePayload, Ioctl, ioctlName } from '../../../winbio/wbdi.ts';

const purpose = Purpose.IDENTIFY;
const VENDOR_FORMAT = '11111111-2222-3333-4444-555555555555';

/** The adapter on the virtual sensor's real driver thread. `spoil` may replace a reply, as a faulty driver would. */
function attached(options = '', spoil = (_request, reply) => reply) {
  const handle = new DriverHandle({ sensor: `virtual:${options}` });
  onTestFinished(() => handle.close());
  handle.opened();
  const requests = [];
  const sensorHandle = {
    start(request) {
      requests.push(request);
      const pending = handle.start(request);
      return Object.create(pending, { wait: { value: () => spoil(request, pending.wait()) } });
    },
  };
  const engine = {
    queryPreferredFormat: () => ({ hr: HR.S_OK, standardFormat: { owner: 7, type: 7 }, vendorFormat: VENDOR_FORMAT }),
    acceptSampleData: ({ sampleBuffer }) => ({ hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail: 3, sampleBuffer }),
  };
  const sensor = new WbdiSensorAdapter({ sensorHandle, engine });
  sensor.attach();
  const capture = () => {
    const started = sensor.startCapture({ purpose });
    return started.hr === HR.S_OK ? sensor.finishCapture() : started;
  };
  const sent = () =>
    requests.splice(0).map(({ code, outputSize }) => ioctlName(code).slice(16) + (outputSize === 4 ? ' probe' : ''));
  return { sensor, requests, sent, capture, command: (command) => commandVirtualSensor(handle, command) };
}

test('the first capture reads the status, calibrates, negotiates the format and probes the size', () => {
  const { capture, sent } = attached('misbehave=uncalibrated');
  expect(capture()).toMatchObject({ hr: HR.S_OK, rejectDetail: 0 });
  expect(sent()).toEqual([
    'GET_SENSOR_STATUS',
    'CALIBRATE',
    'GET_SENSOR_STATUS',
    'GET_ATTRIBUTES',
    'CAPTURE_DATA probe',
    'CAPTURE_DATA',
  ]);
  capture();
  expect(sent()).toEqual(['GET_SENSOR_STATUS', 'CAPTURE_DATA']);
});

test('a format that the driver does not list gives way to ANSI 381', () => {
  const { capture, requests } = attached();
  capture();
  expect(CAPTURE_PARAMETERS.decode(requests.at(-1).input)).toEqual({
    payloadSize: 32,
    purpose,
    format: ANSI_381_FORMAT,
    vendorFormat: VENDOR_FORMAT,
    flags: DataFlag.RAW,
  });
});

test('StartCapture returns before the finger comes, and allows one capture at a time', async () => {
  const { sensor, command } = attached('manual');
  const { overlapped } = sensor.startCapture({ purpose });
  expect(overlapped.signalled).toBe(false);
  expect(sensor.startCapture({ purpose }).hr).toBe(HR.WINBIO_E_DEVICE_BUSY);
  command({ touch: {} });
  await overlapped.whenSignalled();
  expect(sensor.finishCapture().hr).toBe(HR.S_OK);
  expect(overlapped.signalled).toBe(true);
});

test('a cancelled capture ends as cancelled, and the next one works', () => {
  const { sensor, command, capture } = attached('manual');
  expect(sensor.cancel().hr).toBe(HR.S_OK);
  sensor.startCapture({ purpose });
  sensor.cancel();
  expect(sensor.finishCapture().hr).toBe(HR.WINBIO_E_CANCELED);
  command({ touch: {} });
  expect(capture().hr).toBe(HR.S_OK);
});

test('the sample is exported as a copy, pushed to the engine, and dropped by ClearContext', () => {
  const { sensor, capture } = attached();
  capture();
  const { sampleBuffer } = sensor.exportSensorData();
  expect(sensor.pushDataToEngine({ purpose, flags: 0 })).toEqual({
    hr: HR.WINBIO_E_BAD_CAPTURE,
    rejectDetail: 3,
    sampleBuffer,
  });
  sampleBuffer.fill(0);
  expect(sensor.exportSensorData().sampleBuffer[0]).toBe(48);
  sensor.clearContext();
  expect(sensor.exportSensorData().hr).toBe(HR.WINBIO_E_NO_CAPTURE_DATA);
  expect(sensor.pushDataToEngine({ purpose, flags: 0 }).hr).toBe(HR.WINBIO_E_NO_CAPTURE_DATA);
});

test("each of the virtual sensor's misbehaviours has its own answer", () => {
  const { command, capture } = attached();
  const captureWhen = (misbehave) => {
    command({ misbehave });
    return capture();
  };
  for (const [name, rejectDetail] of Object.entries(REJECTIONS))
    expect(captureWhen(name)).toEqual({ hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail });
  expect(captureWhen('busy').hr).toBe(HR.WINBIO_E_DEVICE_BUSY);
  expect(captureWhen('short-reply')).toMatchObject({
    hr: HR.WINBIO_E_DEVICE_FAILURE,
    cause: expect.stringMatching(/12 bytes/),
  });
  expect(captureWhen('unplugged').hr).toBe(HR.ERROR_DEVICE_NOT_CONNECTED);
  expect(captureWhen('none').hr).toBe(HR.S_OK);
});

test.for([
  [
    'READY in place of ACCEPT',
    { output: encodePayload(CAPTURE_DATA, { sensorStatus: SensorStatus.READY }) },
    HR.WINBIO_E_INVALID_DEVICE_STATE,
  ],
  [
    'a sample longer than the reply',
    { output: encodePayload(CAPTURE_DATA, { sensorStatus: SensorStatus.ACCEPT, dataSize: 99 }) },
    HR.WINBIO_E_DEVICE_FAILURE,
  ],
  ['a request for more room', { output: u32.encode(1 << 20) }, HR.WINBIO_E_BAD_CAPTURE],
  ['error 995', { hr: HR.ERROR_OPERATION_ABORTED }, HR.WINBIO_E_CANCELED],
])('a driver that answers a capture with %s leaves no sample', ([, reply, hr]) => {
  const { sensor, capture } = attached('', ({ code, outputSize }, real) =>
    code === Ioctl.CAPTURE_DATA && outputSize > 4 ? { ...real, ...reply } : real,
  );
  expect(capture().hr).toBe(hr);
  expect(sensor.exportSensorData().hr).toBe(HR.WINBIO_E_NO_CAPTURE_DATA);
});

test('wrong arguments and states have their codes', () => {
  const { sensor } = attached();
  expect(sensor.startCapture({ purpose: 0 }).hr).toBe(HR.E_INVALIDARG);
  expect(sensor.finishCapture().hr).toBe(HR.WINBIO_E_INVALID_DEVICE_STATE);
  expect(sensor.setMode({ mode: SensorMode.NAVIGATION }).hr).toBe(HR.WINBIO_E_INVALID_SENSOR_MODE);
  expect(sensor.setIndicatorStatus({ indicatorStatus: 3 }).hr).toBe(HR.E_INVALIDARG);
  sensor.setIndicatorStatus({ indicatorStatus: Indicator.ON });
  expect(sensor.getIndicatorStatus().indicatorStatus).toBe(Indicator.ON);
  expect(sensor.attach().hr).toBe(HR.WINBIO_E_INVALID_DEVICE_STATE);
  sensor.detach();
  expect(sensor.startCapture({ purpose }).hr).toBe(HR.WINBIO_E_INVALID_DEVICE_STATE);
});

test('a device is open to one handle at a time', () => {
  const first = new DriverHandle({ sensor: 'virtual' });
  expect(() => new DriverHandle({ sensor: 'virtual' })).toThrow(/already open/);
  first.close();
  const second = new DriverHandle({ sensor: 'virtual' });
  first.close();
  expect(second.opened()).toEqual({ notices: [] });
  expect(() => new DriverHandle({ sensor: 'virtual' })).toThrow(/already open/);
  second.close();
});
