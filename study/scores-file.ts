import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { fileError } from '../system/files/file-error.ts';
import { type Output, OWNER_ONLY, partialIn, putInPlace, remove, targetFile } from '../system/files/write.ts';
import type { Scored } from './protocol.ts';

/** A name that a spreadsheet would take for a formula gets an apostrophe before it. */
const cell = (name: string): string =>
  stringify([[name]], { escape_formulas: true, quoted_match: /[\r;\t]/, eof: false });

function* lines({ protocol, scores }: Scored): Generator<string> {
  yield 'probe,candidate,score\n';
  const candidates = protocol.candidateNames.map(cell);
  for (const [probe, { name }] of protocol.samples.entries()) {
    const [first, start] = [cell(name), protocol.starts[probe]];
    // Nine digits tell any two 32-bit scores apart, so the file gives the same rates as the report.
    yield protocol
      .candidatesOf(probe)
      .map((candidate, at) => `${first},${candidates[candidate]},${Number(scores[start + at].toPrecision(9))}\n`)
      .join('');
  }
}

/** Millions of lines, so they go out a probe at a time. The file appears whole or not at all. */
export async function writeScores(output: Output, scored: Scored, signal?: AbortSignal): Promise<void> {
  let partial: string | undefined;
  try {
    partial = partialIn(dirname(targetFile(output)));
    await writeFile(partial, lines(scored), { mode: OWNER_ONLY.file, flag: 'wx', flush: true, signal });
    putInPlace(partial, output);
  } catch (error) {
    throw fileError('write', output.path, error);
  } finally {
    if (partial) remove(partial);
  }
}
