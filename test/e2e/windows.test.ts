// The packed command line as a Windows program: Windows' Node under Wine, on a drive of its own.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { PACKAGES, windowsNode } from '../../native-bridge/windows/runtime.ts';
import { runWine, WINE_PREFIX } from '../../native-bridge/windows/wine.ts';
import { exampleAdapter, needRunner } from '../support/native.ts';
import { need, root } from '../support/needs.ts';
import { needNpm, npm } from '../support/npm.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

const WORK = 'Zoë’s 指紋 & co';

/** Makes the folder the root of a free drive, and gives the drive's name. */
function mount(folder) {
  for (const letter of 'rstuvw') {
    const drive = join(WINE_PREFIX, 'dosdevices', `${letter}:`);
    if (existsSync(drive)) continue;
    // A run that was killed leaves its link dangling.
    if (lstatSync(drive, { throwIfNoEntry: false })) rmSync(drive);
    symlinkSync(folder, drive);
    onTestFinished(() => rmSync(drive));
    return `${letter.toUpperCase()}:`;
  }
  throw new Error(`No drive letter is free in ${WINE_PREFIX}.`);
}

/** The tarball, beside the packages that npm would install with it on Windows. Linking them saves the download. */
async function install(folder) {
  const [modules, packed] = [join(folder, 'node_modules'), scratch()];
  const own = join(modules, 'ridgebench');
  mkdirSync(own, { recursive: true });
  await npm(root, ['pack', '--pack-destination', packed]);
  await promisify(execFile)('tar', ['-xf', join(packed, readdirSync(packed)[0]), '--strip-components=1', '-C', own]);

  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const needed = Object.keys(packages).filter(
    (path) => path.lastIndexOf('node_modules/') === 0 && !packages[path].dev && !packages[path].os,
  );
  for (const path of needed) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    // This one may hold an addon that was compiled here, and so for Linux.
    if (path.endsWith('/better-sqlite3'))
      for (const part of ['package.json', 'lib', 'prebuilds/win32-x64.node'])
        cpSync(join(root, path, part), join(folder, path, part), { recursive: true });
    else symlinkSync(join(root, path), join(folder, path));
  }
  symlinkSync(join(PACKAGES, '@koromix'), join(modules, '@koromix'));
}

test('as a Windows program it enrolls, identifies, evaluates, conforms and exports', async (context) => {
  need(context, process.platform === 'linux', 'it needs Wine, and on Windows every other test is of this kind');
  needRunner(context, 'dll');
  needNpm(context);
  const disk = scratch();
  const work = join(disk, WORK);
  const prints = join(work, 'my prints');
  mkdirSync(prints, { recursive: true });
  mkdirSync(join(disk, 'Temp é'));
  const installed = install(join(disk, 'Program Files', 'Bänch'));
  for (const name of ['sensor', 'engine', 'storage'])
    copyFileSync(await exampleAdapter(context, name, 'dll'), join(work, `my ${name}.dll`));
  for (const finger of [1, 2]) for (const impression of [1, 2]) printFile(prints, finger, impression);
  await installed;
  const drive = mount(disk);
  const here = `${drive}\\${WORK}`;

  /** Through cmd, as a user would. Under Wine, Node cannot write its standard streams to a pipe. */
  async function ridgebench(line) {
    const script = [
      '@echo off',
      'cd /d "%WORK%"',
      'set "TEMP=%OWN_TEMP%"',
      'set "TMP=%OWN_TEMP%"',
      'set NODE_PATH=',
      '"%NODE%" "%COMMAND%" %LINE% --json >\\stdout 2>\\stderr <NUL',
      'exit %ERRORLEVEL%',
    ];
    writeFileSync(join(disk, 'run.cmd'), script.join('\r\n'));
    const child = runWine(['cmd', '/c', `${drive}\\run.cmd`], {
      WORK: here,
      OWN_TEMP: `${drive}\\Temp é`,
      NODE: `Z:${windowsNode()}`,
      COMMAND: `${drive}\\Program Files\\Bänch\\node_modules\\ridgebench\\cli\\ridgebench.js`,
      LINE: line,
      RIDGEBENCH_DATA: `${here}\\data`,
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const [status] = await once(child, 'exit');
    for (const pipe of child.stdio) pipe?.destroy();
    const [stdout, stderr] = ['stdout', 'stderr'].map((name) => readFileSync(join(disk, name), 'utf8'));
    return { status, stderr, json: stdout && JSON.parse(stdout) };
  }
  async function succeeding(line) {
    const { status, stderr, json } = await ridgebench(line);
    expect(status, stderr).toBe(0);
    return json;
  }

  const db = `--db ${drive}\\a.db`;
  const dlls = `--sensor-adapter "my sensor.dll" --engine-adapter ".\\my engine.dll" --storage-adapter "${here}\\my storage.dll"`;
  await succeeding(`enroll --identity Zoë --finger RH_INDEX "MY P*\\1_1.*" ${dlls} ${db} --trace "trace é.jsonl"`);
  expect(
    await succeeding(`identify "${here}\\my prints\\1?2.PNG" ${dlls} ${db} --trace "TRACE É.JSONL"`),
  ).toMatchObject({ identity: 'Zoë' });
  const traces = readdirSync(work).filter((name) => /^trace/i.test(name));
  expect(traces).toHaveLength(1);
  expect(readFileSync(join(work, traces[0]), 'utf8')).toMatch(/"EngineAdapterIdentifyFeatureSet".*"vendor":true/);

  expect(await succeeding(`trace "trace é.jsonl" --chrome "${drive}\\chrome é.json"`)).toMatchObject({ ok: true });
  expect(existsSync(join(disk, 'chrome é.json'))).toBe(true);

  await succeeding(`evaluate "my prints" --engine-adapter "my engine.dll" --scores "my prints\\scores.csv"`);
  expect(readFileSync(join(prints, 'scores.csv'), 'utf8').trim().split('\n')).toHaveLength(1 + 6);

  const checks = '--check sensor.attach,engine.identify-feature-set,storage.add-record';
  const { summary } = await succeeding(`conform ${checks} ${dlls} --junit ${drive}\\junit.xml`);
  expect(summary.passed).toBeGreaterThan(10);
  expect(readFileSync(join(disk, 'junit.xml'), 'utf8')).toContain('<testsuites');

  const { files } = await succeeding(`export ${db} --format png --out "${drive}\\all é.zip"`);
  expect(Object.keys(unzipSync(readFileSync(join(disk, 'all é.zip'))))).toHaveLength(files + 2);
  await succeeding(`export ${db} --out "new\\export é\\\\"`);
  expect(readdirSync(join(work, 'new/export é')).filter((name) => name.includes('-Zoë-'))).not.toEqual([]);

  const before = readFileSync(join(disk, 'a.db'));
  expect(await ridgebench(`templates --trace ..\\A.DB-JOURNAL --force ${db}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('belongs to the database'),
  });
  expect(readFileSync(join(disk, 'a.db'))).toEqual(before);
});
