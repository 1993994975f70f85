// The bench behind the package's API.
import type { Rpc } from '../../../system/rpc.ts';
import { openHandle, type UnitHandle, type UnitListeners } from '../../../unit/handle/unit-handle.ts';
import type { OperationName } from '../../../unit/protocol/operations.ts';
import type { UnitOptions } from '../../../unit/protocol/options.ts';
import { serveParent } from '../../../unit/protocol/serve-parent.ts';

let unit: UnitHandle;
let queue: Promise<unknown> = Promise.resolve();
const pending = new Map<number, AbortController>();

const functions = {
  async open(options: UnitOptions, traced: boolean) {
    const { onTrace, onWaiting, onNotice } = parent;
    // An entry is changed in place when its call ends, which may be before it is sent.
    unit = await openHandle(options, {
      onTrace: (entry) => traced && onTrace.asEvent({ ...entry }),
      onWaiting: onWaiting.asEvent,
      onNotice: onNotice.asEvent,
    });
    return unit.info;
  },
  /** An enrollment is several of the unit's operations, and nothing may come between them. */
  run(id: number, name: OperationName, input: object): Promise<unknown> {
    const abort = new AbortController();
    pending.set(id, abort);
    const result = queue.then((): unknown => unit[name]({ ...input, signal: abort.signal } as never));
    queue = result.catch(() => {});
    return result.finally(() => pending.delete(id));
  },
  cancel: (id: number) => pending.get(id)?.abort(),
  close: async () => unit?.close(),
};

export type ScriptFunctions = typeof functions;
export type ScriptEvents = Required<UnitListeners>;

const parent: Rpc<ScriptEvents> = serveParent(functions, functions.close);
