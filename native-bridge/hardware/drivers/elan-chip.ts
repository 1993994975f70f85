// Elan's match-on-chip sensors: ten slots, each with a user id and one finger whose position the chip does not keep.
import { setTimeout as sleep } from 'node:timers/promises';
import { concatBytes, fromHex, toHex } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { HR } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import {
  type Chip,
  decodeUserId,
  type Enrollment,
  encodeUserId,
  type Owner,
  Refusal,
  UNSPECIFIED_FINGER,
  type Verdict,
} from '../../chip/chip.ts';
import type { UsbDriver, UsbLink } from '../driver.ts';
import { BRIEFLY, cleanUp } from '../transport.ts';

const TOUCHES: Record<string, number> = {
  '04f3:0c7d': 9,
  '04f3:0c7e': 9,
  '04f3:0c82': 9,
  '04f3:0c88': 9,
  '04f3:0c8c': 11,
  '04f3:0c8d': 17,
  '04f3:0c99': 14,
};
const Command = {
  READY: '40 ff 00',
  SET_MODE: '40 ff 14 03',
  FIRMWARE: '40 19',
  SIZE: '00 0c',
  COUNT: '40 ff 04',
  IS_KNOWN: '40 ff 22',
  ENROLL: '40 ff 01',
  STORE: '40 ff 11 00 00',
  READ_SLOT: '43 21',
  MATCH: '40 ff 73 00 00',
  DELETE: '40 ff 13',
  STOP: '40 ff 02',
};
const Endpoint = { COMMAND: 0x01, REPLY: 0x83, TOUCH: 0x84 };
const REJECTS = new Map<number, number>([
  [0x41, RejectDetail.TOO_HIGH],
  [0x42, RejectDetail.TOO_LEFT],
  [0x43, RejectDetail.TOO_LOW],
  [0x44, RejectDetail.TOO_RIGHT],
  [0xfb, RejectDetail.POOR_QUALITY],
  [0xfe, RejectDetail.TOO_SHORT],
]);
const READY = 0x03;
const NO_MATCH = 0xfd;
const SLOTS = 10;
const MAX_ID_BYTES = 92;

export const elanChip: UsbDriver<Chip> = {
  name: 'Elan match-on-chip sensor',
  route: 'usb',
  ids: Object.keys(TOUCHES),
  open: (link) => new ElanChip(link).start(),
};

/** A command with a user's record behind it, padded to its size. */
function withRecord(command: string, name: string, size: number): Uint8Array {
  const id = encodeUserId(name, MAX_ID_BYTES);
  const padded = new Uint8Array(size);
  padded.set(concatBytes(fromHex(command), [0, 0, id.length], id));
  return padded;
}

const rejection = (result: number): Verdict => ({ rejectDetail: REJECTS.get(result) ?? RejectDetail.POOR_QUALITY });

class ElanChip implements Chip {
  readonly facts: Chip['facts'] = { manufacturer: 'Elan', model: '', kind: 'touch' };
  readonly notices = [
    'This chip keeps one finger for each name, and not its position. Enrolling a name again replaces it.',
  ];
  readonly touches: number;
  readonly #link: UsbLink;

  constructor(link: UsbLink) {
    this.#link = link;
    this.touches = TOUCHES[link.id];
  }

  async start(): Promise<this> {
    for (let poll = 0; (await this.#result(fromHex(Command.READY))) !== READY; poll++) {
      if (poll === 100) throw new Fault('The chip did not become ready.');
      await sleep(20);
    }
    await this.#result(fromHex(Command.SET_MODE));
    const [major, minor] = await this.#ask(fromHex(Command.FIRMWARE), 2);
    const [lastColumn, , lastRow] = await this.#ask(fromHex(Command.SIZE), 4);
    this.facts.firmware = { major, minor };
    this.facts.model = `${this.#link.id}, ${lastColumn + 1} x ${lastRow + 1}`;
    await this.#result(fromHex(Command.COUNT));
    return this;
  }

  async enroll({ name }: Owner): Promise<Enrollment> {
    const query = withRecord(Command.IS_KNOWN, name, 98);
    const count = await this.#result(fromHex(Command.COUNT));
    if (!(await this.#result(query)) && count >= SLOTS)
      throw new Refusal(HR.WINBIO_E_DATABASE_FULL, `All ${SLOTS} of the chip's slots are taken.`);
    let good = 0;
    return {
      touch: async (signal) => {
        const result = await this.#touch(concatBytes(fromHex(Command.ENROLL), [count, this.touches, good, 0]), signal);
        return result ? rejection(result) : { percent: Math.floor((100 * ++good) / this.touches) };
      },
      commit: async () => {
        if (await this.#result(withRecord(Command.STORE, name, 128)))
          throw new Refusal(HR.WINBIO_E_DATABASE_WRITE_ERROR, 'The chip did not store the template.');
      },
      discard: () => this.close(),
    };
  }

  /** The chip only identifies. The engine adapter compares the names. */
  async match(_name: string | undefined, signal: AbortSignal): Promise<Verdict> {
    await this.#result(fromHex(Command.SET_MODE));
    const result = await this.#touch(fromHex(Command.MATCH), signal);
    if (result < SLOTS) return { owner: await this.#ownerOf(result) };
    return result === NO_MATCH ? {} : rejection(result);
  }

  async list(): Promise<Owner[]> {
    await this.#result(fromHex(Command.COUNT));
    const owners: (Owner | undefined)[] = [];
    for (let slot = 0; slot < SLOTS; slot++) owners.push(await this.#ownerOf(slot));
    return owners.filter((owner) => owner !== undefined);
  }

  async remove({ name }: Owner): Promise<boolean> {
    return (await this.#result(withRecord(Command.DELETE, name, 128))) === 0;
  }

  close(): Promise<void> {
    return this.#link.write(Endpoint.COMMAND, fromHex(Command.STOP), BRIEFLY);
  }

  async #ownerOf(slot: number): Promise<Owner | undefined> {
    const reply = await this.#ask(concatBytes(fromHex(Command.READ_SLOT), [slot]), 97);
    if (reply[1] !== 0) return undefined;
    return { name: decodeUserId(reply.subarray(5, 5 + reply[4])), finger: UNSPECIFIED_FINGER };
  }

  async #touch(command: Uint8Array, signal: AbortSignal): Promise<number> {
    try {
      return await this.#result(command, signal);
    } finally {
      if (signal.aborted) await cleanUp(() => this.close());
    }
  }

  async #result(command: Uint8Array, signal?: AbortSignal): Promise<number> {
    const reply = await this.#ask(command, 2, signal);
    if (reply[0] !== 0x40) throw new Fault(`The chip answered ${toHex(command.subarray(0, 3))} with ${toHex(reply)}.`);
    return reply[1];
  }

  /** With a signal, the reply is one that waits for a finger. */
  async #ask(command: Uint8Array, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    await this.#link.write(Endpoint.COMMAND, command);
    let reply: Uint8Array;
    do reply = await this.#link.read(signal ? Endpoint.TOUCH : Endpoint.REPLY, length, { signal });
    while (!reply.length);
    if (reply.length < 2) throw new Fault('The chip sent a reply of only one byte.');
    return reply;
  }
}
