/** Names, device strings and file names must not steer the terminal, so control characters are spelled out. */
const asText = (text: string): string => text.replace(/(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, spellOut);

const spellOut = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The same for a value within one line. */
export const oneLine = (text: string): string => asText(text).replaceAll('\n', spellOut);

/** Progress and messages, on standard error. */
export function say(text: string): void {
  process.stderr.write(`${asText(text)}\n`);
}

/** A command's answer, on standard output: the value with `--json`, and otherwise the text. */
export function answer({ json }: { json?: boolean }, value: unknown, text: string): void {
  process.stdout.write(`${asText(json ? JSON.stringify(value, null, 2) : text)}\n`);
}

/** Rows in aligned columns. */
export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map(oneLine));
  const widths = cells[0].map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export const ExitStatus = { NEGATIVE: 1, INPUT: 2, FAULT: 3, INTERRUPTED: 130 } as const;
