import { createHmac } from 'node:crypto';
import { inspect } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { connect, fresh, Session } from '../../../system/secure-connection/host.ts';
import { judgeConnection } from '../../../system/secure-connection/judge.ts';
import { concatBytes, NO_BYTES, toHex } from '../../../winbio/bytes.ts';
import { encodeReply, encodeRequest } from '../../../winbio/secure-connection.ts';
import { keyPairOf, needVectors, replyOf, stepsOf } from './vectors.ts';

afterEach(() => vi.restoreAllMocks());

function connectTo(all, name, changes = {}) {
  const vector = all.vectors[name];
  vi.spyOn(fresh, 'hostRandom').mockReturnValue(vector.hostRandom);
  const exchange = vi.fn(() => encodeReply({ ...replyOf(all, name), ...changes }));
  return { vector, exchange, ...connect(exchange, [], keyPairOf(vector)) };
}

const flipped = (bytes, at = bytes.length - 1) => bytes.with(at, bytes[at] ^ 1);

test("a real sensor's connection is accepted, and its ids and MACs come out", (context) => {
  const { vector, exchange, report, data, session } = connectTo(needVectors(context), 'egis0582');
  expect(exchange).toHaveBeenCalledWith(vector.asWinbio.params);
  expect(data).toEqual(vector.asWinbio.data);
  expect(report).toMatchObject({ ok: true, firmwareHash: toHex(vector.firmwareHash) });
  expect(Object.keys(stepsOf(report, 'passed'))).toHaveLength(7);
  expect(stepsOf(report, 'noted')).toEqual({ modelCertificate: expect.stringMatching(/expired on 2023-04/) });
  expect(report.chain[0].modelId).toMatch(/^[\da-f-]{36}$/i);
  for (const { deviceNonce, enrollmentId } of vector.enrollments)
    expect(session.enrollmentId(deviceNonce)).toEqual(enrollmentId);
  for (const { hostNonce, enrollmentId, mac } of vector.identifies) {
    expect(session.judgeIdentify(hostNonce, enrollmentId, mac).status).toBe('passed');
    expect(session.judgeIdentify(fresh.nonce(), enrollmentId, mac).message).toMatch(/nonce of zeros/);
  }
  expect(JSON.stringify(session) + inspect(session, { showHidden: true })).toBe('{}Session {}');
});

test("libfprint's made-up connection fails on its model signature alone", (context) => {
  const { vector, report, session } = connectTo(needVectors(context), 'wrongModelSignature');
  expect(Object.keys(stepsOf(report, 'failed'))).toEqual(['modelSignature']);
  const [{ hostRandom, mac }] = vector.reconnects;
  const exchange = vi.fn(() => encodeReply({ mac }));
  expect(session.reconnect(exchange, hostRandom).status).toBe('passed');
  expect(exchange).toHaveBeenCalledWith(encodeRequest({ hostRandom }));
  expect(session.reconnect(exchange, flipped(hostRandom)).status).toBe('failed');
  const [identify] = vector.identifies;
  expect(session.judgeIdentify(identify.hostNonce, identify.enrollmentId, identify.mac).status).toBe('passed');
});

test("both mistakes in Microsoft's README are named", (context) => {
  const readme = needVectors(context).vectors.microsoftReadme;
  const session = new Session({ ...readme, ...readme.oursBigEndian });
  const reconnect = ({ reconnectMac: mac }) => session.reconnect(() => encodeReply({ mac }), readme.reconnectRandom);
  expect(reconnect(readme.oursBigEndian).status).toBe('passed');
  expect(reconnect(readme.printedLittleEndian).message).toMatch(/little-endian/);
  const reply = { ...readme, modelCertificate: readme.modelPublicKey, mac: readme.printedLittleEndian.connectMac };
  const report = judgeConnection(encodeReply(reply), []);
  expect(stepsOf(report, 'failed')).toEqual({ modelCertificate: expect.stringMatching(/bare public key/) });
  expect(Object.keys(stepsOf(report, 'passed'))).toEqual(['layout', 'modelSignature', 'deviceSignature']);
});

describe('one change to the real reply fails the step that it belongs to', () => {
  const macOver = ({ macKey, claimHash }, label) =>
    createHmac('sha256', macKey).update(label).update(claimHash).digest();
  const damaged = (part) => (reply) => ({ [part]: flipped(reply[part]) });
  const moved = (der) => Buffer.from(Buffer.from(der).toString('latin1').replace('Redmond', 'Seattle'), 'latin1');
  const CASES = {
    'a wrong MAC': [damaged('mac'), { mac: /none of the known mistakes/ }],
    'a label without its zero': [(reply) => ({ mac: macOver(reply, 'connect') }), { mac: /without its zero byte/ }],
    'a label with two': [(reply) => ({ mac: macOver(reply, 'connect\0\0') }), { mac: /two zero bytes/ }],
    'another firmware hash': [damaged('firmwareHash'), { mac: /wrong/, deviceSignature: /does not verify/ }],
    'a firmware key off the curve': [damaged('firmwarePublicKey'), { mac: /no point/, deviceSignature: /not verify/ }],
    'a forged model certificate': [damaged('modelCertificate'), { mac: /wrong/, modelCertificate: /not verify/ }],
    'a forged first intermediate': [damaged('intermediateCA1'), { intermediateCA1: /not verify/ }],
    'a forged second one': [damaged('intermediateCA2'), { intermediateCA2: /not verify/, root: /another key/ }],
    'no first intermediate': [() => ({ intermediateCA1: NO_BYTES }), { intermediateCA1: /missing.*2096ADCC/ }],
    'no second one': [() => ({ intermediateCA2: NO_BYTES }), { intermediateCA2: /missing.*PCA 2018/ }],
    'swapped intermediates': [
      (reply) => ({ intermediateCA1: reply.intermediateCA2, intermediateCA2: reply.intermediateCA1 }),
      { intermediateCA1: /swapped/ },
    ],
    "another vendor's CA": [
      (_, { testCa }) => ({ intermediateCA1: testCa.der }),
      { intermediateCA1: /19B92965.*2096ADCC/ },
    ],
    'a CA whose name differs beyond its common name': [
      (reply) => ({ intermediateCA1: moved(reply.intermediateCA1) }),
      { intermediateCA2: /It is .*Redmond.* issued by .*Seattle/ },
    ],
    'padding in a certificate': [
      (reply) => ({ intermediateCA1: concatBytes(reply.intermediateCA1, [0]) }),
      { intermediateCA1: /967 bytes, but IntermediateCA1Size is 968/ },
    ],
  };
  test.for(Object.entries(CASES))('%s', ([, [change, failures]], context) => {
    const all = needVectors(context);
    const { report } = connectTo(all, 'egis0582', change(replyOf(all, 'egis0582'), all.certificates));
    const expected = Object.entries(failures).map(([step, words]) => [step, expect.stringMatching(words)]);
    expect(stepsOf(report, 'failed')).toEqual(Object.fromEntries(expected));
    expect(report.ok).toBe(false);
  });
});

test("Microsoft's test certificate is named", (context) => {
  const all = needVectors(context);
  const { testModel, testCa } = all.certificates;
  const { report } = connectTo(all, 'egis0582', { modelCertificate: testModel.der, intermediateCA1: testCa.der });
  expect(stepsOf(report, 'noted').modelCertificate).toMatch(/test certificate/);
  expect(stepsOf(report, 'passed')).toHaveProperty('root');
});
