import { once } from 'node:events';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readImage } from '../../../formats/image.ts';
import { WbdiShim } from '../../../native-bridge/wbdi/shim.ts';
import { ANSI_381_FORMAT, Capability, DataFlag, Indicator, Purpose, SensorStatus } from '../../../winbio/constants.ts';
import { HR } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { u32 } from '../../../winbio/struct.ts';
import * as wbdi from '../../../winbio/wbdi.ts';
import { Ioctl } from '../../../winbio/wbdi.ts';

const image = { width: 4, height: 2, pixels: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8), dpi: 500 };
const facts = { manufacturer: 'Maker', model: 'Modèle', kind: 'touch', maxPixels: 8 };
const noFinger = (signal) => once(new EventTarget(), 'touch', { signal });

function device(sensor = {}) {
  const shim = new WbdiShim({ facts, scan: async () => ({ image }), ...sensor });
  const send = (code, { input = new Uint8Array(0), outputSize = 4096, signal = new AbortController().signal } = {}) =>
    shim.ioctl({ code, input, outputSize }, signal);
  const ask = async (code, options) => wbdi.IOCTL_LAYOUTS[code].output.decode((await send(code, options)).output);
  const capture = (changes = {}, options = {}) => ask(Ioctl.CAPTURE_DATA, { input: parameters(changes), ...options });
  return { send, ask, capture };
}

const parameters = (changes = {}) =>
  wbdi.encodePayload(wbdi.CAPTURE_PARAMETERS, {
    purpose: Purpose.IDENTIFY,
    format: ANSI_381_FORMAT,
    flags: DataFlag.RAW,
    ...changes,
  });

test('the attributes name the sensor, WBDI 1.0 and the standard format', async () => {
  const { output } = await device({ setIndicator: async () => {} }).send(Ioctl.GET_ATTRIBUTES);
  expect(wbdi.SENSOR_ATTRIBUTES.decode(output)).toMatchObject({
    payloadSize: 1580,
    winBioVersion: { majorVersion: 1, minorVersion: 0 },
    modelName: 'Modèle',
    capabilities: Capability.SENSOR | Capability.INDICATOR,
    supportedFormatEntries: 1,
  });
  expect([...output.subarray(1576)]).toEqual([0x1b, 0, 1, 4]);
});

test('a size probe is answered at once, without a finger and without any effect', async () => {
  let calibrations = 0;
  const { send } = device({ scan: noFinger, calibrate: async () => void calibrations++ });
  const sizes = [];
  for (const code of [
    Ioctl.GET_ATTRIBUTES,
    Ioctl.RESET,
    Ioctl.CALIBRATE,
    Ioctl.GET_SENSOR_STATUS,
    Ioctl.CAPTURE_DATA,
    Ioctl.GET_SUPPORTED_ALGORITHMS,
  ]) {
    const { output } = await send(code, { input: parameters(), outputSize: 4 });
    sizes.push([output.length, u32.decode(output)]);
  }
  expect(sizes).toEqual([1580, 8, 16, 20, 24 + 144, 20].map((size) => [4, size]));
  expect(calibrations).toBe(0);
  expect((await send(Ioctl.RESET, { outputSize: 3 })).hr).toBe(HR.E_INVALIDARG);
  expect((await send(Ioctl.CAPTURE_DATA, { input: parameters().slice(1) })).hr).toBe(HR.E_INVALIDARG);
});

test('a capture has its BIR at offset 20, and the length at offset 16', async () => {
  const { output } = await device().send(Ioctl.CAPTURE_DATA, { input: parameters() });
  expect(wbdi.CAPTURE_DATA.decode(output)).toMatchObject({
    payloadSize: output.length,
    winBioHresult: HR.S_OK,
    sensorStatus: SensorStatus.ACCEPT,
  });
  expect(readImage(output.subarray(20, 20 + u32.decode(output.subarray(16))))).toEqual(image);
});

test('purpose, format and flags are checked in that order', async () => {
  const { capture } = device();
  const format = { owner: 1, type: 1 };
  expect((await capture({ purpose: 0, format, flags: 0 })).winBioHresult).toBe(HR.WINBIO_E_UNSUPPORTED_PURPOSE);
  expect((await capture({ format, flags: 0 })).winBioHresult).toBe(HR.WINBIO_E_UNSUPPORTED_DATA_FORMAT);
  expect((await capture({ flags: DataFlag.PROCESSED })).winBioHresult).toBe(HR.WINBIO_E_UNSUPPORTED_DATA_TYPE);
});

test('one capture is pending at a time, and a cancel or a reset ends it', async () => {
  const { ask, capture } = device({ scan: noFinger });
  const abort = new AbortController();
  for (const end of [() => abort.abort(), () => ask(Ioctl.RESET)]) {
    const pending = capture({}, abort.signal.aborted ? {} : { signal: abort.signal });
    expect((await ask(Ioctl.GET_SENSOR_STATUS)).sensorStatus).toBe(SensorStatus.BUSY);
    expect((await capture()).winBioHresult).toBe(HR.WINBIO_E_DATA_COLLECTION_IN_PROGRESS);
    await end();
    expect((await pending).winBioHresult).toBe(HR.WINBIO_E_CANCELED);
    expect((await ask(Ioctl.GET_SENSOR_STATUS)).sensorStatus).toBe(SensorStatus.READY);
  }
});

test('a rejected touch carries its detail, and an audit still gets the picture', async () => {
  const { capture } = device({ scan: async () => ({ image, rejectDetail: RejectDetail.TOO_SKEWED }) });
  expect(await capture()).toMatchObject({
    sensorStatus: SensorStatus.REJECT,
    rejectDetail: RejectDetail.TOO_SKEWED,
    dataSize: 0,
  });
  expect(await capture({ purpose: Purpose.AUDIT })).toMatchObject({ sensorStatus: SensorStatus.ACCEPT, dataSize: 144 });
});

test('a picture larger than promised waits for a larger buffer', async () => {
  let scans = 0;
  const { send, capture } = device({ facts: { ...facts, maxPixels: 0 }, scan: async () => ({ image, n: scans++ }) });
  const { output } = await send(Ioctl.CAPTURE_DATA, { input: parameters(), outputSize: 160 });
  expect(await capture({}, { outputSize: u32.decode(output) })).toMatchObject({ dataSize: 144 });
  expect(scans).toBe(1);
});

test('a sensor that needs calibration captures only after it, and needs it again after a reset', async () => {
  const { ask, capture } = device({ calibrate: async () => {} });
  expect((await capture()).winBioHresult).toBe(HR.WINBIO_E_INVALID_DEVICE_STATE);
  await ask(Ioctl.CALIBRATE);
  expect((await capture()).sensorStatus).toBe(SensorStatus.ACCEPT);
  await ask(Ioctl.RESET);
  expect((await ask(Ioctl.GET_SENSOR_STATUS)).sensorStatus).toBe(SensorStatus.NOT_CALIBRATED);
});

test('the indicator and the firmware reach a sensor that has them', async () => {
  const seen = [];
  const light = { input: wbdi.encodePayload(wbdi.SET_INDICATOR, { indicatorStatus: Indicator.ON }) };
  const firmware = { input: wbdi.encodePayload(wbdi.UPDATE_FIRMWARE, { dataSize: 5 }, Uint8Array.of(1, 2, 3, 4, 5)) };
  const { ask } = device({
    setIndicator: async (on) => seen.push(on),
    updateFirmware: async (bytes) => seen.push([...bytes]),
  });
  await ask(Ioctl.SET_INDICATOR, light);
  await ask(Ioctl.UPDATE_FIRMWARE, firmware);
  expect(seen).toEqual([true, [1, 2, 3, 4, 5]]);
  expect((await ask(Ioctl.GET_INDICATOR)).indicatorStatus).toBe(Indicator.ON);
  expect((await device().ask(Ioctl.SET_INDICATOR, light)).winBioHresult).toBe(HR.WINBIO_E_UNSUPPORTED_PROPERTY);
  expect((await device().ask(Ioctl.UPDATE_FIRMWARE, firmware)).winBioHresult).toBe(HR.E_NOTIMPL);
});

test('a broken sensor fails the request, with the cause', async () => {
  const { send } = device({ scan: () => Promise.reject(new Error('The cable is out.')) });
  expect(await send(Ioctl.CAPTURE_DATA, { input: parameters() })).toMatchObject({
    hr: HR.WINBIO_E_DEVICE_FAILURE,
    cause: 'The cable is out.',
  });
});

test("no series of requests breaks the shim or overruns the caller's buffer", async () => {
  const request = fc.record({
    code: fc.constantFrom(...Object.values(Ioctl), wbdi.IOCTL_VENDOR, 0),
    input: fc.oneof(fc.uint8Array({ maxLength: 40, size: 'max' }), fc.constant(parameters())),
    outputSize: fc.oneof(fc.nat(30), fc.nat(2000)),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(request), async (requests) => {
      const { send, capture } = device({ setIndicator: async () => {}, updateFirmware: async () => {} });
      for (const { code, ...options } of requests) {
        const { hr, output } = await send(code, options);
        expect(hr).not.toBe(HR.WINBIO_E_DEVICE_FAILURE);
        expect(output.length).toBeLessThanOrEqual(options.outputSize);
      }
      expect((await capture()).sensorStatus).toBe(SensorStatus.ACCEPT);
    }),
  );
});
