// All that the page can reach: one channel to the bench, the menu's commands, and the path of a dropped file.

const { contextBridge, ipcRenderer, webUtils }: typeof import('electron') = require('electron');

contextBridge.exposeInMainWorld('ridgebench', {
  send: (message: unknown): void => ipcRenderer.send('bench', message),
  onMessage: (listener: (message: unknown) => void): void =>
    void ipcRenderer.on('bench', (_event, message) => listener(message)),
  onMenu: (listener: (command: string) => void): void =>
    void ipcRenderer.on('menu', (_event, command) => listener(command)),
  pathOf: (file: File): string => webUtils.getPathForFile(file),
});
