import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from '../../winbio/bytes.ts';
import { decodeIdentity, encodeIdentity, formatIdentity, IDENTITY_SIZE, parseIdentity } from '../../winbio/identity.ts';
import { fingerName, parseFinger } from '../../winbio/sub-factor.ts';

const sid = fc
  .tuple(
    fc.integer({ min: 0, max: 2 ** 48 - 1 }),
    fc.array(fc.integer({ min: 0, max: 2 ** 32 - 1 }), { maxLength: 15 }),
  )
  .map(([authority, parts]) => ['S-1', authority, ...parts].join('-'));

test('a GUID or SID survives the way from text to struct and back', async () => {
  await fc.assert(
    fc.property(fc.oneof(sid, fc.uuid()), (text) => {
      expect(formatIdentity(decodeIdentity(encodeIdentity(parseIdentity(text))))).toBe(text);
    }),
  );
});

test('any bytes from an adapter can be shown as an identity', async () => {
  await fc.assert(
    fc.property(fc.nat(5), fc.uint8Array({ minLength: IDENTITY_SIZE, maxLength: IDENTITY_SIZE }), (type, bytes) => {
      bytes.set([type, 0, 0, 0]);
      expect(formatIdentity(decodeIdentity(bytes))).not.toBe('');
    }),
  );
});

test('a GUID is stored as Windows stores it, with or without braces', () => {
  expect(toHex(parseIdentity('{00112233-4455-6677-8899-AABBCCDDEEFF}').value)).toBe('33221100554477668899aabbccddeeff');
});

test('a SID that does not fit is refused, and a name is no SID', () => {
  expect(() => parseIdentity('S-1-5-4294967296')).toThrow(/not a valid SID/);
  expect(parseIdentity('S-1-Sam')).toBeUndefined();
});

test('fingers are read by name or number', () => {
  expect(['right-thumb', 'Right Index', 'LEFT_LITTLE', '7', '0xF5'].map(parseFinger)).toEqual([1, 2, 10, 7, 245]);
  for (let finger = 1; finger < 256; finger++) expect(parseFinger(fingerName(finger))).toBe(finger);
  for (const text of ['', '0', '256', '1.5', 'nose']) expect(() => parseFinger(text)).toThrow(/not a finger/);
});
