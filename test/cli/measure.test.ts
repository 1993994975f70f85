import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';
import { measure as measureInScript, openUnit } from 'ridgebench';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';

const measure = (line, cwd = scratch()) => cli(['measure', ...line.split(' '), '--db', 'a.db'], { cwd });

test("a virtual sensor's defects are found, and a missed limit fails the run and its JUnit file", async () => {
  const cwd = scratch();
  const sensor = 'virtual:flat,size=96x96,noise=2,dead=3:4,hot=50:60,row=20,column=70';
  const { status, json } = await measure(`--sensor ${sensor} --frames 4 --json --junit j.xml`, cwd);
  expect(status).toBe(1);
  expect(json).toMatchObject({ ok: false, frames: 4, badRows: [20], badColumns: [70] });
  expect(json.badPixels.map(String)).toEqual(['3,4', '50,60']);
  expect(json.temporalNoise).toBeCloseTo(2, 1);
  const junit = new DOMParser().parseFromString(readFileSync(join(cwd, 'j.xml'), 'utf8'), 'text/xml');
  const failed = Array.from(junit.getElementsByTagName('failure'), ({ parentNode }) => parentNode.getAttribute('name'));
  expect(failed).toEqual(json.verdicts.filter(({ verdict }) => verdict === 'not met').map(({ name }) => name));
  expect(failed).toContain('uniformity.pixels');
});

test('a sharp edge passes, and the verdicts say what they are', async () => {
  const { status, stdout } = await measure('--edge --sensor virtual:edge --frames 2');
  expect(status).toBe(0);
  expect(stdout).toMatch(/11 limits met.*never a certification/s);
});

test("a script measures its unit's sensor, and no frame enters the history", async () => {
  const db = join(scratch(), 'a.db');
  const unit = await openUnit({ sensor: 'virtual:flat,size=32x32,dead=3:4', db });
  const measuring = measureInScript({ unit, frames: 2, limits: { badPixels: { max: 0 } } });
  expect(await measuring.finally(unit.close)).toMatchObject({ ok: false, badPixels: [[3, 4]] });
  expect((await cli(['captures', '--db', db, '--json'])).json).toEqual([]);
});

test.for([
  ['--sensor virtual:manual --wait 0.3', 2, /answers, but gives frames only under a finger/],
  ['--sensor virtual:misbehave=too-left', 2, /turned down 10 captures/],
  ['--sensor virtual:flat,misbehave=short-reply', 3, /error: /],
  ['a.png --frames 3', 2, /--frames is for frames from --sensor/],
])('%s ends with status %i', async ([line, status, message]) => {
  expect(await measure(line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});
