import { createECDH, randomBytes, sign } from 'node:crypto';
import { CORRECT, type Dialect, Keys, sha256 } from '../../system/secure-connection/keys.ts';
import { CURVE, firmwareStatement, publicKeyOf } from '../../system/secure-connection/signatures.ts';
import { NO_BYTES } from '../../winbio/bytes.ts';
import { HR } from '../../winbio/hresult.ts';
import { type Claim, type ConnectionRequest, claimBytes, DIGEST_BYTES } from '../../winbio/secure-connection.ts';
import { Refusal } from '../chip/chip.ts';
import type { SecureChip } from '../secure-chip/chip.ts';
import { CA1, CA2, certify, MODEL, ROOT, type TestKey, testKey } from './chip-certificates.ts';
import type { ChipFlaw } from './chip-flaws.ts';

const DEVICE = testKey('Ridgebench virtual device');
const FIRMWARE_HASH = sha256('Ridgebench virtual firmware');

const DIALECTS: Partial<Record<ChipFlaw, Partial<Dialect>>> = {
  'little-endian-kdf': { littleEndian: true },
  'unterminated-label': { macZeros: 0 },
  'dropped-zero': { dropsZeros: true },
};

const signedBy = ({ privateKey }: TestKey, message: Uint8Array): Uint8Array =>
  sign('sha256', message, { key: privateKey, dsaEncoding: 'ieee-p1363' });

/** The sensor's side of the protocol. As after a loss of power, each one starts with a new firmware key and no connection. */
export class ChipConnection {
  readonly #flaw?: ChipFlaw;
  readonly #firmwareKey = createECDH(CURVE);
  readonly #claim: Claim;
  readonly #intermediates = { intermediateCA1: certify(CA1, CA2), intermediateCA2: certify(CA2, ROOT) };
  #keys?: Keys;

  constructor(flaw?: ChipFlaw) {
    this.#flaw = flaw;
    const firmware = { firmwareHash: FIRMWARE_HASH, firmwarePublicKey: this.#firmwareKey.generateKeys() };
    this.#claim = {
      ...firmware,
      modelCertificate:
        flaw === 'bare-key' ? MODEL.point : certify(MODEL, CA1, { isCa: false, isExpired: flaw === 'expired' }),
      devicePublicKey: DEVICE.point,
      modelSignature: signedBy(flaw === 'wrong-model-signature' ? DEVICE : MODEL, DEVICE.point),
      deviceSignature: signedBy(flaw === 'wrong-device-signature' ? MODEL : DEVICE, firmwareStatement(firmware)),
    };
    if (flaw === 'missing-intermediate') this.#intermediates.intermediateCA1 = NO_BYTES;
  }

  get keys(): Keys {
    if (this.#keys) return this.#keys;
    throw new Refusal(HR.WINBIO_E_INVALID_DEVICE_STATE, 'The chip has no secure connection.');
  }

  answer({ hostRandom, hostPublicKey }: ConnectionRequest): Awaited<ReturnType<SecureChip['connect']>> {
    if (!hostPublicKey) return { mac: this.keys.mac('reconnect', hostRandom) };
    if (!publicKeyOf(hostPublicKey)) throw new Refusal(HR.E_INVALIDARG, "The host's key is no point on P-256.");
    const deviceRandom = randomBytes(DIGEST_BYTES);
    const agreement = { sharedSecret: this.#firmwareKey.computeSecret(hostPublicKey), hostRandom, deviceRandom };
    this.#keys = new Keys(agreement, { ...CORRECT, ...(this.#flaw && DIALECTS[this.#flaw]) });
    const mac = this.#keys.mac('connect', sha256(claimBytes(this.#claim)));
    if (this.#flaw === 'wrong-mac') mac[0] ^= 1;
    return { mac, deviceRandom, ...this.#claim, ...this.#intermediates };
  }
}
