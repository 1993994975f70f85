// OVERLAPPED in both directions. Outside Windows there are no events, and its Internal field alone says when it is done.
import { setTimeout } from 'node:timers/promises';
import type { Overlapped } from '../../winbio/wbdi.ts';
import { CreateEventW, isEventSet, kernel32, OVERLAPPED, onWindows, STATUS_PENDING } from '../windows/win32.ts';
import { allocate, NULL, readValue, writeAddress } from './memory.ts';
import { watch } from './threads.ts';

const POLL_INTERVAL_MS = 4;

const SetEvent = kernel32('int SetEvent(uint64)');
const ResetEvent = kernel32('int ResetEvent(uint64)');

/** Windows ignores the lowest bit, which only keeps the completion away from a port. */
const eventOf = (address: bigint): bigint => (onWindows ? readValue(address, OVERLAPPED).hEvent & ~1n : NULL);

export const canSignal = (address: bigint): boolean => address !== NULL && (!onWindows || eventOf(address) !== NULL);

/** Marks an OVERLAPPED as pending, and gives the function that completes it. */
export function beginOverlapped(address: bigint): (status: bigint, transferred: number) => void {
  const event = eventOf(address);
  writeAddress(address, STATUS_PENDING);
  if (event) ResetEvent(event);
  return (status, transferred) => {
    writeAddress(address + BigInt(OVERLAPPED.offsetOf('internalHigh')), BigInt(transferred));
    writeAddress(address, status);
    if (event) SetEvent(event);
  };
}

let shown: bigint | undefined;

/** An OVERLAPPED that follows one of ours. One is enough, as a unit has one capture pending at most. */
export function showOverlapped(overlapped: Overlapped): bigint {
  shown ??= allocate(OVERLAPPED.encode({ hEvent: onWindows ? CreateEventW(null, 1, 0, null) : NULL }));
  const complete = beginOverlapped(shown);
  watch(overlapped, () => complete(0n, 0));
  return shown;
}

/** A vendor's OVERLAPPED. */
export class NativeOverlapped implements Overlapped {
  #address: bigint;

  constructor(address: bigint) {
    this.#address = address;
  }

  get signalled(): boolean {
    const event = eventOf(this.#address);
    return event ? isEventSet(event) : readValue(this.#address, OVERLAPPED).internal !== STATUS_PENDING;
  }

  async whenSignalled(): Promise<void> {
    while (!this.signalled) await setTimeout(POLL_INTERVAL_MS);
  }

  /** For when the adapter frees it. It counts as signalled from then on. */
  forget(): void {
    this.#address = NULL;
  }
}
