import { randomBytes } from 'node:crypto';
import { authorizationFor } from '../../engine/adapter/authorization.ts';
import type { EngineAdapter, Returned } from '../../winbio/adapters.ts';
import { NO_BYTES, sameBytes } from '../../winbio/bytes.ts';
import { Fault } from '../../winbio/errors.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { IdentityType } from '../../winbio/identity.ts';
import type { Challenge } from '../protocol/operations.ts';
import { checked } from './checked.ts';

const SECRET_BYTES = 32;
const MAX_IDENTIFIER_BYTES = 1 << 16;

type Authorized = Returned<EngineAdapter['identifyFeatureSetSecure']> & { nonce: Uint8Array };

/** Plays the TPM in a secure identify: shares a key with the engine, issues the nonce and checks the answer. */
export class Tpm {
  readonly #engine: EngineAdapter;
  #shared?: { key: Uint8Array; keyIdentifier: Uint8Array };

  constructor(engine: EngineAdapter) {
    this.#engine = engine;
  }

  /** Makes sure that the engine holds a key, and gives the function that asks it about its feature set. */
  challenge({ key, nonce = randomBytes(SECRET_BYTES) }: Challenge): () => Authorized {
    let shared = this.#shared && (!key || sameBytes(key, this.#shared.key)) ? this.#shared : this.#provision(key);
    const ask = (): Authorized => ({
      ...this.#engine.identifyFeatureSetSecure({ nonce, keyIdentifier: shared.keyIdentifier }),
      nonce,
    });
    return () => {
      let answer = ask();
      if (answer.hr === HR.WINBIO_E_INVALID_KEY_IDENTIFIER) {
        shared = this.#provision(key);
        answer = ask();
      }
      if (failed(answer.hr)) return answer;
      if (answer.identity?.type !== IdentityType.SID)
        throw new Fault('EngineAdapterIdentifyFeatureSetSecure succeeded with an identity that is not a SID.');
      if (sameBytes(answer.authorization ?? NO_BYTES, authorizationFor(shared.key, nonce, answer.identity)))
        return answer;
      throw new Fault(
        'EngineAdapterIdentifyFeatureSetSecure gave the wrong authorization. It must be HMAC-SHA256(key, SHA256(nonce, FF FF FF E2, SHA256(SID))).',
      );
    };
  }

  #provision(key: Uint8Array = randomBytes(SECRET_BYTES)): { key: Uint8Array; keyIdentifier: Uint8Array } {
    this.#shared = undefined;
    // As on Windows, the first call finds out how long the identifier is.
    let created = this.#engine.createKey({ key, keyIdentifierSize: 1 });
    if (created.hr === HR.WINBIO_E_KEY_IDENTIFIER_BUFFER_TOO_SMALL) {
      created = this.#engine.createKey({
        key,
        keyIdentifierSize: Math.min(created.resultSize ?? 0, MAX_IDENTIFIER_BYTES),
      });
    }
    if (created.hr === HR.E_NOTIMPL)
      throw new Fault(
        'This engine has no secure identify, which needs EngineAdapterCreateKey in a table of version 4.0 or later.',
        created.hr,
      );
    this.#shared = { key, keyIdentifier: checked('EngineAdapterCreateKey', created).keyIdentifier ?? NO_BYTES };
    return this.#shared;
  }
}
