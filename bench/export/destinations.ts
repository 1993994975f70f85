// Where an export goes. It is built under a hidden name and appears when complete, so a kill leaves nothing that looks finished.
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { Zip, ZipPassThrough } from 'fflate';
import {
  makeFolder,
  type Output,
  OWNER_ONLY,
  partialIn,
  putInPlace,
  refuseDatabase,
  remove,
  rename,
  sweepPartials,
  targetFile,
} from '../../system/files/write.ts';
import { InputError } from '../../winbio/errors.ts';
import { filesListedIn, MANIFEST_CSV, MANIFEST_JSON } from './manifest.ts';

export interface Destination {
  add(name: string, bytes: Uint8Array): void;
  finish(): void;
  /** Removes whatever is left under the hidden name. */
  close(): void;
}

function preparedPartialIn(folder: string): string {
  makeFolder(folder);
  sweepPartials(folder);
  return partialIn(folder);
}

export function openFolder(output: Output): Destination {
  const { path, force } = output;
  refuseDatabase(output);
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isDirectory()) throw new InputError('it is a file, not a folder');
  const fileIn = (name: string): Output => ({ ...output, path: join(path, name) });
  const checkFree = (name: string): void => {
    if (!force && existsSync(join(path, name)))
      throw new InputError(`it holds a ${name} already. Choose another folder, or replace that export with --force`);
    try {
      targetFile(fileIn(name));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`it holds a ${name}: ${error.message}`) : error;
    }
  };
  const manifests = [MANIFEST_CSV, MANIFEST_JSON];
  manifests.forEach(checkFree);
  const partial = preparedPartialIn(found ? path : dirname(path));
  mkdirSync(partial, { mode: OWNER_ONLY.folder });
  const names: string[] = [];
  return {
    add(name, bytes) {
      checkFree(name);
      writeFileSync(join(partial, name), bytes, { mode: OWNER_ONLY.file });
      names.push(name);
    },
    finish() {
      if (!found) {
        rename(partial, path);
        return;
      }
      // A folder that exists may hold the user's other files, so it is filled and not replaced. The manifests go first and come last.
      const earlier = force ? [...manifests, ...earlierExportIn(path)] : [];
      earlier.forEach(checkFree);
      for (const name of earlier) remove(join(path, name));
      for (const name of names) putInPlace(join(partial, name), fileIn(name));
    },
    close: () => remove(partial),
  };
}

function earlierExportIn(folder: string): string[] {
  const manifest = join(folder, MANIFEST_JSON);
  const listed = filesListedIn(existsSync(manifest) ? readFileSync(manifest, 'utf8') : '');
  return readdirSync(folder).filter((name) => listed.has(name));
}

// Beyond these a zip needs the 64-bit extension, which fflate does not write.
const MAX_ZIP_BYTES = 2 ** 32 - 1;
const MAX_ZIP_ENTRIES = 0xffff;

/** fflate's own ZipDeflate keeps each entry's compressor until the archive ends, which is too much for thousands. */
class ZipEntry extends ZipPassThrough {
  override compression = 8;
  override os = 3;
  override attrs = (0o100000 | OWNER_ONLY.file) * 0x10000;

  protected override process(bytes: Uint8Array): void {
    this.ondata(null, deflateRawSync(bytes, { level: 1 }), true);
  }
}

export function openZip(output: Output): Destination {
  const partial = preparedPartialIn(dirname(targetFile(output)));
  let file: number | undefined = openSync(partial, 'wx', OWNER_ONLY.file);
  const descriptor = file;
  const closeFile = (): void => {
    if (file !== undefined) closeSync(file);
    file = undefined;
  };
  let [size, entries] = [0, 0];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    size += chunk.length;
    if (size > MAX_ZIP_BYTES || entries > MAX_ZIP_ENTRIES)
      throw new InputError(`a zip holds at most 4 GB and ${MAX_ZIP_ENTRIES} files. Export to a folder`);
    writeFileSync(descriptor, chunk);
  });
  return {
    add(name, bytes) {
      const entry = new ZipEntry(name);
      entries++;
      zip.add(entry);
      entry.push(bytes, true);
    },
    finish() {
      zip.end();
      fsyncSync(descriptor);
      closeFile();
      putInPlace(partial, output);
    },
    close() {
      closeFile();
      remove(partial);
    },
  };
}
