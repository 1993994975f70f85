import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { z } from 'zod';
import type { Context } from './context.ts';
import { rememberFolder, startingPath } from './last-folders.ts';
import { method, path } from './method.ts';

const MAX_COMPLETIONS = 200;

const pathRequest = z.object({
  kind: z.enum(['open', 'save', 'folder']),
  title: z.string().max(200),
  defaultPath: path.optional(),
  extensions: z.array(z.string().max(16)).max(32).optional(),
});

/** Paths on the bench's machine, which under `serve` may not be the browser's. */
export function pathApi({ host }: Context) {
  return {
    choosePath: method(pathRequest, async (request) => {
      const chosen = await host.choosePath?.({ ...request, defaultPath: startingPath(request) });
      if (chosen) rememberFolder(request, chosen);
      return chosen;
    }),
    /** These two serve the dialog that stands in for the native one in a browser. */
    startingPath: method(pathRequest, (request) => startingPath(request) ?? homedir() + sep),
    rememberFolder: method(pathRequest.extend({ chosen: path }), (request) => rememberFolder(request, request.chosen)),
    /** A typed path in full, and the names that continue it. */
    completePath: method(path, async (typed) => {
      const full = resolve(typed.replace(/^~(?=$|[\\/])/, () => homedir()));
      const [folder, start] = /[\\/]$/.test(typed) ? [full, ''] : [dirname(full), basename(full)];
      const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
      const completions = entries
        .filter(({ name }) => name.startsWith(start) && (start || !name.startsWith('.')))
        .slice(0, MAX_COMPLETIONS)
        .map((entry) => join(folder, entry.name) + (entry.isDirectory() ? sep : ''));
      return { full, exists: existsSync(full), completions };
    }),
  };
}
