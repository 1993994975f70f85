import { execFile } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { promisify } from 'node:util';
import { need } from './needs.ts';

/** The Node that the user ran npm with, which is often 20. */
export const node = process.env.npm_node_execpath;

/** Has none of this checkout's settings. */
export const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache|userconfig)$)|NODE_COMPILE|NODE_ENV|INIT_CWD|PATH$)/i.test(name),
    ),
  ),
  PATH: [
    dirname(node ?? ''),
    ...process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules')),
  ].join(delimiter),
};

export const needNpm = (context) => need(context, node, 'it was not started through npm test');

export const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;

/** By its script, because on Windows `npm` is a batch file. */
export const npm = (cwd, args) => run(cwd, node, process.env.npm_execpath, ...args);
