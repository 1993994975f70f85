// Where a chain may end. An anchor is a name and a public key, so no certificate of Microsoft's is kept here.
import { X509Certificate } from 'node:crypto';
import { toHex } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';
import { namingFile } from '../files/file-error.ts';
import { readBytes } from '../files/read-bytes.ts';

export interface Anchor {
  /** The common name. */
  name: string;
  /** A SubjectPublicKeyInfo in DER, in hexadecimal. */
  publicKey: string;
  /** What to know about a chain that ends here. Absent only for the root that Windows is known to trust. */
  note?: string;
  /** Why the sensor sends no intermediates, where that is in order. */
  withoutIntermediates?: string;
}

export const MICROSOFT_ROOTS: Anchor[] = [
  {
    // Its certificate's SHA-256 is 4c25971e3bdde59d178f7a5ef62561e9e88edd93c274ddaa522840cd4b4b517e.
    name: 'Microsoft ECC Devices Root Certificate Authority 2017',
    publicKey:
      '3076301006072a8648ce3d020106052b8104002203620004628af0d7d034b4117a0695f6ddd8fc31482f3b0accebebf6808d2c7aa4cc14e24cd7708774761ae34a43d220ee540b3e748204064224f0a91cf284ce38165132cdbce5e8e1c60f0475bc0837c1d9a65845d6c92cf20192ac7e4c20d06edb3e48',
  },
  {
    name: 'Microsoft ECC Devices Root CA 2023',
    publicKey:
      '30819b301006072a8648ce3d020106052b81040023038186000400984b62fff780c04e6e9d8535a11d5e55fa859e6a8d94edeb3b3228010e16148e5a5ad46438f7015882e6b96c1603a2bd6d32e1a7d0aa8238120c1cef4685c75193008e7986d34067939bc6d31112d1ae0ecefe4e89dfd649ce877448d747bd04d8ce0983081d7f4bcd8e807a3fbf76d94433629641443b8ac0d28ee8bc940882ba5c1d',
    note: "It is a later root of Microsoft's. Whether Windows takes it for sensors is not known.",
  },
];

/** The key of Microsoft's test model, whose private half is published. */
export const TEST_MODEL_KEY =
  '3059301306072a8648ce3d020106082a8648ce3d030107034200048683c1bd6b3b7cdc648629291bc9ca98206b39d594e1c8796ba4e77e862451e79cacf8bd823f9d071e8a43682ddf40bf0c0c6cc05b26059fc5683a0ae6dc0e82';

export const publicKeyIn = ({ publicKey }: X509Certificate): string =>
  toHex(publicKey.export({ type: 'spki', format: 'der' }));

/** Of a subject or an issuer, which Node leaves undefined when it is empty. */
export const commonName = (name = ''): string => /^CN=(.*)$/m.exec(name)?.[1] ?? name.replaceAll('\n', ', ');

/** The certificates in a file of `--trust`: one in DER, or any number in PEM. */
export function readAnchors(path: string | undefined): Anchor[] {
  if (!path) return [];
  return namingFile('read', path, () => {
    const bytes = Buffer.from(readBytes(path));
    // PowerShell saves text as UTF-16.
    const text = bytes.toString('latin1').replaceAll('\0', '');
    const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)-----END/g)];
    return (blocks.length ? blocks.map(([, body]) => Buffer.from(body, 'base64')) : [bytes]).map(anchorOf);
  });
}

function anchorOf(der: Uint8Array): Anchor {
  try {
    const certificate = new X509Certificate(der);
    const note = "It is trusted because you named it. Windows takes only a chain to Microsoft's root.";
    return { name: commonName(certificate.subject), publicKey: publicKeyIn(certificate), note };
  } catch {
    throw new InputError('a root to trust must be an X.509 certificate, in PEM or DER');
  }
}
