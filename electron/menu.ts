import { app, type BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import { type Command, SCREEN_IDS, SCREEN_TITLES, screenKey } from '../bench/api/commands.ts';
import { loadSettings, onSettingsSaved } from '../bench/api/settings.ts';

const SEPARATOR = { type: 'separator' } as const;
const IS_MAC = process.platform === 'darwin';

function template(send: (command: string) => void): MenuItemConstructorOptions[] {
  const item = (id: Command, label: string, accelerator?: string): MenuItemConstructorOptions => ({
    id,
    label,
    accelerator,
    click: () => send(id),
  });
  const recent = (label: string, setting: 'db' | 'adapter', paths: string[]): MenuItemConstructorOptions => ({
    id: `recent-${setting}`,
    label,
    enabled: paths.length > 0,
    // A single ampersand would mark the next letter as the item's key.
    submenu: paths.map((path) => ({ label: path.replaceAll('&', '&&'), click: () => send(`${setting}:${path}`) })),
  });
  const { recentDatabases, recentAdapters } = loadSettings();
  return [
    ...(IS_MAC ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('open-file', 'Inspect a File…', 'CmdOrCtrl+O'),
        item('open-trace', 'Open Trace…', 'CmdOrCtrl+T'),
        item('open-database', 'Open Database…', 'CmdOrCtrl+Shift+O'),
        recent('Recent Databases', 'db', recentDatabases),
        SEPARATOR,
        item('export-captures', 'Export All Captures…', 'CmdOrCtrl+E'),
        item('save-trace', 'Save Trace…', 'CmdOrCtrl+S'),
        SEPARATOR,
        { role: IS_MAC ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&Unit',
      submenu: [
        item('start-enroll', 'Enroll', 'F5'),
        item('start-identify', 'Identify', 'F6'),
        item('start-verify', 'Verify', 'F7'),
        item('start-capture', 'Capture', 'F8'),
        item('cancel', 'Cancel', 'CmdOrCtrl+.'),
        SEPARATOR,
        item('load-adapter', 'Load Adapter Library…', 'CmdOrCtrl+L'),
        recent('Recent Adapter Libraries', 'adapter', recentAdapters),
        item('reload-unit', 'Reload', 'CmdOrCtrl+R'),
      ],
    },
    {
      label: '&View',
      submenu: [
        ...SCREEN_IDS.map((screen) => item(screen, SCREEN_TITLES[screen], `CmdOrCtrl+${screenKey(screen)}`)),
        SEPARATOR,
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom', accelerator: 'CmdOrCtrl+Alt+0' },
        { role: 'togglefullscreen' },
      ],
    },
    IS_MAC ? { role: 'windowMenu' } : { label: '&Help', submenu: [{ role: 'about' }] },
  ];
}

export function installMenu({ webContents }: BrowserWindow): void {
  app.setAboutPanelOptions({ applicationName: app.name, applicationVersion: app.getVersion() });
  const send = (command: string): void => webContents.send('menu', command);
  const install = (): void => Menu.setApplicationMenu(Menu.buildFromTemplate(template(send)));
  install();
  onSettingsSaved(install);
  webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
    if (isEditable || selectionText) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup();
  });
}
