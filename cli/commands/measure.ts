import { Command, InvalidArgumentError, Option } from 'commander';
import { describeRun } from '../../study/measure/describe.ts';
import { measure } from '../../study/measure/measure.ts';
import { DEFAULT_FRAMES, type MeasureOptions, TARGETS, type TargetKind } from '../../study/measure/options.ts';
import { parseRegion, type Region } from '../../study/measure/plane.ts';
import type { Run } from '../../study/measure/result.ts';
import { DEFAULT_WAIT_SECONDS, NEEDS_FINGER, sensorFrames } from '../../study/measure/sensor.ts';
import { junitOf } from '../../study/measure/verdicts.ts';
import { JUNIT, REPORT } from '../../system/files/output-kinds.ts';
import { type Output, writeFileSafely } from '../../system/files/write.ts';
import { InputError } from '../../winbio/errors.ts';
import { withImageOptions } from '../image-options.ts';
import { jsonOption, numberBetween, type UnitFlags, wholeNumberBetween, withUnitOptions } from '../options.ts';
import { answer, ExitStatus, oneLine, say } from '../output.ts';
import { outputOption } from '../outputs.ts';
import { reportText } from '../report-text.ts';

interface Flags extends UnitFlags, Omit<MeasureOptions, 'files' | 'target'>, Partial<Record<TargetKind, boolean>> {
  frames?: number;
  wait?: number;
  report?: Output;
  junit?: Output;
}

const namesOf = ({ options }: Command): string[] => options.map((option) => option.attributeName());
const FOR_FILES = namesOf(withImageOptions(new Command()).addOption(jsonOption()));
const FOR_A_SENSOR = [...namesOf(withUnitOptions(new Command())), 'frames', 'wait'].filter(
  (name) => !FOR_FILES.includes(name),
);
const NAMES_A_SENSOR = /^(sensor|driver|package|adapter|sensorAdapter)$/;

async function fromSensor(options: MeasureOptions, { frames = DEFAULT_FRAMES, wait, ...flags }: Flags): Promise<Run> {
  const { withUnit } = await import('../with-unit.ts');
  const isOfUnit = ([name]: [string, unknown]): boolean => FOR_A_SENSOR.includes(name) || FOR_FILES.includes(name);
  return withUnit(Object.fromEntries(Object.entries(flags).filter(isOfUnit)), [], (unit, signal) => {
    const taking = { frames, wait, signal, onNeedsFinger: () => say(NEEDS_FINGER) };
    const sensor = { name: flags.sensor ?? unit.info.device.model, frames: () => sensorFrames(unit, taking) };
    return measure(options, { sensor, signal });
  });
}

async function run(files: string[], { report, junit, ...flags }: Flags): Promise<void> {
  const options = { ...flags, files, target: TARGETS.find((target) => flags[target]) };
  const hasSensor = Object.keys(flags).some((name) => NAMES_A_SENSOR.test(name));
  const given = command.options.filter((option) => option.attributeName() in flags);
  // A database is named so that no output replaces it.
  const idle = given.find((option) => option.long !== '--db' && FOR_A_SENSOR.includes(option.attributeName()));
  if (idle && !hasSensor) throw new InputError(`${idle.long} is for frames from --sensor.`);
  if (junit && flags.limits === false) throw new InputError('--junit writes verdicts, and --no-limits leaves none.');
  try {
    const done = await (hasSensor ? fromSensor(options, flags) : measure(options));
    const { measured } = done;
    if (report) writeFileSafely(report, (await import('../../study/measure/html.ts')).runHtml(done));
    if (junit) writeFileSafely(junit, junitOf(measured));
    for (const notice of measured.notices) say(oneLine(notice));
    answer(flags, measured, reportText(describeRun({ ...measured, notices: [] })));
    if (!measured.ok) process.exitCode = ExitStatus.NEGATIVE;
  } catch (error) {
    if (!(error instanceof Error && error.name === 'AbortError')) throw error;
    say('Cancelled.');
    if (flags.json) answer(flags, { ok: false, error: 'Cancelled.' }, '');
    process.exitCode = ExitStatus.INTERRUPTED;
  }
}

function regionArgument(text: string): Region {
  const region = parseRegion(text);
  if (region) return region;
  throw new InvalidArgumentError('Give the size and the top left corner, such as 120x260+130+66.');
}

const targetOption = (target: TargetKind, description: string): Option =>
  new Option(`--${target}`, description).conflicts(TARGETS.filter((other) => other !== target));

export const command: Command = withUnitOptions(
  new Command('measure')
    .description("measure a sensor's picture: bad pixels, noise, uniformity, sharpness and resolution")
    .argument('[files...]', 'frames of one scene, or a folder of them')
    .option('--dark <path...>', 'the dark frames of a flat (default: those with "dark" in their names)')
    .option('--light <path...>', 'the light frames of a flat')
    .addOption(targetOption('edge', 'the frames show a slanted edge: measure its response'))
    .addOption(targetOption('ruling', 'they show equal bars: measure the true resolution'))
    .addOption(targetOption('flat', 'they show a flat, even if it looks like a print or an edge'))
    .option('--region <WxH+X+Y>', 'where the edge or the ruling is (default: found)', regionArgument)
    .option('--oecf <file>', "an edge's grey-level curve (default: oecf.txt beside the picture)")
    .option('--no-oecf', 'take the grey levels as linear')
    .option('--pitch <mm>', 'from one bar to the next (default: 1)', numberBetween(0.05, 50))
    .option('--limits <file.json>', "your own limits (default: the FBI's Appendix F, as a yardstick)")
    .option('--no-limits', 'give figures, and no verdicts')
    .addOption(outputOption('--report <file.html>', 'write the report as one self-contained file', { kind: REPORT }))
    .addOption(outputOption('--junit <file.xml>', 'write the verdicts for a CI system', { kind: JUNIT }))
    .option('--frames <n>', `how many to take from --sensor (default: ${DEFAULT_FRAMES})`, wholeNumberBetween(1, 1e6))
    .option('--wait <seconds>', `for each of them (default: ${DEFAULT_WAIT_SECONDS})`, numberBetween(0.1, 86_400)),
).action(run);
