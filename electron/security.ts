import { app, protocol, session } from 'electron';
import { assetAt } from '../bench/api/assets.ts';

/** Answered inside the app, never by a network. A page loaded from `file:` could read any file. */
export const PAGE = 'https://ridgebench.localhost/';

export function confinePages(): void {
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}

export function confineSession(): void {
  const { defaultSession } = session;
  protocol.handle('https', async ({ url }) => {
    const asset = url.startsWith(PAGE) ? await assetAt(new URL(url).pathname.slice(1)) : undefined;
    return asset ? new Response(asset.body, { headers: asset.headers }) : new Response(null, { status: 404 });
  });
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)));
  defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission));
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: /^(http|wss?|ftp):/.test(url) }));
  // The spell checker would download its dictionaries.
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.setSpellCheckerEnabled(false);
}
