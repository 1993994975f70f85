import type { Block, Report } from '../study/report/describe.ts';
import { oneLine, table } from './output.ts';

/** Charts and pairs are left to the HTML report. */
function linesOf(block: Block): string[] {
  switch (block.kind) {
    case 'text':
      return [oneLine(block.text)];
    case 'figures':
      return [table(block.figures.map(({ name, value, detail }) => [name, value, detail]))];
    case 'table':
      return [table([block.head, ...block.rows])];
    case 'verdicts':
      return block.verdicts.map(
        ({ requirement, verdict, evidence }) =>
          `${verdict.toUpperCase().padEnd(12)}${oneLine(requirement)}\n${' '.repeat(12)}${evidence}`,
      );
    default:
      return [];
  }
}

export function reportText({ title, subtitle, sections }: Report): string {
  const parts = sections.flatMap(({ title, blocks }) => {
    const lines = blocks.flatMap(linesOf);
    return lines.length ? [`${title}\n${lines.join('\n').replace(/^/gm, '  ')}`] : [];
  });
  return [`${oneLine(title)}\n${subtitle}`, ...parts].join('\n\n');
}
