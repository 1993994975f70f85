// Builds the example adapters, as shared objects with cc and as DLLs with mingw, and the example package's DLLs:
//   node build.ts [FOLDER]
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { header } from './header.ts';

const here = import.meta.dirname;
const sourcesOf = (...names: string[]): string[] => names.map((name) => join(here, `${name}.c`));

const parts = {
  sensor: sourcesOf('sensor'),
  engine: sourcesOf('engine', 'minutiae', 'sha'),
  storage: sourcesOf('storage'),
};

/** The sources of each library. `all` exports the three tables at once, and `chip` the three for `virtual:chip`. */
export const LIBRARIES = {
  ...parts,
  all: Object.values(parts).flat(),
  chip: sourcesOf('chip-sensor', 'chip-engine', 'chip-storage'),
};

export const PACKAGE = join(here, '../package');

export const PACKAGE_LIBRARIES = {
  'ExampleEngine.dll': [join(PACKAGE, 'engine.c'), ...sourcesOf('minutiae', 'sha')],
  'ExampleDecoder.dll': [join(PACKAGE, 'decoder.c')],
};

export const COMPILERS = { so: 'cc', dll: 'x86_64-w64-mingw32-gcc' };

/** `folder` must have been prepared. */
export async function compile(compiler: string, folder: string, name: string, args: string[]): Promise<string> {
  const flags = ['-shared', '-fPIC', '-fvisibility=hidden', '-O2', '-Wall', '-Werror', '-I', here, '-I', folder];
  await promisify(execFile)(compiler, [...flags, '-o', join(folder, name), ...args, '-lm']);
  return join(folder, name);
}

export function prepare(folder: string): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'winbio.h'), header());
}

/** `folder` gets the INF, and its `build` the DLLs. */
async function buildPackage(folder: string): Promise<void> {
  prepare(join(folder, 'build'));
  if (folder !== PACKAGE) copyFileSync(join(PACKAGE, 'example.inf'), join(folder, 'example.inf'));
  for (const [name, sources] of Object.entries(PACKAGE_LIBRARIES))
    console.log(await compile(COMPILERS.dll, join(folder, 'build'), name, sources));
}

if (resolve(process.argv[1]) === import.meta.filename) {
  const folder = resolve(process.argv[2] ?? join(here, 'build'));
  const targets = Object.entries(COMPILERS).filter(
    ([extension]) => extension === 'dll' || process.platform !== 'win32',
  );
  prepare(folder);
  await Promise.all(
    targets.map(async ([extension, compiler]) => {
      try {
        for (const [name, sources] of Object.entries(LIBRARIES))
          console.log(await compile(compiler, folder, `${name}.${extension}`, sources));
        if (extension === 'dll') await buildPackage(process.argv[2] ? join(folder, 'package') : PACKAGE);
      } catch (error) {
        const { code, stderr } = error as { code: unknown; stderr: string };
        console.error(code === 'ENOENT' ? `No .${extension} was built, because ${compiler} is not installed.` : stderr);
        process.exitCode = 1;
      }
    }),
  );
}
