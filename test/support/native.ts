import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { COMPILERS, compile, LIBRARIES, prepare } from '../../examples/adapters/build.ts';
import { header } from '../../examples/adapters/header.ts';
import { missingForWine } from '../../native-bridge/windows/wine.ts';
import { need, needCommand, root } from './needs.ts';

const examples = join(root, 'examples/adapters');
const cache = join(root, 'node_modules/.cache/ridgebench-native');

/** Compiles once for all test files and runs. `source` may include winbio.h and the examples' files. */
export async function buildNative(context, name, { source = '', args = [] }) {
  const compiler = COMPILERS[name.endsWith('.so') ? 'so' : 'dll'];
  needCommand(context, compiler);
  const inputs = readdirSync(examples).filter((file) => /\.[ch]$/.test(file));
  const key = [name, source, args, header(), inputs.map((file) => readFileSync(join(examples, file), 'utf8'))];
  const folder = join(cache, createHash('sha1').update(JSON.stringify(key)).digest('hex'));
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const draft = mkdtempSync(`${folder}-`);
    prepare(draft);
    writeFileSync(join(draft, 'source.c'), source);
    await compile(compiler, draft, name, [join(draft, 'source.c'), ...args]);
    try {
      renameSync(draft, folder);
    } catch {
      // Another test file was quicker.
      rmSync(draft, { recursive: true });
    }
  }
  return join(folder, name);
}

/** The path of `sensor`, `engine`, `storage` or `all`, as `so` or `dll`. */
export const exampleAdapter = (context, name, extension = 'so') =>
  buildNative(context, `${name}.${extension}`, { args: LIBRARIES[name] });

/**
 * An example adapter with changes. `source` follows the example's own, so it sees its static functions and its `table`.
 * `change` is C that runs when the library is loaded, such as `table.Attach = Crash;`.
 */
export function changedAdapter(context, kind, { source = '', change = '', extension = 'so', args = [] }) {
  const [main, ...others] = LIBRARIES[kind];
  const onLoad = `__attribute__((constructor)) static void Change(void) { ${change} }`;
  return buildNative(context, `${kind}.${extension}`, {
    source: `#include "${main}"\n#include <stdio.h>\n${source}\n${onLoad}\n`,
    args: [...others, ...args],
  });
}

/** For `dll`, skips unless Wine and its runtime are installed. */
export function needRunner(context, extension) {
  if (extension === 'dll' && process.platform !== 'win32') need(context, !missingForWine(), missingForWine());
}
