// What the USB and HID transports have in common.
import { RAW_TRANSFERS } from '../../system/files/output-kinds.ts';
import { appendFileSafely } from '../../system/files/write.ts';
import { toHex } from '../../winbio/bytes.ts';
import { Fault, messageOf } from '../../winbio/errors.ts';
import { type Transfer, transferListener } from '../wbdi/transfers.ts';
import type { TransferOptions } from './driver.ts';

const DEFAULT_TIMEOUT_MS = 5000;

/** For the transfers that wind a scan up. A sensor that has stopped answering must not hold up a cancel. */
export const BRIEFLY: TransferOptions = { timeout: 500 };

/** A device as its bus lists it, before anything is said to it. */
export interface Attached {
  route: 'usb' | 'hid';
  id: string;
  release: number;
  /** What the device calls itself, where the system knows. */
  product?: string;
  usagePage?: number;
}

export interface Connection<Link> {
  link: Link;
  /** False once the device has gone, even if it has come back since. */
  alive(): Promise<boolean>;
  /** Ends every pending transfer first, and never throws. */
  close(): Promise<void>;
}

export const hex = (value: number, digits = 2): string => value.toString(16).padStart(digits, '0');

export const deviceId = (vendor: number, product: number): string => `${hex(vendor, 4)}:${hex(product, 4)}`;

/** Infinite for a transfer that only its signal ends. */
export const timeoutOf = ({ timeout, signal }: TransferOptions): number =>
  timeout || (signal ? Number.POSITIVE_INFINITY : DEFAULT_TIMEOUT_MS);

export const timedOut = (transfer: string, milliseconds: number): Error =>
  Object.assign(new Fault(`The sensor did not answer ${transfer} within ${milliseconds} ms.`), {
    name: 'TimeoutError',
  });

/** For `catch`, where silence is an answer. */
export function ignoreTimeout(error: unknown): undefined {
  if (error instanceof Error && error.name === 'TimeoutError') return undefined;
  throw error;
}

export const unplugged = (id: string): Fault => new Fault(`The sensor ${id} was unplugged.`);

/** Runs a transfer and reports it to the request that began it. `data` is what is sent; `run` gives what is received. */
export async function traced<Received extends Uint8Array | undefined>(
  transfer: Pick<Transfer, 'name' | 'args' | 'data'>,
  { secret }: TransferOptions,
  run: () => Promise<Received>,
): Promise<Received> {
  const listener = transferListener.getStore();
  const start = performance.now();
  const report = (bytes?: Uint8Array, error?: string): void => {
    const data = secret ? undefined : bytes;
    listener?.({ ...transfer, data, error, milliseconds: performance.now() - start });
    if (data) keepRaw({ ...transfer, data });
  };
  try {
    const received = await run();
    report(transfer.data ?? received);
    return received;
  } catch (error) {
    report(transfer.data, messageOf(error));
    throw error;
  }
}

/** The trace shows only the start of a transfer. On request a file gets all of it, one JSON line each. */
function keepRaw({ name, args, data }: Pick<Transfer, 'name' | 'args'> & { data: Uint8Array }): void {
  const path = process.env.RIDGEBENCH_RAW_TRANSFERS;
  if (path) appendFileSafely({ path, kind: RAW_TRANSFERS }, `${JSON.stringify({ name, args, data: toHex(data) })}\n`);
}

/** Takes each step of a clean-up whatever became of the one before, since all of them fail once the device is gone. */
export async function cleanUp(...steps: (() => unknown)[]): Promise<void> {
  for (const step of steps) {
    try {
      await step();
    } catch {}
  }
}
