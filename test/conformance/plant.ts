import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { LIBRARIES } from '../../examples/adapters/build.ts';
import { parameterList } from '../../examples/adapters/header.ts';
import { capitalise, SLOTS } from '../../winbio/adapters.ts';
import { buildNative, needRunner } from '../support/native.ts';
import { scratch } from '../support/scratch.ts';

const base = readFileSync(new URL('plant.c', import.meta.url), 'utf8');

function cOf(change, number) {
  const { onLoad = '', ...bodies } = change;
  const parts = Object.entries(bodies).map(([target, body]) => {
    const [kind, slot] = target.split('.');
    const { params } = SLOTS[kind][slot];
    const name = `${kind}${capitalise(slot)}${number}`;
    const plain = `plain_${kind}.${capitalise(slot)}(${['pipeline', ...Object.keys(params)].map(capitalise)})`;
    return [
      `static HRESULT ${name}(${parameterList(params)}) { ${body.replaceAll('PLAIN', plain)} }`,
      `${kind}->${capitalise(slot)} = ${name};`,
    ];
  });
  return {
    functions: parts.map(([definition]) => definition).join('\n'),
    choice: `if (number == ${number}) { ${parts.map(([, assignment]) => assignment).join(' ')} ${onLoad} }`,
  };
}

/**
 * The example adapters with one of `changes`, which are compiled together. A change gives C bodies for functions, such
 * as `{ 'engine.attach': 'return PLAIN;' }`, where PLAIN calls the example's own. Its `onLoad` may alter the tables.
 */
export async function planted(context, changes, change, extension = 'so', library = 'all') {
  needRunner(context, extension);
  const all = changes.map(cOf);
  const source = `${base}${all.map(({ functions }) => functions).join('\n')}
    static void Plant(int number) { (void)kept; ${all.map(({ choice }) => choice).join('\n')} }`;
  const args = ['-Wno-misleading-indentation', ...LIBRARIES[library].filter((path) => !path.endsWith('minutiae.c'))];
  if (extension === 'dll') args.push('-static-libgcc');
  const bytes = readFileSync(await buildNative(context, `planted.${extension}`, { source, args }));
  bytes.write(`CHOSEN=${String(changes.indexOf(change)).padStart(4, '0')}`, bytes.indexOf('CHOSEN=----'));
  const path = join(scratch(), `planted.${extension}`);
  writeFileSync(path, bytes);
  return path;
}

/** Until the test ends, each virtual sensor answers as this entry of ANSWERS says. */
export function plantInDevice(name) {
  vi.stubEnv('NODE_OPTIONS', `--require="${join(import.meta.dirname, 'faulty-device-preload.ts')}"`);
  vi.stubEnv('PLANTED', name);
  onTestFinished(() => void vi.unstubAllEnvs());
}
