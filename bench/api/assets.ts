import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';

const FOLDER = join(dirname(createRequire(import.meta.url).resolve('#package')), 'dist', 'renderer');

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

/** One of the window's own files, for either host. The name must be in the folder's listing, so no path leads elsewhere. */
export async function assetAt(
  path: string,
): Promise<{ body: Uint8Array<ArrayBuffer>; headers: Record<string, string> } | undefined> {
  const name = path || 'index.html';
  const type = TYPES[extname(name)];
  if (!type || !existsSync(FOLDER) || !readdirSync(FOLDER).includes(name)) return undefined;
  return { body: await readFile(join(FOLDER, name)), headers: { ...HEADERS, 'Content-Type': type } };
}
