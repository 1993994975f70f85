// A secure match-on-chip sensor with no hardware: the virtual sensor's fingers, and the reference matcher as its firmware.
import { randomBytes } from 'node:crypto';
import {
  compare,
  DEFAULT_THRESHOLD,
  decodeTemplate,
  Enrollment,
  type FeatureSet,
  MAX_SAMPLES,
} from '../../engine/index.ts';
import { sha256 } from '../../system/secure-connection/keys.ts';
import { fromHex, NO_BYTES, sameBytes, toHex } from '../../winbio/bytes.ts';
import { HR } from '../../winbio/hresult.ts';
import { type ConnectionRequest, DIGEST_BYTES } from '../../winbio/secure-connection.ts';
import { Refusal } from '../chip/chip.ts';
import type { Progress, SecureChip, SecureFacts } from '../secure-chip/chip.ts';
import { SecureChipDevice } from '../secure-chip/device.ts';
import { TEST_ROOT } from './chip-certificates.ts';
import { ChipConnection } from './chip-connection.ts';
import { type Flash, flashIn } from './chip-flash.ts';
import type { ChipFlaw } from './chip-flaws.ts';
import { ChipSensor } from './chip-sensor.ts';
import type { VirtualOptions } from './options.ts';

/** The templates are kept beside `db`. Without one they last as long as the chip. */
export function openVirtualChip(
  options: VirtualOptions,
  db?: string,
): { device: SecureChipDevice; secure: SecureFacts } {
  const chip = new VirtualChip(options, db ? flashIn(`${db}.chip`) : new Map());
  return { device: new SecureChipDevice(chip), secure: chip.secure };
}

export class VirtualChip implements SecureChip {
  readonly standard: ChipSensor;
  readonly secure = { anchors: [TEST_ROOT] };
  readonly notices = [];
  readonly touches = MAX_SAMPLES;
  readonly #flaw?: ChipFlaw;
  readonly #connection: ChipConnection;
  readonly #flash: Flash;
  #enrolling = { id: NO_BYTES, enrollment: new Enrollment(), touches: [] as FeatureSet[] };
  #firstNonce?: Uint8Array;

  constructor(options: VirtualOptions, flash: Flash) {
    this.standard = new ChipSensor(options);
    this.#flaw = options.chip?.flaw;
    this.#connection = new ChipConnection(this.#flaw);
    this.#flash = flash;
  }

  async connect(request: ConnectionRequest): ReturnType<SecureChip['connect']> {
    return this.#connection.answer(request);
  }

  async begin(): Promise<Uint8Array> {
    const nonce = randomBytes(DIGEST_BYTES);
    this.#enrolling = { id: this.#connection.keys.mac('enroll', nonce), enrollment: new Enrollment(), touches: [] };
    return nonce;
  }

  async update(): Promise<Progress> {
    const { enrollment, touches } = this.#enrolling;
    const rejectDetail = enrollment.add(this.#touch);
    if (!rejectDetail) touches.push(this.#touch);
    return { percent: enrollment.percentComplete, rejectDetail };
  }

  async duplicate(): Promise<Uint8Array | undefined> {
    return this.#search(this.#enrolling.touches);
  }

  async commit(id: Uint8Array): Promise<void> {
    if (!sameBytes(id, this.#enrolling.id))
      throw new Refusal(HR.E_INVALIDARG, "The id is not the MAC of this enrollment's nonce.");
    this.#flash.set(toHex(id), this.#enrolling.enrollment.template());
  }

  /** The next enrollment starts afresh anyway. */
  async discard(): Promise<void> {}

  async match(nonce: Uint8Array): ReturnType<SecureChip['match']> {
    const { keys } = this.#connection;
    const found = this.#search([this.#touch]);
    if (!found) return undefined;
    const id = this.#flaw === 'unknown-id' ? sha256(found) : found;
    this.#firstNonce ??= nonce;
    return { id, mac: keys.mac('identify', this.#flaw === 'repeated-answer' ? this.#firstNonce : nonce, id) };
  }

  async list(): Promise<Uint8Array[]> {
    return [...this.#flash.keys()].map(fromHex);
  }

  async remove(ids: Uint8Array[]): Promise<void> {
    for (const id of ids) this.#flash.delete(toHex(id));
  }

  get #touch(): FeatureSet {
    if (this.standard.touch) return this.standard.touch;
    throw new Refusal(HR.WINBIO_E_INVALID_DEVICE_STATE, 'The chip holds no touch.');
  }

  #search(touches: FeatureSet[]): Uint8Array | undefined {
    const scored = [...this.#flash.keys()].map((id) => ({ id, score: this.#score(id, touches) }));
    const [best] = scored.sort((a, b) => b.score - a.score);
    return best?.score >= DEFAULT_THRESHOLD ? fromHex(best.id) : undefined;
  }

  /** A damaged template matches nothing, and can still be deleted. */
  #score(id: string, touches: FeatureSet[]): number {
    const bytes = this.#flash.get(id) ?? NO_BYTES;
    try {
      const template = decodeTemplate(bytes);
      return Math.max(...touches.map((touch) => compare(touch, template)));
    } catch {
      return 0;
    }
  }
}
