// A whole driver, for a small swiped array on USB (Elan's 04f3:0c26). Copy it and change the protocol.
//   ridgebench capture --driver examples/driver/my-sensor.mjs --out finger.png
const COMMANDS = 0x01;
const FRAMES = 0x82;
const REPLIES = 0x83;
const MAX_FRAMES = 30;
const IOCTL_GET_FIRMWARE = 0x442000;

/** @type {import('../../native-bridge/hardware/driver.ts').Driver} */
export default {
  name: 'My sensor',
  route: 'usb',
  ids: ['04f3:0c26'],

  async open(link, { assembleSwipe }) {
    /** @type {(command: number[], endpoint: number, length: number, options?: object) => Promise<Uint8Array>} */
    async function ask(command, endpoint, length, options) {
      await link.write(COMMANDS, command);
      return link.read(endpoint, length, options);
    }
    const firmware = await ask([0x40, 0x19], REPLIES, 2);
    const [height, , width] = await ask([0x00, 0x0c], REPLIES, 4);

    // The samples have 16 bits, and come column by column.
    const readFrame = async () => new Uint16Array((await ask([0x00, 0x09], FRAMES, 2 * width * height)).buffer);

    // A frame for the bench has a byte a pixel, row by row, with dark ridges on white.
    /** @param {Uint16Array} frame @param {Uint16Array} background */
    function toImage(frame, background) {
      const depths = frame.map((sample, i) => Math.max(0, sample - background[i]));
      const deepest = Math.max(1, ...depths);
      const at = (/** @type {number} */ i) => depths[(i % width) * height + Math.floor(i / width)];
      return { width, height, pixels: Uint8Array.from(depths, (_, i) => 255 - (255 * at(i)) / deepest) };
    }

    // The chip is silent until a finger is on it. With the signal, the user can cancel the wait.
    /** @param {{ signal: AbortSignal, timeout?: number }} options */
    async function hasFinger(options) {
      try {
        return (await ask([0x40, 0x3f], REPLIES, 1, options)).length > 0;
      } catch (error) {
        if (error instanceof Error && error.name === 'TimeoutError') return false;
        throw error;
      }
    }

    return {
      facts: { manufacturer: 'Example', model: 'My sensor', kind: 'swipe', maxPixels: 500_000 },

      async scan(signal) {
        const background = await readFrame();
        await ask([0x40, 0x24], REPLIES, 2); // The calibration level, which a finished driver would check.
        await link.write(COMMANDS, [0x40, 0x31]); // Light on.
        const frames = [];
        try {
          while (frames.length < MAX_FRAMES && (await hasFinger({ signal, timeout: frames.length ? 500 : undefined })))
            frames.push(toImage(await readFrame(), background));
        } finally {
          await link.write(COMMANDS, [0x00, 0x0b]); // Stop.
        }
        return assembleSwipe(frames);
      },

      // The console sends vendor control codes here.
      control: async (code) => (code === IOCTL_GET_FIRMWARE ? firmware : undefined),
    };
  },
};
