// Saved traces: opening, comparing, saving and exporting.
import { MAX_FILE_BYTES } from '../../formats/limits.ts';
import { toChromeTrace } from '../../unit/trace/chrome.ts';
import { readTrace } from '../../unit/trace/file.ts';
import { causeIn } from '../../unit/trace/health.ts';
import { byOperation } from '../../unit/trace/tree.ts';
import { messageOf } from '../../winbio/errors.ts';
import { bench } from '../connection.ts';
import { choosePath } from '../store/dialogs.ts';
import { reporting, tell } from '../store/messages.ts';
import { saveFile } from '../store/saving.ts';
import { fileName } from '../ui/words.ts';
import { shownIn, showTrace, type TraceFile, useTrace } from './store.ts';

/** A path on the bench's machine, or a file from the user's own. */
type Source = string | File;

function choose(title: string): Promise<Source | undefined> {
  if (window.ridgebench) return reporting(choosePath({ kind: 'open', title }));
  const picker = Object.assign(document.createElement('input'), { type: 'file' });
  return new Promise((resolve) => {
    for (const event of ['change', 'cancel']) picker.addEventListener(event, () => resolve(picker.files?.[0]));
    picker.click();
  });
}

async function read(source: Source): Promise<TraceFile> {
  const isPath = typeof source === 'string';
  const name = isPath ? fileName(source) : source.name;
  if (!isPath && source.size > MAX_FILE_BYTES)
    throw new Error(`Cannot read ${name}: it is over the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB.`);
  const bytes = isPath ? await bench.readTrace(source) : new Uint8Array(await source.arrayBuffer());
  try {
    const { entries, notices } = readTrace(bytes);
    for (const notice of notices) tell('warn', `${name}: ${notice}`);
    return { name, path: isPath ? source : window.ridgebench?.pathOf(source) || undefined, entries };
  } catch (error) {
    throw new Error(`Cannot read ${name}: ${messageOf(error)}.`);
  }
}

/** It opens on the first call that broke. */
export async function openTrace(source: Source): Promise<void> {
  const file = await reporting(read(source));
  if (file) showTrace(file, causeIn(byOperation(file.entries).find(causeIn) ?? [])?.id);
}

export async function chooseTrace(): Promise<void> {
  const source = await choose('Open a trace');
  if (source) await openTrace(source);
}

export async function chooseOtherTrace(): Promise<void> {
  const source = await choose('Compare with a trace');
  const other = source && (await reporting(read(source)));
  if (other) useTrace.setState({ other });
}

/** The live one, as a saved one is in its file already. */
export const saveTrace = (): Promise<void> => saveFile('trace.jsonl', bench.saveTrace);

export function exportTrace(): Promise<void> {
  const state = useTrace.getState();
  const inputs = [state.file?.path ?? [], state.other?.path ?? []].flat();
  return saveFile(`${state.file?.name.replace(/\.\w+$/, '') ?? 'trace'}.chrome.json`, async (path) => {
    const text = toChromeTrace(shownIn(state));
    return path ? bench.saveChromeTrace({ path, text, inputs }) : { bytes: new TextEncoder().encode(text) };
  });
}
