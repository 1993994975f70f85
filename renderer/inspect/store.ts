import { create } from 'zustand';
import type { Inspected, Source } from '../../bench/api/inspector.ts';
import type { Reading } from '../../bench/api/reading.ts';
import { messageOf } from '../../winbio/errors.ts';
import { bench } from '../connection.ts';
import { choosePath } from '../store/dialogs.ts';
import { reporting, tell } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';

/** Under the server's limit for one message, past which it hangs up. */
const MAX_UPLOAD_MIB = 79;
const PAUSE_MS = 250;

interface Inspector {
  source?: Source;
  inspection?: Inspected;
  error?: string;
  /** Indices of the selected field, and of the image or minutiae view on show. */
  field?: number;
  view: number;
}

export const useInspector = create<Inspector>(() => ({ view: 0 }));

async function read(source: Source): Promise<void> {
  const outcome = await bench.inspect(source).then(
    (inspection) => ({ inspection }),
    (error) => ({ error: messageOf(error) }),
  );
  if (useInspector.getState().source === source) useInspector.setState({ source, view: 0, ...outcome }, true);
}

export function inspect(source: Source): Promise<void> {
  goTo('inspect');
  useInspector.setState({ source, view: 0 }, true);
  return read(source);
}

/** The last picture stays until the typing pauses and the next has come. */
export function reread(change: Reading): void {
  const before = useInspector.getState().source;
  if (!before) return;
  const source = { ...before, ...change };
  useInspector.setState({ source });
  setTimeout(() => useInspector.getState().source === source && read(source), PAUSE_MS);
}

export const inspectText = (text: string): Promise<void> =>
  inspect({ name: 'pasted text', bytes: new TextEncoder().encode(text) });

/** A file from the user's own machine, which under `serve` the bench cannot reach by its path. */
export async function inspectFile(file: File): Promise<void> {
  const path = window.ridgebench?.pathOf(file);
  if (path) return inspect({ name: path });
  if (file.size > MAX_UPLOAD_MIB * 2 ** 20)
    return tell('bad', `A browser can send files of up to ${MAX_UPLOAD_MIB} MiB.`);
  const buffer = await reporting(file.arrayBuffer());
  if (buffer) await inspect({ name: file.name, bytes: new Uint8Array(buffer) });
}

export async function chooseFile(): Promise<void> {
  if (window.ridgebench) {
    const name = await reporting(choosePath({ kind: 'open', title: 'Inspect a file' }));
    return name ? inspect({ name }) : undefined;
  }
  const picker = Object.assign(document.createElement('input'), { type: 'file' });
  picker.addEventListener('change', () => picker.files?.[0] && inspectFile(picker.files[0]));
  picker.click();
}
