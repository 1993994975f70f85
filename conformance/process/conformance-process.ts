// The process that the checks run in, together with the adapters.
import { loadAdapters } from '../../native-bridge/library/index.ts';
import { isVirtual } from '../../native-bridge/open-device.ts';
import { parseVirtualOptions } from '../../native-bridge/virtual/options.ts';
import { assemble } from '../../unit/process/assemble.ts';
import { secureFactsOf } from '../../unit/process/secure/index.ts';
import { Tracer } from '../../unit/process/tracer.ts';
import type { UnitInfo } from '../../unit/protocol/info.ts';
import type { UnitOptions } from '../../unit/protocol/options.ts';
import { serveParent, writeTraceLine } from '../../unit/protocol/serve-parent.ts';
import type { GreyImage } from '../../winbio/bir.ts';
import type { Rule } from '../report.ts';
import { slotOf } from '../rule.ts';
import { PlacedFingers, PromptedFingers } from './fingers.ts';
import { type Judged, judge } from './judge.ts';
import { Rig, type RigSettings } from './rig.ts';
import { CHECKS } from './suites/index.ts';
import { Tap } from './tap.ts';

export interface ProcessSettings extends RigSettings {
  remoteDevice?: string;
  /** The impressions of each finger, where they come from a folder. */
  folder: GreyImage[][];
}

interface ProcessEvents {
  prompt(text: string): void;
}

process.umask(0o077);
const tracer = new Tracer(writeTraceLine);
let rig: Rig | undefined;

async function load(options: UnitOptions, settings: ProcessSettings): Promise<UnitInfo> {
  const assembly = await assemble(options, tracer, settings);
  const { pipeline, untracedHandle, native = loadAdapters({}, pipeline).native } = assembly;
  // The checks enroll dozens of times, and covering a finger would take up to 40 touches each time.
  if (assembly.referenceEngine) assembly.referenceEngine.guides = false;
  const tap = new Tap(untracedHandle);
  pipeline.sensorHandle = tracer.handle(tap);
  const fingers = isVirtual(options)
    ? new PlacedFingers(untracedHandle, parseVirtualOptions(options.sensor?.split(':')[1] ?? ''), settings.folder)
    : new PromptedFingers(tap, (text) => parent.prompt.asEvent(text));
  const secure = secureFactsOf(assembly.info, options);
  // The virtual chip's templates are in the scratch folder.
  const writeToChip = settings.writeToChip || (isVirtual(options) && Boolean(assembly.info.secure));
  rig = new Rig({ ...assembly, native, fingers, tap, tracer, secure }, { ...settings, writeToChip });
  return assembly.info;
}

const functions = {
  rules: (): Rule[] => CHECKS.map(({ run: _, ...rule }) => rule),
  // Each of the rest is one operation in the trace.
  load: (options: UnitOptions, settings: ProcessSettings): Promise<UnitInfo> =>
    tracer.operation('Load', () => load(options, settings)),
  check: (id: string, avoid: Rig['avoid']): Promise<Judged> =>
    tracer.operation(id, () => {
      const check = CHECKS.find((candidate) => candidate.id === id);
      if (!check || !rig) throw new Error(`${id} cannot be run.`);
      const loaded = rig;
      loaded.avoid = avoid;
      return judge(check.basis, loaded, () => {
        const own = slotOf(check);
        if (own) loaded.needs(own.kind, own.slot as never);
        return check.run(loaded);
      });
    }),
  shutDown: (): Promise<boolean | undefined> => tracer.operation('Shut-down', () => rig?.shutDown()),
};

export type ProcessFunctions = typeof functions;

// After a cancel a check may still be open, and on a chip it may have enrolled someone.
const parent = serveParent<ProcessEvents>(functions, async () => {
  await rig?.shutDown();
  rig?.tap.close();
});
