// A database of each released format, made from synthetic fingers. These files never change.
import { chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { MIGRATIONS } from '../../database/schema.ts';
import { cli } from '../support/cli.ts';
import { root } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';

const FIXTURES = join(root, 'test/fixtures');
const ZOE = { identity: 'Zoë', finger: 'right-index' };
const GUID = { identity: '0f8fad5b-d9cb-469f-a165-70867728950e', finger: 'left-thumb' };

test('every format has a fixture', () => {
  expect(readdirSync(FIXTURES)).toEqual(MIGRATIONS.map((_, step) => `format-${step + 1}.db`));
});

test.for(readdirSync(FIXTURES))('%s opens whole, and identifies the touches in its history', async (name) => {
  const folder = scratch();
  const db = join(folder, name);
  copyFileSync(join(FIXTURES, name), db);
  const connection = new Connection(db);
  const history = new Captures(connection);
  expect(history.limit).toBe(3);
  expect(history.list()).toMatchObject([ZOE, GUID, { result: 'WINBIO_E_UNKNOWN_ID' }]);
  const files = history.list().map(({ id }) => {
    writeFileSync(join(folder, `${id}.bir`), history.bir(id));
    return join(folder, `${id}.bir`);
  });
  connection.close();

  const { unit } = await openTestUnit({ db, files });
  expect(await unit.templates()).toMatchObject([ZOE, GUID]);
  expect(await unit.identify()).toMatchObject({ ...ZOE, payload: 'c0ffee' });
  expect(await unit.identify()).toMatchObject(GUID);
  expect(await unit.identify()).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });
});

test('a read-only database of an older format is read as it is', async () => {
  const folder = scratch();
  const db = join(folder, 'old.db');
  copyFileSync(join(FIXTURES, 'format-1.db'), db);
  chmodSync(db, 0o400);
  expect((await cli(['templates', '--db', db, '--json'])).json).toMatchObject([ZOE, GUID]);
  expect(await cli(['templates', 'delete', '--identity', 'Zoë', '--db', db])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('read-only'),
  });
  expect(readFileSync(db).equals(readFileSync(join(FIXTURES, 'format-1.db')))).toBe(true);
  expect(readdirSync(folder)).toEqual(['old.db']);
});
