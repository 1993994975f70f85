import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { makeFolder, OWNER_ONLY, remove } from '../system/files/write.ts';
import { DATA_FOLDER } from '../unit/protocol/options.ts';
import { messageOf } from '../winbio/errors.ts';

const FOLDER = join(DATA_FOLDER, 'unfinished-studies');
const KEPT_MS = 30 * 24 * 3600_000;

/** Notes one piece of finished work. */
export type Journal<Entry> = (entry: Entry) => void;

export const packBytes = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
export const unpackBytes = (text: string): Uint8Array => Buffer.from(text, 'base64');

/**
 * What a study has done so far, so that it can go on after a stop or a kill. Each long stage has a file of JSON lines,
 * named after all that its results depend on. They hold scores and decisions by number, and no print, template or name.
 */
export class Journals {
  readonly notices = new Set<string>();
  readonly #paths: string[] = [];
  readonly #restart: boolean;

  constructor({ restart = false }: { restart?: boolean }) {
    this.#restart = restart;
  }

  /** Gives `replay` the entries that an earlier run with the same `inputs` left. */
  async open<Entry>(inputs: Iterable<string | Uint8Array>, replay: (entry: Entry) => void): Promise<Journal<Entry>> {
    const hash = createHash('sha256');
    for (const input of inputs) hash.update(`${input.length}:`).update(input);
    const path = join(FOLDER, `${hash.digest('hex').slice(0, 32)}.jsonl`);
    this.#paths.push(path);
    this.#trying(() => {
      makeFolder(FOLDER);
      for (const other of readdirSync(FOLDER).map((name) => join(FOLDER, name))) {
        const written = statSync(other, { throwIfNoEntry: false })?.mtimeMs ?? 0;
        if (Date.now() - written > KEPT_MS || (this.#restart && other === path)) remove(other);
      }
    });
    if (existsSync(path)) await this.#replay(path, replay);
    // Each entry opens its own line, so one that a kill cut short spoils no other.
    return (entry) => this.#trying(() => appendFileSync(path, `\n${JSON.stringify(entry)}`, { mode: OWNER_ONLY.file }));
  }

  /** For a study that has ended, and will not be taken up again. */
  discard(): void {
    for (const path of this.#paths) if (existsSync(path)) this.#trying(() => remove(path));
  }

  async #replay<Entry>(path: string, replay: (entry: Entry) => void): Promise<void> {
    for await (const line of createInterface({ input: createReadStream(path) })) {
      const entry = parse<Entry>(line);
      if (!entry) continue;
      replay(entry);
      this.notices.add('The study went on from where an earlier run of it had stopped.');
    }
  }

  #trying(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.notices.add(`The study could not have gone on after a stop: ${messageOf(error)}`);
    }
  }
}

function parse<Entry>(line: string): Entry | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
