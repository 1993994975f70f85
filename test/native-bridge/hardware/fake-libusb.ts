// Stands in for the `usb` package, with its habits: it will not close under a pending transfer, and clean-up throws once a device is gone.
import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

const CODES = {
  LIBUSB_TRANSFER_TYPE_BULK: 2,
  LIBUSB_TRANSFER_ERROR: 1,
  LIBUSB_TRANSFER_TIMED_OUT: 2,
  LIBUSB_TRANSFER_CANCELLED: 3,
  LIBUSB_TRANSFER_STALL: 4,
  LIBUSB_TRANSFER_NO_DEVICE: 5,
  LIBUSB_ERROR_ACCESS: -3,
  LIBUSB_ERROR_NO_DEVICE: -4,
  LIBUSB_ERROR_NOT_FOUND: -5,
  LIBUSB_ERROR_BUSY: -6,
  LIBUSB_ERROR_NOT_SUPPORTED: -12,
};

export const libusbError = (name) => Object.assign(new Error(name), { errno: CODES[name] });

export class FakeDevice {
  deviceDescriptor;
  interfaceClass = 0xff;
  interfaces;
  openError;
  claimError;
  claimed = false;
  kernelDriverCalls = 0;
  pending = [];

  constructor(id) {
    const [idVendor, idProduct] = id.split(':').map((part) => Number.parseInt(part, 16));
    this.deviceDescriptor = { idVendor, idProduct, bcdDevice: 1 };
  }

  get configDescriptor() {
    const endpoints = [{ wMaxPacketSize: 64 }, { wMaxPacketSize: 64 }];
    return { interfaces: [[{ bInterfaceClass: this.interfaceClass, endpoints }]] };
  }

  nextTransfer() {
    return vi.waitUntil(() => this.pending[0], { timeout: 30_000, interval: 5 });
  }

  open() {
    if (this.openError) throw this.openError;
    this.interfaces = [];
  }

  close() {
    this.#check();
    if (this.pending.length) throw new Error("Can't close device with a pending request");
    this.interfaces = undefined;
  }

  setAutoDetachKernelDriver() {
    this.kernelDriverCalls++;
    throw libusbError('LIBUSB_ERROR_NOT_SUPPORTED');
  }

  interface() {
    return {
      descriptor: this.configDescriptor.interfaces[0][0],
      endpoint: (address) => (address === 0x81 ? { direction: 'in', transferType: 2 } : undefined),
      claim: () => {
        if (this.claimError) throw this.claimError;
        this.claimed = true;
      },
      releaseAsync: async () => {
        this.#check();
        this.claimed = false;
      },
    };
  }

  #check() {
    if (!usb.devices.includes(this)) throw libusbError('LIBUSB_ERROR_NO_DEVICE');
  }
}

function Transfer(device, _endpoint, _type, _timeout, callback) {
  this.submit = (buffer) => {
    this.finish = (error, data = []) => {
      device.pending = device.pending.filter((pending) => pending !== this);
      buffer.set(data);
      callback(error, buffer, data.length);
    };
    device.pending.push(this);
    return this;
  };
  this.cancel = () => setImmediate(this.finish, libusbError('LIBUSB_TRANSFER_CANCELLED'));
}

export const usb = Object.assign(new EventEmitter(), CODES, {
  devices: [],
  Transfer,
  getDeviceList: () => usb.devices,
  unrefHotplugEvents() {},
});
