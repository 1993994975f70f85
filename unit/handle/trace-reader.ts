import { RECORD_SEPARATOR, type TraceEntry, type TraceLine } from '../protocol/trace-entry.ts';

/** An adapter that prints without ever ending its line must not fill the memory. */
const MAX_LINE = 1 << 20;
const MAX_OUTPUT_SHOWN = 2000;

/** Shared by all readers, so that one trace can span reloads. */
let lastId = 0;

/** Turns what a unit's process writes into trace entries. An entry is reported when it begins, and again when it ends. */
export class TraceReader {
  /** How many operations have ended. */
  operations = 0;
  readonly #report: (entry: TraceEntry) => void;
  readonly #open = new Map<number, TraceEntry>();

  constructor(report: (entry: TraceEntry) => void) {
    this.#report = report;
  }

  /** The calls that have not returned, outermost first. */
  get stack(): TraceEntry[] {
    return [...this.#open.values()].filter(({ kind }) => kind !== 'ioctl');
  }

  /** Reads one of the process's output streams to its end. */
  async read(stream: AsyncIterable<Uint8Array>): Promise<void> {
    const decoder = new TextDecoder();
    let rest = '';
    for await (const chunk of stream) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
      rest = lines[lines.length - 1].length < MAX_LINE ? (lines.pop() ?? '') : '';
      for (const line of lines) this.#take(line);
    }
    this.#take(rest);
  }

  #take(text: string): void {
    const at = text.lastIndexOf(RECORD_SEPARATOR);
    const line = at < 0 ? undefined : parse(text.slice(at + 1));
    this.#printed((line ? text.slice(0, at) : text).trimEnd());
    if (!line) return;
    if ('begin' in line) {
      const { begin, parent, ...start } = line;
      const entry = { ...under(parent === undefined ? undefined : this.#open.get(parent)), ...start };
      this.#open.set(begin, entry);
      this.#report(entry);
    } else {
      const { end, ...ending } = line;
      const entry = this.#open.get(end);
      if (!entry) return;
      this.#open.delete(end);
      if (entry.kind === 'operation') this.operations++;
      this.#report(Object.assign(entry, ending));
    }
  }

  #printed(text: string): void {
    if (text)
      this.#report({
        ...under(this.stack.at(-1)),
        kind: 'output',
        name: text.slice(0, MAX_OUTPUT_SHOWN),
        time: Date.now(),
        milliseconds: 0,
      });
  }
}

const under = (parent: TraceEntry | undefined): Pick<TraceEntry, 'id' | 'parent' | 'depth'> => ({
  id: ++lastId,
  parent: parent?.id,
  depth: parent ? parent.depth + 1 : 0,
});

function parse(json: string): TraceLine | undefined {
  try {
    const line: TraceLine = JSON.parse(json);
    return 'begin' in line || 'end' in line ? line : undefined;
  } catch {
    return undefined;
  }
}
