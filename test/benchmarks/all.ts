// `npm run bench` runs every benchmark, and `npm run bench -- engine` runs one, with any further arguments.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const all = readdirSync(import.meta.dirname).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const [chosen, ...args] = process.argv.slice(2);
if (chosen && !all.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}". There are ${all.join(', ')}.`);
  process.exit(2);
}
for (const name of chosen ? [chosen] : all.toSorted((a, b) => Number(b === 'engine') - Number(a === 'engine'))) {
  console.log(`\n${name}`);
  const { status } = spawnSync(process.execPath, [join(import.meta.dirname, `${name}.bench.ts`), ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
