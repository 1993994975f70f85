// Where the files are that a vendor's code names. A package sees three layers: what it wrote on earlier runs, what its
// INF installs, and the machine. Only the first two are ever changed, and both are the bench's own.
import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, parse } from 'node:path';
import { PLUG_INS } from '../../../formats/inf/syntax.ts';
import type { DriverPackage } from '../../../system/files/package.ts';
import { kernel32 } from '../../windows/win32.ts';
import { wideResult } from './text.ts';

const GetFullPathNameW = kernel32('uint32 GetFullPathNameW(str16, uint32, void *, void *)');

/** Not `resolve`, as Node does not notice when native code changes the current folder. */
const fullPath = (path: string): string =>
  wideResult((buffer, length) => GetFullPathNameW(path.replace(/^\\\\\?\\(?=.:)/, ''), length, buffer, null));

export const isDevice = (path: string): boolean => /^\\\\[.?]\\(?!UNC\\)|\bCON(IN|OUT)\$$/i.test(fullPath(path));

/** The rest of `path`, if it is `folder` or lies in it. */
export const below = (folder: string, path: string): string | undefined =>
  `${path}\\`.toLowerCase().startsWith(join(folder, '\\').toLowerCase()) ? path.slice(folder.length) : undefined;

const moved = (path: string, from: string, to: string): string[] =>
  [below(from, path) ?? []].flat().map((rest) => join(to, rest));

const inLayer = (layer: string, path: string): string => join(layer, path.replace(/[:?]/, ''));
const modified = (path: string): number => statSync(path).mtimeMs;

function isThere(path: string): boolean {
  if (!/[*?]/.test(basename(path))) return existsSync(path);
  const pattern = basename(path)
    .replace(/\.\*$/, '*')
    .replace(/[^\w]/g, (letter) => ({ '*': '.*', '?': '.?' })[letter] ?? `\\${letter}`);
  const isFolder = existsSync(dirname(path)) && statSync(dirname(path)).isDirectory();
  return isFolder && readdirSync(dirname(path)).some((name) => new RegExp(`^${pattern}$`, 'i').test(name));
}

export const WINDOWS = process.env.SystemRoot ?? 'C:\\Windows';

/** An INF's targets are given for a Windows on drive C. */
const onThisMachine = (target: string): string =>
  moved(target, 'C:\\Windows', WINDOWS)[0] ?? target.replace(/^C:/i, WINDOWS.slice(0, 2));

export interface Layers {
  from: DriverPackage;
  /** An empty folder for what the INF installs. */
  installed: string;
  /** The folder that keeps what the package writes. */
  written: string;
}

export class Places {
  /** The folders that the vendor's libraries come from. */
  readonly homes = new Set<string>();
  readonly #copies: string;
  readonly #database?: string;
  readonly #layers?: Layers;
  /** The package's own path of each installed file, by the latter in lower case. */
  readonly #sources = new Map<string, string>();
  /** Pairs of a folder of the package and one that its files are installed to. */
  readonly #routes: [string, string][] = [];

  /** `copies` is the folder that the libraries are loaded from. */
  constructor(copies: string, database?: string, layers?: Layers) {
    [this.#copies, this.#database, this.#layers] = [copies, database, layers];
    for (const { target, path } of layers?.from.files ?? []) {
      const copy = inLayer(layers?.installed ?? '', onThisMachine(target));
      // A target with a folder number that is not known, or one that climbs out of its drive.
      if (!isAbsolute(target) || below(layers?.installed ?? '', copy) === undefined) continue;
      mkdirSync(dirname(copy), { recursive: true });
      copyFileSync(path, copy);
      this.#sources.set(copy.toLowerCase(), path);
      this.#routes.push([dirname(path), dirname(onThisMachine(target))]);
    }
  }

  /** The storage adapter's files are wherever the bench says, and it is no miss that one is not there yet. */
  isDatabase(path: string): boolean {
    return Boolean(this.#database && fullPath(path).toLowerCase().startsWith(this.#database.toLowerCase()));
  }

  /** Where the file is, if it is anywhere. It is `path` itself where that will do. */
  find(path: string, home?: string): string | undefined {
    const names = this.#namesOf(path, home);
    const layers = this.#layers;
    const shipped = names.flatMap((name) => (layers ? [inLayer(layers.installed, name), name] : name)).find(isThere);
    const written = layers && names.map((name) => inLayer(layers.written, name)).find(isThere);
    const source = shipped && this.sourceOf(shipped);
    // A file that the vendor has changed since counts again.
    const isStale =
      written && source && existsSync(source) && statSync(source).isFile() && modified(source) > modified(written);
    const found = isStale ? shipped : (written ?? shipped);
    return found === fullPath(path) ? path : found;
  }

  /** The place for a file or folder that is about to be changed, with what it holds so far. */
  forWriting(path: string, home?: string): string {
    const [name] = this.#namesOf(path, home);
    const found = this.find(path, home);
    if (!this.#layers || !this.#isGuarded(name, isAbsolute(path)))
      return below(this.#copies, fullPath(path)) === undefined ? path : name;
    if (found && below(this.#layers.written, found) !== undefined) return found;
    const place = inLayer(this.#layers.written, name);
    const isFolder = found && existsSync(found) && statSync(found).isDirectory();
    mkdirSync(isFolder ? place : dirname(place), { recursive: true });
    if (found && !isFolder && existsSync(found)) copyFileSync(fullPath(found), place);
    return place;
  }

  /** The full path of a file that was found, in the package if it is one that was installed. */
  sourceOf(found: string): string {
    return this.#sources.get(found.toLowerCase()) ?? fullPath(found);
  }

  #isGuarded(path: string, wasAbsolute: boolean): boolean {
    const isIn = (folder: string): boolean => below(folder, path) !== undefined;
    if (this.isDatabase(path)) return false;
    if (!wasAbsolute || isIn(dirname(this.#layers?.from.inf ?? ''))) return true;
    return isIn(parse(WINDOWS).root) && !isIn(tmpdir());
  }

  /** All that a path may mean, the likeliest first. */
  #namesOf(path: string, home?: string): string[] {
    const full = fullPath(path);
    const homes = [...new Set([home ?? [], ...this.homes].flat())];
    const beside = (from: string): string[] => homes.flatMap((folder) => moved(full, from, folder));
    const own = home ? [home] : homes;
    const names = [
      ...beside(this.#copies),
      full,
      // The service runs in System32.
      ...(isAbsolute(path) ? [] : [...own, join(WINDOWS, 'System32')].map((folder) => join(folder, path))),
      // With no INF to say otherwise, the adapter's folder is taken for what would be installed.
      ...(this.#layers ? [] : beside(onThisMachine(PLUG_INS))),
    ];
    return [...new Set([...names, ...names.flatMap((name) => this.#routes.flatMap((route) => moved(name, ...route)))])];
  }
}
