// Egis's match-on-chip sensors, which speak the secure connection. A template there has an id and nothing else.
import type { Anchor } from '../../../system/secure-connection/anchors.ts';
import { concatBytes, fromHex, toHex } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { HR } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import {
  type ConnectionRequest,
  DIGEST_BYTES,
  PUBLIC_KEY_BYTES,
  SIGNATURE_BYTES,
} from '../../../winbio/secure-connection.ts';
import { Refusal } from '../../chip/chip.ts';
import type { Progress, SecureChip } from '../../secure-chip/chip.ts';
import { splitIds } from '../../secure-chip/requests.ts';
import { touchDevice } from '../../secure-chip/touch-device.ts';
import type { SensorFacts, WbdiDevice } from '../../wbdi/device.ts';
import type { TransferOptions, UsbDriver, UsbLink } from '../driver.ts';
import { BRIEFLY, cleanUp, hex } from '../transport.ts';
import { decodeFrame, encodeFrame, fieldsOf, type Reply, word } from './egis-frames.ts';

/** The fourth byte of Match, which is all that tells the two generations apart. */
const MATCH_MODES: Record<string, number> = Object.fromEntries([
  ...['0582', '0583', '0584', '0586', '0587'].map((product) => [`1c7a:${product}`, 0x00]),
  ...['05a1', '05a5', '05b1', '05d5'].map((product) => [`1c7a:${product}`, 0x80]),
]);
const Command = {
  Version: '50 7f 00 00 00 00 0c',
  List: '50 19 04 00 00 01 40',
  Delete: '50 18 04 00 00',
  Connect: '50 57 01 00 00 00 62 20',
  Reconnect: '50 57 02 00 00 00 21 20',
  Reset: '50 1a 00 00',
  Arm: '50 17 01',
  Check: '50 17 02 00',
  Match: '50 17 03',
  Begin: '50 16 01 00 00 00 20',
  Capture: '50 16 02 01',
  AfterTouch: '50 7a 00 00 00 00 80',
  Progress: '50 16 02 02 00 00 02',
  Finish: '50 16 05 00 00 00 20',
  Commit: '50 16 03 00 00 00 20',
  Discard: '50 16 04 00',
};
const Status = { DONE: 0x9000, WAITING: 0x9100, NO_MATCH: 0x9004, EMPTY: 0x65fe, OFF_CENTRE: 0x6491, REJECTED: 0x6497 };
const Endpoint = { COMMAND: 0x02, REPLY: 0x81, TOUCH: 0x83 };
/** Request, index and length of the control reads that open the sensor. */
const GREETINGS = [
  [0x20, 4, 16],
  [0x20, 4, 40],
  [0x52, 0, 8],
];
const TOUCHED = '90009000';
const SLOTS = 10;

/** The issuer of the 0582's model certificate. It is certified by Microsoft's root, through its PCA of 2018. */
const EGIS_CA: Anchor = {
  name: 'Windows Hello 2096ADCC CA 2021',
  publicKey:
    '3059301306072a8648ce3d020106082a8648ce3d0301070342000495a03ef978e067a246b4ee0377f5793eb4a4094158cef29bb592721ab3de181ed564bc454c4f55e76ed1fecc09efd1e8ee9156357b1d6ab873a8e8f45c288801',
  note: "That is Microsoft's CA for Egis, which the driver knows by its key.",
  withoutIntermediates: 'This sensor sends only its model certificate. On Windows its driver adds the intermediates.',
};

export const egisChip: UsbDriver<SecureChip> = {
  name: 'Egis match-on-chip sensor',
  route: 'usb',
  ids: Object.keys(MATCH_MODES),
  open: (link) => new EgisChip(link).start(),
};

interface Asking extends TransferOptions {
  /** The statuses that are no failure: DONE, unless others are given. */
  expected?: number[];
}

class EgisChip implements SecureChip {
  readonly standard: WbdiDevice;
  readonly secure = { anchors: [EGIS_CA], identifiesFirst: true };
  readonly notices = [];
  readonly #link: UsbLink;
  readonly #facts: SensorFacts;
  /** What the chip held before the last touch outside an enrollment, and whether one is to follow. */
  #armed = { ids: [] as Uint8Array[], forEnrollment: false };
  #enrolling?: { percent: number; finished?: Reply };

  constructor(link: UsbLink) {
    this.#link = link;
    this.#facts = { manufacturer: 'Egis', model: link.id, kind: 'touch', maxPixels: 0 };
    this.standard = touchDevice(this.#facts, (forEnrollment, signal) => this.#touch(forEnrollment, signal));
  }

  async start(): Promise<this> {
    for (const [request, index, length] of GREETINGS)
      await this.#link.controlIn({ requestType: 0xc0, request, value: 0, index }, length);
    // Such as 9050.1.1.81.
    const version = new TextDecoder().decode((await this.#ask('Version')).data);
    const [major = 0, minor = 0] = version.match(/\d+/g)?.slice(-2).map(Number) ?? [];
    this.#facts.firmware = { major, minor };
    return this;
  }

  async connect({ hostRandom, hostPublicKey }: ConnectionRequest): ReturnType<SecureChip['connect']> {
    if (!hostPublicKey) {
      const { data, status } = await this.#exchange('Reconnect', concatBytes(hostRandom, word(DIGEST_BYTES)));
      if (status === Status.DONE) return fieldsOf('Reconnect', data, { mac: DIGEST_BYTES });
      throw new Refusal(
        HR.ERROR_NOT_SUPPORTED,
        `The chip has no keys, or cannot reconnect (status ${hex(status, 4)}).`,
      );
    }
    const { data } = await this.#ask('Connect', concatBytes(hostRandom, hostPublicKey, word(0)));
    const sizeAt = 1 + DIGEST_BYTES;
    return fieldsOf('Connect', data, {
      randomSize: 1,
      deviceRandom: DIGEST_BYTES,
      modelCertificateSize: 2,
      modelCertificate: (data[sizeAt] << 8) | data[sizeAt + 1],
      devicePublicKey: PUBLIC_KEY_BYTES,
      firmwarePublicKey: PUBLIC_KEY_BYTES,
      firmwareHash: DIGEST_BYTES,
      modelSignature: SIGNATURE_BYTES,
      deviceSignature: SIGNATURE_BYTES,
      mac: DIGEST_BYTES,
    });
  }

  async match(nonce: Uint8Array): ReturnType<SecureChip['match']> {
    const { ids, forEnrollment } = this.#armed;
    const body = concatBytes(nonce, ...ids);
    const input = concatBytes([MATCH_MODES[this.#link.id], 0], word(body.length), body, word(2 * DIGEST_BYTES));
    const { data, status } = await this.#ask('Match', input, { expected: [Status.DONE, Status.NO_MATCH] });
    if (!forEnrollment) await this.#ask('Reset');
    return status === Status.DONE ? fieldsOf('Match', data, { mac: DIGEST_BYTES, id: DIGEST_BYTES }) : undefined;
  }

  async begin(): Promise<Uint8Array> {
    if (this.#armed.ids.length >= SLOTS)
      throw new Refusal(HR.WINBIO_E_DATABASE_FULL, `All ${SLOTS} of the chip's slots are taken.`);
    const { nonce } = fieldsOf('Begin', (await this.#ask('Begin')).data, { nonce: DIGEST_BYTES });
    this.#enrolling = { percent: 0 };
    return nonce;
  }

  async update(): Promise<Progress> {
    await this.#ask('AfterTouch');
    const expected = [Status.DONE, Status.OFF_CENTRE, Status.REJECTED];
    const { data, status } = await this.#ask('Progress', [], { expected });
    // The chip does not say to which side a touch was off centre.
    if (status !== Status.DONE)
      return { percent: this.#enrolling?.percent ?? 0, rejectDetail: RejectDetail.POOR_QUALITY };
    const { accepted, needed } = fieldsOf('Progress', data, { accepted: 1, needed: 1 });
    this.#enrolling = { percent: accepted[0] >= needed[0] ? 100 : Math.floor((100 * accepted[0]) / needed[0]) };
    return this.#enrolling;
  }

  async duplicate(): Promise<Uint8Array | undefined> {
    const finished =
      this.#enrolling?.finished ?? (await this.#ask('Finish', [], { expected: [Status.NO_MATCH, Status.DONE] }));
    this.#enrolling = { percent: 100, finished };
    // Only "no match" was ever recorded. The command asks for 32 bytes, which would be the duplicate's id.
    return finished.status === Status.DONE && finished.data.length === DIGEST_BYTES ? finished.data : undefined;
  }

  async commit(id: Uint8Array): Promise<void> {
    // Finish must have been sent.
    await this.duplicate();
    await this.#ask('Commit', id);
    this.#enrolling = undefined;
    await this.#ask('Reset');
  }

  async discard(): Promise<void> {
    this.#enrolling = undefined;
    await this.#exchange('Discard');
    await this.#ask('Reset');
  }

  async list(): Promise<Uint8Array[]> {
    const { data } = await this.#ask('List', [], { expected: [Status.DONE, Status.EMPTY] });
    const size = Math.ceil(data.length / DIGEST_BYTES) * DIGEST_BYTES;
    return splitIds(fieldsOf('List', data, { ids: size }).ids);
  }

  async remove(ids: Uint8Array[]): Promise<void> {
    await this.#ask('Delete', concatBytes(word(ids.length * DIGEST_BYTES), ...ids));
  }

  async #touch(forEnrollment: boolean, signal: AbortSignal): Promise<void> {
    const waiting = { expected: [Status.WAITING] };
    if (!this.#enrolling) this.#armed = { ids: await this.list(), forEnrollment };
    await this.#ask('Reset');
    await (this.#enrolling ? this.#ask('Capture', [], waiting) : this.#ask('Arm', [forEnrollment ? 0 : 1], waiting));
    try {
      while (!toHex(await this.#link.read(Endpoint.TOUCH, 64, { signal })).endsWith(TOUCHED)) signal.throwIfAborted();
    } finally {
      if (signal.aborted) await cleanUp(() => this.#ask('Reset', [], BRIEFLY));
    }
    if (!this.#enrolling) await this.#ask('Check');
  }

  async #ask(
    name: keyof typeof Command,
    input: ArrayLike<number> = [],
    { expected = [Status.DONE], ...options }: Asking = {},
  ): Promise<Reply> {
    const reply = await this.#exchange(name, input, options);
    if (expected.includes(reply.status)) return reply;
    throw new Fault(`The chip answered ${name} with status ${hex(reply.status, 4)}.`);
  }

  async #exchange(
    name: keyof typeof Command,
    input: ArrayLike<number> = [],
    options?: TransferOptions,
  ): Promise<Reply> {
    await this.#link.write(Endpoint.COMMAND, encodeFrame(concatBytes(fromHex(Command[name]), input)), options);
    return decodeFrame(await this.#link.read(Endpoint.REPLY, 4096, options));
  }
}
