// A whole conformance run on our adapters and on the C examples, beside the time that it takes only to start the unit.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { conform } from '../../conformance/run.ts';
import { COMPILERS, compile, LIBRARIES, prepare } from '../../examples/adapters/build.ts';
import { messageOf } from '../../winbio/errors.ts';

const seconds = ({ milliseconds }) => `${(milliseconds / 1000).toFixed(1)} s`;

const folder = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
prepare(folder);
console.log('All five suites (target: under 30 s, with no failure)');
for (const extension of [undefined, 'so', 'dll']) {
  const name = (extension ? `the examples as all.${extension}` : 'our adapters').padEnd(26);
  try {
    const adapter = extension && (await compile(COMPILERS[extension], folder, `all.${extension}`, LIBRARIES.all));
    const start = await conform({ adapter }, { checks: ['sequence.start-up.load'] });
    const report = await conform({ adapter });
    const counts = Object.entries(report.summary).map(([status, count]) => `${count} ${status}`);
    console.log(`  ${name}${seconds(report)} (start-up alone: ${seconds(start)}); ${counts.join(', ')}`);
    if (!report.ok) process.exitCode = 1;
  } catch (error) {
    console.log(`  ${name}not measured: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
rmSync(folder, { recursive: true });
