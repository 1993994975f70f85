// What a report says, as plain data. The window, the HTML file and the terminal each only lay it out.
import { basename } from 'node:path';
import type { Study } from '../evaluate.ts';
import type { Verdict } from '../hello.ts';
import type { Measurement } from '../measurement.ts';
import type { SensorClass } from '../options.ts';
import { type Acquisition, QUALITY_STEP } from '../samples.ts';
import type { Percentiles } from '../statistics/distribution.ts';
import type { Estimate, Rate } from '../statistics/rate.ts';
import type { Suspect } from '../suspects.ts';
import type { Pair } from '../worst-pairs.ts';
import { type Chart, detChart, distributionChart } from './charts.ts';
import { count, fraction, interval, milliseconds, percent, rateText, scoreText } from './figures.ts';
import { contradictionText, groupingRows, groupingText } from './grouping.ts';

export type Block =
  | { kind: 'text'; text: string }
  | { kind: 'figures'; figures: { name: string; value: string; detail: string }[] }
  /** The first cell of a row names it. */
  | { kind: 'table'; head: string[]; rows: string[][] }
  | { kind: 'verdicts'; verdicts: Verdict[] }
  | { kind: 'charts'; charts: Chart[] }
  | { kind: 'pairs'; lists: { title: string; pairs: Pair[] }[] };

export interface Section {
  title: string;
  blocks: Block[];
}

export interface Report {
  title: string;
  subtitle: string;
  sections: Section[];
}

/** A longer list is in the JSON. */
const MOST_ROWS = 100;

const CLASS_NAMES: Record<SensorClass, string> = { large: 'large-area', small: 'small-area', swipe: 'swipe' };

const text = (text: string): Block => ({ kind: 'text', text });

function table(head: string[], rows: string[][]): Block[] {
  const shown: Block[] = rows.length ? [{ kind: 'table', head, rows: rows.slice(0, MOST_ROWS) }] : [];
  return rows.length > MOST_ROWS ? [...shown, text(`And ${count(rows.length - MOST_ROWS)} more.`)] : shown;
}

const imageText = ({ image }: Measurement): string => `${image.width} × ${image.height} pixels at ${image.dpi} dpi`;
const estimateText = (estimate: Estimate): string => `${percent(estimate.rate)} (interval ${interval(estimate)})`;

/** Two measurements in two columns. */
const sideBySide = <T>(names: string[], columns: T[], rows: Record<string, (column: T) => string>): Block[] =>
  table(
    ['Measure', ...names],
    Object.entries(rows).map(([name, cell]) => [name, ...columns.map(cell)]),
  );

function summary(study: Study): Block[] {
  const notices = study.notices.slice(study.grouping.contradiction ? 1 : 0);
  const { eer, fmr, fnmr, failureToAcquire, threshold, suspects } = study;
  const figures = Object.entries({
    'Equal error rate': eer,
    [`FMR at threshold ${threshold}`]: fmr,
    [`FNMR at threshold ${threshold}`]: fnmr,
    'Failure to acquire': failureToAcquire,
  }).map(([name, estimate]) => ({ name, value: percent(estimate.rate), detail: `interval ${interval(estimate)}` }));
  const doubt = suspects.length
    ? [`The scores cast doubt on ${count(suspects.length, 'label')}. Check those before you trust the rates.`]
    : [];
  return [{ kind: 'figures', figures }, ...[...doubt, ...notices].map(text)];
}

function vendorEngine({ vendor, sensorClass }: Study): Block[] {
  if (!vendor) return [];
  const { engine, enroll, reference, unfinished, hello, faults, fallback, checkedPairs } = vendor;
  const way = fallback
    ? ''
    : ` Each of the rest was accepted once for all the fingers, and ${count(checkedPairs, 'pair')} gave the same answer again with a capture apiece.`;
  const repeats = unfinished
    ? ` For ${count(unfinished, 'finger')} the engine wanted more than that, and got the same ones again.`
    : '';
  return [
    text(
      `Each finger was enrolled from its first ${count(enroll, 'impression')}, and the rest were verified against every enrolled finger, through real calls and at the engine's own threshold.${way}${repeats}`,
    ),
    ...sideBySide<typeof vendor | Measurement>(
      [engine, `Reference engine, threshold ${reference.threshold}`],
      [vendor, reference],
      {
        'False accept rate': ({ far }) => rateText(far),
        'False reject rate': ({ frr }) => rateText(frr),
        'Failure to acquire': ({ failureToAcquire }) => rateText(failureToAcquire),
        'Failure to enroll': ({ failureToEnroll }) => rateText(failureToEnroll),
      },
    ),
    ...rejectDetails(vendor),
    ...table(
      ['Engine fault on', 'What happened'],
      faults.map(({ name, reason }) => [name, reason]),
    ),
    text(`Windows Hello's requirements for a ${CLASS_NAMES[sensorClass]} sensor, with ${engine}:`),
    { kind: 'verdicts', verdicts: hello },
  ];
}

function errorRates(study: Study): Block[] {
  const row = (name: string, rate: Rate): string[] => [name, percent(rate.rate), interval(rate), fraction(rate)];
  const { eer, threshold } = study;
  return [
    { kind: 'charts', charts: [distributionChart(study), detChart(study, study.baseline)] },
    ...table(
      ['Measure', 'Rate', '95 % interval', 'Errors'],
      [
        [`EER (threshold ${scoreText(eer.threshold)})`, percent(eer.rate), interval(eer), ''],
        ...study.fnmrAtFmr.map(({ fmr, fnmr, threshold }) =>
          row(`FNMR at FMR ${percent(fmr)} (threshold ${(Math.ceil(threshold * 10) / 10).toFixed(1)})`, fnmr),
        ),
        row(`FMR at threshold ${threshold}`, study.fmr),
        row(`FNMR at threshold ${threshold}`, study.fnmr),
        row('Failure to acquire', study.failureToAcquire),
        row('Failure to enroll', study.failureToEnroll),
      ],
    ),
    text(
      'The intervals allow for the repeated use of each finger, and each holds at its row’s threshold. Rejected samples take part in FMR and FNMR with their scores.',
    ),
  ];
}

function whatIf(study: Study): Block[] {
  if (!study.baseline) return [];
  const atFmrs = study.fnmrAtFmr.map(({ fmr }, index) => [
    `FNMR at FMR ${percent(fmr)}`,
    ({ fnmrAtFmr }: Measurement) => estimateText(fnmrAtFmr[index].fnmr),
  ]);
  return sideBySide<Measurement>(['Whole images', 'This study'], [study.baseline, study], {
    Image: imageText,
    EER: ({ eer }) => estimateText(eer),
    ...Object.fromEntries(atFmrs),
    [`False reject rate at threshold ${study.threshold}`]: ({ frr }) => estimateText(frr),
    'Failure to acquire': ({ failureToAcquire }) => estimateText(failureToAcquire),
  });
}

function windowsHello({ sensorClass, hello, threshold, method }: Study): Block[] {
  const oneTouch =
    method.kind === 'pairs'
      ? ' Each template here is a single touch, so a real enrollment of several would reject less.'
      : '';
  return [
    text(
      `The requirements for a ${CLASS_NAMES[sensorClass]} sensor, with the reference engine at threshold ${threshold}. A rejected sample counts as a false reject, and as no evidence against false accepts.${oneTouch}`,
    ),
    { kind: 'verdicts', verdicts: hello },
  ];
}

const rejectDetails = ({ rejectDetails }: Acquisition): Block[] =>
  table(
    ['Reject detail', 'Samples'],
    Object.entries(rejectDetails).map(([name, samples]) => [name, count(samples)]),
  );

function quality(study: Study): Block[] {
  const { median, bands } = study.quality;
  const rows = bands.flatMap(({ samples, genuine, falseNonMatches }, band) => {
    const range = `${band * QUALITY_STEP} to ${band === bands.length - 1 ? 100 : (band + 1) * QUALITY_STEP - 1}`;
    const misses = genuine
      ? `${percent(falseNonMatches / genuine)} (${count(falseNonMatches)} of ${count(genuine)})`
      : '';
    return samples ? [[range, count(samples), misses]] : [];
  });
  return [
    text(
      `The median quality is ${median} of 100. The engine would reject ${count(study.failureToAcquire.errors, 'sample')}.`,
    ),
    ...rejectDetails(study),
    ...table(
      ['Quality', 'Samples', study.method.kind === 'pairs' ? 'FNMR, by the poorer of a pair' : 'FNMR, by the probe'],
      rows,
    ),
  ];
}

function latency({ latencyMs, vendor, seconds, options }: Study): Block[] {
  const row = (name: string, { p50, p95, p99, max }: Percentiles): string[] => [
    name,
    ...[p50, p95, p99, max].map(milliseconds),
  ];
  return [
    ...table(
      ['Step', 'Median', '95th percentile', '99th percentile', 'Longest'],
      [
        row('Extraction', latencyMs.extraction),
        row('Comparison', latencyMs.comparison),
        ...(vendor ? [row(`Whole verify with ${vendor.engine}`, vendor.verifyMs)] : []),
      ],
    ),
    text(`The study took ${seconds.toFixed(1)} s on ${count(options.threads, 'thread')}.`),
  ];
}

const DOUBTS: Record<Suspect['kind'], (like?: string) => string> = {
  'other-finger': (like) => `It matches finger ${like} better than its own.`,
  'same-finger': (like) => `This finger and ${like} match each other: they are one finger, or hold each other's files.`,
  stranger: () => 'It is a clear image, yet it matches no other of its finger, and those match each other.',
  copy: (like) => `It has the same pixels as ${like}.`,
};

export function describe(study: Study): Report {
  const { samples, fingers, fmr, fnmr, method, options, worstPairs, suspects, skipped, time } = study;
  const how =
    method.kind === 'pairs'
      ? 'every pair once'
      : `each image against every finger, enrolled from ${count(method.enroll, 'impression')}`;
  const lists = [
    { title: 'Lowest genuine scores', pairs: worstPairs.genuine },
    { title: 'Highest impostor scores', pairs: worstPairs.impostor },
  ];
  const grouped = [text(groupingText(study.grouping)), ...table(['Finger', 'Files'], groupingRows(study.grouping))];
  const { contradiction } = study.grouping;
  const sections: Record<string, Block[]> = {
    'Check the grouping first': contradiction ? [text(contradictionText(contradiction)), ...grouped] : [],
    'Reference engine': summary(study),
    Grouping: contradiction ? [] : grouped,
    'Your engine': vendorEngine(study),
    'Error rates': errorRates(study),
    'What the smaller or coarser sensor costs': whatIf(study),
    'Windows Hello': windowsHello(study),
    'Likely mislabelled': table(
      ['File or finger', 'Why'],
      suspects.map(({ kind, name, like }) => [name, DOUBTS[kind](like)]),
    ),
    'Worst pairs': [{ kind: 'pairs', lists }],
    Quality: quality(study),
    Latency: latency(study),
    'Skipped files': table(
      ['File', 'Why'],
      skipped.map(({ name, reason }) => [name, reason]),
    ),
  };
  return {
    title: `Accuracy of ${basename(options.folder)}`,
    subtitle: `${count(samples, 'sample')} of ${count(fingers, 'finger')}, ${imageText(study)}. ${count(fnmr.trials)} genuine and ${count(fmr.trials)} impostor comparisons: ${how}. ${time.slice(0, 16).replace('T', ' ')} UTC.`,
    sections: Object.entries(sections).flatMap(([title, blocks]) => (blocks.length ? [{ title, blocks }] : [])),
  };
}
