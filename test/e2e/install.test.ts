import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { need, needCommand, root } from '../support/needs.ts';
import { env, needNpm, node, npm, run } from '../support/npm.ts';
import { examplePackage } from '../support/package.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

const SCRIPT = `
import { openUnit, readImage, summariseTrace, type TraceEntry } from 'ridgebench';
const calls = new Map<number, TraceEntry>();
const unit = await openUnit({ sensor: 'virtual:5', db: 'script.db' }, { onTrace: (call) => calls.set(call.id, call) });
await unit.enroll({ identity: 'Bo', finger: 'left-thumb' });
const { identity, bir } = await unit.identify();
const { result } = await unit.verify({ identity: 'Bo', signal: AbortSignal.abort() });
await unit.close();
console.log(JSON.stringify([identity, bir && readImage(bir).dpi, result, summariseTrace([...calls.values()]).at(-1)?.name]));
`;

const sources = {
  tarball: async (folder) => {
    await npm(root, ['pack', '--pack-destination', folder]);
    return join(folder, readdirSync(folder)[0]);
  },
  'git URL': (_folder, context) => {
    needCommand(context, 'git');
    need(context, existsSync(join(root, '.git')), 'this is not a git checkout');
    return `git+${pathToFileURL(root)}`;
  },
};

test.for(Object.keys(sources))(
  "installed from a %s, the commands, the server, the API and a vendor's package work",
  { timeout: 600_000 },
  async (source, context) => {
    needNpm(context);
    const spec = await sources[source](scratch(), context);
    const folder = scratch();
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    await npm(folder, ['install', '--prefer-offline', spec]);

    // On Windows npm makes a batch file, which only a shell can start.
    const [command, ...start] =
      process.platform === 'win32'
        ? [node, 'node_modules/ridgebench/cli/ridgebench.js']
        : [join(folder, 'node_modules/.bin/ridgebench')];
    const ridgebench = async (line) => JSON.parse(await run(folder, command, ...start, ...line.split(' '), '--json'));
    await ridgebench('enroll --hello --identity Ann --finger 2 --sensor virtual --db a.db');
    expect(await ridgebench('identify --sensor virtual --db a.db --trace a.jsonl')).toMatchObject({ identity: 'Ann' });
    expect(await ridgebench('trace a.jsonl --compare a.jsonl --chrome a.json')).toMatchObject({ same: true });
    expect(await ridgebench('connect --sensor virtual:chip --db c.db')).toMatchObject({ ok: true });
    await ridgebench('measure --sensor virtual:flat --report flat.html');
    mkdirSync(join(folder, 'prints'));
    for (const finger of [1, 2]) for (const impression of [1, 2]) printFile(join(folder, 'prints'), finger, impression);
    await ridgebench('evaluate prints --threads 1 --report study.html');
    for (const report of ['flat.html', 'study.html'])
      expect(readFileSync(join(folder, report), 'utf8')).toContain('<svg');

    const server = spawn(command, [...start, 'serve', '--db', 'a.db'], { cwd: folder, env });
    onTestFinished(() => void server.kill());
    const [url] = await once(server.stdout, 'data');
    expect(await (await fetch(String(url).trim())).text()).toContain('<title>Ridgebench');
    server.kill();
    expect(await once(server, 'exit')).toEqual(process.platform === 'win32' ? [null, 'SIGTERM'] : [0, null]);

    writeFileSync(join(folder, 'script.ts'), SCRIPT);
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    await run(folder, process.execPath, tsc, 'script.ts', '--strict', '--skipLibCheck', '--module', 'nodenext');
    expect(JSON.parse(await run(folder, node, 'script.js'))).toEqual(['Bo', 500, 'WINBIO_E_CANCELED', 'Shut-down']);

    // Last, as it skips without Wine: the vendor's own job, from their package to a traced match and a verdict.
    cpSync(await examplePackage(context), join(folder, 'package'), { recursive: true });
    const unit = '--package package --driver node_modules/ridgebench/examples/package/stand-in.mjs --sensor virtual';
    await ridgebench(`enroll ${unit} --db p.db --identity Cy --finger 2`);
    expect(await ridgebench(`identify ${unit} --db p.db --trace p.jsonl`)).toMatchObject({ identity: 'Cy' });
    expect(await ridgebench('trace p.jsonl')).toMatchObject({ ok: true });
    const { summary } = await ridgebench(`conform ${unit} --check engine.identify-feature-set`);
    expect(summary.passed).toBeGreaterThan(0);
  },
);
