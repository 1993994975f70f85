// The bench behind the package's API.
import type { Rpc } from '../process/rpc.ts';
import { serveParent } from '../process/serve-parent.ts';
import type { Attempt } from '../unit/attempt.ts';
import { BiometricUnit, type UnitListeners, type Who } from '../unit/biometric-unit.ts';
import { type EnrollOptions, enroll } from '../unit/enroll.ts';
import type { UnitOptions } from '../unit/options.ts';
import type { Challenge } from '../unit/tpm.ts';

let unit: BiometricUnit;
let queue: Promise<unknown> = Promise.resolve();
const pending = new Map<number, AbortController>();

/** An enrollment is several of the unit's operations, and nothing may come between them. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = queue.then(work);
  queue = result.catch(() => {});
  return result;
}

function cancellable(id: number, work: (signal: AbortSignal) => Promise<Attempt>): Promise<Attempt> {
  const abort = new AbortController();
  pending.set(id, abort);
  return inTurn(() => work(abort.signal)).finally(() => pending.delete(id));
}

const functions = {
  async open(options: UnitOptions, traced: boolean) {
    const { onTrace, onWaiting, onNotice } = parent;
    // An entry is changed in place when its call ends, which may be before it is sent.
    unit = await BiometricUnit.open(options, {
      onTrace: (entry) => traced && onTrace.asEvent({ ...entry }),
      onWaiting: onWaiting.asEvent,
      onNotice: onNotice.asEvent,
    });
    return unit.info;
  },
  capture: (id: number) => cancellable(id, (signal) => unit.capture({ signal })),
  enroll: (id: number, options: EnrollOptions) => cancellable(id, (signal) => enroll(unit, { ...options, signal })),
  identify: (id: number, secure?: Challenge) => cancellable(id, (signal) => unit.identify({ secure, signal })),
  verify: (id: number, who: Who) => cancellable(id, (signal) => unit.verify(who, { signal })),
  templates: () => inTurn(() => unit.templates()),
  deleteTemplates: (who: Who) => inTurn(() => unit.deleteTemplates(who)),
  cancel: (id: number) => pending.get(id)?.abort(),
  close: async () => unit?.close(),
};

export type ScriptFunctions = typeof functions;
export type ScriptEvents = Required<UnitListeners>;

const parent: Rpc<ScriptEvents> = serveParent(functions, functions.close);
