// One identify from the command line, beside a bare Node. Both start from the `node` on the PATH, or the one given.
// A second argument is a file for NODE_EXTRA_CA_CERTS, as behind a company's proxy.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { root } from '../support/needs.ts';
import { printFile } from '../support/prints.ts';
import { median, rounded, timedRun } from './timing.ts';

const RUNS = 21;

const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
try {
  // The scripts put their own Node first.
  const folders = process.env.PATH.split(delimiter);
  const PATH = [...folders.filter((folder) => !folder.includes('node_modules')), ...folders].join(delimiter);
  // Node 20 reads extra certificates at its start, which takes longer than the rest of it and so flatters the ratio.
  const env = { ...process.env, PATH, RIDGEBENCH_DATA: scratch, NODE_EXTRA_CA_CERTS: process.argv[3] };
  const node = process.argv[2] ?? 'node';
  const ridgebench = [node, join(root, 'cli/ridgebench.js')];
  timedRun([...ridgebench, 'enroll', '--identity', 'Ann', '--finger', 2, printFile(scratch, 1, 1)], { env });
  const commands = {
    'node -e ""': [node, '-e', ''],
    '--version': [...ridgebench, '--version'],
    identify: [...ridgebench, 'identify', printFile(scratch, 1, 2)],
  };
  const runs = Array.from({ length: RUNS }, () => Object.values(commands).map((command) => timedRun(command, { env })));
  const figure = (column, kind) => median(runs.map((run) => run[column][kind]));
  console.log(
    `Medians of ${RUNS}, from Node ${execFileSync(node, ['-v'], { env }).toString().trim()} (target: 4 times a bare Node)`,
  );
  console.table(
    Object.keys(commands).map((command, column) => ({
      command,
      ms: rounded(figure(column, 'clock')),
      times: rounded(figure(column, 'clock') / figure(0, 'clock')),
      'CPU ms': figure(column, 'cpu'),
      'CPU times': rounded(figure(column, 'cpu') / figure(0, 'cpu')),
    })),
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
