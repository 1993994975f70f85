import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isBir, readImage } from '../formats/image.ts';
import { namingFile } from '../system/files/file-error.ts';
import { type ImageFileOptions, readBytes } from '../system/files/read.ts';
import { DEFAULT_DPI } from '../winbio/bir.ts';
import { InputError, messageOf } from '../winbio/errors.ts';
import type { ImageSensor, Scan, SensorFacts } from './wbdi/device.ts';

/** Enough for any enrollment. Later files are first read when their turn comes. */
const CHECKED_AT_OPEN = 24;
const MANIFEST = /^manifest\.(csv|json)$/;

/** A sensor that gives one file for each touch, and starts again after the last. */
export class FolderSensor implements ImageSensor {
  readonly facts: SensorFacts;
  readonly notices: string[] = [];
  readonly #files: string[];
  readonly #options: ImageFileOptions;
  #next = 0;

  /** Every one of `source`'s files must be readable, unless it is a folder. */
  constructor(source: string | string[], options: ImageFileOptions) {
    const isFolder = typeof source === 'string' && Boolean(statSync(source, { throwIfNoEntry: false })?.isDirectory());
    this.#files = isFolder ? namingFile('read', source, () => filesIn(source)) : [source].flat();
    this.#options = options;
    this.facts = {
      manufacturer: 'Ridgebench',
      model: isFolder ? `Folder ${basename(source)}` : 'Image files',
      kind: 'touch',
      maxPixels: 0,
    };

    let resolutionKnown = true;
    for (let i = 0; i < (isFolder ? Math.min(this.#files.length, CHECKED_AT_OPEN) : this.#files.length); ) {
      try {
        const { pixels, dpi } = this.#read(this.#files[i]);
        this.facts.maxPixels = Math.max(this.facts.maxPixels, pixels);
        resolutionKnown &&= dpi !== undefined;
        i++;
      } catch (error) {
        if (!isFolder) throw error;
        this.#files.splice(i, 1);
        this.notices.push(`${messageOf(error)} It is passed over.`);
      }
    }
    if (this.#files.length === 0) throw new InputError(`${source} holds no fingerprint image that can be read.`);
    if (!resolutionKnown)
      this.notices.push(
        `An image states no plausible resolution, so ${DEFAULT_DPI} dpi is assumed. If that is wrong, set it (--dpi).`,
      );
  }

  get fileCount(): number {
    return this.#files.length;
  }

  async scan(): Promise<Scan> {
    return this.#read(this.#files[this.#next++ % this.#files.length]).scan;
  }

  #read(path: string): { scan: Scan; pixels: number; dpi?: number } {
    return namingFile('read', path, () => {
      const bytes = readBytes(path);
      const image = readImage(bytes, this.#options);
      const dpi = this.#options.forceDpi ?? image.dpi ?? this.#options.dpi;
      // A BIR goes through untouched, unless it lacks the resolution that the user has given.
      if (isBir(bytes) && !this.#options.view && dpi === image.dpi)
        return { scan: { bir: bytes }, pixels: bytes.length, dpi };
      return { scan: { image: { ...image, dpi } }, pixels: image.pixels.length, dpi };
    });
  }
}

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => !MANIFEST.test(name) && !basename(name).startsWith('.'))
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
