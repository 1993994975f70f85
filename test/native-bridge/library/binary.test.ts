import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { readBinary } from '../../../native-bridge/library/binary.ts';
import { importsOf } from '../../../native-bridge/library/dll/pe.ts';
import { InputError } from '../../../winbio/errors.ts';
import { exampleAdapter } from '../../support/native.ts';
import { scratch } from '../../support/scratch.ts';

test("a DLL's imports are read by name", async (context) => {
  const imports = importsOf(readFileSync(await exampleAdapter(context, 'sensor', 'dll')));
  expect(imports).toContainEqual(expect.objectContaining({ library: 'KERNEL32.dll', name: 'DeviceIoControl' }));
});

test('a damaged DLL is read as far as it goes, or refused as input', async (context) => {
  const dll = readFileSync(await exampleAdapter(context, 'sensor', 'dll'));
  const path = join(scratch(), 'damaged.dll');
  const damage = fc.array(fc.tuple(fc.nat(1024), fc.nat(255)), { maxLength: 20 });
  await fc.assert(
    fc.property(damage, fc.oneof(fc.nat(500), fc.nat(dll.length)), (changes, length) => {
      const bytes = Buffer.from(dll.subarray(0, length));
      for (const [at, value] of changes) bytes[at] = value;
      writeFileSync(path, bytes);
      try {
        expect(importsOf(readBinary(path).bytes)).toBeInstanceOf(Array);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
  );
});
