import { InputError } from '../../winbio/errors.ts';
import type { TraceEntry, TraceValues } from '../protocol/trace-entry.ts';
import { LAYERS } from './layers.ts';

/** Far beyond any real nesting of calls or of structs, and within any stack. */
const MAX_DEPTH = 100;

export interface SavedTrace {
  entries: TraceEntry[];
  /** What was left out, or taken for granted. */
  notices: string[];
}

const MISTAKEN: [RegExp, string][] = [
  [/^\s*$/, 'it is empty, so no call was made'],
  [/^\{"ridgebench":"recording"/, "it is a sensor's recording and no trace. Choose it as the sensor to replay it"],
  [/^(PK.{2}|.\ufffd.)/s, 'it is not a trace. If it is an archive, unpack it first'],
  [
    /^\{"traceEvents"/,
    "it is in Chrome's trace format, which is for Perfetto. Open the JSON Lines that it was made from",
  ],
];

/** PowerShell saves UTF-16. */
const encodingOf = ([first, second]: Uint8Array): string =>
  first === 0xfe || first === 0 ? 'utf-16be' : second === 0xfe || second === 0 ? 'utf-16le' : 'utf-8';

/** Reads what `--trace` wrote, also from within a build's log, cut off, or with other traces after it. */
export function readTrace(bytes: Uint8Array): SavedTrace {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const entries: TraceEntry[] = [];
  const skipped: number[] = [];
  const known = new Map<number, TraceEntry>();
  let [lastId, offset, traces] = [0, 0, 1];
  for (const [index, line] of text.split('\n').entries()) {
    const entry = entryOn(line);
    if (!entry) {
      if (line.trim()) skipped.push(index + 1);
      continue;
    }
    if (entries.length && entry.id <= lastId) {
      offset += lastId;
      traces++;
      known.clear();
    }
    lastId = entry.id;
    const caller = known.get(entry.parent ?? 0);
    const parent = caller && caller.depth < MAX_DEPTH ? caller : undefined;
    known.set(entry.id, entry);
    entries.push(Object.assign(entry, { id: entry.id + offset, parent: parent?.id, depth: (parent?.depth ?? -1) + 1 }));
  }
  if (!entries.length)
    throw new InputError(
      MISTAKEN.find(([start]) => start.test(text))?.[1] ?? 'it is not a trace: no line is a call as --trace writes it',
    );
  const [first, ...others] = skipped;
  const notices = [
    first && !others.length && `Line ${first} is not a whole call, and is left out.`,
    others.length && `${skipped.length} lines are not whole calls, and are left out. The first is line ${first}.`,
    traces > 1 && `It holds ${traces} traces, which are read as one.`,
  ];
  return { entries, notices: notices.filter((notice) => typeof notice === 'string') };
}

function entryOn(line: string): TraceEntry | undefined {
  const { id, parent, time, kind, name, args, vendor, result, meaning, failed, outputs, milliseconds } = objectOn(line);
  const began = typeof time === 'string' ? Date.parse(time) : time;
  const isCall =
    isAmount(id) &&
    Number.isInteger(id) &&
    id > 0 &&
    isAmount(began) &&
    typeof kind === 'string' &&
    Object.hasOwn(LAYERS, kind) &&
    typeof name === 'string' &&
    (milliseconds === undefined || isAmount(milliseconds));
  if (!isCall) return undefined;
  return {
    id,
    parent: isAmount(parent) ? parent : undefined,
    depth: 0,
    time: began,
    kind: kind as TraceEntry['kind'],
    name,
    args: valuesIn(args),
    vendor: vendor === true || undefined,
    result: typeof result === 'string' ? result : undefined,
    meaning: typeof meaning === 'string' ? meaning : undefined,
    failed: typeof failed === 'boolean' ? failed : undefined,
    outputs: valuesIn(outputs),
    milliseconds,
  };
}

/** A log puts a time stamp or a colour around each line. */
function objectOn(line: string): Record<string, unknown> {
  const start = line.indexOf('{');
  try {
    return start < 0 ? {} : JSON.parse(line.slice(start, line.lastIndexOf('}') + 1));
  } catch {
    return {};
  }
}

/** Small enough for a date. */
const isAmount = (value: unknown): value is number => typeof value === 'number' && value >= 0 && value < 1e14;

function valuesIn(values: unknown, depth = 0): TraceValues | undefined {
  if (typeof values !== 'object' || values === null || depth > MAX_DEPTH) return undefined;
  const fields = values as Record<string, unknown>;
  // JSON has null for a number that is none.
  for (const name in fields)
    if (typeof fields[name] === 'object') fields[name] = valuesIn(fields[name], depth + 1) ?? 'null';
  return fields as TraceValues;
}
