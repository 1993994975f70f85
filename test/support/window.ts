import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { need, root } from './needs.ts';
import { scratch } from './scratch.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const EXECUTABLES = { darwin: 'Electron.app/Contents/MacOS/Electron', win32: 'electron.exe' };

export const ELECTRON = join(
  process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(root, 'node_modules/electron/dist'),
  EXECUTABLES[process.platform] ?? 'electron',
);

/** Chromium's own sandbox refuses to start as root. */
export const APP_ARGUMENTS = [root, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];

/** Collects what the page reports as errors, and fails the test at its end if there was any. */
export function watchErrors(page) {
  const errors = [];
  page.setDefaultTimeout(60_000);
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  onTestFinished(() => expect(errors).toEqual([]));
  return errors;
}

/** With umockdev's library in Electron's main process, its children now and then abort as they start. Only they need it. */
const WITHOUT_PRELOAD = ['sh', '-c', 'exec env -u LD_PRELOAD CHILD_PRELOAD="$LD_PRELOAD" "$@"', 'sh'];

/** Playwright takes only the path of a program. */
function scriptFor(command) {
  const path = join(scratch(), 'electron.sh');
  const quoted = command.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  writeFileSync(path, `#!/bin/sh\nexec ${quoted.join(' ')} "$@"\n`, { mode: 0o700 });
  return path;
}

/**
 * The built app in a real Electron window, with a data folder of its own. It closes when the test ends.
 * `wrapper` is a command to run it under, such as umockdev-run.
 */
export async function openWindow(context, { data = scratch(), env = {}, wrapper = undefined } = {}) {
  need(context, existsSync(ELECTRON), 'Electron is not installed');
  need(context, process.platform !== 'linux' || process.env.DISPLAY, 'there is no display');
  const app = await _electron.launch({
    executablePath: wrapper ? scriptFor([...wrapper, ...WITHOUT_PRELOAD, ELECTRON]) : ELECTRON,
    args: APP_ARGUMENTS,
    chromiumSandbox: true,
    env: { ...process.env, RIDGEBENCH_DATA: data, ...env },
  });
  onTestFinished(() => app.close());
  const page = await app.firstWindow();
  const errors = watchErrors(page);
  await untilReady(page, /Ready|Stopped/);
  if (wrapper) await app.evaluate(() => void Object.assign(process.env, { LD_PRELOAD: process.env.CHILD_PRELOAD }));
  return { app, page, data, errors };
}

export const goTo = (page, screen) => page.getByRole('navigation').getByRole('button', { name: screen }).click();

export const click = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

export const untilReady = (page, state = /Ready/) =>
  page.getByRole('status', { name: 'State of the unit' }).getByText(state).waitFor();

export const choose = (page, name) => page.getByRole('radio', { name, exact: true }).check();

export const panel = (page, name) => page.getByRole('region', { name, exact: true });

/** The text of each of a table's rows that is in view, without the head. */
export const rowsOf = (page) => page.locator('[role=row]:not([aria-rowindex="1"])').allInnerTexts();

/** Clicks an item of the native menu. */
export const useMenu = (app, id) =>
  app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id);

/** Makes the native file dialogs answer with this path. */
export const answerDialogs = (app, path) =>
  app.evaluate(({ dialog }, path) => {
    dialog.showSaveDialog = async () => ({ filePath: path });
    dialog.showOpenDialog = async () => ({ filePaths: [path] });
  }, path);

/** Drops a file or a folder on the window, as the system would. */
export async function drop(page, path) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data });
}

/** Runs axe on the page as it stands, in both themes. */
export async function expectAccessible(page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
  }
}

/** Presses the virtual finger, and gives the text of the result that follows. */
export async function pressFinger(page) {
  const result = panel(page, 'Result');
  const before = await result.getAttribute('data-step');
  await click(page, 'Press finger');
  await result.and(page.locator(`:not([data-step="${before}"])`)).waitFor();
  return result.innerText();
}

export async function enrollVirtualFinger(page, identity) {
  await choose(page, 'Enroll');
  await page.getByLabel('Identity').fill(identity);
  for (let touches = 0; !(await pressFinger(page)).includes('S_OK'); touches++) expect(touches).toBeLessThan(20);
  await click(page, 'Commit');
  await page.getByText('Enrolled:').waitFor();
}

/** Runs in the page. Scrolls from end to end, and gives the time of each frame. */
export async function scrollThrough(list, frames) {
  const times = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < frames; frame++) {
    // Two screens at least, so that a short list has to draw all its rows anew too.
    const range = list.scrollHeight - list.clientHeight;
    list.scrollTop = (frame * Math.max(range / frames, 2 * list.clientHeight)) % range;
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times.sort((a, b) => a - b);
}
