// The cryptography of CTAP's two PIN protocols.
import {
  createCipheriv,
  createDecipheriv,
  createECDH,
  createHash,
  createHmac,
  hkdfSync,
  randomBytes,
} from 'node:crypto';
import { concatBytes, NO_BYTES } from '../../../winbio/bytes.ts';

export type PinProtocol = 1 | 2;

/** A PIN that is offered until a key has once not accepted it. Wrong tries end by locking the key. */
export class Pin {
  #text?: string;
  #refused = false;

  constructor(text?: string) {
    this.#text = text?.normalize('NFC');
  }

  /** Why it cannot be offered, if so. */
  get problem(): string | undefined {
    if (this.#refused)
      return 'The key did not accept this PIN, so it is not tried again. Open the key anew with its PIN.';
    return this.#text ? undefined : "This needs the key's PIN. A script gives it in RIDGEBENCH_PIN.";
  }

  /** An offer that ends in any error counts as refused, since the key may have counted it. */
  async offer<T>(send: (hash: Uint8Array) => Promise<T>): Promise<T> {
    this.#refused = true;
    const answer = await send(sha256(this.#text ?? '').subarray(0, 16));
    this.#refused = false;
    return answer;
  }
}

export interface SharedSecret {
  /** Ours, as a COSE key. */
  publicKey: Map<number, number | Uint8Array>;
  encrypt(plain: Uint8Array): Uint8Array;
  decrypt(sealed: Uint8Array): Uint8Array;
}

const sha256 = (data: string | Uint8Array): Uint8Array => createHash('sha256').update(data).digest();

/** Agrees on a secret with the key whose P-256 point is (x, y). */
export function agree(protocol: PinProtocol, x: Uint8Array, y: Uint8Array): SharedSecret {
  const ecdh = createECDH('prime256v1');
  const point = new Uint8Array(ecdh.generateKeys());
  const z = ecdh.computeSecret(concatBytes([4], x, y));
  const key =
    protocol === 1 ? sha256(z) : new Uint8Array(hkdfSync('sha256', z, new Uint8Array(32), 'CTAP2 AES key', 32));
  // Protocol 1 has a zero IV. Protocol 2 sends a random one ahead of the data.
  const ivSize = protocol === 1 ? 0 : 16;
  const run = (
    create: typeof createCipheriv | typeof createDecipheriv,
    iv: Uint8Array,
    data: Uint8Array,
  ): Uint8Array => {
    const cipher = create('aes-256-cbc', key, ivSize ? iv : new Uint8Array(16)).setAutoPadding(false);
    return concatBytes(cipher.update(data), cipher.final());
  };
  return {
    publicKey: new Map<number, number | Uint8Array>([
      [1, 2],
      [3, -25],
      [-1, 1],
      [-2, point.subarray(1, 33)],
      [-3, point.subarray(33)],
    ]),
    encrypt(plain) {
      const iv = ivSize ? randomBytes(ivSize) : NO_BYTES;
      return concatBytes(iv, run(createCipheriv, iv, plain));
    },
    decrypt: (sealed) => run(createDecipheriv, sealed.subarray(0, ivSize), sealed.subarray(ivSize)),
  };
}

export const authenticate = (protocol: PinProtocol, token: Uint8Array, message: Uint8Array): Uint8Array =>
  createHmac('sha256', token)
    .update(message)
    .digest()
    .subarray(0, protocol === 1 ? 16 : 32);
