import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { need, needCommand, root } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

/** The Node that the user ran npm with, which is often 20, and none of this checkout's settings. */
const node = process.env.npm_node_execpath;
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig)$)|NODE_COMPILE|NODE_ENV|INIT_CWD)/.test(name),
  ),
);
env.PATH = [
  dirname(node ?? ''),
  ...env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules')),
].join(delimiter);

const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;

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
    await run(root, 'npm', 'pack', '--pack-destination', folder);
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
    need(context, node, 'it was not started through npm test');
    const spec = await sources[source](scratch(), context);
    const folder = scratch();
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    await run(folder, 'npm', 'install', '--prefer-offline', spec);

    const command = join(folder, 'node_modules/.bin/ridgebench');
    const flags = ['--sensor', 'virtual', '--db', 'a.db', '--json'];
    await run(folder, command, 'enroll', '--identity', 'Ann', '--finger', '2', ...flags);
    expect(JSON.parse(await run(folder, command, 'identify', ...flags))).toMatchObject({ identity: 'Ann' });

    const server = spawn(command, ['serve', '--db', 'a.db'], { cwd: folder, env });
    onTestFinished(() => void server.kill());
    const [url] = await once(server.stdout, 'data');
    expect(await (await fetch(String(url).trim())).text()).toContain('<title>Ridgebench');
    server.kill();
    expect(await once(server, 'exit')).toEqual([0, null]);

    writeFileSync(join(folder, 'script.ts'), SCRIPT);
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    await run(folder, process.execPath, tsc, 'script.ts', '--strict', '--skipLibCheck', '--module', 'nodenext');
    expect(JSON.parse(await run(folder, node, 'script.js'))).toEqual(['Bo', 500, 'WINBIO_E_CANCELED', true]);
  },
);
