import * as fc from 'fast-check';
import { failed, HR } from '../../../winbio/hresult.ts';

const KINDS = {
  Sensor: 'sensor',
  Engine: 'engine',
  Storage: 'storage',
  IOCTL: 'ioctl',
  USB: 'transfer',
  Load: 'library',
  say: 'output',
};

/** A trace from lines such as `  EngineAdapterAttach E_FAIL`, indented under their callers. A result of `?` did not return. */
export function traceOf(...lines) {
  const callers = [];
  return lines.map((line, at) => {
    const [text, more] = [line].flat();
    const depth = text.search(/\S/) / 2;
    const [name, result = 'S_OK'] = text.trim().split(' ');
    callers[depth] = at + 1;
    const kind = KINDS[Object.keys(KINDS).find((start) => name.startsWith(start))] ?? 'operation';
    const ending = result === '?' ? {} : { result, failed: !(result in HR) || failed(HR[result]), milliseconds: 0 };
    return { id: at + 1, parent: callers[depth - 1], depth, time: 1e12, kind, name, ...ending, ...more };
  });
}

const microseconds = fc.oneof(fc.integer({ min: 0, max: 300 }), fc.integer({ min: 0, max: 5000 }));
const { call } = fc.letrec((tie) => ({
  call: fc.record({
    kind: fc.constantFrom('sensor', 'engine', 'storage'),
    name: fc.constantFrom('A', 'B', 'C'),
    before: microseconds,
    after: microseconds,
    callees: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie('call'), { maxLength: 4 })),
  }),
}));

/** Nested calls as the tracer records them, each with `exact`, the microsecond in which it began. */
export const anyTrace = fc.array(call, { minLength: 1, maxLength: 3 }).map((operations) => {
  const entries = [];
  let now = 1.8e15;
  function add({ kind, name, before, after, callees }, caller) {
    now += before;
    const entry = {
      id: entries.length + 1,
      parent: caller?.id,
      depth: caller ? caller.depth + 1 : 0,
      time: Math.floor(now / 1000),
      kind: caller ? kind : 'operation',
      name,
      result: 'S_OK',
      failed: false,
    };
    const exact = now;
    entries.push(Object.defineProperty(entry, 'exact', { value: exact }));
    for (const callee of callees) add(callee, entry);
    now += after;
    entry.milliseconds = (now - exact) / 1000;
  }
  for (const operation of operations) add(operation);
  return entries;
});
