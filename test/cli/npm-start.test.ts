import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/needs.ts';
import { needNpm, npm } from '../support/npm.ts';
import { scratch } from '../support/scratch.ts';

test('flags that npm kept for itself stop the command, which would otherwise run without them', async (context) => {
  needNpm(context);
  const db = `--db=${join(scratch(), 'a.db')}`;
  await expect(npm(root, ['start', 'captures', db])).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('npm kept --db for itself. Put "--", with the quotes, before the command'),
  });
  expect(await npm(root, ['start', '--', 'captures', db])).toContain('No capture is kept.');
});

test("the README's commands use nothing that PowerShell, cmd and a POSIX shell read differently", () => {
  const blocks = readFileSync(join(root, 'README.md'), 'utf8').matchAll(/^```(?:sh|console|shell)\n(.*?)^```/gms);
  const lines = [...blocks].flatMap(([, block]) => block.trim().split('\n'));
  expect(lines).toContain('npm test');
  // cmd has no comments and no single quotes, and PowerShell drops a bare -- and splits at commas.
  expect(lines.filter((line) => /\s--(\s|$)|[#'`$%&|;,\\*~<>^]|^\w+=/.test(line))).toEqual([]);
});
