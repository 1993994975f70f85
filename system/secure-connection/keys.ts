// The keys of a secure connection and the four MACs made with them. Host and sensor derive the same.
import { createHash, createHmac } from 'node:crypto';
import { concatBytes } from '../../winbio/bytes.ts';
import { DIGEST_BYTES } from '../../winbio/secure-connection.ts';

/** The choices on which firmware goes wrong. */
export interface Dialect {
  /** Of the KDF's counter and length. */
  littleEndian: boolean;
  /** The zero bytes after a label, in the KDF and in a MAC. */
  kdfZeros: number;
  macZeros: number;
  /** The shared secret loses its leading zero bytes, as a big number does. */
  dropsZeros: boolean;
}

export const CORRECT: Dialect = { littleEndian: false, kdfZeros: 1, macZeros: 1, dropsZeros: false };

export interface Agreement {
  /** The x coordinate of ECDH between the host's key and the firmware's. */
  sharedSecret: Uint8Array;
  hostRandom: Uint8Array;
  deviceRandom: Uint8Array;
}

export type Label = 'connect' | 'reconnect' | 'enroll' | 'identify';

export const sha256 = (bytes: Uint8Array | string): Uint8Array =>
  new Uint8Array(createHash('sha256').update(bytes).digest());

const hmac = (key: Uint8Array, ...parts: Uint8Array[]): Uint8Array =>
  new Uint8Array(
    createHmac('sha256', key)
      .update(concatBytes(...parts))
      .digest(),
  );

const labelOf = (text: string, zeros: number): Uint8Array => new TextEncoder().encode(text + '\0'.repeat(zeros));

/** The first block of NIST SP 800-108 in counter mode. */
function derive(key: Uint8Array, label: string, context: Uint8Array, bytes: number, dialect: Dialect): Uint8Array {
  const word = (value: number): Uint8Array => {
    const view = new DataView(new ArrayBuffer(4));
    view.setUint32(0, value, dialect.littleEndian);
    return new Uint8Array(view.buffer);
  };
  return hmac(key, word(1), labelOf(label, dialect.kdfZeros), context, word(8 * bytes));
}

/** The key stays in a private field, so no trace or message can hold it. */
export class Keys {
  readonly #macKey: Uint8Array;
  readonly #dialect: Dialect;

  constructor({ sharedSecret, hostRandom, deviceRandom }: Agreement, dialect: Dialect = CORRECT) {
    const secret = dialect.dropsZeros ? sharedSecret.subarray(sharedSecret.findIndex(Boolean)) : sharedSecret;
    const master = derive(secret, 'master secret', concatBytes(hostRandom, deviceRandom), DIGEST_BYTES, dialect);
    // The second block is the key for encrypted samples, which a chip that matches never sends.
    this.#macKey = derive(master, 'application keys', new Uint8Array(0), 2 * DIGEST_BYTES, dialect);
    this.#dialect = dialect;
  }

  /** connect: the claim's hash. reconnect: the host's random. enroll: the sensor's nonce. identify: the host's nonce and the id. */
  mac(label: Label, ...data: Uint8Array[]): Uint8Array {
    return hmac(this.#macKey, labelOf(label, this.#dialect.macZeros), ...data);
  }
}
