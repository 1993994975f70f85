// The host's side of the protocol. It makes and judges messages, and leaves carrying them to its caller.
import { createECDH, type ECDH, randomBytes } from 'node:crypto';
import { concatBytes } from '../../winbio/bytes.ts';
import type { ConnectionReport, StepVerdict } from '../../winbio/connection-report.ts';
import { InputError } from '../../winbio/errors.ts';
import {
  type ConnectionReply,
  claimBytes,
  DIGEST_BYTES,
  decodeReconnectMac,
  encodeRequest,
} from '../../winbio/secure-connection.ts';
import type { Anchor } from './anchors.ts';
import { judgeConnection } from './judge.ts';
import { type Agreement, Keys, sha256 } from './keys.ts';
import { judgeMac } from './mac-verdict.ts';
import { CURVE, NO_POINT, publicKeyOf } from './signatures.ts';

/** All that the host picks at random. Only a replay of recorded traffic needs it otherwise. */
export const fresh = {
  keyPair(): ECDH {
    const pair = createECDH(CURVE);
    pair.generateKeys();
    return pair;
  },
  hostRandom: (): Uint8Array => new Uint8Array(randomBytes(DIGEST_BYTES)),
  nonce: (): Uint8Array => new Uint8Array(randomBytes(DIGEST_BYTES)),
};

/** Takes a WINBIO_SECURE_CONNECTION_PARAMS to the sensor, and gives its WINBIO_SECURE_CONNECTION_DATA. */
export type Exchange = (params: Uint8Array) => Uint8Array;

export interface Connected {
  report: ConnectionReport;
  data: Uint8Array;
  /** Present whenever the MAC is right, even if the sensor is refused for another step. */
  session?: Session;
}

/** The keys that one connection agreed on. */
export class Session {
  readonly #agreement: Agreement;

  constructor(agreement: Agreement) {
    this.#agreement = agreement;
  }

  /** Has the sensor prove that it still holds the keys. */
  reconnect(exchange: Exchange, hostRandom = fresh.hostRandom()): StepVerdict {
    const data = exchange(encodeRequest({ hostRandom }));
    try {
      return judgeMac(decodeReconnectMac(data), this.#agreement, 'reconnect', hostRandom);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { status: 'failed', message: `${error.message}.` };
    }
  }

  enrollmentId(deviceNonce: Uint8Array): Uint8Array {
    return new Keys(this.#agreement).mac('enroll', deviceNonce);
  }

  judgeIdentify(nonce: Uint8Array, id: Uint8Array, mac: Uint8Array): StepVerdict {
    return judgeMac(mac, this.#agreement, 'identify', concatBytes(nonce, id), {
      'the id before the nonce, where the nonce comes first': concatBytes(id, nonce),
      "a nonce of zeros in place of the host's, so the answer can be replayed": concatBytes(
        nonce.map(() => 0),
        id,
      ),
    });
  }
}

export function connect(exchange: Exchange, trusted: Anchor[], keyPair = fresh.keyPair()): Connected {
  const hostRandom = fresh.hostRandom();
  const data = exchange(encodeRequest({ hostRandom, hostPublicKey: keyPair.getPublicKey() }));
  let session: Session | undefined;
  const report = judgeConnection(data, trusted, (reply: ConnectionReply) => {
    const { mac, firmwarePublicKey, deviceRandom, intermediateCA1, intermediateCA2 } = reply;
    if (!publicKeyOf(firmwarePublicKey)) return { status: 'failed', message: `FirmwarePublicKey ${NO_POINT}` };
    const agreement = { sharedSecret: keyPair.computeSecret(firmwarePublicKey), hostRandom, deviceRandom };
    const claim = claimBytes(reply);
    const verdict = judgeMac(mac, agreement, 'connect', sha256(claim), {
      'the claim itself, where its hash belongs': claim,
      'the intermediates in the claim, where they do not belong': sha256(
        concatBytes(claim, intermediateCA1, intermediateCA2),
      ),
    });
    if (verdict.status === 'passed') session = new Session(agreement);
    return verdict;
  });
  return { report, data, session };
}
