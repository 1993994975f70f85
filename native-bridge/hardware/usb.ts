// The USB transport, on the classic API of `usb`, which alone can cancel a transfer.
import { readFileSync } from 'node:fs';
import { type Device, type Interface, usb } from 'usb';
import { Fault, messageOf } from '../../winbio/errors.ts';
import type { ControlSetup, TransferOptions, UsbLink } from './driver.ts';
import { busy, needsWinUsb, noPermission } from './problems.ts';
import {
  type Attached,
  type Connection,
  cleanUp,
  deviceId,
  hex,
  timedOut,
  timeoutOf,
  traced,
  unplugged,
} from './transport.ts';

const HID_CLASS = 3;
const HUB_CLASS = 9;
const SETUP_SIZE = 8;

export interface UsbDevice extends Attached {
  route: 'usb';
  /** Why it cannot be opened, if so. Nothing is claimed or sent. */
  problem(): string | undefined;
  /** Whether it has the pair of 64-byte HID endpoints that a FIDO2 key has. */
  resemblesKey(): boolean;
  connect(interfaceNumber?: number): Promise<Connection<UsbLink>>;
}

export function usbDevices(): UsbDevice[] {
  // Without USB, as in many containers, libusb does not start.
  const devices = usb.INIT_ERROR ? [] : usb.getDeviceList();
  return devices.filter(({ deviceDescriptor }) => deviceDescriptor.bDeviceClass !== HUB_CLASS).map(describe);
}

export function watchUsb(onChange: () => void): () => void {
  if (usb.INIT_ERROR) return () => {};
  usb.on('attach', onChange);
  usb.on('detach', onChange);
  usb.unrefHotplugEvents();
  return () => {
    usb.off('attach', onChange);
    usb.off('detach', onChange);
  };
}

function describe(device: Device): UsbDevice {
  const { idVendor, idProduct, bcdDevice } = device.deviceDescriptor;
  const attached = { route: 'usb', id: deviceId(idVendor, idProduct), release: bcdDevice } as const;
  return {
    ...attached,
    product: productName(device),
    problem() {
      try {
        if (device.interfaces) return undefined;
        device.open();
        device.close();
        return undefined;
      } catch (error) {
        // On Windows this only means that it is open, as it is when the bench itself is using it.
        const inUse = process.platform === 'win32' && errnoOf(error) === usb.LIBUSB_ERROR_ACCESS;
        return inUse ? undefined : explain(attached, error);
      }
    },
    resemblesKey() {
      try {
        return !!device.configDescriptor?.interfaces.some(
          ([{ bInterfaceClass, endpoints }]) =>
            bInterfaceClass === HID_CLASS &&
            endpoints.filter(({ wMaxPacketSize }) => wMaxPacketSize === 64).length === 2,
        );
      } catch {
        return false;
      }
    },
    async connect(interfaceNumber = 0) {
      try {
        device.open();
        return new UsbConnection(attached, device, device.interface(interfaceNumber));
      } catch (error) {
        await cleanUp(() => device.close());
        throw new Fault(explain(attached, error));
      }
    },
  };
}

/** Linux has the name on file. Asking the device for it would need permission, and would wake it. */
function productName({ busNumber, portNumbers }: Device): string | undefined {
  try {
    return readFileSync(`/sys/bus/usb/devices/${busNumber}-${portNumbers.join('.')}/product`, 'utf8').trim();
  } catch {
    return undefined;
  }
}

const errnoOf = (error: unknown): number | undefined => (error as { errno?: number }).errno;

function explain(attached: Attached, error: unknown): string {
  const errno = errnoOf(error);
  const windows = process.platform === 'win32';
  if (errno === usb.LIBUSB_ERROR_ACCESS) return windows ? busy(attached) : noPermission(attached);
  if (errno === usb.LIBUSB_ERROR_BUSY) return busy(attached);
  if (errno === usb.LIBUSB_ERROR_NO_DEVICE) return unplugged(attached.id).message;
  if (windows && (errno === usb.LIBUSB_ERROR_NOT_SUPPORTED || errno === usb.LIBUSB_ERROR_NOT_FOUND))
    return needsWinUsb(attached);
  return `${attached.id} could not be opened: ${messageOf(error)}.`;
}

class UsbConnection implements Connection<UsbLink> {
  readonly link: UsbLink;
  readonly #device: Device;
  readonly #interface: Interface;
  /** Aborted with the reason why no more transfers can be made. */
  readonly #ended = new AbortController();
  readonly #pending = new Set<Promise<unknown>>();

  constructor({ id, release }: Attached, device: Device, claimed: Interface) {
    this.#device = device;
    this.#interface = claimed;
    try {
      if (process.platform === 'linux' && claimed.descriptor.bInterfaceClass === HID_CLASS)
        device.setAutoDetachKernelDriver(true);
    } catch {
      // The claim says whether it mattered.
    }
    claimed.claim();
    usb.on('detach', this.#onDetach);
    usb.unrefHotplugEvents();
    this.link = {
      id,
      release,
      read: (endpoint, length, options = {}) => this.#onEndpoint(endpoint, 'in', Buffer.alloc(length), options),
      write: async (endpoint, data, options = {}) =>
        void (await this.#onEndpoint(endpoint, 'out', Buffer.from(Uint8Array.from(data)), options)),
      controlIn: (setup, length, options = {}) => this.#control(setup, 'in', new Uint8Array(length), options),
      controlOut: async (setup, data, options = {}) =>
        void (await this.#control(setup, 'out', Uint8Array.from(data), options)),
    };
  }

  async alive(): Promise<boolean> {
    return !this.#ended.signal.aborted;
  }

  close(): Promise<void> {
    this.#ended.abort(new Fault(`The sensor ${this.link.id} is closed.`));
    return cleanUp(
      () => usb.off('detach', this.#onDetach),
      () => Promise.allSettled(this.#pending),
      () => this.#interface.releaseAsync(),
      () => this.#device.close(),
    );
  }

  readonly #onDetach = (device: Device): void => {
    if (device === this.#device) this.#ended.abort(unplugged(this.link.id));
  };

  async #onEndpoint(address: number, direction: string, buffer: Buffer, options: TransferOptions): Promise<Uint8Array> {
    const endpoint = this.#interface.endpoint(address);
    if (endpoint?.direction !== direction)
      throw new Fault(`${this.link.id} has no ${direction.toUpperCase()} endpoint ${hex(address)} on this interface.`);
    const type = endpoint.transferType === usb.LIBUSB_TRANSFER_TYPE_BULK ? 'bulk' : 'interrupt';
    const name = `USB ${type} ${direction.toUpperCase()} ${hex(address)}`;
    const data = direction === 'out' ? new Uint8Array(buffer) : undefined;
    return traced({ name, args: { length: buffer.length }, data }, options, async () => {
      const length = await this.#submit(name, address, endpoint.transferType, buffer, options);
      return new Uint8Array(buffer.subarray(0, length));
    });
  }

  #control(setup: ControlSetup, direction: string, data: Uint8Array, options: TransferOptions): Promise<Uint8Array> {
    const { request, value, index } = setup;
    const requestType = (setup.requestType & 0x7f) | (direction === 'in' ? 0x80 : 0);
    const words = new Uint8Array(Uint16Array.of(requestType | (request << 8), value, index, data.length).buffer);
    const buffer = Buffer.concat([words, data]);
    const name = `USB control ${direction.toUpperCase()}`;
    const args = { requestType: hex(requestType), request: hex(request), value: hex(value, 4), index: hex(index, 4) };
    return traced({ name, args, data: direction === 'out' ? data : undefined }, options, async () => {
      const length = await this.#submit(name, 0, usb.LIBUSB_TRANSFER_TYPE_CONTROL, buffer, options);
      return new Uint8Array(buffer.subarray(SETUP_SIZE, SETUP_SIZE + length));
    });
  }

  /** Settles only when libusb has given the transfer back, since the device cannot be closed before. */
  async #submit(
    name: string,
    address: number,
    type: number,
    buffer: Buffer,
    options: TransferOptions,
  ): Promise<number> {
    const signals = [this.#ended.signal, options.signal];
    const timeout = timeoutOf(options);
    let cancel = (): void => {};
    const done = new Promise<number>((resolve, reject) => {
      for (const signal of signals) signal?.throwIfAborted();
      const limit = Number.isFinite(timeout) ? timeout : 0;
      const transfer = new usb.Transfer(this.#device, address, type, limit, (error, _buffer, length) =>
        error ? reject(error) : resolve(length),
      ).submit(buffer);
      cancel = () => void cleanUp(() => transfer.cancel());
    });
    this.#pending.add(done);
    for (const signal of signals) signal?.addEventListener('abort', cancel);
    try {
      return await done;
    } catch (error) {
      const errno = errnoOf(error);
      if (errno === usb.LIBUSB_TRANSFER_NO_DEVICE || errno === usb.LIBUSB_ERROR_NO_DEVICE) this.#onDetach(this.#device);
      for (const signal of signals) signal?.throwIfAborted();
      if (errno === usb.LIBUSB_TRANSFER_TIMED_OUT) throw timedOut(name, timeout);
      if (errno === usb.LIBUSB_TRANSFER_STALL && address)
        await cleanUp(() => new Promise((cleared) => this.#interface.endpoint(address)?.clearHalt(cleared)));
      throw new Fault(`${name} failed with ${messageOf(error)}. The sensor may have been unplugged or suspended.`);
    } finally {
      this.#pending.delete(done);
      for (const signal of signals) signal?.removeEventListener('abort', cancel);
    }
  }
}
