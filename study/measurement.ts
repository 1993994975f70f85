import type { Labelled } from '../system/files/folder.ts';
import { referenceInputs } from './inputs.ts';
import { packBytes, unpackBytes } from './journal.ts';
import type { ImageOptions, Size } from './options.ts';
import { beginStage, type Run, type Watch } from './progress.ts';
import { type Method, Protocol, type Scored } from './protocol.ts';
import type { Sample } from './samples.ts';
import { type Percentiles, percentilesOf } from './statistics/distribution.ts';
import { shareOut, type Thread } from './threads.ts';
import type { Analysis, Extracted } from './worker.ts';

/** The usual size of the images, and their lowest resolution. */
interface ImageFacts extends Size {
  dpi: number;
  isDpiAssumed: boolean;
}

/** What the reference engine made of the images under one method. */
export interface Measurement extends Analysis {
  method: Method;
  image: ImageFacts;
  samples: number;
  fingers: number;
  comparisons: number;
  latencyMs: { extraction: Percentiles; comparison: Percentiles };
}

function imageFactsOf(samples: Sample[]): ImageFacts {
  const usual = (side: keyof Size): number => percentilesOf(samples.map((sample) => sample[side])).p50;
  return {
    width: usual('width'),
    height: usual('height'),
    dpi: samples.reduce((least, { dpi }) => Math.min(least, dpi), Infinity),
    isDpiAssumed: samples.some(({ isDpiAssumed }) => isDpiAssumed),
  };
}

export async function extractAll(
  threads: Thread[],
  folder: string,
  files: Labelled[],
  options: ImageOptions,
  watch: Watch,
) {
  const advance = beginStage(watch, 'Extracting', files.length);
  const results = await shareOut(threads, files, (thread, file) =>
    thread.extract(folder, file, options).finally(advance),
  );
  return {
    extracted: results.filter((result) => 'sample' in result),
    unreadable: results.filter((result) => 'reason' in result),
  };
}

interface Row {
  probe: number;
  scores: string;
  timings: number[];
}

/** Fills in the scores, a probe at a time. Gives the milliseconds that some of the comparisons took. */
async function compareAll(
  threads: Thread[],
  extracted: Extracted[],
  { protocol, scores }: Scored,
  run: Run,
): Promise<number[]> {
  const { samples, method, starts, comparisons } = protocol;
  const bytesOf = (probe: number): Uint8Array =>
    new Uint8Array(scores.buffer, 4 * starts[probe], 4 * (starts[probe + 1] - starts[probe]));
  const timings = new Map<number, number[]>();
  const journal = await run.journals.open<Row>(
    referenceInputs(
      extracted.map(({ sample }) => sample),
      method,
    ),
    (row) => {
      bytesOf(row.probe).set(unpackBytes(row.scores));
      timings.set(row.probe, row.timings);
    },
  );
  const sizeOf = (probe: number): number => starts[probe + 1] - starts[probe];
  const done = [...timings.keys()].reduce((sum, probe) => sum + sizeOf(probe), 0);
  const advance = beginStage(run, 'Comparing', comparisons, done);
  await Promise.all(threads.map((thread) => thread.load(extracted, method, scores)));
  const left = [...samples.keys()].filter((probe) => !timings.has(probe));
  await shareOut(threads, left, async (thread, probe) => {
    const timed = await thread.score(probe);
    timings.set(probe, timed);
    journal({ probe, scores: packBytes(bytesOf(probe)), timings: timed });
    advance(sizeOf(probe));
  });
  return [...timings.values()].flat();
}

export async function measure(
  threads: Thread[],
  extracted: Extracted[],
  method: Method,
  threshold: number,
  run: Run,
): Promise<Scored & { measurement: Measurement }> {
  const samples = extracted.map(({ sample }) => sample);
  const protocol = new Protocol(samples, method);
  const { comparisons } = protocol;
  const scores = new Float32Array(new SharedArrayBuffer(comparisons * Float32Array.BYTES_PER_ELEMENT));
  const timings = await compareAll(threads, extracted, { protocol, scores }, run);
  const analysed = beginStage(run, 'Analysing', 1);
  const measurement = {
    method,
    image: imageFactsOf(samples),
    samples: samples.length,
    fingers: protocol.fingers.length,
    comparisons,
    ...(await threads[0].analyse(threshold).finally(analysed)),
    latencyMs: {
      extraction: percentilesOf(samples.map(({ extractionMs }) => extractionMs)),
      comparison: percentilesOf(timings),
    },
  };
  return { protocol, scores, measurement };
}
