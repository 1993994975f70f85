import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isBir } from '../formats/image.ts';
import { namingFile } from '../system/files/file-error.ts';
import { condensed, gistOf, type ImageFileOptions } from '../system/files/notices.ts';
import { readImageFile } from '../system/files/read.ts';
import { readBytes } from '../system/files/read-bytes.ts';
import { matchingFiles } from '../system/files/wildcards.ts';
import { InputError, messageOf } from '../winbio/errors.ts';
import type { ImageSensor, Scan, SensorFacts } from './wbdi/device.ts';

/** Enough for any enrollment. Later files are first read when their turn comes. */
const CHECKED_AT_OPEN = 24;
const MANIFEST = /^manifest\.(csv|json)$/;

interface Read {
  scan: Scan;
  pixels: number;
  notices: string[];
}

/** A sensor that gives one file for each touch, and starts again after the last. */
export class FolderSensor implements ImageSensor {
  readonly facts: SensorFacts;
  readonly notices: string[] = [];
  readonly #files: string[];
  readonly #options: ImageFileOptions;
  /** The gists of the notices that the user has had. */
  readonly #told = new Set<string>();
  #next = 0;
  /** Spares a file that was checked at the opening a second decoding, unless it has changed. */
  #last?: { path: string; bytes: Uint8Array; read: Read };

  /** Every one of `source`'s files must be readable, unless it is a folder. */
  constructor(source: string | string[], options: ImageFileOptions) {
    const isFolder = typeof source === 'string' && Boolean(statSync(source, { throwIfNoEntry: false })?.isDirectory());
    this.#files = isFolder ? namingFile('read', source, () => filesIn(source)) : [source].flat().flatMap(matchingFiles);
    this.#options = options;
    this.facts = {
      manufacturer: 'Ridgebench',
      model: isFolder ? `Folder ${basename(source)}` : 'Image files',
      kind: 'touch',
      maxPixels: 0,
    };

    const read: { name: string; notices: string[] }[] = [];
    for (let i = 0; i < (isFolder ? Math.min(this.#files.length, CHECKED_AT_OPEN) : this.#files.length); ) {
      try {
        const { pixels, notices } = this.#read(this.#files[i]);
        this.facts.maxPixels = Math.max(this.facts.maxPixels, pixels);
        read.push({ name: this.#files[i++], notices });
      } catch (error) {
        if (!isFolder) throw error;
        this.#files.splice(i, 1);
        this.notices.push(`${messageOf(error)} It is passed over.`);
      }
    }
    if (this.#files.length === 0) throw new InputError(`${source} holds no fingerprint image that can be read.`);
    this.notices.push(...condensed(read));
    for (const { name, notices } of read) this.#untold(name, notices);
  }

  get fileCount(): number {
    return this.#files.length;
  }

  async scan(): Promise<Scan> {
    return this.next();
  }

  next(): Scan {
    const path = this.#files[this.#next++ % this.#files.length];
    const { scan, notices } = this.#read(path);
    const warning = 'image' in scan && this.#untold(path, notices).join(' ');
    return warning ? { ...scan, warning } : scan;
  }

  #untold(path: string, notices: string[]): string[] {
    const untold = notices.filter((notice) => !this.#told.has(gistOf(notice, path)));
    for (const notice of untold) this.#told.add(gistOf(notice, path));
    return untold;
  }

  #read(path: string): Read {
    const bytes = namingFile('read', path, () => readBytes(path));
    if (this.#last?.path !== path || Buffer.compare(this.#last.bytes, bytes) !== 0)
      this.#last = { path, bytes, read: this.#decode(path, bytes) };
    return this.#last.read;
  }

  #decode(path: string, bytes: Uint8Array): Read {
    const { image, dpiFrom, notices } = readImageFile(path, this.#options, bytes);
    // A BIR goes through untouched, unless it lacks the resolution that the user has given.
    if (isBir(bytes) && !this.#options.view && dpiFrom !== 'user')
      return { scan: { bir: bytes }, pixels: bytes.length, notices };
    return { scan: { image }, pixels: image.pixels.length, notices };
  }
}

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => !MANIFEST.test(name) && !basename(name).startsWith('.'))
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
