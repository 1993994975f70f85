// Run under umockdev-wrapper: runs a command beside a recorded sensor. Each SIGUSR2 pulls it out or plugs it in.
import { spawn } from 'node:child_process';
import koffi from 'koffi';

const [description, sysPath, traffic, program, ...args] = process.argv.slice(2);
const umockdev = koffi.load('libumockdev.so.0');
const testbed = umockdev.func('void *umockdev_testbed_new()')();
const call = (prototype, ...args) => umockdev.func(prototype)(testbed, ...args);
call('int umockdev_testbed_add_from_file(void *, str, void *)', description, null);
call('int umockdev_testbed_load_pcap(void *, str, str, void *)', sysPath, traffic, null);

let isPluggedIn = true;
process.on('SIGUSR2', () => {
  isPluggedIn = !isPluggedIn;
  call('void umockdev_testbed_uevent(void *, str, str)', sysPath, isPluggedIn ? 'add' : 'remove');
});
spawn(program, args, { stdio: 'inherit' }).on('exit', () => process.exit());
