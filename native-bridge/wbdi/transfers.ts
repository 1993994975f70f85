import { AsyncLocalStorage } from 'node:async_hooks';

/** One finished USB or HID transfer, as the trace shows it. */
export interface Transfer {
  /** Such as `USB bulk IN 81`. */
  name: string;
  args?: Record<string, string | number>;
  /** Left out where it may hold a key or something derived from a PIN. */
  data?: Uint8Array;
  error?: string;
  milliseconds: number;
}

/** Whoever serves an IOCTL runs it inside a listener, so each transfer appears under the request that caused it. */
export const transferListener = new AsyncLocalStorage<(transfer: Transfer) => void>();
