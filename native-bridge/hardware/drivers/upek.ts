// UPEK TouchChip: capacitive, pressed or swiped. The swipe models stitch in the chip.
import { concatBytes, fromHex, sameBytes, viewOf } from '../../../winbio/bytes.ts';
import { Fault } from '../../../winbio/errors.ts';
import { RejectDetail } from '../../../winbio/reject-detail.ts';
import type { ImageSensor, Scan } from '../../wbdi/device.ts';
import type { TransferOptions, UsbDriver, UsbLink } from '../driver.ts';
import { BRIEFLY, cleanUp, hex } from '../transport.ts';

const RELEASES: Record<string, number> = { '147e:2016': 2, '147e:2020': 1 };
const MAGIC = fromHex('43 69 61 6f');
const HEADER_SIZE = 7;
const CRC_SIZE = 2;
const Type = { DATA: 0, ENDED: 1, AWAKE: 3, CONFIGURE: 4, CONFIGURED: 5, END: 7, BUSY: 8, CONTINUE: 9 };
const Content = { LAST_PIXELS: 0x20, MORE_PIXELS: 0x24, STATUS: 0x28, FIRST_PIXELS: 0x2c };
/** Finger present, gone and absent. On a swipe sensor any other status ends the attempt. */
const CALM_STATUSES = [0x00, 0x01, 0x0c];
const REJECTS: Record<number, number | undefined> = { 29: RejectDetail.TOO_SKEWED, 30: RejectDetail.TOO_SHORT };
/** The picture is three quarters of the array each way, and the array has 508 dpi. */
const SCALE = 3 / 4;

export const upek: UsbDriver = {
  name: 'UPEK TouchChip',
  route: 'usb',
  ids: Object.keys(RELEASES),
  accepts: (id, release) => RELEASES[id] === release,
  async open(link): Promise<ImageSensor> {
    const chip = new TouchChip(link);
    const { swipe, width, height } = await chip.start();
    const kind = swipe ? 'swipe' : 'touch';
    return {
      facts: { manufacturer: 'UPEK', model: `TouchChip ${link.id}`, kind, maxPixels: width * height, dpi: 508 * SCALE },
      scan: (signal) => chip.scan(swipe, width, signal),
      close: () => chip.end(),
    };
  },
};

function crc16(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

export function encodeFrame(type: number, sequence: number, payload: Uint8Array): Uint8Array {
  const body = concatBytes([type, (sequence << 4) | (payload.length >> 8), payload.length], payload);
  const crc = crc16(body);
  return concatBytes(MAGIC, body, [crc, crc >> 8]);
}

class TouchChip {
  readonly #link: UsbLink;
  #sequence = 0;
  #started = false;

  constructor(link: UsbLink) {
    this.#link = link;
  }

  async start(): Promise<{ swipe: boolean; width: number; height: number }> {
    await this.#wake('01 00 46 00 00 00 00 00 01 01 00 00 00');
    await this.#send(Type.END, '01', 0);
    await this.#expect(Type.ENDED);
    await this.#wake('01 00 bc 02 00 00 00 00 01 01 00 00 00');
    await this.#send(Type.DATA, '28 04 00 00 00 06 04', 0);
    const info = await this.#expect(Type.DATA);
    if (info.length < 54 || info[12] !== 0x06 || info[13] !== 0x14)
      throw new Fault('The sensor did not give its size.');
    this.#sequence = 0;
    this.#started = true;
    const [width, height] = [50, 52].map((offset) => Math.floor(viewOf(info).getUint16(offset, true) * SCALE));
    return { swipe: info[49] >= 0x80, width, height };
  }

  async scan(swipe: boolean, width: number, signal: AbortSignal): Promise<Scan> {
    if (!this.#started) await this.start();
    let scan: Scan | undefined;
    try {
      while (!scan) scan = await this.#attempt(swipe, width, signal);
      return scan;
    } finally {
      // After a bad swipe the chip is ready for another request as it is.
      if (!scan || 'image' in scan) await this.end();
    }
  }

  async end(): Promise<void> {
    if (!this.#started) return;
    this.#started = false;
    await cleanUp(async () => {
      await this.#link.write(0x02, encodeFrame(Type.END, ++this.#sequence % 16, Uint8Array.of(1)), BRIEFLY);
      // A cancelled scan can leave one frame unread.
      if ((await this.#receive(BRIEFLY))[4] !== Type.ENDED) await this.#receive(BRIEFLY);
    });
  }

  async #attempt(swipe: boolean, width: number, signal: AbortSignal): Promise<Scan | undefined> {
    await this.#send(Type.DATA, `28 0b 00 00 00 0e 02 fe ff ff ff 02 ${swipe ? '00' : '01'} 02`);
    let parts: Uint8Array[] = [];
    for (;;) {
      const frame = await this.#expect(Type.DATA, signal);
      const content = frame[HEADER_SIZE];
      if (content === Content.STATUS) {
        await this.#send(Type.DATA, '28 05 00 00 00 00 30 01');
        if (!swipe || CALM_STATUSES.includes(frame[18])) continue;
        await this.#receive();
        const rejectDetail = REJECTS[frame[18]];
        return rejectDetail ? { rejectDetail } : undefined;
      }
      if (content === Content.LAST_PIXELS) return pictureOf(concatBytes(...parts, frame.subarray(8, -4)), width);
      if (content === Content.FIRST_PIXELS) parts = [frame.subarray(18)];
      else if (content === Content.MORE_PIXELS) parts.push(frame.subarray(8));
      else throw new Fault(`The sensor sent a frame with the unknown content ${hex(content ?? 0)}.`);
      await this.#send(Type.DATA, '30');
    }
  }

  async #wake(configuration: string): Promise<void> {
    await this.#link.controlOut({ requestType: 0x40, request: 0x0c, value: 0x0100, index: 0x0400 }, [0]);
    await this.#expect(Type.AWAKE);
    await this.#send(Type.CONFIGURE, configuration, 0);
    await this.#expect(Type.CONFIGURED);
  }

  #send(type: number, payload: string, sequence = ++this.#sequence % 16): Promise<void> {
    return this.#link.write(0x02, encodeFrame(type, sequence, fromHex(payload)));
  }

  async #expect(type: number, signal?: AbortSignal): Promise<Uint8Array> {
    for (;;) {
      const frame = await this.#receive({ signal });
      if (frame[4] === type) return frame;
      if (frame[4] !== Type.BUSY) throw new Fault(`The sensor sent a frame of type ${frame[4]} in place of ${type}.`);
      await this.#send(Type.CONTINUE, '', 0);
    }
  }

  /** A frame without its checksum. */
  async #receive(options?: TransferOptions): Promise<Uint8Array> {
    let frame: Uint8Array;
    do frame = await this.#link.read(0x81, 64, options);
    while (!frame.length);
    const end = HEADER_SIZE + (((frame[5] & 0x0f) << 8) | frame[6]);
    if (end + CRC_SIZE > 64) frame = concatBytes(frame, await this.#link.read(0x81, 1988));
    const sound =
      sameBytes(frame.subarray(0, 4), MAGIC) &&
      frame.length >= end + CRC_SIZE &&
      viewOf(frame).getUint16(end, true) === crc16(frame.subarray(4, end));
    if (!sound) throw new Fault('The sensor sent a damaged frame.');
    return frame.subarray(0, end);
  }
}

function pictureOf(bytes: Uint8Array, width: number): Scan {
  const height = Math.floor(bytes.length / width);
  if (!height) return { rejectDetail: RejectDetail.TOO_SHORT };
  return { image: { width, height, pixels: bytes.subarray(0, width * height) } };
}
