import { join, resolve } from 'node:path';
import { z } from 'zod';
import { explainMatch, extract, MAX_SAMPLES, templateOf } from '../../engine/index.ts';
import type { Study } from '../../study/evaluate.ts';
import { SENSOR_CLASSES, type StudyOptions, splitVendorOptions } from '../../study/options.ts';
import type { Progress } from '../../study/progress.ts';
import type { Scored } from '../../study/protocol.ts';
import type { Report } from '../../study/report/describe.ts';
import { readSample } from '../../study/what-if.ts';
import { listFolder } from '../../system/files/folder.ts';
import { groupingOf } from '../../system/files/grouping.ts';
import { type OutputKind, REPORT, SCORES } from '../../system/files/output-kinds.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { InputError, messageOf } from '../../winbio/errors.ts';
import { collectionApi } from './collection.ts';
import type { Context } from './context.ts';
import { chosenOutput } from './delivery.ts';
import type { HistoryEvents } from './history.ts';
import { method, nothing, path } from './method.ts';
import { reading } from './reading.ts';
import { unitChoice } from './settings.ts';

/** A study belongs to the bench, so it outlives a reload of the page. The last report stays until another is made. */
export interface StudyState {
  progress?: Progress;
  report?: Report;
  /** How the report's files were asked for, and the names that fit its scores better, if any do. */
  grouped?: { folder: string; names?: string; betterNames?: string };
  problem?: string;
}

export interface StudyEvents {
  study: StudyState;
  studyProgress: Progress;
}

const PREVIEW_MS = 10_000;

const side = z.int().min(1).max(65_535);
const dpi = z.number().min(100).max(4000);

const studyOptions = z
  .object({
    enroll: z.int().min(1).max(MAX_SAMPLES),
    crop: z.object({ width: side, height: side }),
    resample: dpi,
    ...reading.shape,
    names: z.string(),
    threshold: z.number().min(0).max(1000),
    sensorClass: z.enum(SENSOR_CLASSES),
    package: path,
    configuration: unitChoice.shape.configuration,
    sensorMode: unitChoice.shape.sensorMode,
    engineAdapter: path,
    driver: path,
  })
  .partial()
  .extend({ folder: path });

export function studyApi(context: Context<StudyEvents & HistoryEvents>) {
  const { station, emit, onClose } = context;
  let state: StudyState = {};
  let result: (Scored & { study: Study }) | undefined;
  let running: { folder: string; abort: AbortController; ended: Promise<void> } | undefined;

  function update(change: StudyState): void {
    state = { ...state, ...change };
    emit('study', state);
  }

  async function run(options: StudyOptions, signal: AbortSignal): Promise<void> {
    update({ progress: { stage: 'Reading the folder', done: 0, total: 1 }, problem: undefined });
    const onProgress = (progress: Progress): void => {
      state = { ...state, progress };
      emit('studyProgress', progress);
    };
    try {
      const { evaluate } = await import('../../study/evaluate.ts');
      const { describe } = await import('../../study/report/describe.ts');
      result = await evaluate(options, { signal, onProgress });
      const betterNames = result.study.grouping.contradiction?.suggestion?.names;
      const grouped = { folder: options.folder, names: options.names, betterNames };
      update({ progress: undefined, report: describe(result.study), grouped });
    } catch (error) {
      update({ progress: undefined, problem: signal.aborted ? undefined : messageOf(error) });
    } finally {
      running = undefined;
    }
  }

  async function cancel(): Promise<void> {
    running?.abort.abort();
    await running?.ended;
  }
  onClose(cancel);

  function finished(): Scored & { study: Study } {
    if (result) return result;
    throw new InputError('No study has been made yet.');
  }

  function outputTo(path: string, kind: OutputKind): Output {
    const { folder, vendor = {} } = finished().study.options;
    return { ...chosenOutput(station, path, [folder, ...Object.values(vendor)]), kind };
  }

  /** Drops all that is known of a folder's prints. */
  async function forget(folder: string): Promise<void> {
    if (running?.folder === folder) await cancel();
    if (result?.study.options.folder !== folder) return;
    result = undefined;
    update({ report: undefined, grouped: undefined });
  }

  return {
    ...collectionApi(context, forget),
    study: method(nothing, () => state),
    /** How a study would group the files. None is opened. */
    studyGrouping: method(studyOptions.pick({ folder: true, names: true }), async ({ folder, names }) => {
      const signal = AbortSignal.timeout(PREVIEW_MS);
      const { files, skipped, rule } = await listFolder(folder, names, signal).catch((error) => {
        throw signal.aborted ? new InputError(`${folder} is too large or too slow to preview.`) : error;
      });
      return { ...groupingOf(files, rule), skipped: skipped.length };
    }),
    startStudy: method(studyOptions, (given) => {
      if (running) throw new InputError('A study is running. Cancel it first.');
      const abort = new AbortController();
      const { vendor, options } = splitVendorOptions({ ...given, deadline: station.state.choice.deadline });
      running = {
        folder: resolve(options.folder),
        abort,
        ended: run({ ...options, vendor, baseline: true }, abort.signal),
      };
    }),
    cancelStudy: method(nothing, cancel),
    /** Two of the study's files as the engine saw them, with the minutiae that it paired. */
    studyPair: method(z.tuple([path, path]), (names) => {
      const { study, protocol } = finished();
      const [left, right] = names.map((title) => {
        if (!protocol.samples.some(({ name }) => name === title)) throw new InputError(`${title} is not in the study.`);
        const { image } = readSample(join(study.options.folder, title), study.options);
        const featureSet = extract(image);
        return { featureSet, print: { title, image, minutiae: featureSet.minutiae } };
      });
      return {
        left: left.print,
        right: right.print,
        threshold: study.threshold,
        pairs: explainMatch(left.featureSet, templateOf(right.featureSet)).pairs,
      };
    }),
    saveStudyReport: method(z.object({ path, images: z.boolean() }), async ({ path, images }) => {
      const { reportHtml } = await import('../../study/report/html.ts');
      writeFileSafely(outputTo(path, REPORT), await reportHtml(finished().study, { images }));
    }),
    saveStudyScores: method(path, async (path) => {
      const { writeScores } = await import('../../study/scores-file.ts');
      await writeScores(outputTo(path, SCORES), finished());
    }),
  };
}
