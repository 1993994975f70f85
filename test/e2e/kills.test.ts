import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { Accounts, identityOf } from '../../database/accounts.ts';
import { Connection } from '../../database/connection.ts';
import { decodeTemplate } from '../../engine/index.ts';
import { seededRandom } from '../../native-bridge/virtual/random.ts';
import { needPosix } from '../support/needs.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';

// Each kill costs a start-up, so the full 200 run with the benchmarks.
const KILLS = Number(process.env.RIDGEBENCH_KILLS ?? 16);

function checkDatabase(path, said) {
  const db = new Connection(path);
  expect(db.get('PRAGMA integrity_check')).toEqual({ integrity_check: 'ok' });
  const records = db.all('SELECT identity_type AS type, identity AS value, template FROM records');
  for (const { template } of records) decodeTemplate(template);
  const stored = records.map((identity) => new Accounts(db).nameOf(identity));
  expect(stored).not.toContain(undefined);
  // A template may also have been stored, or deleted, without the answer getting out.
  for (const name of said.enrolled) if (!said.deleting.includes(name)) expect(stored).toContain(name);
  for (const name of said.deleted)
    expect(records.some(({ value }) => value.equals(identityOf(name).value))).toBe(false);
  const last = said.captured.at(-1);
  if (last) expect(db.get('SELECT max(id) AS id FROM captures').id).toBeGreaterThanOrEqual(Number(last));
  db.close();
}

function checkExports(folder, said) {
  const names = readdirSync(folder).filter((name) => !name.endsWith('.partial'));
  expect(names).toEqual(expect.arrayContaining(said.exported));
  for (const name of names) {
    const path = join(folder, name);
    const zipped = name.endsWith('.zip') && unzipSync(readFileSync(path));
    const read = (file) => Buffer.from(zipped ? zipped[file] : readFileSync(join(path, file)));
    const { captures } = JSON.parse(read('manifest.json'));
    for (const { file, sha256 } of captures) expect(hash('sha256', read(file))).toBe(sha256);
  }
}

test(`${KILLS} kills during enrollments, captures and exports lose nothing that was acknowledged`, {
  timeout: KILLS * 15_000,
}, async (context) => {
  needPosix(context, 'process groups');
  const random = seededRandom(1);
  const db = join(scratch(), 'a.db');
  const prints = scratch();
  for (const finger of [1, 2]) printFile(prints, finger, 1);
  const said = { enrolled: [], deleting: [], deleted: [], captured: [], exported: [] };
  const exports = scratch();

  for (let round = 0; round < KILLS; round++) {
    const script = join(import.meta.dirname, '../support/busy-bench.ts');
    const child = spawn(process.execPath, [script, db, prints, exports, round], {
      detached: true,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    let lines = '';
    child.stdout.on('data', (text) => {
      lines += text;
    });
    const closed = once(child, 'close');
    await Promise.race([once(child.stdout, 'data'), closed]);
    await sleep(random(0, 700));
    process.kill(-child.pid, 'SIGKILL');
    expect(await closed).toEqual([null, 'SIGKILL']);
    for (const [what, name] of lines.split('\n').map((line) => line.split(' '))) said[what]?.push(name);
    checkDatabase(db, said);
    checkExports(exports, said);
  }
  for (const done of Object.values(said)) expect(done).not.toEqual([]);
});
