import { type BrowserWindow, Menu } from 'electron';

export function installMenu(_window: BrowserWindow): void {
  Menu.setApplicationMenu(Menu.buildFromTemplate([{ role: 'fileMenu' }, { role: 'editMenu' }, { role: 'viewMenu' }]));
}
