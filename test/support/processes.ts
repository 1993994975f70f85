import { spawnSync } from 'node:child_process';

/** Every live process as `[pid, parent]`. */
function processes() {
  const { stdout, pid: own } = spawnSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' });
  const rows = stdout
    .trim()
    .split('\n')
    .map((row) => row.trim().split(/\s+/));
  return rows
    .filter(([pid, , state]) => Number(pid) !== own && !state.startsWith('Z'))
    .map(([pid, parent]) => [Number(pid), Number(parent)]);
}

export const descendantsOf = (pid, all = processes()) =>
  all.filter(([, parent]) => parent === pid).flatMap(([child]) => [child, ...descendantsOf(child, all)]);

export const isRunning = (pid) => processes().some(([other]) => other === pid);
