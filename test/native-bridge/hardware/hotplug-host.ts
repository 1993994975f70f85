// Run under umockdev-wrapper: plugs a recorded sensor in and out of a test bed, under the real libusb and the real unit.
import { once } from 'node:events';
import koffi from 'koffi';
import { openHandle } from '../../../unit/handle/unit-handle.ts';
import { listSensors, startSensorsProcess } from '../../../unit/sensors/sensors.ts';

const [description, sysPath, traffic, db] = process.argv.slice(2);
const umockdev = koffi.load('libumockdev.so.0');
const testbed = umockdev.func('void *umockdev_testbed_new()')();
const call = (prototype, ...args) => umockdev.func(prototype)(testbed, ...args);
const send = (action) => call('void umockdev_testbed_uevent(void *, str, str)', sysPath, action);
call('int umockdev_testbed_add_from_file(void *, str, void *)', description, null);
call('int umockdev_testbed_load_pcap(void *, str, str, void *)', sysPath, traffic, null);

const events = new EventTarget();
const lister = await startSensorsProcess(() => events.dispatchEvent(new Event('change')));
await lister.remote.watch();
const specs = async () => (await listSensors(lister)).map(({ spec }) => spec).filter((spec) => spec.startsWith('usb:'));
const before = await specs();

const unit = await openHandle({ sensor: before[0], db }, { onWaiting: () => send('remove') });
const [fault] = await Promise.all([unit.capture().catch(({ message }) => message), once(events, 'change')]);
const without = await specs();
send('add');
await once(events, 'change');
console.log(JSON.stringify({ before, fault, without, after: await specs() }));
await Promise.all([unit.close(), lister.stop()]);
// The test bed's thread never ends, and an orderly exit would unload the library under it.
process.exit();
