import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { namingFile } from '../../system/files/file-error.ts';
import { readBytes } from '../../system/files/read-bytes.ts';
import { makeFolder, remove, writeFileSafely } from '../../system/files/write.ts';

/** The virtual chip's templates, by their ids in hexadecimal. A Map will do where they need not last. */
export interface Flash {
  keys(): Iterable<string>;
  get(id: string): Uint8Array | undefined;
  set(id: string, template: Uint8Array): void;
  delete(id: string): void;
}

/** One file a template, so that processes which share the folder never undo each other's work. */
export const flashIn = (folder: string): Flash => ({
  keys: () =>
    namingFile('read', folder, () => (existsSync(folder) ? readdirSync(folder) : [])).filter((name) =>
      /^[\da-f]{64}$/.test(name),
    ),
  get: (id) => namingFile('read', join(folder, id), () => readBytes(join(folder, id))),
  set(id, template) {
    namingFile('write', folder, () => makeFolder(folder));
    writeFileSafely({ path: join(folder, id) }, template);
  },
  delete: (id) => namingFile('write', folder, () => remove(join(folder, id))),
});
