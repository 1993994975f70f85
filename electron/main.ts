import { join } from 'node:path';
import { app, type BrowserWindow, dialog, ipcMain } from 'electron';
import type { PathRequest } from '../bench/api/host.ts';
import { createBench } from '../bench/api/index.ts';
import { DATA_FOLDER } from '../unit/protocol/options.ts';
import { installMenu } from './menu.ts';
import { confinePages, confineSession, PAGE } from './security.ts';
import { createWindow } from './window.ts';

async function choosePath(
  window: BrowserWindow,
  { kind, title, defaultPath, extensions }: PathRequest,
): Promise<string | undefined> {
  const filters = extensions && [
    { name: extensions.join(', '), extensions },
    { name: 'All files', extensions: ['*'] },
  ];
  if (kind === 'save')
    return (
      (
        await dialog.showSaveDialog(window, {
          title,
          defaultPath,
          filters,
          properties: ['showOverwriteConfirmation', 'createDirectory'],
        })
      ).filePath || undefined
    );
  const { filePaths } = await dialog.showOpenDialog(window, {
    title,
    defaultPath,
    filters,
    properties: kind === 'open' ? ['openFile'] : ['openDirectory', 'createDirectory'],
  });
  return filePaths[0];
}

function start(): void {
  confineSession();
  const window = createWindow();
  const { webContents } = window;
  installMenu(window);

  const bench = createBench({
    db: app.commandLine.getSwitchValue('db') || undefined,
    choosePath: (request) => choosePath(window, request),
  });
  bench.connect({
    send: (message) => webContents.isDestroyed() || webContents.send('bench', message),
    onMessage: (listener) =>
      ipcMain.on('bench', ({ sender, senderFrame }, message) => {
        if (sender === webContents && senderFrame === sender.mainFrame && senderFrame.url.startsWith(PAGE))
          listener(message);
      }),
  });

  app.on('second-instance', () => {
    if (window.isMinimized()) window.restore();
    window.focus();
  });
  // On macOS too, because a bench without a window would still hold the sensor.
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    event.preventDefault();
    void bench.close().finally(() => app.exit());
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => app.quit());
}

app.setPath('userData', join(DATA_FOLDER, 'window'));
if (app.requestSingleInstanceLock()) {
  confinePages();
  void app.whenReady().then(start);
} else {
  app.quit();
}
