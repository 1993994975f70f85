// What a run's report says, as plain data. The window, the HTML file and the terminal each only lay it out.
import type { Block, Report } from '../report/describe.ts';
import { count } from '../report/figures.ts';
import { APPENDIX_F } from './appendix-f.ts';
import { figureRows, figureText } from './figures.ts';
import type { Measured } from './result.ts';
import { YARDSTICK } from './verdicts.ts';

/** A longer list is in the JSON. */
const MOST_LISTED = 40;

const text = (text: string): Block => ({ kind: 'text', text });

function listed(title: string, items: (string | number)[] = []): Block[] {
  const more = items.length > MOST_LISTED ? `, and ${count(items.length - MOST_LISTED)} more` : '';
  return items.length ? [text(`${title}: ${items.slice(0, MOST_LISTED).join(', ')}${more}.`)] : [];
}

function findings(measured: Measured): Block[] {
  const { badPixels, badPixelKinds = [], badRows, badColumns, clusters, rim = {}, greyRange, edge } = measured;
  const pixels = badPixels?.map(([x, y], at) => `${x}:${y} ${badPixelKinds[at]}`);
  const patches = clusters?.map(
    ({ x, y, width, height, pixels }) => `${pixels} pixels in ${width} × ${height} at ${x}:${y}`,
  );
  const sides = Object.entries(rim).flatMap(([side, lines]) => (lines ? [`${lines} at the ${side}`] : []));
  const defects = [
    ...listed('Bad rows, as y from 0', badRows),
    ...listed('Bad columns, as x from 0', badColumns),
    ...listed('Bad pixels, as x:y from 0', pixels),
    ...listed('Clusters of bad pixels', patches),
  ];
  return [
    ...(badPixels && defects.length === 0 ? [text('No bad pixel, row or column.')] : defects),
    ...listed('Lines of a rim, which are not counted as bad', sides),
    ...listed('Missing codes', greyRange?.missingCodes),
    ...(edge
      ? [
          text(
            `The edge is ${Math.abs(edge.angle).toFixed(1)}° from ${edge.direction}, from ${edge.from.join(':')} to ${edge.to.join(':')}.`,
          ),
        ]
      : []),
  ];
}

/** Such as `2 of 9 limits missed`. */
export function outcomeOf({ verdicts }: Measured): string {
  const [met, missed, open] = ['met', 'not met', 'not proven'].map(
    (kind) => verdicts.filter(({ verdict }) => verdict === kind).length,
  );
  const judged = missed ? `${missed} of ${count(met + missed, 'limit')} missed` : `${count(met, 'limit')} met`;
  return open ? `${judged}, ${open} not proven` : judged;
}

function caveat({ limits, target, black, white }: Measured): string {
  if (limits !== APPENDIX_F) return `The limits are those of ${limits}. ${YARDSTICK}`;
  const scaled =
    white - black === 255
      ? ''
      : `, and its grey levels are scaled here to ${figureText(black)} to ${figureText(white)}`;
  const more = {
    flat: `${scaled}. It sets no limit for bad pixels: give your own with --limits`,
    edge: ', and sets the response for a target of sine waves',
    ruling: '',
  };
  return `${YARDSTICK} ${APPENDIX_F} is written for optical scanners of 500 ppi and 8 bits${more[target]}.`;
}

/** `worded` rewrites the sentences that name flags. */
export function describeRun(measured: Measured, worded = (sentence: string): string => sentence): Report {
  const { target, source, width, height, depth, dpi, frames, dark, verdicts, notices } = measured;
  const sets = dark ? `${count(dark.frames)} dark and ${count(frames, 'light frame')}` : count(frames, 'frame');
  const resolution = target === 'ruling' ? '' : ` at ${figureText(dpi, 'dpi')}`;
  const sections: Report['sections'] = [
    { title: 'Findings', blocks: [...findings(measured), ...notices.map(worded).map(text)] },
    { title: 'Figures', blocks: [{ kind: 'table', head: ['Figure', 'Value'], rows: figureRows(measured) }] },
    {
      title: `Verdicts: ${outcomeOf(measured)}`,
      blocks: verdicts.length ? [{ kind: 'verdicts', verdicts }, text(worded(caveat(measured)))] : [],
    },
  ];
  return {
    title: `${{ flat: 'Flat', edge: 'Edge', ruling: 'Ruling' }[target]}: ${source}`,
    subtitle: `${sets} of ${width} × ${height} pixels and ${depth} bits${resolution}`,
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  };
}

export function describeComparison(runs: { name: string; measured: Measured }[]): Report {
  const columns = runs.map(({ measured }) => new Map(figureRows(measured)));
  const titles = new Set(columns.flatMap((column) => [...column.keys()]));
  const rows = [...titles].map((title) => [title, ...columns.map((column) => column.get(title) ?? '')]);
  const head = ['Figure', ...runs.map(({ name }) => name)];
  return {
    title: head.slice(1).join(' and '),
    subtitle: runs.map(({ name, measured }) => `${name} is of ${measured.source}.`).join(' '),
    sections: [{ title: 'Figures', blocks: [{ kind: 'table', head, rows }] }],
  };
}
