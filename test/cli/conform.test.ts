import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { expect, test } from 'vitest';
import { planted } from '../conformance/plant.ts';
import { cli } from '../support/cli.ts';
import { exampleAdapter } from '../support/native.ts';
import { scratch } from '../support/scratch.ts';

const NOISY = { 'engine.attach': 'printf("</failure>]]>&\\x1b[2J\\x01\\n"); return Swap(PLAIN, STATE, S_OK);' };

test('a suite that passes exits with 0, and prints one JSON value', async () => {
  const { status, json, stderr } = await cli(['conform', '--suite', 'wbdi', '--json']);
  expect(stderr).toMatch(/^1 of \d+ {2}wbdi\./m);
  expect([status, json.ok, json.summary.failed]).toEqual([0, true, 0]);
  expect([...new Set(json.checks.map(({ suite }) => suite))]).toEqual(['wbdi']);
  expect(json.checks[0]).toMatchObject({
    rule: expect.any(String),
    page: expect.stringMatching(/learn.microsoft.com/),
  });
});

test("a failure exits with 1 and is explained, and a vendor's text stays text", async (context) => {
  const built = await planted(context, [NOISY], NOISY);
  const [adapter, junit, trace] = ['<a&"b">\x1b.so', 'out.xml', 'trace.jsonl'].map((name) =>
    join(dirname(built), name),
  );
  renameSync(built, adapter);
  const checks = 'engine.attach.succeeds,engine.attach.twice,engine.identify-all';
  const { status, stdout } = await cli([
    'conform',
    '--adapter',
    adapter,
    '--check',
    checks,
    '--junit',
    junit,
    '--trace',
    trace,
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /FAILED engine.attach.twice\n.*\n.*expected: WINBIO_E_INVALID_DEVICE_STATE\n.*got: +EngineAdapterAttach returned S_OK/,
  );
  expect(stdout).toMatch(/1 passed, 1 failed, 0 warned, 1 skipped.*\n.*not Microsoft's certification/);
  expect(stdout).not.toContain('\x1b');
  expect(readFileSync(trace, 'utf8')).toContain('"name":"EngineAdapterAttach"');

  const xml = new DOMParser({ onError: onErrorStopParsing }).parseFromString(readFileSync(junit, 'utf8'), 'text/xml');
  const all = (name) => [...xml.getElementsByTagName(name)];
  expect(['tests', 'failures', 'skipped'].map((name) => xml.documentElement.getAttribute(name))).toEqual([
    '3',
    '1',
    '1',
  ]);
  expect(all('property').at(-1).getAttribute('value')).toBe('<a&"b">\\u001b.so');
  expect(all('failure')[0].textContent).toContain('printed: </failure>]]>&\\u001b[2J\\u0001');
});

test('bad input exits with 2, and names its cause', async (context) => {
  const print = join(scratch(), 'print.png');
  writeFileSync(print, 'kept');
  for (const [args, message] of [
    [['--suite', 'motor'], /The suites are sensor, engine/],
    [['--check', 'engine.att'], /no check "engine.att"/],
    [['--junit', print], /exists already/],
    [['--adapter', 'absent.so'], /absent.so/],
    [['--engine-adapter', await exampleAdapter(context, 'sensor')], /does not export WbioQueryEngineInterface/],
    [['--sensor', `folder:${dirname(print)}`], /no fingerprint image/],
  ])
    expect(await cli(['conform', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test.for([
  ['busy', 3, /DEVICE_BUSY/],
  ['uncalibrated', 1, /UNKNOWN_ID/],
  ['too-left', 1, /WINBIO_FP_TOO_LEFT/],
  ['short-reply', 3, /DEVICE_FAILURE/],
  ['unplugged', 3, /unplugged/],
])("the virtual sensor can be %s for a vendor's adapter", async ([how, status, says], context) => {
  const library = await exampleAdapter(context, 'sensor');
  const ended = await cli(['identify', '--sensor', `virtual:misbehave=${how}`, '--sensor-adapter', library, '--json']);
  expect(ended).toMatchObject({ status, stdout: expect.stringMatching(says) });
});
