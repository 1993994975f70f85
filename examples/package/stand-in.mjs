// Plays the Windows driver that the example package's engine expects, over any source of pictures.
//   ridgebench identify --package examples/package --driver examples/package/stand-in.mjs --sensor virtual
import { randomBytes } from 'node:crypto';

const IOCTL_GET_KEY = 0x220000;

/** @type {import('../../native-bridge/hardware/driver.ts').StandInDriver} */
export default {
  name: 'Example stand-in',
  route: 'stand-in',

  open(source) {
    const key = randomBytes(16);
    return {
      facts: { ...source.facts, manufacturer: 'Example', model: 'Stand-in', maxPixels: source.facts.maxPixels + 8 },

      async scan(signal) {
        const { width, height, pixels } = (await source.scan(signal)).image;
        const size = Buffer.from(Uint16Array.of(width, height).buffer);
        return { data: Buffer.concat([Buffer.from('EXFP'), size, pixels.map((pixel, i) => pixel ^ key[i % 16])]) };
      },

      control: async (code) => (code === IOCTL_GET_KEY ? key : undefined),
    };
  },
};
