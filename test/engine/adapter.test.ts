import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { identityOf } from '../../database/accounts.ts';
import { SqliteStorage } from '../../database/storage-adapter.ts';
import { authorizationFor } from '../../engine/adapter/authorization.ts';
import { ReferenceEngine } from '../../engine/adapter/reference-engine.ts';
import { decodeFeatureSet, decodeTemplate } from '../../engine/index.ts';
import { encodeVendorBir } from '../../winbio/bir.ts';
import { toHex } from '../../winbio/bytes.ts';
import { DataFlag, HashOid, Purpose } from '../../winbio/constants.ts';
import { NULL_GUID } from '../../winbio/guid.ts';
import { HR } from '../../winbio/hresult.ts';
import { WILDCARD } from '../../winbio/identity.ts';
import { BIR } from '../../winbio/layouts.ts';
import { RejectDetail } from '../../winbio/reject-detail.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { birOf, print } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

const ann = { identity: identityOf('S-1-5-21-1-2-3-1001'), subFactor: 2 };
const bo = { identity: identityOf('6f1b0c52-9a77-4e0e-8d3c-2b5f4a6e7d18'), subFactor: 7 };
const none = new Uint8Array(0);
const STATE = HR.WINBIO_E_INVALID_DEVICE_STATE;

function bench(observer) {
  const storage = new SqliteStorage();
  const engine = new ReferenceEngine({ storage }, observer);
  engine.attach();
  storage.attach();
  storage.createDatabase({
    databaseId: NULL_GUID,
    factor: 8,
    format: NULL_GUID,
    filePath: join(scratch(), 'a.db'),
    indexElementCount: 0,
  });
  onTestFinished(() => void storage.detach());
  const accept = (finger, impression, pose) =>
    engine.acceptSampleData({ sampleBuffer: birOf(print(finger, impression, pose)), purpose: Purpose.IDENTIFY });
  const gather = (finger) => {
    engine.createEnrollment();
    const results = [];
    while (results.at(-1) !== HR.S_OK && results.length < 20) {
      accept(finger, results.length);
      results.push(engine.updateEnrollment().hr);
    }
    return results;
  };
  const enroll = (finger, subject, payloadBlob = none) =>
    gather(finger) && engine.commitEnrollment({ ...subject, payloadBlob });
  const stored = (subject) => storage.queryBySubject(subject) && storage.getCurrentRecord().recordContents.templateBlob;
  return { engine, storage, accept, gather, enroll, stored };
}

test('a touch that shows nothing new on a small sensor is a rejection that every status call repeats', () => {
  const { engine, accept } = bench();
  const status = () => engine.queryExtendedEnrollmentStatus({ enrollmentStatusSize: 1000 }).enrollmentStatus;
  const update = (impression, x) => {
    accept(1, impression, { size: { width: 160, height: 160 }, x, y: 0 });
    return engine.updateEnrollment();
  };
  engine.createEnrollment();
  update(1, 0);
  const { percentComplete } = status();
  const { hr, rejectDetail } = update(2, 0);
  expect(hr).toBe(HR.WINBIO_E_BAD_CAPTURE);
  expect(engine.getEnrollmentStatus()).toMatchObject({ hr, rejectDetail });
  expect(status()).toMatchObject({ templateStatus: hr, rejectDetail, percentComplete, generalSamples: 19 });
  expect(update(3, 70).hr).toBe(HR.WINBIO_I_MORE_DATA);
  expect(status().percentComplete).toBeGreaterThan(percentComplete + 8);
});

test('a sample replaces the feature set, even when it is rejected, and its BIR is not kept', () => {
  const { engine, accept, enroll } = bench();
  enroll(1, ann);
  accept(2, 30);
  const sampleBuffer = birOf(print(1, 30));
  expect(engine.acceptSampleData({ sampleBuffer, purpose: Purpose.VERIFY | Purpose.IDENTIFY })).toEqual({
    hr: HR.S_OK,
    rejectDetail: 0,
  });
  expect(toHex(sampleBuffer)).toBe(toHex(birOf(print(1, 30))));
  sampleBuffer.fill(0);
  expect(engine.identifyFeatureSet()).toMatchObject(ann);
  expect(accept(1, 31, { pressure: 1 })).toEqual({
    hr: HR.WINBIO_E_BAD_CAPTURE,
    rejectDetail: RejectDetail.POOR_QUALITY,
  });
  expect(engine.identifyFeatureSet().hr).toBe(HR.WINBIO_E_BAD_CAPTURE);
});

test('what is no sample is refused', () => {
  const { engine } = bench();
  const accept = (sampleBuffer, purpose = Purpose.IDENTIFY) => engine.acceptSampleData({ sampleBuffer, purpose });
  expect([accept(none).hr, accept(birOf(print(1, 1)), 0).hr, accept(birOf(print(1, 1)), 0x40).hr]).toEqual(
    Array(3).fill(HR.E_INVALIDARG),
  );
  for (const bytes of [Uint8Array.of(1, 0, 0, 0), encodeVendorBir(new Uint8Array(9), DataFlag.RAW, { purpose: 2 })]) {
    expect(accept(bytes)).toMatchObject({ hr: HR.WINBIO_E_BAD_CAPTURE, rejectDetail: RejectDetail.POOR_QUALITY });
  }
});

test('an empty database gives UNKNOWN_ID and NO_MATCH, not its own code', () => {
  const { engine, accept } = bench();
  accept(1, 1);
  expect(engine.identifyFeatureSet()).toEqual({ hr: HR.WINBIO_E_UNKNOWN_ID, rejectDetail: 0 });
  expect(engine.verifyFeatureSet(ann)).toEqual({ hr: HR.WINBIO_E_NO_MATCH, match: false, rejectDetail: 0 });
});

test('a match gives the identity, the payload and the hash of the stored template', () => {
  const { engine, accept, enroll, stored } = bench();
  enroll(1, ann, Uint8Array.of(1, 2, 3));
  enroll(2, bo);
  for (const algorithm of ['sha1', 'sha256']) {
    if (algorithm === 'sha256') engine.setHashAlgorithm({ algorithmBuffer: Buffer.from(`${HashOid.sha256}\0`) });
    engine.clearContext();
    for (const [finger, subject, payloadBlob] of [
      [1, ann, Uint8Array.of(1, 2, 3)],
      [2, bo, none],
    ]) {
      const hashValue = new Uint8Array(createHash(algorithm).update(stored(subject)).digest());
      accept(finger, 30);
      expect(engine.identifyFeatureSet()).toEqual({ hr: HR.S_OK, ...subject, payloadBlob, hashValue, rejectDetail: 0 });
      expect(engine.verifyFeatureSet(subject)).toEqual({
        hr: HR.S_OK,
        match: true,
        payloadBlob,
        hashValue,
        rejectDetail: 0,
      });
    }
  }
  expect(engine.setHashAlgorithm({ algorithmBuffer: Buffer.from('1.2.3\0') }).hr).toBe(HR.E_INVALIDARG);
  expect(Buffer.from(engine.queryHashAlgorithms().algorithmBuffer).toString()).toBe(
    '1.3.14.3.2.26\u00002.16.840.1.101.3.4.2.1\0\0',
  );
});

test("verify tries each of an identity's fingers, and no one else's", () => {
  const { engine, accept, enroll } = bench();
  enroll(1, ann);
  enroll(2, { ...ann, subFactor: 3 });
  enroll(3, bo);
  accept(2, 30);
  const verify = ({ identity }, subFactor) => engine.verifyFeatureSet({ identity, subFactor }).hr;
  expect([verify(ann, ANY_FINGER), verify(ann, 3), verify(ann, 2), verify(bo, ANY_FINGER), verify(ann, 0)]).toEqual([
    HR.S_OK,
    HR.S_OK,
    HR.WINBIO_E_NO_MATCH,
    HR.WINBIO_E_NO_MATCH,
    HR.E_INVALIDARG,
  ]);
});

test('an enrollment asks for more until it is complete, and allows no match meanwhile', () => {
  const { engine, gather, stored } = bench();
  const status = () => engine.queryExtendedEnrollmentStatus({ enrollmentStatusSize: 376 }).enrollmentStatus;
  expect(status().templateStatus).toBe(HR.WINBIO_E_INVALID_OPERATION);
  expect([engine.updateEnrollment().hr, engine.getEnrollmentStatus().hr]).toEqual([STATE, STATE]);
  expect([engine.createEnrollment().hr, engine.createEnrollment().hr]).toEqual([HR.S_OK, HR.S_OK]);
  expect([
    engine.getEnrollmentHash().hr,
    engine.checkForDuplicate().hr,
    engine.commitEnrollment({ ...ann, payloadBlob: none }).hr,
  ]).toEqual([STATE, STATE, STATE]);
  expect([...new Set(gather(1))]).toEqual([HR.WINBIO_I_MORE_DATA, HR.S_OK]);
  expect(status()).toMatchObject({ templateStatus: HR.S_OK, percentComplete: 100 });
  expect(engine.createEnrollment().hr).toBe(STATE);
  expect([engine.identifyFeatureSet().hr, engine.verifyFeatureSet(ann).hr]).toEqual(
    Array(2).fill(HR.WINBIO_E_ENROLLMENT_IN_PROGRESS),
  );
  const { hashValue } = engine.getEnrollmentHash();
  engine.commitEnrollment({ ...ann, payloadBlob: none });
  expect(toHex(hashValue)).toBe(createHash('sha1').update(stored(ann)).digest('hex'));
  expect(engine.getEnrollmentStatus().hr).toBe(STATE);
});

test('a failed commit can be tried again, and a discarded enrollment writes nothing', () => {
  const { engine, storage, enroll, gather } = bench();
  const commit = (subject) => engine.commitEnrollment({ ...subject, payloadBlob: none }).hr;
  enroll(1, ann);
  gather(2);
  expect(engine.checkForDuplicate()).toEqual({ hr: HR.S_OK, duplicate: false });
  expect([commit(ann), commit({ ...bo, subFactor: 0 }), commit({ ...bo, identity: WILDCARD }), commit(bo)]).toEqual([
    HR.WINBIO_E_DUPLICATE_ENROLLMENT,
    HR.E_INVALIDARG,
    HR.E_INVALIDARG,
    HR.S_OK,
  ]);
  gather(1);
  expect(engine.checkForDuplicate()).toEqual({ hr: HR.S_OK, duplicate: true, ...ann });
  engine.discardEnrollment();
  expect(storage.getDatabaseSize().totalRecordCount).toBe(2);
});

test('the feature set and the template are exported in the vendor block', () => {
  const { engine, accept } = bench();
  const exported = (flags) => engine.exportEngineData({ flags });
  const block = ({ sampleBuffer }) => sampleBuffer.subarray(BIR.decode(sampleBuffer).vendorDataBlock.offset);
  expect([exported(DataFlag.INTERMEDIATE).hr, exported(DataFlag.RAW).hr]).toEqual([STATE, HR.E_INVALIDARG]);
  accept(1, 1);
  expect(decodeFeatureSet(block(exported(DataFlag.INTERMEDIATE))).minutiae.length).toBeGreaterThan(10);
  expect(() => decodeTemplate(block(exported(DataFlag.PROCESSED)))).not.toThrow();
});

test('a secure identify needs the current key and a SID', () => {
  const { engine, accept, enroll } = bench();
  const [key, nonce] = [new Uint8Array(32).fill(1), new Uint8Array(32).fill(2)];
  enroll(1, ann);
  enroll(2, bo);
  accept(1, 30);
  const secure = (keyIdentifier) => engine.identifyFeatureSetSecure({ nonce, keyIdentifier });
  expect(secure(new Uint8Array(16)).hr).toBe(HR.WINBIO_E_INVALID_KEY_IDENTIFIER);
  const { hr, resultSize } = engine.createKey({ key, keyIdentifierSize: 1 });
  expect(hr).toBe(HR.WINBIO_E_KEY_IDENTIFIER_BUFFER_TOO_SMALL);
  const [replaced, current] = [nonce, key].map(
    (key) => engine.createKey({ key, keyIdentifierSize: resultSize }).keyIdentifier,
  );
  expect(secure(replaced).hr).toBe(HR.WINBIO_E_INVALID_KEY_IDENTIFIER);
  expect(secure(current)).toEqual({
    hr: HR.S_OK,
    ...ann,
    rejectDetail: 0,
    authorization: authorizationFor(key, nonce, ann.identity),
  });
  accept(2, 30);
  expect(secure(current)).toMatchObject({ hr: HR.WINBIO_E_UNKNOWN_ID, cause: expect.stringMatching(/needs a SID/) });
});

test('a damaged template hides no other, and a deleted one never matches from the cache', () => {
  const damaged = new Set();
  const { engine, storage, accept, enroll } = bench({ damaged: ({ subFactor }) => damaged.add(subFactor) });
  storage.addRecord({
    recordContents: { ...bo, indexVector: [], templateBlob: new Uint8Array(99), payloadBlob: none },
  });
  enroll(1, ann);
  accept(1, 30);
  expect(engine.identifyFeatureSet()).toMatchObject(ann);
  expect([...damaged]).toEqual([bo.subFactor]);
  storage.deleteRecord(ann);
  expect(engine.identifyFeatureSet().hr).toBe(HR.WINBIO_E_UNKNOWN_ID);
});
