import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { needPosix, root } from '../../support/needs.ts';
import { descendantsOf, isRunning } from '../../support/processes.ts';
import {
  APP_ARGUMENTS,
  choose,
  ELECTRON,
  goTo,
  openWindow,
  pressFinger,
  untilReady,
  useMenu,
} from '../../support/window.ts';

/** Calls the bench as the page's own code does, and gives the answer's message. */
const ask = (page, method, argument) =>
  page.evaluate(
    ([m, argument]) =>
      new Promise((resolve) => {
        const i = crypto.randomUUID();
        window.ridgebench.onMessage((message) => message.i === i && resolve(message));
        window.ridgebench.send({ t: 'q', i, m, a: [argument] });
      }),
    [method, argument],
  );

test("the page is confined as Electron's security checklist asks", async (context) => {
  const { app, page, errors } = await openWindow(context);
  const requests = [];
  const server = createServer((request, response) => response.end(String(requests.push(request.url))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const elsewhere = `http://127.0.0.1:${server.address().port}/`;

  expect(
    await app.evaluate(({ webContents }) => webContents.getAllWebContents()[0].getLastWebPreferences()),
  ).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
    webviewTag: false,
  });
  expect(await page.evaluate('[typeof require, typeof process, typeof Buffer].join()')).toBe(
    'undefined,undefined,undefined',
  );
  expect(await page.evaluate('Object.keys(ridgebench)')).toEqual(['send', 'onMessage', 'onMenu', 'pathOf']);
  expect(await page.evaluate('Notification.requestPermission()')).toBe('denied');

  for (const junk of [null, 'capture', { t: 'q', m: 7 }])
    await page.evaluate((junk) => window.ridgebench.send(junk), junk);
  expect(await ask(page, 'constructor')).toMatchObject({ e: { message: 'There is no function "constructor".' } });
  expect(await ask(page, 'eraseDatabase', {})).toMatchObject({ e: { message: expect.stringContaining('confirmed') } });
  await app.evaluate(
    async ({ BrowserWindow, ipcMain }, preload) => {
      const stranger = new BrowserWindow({ show: false, webPreferences: { preload } });
      const received = new Promise((resolve) => ipcMain.once('bench', resolve));
      await stranger.loadURL(
        `data:text/html,<script>ridgebench.send({ t: 'q', m: 'misbehave', a: ['busy'] })</script>`,
      );
      await received;
      stranger.destroy();
    },
    join(root, 'dist/electron/preload.cjs'),
  );
  // The unit answers in turn, so by now it would have obeyed the other window.
  await ask(page, 'templates');
  expect(await ask(page, 'unit')).toMatchObject({ r: { phase: 'ready', virtual: { misbehaviour: 'none' } } });

  await page.evaluate(() => document.head.append(Object.assign(document.createElement('script'), { text: 'ran = 1' })));
  expect(await page.evaluate('typeof ran')).toBe('undefined');
  expect(
    await page.evaluate(
      (url) =>
        fetch(url).then(
          () => 'answered',
          () => 'refused',
        ),
      elsewhere,
    ),
  ).toBe('refused');
  expect(await page.evaluate(() => fetch('..%2felectron%2fmain.js').then(({ status }) => status))).toBe(404);
  expect(await page.evaluate((url) => window.open(url), elsewhere)).toBeNull();

  const home = page.url();
  await app.evaluate(({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    globalThis.navigation = new Promise((resolve) =>
      contents.once('will-navigate', ({ defaultPrevented }) => resolve(defaultPrevented)),
    );
  });
  await page.evaluate((url) => location.assign(url), elsewhere);
  expect(await app.evaluate(() => globalThis.navigation)).toBe(true);
  expect(await app.evaluate(({ webContents }) => webContents.getAllWebContents().map((page) => page.getURL()))).toEqual(
    [home],
  );
  expect(requests).toEqual([]);
  expect(errors.splice(0).join()).toContain('Content Security Policy');
});

test('a second start gives way to the first, and closing the window mid-capture leaves no process', async (context) => {
  needPosix(context, 'process lists');
  const { app, page, data } = await openWindow(context);
  const second = spawn(ELECTRON, APP_ARGUMENTS, { env: { ...process.env, RIDGEBENCH_DATA: data }, stdio: 'ignore' });
  onTestFinished(() => void second.kill());
  expect(await once(second, 'exit')).toEqual([0, null]);
  await choose(page, 'Capture');
  expect(await pressFinger(page)).toContain('Captured');

  await goTo(page, 'Unit');
  await page
    .getByText('No supported sensor')
    .or(page.getByRole('radio', { name: /usb:|hid:/ }))
    .first()
    .waitFor();
  await useMenu(app, 'start-identify');
  await untilReady(page, /waiting for a finger/);
  const units = () =>
    app.evaluate(({ app }) => app.getAppMetrics().filter(({ name }) => name?.startsWith('Ridgebench')).length);
  await expect.poll(units).toBe(2);
  const { pid } = app.process();
  const processes = [pid, ...descendantsOf(pid)];
  await app.evaluate(({ BrowserWindow }) => void setImmediate(() => BrowserWindow.getAllWindows()[0].close()));
  await expect.poll(() => processes.filter(isRunning)).toEqual([]);
});
