// A vendor's module that plays their Windows driver, over any source of pictures.
import { readImage } from '../../formats/image.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import { Fault, InputError, messageOf } from '../../winbio/errors.ts';
import type { StandInDriver } from '../hardware/driver.ts';
import { checkedSensor } from '../hardware/vendor-driver.ts';
import { amend, type Cover, type ImageSensor, type WbdiDevice } from './device.ts';

/** The source had no picture for a touch. It passes through the stand-in, which need not know of it. */
class Rejected extends Error {
  readonly rejectDetail: number;

  constructor(rejectDetail: number) {
    super('The source rejected the touch.');
    this.rejectDetail = rejectDetail;
  }
}

export class StandIn {
  readonly #driver: StandInDriver;
  #picture?: GreyImage;

  constructor(driver: StandInDriver) {
    this.#driver = driver;
  }

  readonly cover: Cover = async (source) => {
    const { name } = this.#driver;
    let rejectDetail: number | undefined;
    const scanSource = async (signal = new AbortController().signal): Promise<{ image: GreyImage }> => {
      const scan = await source.scan(signal);
      rejectDetail = 'rejectDetail' in scan ? scan.rejectDetail : undefined;
      if (!('image' in scan || 'bir' in scan)) throw new Rejected(rejectDetail ?? 0);
      const image = 'image' in scan ? scan.image : readImage(scan.bir);
      this.#picture = { ...image, dpi: image.dpi ?? source.facts.dpi };
      // A copy, so that a stand-in that works in place spoils neither the source's picture nor the one shown.
      return { image: { ...this.#picture, pixels: image.pixels.slice() } };
    };
    let opened: ImageSensor;
    try {
      opened = await this.#driver.open({ facts: source.facts, scan: scanSource });
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new Fault(`open() of the driver "${name}" failed: ${messageOf(error)}`);
    }
    const sensor = checkedSensor(name, opened);
    return amend(sensor, {
      facts: { formats: [], ...sensor.facts },
      async scan(signal, request) {
        rejectDetail = undefined;
        const scan = await sensor.scan(signal, request).catch((error) => {
          if (error instanceof Rejected) return { rejectDetail: error.rejectDetail };
          throw error;
        });
        return rejectDetail ? { rejectDetail } : scan;
      },
      close: async () => void (await Promise.allSettled([sensor.close?.(), source.close?.()])),
    });
  };

  /** Adds the source's picture to the reply that it was taken for, as the bench may not be able to read that. */
  showing(device: WbdiDevice): WbdiDevice {
    return {
      close: () => device.close(),
      ioctl: async (request, signal) => {
        const reply = await device.ioctl(request, signal);
        const picture = this.#picture;
        this.#picture = undefined;
        return { ...reply, picture };
      },
    };
  }
}
