import { readdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import koffi from 'koffi';
import { Fault, messageOf } from '../../winbio/errors.ts';
import { u64 } from '../../winbio/struct.ts';
import { cFunction } from '../windows/win32.ts';
import type { Library } from './binary.ts';
import { makeCopyFolder } from './copy-folder.ts';
import { readValue } from './memory.ts';

const [RTLD_NOW, UNBUFFERED] = [2, 2];

const dlopen = cFunction(null, 'uint64 dlopen(str, int)');
const dlsym = cFunction(null, 'uint64 dlsym(uint64, str)');
const dup2 = cFunction(null, 'int dup2(int, int)');
const setvbuf = cFunction(null, 'int setvbuf(uint64, void *, int, size_t)');

/** So that what an adapter prints lands under its call, and is not lost in a crash. */
function joinOutputToTrace(): void {
  dup2(1, 2);
  const stdout = koffi.load(null).symbol(process.platform === 'darwin' ? '__stdoutp' : 'stdout');
  setvbuf(readValue(stdout, u64), null, UNBUFFERED, 0);
}

/** A copy, because writing over a mapped library crashes its process. Links keep its neighbours within reach of $ORIGIN. */
function copyOf(original: string, bytes: Buffer): string {
  const folder = makeCopyFolder();
  for (const name of readdirSync(dirname(original)))
    if (name !== basename(original)) symlinkSync(join(dirname(original), name), join(folder, name));
  const copy = join(folder, basename(original));
  writeFileSync(copy, bytes, { mode: 0o700 });
  return copy;
}

function explain(path: string, original: string): Fault {
  let reason = '';
  try {
    koffi.load(original);
  } catch (error) {
    reason = messageOf(error).replace('Failed to load shared library: ', '');
  }
  const library = /^(.+?): cannot open shared object file|Library not loaded: (\S+)/.exec(reason);
  const symbol = /undefined symbol: (\S+)/.exec(reason);
  if (library) return new Fault(`${path} has a missing dependency: ${library[1] ?? library[2]} was not found.`);
  if (symbol) return new Fault(`${path} has a missing dependency: no library has the symbol ${symbol[1]}.`);
  return new Fault(`${path} could not be loaded: ${reason}`);
}

export function loadSharedObject(path: string, bytes: Buffer): Library {
  joinOutputToTrace();
  const original = realpathSync(path);
  // The original is for a run path that leaves its folder, or a temporary folder that forbids code. Nothing locks it.
  const handle = dlopen(copyOf(original, bytes), RTLD_NOW) || dlopen(original, RTLD_NOW);
  if (!handle) throw explain(path, original);
  return { symbol: (name) => dlsym(handle, name) };
}
