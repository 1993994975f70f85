import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { TEST_ROOT } from '../../../native-bridge/virtual/chip-certificates.ts';
import { ChipConnection } from '../../../native-bridge/virtual/chip-connection.ts';
import { connect } from '../../../system/secure-connection/host.ts';
import { judgeConnection } from '../../../system/secure-connection/judge.ts';
import { concatBytes, viewOf } from '../../../winbio/bytes.ts';
import { decodeReply, decodeRequest, encodeReply } from '../../../winbio/secure-connection.ts';
import { stepsOf } from './vectors.ts';

const SEEDED = { seed: 1, numRuns: 150 };
const FIELD = /^(Size|Version|Flags|MAC|Device|Model|Firmware|Intermediate)/;

const chip = new ChipConnection();
const connectWith = (change) =>
  connect((params) => change(encodeReply(chip.answer(decodeRequest(params)))), [TEST_ROOT]);
const { data } = connectWith((reply) => reply);
const layoutOf = (bytes) => judgeConnection(bytes, [TEST_ROOT]).steps[0];

test('any parts come back as they were sent', () => {
  const sized = Object.entries(decodeReply(data)).map(([name, { length }]) => [
    name,
    /Certificate|CA/.test(name) ? fc.uint8Array() : fc.uint8Array({ minLength: length, maxLength: length }),
  ]);
  const roundTrip = (reply) => void expect(decodeReply(encodeReply(reply))).toEqual({ ...reply });
  fc.assert(fc.property(fc.record(Object.fromEntries(sized)), roundTrip), SEEDED);
});

test('a reply that is cut anywhere names the field', () => {
  for (let length = 0; length < data.length; length++)
    expect(layoutOf(data.subarray(0, length))).toMatchObject({
      status: 'failed',
      message: expect.stringMatching(FIELD),
    });
  expect(layoutOf(data.subarray(0, 60)).message).toMatch(/^DeviceRandom is cut short: it has 8 of its 32 bytes/);
});

test('any value in the header gives a report, and a refusal names the field', () => {
  const value = fc.oneof(fc.nat(5000), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
  const property = fc.property(fc.nat(4), value, (word, changed) => {
    const bytes = data.slice();
    viewOf(bytes).setUint32(4 * word, changed, true);
    const { ok, steps } = judgeConnection(bytes, [TEST_ROOT]);
    if (steps[0].status !== 'passed') expect(steps[0].message).toMatch(FIELD);
    // Only a larger Size does no harm.
    if (word > 0 && changed !== viewOf(data).getUint32(4 * word, true)) expect(ok).toBe(false);
  });
  fc.assert(property, SEEDED);
});

test('no flipped bit in the MAC, the random or the claim is accepted, and none elsewhere throws', () => {
  const property = fc.property(fc.nat(), fc.nat(7), (place, bit) => {
    let isCovered = false;
    const { report } = connectWith((reply) => {
      const { intermediateCA1, intermediateCA2 } = decodeReply(reply);
      const at = 20 + (place % (reply.length - 20));
      isCovered = at < reply.length - intermediateCA1.length - intermediateCA2.length;
      return reply.with(at, reply[at] ^ (1 << bit));
    });
    expect(report.steps).toHaveLength(8);
    if (isCovered) expect(stepsOf(report, 'failed')).toHaveProperty('mac');
  });
  fc.assert(property, SEEDED);
});

test('a little slack passes, more is noted, and a Size beyond reason fails', () => {
  const padded = (extra, size = data.length + extra) => {
    const bytes = concatBytes(data, new Uint8Array(extra));
    viewOf(bytes).setUint32(0, size, true);
    return layoutOf(bytes);
  };
  expect(padded(1).status).toBe('passed');
  expect(padded(500)).toMatchObject({ status: 'noted', message: expect.stringMatching(/^Size .* 500 bytes more/) });
  expect(padded(0, 2 ** 30)).toMatchObject({ status: 'failed', message: expect.stringMatching(/^Size .* limit/) });
  expect(padded(0, data.length - 20).message).toMatch(/Size includes the header/);
});
