import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, BrowserWindow, nativeTheme, screen } from 'electron';
import { z } from 'zod';
import { PAGE } from './security.ts';

const placement = z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int(), maximized: z.boolean() });
const placementFile = (): string => join(app.getPath('userData'), 'window.json');

/** Where the window was last, if that is still on a display. */
function lastPlacement(): z.output<typeof placement> | undefined {
  try {
    const last = placement.parse(JSON.parse(readFileSync(placementFile(), 'utf8')));
    const { x, y, width, height } = screen.getDisplayMatching(last).workArea;
    return last.x + last.width > x && last.x < x + width && last.y >= y && last.y < y + height ? last : undefined;
  } catch {
    return undefined;
  }
}

export function createWindow(): BrowserWindow {
  const { maximized, ...bounds } = lastPlacement() ?? { width: 1360, height: 860, maximized: false };
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 1024,
    minHeight: 700,
    show: false,
    title: 'Ridgebench',
    icon: fileURLToPath(new URL('../renderer/icon.png', import.meta.url)),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14171b' : '#f2f4f6',
    webPreferences: {
      preload: fileURLToPath(new URL('./preload.cjs', import.meta.url)),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.once('ready-to-show', () => {
    if (maximized) window.maximize();
    window.show();
  });
  window.on('close', () => {
    try {
      writeFileSync(placementFile(), JSON.stringify({ ...window.getNormalBounds(), maximized: window.isMaximized() }));
    } catch {
      // Forgetting the window's place is no reason not to quit.
    }
  });
  // The bench and its unit live outside the page, so a page that has crashed loses nothing by starting again.
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'crashed' || reason === 'oom') window.reload();
  });
  void window.loadURL(PAGE);
  return window;
}
