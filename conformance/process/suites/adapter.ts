// The rules that hold for all three adapters.
import { allocate, read, readValue } from '../../../native-bridge/library/memory.ts';
import { INVALID_HANDLE_VALUE } from '../../../native-bridge/windows/win32.ts';
import { checked } from '../../../unit/process/checked.ts';
import { ADAPTER_KINDS, type AdapterKind, capitalise, functionName, SLOTS } from '../../../winbio/adapters.ts';
import { NO_BYTES } from '../../../winbio/bytes.ts';
import { PowerEvent, TYPE_FINGERPRINT } from '../../../winbio/constants.ts';
import { HR } from '../../../winbio/hresult.ts';
import {
  EXTENDED_ENGINE_INFO,
  EXTENDED_SENSOR_INFO,
  EXTENDED_STORAGE_INFO,
  PIPELINE,
} from '../../../winbio/layouts.ts';
import { kebab } from '../../rule.ts';
import { type Check, must, should } from '../check.ts';
import { type Called, doubt, E_INVALIDARG, E_NOTIMPL, holds, returns, S_OK, STATE, succeeds } from '../expect.ts';
import type { Rig } from '../rig.ts';

/** In the range for vendors, far above the codes that they use. */
export const UNKNOWN_CONTROL = { controlCode: 0x443ff8, sendBuffer: NO_BYTES, receiveBufferSize: 64 };
/** An adapter may hand any code to its driver, and pass on the refusal. */
const DRIVERS_REFUSALS = [HR.ERROR_INVALID_FUNCTION, HR.ERROR_NOT_SUPPORTED];
export const INFO_SIZES = {
  sensor: EXTENDED_SENSOR_INFO.size,
  engine: EXTENDED_ENGINE_INFO.size,
  storage: EXTENDED_STORAGE_INFO.size,
};

/** No workflow can do without these. */
const ESSENTIAL: Record<AdapterKind, string> = {
  sensor: 'startCapture finishCapture cancel pushDataToEngine',
  engine: 'acceptSampleData verifyFeatureSet identifyFeatureSet createEnrollment updateEnrollment commitEnrollment',
  storage: 'openDatabase deleteRecord',
};

function expectSlots(rig: Rig, kind: AdapterKind, slots: string[]): void {
  const absent = slots.filter((slot) => !rig.tableOf(kind).functions.has(slot));
  holds(absent.length === 0, 'no NULL slot', `NULL for ${absent.map(capitalise).join(', ')}`);
}

/** Windows gives each unit its own pipeline, even when they share a library. */
function attachSecondPipeline(rig: Rig, kind: AdapterKind): void {
  rig.tableOf(kind);
  const adapter = rig.attach(kind)[kind];
  const pipeline = allocate(read(rig.native.address, PIPELINE.size));
  checked(functionName(kind, 'attach'), adapter.attach());
  returns(rig.probe(kind, 'attach', undefined, { pipeline }).outcome, S_OK);
  const second = readValue(pipeline, PIPELINE)[`${kind}Context`];
  holds(second !== rig.native.get(`${kind}Context`), 'a context of its own', "the first pipeline's context");
  returns(rig.probe(kind, 'detach', undefined, { pipeline }).outcome, S_OK);
  returns(adapter.detach(), S_OK);
}

/** The adapters that do not exist yet at Attach, and no longer at Detach. */
const laterThan = (kind: AdapterKind): AdapterKind[] => ADAPTER_KINDS.slice(ADAPTER_KINDS.indexOf(kind) + 1);

/** This adapter, attached, with none after it. */
function attached(rig: Rig, kind: AdapterKind) {
  return rig.attach(laterThan(kind)[0])[kind];
}

function expectAlone(rig: Rig, kind: AdapterKind, work: () => unknown): void {
  const [call] = rig.watch.during(work).filter((made) => laterThan(kind).includes(made.kind));
  holds(!call, 'no call to an adapter that is not attached', call && functionName(call.kind, call.slot));
}

export const lifetimeChecks = (kind: AdapterKind): Check[] => [
  must(`${kind}.query-interface.null`, `WbioQuery${capitalise(kind)}Interface gives E_POINTER for NULL.`, (rig) =>
    returns(rig.callWithNulls(kind, `WbioQuery${capitalise(kind)}Interface`, rig.tableOf(kind).query, 1), HR.E_POINTER),
  ),
  should(`${kind}.query-interface.slots`, "Every function of the table's version is there.", (rig) => {
    const version = Number.parseInt(rig.tableOf(kind).facts.version, 10);
    const slots = Object.entries(SLOTS[kind]).filter(
      ([, { since, params, undocumented }]) => params && !undocumented && since <= version,
    );
    expectSlots(
      rig,
      kind,
      slots.map(([slot]) => slot),
    );
  }),
  must(`${kind}.query-interface.essential`, 'The functions that the workflows depend on are there.', (rig) =>
    expectSlots(rig, kind, ['attach', 'detach', ...ESSENTIAL[kind].split(' ')]),
  ),
  must(`${kind}.attach.succeeds`, 'Attach succeeds, and puts a context in the pipeline.', (rig) => {
    returns(rig.attach(kind)[kind].attach(), S_OK);
    if (rig.native.isNative(kind)) holds(rig.native.get(`${kind}Context`), 'a context', 'NULL');
  }),
  must(`${kind}.attach.twice`, 'A second Attach gives WINBIO_E_INVALID_DEVICE_STATE.', (rig) =>
    returns(attached(rig, kind).attach(), STATE),
  ),
  must(`${kind}.detach.succeeds`, 'Detach succeeds, and sets the context to NULL.', (rig) => {
    returns(attached(rig, kind).detach(), S_OK);
    holds(!rig.native.get(`${kind}Context`), 'a NULL context', 'the context is still set');
  }),
  must(`${kind}.detach.no-context`, 'Detach without a context gives WINBIO_E_INVALID_DEVICE_STATE.', (rig) =>
    returns(rig.attach(kind)[kind].detach(), STATE),
  ),
  // No page says whether the service loads the library anew in between.
  should(`${kind}.attach.again`, 'An adapter can be attached again after Detach.', (rig) =>
    succeeds('S_OK', () => {
      const adapter = attached(rig, kind);
      adapter.detach();
      returns(adapter.attach(), S_OK);
    }),
  ),
  // An adapter for a built-in sensor may never meet a second one.
  should(`${kind}.attach.two-units`, 'A second pipeline gets a context of its own.', (rig) =>
    attachSecondPipeline(rig, kind),
  ),
  ...(kind === 'storage' ? [] : neighbourChecks(kind)),
  ...(kind === 'sensor' ? [] : handleChecks(kind)),
];

const neighbourChecks = (kind: AdapterKind): Check[] => [
  must(`${kind}.attach.alone`, `Attach does not call the ${laterThan(kind).join(' or ')} adapter.`, (rig) => {
    const adapter = rig.attach(kind)[kind];
    expectAlone(rig, kind, () => adapter.attach());
  }),
  must(`${kind}.detach.alone`, `Detach does not call the ${laterThan(kind).join(' or ')} adapter.`, (rig) => {
    const adapter = attached(rig, kind);
    expectAlone(rig, kind, () => adapter.detach());
  }),
];

const handleChecks = (kind: 'engine' | 'storage'): Check[] => [
  must(
    `${kind}.attach.handle-in-use`,
    `Attach gives WINBIO_E_INVALID_DEVICE_STATE unless ${capitalise(kind)}Handle is INVALID_HANDLE_VALUE.`,
    (rig) => {
      rig.tableOf(kind);
      const adapter = rig.attach(kind)[kind];
      rig.native.set(`${kind}Handle`, 0x7ff0n);
      const outcome = adapter.attach();
      rig.native.set(`${kind}Handle`, INVALID_HANDLE_VALUE);
      returns(outcome, STATE);
    },
  ),
  must(`${kind}.detach.handle`, `Detach leaves INVALID_HANDLE_VALUE in ${capitalise(kind)}Handle.`, (rig) => {
    rig.tableOf(kind);
    rig.start();
    rig.stop();
    const handle = rig.native.get(`${kind}Handle`);
    holds(handle === INVALID_HANDLE_VALUE, 'INVALID_HANDLE_VALUE', `0x${handle.toString(16)}`);
  }),
];

function extendedInfo(rig: Rig, kind: AdapterKind, size: number): Called & { info?: { factor: number } } {
  rig.start();
  const { outcome, overrun } = rig.probe(kind, 'queryExtendedInfo', { [`${kind}InfoSize`]: size } as never);
  holds(overrun.length === 0, `no more than ${size} bytes written`, 'it wrote past the end');
  return { ...outcome, info: Reflect.get(outcome, `${kind}Info`) };
}

const stageCheck = (kind: AdapterKind, slot: 'pipelineInit' | 'activate' | 'deactivate' | 'pipelineCleanup'): Check =>
  must(`${kind}.${kebab(slot)}.succeeds`, `${capitalise(slot)} gives S_OK, even with nothing to do.`, (rig) => {
    try {
      rig.start();
      rig.stop();
    } finally {
      // A start-up that this very call aborted is a breach, and not a breakdown.
      const call = rig.watch.last(kind, slot);
      if (call) returns(call.outcome, S_OK);
    }
  });

export const controlChecks = (kind: AdapterKind): Check[] => [
  must(`${kind}.clear-context.succeeds`, 'ClearContext succeeds with nothing to clear.', (rig) =>
    returns(rig.start()[kind].clearContext(), S_OK),
  ),
  ...(['controlUnit', 'controlUnitPrivileged'] as const).map((slot) =>
    must(`${kind}.${kebab(slot)}.unknown-code`, 'An unknown control code gives E_INVALIDARG.', (rig) => {
      const isForWindows7 = rig.native.tableOf(kind)?.facts.version.startsWith('1.');
      const older = HR.WINBIO_E_INVALID_CONTROL_CODE;
      const outcome = rig.start()[kind][slot](UNKNOWN_CONTROL);
      returns(outcome, isForWindows7 ? [E_INVALIDARG, older] : E_INVALIDARG, [older, E_NOTIMPL, ...DRIVERS_REFUSALS]);
    }),
  ),
  must(`${kind}.notify-power-change.events`, 'Suspend, resume and a change of power source are accepted.', (rig) => {
    for (const powerEventType of [PowerEvent.SUSPEND, PowerEvent.RESUME_AUTOMATIC, PowerEvent.POWER_STATUS_CHANGE])
      returns(rig.start()[kind].notifyPowerChange({ powerEventType }), S_OK, [E_NOTIMPL]);
  }),
  // The engine's page lists no code for this.
  ...(kind === 'engine'
    ? []
    : [
        must(`${kind}.notify-power-change.unknown-event`, 'Any other power event gives E_INVALIDARG.', (rig) => {
          returns(rig.start()[kind].notifyPowerChange({ powerEventType: 0x7777 }), E_INVALIDARG, [E_NOTIMPL]);
        }),
      ]),
  ...(['pipelineInit', 'activate', 'deactivate', 'pipelineCleanup'] as const).map((slot) => stageCheck(kind, slot)),
  must(`${kind}.query-extended-info.fills`, 'QueryExtendedInfo describes a fingerprint adapter.', (rig) => {
    const { hr, info } = returns(extendedInfo(rig, kind, INFO_SIZES[kind]), S_OK, [E_NOTIMPL]);
    if (hr !== S_OK) return;
    holds(info, 'a struct that is filled in', 'it is as it was');
    if (info.factor !== TYPE_FINGERPRINT) doubt(`Factor: ${TYPE_FINGERPRINT}`, `Factor: ${info.factor}`);
  }),
  must(`${kind}.query-extended-info.too-small`, 'A buffer that is too small gives E_INVALIDARG.', (rig) =>
    returns(extendedInfo(rig, kind, 8), E_INVALIDARG, [E_NOTIMPL]),
  ),
];
