import { Command, Option } from 'commander';
import { DEFAULT_THRESHOLD, MAX_SAMPLES } from '../../engine/index.ts';
import { evaluate } from '../../study/evaluate.ts';
import { SENSOR_CLASSES, type StudyOptions, splitVendorOptions, type VendorOptions } from '../../study/options.ts';
import { type Progress, timeLeft } from '../../study/progress.ts';
import { describe } from '../../study/report/describe.ts';
import { count } from '../../study/report/figures.ts';
import { writeScores } from '../../study/scores-file.ts';
import { REPORT, SCORES } from '../../system/files/output-kinds.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { InputError } from '../../winbio/errors.ts';
import { withImageOptions } from '../image-options.ts';
import { interruption } from '../interrupt.ts';
import { jsonOption, numberBetween, parseSize, wholeNumberBetween, withAdapterOptions } from '../options.ts';
import { answer, ExitStatus, oneLine, say } from '../output.ts';
import { outputOption } from '../outputs.ts';
import { reportText } from '../report-text.ts';

interface Flags extends Omit<StudyOptions, 'folder' | 'vendor'>, VendorOptions {
  scores?: Output;
  report?: Output;
  images?: boolean;
  json?: boolean;
}

const BAR_WIDTH = 24;
const LOG_WAIT_MS = { first: 2_000, longest: 60_000 };
const CLEAR_LINE = '\r\x1b[K';

/** A bar in a terminal. A log gets a line for each stage, and the time left at growing intervals. */
function progressShower(): (progress: Progress) => void {
  let logged = { stage: '', at: 0, wait: 0 };
  return (progress) => {
    const { stage, done, total, secondsLeft } = progress;
    const figures = `${count(done)} of ${count(total)}  ${timeLeft(progress)}`;
    const now = performance.now();
    if (process.stderr.isTTY) {
      const bar = '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
      process.stderr.write(
        CLEAR_LINE + `${oneLine(stage)} ${bar} ${figures}`.slice(0, (process.stderr.columns || 80) - 1),
      );
    } else if (stage !== logged.stage) {
      say(done ? `${stage}, from ${figures.trim()}…` : `${stage}…`);
      logged = { stage, at: now, wait: LOG_WAIT_MS.first };
    } else if (secondsLeft && now - logged.at > logged.wait) {
      say(`  ${figures}`);
      logged = { stage, at: now, wait: Math.min(2 * logged.wait, LOG_WAIT_MS.longest) };
    }
  };
}

async function run(folder: string, { scores, report, images, json, ...flags }: Flags): Promise<void> {
  const { vendor, options } = splitVendorOptions(flags);
  if (images && !report) throw new InputError('--images puts prints into the report, so it needs --report.');
  const signal = interruption();
  try {
    const { study, ...scored } = await evaluate(
      { baseline: Boolean(report), ...options, folder, vendor },
      { signal, onProgress: progressShower() },
    ).finally(() => process.stderr.isTTY && process.stderr.write(CLEAR_LINE));
    if (scores) await writeScores(scores, scored, signal);
    if (report) {
      const { reportHtml } = await import('../../study/report/html.ts');
      writeFileSafely(report, await reportHtml(study, { images }));
    }
    for (const { name, reason } of study.skipped) say(oneLine(`Skipped ${name}. ${reason}`));
    if (json) for (const notice of study.notices) say(oneLine(notice));
    answer({ json }, study, reportText(describe({ ...study, skipped: [] })));
    if (study.vendor?.faults.length) process.exitCode = ExitStatus.FAULT;
  } catch (error) {
    if (!signal.aborted) throw error;
    say('Cancelled. The same command goes on from here.');
    if (json) answer({ json }, { ok: false, error: 'Cancelled.' }, '');
    process.exitCode = ExitStatus.INTERRUPTED;
  }
}

export const command: Command = withAdapterOptions(
  new Command('evaluate')
    .description('measure error rates and timings on a folder of prints')
    .argument('<folder>', 'FINGER_IMPRESSION.ext files, or one subfolder a finger; otherwise see --names')
    .option('--names <pattern>', 'the parts of a path that name the finger, such as "{subject}_*_{finger}"')
    .addOption(
      outputOption('--scores <file.csv>', "write the reference engine's comparisons as probe,candidate,score", {
        kind: SCORES,
      }),
    )
    .addOption(outputOption('--report <file.html>', 'write the report as one self-contained file', { kind: REPORT }))
    .option('--images', 'put the prints of the worst pairs into the report')
    .option(
      '--enroll <n>',
      'try each image against every finger enrolled from n impressions (default: every pair once)',
      wholeNumberBetween(1, MAX_SAMPLES),
    )
    .option('--crop <WxH>', 'take the centre of each image, as a smaller sensor would', parseSize)
    .option('--resample <dpi>', 'lower the resolution first, as a coarser sensor would', wholeNumberBetween(100, 4000))
    .option('--baseline', 'measure the whole images too, to show what --crop and --resample cost; --report does this')
    .option(
      '--threshold <score>',
      `the reference engine's score for a match (default: ${DEFAULT_THRESHOLD})`,
      numberBetween(0, 1000),
    )
    .addOption(
      new Option('--sensor-class <class>', "Windows Hello's class (default: from the images' size)").choices(
        SENSOR_CLASSES,
      ),
    )
    .option('--restart', 'start from the beginning, even if this study was stopped part of the way')
    .option('--threads <n>', 'how many cores to use (default: all)', wholeNumberBetween(1, 256))
    .addOption(jsonOption()),
).action(run);
withImageOptions(command);
