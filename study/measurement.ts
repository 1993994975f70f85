import type { Labelled } from '../system/files/folder.ts';
import type { ImageOptions, Size } from './options.ts';
import { beginStage, type Watch } from './progress.ts';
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

export async function measure(
  threads: Thread[],
  extracted: Extracted[],
  method: Method,
  threshold: number,
  watch: Watch,
): Promise<Scored & { measurement: Measurement }> {
  const samples = extracted.map(({ sample }) => sample);
  const protocol = new Protocol(samples, method);
  const { comparisons, starts } = protocol;
  const scores = new Float32Array(new SharedArrayBuffer(comparisons * Float32Array.BYTES_PER_ELEMENT));
  const advance = beginStage(watch, 'Comparing', comparisons);
  await Promise.all(threads.map((thread) => thread.load(extracted, method, scores)));
  const timings = await shareOut(threads, [...samples.keys()], (thread, probe) =>
    thread.score(probe).finally(() => advance(starts[probe + 1] - starts[probe])),
  );
  const analysed = beginStage(watch, 'Analysing', 1);
  const measurement = {
    method,
    image: imageFactsOf(samples),
    samples: samples.length,
    fingers: protocol.fingers.length,
    comparisons,
    ...(await threads[0].analyse(threshold).finally(analysed)),
    latencyMs: {
      extraction: percentilesOf(samples.map(({ extractionMs }) => extractionMs)),
      comparison: percentilesOf(timings.flat()),
    },
  };
  return { protocol, scores, measurement };
}
