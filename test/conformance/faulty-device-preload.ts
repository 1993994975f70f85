// For --require, which also reaches the driver's thread: the virtual sensor answers as PLANTED names.
import { registerHooks } from 'node:module';
import { VirtualDevice } from '../../native-bridge/virtual/sensor.ts';
import { ANSWERS } from './device-faults.ts';

// The built thread has a copy of the sensor that cannot be reached, so it runs from its source.
registerHooks({
  resolve: (name, context, next) => next(name.replace(/dist\/(.*driver-thread)\.js$/, '$1.ts'), context),
});

const { ioctl } = VirtualDevice.prototype;
VirtualDevice.prototype.ioctl = async function (request, signal) {
  return ANSWERS[process.env.PLANTED](request, (changed, cancel = signal) => ioctl.call(this, changed, cancel));
};
