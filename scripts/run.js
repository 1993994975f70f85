// `npm start`, `npm test` and the other scripts: installs and builds what is missing or stale, then runs the task.
// Plain JavaScript, because it starts under Node 20 in a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { modernNode } from '../system/modern-node.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const SOURCES =
  'winbio formats system native-bridge engine database unit conformance study bench cli electron renderer';
const DIST = join(ROOT, 'dist');
const BUILT = join(DIST, '.built');

/** @param {string[]} path */
const readJson = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));

/** @type {(path: string) => number} */
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/**
 * Set-up talks on standard error, so that standard output is the task's alone.
 * @param {string} program
 * @param {string[]} args
 * @param {boolean} [isTask]
 */
function run(program, args, isTask = false) {
  const env = { ...process.env, PATH: dirname(program) + delimiter + process.env.PATH };
  const { status } = spawnSync(program, args, { cwd: ROOT, env, stdio: ['inherit', isTask ? 1 : 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Runs a dependency's command under the newer Node.
 * @param {string} name
 * @param {string[]} args
 * @param {boolean} [isTask]
 */
function tool(name, args, isTask) {
  const folder = join(ROOT, 'node_modules', name);
  const { bin } = readJson('node_modules', name, 'package.json');
  run(node(), [join(folder, typeof bin === 'string' ? bin : Object.values(bin)[0]), ...args], isTask);
}

/** @returns {string} */
function node() {
  const path = modernNode();
  if (path) return path;
  console.error(
    `Ridgebench needs Node 22.18 or later, and npm has no copy for ${process.platform} on ${process.arch}.`,
  );
  process.exit(2);
}

function install() {
  const { packages } = readJson('package-lock.json');
  const isCurrent = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies })
    .map((name) => `node_modules/${name}`)
    .every(
      (folder) =>
        existsSync(join(ROOT, folder)) && readJson(folder, 'package.json').version === packages[folder].version,
    );
  // Every native module ships its binaries, so no install script is needed.
  const args = ['ci', '--include=dev', '--include=optional', '--ignore-scripts', '--no-dry-run', '--loglevel=error'];
  if (!isCurrent) run(process.execPath, [process.env.npm_execpath ?? '', ...args]);
}

/** @type {(output: string, folders: string) => boolean} */
const isFresh = (output, folders) =>
  folders
    .split(' ')
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, String(name))),
    )
    .every((file) => changed(file) <= changed(output));

function build() {
  if (isFresh(BUILT, SOURCES)) return;
  console.error('Building Ridgebench.');
  const kernels = join(DIST, 'kernels.wasm');
  // The kernels take longer than all the rest, and seldom change.
  const kept = isFresh(kernels, 'engine/kernels') ? kernels : undefined;
  for (const name of existsSync(DIST) ? readdirSync(DIST) : [])
    if (join(DIST, name) !== kept) rmSync(join(DIST, name), { recursive: true });
  if (!kept) tool('assemblyscript', ['--config', 'engine/kernels/asconfig.json']);
  tool('typescript', ['-p', 'scripts/tsconfig.build.json']);
  run(node(), ['scripts/bundle.ts']);
  tool('vite', ['build', 'renderer', '--logLevel', 'warn']);
  writeFileSync(BUILT, '');
}

/** @type {Record<string, (args: string[]) => unknown>} */
const TASKS = {
  build: () => {},
  start(args) {
    process.chdir(process.env.INIT_CWD ?? ROOT);
    process.argv.splice(2, Number.POSITIVE_INFINITY, ...args);
    return import('../cli/ridgebench.js');
  },
  test: (args) => tool('vitest', ['run', '--config', 'test/vitest.config.ts', ...args], true),
  bench: (args) => run(node(), ['test/benchmarks/all.ts', ...args], true),
  adapters: (args) => run(node(), ['examples/adapters/build.ts', ...args], true),
  check() {
    tool('@biomejs/biome', ['ci', '--error-on-warnings'], true);
    tool('typescript', [], true);
    tool('knip', [], true);
  },
  package: (args) => tool('@electron-forge/cli', ['package', ...args], true),
  make(args) {
    TASKS.package([]);
    run(node(), ['scripts/make-installers.ts', ...args], true);
  },
};

const [task, ...args] = process.argv.slice(2);
install();
build();
await TASKS[task](args);
