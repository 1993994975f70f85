import { join } from 'node:path';
import { listFolder } from '../system/files/folder.ts';
import { condensed, type ImageFileOptions } from '../system/files/notices.ts';
import { readImageFile } from '../system/files/read.ts';
import type { GreyImage } from '../winbio/bir.ts';
import { InputError } from '../winbio/errors.ts';

/** One to enroll, and three strangers. */
const FINGERS = 4;
const IMPRESSIONS = 20;

/** The impressions of a folder's first fingers. Where no file is named for its finger, they count as one finger's. */
export async function readFingers(
  folder: string,
  options: ImageFileOptions,
  onNotice?: (text: string) => void,
): Promise<GreyImage[][]> {
  const { files, skipped } = await listFolder(folder);
  const fingers = new Map<string, GreyImage[]>();
  const read: { name: string; notices: string[] }[] = [];
  for (const { name, finger } of files.length ? files : skipped.map(({ name }) => ({ name, finger: '' }))) {
    const impressions = fingers.get(finger) ?? [];
    if (impressions.length === IMPRESSIONS || (!impressions.length && fingers.size === FINGERS)) continue;
    try {
      const path = join(folder, name);
      const { image, notices } = readImageFile(path, options);
      fingers.set(finger, [...impressions, image]);
      read.push({ name: path, notices });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  if (!fingers.size) throw new InputError(`${folder} holds no fingerprint image that can be read.`);
  for (const notice of condensed(read)) onNotice?.(notice);
  return [...fingers.values()];
}
