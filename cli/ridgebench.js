#!/usr/bin/env node
// The installed command. SQLite's addon needs Node 22, so an older Node hands over to the newer one that npm installed.
import { modernNode } from '../system/modern-node.js';

// An import of one of Node's modules would also load all that it offers lazily.
const { fileURLToPath } = process.getBuiltinModule('node:url');
// Each process that the command starts then skips the compiling of its code. Where this cannot be written, it compiles.
process.env.NODE_COMPILE_CACHE ??= fileURLToPath(new URL('../node_modules/.cache/compiled', import.meta.url));

const main = new URL('../dist/cli/main.js', import.meta.url);
const node = modernNode();
if (node === process.execPath) {
  process.getBuiltinModule('node:module').enableCompileCache();
  await import(main.href);
} else if (node) {
  const { spawn } = process.getBuiltinModule('node:child_process');
  const child = spawn(node, [fileURLToPath(main), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  });
  // The IPC channel is there so that the child can tell when this process is killed.
  // Windows tells the child of Ctrl-C itself. A signal from here would end it at once, before it has written its trace.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => process.platform === 'win32' || child.kill(/** @type {NodeJS.Signals} */ (signal)));
  child.on('exit', (status) => process.exit(status ?? 130));
} else {
  console.error(
    `error: Ridgebench needs Node 22 or later, and has no copy for ${process.platform} on ${process.arch}. Install one, or install Ridgebench again with its optional dependencies.`,
  );
  process.exitCode = 2;
}
