// Synthetic data, with which an empty screen can be tried.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { FORMAT_NAMES, OUTPUT_FORMATS } from '../../formats/output-formats.ts';
import { growFinger } from '../../native-bridge/virtual/finger.ts';
import { touch } from '../../native-bridge/virtual/touch.ts';
import { namingFile } from '../../system/files/file-error.ts';
import { OWNER_ONLY, writeFileSafely } from '../../system/files/write.ts';
import { DATA_FOLDER } from '../../unit/protocol/options.ts';
import { encodeAs } from '../export/encode.ts';
import { method, nothing } from './method.ts';

const FOLDER = join(DATA_FOLDER, 'synthetic-prints');
const FINGERS = 10;
const IMPRESSIONS = 4;
/** So small that some touches fail to match, and the charts have something to show. */
const SIZE = { width: 160, height: 160 };
const RIGHT_INDEX = 2;

async function writePrints(): Promise<string> {
  namingFile('write', FOLDER, () => mkdirSync(FOLDER, { recursive: true, mode: OWNER_ONLY.folder }));
  for (let number = 1; number <= FINGERS; number++) {
    const finger = growFinger(number);
    for (let impression = 1; impression <= IMPRESSIONS; impression++) {
      const image = touch(finger, { seed: number * IMPRESSIONS + impression, size: SIZE });
      writeFileSafely({ path: join(FOLDER, `${number}_${impression}.png`), force: true }, encodeAs('png', { image }));
      await setImmediate();
    }
  }
  return FOLDER;
}

export const examplesApi = {
  exampleFolder: method(nothing, writePrints),
  exampleFile: method(z.enum(FORMAT_NAMES), (format) => ({
    name: `synthetic.${OUTPUT_FORMATS[format].extensions[0]}`,
    bytes: encodeAs(format, { image: touch(growFinger(1), { seed: 1 }), subFactor: RIGHT_INDEX }),
  })),
};
