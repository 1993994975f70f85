// The HID transport, on `node-hid`.
import { accessSync, constants } from 'node:fs';
import nodeHid, { type HIDAsync } from 'node-hid';
import { Fault, messageOf } from '../../winbio/errors.ts';
import type { HidLink, TransferOptions } from './driver.ts';
import { busy, noPermission } from './problems.ts';
import {
  type Attached,
  type Connection,
  cleanUp,
  deviceId,
  timedOut,
  timeoutOf,
  traced,
  unplugged,
} from './transport.ts';

// A native read cannot be cancelled, and a process cannot exit during one, so a long wait is made of short ones.
const READ_SLICE_MS = 50;

export interface HidDevice extends Attached {
  route: 'hid';
  /** Why it cannot be opened, if so. */
  problem(): string | undefined;
  connect(): Promise<Connection<HidLink>>;
}

/** One entry for each collection of each device. */
export async function hidDevices(): Promise<HidDevice[]> {
  return (await nodeHid.devicesAsync()).map(({ vendorId, productId, release, product, usagePage, path = '' }) => {
    const attached = { route: 'hid', id: deviceId(vendorId, productId), release, product, usagePage } as const;
    const problem = (): string | undefined => (isForbidden(path) ? noPermission(attached) : undefined);
    const connect = async (): Promise<Connection<HidLink>> => {
      const device = await nodeHid.HIDAsync.open(path).catch((error) => {
        throw new Fault(problem() ?? `${busy(attached)} (${messageOf(error)})`);
      });
      return connectionTo(attached, device);
    };
    return { ...attached, problem, connect };
  });
}

function isForbidden(path: string): boolean {
  try {
    if (process.platform === 'linux') accessSync(path, constants.R_OK | constants.W_OK);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES';
  }
}

function connectionTo({ id, release }: Attached, device: HIDAsync): Connection<HidLink> {
  const received: Uint8Array[] = [];
  let closed = false;

  // hidapi tells no causes apart, but a read fails only when the device has gone.
  const poll = async (milliseconds: number): Promise<void> => {
    if (closed) throw new Fault(`The sensor ${id} is closed.`);
    const report = await device.read(milliseconds).catch(() => Promise.reject(unplugged(id)));
    if (report?.length) received.push(new Uint8Array(report));
  };
  const alive = (): Promise<boolean> =>
    poll(0).then(
      () => true,
      () => false,
    );
  const read = async (options: TransferOptions): Promise<Uint8Array> => {
    const deadline = performance.now() + timeoutOf(options);
    for (;;) {
      options.signal?.throwIfAborted();
      if (!received.length) await poll(READ_SLICE_MS);
      const report = received.shift();
      if (report) return report;
      if (performance.now() > deadline) throw timedOut('HID read', timeoutOf(options));
    }
  };
  const request = (name: string, options: TransferOptions, run: () => Promise<Buffer | number>, data?: Uint8Array) =>
    traced({ name, data }, options, async () => {
      options.signal?.throwIfAborted();
      const answer = await run().catch(async (error) => {
        throw (await alive()) ? new Fault(`${name} failed: ${messageOf(error)}`) : unplugged(id);
      });
      return Uint8Array.from(typeof answer === 'number' ? [] : answer);
    });
  const sender =
    (name: string, method: 'write' | 'sendFeatureReport'): HidLink['write'] =>
    async (report, options = {}) => {
      const data = Uint8Array.from(report);
      await request(name, options, () => device[method](Buffer.from(data)), data);
    };

  return {
    link: {
      id,
      release,
      read: (options = {}) => traced({ name: 'HID read' }, options, () => read(options)),
      write: sender('HID write', 'write'),
      getFeature: (reportId, length, options = {}) =>
        request('HID get feature', options, () => device.getFeatureReport(reportId, length)),
      setFeature: sender('HID set feature', 'sendFeatureReport'),
    },
    alive,
    close() {
      closed = true;
      return cleanUp(() => device.close());
    },
  };
}
