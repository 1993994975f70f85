import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { need, needCommand, root } from '../support/needs.ts';
import { env, needNpm, node, npm, run } from '../support/npm.ts';
import { scratch } from '../support/scratch.ts';

const SCRIPT = `
import { openUnit, readImage } from 'ridgebench';
const calls: string[] = [];
const unit = await openUnit({ sensor: 'virtual:5', db: 'script.db' }, { onTrace: ({ name }) => calls.push(name) });
await unit.enroll({ identity: 'Bo', finger: 'left-thumb' });
const { identity, bir } = await unit.identify();
const { result } = await unit.verify({ identity: 'Bo', signal: AbortSignal.abort() });
await unit.close();
console.log(JSON.stringify([identity, bir && readImage(bir).dpi, result, calls.includes('EngineAdapterDetach')]));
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
  'installed from a %s, the command, the server and the API work',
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
    const flags = ['--sensor', 'virtual', '--db', 'a.db', '--json'];
    await run(folder, command, ...start, 'enroll', '--identity', 'Ann', '--finger', '2', ...flags);
    expect(JSON.parse(await run(folder, command, ...start, 'identify', ...flags))).toMatchObject({ identity: 'Ann' });

    const server = spawn(command, [...start, 'serve', '--db', 'a.db'], { cwd: folder, env });
    onTestFinished(() => void server.kill());
    const [url] = await once(server.stdout, 'data');
    expect(await (await fetch(String(url).trim())).text()).toContain('<title>Ridgebench');
    server.kill();
    expect(await once(server, 'exit')).toEqual(process.platform === 'win32' ? [null, 'SIGTERM'] : [0, null]);

    writeFileSync(join(folder, 'script.ts'), SCRIPT);
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    await run(folder, process.execPath, tsc, 'script.ts', '--strict', '--skipLibCheck', '--module', 'nodenext');
    expect(JSON.parse(await run(folder, node, 'script.js'))).toEqual(['Bo', 500, 'WINBIO_E_CANCELED', true]);
  },
);
