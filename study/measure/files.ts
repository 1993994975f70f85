// From files and folders to frames, one at a time.
import { readdirSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { namingFile } from '../../system/files/file-error.ts';
import { byName } from '../../system/files/folder.ts';
import { type ImageFileOptions, readFrameFile } from '../../system/files/read.ts';
import { InputError } from '../../winbio/errors.ts';
import { count } from '../report/figures.ts';
import type { NamedFrame } from './stack.ts';

export interface FrameFile {
  path: string;
  /** The file or folder as it was given, and the path within that folder. */
  given: string;
  within?: string;
}

/** What lies beside frames: notes, limits, earlier reports, and the clutter of Windows and macOS. */
const NOT_A_FRAME =
  /(^|[\\/])(\.|__MACOSX|(readme|oecf|limits|manifest|thumbs|desktop)(\.\w+)?$)|\.(html?|xml|md|jsonl)$/i;
const DARK = /(?<![a-z])dark(s|frames?|field)?(?![a-z])/i;

export const listFrameFiles = (paths: string[]): FrameFile[] =>
  paths.flatMap((given) =>
    namingFile('read', given, (): FrameFile[] => {
      if (!statSync(given).isDirectory()) return [{ path: given, given }];
      const found = readdirSync(given, { recursive: true, encoding: 'utf8' })
        .filter((name) => !NOT_A_FRAME.test(name) && statSync(join(given, name), { throwIfNoEntry: false })?.isFile())
        .sort(byName);
      if (found.length === 0) throw new InputError('it holds no frames');
      return found.map((within) => ({ path: join(given, within), given, within }));
    }),
  );

/** The files that are named as a dark set, if only some are. */
export function darkAmong(files: FrameFile[]): FrameFile[] {
  const named = (nameOf: (file: FrameFile) => string): FrameFile[] => files.filter((file) => DARK.test(nameOf(file)));
  const readings = [
    named(({ within, path }) => within ?? basename(path)),
    named(({ given, within }) => basename(within ? resolve(given) : resolve(given, '..'))),
  ];
  return readings.find(({ length }) => length > 0 && length < files.length) ?? [];
}

/** What a reader does to make 8 bits is not done to a frame. Of that, only the guess at its depth matters. */
function atOwnDepth(clause: string, depth: number, options: ImageFileOptions): string[] {
  if (depth === 32 || !/to be black|off the scale/.test(clause)) return [clause];
  return options.depth ? [] : [`its values are taken to have ${depth} bits (--depth)`];
}

/** A file in a folder that is no picture is passed over. One that was named must be read. */
export function* framesIn(
  files: FrameFile[],
  options: ImageFileOptions,
  tell: (notice: string) => void,
): Generator<NamedFrame> {
  const told = new Set<string>();
  const unread: string[] = [];
  // A flat shows little of how its bare pixels lie, and a set must not be read in two ways.
  const orders = new Map<string, ImageFileOptions['byteOrder']>();
  for (const { path, within } of files) {
    let number = 0;
    const byteOrder = options.byteOrder ?? orders.get(extname(path));
    try {
      for (const { assumed, reading, ...frame } of readFrameFile(path, { ...options, byteOrder })) {
        orders.set(extname(path), reading?.byteOrder);
        for (const clause of assumed.flatMap((clause) => atOwnDepth(clause, frame.depth, options))) {
          // Its figures differ from frame to frame.
          const kind = clause.replace(/\(--.*\)|[-\d.]+/g, '');
          if (!told.has(kind)) tell(`${path}: ${clause}.`);
          told.add(kind);
        }
        yield { ...frame, name: ++number > 1 ? `frame ${number} of ${path}` : path };
      }
    } catch (error) {
      if (!within || number > 0 || !(error instanceof InputError)) throw error;
      unread.push(error.message);
    }
  }
  if (unread.length === files.length) throw new InputError(unread[0]);
  if (unread.length) tell(`Passed over ${count(unread.length, 'file')}. ${unread.slice(0, 3).join(' ')}`);
}
