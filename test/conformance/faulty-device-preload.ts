// For --require, which also reaches the driver's thread: the virtual sensor answers as PLANTED names.
import { VirtualDevice } from '../../native-bridge/virtual/sensor.ts';
import { ANSWERS } from './device-faults.ts';

const { ioctl } = VirtualDevice.prototype;
VirtualDevice.prototype.ioctl = async function (request, signal) {
  return ANSWERS[process.env.PLANTED](request, (changed, cancel = signal) => ioctl.call(this, changed, cancel));
};
