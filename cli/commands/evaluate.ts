import { Command } from 'commander';
import { checkWritable } from '../../bench/files/write.ts';
import { evaluate } from '../../bench/study/evaluate.ts';
import type { Size, StudyOptions } from '../../bench/study/options.ts';
import { type Progress, timeLeft } from '../../bench/study/progress.ts';
import { count, interval, percent, rateText } from '../../bench/study/report/figures.ts';
import { writeScores } from '../../bench/study/scores-file.ts';
import { MAX_SAMPLES } from '../../engine/index.ts';
import { interruption } from '../interrupt.ts';
import { dpiOption, jsonOption, parseSize, sizeOption, wholeNumberBetween } from '../options.ts';
import { answer, ExitStatus, oneLine, say, table } from '../output.ts';

interface Flags extends Omit<StudyOptions, 'folder' | 'raw'> {
  scores?: string;
  size?: Size;
  json?: boolean;
}

const BAR_WIDTH = 24;

/** A bar in a terminal. A log gets a line for each stage. */
function showProgress(progress: Progress): void {
  const { stage, done, total } = progress;
  if (!process.stderr.isTTY) {
    if (done === 0) say(`${stage}…`);
    return;
  }
  const bar = '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
  const line = `${stage} ${bar} ${count(done)} of ${count(total)}  ${timeLeft(progress)}`;
  process.stderr.write(`\r\x1b[K${done < total ? line.slice(0, process.stderr.columns - 1) : ''}`);
}

export const command: Command = new Command('evaluate')
  .description('measure error rates and timings on a folder of prints')
  .argument('<folder>', 'FINGER_IMPRESSION.ext files, or one subfolder a finger')
  .option('--scores <file.csv>', 'write every comparison as probe,candidate,score')
  .option(
    '--enroll <n>',
    'try each image against every finger enrolled from n impressions (default: every pair once)',
    wholeNumberBetween(1, MAX_SAMPLES),
  )
  .option('--crop <WxH>', 'take the centre of each image, as a smaller sensor would', parseSize)
  .option('--threads <n>', 'how many cores to use (default: all)', wholeNumberBetween(1, 256))
  .addOption(dpiOption())
  .addOption(sizeOption())
  .addOption(jsonOption())
  .action(async (folder: string, { scores, size, json, ...options }: Flags) => {
    if (scores) checkWritable(scores, { overwrite: true });
    const signal = interruption();
    try {
      const { study, ...scored } = await evaluate(
        { ...options, folder, raw: size },
        { signal, onProgress: showProgress },
      );
      if (scores) await writeScores(scores, scored, { overwrite: true, signal });
      for (const { name, reason } of study.skipped) say(oneLine(`Skipped ${name}: ${reason}`));
      for (const notice of study.notices) say(oneLine(notice));
      answer(
        { json },
        study,
        table([
          ['EER', `${percent(study.eer.rate)} (interval ${interval(study.eer)})`],
          ...study.fnmrAtFmr.map(({ fmr, fnmr }) => [`FNMR at FMR ${percent(fmr)}`, rateText(fnmr)]),
          ['Failure to acquire', rateText(study.failureToAcquire)],
        ]),
      );
    } catch (error) {
      if (!signal.aborted) throw error;
      process.exitCode = ExitStatus.INTERRUPTED;
    }
  });
