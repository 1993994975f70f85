// What goes wrong on other people's machines. Replay cannot fail a transfer, so these run on a fake libusb.

import { accessSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import nodeHid from 'node-hid';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { listHardware, openHardware } from '../../../native-bridge/hardware/index.ts';
import { openDevice } from '../../../native-bridge/open-device.ts';
import { transferListener } from '../../../native-bridge/wbdi/transfers.ts';
import { NO_BYTES, toHex } from '../../../winbio/bytes.ts';
import { ANSI_381_FORMAT, DataFlag, Purpose } from '../../../winbio/constants.ts';
import { InputError } from '../../../winbio/errors.ts';
import { HR } from '../../../winbio/hresult.ts';
import { CAPTURE_DATA, CAPTURE_PARAMETERS, encodePayload, IOCTL_VENDOR, Ioctl } from '../../../winbio/wbdi.ts';
import { scratch } from '../../support/scratch.ts';
import { FakeDevice, libusbError, usb } from './fake-libusb.ts';
import { NEVER } from './fake-link.ts';

vi.mock('node:fs', { spy: true });
vi.mock('usb', () => import('./fake-libusb.ts'));

const plugIn = (id = '1234:5678', settings = {}) => {
  usb.devices = [Object.assign(new FakeDevice(id), settings)];
  return usb.devices[0];
};
const onPlatform = (platform) => vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);

beforeEach(() => {
  usb.devices = [];
  onPlatform('linux');
  vi.spyOn(nodeHid, 'devicesAsync').mockResolvedValue([]);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const SQUARE = `{ image: { width: 16, height: 16, pixels: await link.read(0x81, 256, { signal }) } }`;

function driverFile({ route = 'usb', ids = "['1234:5678']", scan = SQUARE, more = '' } = {}) {
  const path = join(scratch(), 'driver.mjs');
  const facts = `{ manufacturer: 'A', model: 'B', kind: 'touch', maxPixels: 256 }`;
  const open = `(link) => ({ facts: ${facts}, scan: async (signal) => (${scan}), ${more} })`;
  writeFileSync(path, `export default { name: 'Mine', route: '${route}', ids: ${ids}, open: ${open} };`);
  return path;
}

async function open(driver = driverFile(), spec = undefined) {
  const { device } = await openDevice({ sensor: spec, driver });
  onTestFinished(() => device.close());
  const parameters = { purpose: Purpose.AUDIT, format: ANSI_381_FORMAT, flags: DataFlag.RAW };
  const request = { code: Ioctl.CAPTURE_DATA, input: encodePayload(CAPTURE_PARAMETERS, parameters), outputSize: 1e6 };
  return { device, capture: (signal = NEVER) => device.ioctl(request, signal) };
}

/** Captures, while `fake` answers with `pixels`. */
async function captured(capture, fake, pixels = new Uint8Array(256)) {
  const capturing = capture();
  (await fake.nextTransfer()).finish(undefined, pixels);
  const reply = await capturing;
  expect(CAPTURE_DATA.decode(reply.output).dataSize).toBeGreaterThan(256);
  return reply;
}

test('no permission: the list and the error show a udev rule for just this device, and never suggest root', async () => {
  plugIn('05ba:000a', { openError: libusbError('LIBUSB_ERROR_ACCESS') });
  const [{ problem }] = await listHardware();
  expect(problem).toContain('SUBSYSTEM=="usb", ATTRS{idVendor}=="05ba", ATTRS{idProduct}=="000a", TAG+="uaccess"');
  expect(problem).not.toMatch(/sudo|root/);
  await expect(openHardware('usb:05ba:000a')).rejects.toThrow(problem);
});

test('no permission on a HID node gives the rule for hidraw', async () => {
  vi.mocked(nodeHid.devicesAsync).mockResolvedValue([{ vendorId: 0x1050, productId: 0x402, usagePage: 0xf1d0 }]);
  vi.mocked(accessSync).mockImplementationOnce(() => {
    throw Object.assign(new Error('permission denied'), { code: 'EACCES' });
  });
  expect((await listHardware())[0].problem).toContain('SUBSYSTEM=="hidraw", ATTRS{idVendor}=="1050"');
});

test('busy is told from no permission, names fprintd, and leaves the device closed', async () => {
  const fake = plugIn('06cb:00bd', { claimError: libusbError('LIBUSB_ERROR_BUSY') });
  await expect(openHardware('usb:06cb:00bd')).rejects.toThrow(/is busy.*fprintd/);
  expect(fake.interfaces).toBeUndefined();
});

test('Windows: WinUSB is explained with its cost and its undoing, and no kernel-driver call is made', async () => {
  onPlatform('win32');
  plugIn('05ba:000a', { openError: libusbError('LIBUSB_ERROR_NOT_SUPPORTED') });
  await expect(openHardware('usb:05ba:000a')).rejects.toThrow(/WinUSB.*Windows Hello.*To undo/);
  const fake = plugIn('1234:5678', { interfaceClass: 3 });
  await open();
  expect(fake.kernelDriverCalls).toBe(0);
});

test('Linux: a kernel-driver call that fails is tolerated', async () => {
  const fake = plugIn('1234:5678', { interfaceClass: 3 });
  await captured((await open()).capture, fake);
  expect(fake.kernelDriverCalls).toBe(1);
});

test('Windows: a FIDO2 key that the system hides is said to need an administrator', async () => {
  onPlatform('win32');
  plugIn('1050:0402', { interfaceClass: 3 });
  expect(await listHardware()).toMatchObject([{ supported: false, problem: expect.stringContaining('administrator') }]);
  await expect(openHardware('hid:1050:0402')).rejects.toThrow('administrator');
});

test.for([
  ['unplugged', 'LIBUSB_TRANSFER_NO_DEVICE', /1234:5678 was unplugged/],
  ['suspended', 'LIBUSB_TRANSFER_ERROR', /suspended/],
] as const)('a sensor that is %s mid-capture fails it once, and works when it is back', async ([_, error, cause]) => {
  const gone = plugIn();
  const { capture } = await open();
  const capturing = capture();
  const pending = await gone.nextTransfer();
  usb.devices = [];
  pending.finish(libusbError(error));
  expect(await capturing).toMatchObject({ hr: HR.WINBIO_E_DEVICE_FAILURE, cause: expect.stringMatching(cause) });
  expect((await capture()).cause).toContain('plugged in');
  await captured(capture, plugIn());
});

test('a sensor that was unplugged and plugged in between two captures just works', async () => {
  const gone = plugIn();
  const { capture } = await open();
  const back = plugIn();
  usb.emit('detach', gone);
  await captured(capture, back);
});

test('a scan works straight after a cancel, and closing mid-scan leaves nothing pending, claimed or listening', async () => {
  const fake = plugIn();
  const { capture, device } = await open();
  const abort = new AbortController();
  const cancelled = capture(abort.signal);
  await fake.nextTransfer();
  abort.abort();
  expect(CAPTURE_DATA.decode((await cancelled).output).winBioHresult).toBe(HR.WINBIO_E_CANCELED);
  await captured(capture, fake);

  void capture();
  await fake.nextTransfer();
  await device.close();
  expect(fake).toMatchObject({ pending: [], claimed: false, interfaces: undefined });
  expect(usb.listenerCount('detach')).toBe(0);
});

test('closing does not wait for a driver that ignores the cancel', async () => {
  const fake = plugIn();
  const { capture, device } = await open(driverFile({ scan: 'link.read(0x81, 1)' }));
  void capture();
  await fake.nextTransfer();
  await device.close();
  expect(fake).toMatchObject({ pending: [], interfaces: undefined });
});

test('an idle sensor is released for the system to use, and claimed again when it is needed', async () => {
  const fake = plugIn('1c7a:0570');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { device } = await open('', 'usb:1c7a:0570');
  await vi.advanceTimersByTimeAsync(59_000);
  expect(fake.claimed).toBe(true);
  await vi.advanceTimersByTimeAsync(2_000);
  expect(fake.claimed).toBe(false);
  await device.ioctl({ code: Ioctl.GET_SENSOR_STATUS, input: NO_BYTES, outputSize: 64 }, NEVER);
  expect(fake.claimed).toBe(true);
});

test('a picture that looks like noise comes with a warning', async () => {
  const fake = plugIn();
  const noise = Uint8Array.from({ length: 256 }, (_, i) => Math.imul(i ** 3, 0x9e3779b1) >>> 24);
  expect((await captured((await open()).capture, fake, noise)).cause).toMatch(/noise.*biometric data/);
});

test('without the native libraries the list is empty, and opening says what is missing', async () => {
  vi.spyOn(usb, 'getDeviceList').mockImplementation(() => {
    throw new Error('cannot open shared object file');
  });
  vi.mocked(nodeHid.devicesAsync).mockRejectedValue(new Error('cannot open shared object file'));
  expect(await listHardware()).toEqual([]);
  await expect(openHardware('usb:05ba:000a')).rejects.toThrow('libudev.so.1');
});

test("an unknown device is listed with its ids, and a vendor's driver makes it supported", async () => {
  plugIn();
  expect(await listHardware()).toMatchObject([{ spec: 'usb:1234:5678', supported: false }]);
  await expect(openHardware('usb:1234:5678')).rejects.toThrow('--driver');
  expect(await listHardware(driverFile())).toMatchObject([{ name: 'Mine', supported: true }]);
});

test("the slips in a vendor's driver are named", async () => {
  plugIn();
  await expect(open(join(scratch(), 'absent.mjs'))).rejects.toThrow(InputError);
  await expect(open(driverFile({ ids: '[' }))).rejects.toThrow('could not be loaded');
  await expect(open(driverFile({ ids: "['1234']" }))).rejects.toThrow('ids.0: must look like');
  await expect(open(driverFile({ more: 'facts: {}' }))).rejects.toThrow('facts.manufacturer');
  const causeOf = async (scan) => (await (await open(driverFile({ scan }))).capture()).cause;
  expect(await causeOf('{ image: { width: 2, height: 2, pixels: new Uint8Array(3) } }')).toContain('width x height');
  expect(await causeOf('link.read(0x85, 1)')).toContain('no IN endpoint 85');
});

test("a vendor's HID driver has reports and features, which are traced unless they are secret", async () => {
  vi.mocked(nodeHid.devicesAsync).mockResolvedValue([{ vendorId: 0x1234, productId: 0x5678, path: 'fake' }]);
  const silent = async () => undefined;
  const hid = { read: silent, close: silent, write: async () => 2, sendFeatureReport: async () => 2 };
  vi.spyOn(nodeHid.HIDAsync, 'open').mockResolvedValue({ ...hid, getFeatureReport: async (id) => Buffer.of(id, 9) });
  const more = `async control(code, input) {
    await link.write([0, 1]);
    await link.setFeature([3, 4], { secret: true });
    await link.read({ timeout: 1 }).catch(() => {});
    return link.getFeature(5, 2);
  }`;
  const { device } = await open(driverFile({ route: 'hid', more }));
  const seen = [];
  const { output } = await transferListener.run(
    ({ name, data, error }) => seen.push([name, error ?? (data && toHex(data))]),
    () => device.ioctl({ code: IOCTL_VENDOR, input: NO_BYTES, outputSize: 8 }, NEVER),
  );
  expect(toHex(output)).toBe('0509');
  expect(seen).toEqual([
    ['HID write', '0001'],
    ['HID set feature', undefined],
    ['HID read', expect.stringContaining('did not answer')],
    ['HID get feature', '0509'],
  ]);
});
