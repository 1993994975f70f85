// The models and paths that no recording covers, on fake transports.
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { egis } from '../../../native-bridge/hardware/drivers/egis.ts';
import { elan } from '../../../native-bridge/hardware/drivers/elan.ts';
import { uareu } from '../../../native-bridge/hardware/drivers/uareu.ts';
import { decodePicture } from '../../../native-bridge/hardware/drivers/uareu-picture.ts';
import { encodeFrame, upek } from '../../../native-bridge/hardware/drivers/upek.ts';
import { concatBytes, fromHex, NO_BYTES } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import { IOCTL_VENDOR } from '../../../winbio/wbdi.ts';
import { fakeLink, NEVER } from './fake-link.ts';

const kit = { assembleSwipe: undefined };
const bytes = (length, at) => Uint8Array.from({ length }, (_, i) => at(i));
const texture = (i) => Math.imul(i ** 2 + 7, 0x9e3779b1) >>> 24;

describe('U.are.U, unrecorded', () => {
  function transfer(bands, stored) {
    const header = new Uint8Array(64);
    header.set([stored.length / 384, (stored.length / 384) >> 8, 5], 4);
    header.set(bands.flat(), 16);
    return concatBytes(header, stored);
  }
  const plain = bytes(384 * 4, (i) => i % 7);

  /** `states` are the successive values of the power register. It powers up at the `wakes`th request. */
  function reader(id, states, wakes = 1) {
    let left = wakes;
    return fakeLink(
      id,
      (sent, reply) => {
        if (sent === '7=01' && --left <= 0) reply(0x81, '56aa');
        if (sent === '4e=10') reply(0x81, '0800', '0101');
        if (sent === '4e=20') reply(0x82, transfer([[2, 4]], plain));
        if (sent === '4e=12') reply(0x81, '0200');
      },
      (register) => (register === 7 ? [states.shift() ?? 1] : undefined),
    );
  }

  test('a plain picture needs no key, and only the 4500 is turned', async () => {
    const link = reader('045e:00bb', []);
    const sensor = await uareu.open(link, kit);
    const { image } = await sensor.scan(NEVER);
    expect(image.pixels.subarray(0, plain.length)).toEqual(plain.map((value) => 255 - value));
    expect(link.sent).toEqual(['7=81', '7=01', '4e=10', '4e=20', '4e=12', '4e=70']);
    expect(await sensor.control(IOCTL_VENDOR, NO_BYTES, NEVER)).toEqual(transfer([[2, 4]], plain));
  });

  test('a stuck reader is rebooted, and one that is late to power up is started over', async () => {
    const link = reader('05ba:0007', [0x84, 0x00, 0x01], 2);
    await (await uareu.open(link, kit)).scan(NEVER);
    expect(link.sent.slice(0, 6)).toEqual(['7=04', '7=81', '7=01', '7=81', '7=01', '4e=10']);
  });

  test('045e:00ca gets its challenge answered', async () => {
    const link = reader('045e:00ca', [0x81, 0x81]);
    await (await uareu.open(link, kit)).scan(NEVER);
    // Sixteen zeros under the family's key, from `openssl enc -aes-128-ecb`.
    expect(link.sent.slice(0, 3)).toEqual(['7=01', '2000=a9d42a98c20cea8f0eb61f17f8f6c001', '7=01']);
  });

  test('a band can keep the key as it is, or change to the next', async () => {
    const stored = bytes(384 * 6, texture);
    const row = (pixels, from, to) => pixels.subarray(384 * from, 384 * to);
    const decode = (bands, rows, fetchKey) => decodePicture(transfer(bands, concatBytes(...rows)), fetchKey);
    const keyOf = async (keyNumber) => 0x01234567 * keyNumber;

    const kept = await decode(
      [
        [2, 2],
        [6, 2],
        [2, 2],
      ],
      [stored],
      keyOf,
    );
    const without = await decode(
      [
        [2, 2],
        [2, 2],
      ],
      [row(stored, 0, 2), row(stored, 4, 6)],
      keyOf,
    );
    expect(row(kept, 2, 4)).toEqual(row(stored, 2, 4).map((value) => 255 - value));
    expect(row(kept, 4, 6)).toEqual(row(without, 2, 4));

    const changed = await decode(
      [
        [2, 4],
        [0x82, 2],
      ],
      [stored],
      keyOf,
    );
    expect(row(changed, 4, 6)).toEqual(row(await decode([[2, 2]], [row(stored, 4, 6)], () => keyOf(6)), 0, 2));
  });

  test('any header gives a whole picture or a Fault', async () => {
    const stored = bytes(384 * 8, texture);
    await fc.assert(
      fc.asyncProperty(fc.nat(10), fc.uint8Array({ maxLength: 30 }), async (rows, bands) => {
        const header = concatBytes([0, 0, 0, 0, rows], new Uint8Array(11), bands, new Uint8Array(48 - bands.length));
        const outcome = await decodePicture(concatBytes(header, stored), async () => 1).catch((error) => error);
        expect(outcome instanceof Fault || outcome.length === 384 * 290).toBe(true);
      }),
      { numRuns: 25 },
    );
  });
});

describe('UPEK, unrecorded', () => {
  const status = (code) => [0, concatBytes([0x28], new Uint8Array(10), [code])];

  /** A swipe model. Each capture request, and each answer to a frame, draws the next of `frames`. */
  function swipeSensor(frames) {
    const info = new Uint8Array(50);
    info.set([0x06, 0x14], 5);
    info.set([0x80, 8, 0, 200, 0], 42);
    return fakeLink('147e:2020', (sent, reply) => {
      const [type, payload] = [sent.slice(8, 10), sent.slice(14, -4)];
      const answer =
        sent === '100=00'
          ? [3]
          : ({ '04': [5], '07': [1] }[type] ?? (payload.startsWith('2804') ? [0, info] : frames.shift()));
      if (!answer) return;
      const frame = answer instanceof Uint8Array ? answer : encodeFrame(answer[0], 0, answer[1] ?? NO_BYTES);
      reply(0x81, ...[frame.subarray(0, 64), frame.subarray(64)].filter(({ length }) => length));
    });
  }

  test('only the right revision of each product is claimed', () => {
    expect([1, 2].map((release) => upek.accepts('147e:2016', release))).toEqual([false, true]);
    expect([1, 2].map((release) => upek.accepts('147e:2020', release))).toEqual([true, false]);
  });

  test('a swipe model reports bad swipes, waits out a busy chip, and gives as many rows as were swiped', async () => {
    const pixels = bytes(6 * 20, texture);
    const first = [0, concatBytes([0x2c], new Uint8Array(10), pixels.subarray(0, 100))];
    const last = [0, concatBytes([0x20], pixels.subarray(100), new Uint8Array(4))];
    const ended = status(0x01);
    const link = swipeSensor([
      status(0x1e),
      ended,
      status(0x1d),
      ended,
      status(0x13),
      ended,
      status(0x0c),
      [8],
      first,
      last,
    ]);
    const sensor = await upek.open(link, kit);
    expect(sensor.facts.kind).toBe('swipe');
    expect(await sensor.scan(NEVER)).toEqual({ rejectDetail: RejectDetail.TOO_SHORT });
    expect(await sensor.scan(NEVER)).toEqual({ rejectDetail: RejectDetail.TOO_SKEWED });
    expect(await sensor.scan(NEVER)).toEqual({ image: { width: 6, height: 20, pixels } });
    expect(link.sent.filter((sent) => sent.includes('feffffff020002'))).toHaveLength(4);
    expect(link.sent.slice(-4).map((sent) => sent.slice(8, 12))).toEqual(['0080', '0900', '0090', '07a0']);
  });

  test('a frame with a wrong checksum is a fault', async () => {
    const sensor = await upek.open(swipeSensor([fromHex('43 69 61 6f 07 00 01 01 3d 73')]), kit);
    await expect(sensor.scan(NEVER)).rejects.toThrow('damaged frame');
  });
});

describe('Elan, unrecorded', () => {
  const [WIDTH, HEIGHT, STEP] = [32, 12, 4];

  /** A swipe of `touches` frames. `levels` and `states` are what the calibration commands answer in turn. */
  function sensor(id, { firmware = '0140', size = '0c002000', levels = [], states = [], touches = 9 } = {}) {
    let frame = -1;
    const padding = id.endsWith('0c42') ? '00' : '';
    const sampleAt = (i) => {
      const [x, y] = id.endsWith('0c03') ? [i % WIDTH, Math.floor(i / WIDTH)] : [Math.floor(i / HEIGHT), i % HEIGHT];
      return 5400 + (frame < 0 ? 0 : 4 * texture((y + frame * STEP) * WIDTH + x));
    };
    return fakeLink(id, (sent, reply) => {
      const short = { 4019: firmware, '000c': size, '402a': '0000' }[sent];
      if (short) reply(0x83, short);
      if (sent === '4024') reply(0x83, (levels.shift() ?? 5400).toString(16).padStart(4, '0'));
      if (sent === '4023') reply(0x83, (states.shift() ?? '03') + padding);
      if (sent === '403f' && ++frame < touches) reply(0x83, `55${padding}`);
      if (sent === '0009')
        reply(0x82, new Uint8Array(Uint16Array.from({ length: WIDTH * HEIGHT }, (_, i) => sampleAt(i)).buffer));
    });
  }
  const scan = async (link) => (await elan.open(link, kit)).scan(NEVER);

  test('odd sizes and rows in place of columns give the same picture', async () => {
    const usual = await scan(sensor('04f3:0c26'));
    expect(usual).toEqual({ image: { width: 48, height: HEIGHT + 6 * STEP, pixels: expect.anything() } });
    expect(await scan(sensor('04f3:0c4b', { size: '0b001f00' }))).toEqual(usual);
    expect(await scan(sensor('04f3:0c03', { size: '20000c00' }))).toEqual(usual);
  });

  test('0907 is activated and mapped linearly, and old firmware is not asked for its level', async () => {
    const link = sensor('04f3:0907', { firmware: '0137' });
    const { image } = await scan(link);
    expect(link.sent.slice(0, 5)).toEqual(['4019', '000c', '402a', '0009', '4031']);
    const firstRow = image.pixels.toReversed().subarray(8, 8 + WIDTH);
    for (const [x, grey] of firstRow.entries()) expect(Math.abs(255 - grey - texture(x))).toBeLessThan(4);
  });

  test.for([
    ['04f3:0c26', { levels: [4000] }],
    ['04f3:0c42', { levels: [5600], firmware: '0100' }],
  ] as const)('%s recalibrates when its level is off', async ([id, options]) => {
    const link = sensor(id, { ...options, levels: [...options.levels], states: ['03', '01', '03'] });
    expect(await scan(link)).toHaveProperty('image');
    expect(link.sent.slice(2, 10)).toEqual(['0009', '4024', '4023', '4023', '4023', '0009', '4024', '4031']);
  });

  test('a calibration that never runs is a fault, and six frames are too short', async () => {
    await expect(scan(sensor('04f3:0c26', { levels: [1] }))).rejects.toThrow('could not calibrate');
    expect(await scan(sensor('04f3:0c26', { touches: 6 }))).toEqual({ rejectDetail: RejectDetail.TOO_SHORT });
  });
});

test('EgisTec, unrecorded: a finger that never leaves is too slow, and a wait can be cancelled', async () => {
  const resting = (grey) => {
    let batches = 0;
    return fakeLink('1c7a:0571', (sent, reply) =>
      reply(0x83, sent.endsWith('0600fe') ? new Uint8Array(32512).fill(batches++ && grey) : '53494745000001'),
    );
  };
  expect(await (await egis.open(resting(90), kit)).scan(NEVER)).toEqual({ rejectDetail: RejectDetail.TOO_SLOW });
  await expect((await egis.open(resting(0), kit)).scan(AbortSignal.timeout(20))).rejects.toThrow(/abort/);
});
