// Synaptics Prometheus. An operation is one request, then a run of replies that each wait behind an interrupt.
import { concatBytes, NO_BYTES, toHex, viewOf } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { HR, type Hresult } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { ANY_FINGER, FINGER_NAMES } from '../../../winbio/sub-factor.ts';
import {
  type Chip,
  decodeUserId,
  type Enrollment,
  encodeUserId,
  type Owner,
  Refusal,
  type Verdict,
} from '../../chip/chip.ts';
import type { TransferOptions, UsbDriver, UsbLink } from '../driver.ts';
import { BRIEFLY, cleanUp } from '../transport.ts';

interface Operation {
  name: string;
  request: number;
  success: number;
  failure: number;
}

const INIT = { name: 'start', request: 0x11, success: 0x13, failure: 0x12 };
const CANCEL = { name: 'cancel', request: 0x41, success: 0x42, failure: 0x43 };
const ENROLL = { name: 'enroll', request: 0x51, success: 0x59, failure: 0x58, progress: 0x55 };
const VERIFY = { name: 'verify', request: 0x65, success: 0x68, failure: 0x67 };
const LIST = { name: 'list', request: 0x71, success: 0x76, failure: 0x79, page: 0x75, next: 0x72 };
const DELETE = { name: 'delete', request: 0x81, success: 0x83, failure: 0x82 };
const ERASE = { name: 'erase', request: 0x84, success: 0x86, failure: 0x85 };
const POWER_DOWN = { name: 'power down', request: 0xa1, success: 0xa2, failure: 0xa3 };
const IDENTIFY = { name: 'identify', request: 0xe1, success: 0x64, failure: 0x63, another: 0xe2, next: 0xe3 };
const GENERAL_ERROR = 0xc1;

const Code = {
  BUSY: 102,
  REFUSED: 103,
  POOR_TOUCH: 213,
  ENROLLED: 303,
  NO_MATCH: 404,
  FULL: 501,
  EMPTY: 502,
  ABSENT: 504,
};
const NOBODY = [Code.NO_MATCH, Code.EMPTY, Code.ABSENT];
const REFUSALS = new Map<number, [Hresult, string]>([
  [Code.BUSY, [HR.WINBIO_E_DEVICE_BUSY, 'it is busy']],
  [Code.ENROLLED, [HR.WINBIO_E_DUPLICATE_ENROLLMENT, 'this finger is enrolled already']],
  [Code.FULL, [HR.WINBIO_E_DATABASE_FULL, 'its store is full']],
]);
const MAX_ID_BYTES = 100;
/** For the operations that need no finger. Erasing the flash is the slowest. */
const UNATTENDED = { timeout: 15_000 };

const PRODUCTS = '00bd 00c2 00df 00f0 00f9 00fc 0100 0103 0104 0106 0123 0124 0126 0129 015f 0168 0173';

export const synaptics: UsbDriver<Chip> = {
  name: 'Synaptics Prometheus',
  route: 'usb',
  ids: PRODUCTS.split(' ').map((product) => `06cb:${product}`),
  open: (link) => new Prometheus(link).start(),
};

interface Reply {
  id: number;
  payload: Uint8Array;
  /** Present when the operation failed. */
  code?: number;
}

function failure({ name }: Operation, code: number): Error {
  const refusal = REFUSALS.get(code);
  const message = `The chip would not ${name}: ${refusal?.[1] ?? `error ${code}`}.`;
  return refusal ? new Refusal(refusal[0], message) : new Fault(message);
}

const ownerAt = (bytes: Uint8Array): Owner => ({ name: decodeUserId(bytes.subarray(1)), finger: bytes[0] });

class Prometheus implements Chip {
  readonly facts: Chip['facts'];
  readonly notices = [];
  readonly #link: UsbLink;
  /** Identifying needs candidates, and some firmware cannot list them. Then these are all there is to go on. */
  readonly #namesSeen = new Set<string>();
  #sequence = 0;
  /** The first reply to a request comes without an interrupt. */
  #replyDue = false;

  constructor(link: UsbLink) {
    this.#link = link;
    this.facts = { manufacturer: 'Synaptics', model: `Prometheus ${link.id}`, kind: 'touch' };
  }

  async start(): Promise<this> {
    await this.#link.write(0x01, [0x01]);
    const version = await this.#link.read(0x81, 40);
    if (version.length < 12 || version[0] || version[1]) throw new Fault('The chip did not give its version.');
    this.facts.firmware = { major: version[10], minor: version[11] };
    // The first try clears up after a program that left the chip busy. A chip that has started refuses the second.
    if ((await this.#run(INIT)).code === Code.BUSY) await this.#run(CANCEL);
    const { code } = await this.#run(INIT);
    if (code !== undefined && code !== Code.REFUSED) throw failure(INIT, code);
    return this;
  }

  async enroll(owner: Owner): Promise<Enrollment> {
    const request = concatBytes([0, owner.finger], encodeUserId(owner.name, MAX_ID_BYTES));
    let state: 'idle' | 'running' | 'stored' = 'idle';
    let percent = 0;
    return {
      touch: async (signal) => {
        if (state === 'idle') {
          await this.#begin(ENROLL, request);
          state = 'running';
          percent = 0;
        }
        let reply: Reply;
        do reply = await this.#next(ENROLL, { signal }, ENROLL.progress);
        while (reply.id === ENROLL.progress && reply.payload[0] >= 100);
        if (reply.id === ENROLL.progress) {
          const wasted = reply.payload[0] <= percent;
          percent = reply.payload[0];
          return wasted ? { rejectDetail: RejectDetail.POOR_QUALITY, percent } : { percent };
        }
        state = reply.code === undefined ? 'stored' : 'idle';
        if (reply.code === Code.POOR_TOUCH) return { rejectDetail: RejectDetail.POOR_QUALITY, percent: 0 };
        if (reply.code !== undefined) throw failure(ENROLL, reply.code);
        this.#namesSeen.add(owner.name);
        return { percent: 100 };
      },
      discard: async () => {
        if (state === 'running') await cleanUp(() => this.#run(CANCEL, NO_BYTES, BRIEFLY));
        if (state === 'stored') await this.remove(owner);
      },
    };
  }

  async match(name: string | undefined, signal: AbortSignal): Promise<Verdict> {
    const operation = name === undefined ? IDENTIFY : VERIFY;
    const names = name === undefined ? await this.#candidates() : [name];
    if (!names.length) return {};
    const ids = names.map((candidate) => encodeUserId(candidate, MAX_ID_BYTES));
    const offers = ids.map((id) => concatBytes([1, id.length], id));
    await this.#begin(operation, operation === VERIFY ? ids[0] : concatBytes([ids.length], offers[0]));
    try {
      let reply = await this.#next(operation, { signal }, IDENTIFY.another);
      for (let offered = 1; reply.id === IDENTIFY.another; offered++) {
        await this.#send(IDENTIFY.next, offers[offered]);
        reply = await this.#next(operation, { signal }, IDENTIFY.another);
      }
      const { code, payload } = reply;
      if (code === Code.POOR_TOUCH) return { rejectDetail: RejectDetail.POOR_QUALITY };
      if (code === undefined) return { owner: ownerAt(payload.subarray(2)), score: payload[0] + payload[1] / 100 };
      if (NOBODY.includes(code)) return {};
      throw failure(operation, code);
    } catch (error) {
      if (signal.aborted) await cleanUp(() => this.#run(CANCEL, NO_BYTES, BRIEFLY));
      throw error;
    }
  }

  async list(): Promise<Owner[]> {
    const owners: Owner[] = [];
    await this.#begin(LIST);
    for (;;) {
      const { id, payload, code } = await this.#next(LIST, UNATTENDED, LIST.page);
      if (id === LIST.success || code === Code.EMPTY) return owners;
      if (code !== undefined) throw new Refusal(HR.E_NOTIMPL, `The chip would not list its templates: error ${code}.`);
      for (let at = 2; at + 2 < payload.length; at += 1 + payload[at])
        owners.push(ownerAt(payload.subarray(at + 2, at + 1 + payload[at])));
      await this.#send(LIST.next);
    }
  }

  async remove({ name, finger }: Owner): Promise<boolean> {
    const id = encodeUserId(name, MAX_ID_BYTES);
    let removed = false;
    for (const position of finger === ANY_FINGER ? FINGER_NAMES.map((_, i) => i + 1) : [finger]) {
      const { code } = await this.#run(DELETE, concatBytes([position], id));
      if (code === undefined) removed = true;
      else if (!NOBODY.includes(code)) throw failure(DELETE, code);
    }
    return removed;
  }

  async erase(): Promise<void> {
    const { code } = await this.#run(ERASE);
    if (code !== undefined && code !== Code.EMPTY) throw failure(ERASE, code);
    this.#namesSeen.clear();
  }

  async close(): Promise<void> {
    await this.#run(POWER_DOWN);
  }

  async #candidates(): Promise<string[]> {
    try {
      return [...new Set((await this.list()).map(({ name }) => name))];
    } catch (error) {
      if (error instanceof Refusal && this.#namesSeen.size) return [...this.#namesSeen];
      throw error;
    }
  }

  async #run(operation: Operation, payload = NO_BYTES, wait: TransferOptions = UNATTENDED): Promise<Reply> {
    await this.#begin(operation, payload, wait);
    return this.#next(operation, wait);
  }

  #begin({ request }: Operation, payload?: Uint8Array, wait?: TransferOptions): Promise<void> {
    this.#sequence = (this.#sequence % 255) + 1;
    return this.#send(request, payload, wait);
  }

  async #send(id: number, payload = NO_BYTES, wait?: TransferOptions): Promise<void> {
    await this.#link.write(0x01, concatBytes([0xa7, 0xfe, this.#sequence, id, payload.length], payload), wait);
    this.#replyDue = true;
  }

  /** Skips to the operation's end, or to the one reply on the way that needs attention. */
  async #next(operation: Operation, wait: TransferOptions, interim?: number): Promise<Reply> {
    for (;;) {
      if (!this.#replyDue) {
        while (!((await this.#link.read(0x83, 7, wait))[0] & 0x04));
        await this.#link.write(0x01, [0xa8]);
      }
      this.#replyDue = false;
      const reply = await this.#link.read(0x81, 266);
      if (reply.length < 6 || reply[2] !== 0xfe || reply.length < 6 + reply[5])
        throw new Fault(`The chip sent a damaged reply, which starts with ${toHex(reply.subarray(0, 6))}.`);
      const [id, payload] = [reply[4], reply.subarray(6, 6 + reply[5])];
      if (id === operation.success || id === interim) return { id, payload };
      if (id === operation.failure || id === GENERAL_ERROR)
        return { id, payload, code: payload.length < 2 ? 0 : viewOf(payload).getUint16(0) };
    }
  }
}
