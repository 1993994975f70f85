import type { Delivered } from '../../bench/api/delivery.ts';
import { choosePath } from './dialogs.ts';
import { reporting, tell } from './messages.ts';

const DOWNLOAD_MS = 60_000;

function download(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** The app asks where to save, and a browser downloads. `produce` gives nothing if it was cancelled. */
export async function saveFile(
  name: string,
  produce: (path: string | undefined) => Promise<Delivered | undefined>,
): Promise<void> {
  const request = { kind: 'save', title: 'Save', defaultPath: name, extensions: name.split('.').slice(-1) } as const;
  const path = window.ridgebench && (await reporting(choosePath(request)));
  const delivered = window.ridgebench && !path ? undefined : await reporting(produce(path));
  if (!delivered) return;
  if ('bytes' in delivered) download(name, delivered.bytes);
  tell('good', 'bytes' in delivered ? `Downloaded ${name}.` : `Saved ${delivered.path}.`);
}
