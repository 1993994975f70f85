// CTAPHID: how a FIDO2 key's messages are cut into 64-byte reports.
import { concatBytes, NO_BYTES, sameBytes } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import type { HidLink, TransferOptions } from '../driver.ts';
import { BRIEFLY, cleanUp, hex } from '../transport.ts';

const REPORT_SIZE = 64;
const Command = { INIT: 0x86, CBOR: 0x90, CANCEL: 0x91, KEEP_ALIVE: 0xbb, ERROR: 0xbf };
const CHANNEL_BUSY = 0x06;
/** It only tells our answer from another program's, so a fixed one will do, and it lets recorded traffic replay. */
const NONCE = new Uint8Array(8).fill(1);

export function toReports(channel: Uint8Array, command: number, data: Uint8Array): Uint8Array[] {
  const reports: Uint8Array[] = [];
  for (let sent = 0; sent < data.length || !reports.length; ) {
    const head = concatBytes(channel, reports.length ? [reports.length - 1] : [command, data.length >> 8, data.length]);
    const part = data.subarray(sent, sent + REPORT_SIZE - head.length);
    reports.push(concatBytes(head, part, new Uint8Array(REPORT_SIZE - head.length - part.length)));
    sent += part.length;
  }
  return reports;
}

export class CtapHid {
  readonly #link: HidLink;
  #channel: Uint8Array = new Uint8Array(4).fill(0xff);
  #unread = NO_BYTES;

  constructor(link: HidLink) {
    this.#link = link;
  }

  /** Asks for a channel of our own. */
  async init(): Promise<{ speaksCbor: boolean; firmware: { major: number; minor: number } }> {
    await this.#send(Command.INIT, NONCE, {});
    let reply: Uint8Array;
    do reply = await this.#receive(Command.INIT, {});
    while (reply.length < 17 || !sameBytes(reply.subarray(0, 8), NONCE));
    this.#channel = reply.slice(8, 12);
    return { speaksCbor: (reply[16] & 0x04) !== 0, firmware: { major: reply[13], minor: reply[14] } };
  }

  async cbor(request: Uint8Array, { signal, secret }: TransferOptions): Promise<Uint8Array> {
    await this.#send(Command.CBOR, request, { secret });
    try {
      return await this.#receive(Command.CBOR, { signal, secret });
    } catch (error) {
      // A cancelled request is still answered, and that answer must not be taken for the next one's.
      if (signal?.aborted)
        await cleanUp(
          () => this.#send(Command.CANCEL, NO_BYTES, {}),
          () => this.#receive(Command.CBOR, { ...BRIEFLY, secret }),
        );
      throw error;
    }
  }

  async #send(command: number, data: Uint8Array, options: TransferOptions): Promise<void> {
    for (const report of toReports(this.#channel, command, data))
      await this.#link.write(concatBytes([0], report), options);
  }

  async #receive(command: number, options: TransferOptions): Promise<Uint8Array> {
    let first: Uint8Array;
    do first = await this.#nextReport(options);
    while (first[4] === Command.KEEP_ALIVE || first[4] < 0x80);
    if (first[4] === Command.ERROR && first[7] === CHANNEL_BUSY) throw new Fault('Another program is using the key.');
    if (first[4] !== command) throw new Fault(`The key answered with command ${hex(first[4])}, code ${hex(first[7])}.`);
    const length = (first[5] << 8) | first[6];
    let data = first.subarray(7);
    for (let counter = 0; data.length < length; counter++) {
      const report = await this.#nextReport({ secret: options.secret });
      if (report[4] !== counter) throw new Fault("A part of the key's answer is missing.");
      data = concatBytes(data, report.subarray(5));
    }
    return data.subarray(0, length);
  }

  /** Skips other programs' channels. One read may hold several reports. */
  async #nextReport(options: TransferOptions): Promise<Uint8Array> {
    for (;;) {
      while (this.#unread.length < REPORT_SIZE)
        this.#unread = concatBytes(this.#unread, await this.#link.read(options));
      const report = this.#unread.subarray(0, REPORT_SIZE);
      this.#unread = this.#unread.subarray(REPORT_SIZE);
      if (sameBytes(report.subarray(0, 4), this.#channel)) return report;
    }
  }
}
