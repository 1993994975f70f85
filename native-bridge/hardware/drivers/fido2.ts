// FIDO2 keys with a fingerprint sensor, by CTAP 2.1's bio enrollment. They enroll, list and delete, behind a PIN.
import { decode, encode } from 'cborg';
import { concatBytes, NO_BYTES, toHex } from '../../../winbio/bytes.ts';
import { Fault, InputError } from '../../../winbio/errors.ts';
import { HR, type Hresult } from '../../../winbio/hresult.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { ANY_FINGER } from '../../../winbio/sub-factor.ts';
import { type Chip, type Enrollment, type Owner, Refusal, UNSPECIFIED_FINGER } from '../../chip/chip.ts';
import type { HidDriver, HidLink, TransferOptions } from '../driver.ts';
import { hex } from '../transport.ts';
import { CtapHid } from './ctap-hid.ts';
import { agree, authenticate, type Pin, type PinProtocol } from './ctap-pin.ts';

const Operation = { GET_INFO: 0x04, CLIENT_PIN: 0x06, BIO: 0x09, BIO_PREVIEW: 0x40 };
const PinCommand = { KEY_AGREEMENT: 2, TOKEN: 5, TOKEN_WITH_PERMISSIONS: 9 };
const Bio = { BEGIN: 1, NEXT: 2, CANCEL: 3, LIST: 4, RENAME: 5, DELETE: 6, FACTS: 7 };
const Status = { INVALID_OPTION: 0x2c, USER_ACTION_TIMEOUT: 0x2f };
/** Verdicts 1 to 10 are WINBIO's reject details, number for number. */
const Touch = { GOOD: 0, ENROLLED: 11, NONE: 13, NOT_LIFTED: 14 };
const FINGERPRINT = 1;
const BIO_PERMISSION = 8;
const REFUSALS = new Map<number, [Hresult, string]>([
  [0x17, [HR.WINBIO_E_DATABASE_FULL, 'The key has no room for another finger.']],
  [0x31, [HR.E_ACCESSDENIED, 'The PIN is wrong. It is not tried again, because wrong tries lock the key.']],
  [0x32, [HR.E_ACCESSDENIED, 'The key is locked after too many wrong PINs. Only a reset with its own tool helps.']],
  [0x33, [HR.E_ACCESSDENIED, "The key's permission ran out. Start again."]],
  [0x34, [HR.E_ACCESSDENIED, 'The key takes no more PINs until it has been unplugged.']],
  [0x35, [HR.E_ACCESSDENIED, 'The key has no PIN yet. Set one with its own tool or in a browser.']],
]);

export const fido2: HidDriver<Chip, { pin: Pin }> = {
  name: 'FIDO2 key',
  route: 'hid',
  ids: [],
  usagePage: 0xf1d0,
  open: (link, { pin }) => new Fido2Key(link, pin).start(),
};

/** A CBOR map. CTAP numbers its fields. */
type Fields = Map<number | string, unknown>;
type Values = Record<number, unknown>;

const mapOf = (values: Values): Fields =>
  new Map(Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : [[Number(key), value]])));

function field<T>(fields: Fields | undefined, key: number): T {
  if (fields?.has(key)) return fields.get(key) as T;
  throw new Fault(`The key's answer lacks field ${key}.`);
}

// A template has only a name, so the finger's position goes into that.
const labelOf = ({ name, finger }: Owner): string => (finger === UNSPECIFIED_FINGER ? name : `${name}#${finger}`);

function ownerOf(label: string): Owner {
  const [, name, finger] = /^(.+)#([1-9]\d?|1\d\d|2[0-4]\d|25[0-4])$/s.exec(label) ?? [];
  return name ? { name, finger: Number(finger) } : { name: label, finger: UNSPECIFIED_FINGER };
}

class Fido2Key implements Chip {
  readonly facts: Chip['facts'];
  readonly notices = [
    'A FIDO2 key enrolls, lists and deletes fingers, behind its PIN. It cannot identify or verify here.',
  ];
  touches?: number;
  readonly #ctap: CtapHid;
  readonly #pin: Pin;
  #options: Fields = new Map();
  #protocol: PinProtocol = 1;
  #maxLabelBytes = 64;

  constructor(link: HidLink, pin: Pin) {
    this.#ctap = new CtapHid(link);
    this.#pin = pin;
    this.facts = { manufacturer: 'FIDO2', model: `key ${link.id}`, kind: 'touch' };
  }

  async start(): Promise<this> {
    const { speaksCbor, firmware } = await this.#ctap.init();
    const info = speaksCbor ? await this.#call(Operation.GET_INFO) : undefined;
    this.#options = (info?.get(4) as Fields | undefined) ?? this.#options;
    if (!this.#options.has('bioEnroll') && !this.#options.has('userVerificationMgmtPreview'))
      throw new InputError(`The FIDO2 ${this.facts.model} has no fingerprint sensor.`);
    if ((info?.get(6) as number[] | undefined)?.includes(1) === false) this.#protocol = 2;
    const sensor = await this.#bio(Bio.FACTS);
    this.facts.firmware = firmware;
    if (sensor?.get(2) === 2) this.facts.kind = 'swipe';
    this.touches = sensor?.get(3) as number | undefined;
    this.#maxLabelBytes = (sensor?.get(8) as number | undefined) ?? this.#maxLabelBytes;
    return this;
  }

  async enroll(owner: Owner): Promise<Enrollment> {
    const label = labelOf(owner);
    if (Buffer.byteLength(label) > this.#maxLabelBytes)
      throw new Refusal(
        HR.E_INVALIDARG,
        `The key keeps names of up to ${this.#maxLabelBytes} bytes: "${label}" is longer.`,
      );
    const token = await this.#token();
    if ((await this.#templates(token)).some((template) => labelOf(template.owner) === label))
      throw new Refusal(HR.WINBIO_E_DUPLICATE_ENROLLMENT, 'The key already holds this finger of this user.');
    let id: Uint8Array | undefined;
    let good = 0;
    let stored = false;
    return {
      touch: async (signal) => {
        for (;;) {
          const reply = await this.#bio(id ? Bio.NEXT : Bio.BEGIN, token, id && { 1: id }, signal);
          if (!reply) continue;
          id ??= field<Uint8Array>(reply, 4);
          const [verdict, left] = [field<number>(reply, 5), field<number>(reply, 6)];
          if (verdict === Touch.NONE || verdict === Touch.NOT_LIFTED) continue;
          if (verdict === Touch.ENROLLED)
            throw new Refusal(HR.WINBIO_E_DUPLICATE_TEMPLATE, 'The key already holds this finger.');
          if (verdict !== Touch.GOOD)
            return { rejectDetail: verdict <= RejectDetail.MERGE_FAILURE ? verdict : RejectDetail.POOR_QUALITY };
          stored = left === 0;
          // Now and not at the commit, which may come after the token has run out.
          if (stored) await this.#bio(Bio.RENAME, token, { 1: id, 2: label });
          return { percent: Math.floor((100 * ++good) / (good + left)) };
        }
      },
      discard: async () => {
        await (stored ? this.#bio(Bio.DELETE, await this.#token(), { 1: id }) : this.#bio(Bio.CANCEL));
      },
    };
  }

  async list(): Promise<Owner[]> {
    return (await this.#templates(await this.#token())).map(({ owner }) => owner);
  }

  async remove({ name, finger }: Owner): Promise<boolean> {
    const token = await this.#token();
    const doomed = (await this.#templates(token)).filter(
      ({ owner }) => owner.name === name && (finger === ANY_FINGER || owner.finger === finger),
    );
    for (const { id } of doomed) await this.#bio(Bio.DELETE, token, { 1: id });
    return doomed.length > 0;
  }

  async #templates(token: Uint8Array): Promise<{ id: Uint8Array; owner: Owner }[]> {
    const list = (await this.#bio(Bio.LIST, token))?.get(7) as Fields[] | undefined;
    return (list ?? []).map((template) => {
      const id = field<Uint8Array>(template, 1);
      return { id, owner: ownerOf((template.get(2) as string | undefined) || `hex:${toHex(id)}`) };
    });
  }

  /** Tokens run out, so each action gets its own. */
  async #token(): Promise<Uint8Array> {
    if (this.#pin.problem) throw new Refusal(HR.E_ACCESSDENIED, this.#pin.problem);
    const protocol = this.#protocol;
    const agreement = await this.#call(
      Operation.CLIENT_PIN,
      { 1: protocol, 2: PinCommand.KEY_AGREEMENT },
      { secret: true },
    );
    const theirs = field<Fields>(agreement, 1);
    const secret = agree(protocol, field(theirs, -2), field(theirs, -3));
    const command = this.#options.get('pinUvAuthToken')
      ? { 2: PinCommand.TOKEN_WITH_PERMISSIONS, 9: BIO_PERMISSION }
      : { 2: PinCommand.TOKEN };
    return this.#pin.offer(async (hash) => {
      const request = { 1: protocol, 3: secret.publicKey, 6: secret.encrypt(hash), ...command };
      return secret.decrypt(field(await this.#call(Operation.CLIENT_PIN, request, { secret: true }), 2));
    });
  }

  #bio(command: number, token?: Uint8Array, values?: Values, signal?: AbortSignal): Promise<Fields | undefined> {
    const parameters = values && mapOf(values);
    const signed = concatBytes([FINGERPRINT, command], parameters ? encode(parameters) : NO_BYTES);
    const proof = token && { 4: this.#protocol, 5: authenticate(this.#protocol, token, signed) };
    return this.#call(
      this.#options.has('bioEnroll') ? Operation.BIO : Operation.BIO_PREVIEW,
      { 1: FINGERPRINT, 2: command, 3: parameters, ...proof },
      { signal, secret: token !== undefined },
      // Not faults: there was nothing to list, or nobody touched the key in time.
      command === Bio.LIST ? Status.INVALID_OPTION : signal && Status.USER_ACTION_TIMEOUT,
    );
  }

  /** Gives nothing when the key answers with the `harmless` status. */
  async #call(
    operation: number,
    values?: Values,
    options: TransferOptions = {},
    harmless?: number,
  ): Promise<Fields | undefined> {
    const reply = await this.#ctap.cbor(concatBytes([operation], values ? encode(mapOf(values)) : NO_BYTES), options);
    const [status = 0xff] = reply;
    if (status === 0) return reply.length > 1 ? decode(reply.subarray(1), { useMaps: true }) : new Map();
    if (status === harmless) return undefined;
    const refusal = REFUSALS.get(status);
    throw refusal
      ? new Refusal(...refusal)
      : new Fault(`The key failed operation ${hex(operation)} with status ${hex(status)}.`);
  }
}
