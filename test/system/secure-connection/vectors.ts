// Connections that we did not make: a real Egis sensor's, libfprint's and the one in Microsoft's README.
import { createECDH } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fromHex } from '../../../winbio/bytes.ts';
import { needShared } from '../../support/needs.ts';

const asBytes = (_, value) => (typeof value === 'string' && /^([\da-f]{2}){8,}$/.test(value) ? fromHex(value) : value);

/** Hexadecimal is turned into bytes. */
export const vectorsIn = (path) => JSON.parse(readFileSync(path, 'utf8'), asBytes);

export const needVectors = (context) => vectorsIn(needShared(context, 'wbf/secure-connection.json'));

export function keyPairOf({ hostPrivateKey }) {
  const pair = createECDH('prime256v1');
  pair.setPrivateKey(hostPrivateKey);
  return pair;
}

/** The parts of a vector's reply, with the two intermediates that a driver adds. */
export function replyOf({ vectors, certificates }, name) {
  const { connectMac: mac, chain, ...parts } = vectors[name];
  const [intermediateCA1, intermediateCA2] = chain.map((link) => certificates[link].der);
  return { ...parts, mac, intermediateCA1, intermediateCA2 };
}

/** The message of each step with this status. */
export const stepsOf = ({ steps }, status) =>
  Object.fromEntries(steps.filter((step) => step.status === status).map(({ step, message }) => [step, message]));
