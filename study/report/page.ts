// A report as one HTML file, with no script and no link.
import type { Pair } from '../worst-pairs.ts';
import type { Chart } from './charts.ts';
import type { Block, Report } from './describe.ts';
import { scoreText } from './figures.ts';
import { STYLE } from './style.ts';

/** Only `element` makes one, so whatever else reaches the page is escaped as text. */
type Html = { html: string };
type Content = Html | string | Content[];

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const htmlOf = (content: Content): string =>
  Array.isArray(content) ? content.map(htmlOf).join('') : typeof content === 'string' ? escaped(content) : content.html;

function element(tag: string, attributes: Record<string, string | number>, ...content: Content[]): Html {
  const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${escaped(String(value))}"`);
  return { html: `<${tag}${written.join('')}>${tag === 'img' ? '' : `${htmlOf(content)}</${tag}>`}` };
}

const table = (head: string[], rows: Content[][]): Html =>
  element(
    'table',
    {},
    element(
      'thead',
      {},
      element(
        'tr',
        {},
        head.map((name) => element('th', { scope: 'col' }, name)),
      ),
    ),
    element(
      'tbody',
      {},
      rows.map(([name, ...cells]) =>
        element(
          'tr',
          {},
          element('th', { scope: 'row' }, name),
          cells.map((cell) => element('td', {}, cell)),
        ),
      ),
    ),
  );

const chart = ({ title, description, viewBox, marks }: Chart): Html =>
  element(
    'figure',
    {},
    element('figcaption', {}, title),
    element(
      'svg',
      { viewBox, role: 'img', 'aria-label': description },
      marks.map(({ tag, className, attributes, text = '' }) => element(tag, { class: className, ...attributes }, text)),
    ),
  );

/** By file name, as data URLs. */
export type Pictures = Map<string, string>;

function pairList(pairs: Pair[], pictures: Pictures): Content {
  if (pictures.size === 0)
    return table(
      ['Probe', 'Candidate', 'Score'],
      pairs.map(({ probe, candidate, score }) => [probe, candidate, scoreText(score)]),
    );
  const picture = (name: string): Html =>
    element(
      'figure',
      {},
      element('img', { src: pictures.get(name) ?? '', alt: `The print ${name}` }),
      element('figcaption', {}, name),
    );
  return pairs.map(({ probe, candidate, closest, score }) =>
    element(
      'details',
      {},
      element('summary', {}, `${probe} and ${candidate}: ${scoreText(score)}`),
      element('div', { class: 'columns' }, [probe, closest].map(picture)),
    ),
  );
}

function blockOf(block: Block, pictures: Pictures): Html {
  switch (block.kind) {
    case 'text':
      return element('p', {}, block.text);
    case 'figures':
      return element(
        'dl',
        { class: 'columns' },
        block.figures.map(({ name, value, detail }) =>
          element('div', {}, element('dt', {}, name), element('dd', {}, element('strong', {}, value), detail)),
        ),
      );
    case 'table':
      return table(block.head, block.rows);
    case 'verdicts':
      return table(
        ['Requirement', 'Verdict', 'Evidence'],
        block.verdicts.map(({ requirement, verdict, evidence }) => [
          requirement,
          element('span', { class: `verdict ${verdict.replace(' ', '-')}` }, verdict),
          evidence,
        ]),
      );
    case 'charts':
      return element('div', { class: 'columns' }, block.charts.map(chart));
    case 'pairs':
      return element(
        'div',
        { class: 'columns' },
        block.lists.map(({ title, pairs }) => element('div', {}, element('h3', {}, title), pairList(pairs, pictures))),
      );
  }
}

export const dataUrlOf = (png: Uint8Array): string => `data:image/png;base64,${Buffer.from(png).toString('base64')}`;

/** `holds` says whether there is personal data in it. */
export function pageOf({ title, subtitle, sections }: Report, holds: string, pictures: Pictures = new Map()): string {
  const main = element(
    'main',
    {},
    element('h1', {}, title),
    element('p', { class: 'muted' }, subtitle),
    sections.map(({ title, blocks }) =>
      element(
        'section',
        {},
        element('h2', {}, title),
        blocks.map((block) => blockOf(block, pictures)),
      ),
    ),
    element('p', { class: 'muted' }, `Made by Ridgebench. This file holds ${holds}.`),
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${escaped(title)}</title>
<style>${STYLE}</style>
${main.html}
</html>
`;
}
