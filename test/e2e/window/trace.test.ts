import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../../support/cli.ts';
import { scratch } from '../../support/scratch.ts';
import {
  answerDialogs,
  choose,
  click,
  expectAccessible,
  goTo,
  openWindow,
  panel,
  pressFinger,
  useMenu,
} from '../../support/window.ts';

test('a miss shows no red, and a saved trace is opened, timed, compared and exported', async (context) => {
  const { app, page } = await openWindow(context);
  const cwd = scratch();
  await cli(['templates', '--db', 'a.db'], { cwd });
  for (const [name, sensor] of Object.entries({ good: 'virtual', bad: 'virtual:misbehave=busy' }))
    await cli(['identify', '--db', 'a.db', '--sensor', sensor, '--trace', `${name}.jsonl`], { cwd });
  const red = page.locator('[data-tone=bad]');
  const [details, timeline] = [panel(page, 'Details'), panel(page, 'Timeline')];
  const withFile = async (name, button) => {
    await answerDialogs(app, join(cwd, name));
    await click(page, button);
  };

  await choose(page, 'Identify');
  expect(await pressFinger(page)).toContain('No match');
  expect(await red.count()).toBe(0);
  await goTo(page, 'Trace');
  await page.getByLabel('Show', { exact: true }).selectOption('Any error code');
  await page.getByRole('treegrid').getByText('WINBIO_E_UNKNOWN_ID').first().waitFor();
  expect(await red.count()).toBe(0);

  await answerDialogs(app, join(cwd, 'bad.jsonl'));
  await useMenu(app, 'open-trace');
  await details.getByText('SensorAdapterStartCapture', { exact: true }).waitFor();
  await details.locator(red).getByText('WINBIO_E_DEVICE_BUSY').waitFor();
  await expectAccessible(page);

  await withFile('good.jsonl', 'Compare with…');
  await page.getByText(/^Difference 1 of/).waitFor();
  expect(await details.innerText()).toMatch(/outputs.sensorStatus\s+Left\s+BUSY\s+Right\s+READY/);
  await expectAccessible(page);
  await click(page, 'Next difference');
  await details.getByText('Only in good.jsonl').waitFor();
  await click(page, 'Stop comparing');

  await withFile('good.jsonl', 'Open…');
  const { operations } = (await cli(['trace', 'good.jsonl', '--json'], { cwd })).json;
  const [milliseconds] = operations.flatMap(({ touchToAnswer }) => touchToAnswer);
  const reading = milliseconds < 1000 ? `${milliseconds.toFixed(2)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
  await timeline.getByText(`Touch to answer: ${reading}`).waitFor();

  // Once a call is fitted, it is in the middle of its lane.
  const canvas = timeline.getByRole('application');
  await page.getByLabel('Filter calls').fill('acceptsampledata');
  await page.getByRole('gridcell', { name: 'EngineAdapterAcceptSampleData' }).click();
  await canvas.press('1');
  const [box, lane] = await Promise.all(
    [canvas, timeline.getByText('Sensor adapter')].map((part) => part.boundingBox()),
  );
  const [x, y] = [box.x + box.width / 2, lane.y + lane.height / 2];
  await page.mouse.click(x, y);
  await details.getByText('SensorAdapterPushDataToEngine').waitFor();
  await page.keyboard.down('Shift');
  await page.mouse.down();
  await page.mouse.move(x + box.width / 4, y);
  await page.mouse.up();
  await page.keyboard.up('Shift');
  const figureIn = (text) => Number.parseFloat(/[\d.]+/.exec(text)) * (text.endsWith(' s') ? 1000 : 1);
  const measured = figureIn(await timeline.getByText(/^Measured/).innerText());
  expect(measured / figureIn(await canvas.getAttribute('aria-label'))).toBeCloseTo(0.25, 1);

  await withFile('good.jsonl', 'Export for Perfetto…');
  await page.getByText('it is an input of this run').waitFor();
  await withFile('good.json', 'Export for Perfetto…');
  await page.getByText(/^Saved /).waitFor();
  await cli(['trace', 'good.jsonl', '--chrome', 'same.json'], { cwd });
  expect(readFileSync(join(cwd, 'good.json'))).toEqual(readFileSync(join(cwd, 'same.json')));
});
