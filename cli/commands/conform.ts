import { Command, InvalidArgumentError } from 'commander';
import { junitXml } from '../../conformance/junit.ts';
import {
  type CheckResult,
  countStatuses,
  explanation,
  NOT_CERTIFICATION,
  type Report,
  STATUSES,
  SUITES,
  type Suite,
  verdictOf,
} from '../../conformance/report.ts';
import { conform, type RunOptions } from '../../conformance/run.ts';
import { JUNIT } from '../../system/files/output-kinds.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { TraceLog } from '../../unit/handle/trace-log.ts';
import { interruption } from '../interrupt.ts';
import { type UnitFlags, withUnitOptions } from '../options.ts';
import { answer, ExitStatus, oneLine, say, table } from '../output.ts';
import { outputOption } from '../outputs.ts';
import { unitOptionsOf } from '../with-unit.ts';

interface Flags extends UnitFlags {
  suite?: Suite[];
  check?: string[];
  junit?: Output;
  writeToChip?: boolean;
}

const CALLS_SHOWN = 6;
const IDS_SHOWN = 3;
const LOG_EVERY_MS = 3_000;
const CLEAR_LINE = '\r\x1b[K';

const collect = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

function collectSuites(text: string, earlier?: string[]): string[] {
  const names = collect(text, earlier);
  if (names.every((name) => SUITES.includes(name as Suite))) return names;
  throw new InvalidArgumentError(`The suites are ${SUITES.join(', ')}.`);
}

const indented = (title: string, lines: string[]): string => [title, ...lines].map(oneLine).join('\n  ');

/** Checks that were skipped for one reason share an entry. */
function skips(results: CheckResult[]): string[] {
  return [...new Set(results.map(({ reason }) => reason))].flatMap((reason) => {
    const ids = results.filter((result) => result.reason === reason).map(({ id }) => id);
    const more = ids.length > IDS_SHOWN ? ` and ${ids.length - IDS_SHOWN} more` : '';
    return [`${ids.slice(0, IDS_SHOWN).join(', ')}${more}`, `  ${reason}`];
  });
}

/** The worst comes last, where a terminal leaves it in view. */
function textOf(report: Report): string {
  const { unit, checks } = report;
  const section = (title: string, results: CheckResult[]): string[] =>
    results.length ? [indented(title, skips(results))] : [];
  const explained = (status: CheckResult['status']): string[] =>
    checks
      .filter((result) => result.status === status)
      .map((result) => indented(`${status.toUpperCase()} ${result.id}`, explanation(result, CALLS_SHOWN)));
  const skipped = checks.filter(({ status, blocked }) => status === 'skipped' && !blocked);
  const blocked = checks.filter((result) => result.blocked);
  const rows = SUITES.flatMap((name) => {
    const results = checks.filter(({ suite }) => suite === name);
    return results.length ? [[name, ...Object.values(countStatuses(results)).map(String)]] : [];
  });
  return [
    ...(unit ? [table(Object.entries(unit))] : []),
    ...section('SKIPPED', skipped),
    ...explained('warned'),
    ...section('BLOCKED', blocked),
    ...explained('failed'),
    table([['suite', ...STATUSES], ...rows]),
    `${verdictOf(report)}\n${NOT_CERTIFICATION}`,
  ].join('\n\n');
}

function status(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
}

/** A terminal has one line that changes. A log gets a line for each suite, and more while a suite takes long. */
function progress(): NonNullable<RunOptions['onResult']> {
  let last = { suite: '', time: 0 };
  return ({ id, suite }, done, total) => {
    const text = `${done} of ${total}  ${id}`;
    if (process.stderr.isTTY) return status(text);
    if (suite === last.suite && performance.now() - last.time < LOG_EVERY_MS) return;
    last = { suite, time: performance.now() };
    say(text);
  };
}

function tell(text: string): void {
  status('');
  say(oneLine(text));
}

async function run({ suite, check, junit, writeToChip, ...flags }: Flags): Promise<void> {
  const log = new TraceLog();
  const report = await conform(await unitOptionsOf(flags), {
    suites: suite,
    checks: check,
    writeToChip,
    signal: interruption(),
    onTrace: flags.trace ? log.add : undefined,
    onPrompt: tell,
    onNotice: tell,
    onResult: progress(),
  }).finally(() => {
    status('');
    if (flags.trace) writeFileSafely(flags.trace, log.toJsonLines());
  });
  if (junit) writeFileSafely(junit, junitXml(report));
  answer(flags, report, textOf(report));
  if (!report.ok) process.exitCode = report.cancelled ? ExitStatus.INTERRUPTED : ExitStatus.NEGATIVE;
}

export const command: Command = withUnitOptions(
  new Command('conform')
    .description("check adapters and drivers against the framework's rules, on scratch databases")
    .option('--suite <name>', `only this suite: ${SUITES.join(', ')}; may be repeated`, collectSuites)
    .option('--check <id>', 'only this check, or those of one function, such as engine.attach', collect)
    .addOption(outputOption('--junit <file.xml>', 'write the results for a CI system', { kind: JUNIT }))
    .option('--write-to-chip', "let checks enroll and delete identities of their own on a sensor's chip"),
).action(run);
