import { Command, Option } from 'commander';
import { namingFile } from '../../system/files/file-error.ts';
import { CHROME_TRACE } from '../../system/files/output-kinds.ts';
import { readBytes } from '../../system/files/read-bytes.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import type { TraceEntry } from '../../unit/protocol/trace-entry.ts';
import { toChromeTrace } from '../../unit/trace/chrome.ts';
import { compareTraces, type Difference, STRICTNESSES, type Strictness } from '../../unit/trace/compare.ts';
import { readTrace } from '../../unit/trace/file.ts';
import { healthOf, resultOf } from '../../unit/trace/health.ts';
import { summariseTrace } from '../../unit/trace/summary.ts';
import { TOUCH_CAVEAT } from '../../unit/trace/timeline.ts';
import { callersOf, entryWithId, type Trace } from '../../unit/trace/tree.ts';
import { fieldsText } from '../../unit/trace/values.ts';
import { InputError } from '../../winbio/errors.ts';
import { jsonOption } from '../options.ts';
import { answer, ExitStatus, oneLine, say, table } from '../output.ts';
import { outputOption } from '../outputs.ts';

const DIFFERENCES_SHOWN = 10;

interface Flags {
  calls?: boolean;
  compare?: string;
  by?: Strictness;
  chrome?: Output;
  json?: boolean;
}

function open(path: string): Trace {
  const { entries, notices } = namingFile('read', path, () => readTrace(readBytes(path)));
  for (const notice of notices) say(`${path}: ${notice}`);
  return entries;
}

const took = (milliseconds?: number): string => (milliseconds === undefined ? '' : `${milliseconds.toFixed(2)} ms`);

const placeOf = (entry: TraceEntry, trace: Trace): string =>
  `${[...callersOf(entry, trace), entry].map(({ name }) => oneLine(name)).join(' > ')} (call ${entry.id})`;

function endingOf(entry: TraceEntry, trace: Trace): string {
  const health = healthOf(entry, trace);
  return health === 'unreturned'
    ? 'did not return'
    : `${resultOf(entry) ?? ''}${health === 'broken' ? ' (broken)' : ''}`;
}

function showOperations(trace: Trace, flags: Flags): void {
  const operations = summariseTrace(trace);
  const rows = operations.map(({ id, name, calls, milliseconds, touchToAnswer }) => [
    name,
    String(calls),
    took(milliseconds),
    touchToAnswer.map(took).join(', '),
    endingOf(entryWithId(trace, id) as TraceEntry, trace),
  ]);
  const causes = operations.flatMap(({ cause }) => {
    if (!cause) return [];
    const [operation = cause] = callersOf(cause, trace);
    const why = operation.failed
      ? operation.meaning
      : operation.outputs
        ? fieldsText(operation.outputs)
        : cause.meaning;
    return [`${placeOf(cause, trace)}: ${oneLine(endingOf(cause, trace))}${why ? `\n  ${oneLine(why)}` : ''}`];
  });
  const head = ['OPERATION', 'CALLS', 'TOOK', 'TOUCH TO ANSWER', 'RESULT'];
  const caveat = operations.some(({ touchToAnswer }) => touchToAnswer.length) ? [TOUCH_CAVEAT] : [];
  const text = [table([head, ...rows]), ...caveat, ...(causes.length ? causes : ['Nothing is broken.'])].join('\n\n');
  answer(flags, { ok: causes.length === 0, operations }, text);
}

function showCalls(trace: Trace, flags: Flags): void {
  const lines = trace.map((entry) => {
    const { id, depth, kind, name, args, outputs, milliseconds } = entry;
    const ending = [endingOf(entry, trace), outputs && `{${fieldsText(outputs)}}`].filter(Boolean).join(' ');
    const call = kind === 'output' ? `printed: ${name}` : `${name}(${fieldsText(args)}) -> ${ending}`;
    return `${String(id).padStart(6)} ${took(milliseconds).padStart(11)}  ${'  '.repeat(depth)}${oneLine(call)}`;
  });
  answer(
    flags,
    trace.map((entry) => ({ ...entry, health: healthOf(entry, trace) })),
    lines.join('\n'),
  );
}

function showDifferences(paths: { a: string; b: string }, a: Trace, flags: Flags): void {
  const b = open(paths.b);
  const { by = 'values' } = flags;
  const { differences } = compareTraces(a, b, by);
  function explained(difference: Difference): string {
    const { changes, unmatched = 0 } = difference;
    const [entry, trace, path] = difference.a ? [difference.a, a, paths.a] : [difference.b as TraceEntry, b, paths.b];
    const lines = unmatched
      ? [`only in ${path}${unmatched > 1 ? `, with the next ${unmatched - 1}` : ''}`]
      : changes.map(({ field, a = 'nothing', b = 'nothing' }) => `${field}: ${a} in ${paths.a}, ${b} in ${paths.b}`);
    return [placeOf(entry, trace), ...lines.map(oneLine)].join('\n  ');
  }
  const more = differences.length - DIFFERENCES_SHOWN;
  const parts = differences.length
    ? [
        `The first difference is at ${explained(differences[0])}`,
        ...differences.slice(1, DIFFERENCES_SHOWN).map(explained),
        ...(more > 0 ? [`There are ${more} more, which --json lists.`] : []),
      ]
    : [`The traces do not differ in their ${by}.`];
  const listed = differences.map(({ a, b, changes, unmatched }) => ({ a, b, changes, unmatched }));
  answer(flags, { same: differences.length === 0, by, differences: listed }, parts.join('\n\n'));
  if (differences.length) process.exitCode = ExitStatus.NEGATIVE;
}

export const command: Command = new Command('trace')
  .description('read a saved trace: what broke, how long a touch took, and where it parts from another')
  .argument('<file>', 'what --trace or the Trace screen saved')
  .addOption(new Option('--calls', 'list every call, and not only the operations').conflicts('compare'))
  .option('--compare <file>', 'find the calls that differ from those of another trace')
  .addOption(
    new Option('--by <what>', 'what counts as a difference, each with those before it (default: values)').choices(
      STRICTNESSES,
    ),
  )
  .addOption(outputOption('--chrome <file>', "write it in Chrome's trace format, for Perfetto", { kind: CHROME_TRACE }))
  .addOption(jsonOption())
  .action((path: string, flags: Flags) => {
    if (flags.by && flags.compare === undefined) throw new InputError('--by goes with --compare.');
    const trace = open(path);
    if (flags.chrome) {
      writeFileSafely(flags.chrome, toChromeTrace(trace));
      say(`Wrote ${flags.chrome.path}. Open it at ui.perfetto.dev.`);
    }
    if (flags.compare !== undefined) showDifferences({ a: path, b: flags.compare }, trace, flags);
    else if (flags.calls) showCalls(trace, flags);
    else showOperations(trace, flags);
  });
