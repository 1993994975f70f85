// The frames that two real sensors gave with no finger on them, from their recordings.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKET_BLOCK = 6;
const USB_HEADER = 64;

function transfersOf(folder, size) {
  const file = readFileSync(join(folder, 'capture.pcapng'));
  const found = [];
  for (let at = 0; at < file.length; at += file.readUInt32LE(at + 4))
    if (file.readUInt32LE(at) === PACKET_BLOCK && file.readUInt32LE(at + 20) === USB_HEADER + size)
      found.push(file.subarray(at + 28 + USB_HEADER, at + 28 + USB_HEADER + size));
  return found;
}

/** The first is the bare sensor, and the others have a finger. They are stored column by column. */
export const elanFrames = (folder) =>
  transfersOf(folder, 2 * 144 * 64).map((bytes, at) => ({
    ...{ name: `Elan ${at}`, width: 144, height: 64, depth: 14, black: 0, white: 0x3fff },
    samples: Uint16Array.from({ length: 144 * 64 }, (_, i) =>
      bytes.readUInt16LE(2 * ((i % 144) * 64 + Math.floor(i / 144))),
    ),
  }));

/** Batches of five frames, of which the first is of the bare sensor. */
export const egisBatches = (folder) =>
  transfersOf(folder, 32512).map((bytes) =>
    [0, 1, 2, 3, 4].map((at) => ({
      ...{ name: `Egis ${at}`, width: 114, height: 57, depth: 8, black: 0, white: 255 },
      samples: new Uint8Array(bytes.subarray(at * 114 * 57, (at + 1) * 114 * 57)),
    })),
  );
