// Follows the certificates from the model's to an anchor, with a verdict for each and for the root.
import { createPublicKey, type KeyObject } from 'node:crypto';
import type { CertificateFacts, StepVerdict } from '../../winbio/connection-report.ts';
import { type ConnectionReply, fieldName } from '../../winbio/secure-connection.ts';
import { type Anchor, MICROSOFT_ROOTS } from './anchors.ts';
import { type Certificate, type Place, readCertificate } from './certificate.ts';

const INTERMEDIATES = ['intermediateCA1', 'intermediateCA2'] as const;

export interface JudgedChain {
  verdicts: Record<Place | 'root', StepVerdict>;
  chain: CertificateFacts[];
  modelKey?: KeyObject;
}

const failure = (message: string): StepVerdict => ({ status: 'failed', message });

const isSignedBy = ({ x509 }: Certificate, key?: KeyObject): boolean => Boolean(key && x509?.verify(key));

const keyOf = ({ publicKey }: Anchor): KeyObject =>
  createPublicKey({ key: Buffer.from(publicKey, 'hex'), format: 'der', type: 'spki' });

class Chain {
  readonly sent: Certificate[];
  readonly #anchors: Anchor[];
  /** From the model's certificate on, each followed by its issuer, as far as those were sent. */
  readonly #path: Certificate[] = [];
  readonly #anchor?: Anchor;

  constructor(reply: ConnectionReply, anchors: Anchor[]) {
    const places: Place[] = ['modelCertificate', ...INTERMEDIATES.filter((place) => reply[place].length)];
    this.sent = places.map((place) => readCertificate(place, reply[place]));
    this.#anchors = anchors;
    let next: Certificate | undefined = this.sent[0];
    for (; next && !this.#path.includes(next); next = this.#issuerOf(next)) this.#path.push(next);
    this.#anchor = this.#path.map((certificate) => this.#anchorOf(certificate)).findLast(Boolean);
  }

  judge(place: Place): StepVerdict {
    const certificate = this.sent.find((other) => other.place === place);
    if (!certificate) return this.#judgeAbsent(place);
    const { facts, flaw, notes } = certificate;
    if (!facts || flaw) return failure(flaw ?? '');
    const issuer = this.#issuerOf(certificate);
    const isSigned = issuer ? isSignedBy(certificate, issuer.key) : Boolean(this.#anchorOf(certificate));
    if (!isSigned && (issuer || this.#anchors.some(({ name }) => name === facts.issuer)))
      return failure(`Its signature does not verify with the key of its issuer, "${facts.issuer}".`);
    const misplaced = this.#misplacement(certificate);
    if (misplaced) return failure(misplaced);
    const signer = isSigned ? `signed by "${facts.issuer}"` : `whose issuer "${facts.issuer}" is not at hand`;
    const status = !isSigned ? 'skipped' : notes.length ? 'noted' : 'passed';
    return { status, message: [`"${facts.subject}", ${signer}.`, ...notes].join(' ') };
  }

  /** `isBroken` says that a certificate has failed. */
  judgeRoot(isBroken: boolean): StepVerdict {
    if (this.#anchor) {
      const { name, note } = this.#anchor;
      if (note) return { status: 'noted', message: `The chain ends at "${name}". ${note}` };
      return { status: 'passed', message: `The chain ends at Microsoft's root, "${name}".` };
    }
    const { facts } = this.#end;
    const isComplete = this.#path.length === this.sent.length && !/^Windows Hello /.test(facts?.issuer ?? '');
    if (!facts || (isBroken && !isComplete)) return { status: 'skipped', message: 'The chain breaks off before it.' };
    const isNamesake = this.#anchors.some(({ name }) => name === facts.issuer);
    return failure(
      isNamesake
        ? `The chain does not end at the trusted "${facts.issuer}", but at another key under that name.`
        : `The chain ends at "${facts.issuer}", which is not Microsoft's root. If it is your development root, give its certificate with --trust.`,
    );
  }

  get #end(): Certificate {
    return this.#path[this.#path.length - 1];
  }

  #issuerOf(certificate: Certificate): Certificate | undefined {
    const { x509 } = certificate;
    return x509 && this.sent.slice(1).find((other) => other !== certificate && other.x509?.subject === x509.issuer);
  }

  #anchorOf(certificate: Certificate): Anchor | undefined {
    return this.#anchors.find((anchor) => isSignedBy(certificate, keyOf(anchor)));
  }

  #misplacement(certificate: Certificate): string | undefined {
    const place = this.#path.indexOf(certificate);
    if (place === 2 && certificate.place === 'intermediateCA1')
      return "The intermediates are swapped: IntermediateCA1 must be the issuer of the model's certificate.";
    // A certificate that is absent or unreadable explains the gap, and has its own verdict.
    const isWhole = this.sent.length === 1 + INTERMEDIATES.length && this.sent.every(({ x509 }) => x509);
    if (place >= 0 || !isWhole || certificate !== this.sent.find((other) => !this.#path.includes(other)))
      return undefined;
    const { facts, x509 } = this.#end;
    // Where the common names agree, the difference is in the rest.
    const [is, wanted] =
      certificate.facts?.subject === facts?.issuer
        ? [certificate.x509?.subject, x509?.issuer].map((name) => name?.replaceAll('\n', ', '))
        : [certificate.facts?.subject, facts?.issuer];
    return `It is "${is}", but "${facts?.subject}" was issued by "${wanted}".`;
  }

  #judgeAbsent(place: Place): StepVerdict {
    const absent = `${fieldName(place)}Size is 0`;
    const excuse = this.#anchors.find((anchor) => anchor.withoutIntermediates)?.withoutIntermediates;
    if (excuse) return { status: 'skipped', message: excuse };
    if (this.#anchor)
      return { status: 'noted', message: `${absent}. A chain to Microsoft's root has two intermediates.` };
    if (!this.#end.facts) return { status: 'skipped', message: `${absent}.` };
    return failure(
      `The intermediate is missing: ${absent}, and the chain stops short of "${this.#end.facts.issuer}". A sensor need hold only its model certificate, but then its driver or adapter must add both intermediates.`,
    );
  }
}

export function judgeChain(reply: ConnectionReply, trusted: Anchor[]): JudgedChain {
  const chain = new Chain(reply, [...MICROSOFT_ROOTS, ...trusted]);
  const certificates = {
    modelCertificate: chain.judge('modelCertificate'),
    intermediateCA1: chain.judge('intermediateCA1'),
    intermediateCA2: chain.judge('intermediateCA2'),
  };
  const root = chain.judgeRoot(Object.values(certificates).some(({ status }) => status === 'failed'));
  return {
    verdicts: { ...certificates, root },
    chain: chain.sent.flatMap(({ facts }) => facts ?? []),
    modelKey: chain.sent[0].key,
  };
}
