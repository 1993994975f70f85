import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readImage } from '../../formats/image.ts';
import { enroll } from '../../unit/handle/enroll.ts';
import { cli } from '../support/cli.ts';
import { needShared } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';

test('real prints are identified after a restart, none wrongly, and exported as they came', async (context) => {
  const folder = needShared(context, 'prints/fvc2002-db1-b');
  const db = join(scratch(), 'a.db');
  const names = readdirSync(folder).sort();
  const paths = (pattern) => names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
  const fingerOf = (path) => /(\d+)_\d\.\w+$/.exec(path)[1];

  for (const identity of new Set(names.map(fingerOf))) {
    const { unit } = await openTestUnit({ db, files: paths(new RegExp(`^${identity}_[1-3]`)) });
    expect(await enroll(unit, { identity, finger: 2 })).toMatchObject({ result: 'S_OK' });
    await unit.close();
  }
  const files = paths(/_[4-8]/);
  const { unit } = await openTestUnit({ db, files });
  const found = [];
  for (const file of files) found.push([fingerOf(file), (await unit.identify()).identity]);
  expect(found).toHaveLength(50);
  expect(found.filter(([finger, identity]) => identity === finger).length).toBeGreaterThanOrEqual(48);
  expect(found.filter(([finger, identity]) => identity && identity !== finger)).toEqual([]);

  await unit.deleteTemplates({ identity: fingerOf(files[0]) });
  expect(await unit.identify()).toMatchObject({ result: 'WINBIO_E_UNKNOWN_ID' });

  const out = join(scratch(), 'export');
  expect((await cli(['export', '--db', db, '--out', out])).status).toBe(0);
  const bir = readFileSync(
    join(
      out,
      readdirSync(out)
        .filter((name) => name.endsWith('.bir'))
        .sort()
        .at(-1),
    ),
  );
  const { width, height, pixels } = readImage(readFileSync(files[0]));
  expect([0, 4, 8, 12].map((offset) => bir.readUInt32LE(offset))).toEqual([48, 32, 56 + pixels.length, 80]);
  expect([bir.readUInt16LE(124), bir.readUInt16LE(126)]).toEqual([width, height]);
  expect(bir.subarray(136).equals(pixels)).toBe(true);
});
