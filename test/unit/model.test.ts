import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { openHandle } from '../../unit/handle/unit-handle.ts';
import { Fault } from '../../winbio/errors.ts';
import { scratch } from '../support/scratch.ts';

const IN_PROGRESS = 'WINBIO_E_ENROLLMENT_IN_PROGRESS';
const NOT_ENROLLING = 'WINBIO_E_INVALID_OPERATION';
const FAULT = 'fault';

/** Runs an operation that takes a finger: with a touch, a cancel or an unplugging while it waits. */
async function withFinger(bench, { skin, event }, operation) {
  const abort = new AbortController();
  const command = { touch: { touch: { finger: skin, x: 0, y: 0 } }, unplug: { misbehave: 'unplugged' } }[event];
  bench.onWaiting = () => (command ? bench.unit.commandVirtualSensor(command) : abort.abort());
  return operation({ signal: abort.signal });
}

/** What the model expects of the wait for a finger, unless a touch gets through. */
function interruption(model, { event }) {
  if (event === 'unplug') model.unplugged = true;
  if (model.unplugged) return FAULT;
  return event === 'cancel' ? 'WINBIO_E_CANCELED' : undefined;
}

const ownerOf = (model, skin) => [...model.enrolled].find(([, enrolled]) => enrolled === skin)?.[0];

/** Each step as the unit takes it, and as the model predicts and follows it. */
const STEPS = {
  begin: [
    ({ unit }, { identity }) => unit.beginEnrollment({ identity, finger: 2 }),
    (model, { identity, skin }) => {
      if (model.open) return IN_PROGRESS;
      if (model.enrolled.has(identity)) return 'WINBIO_E_DUPLICATE_ENROLLMENT';
      model.open = { identity, skin };
      return 'ok';
    },
  ],
  sample: [
    (bench, step, model) =>
      withFinger(bench, { ...step, skin: model.open?.skin }, (options) => bench.unit.enrollSample(options)),
    (model, step) => {
      if (!model.open) return NOT_ENROLLING;
      const result = interruption(model, step) ?? 'ok';
      model.open = result === FAULT ? undefined : { ...model.open, sampled: model.open.sampled || result === 'ok' };
      return result;
    },
  ],
  commit: [
    ({ unit }) => unit.commitEnrollment(),
    (model) => {
      if (!model.open) return NOT_ENROLLING;
      const { identity, skin, sampled } = model.open;
      if (!sampled) return FAULT;
      model.open = undefined;
      if (ownerOf(model, skin)) return 'WINBIO_E_DUPLICATE_TEMPLATE';
      model.enrolled.set(identity, skin);
      return 'ok';
    },
  ],
  discard: [({ unit }) => unit.discardEnrollment(), (model) => Object.assign(model, { open: undefined }) && 'ok'],
  identify: [
    (bench, step) =>
      withFinger(bench, step, (options) => bench.unit.identify(options)).then((found) =>
        found.ok ? { result: found.identity } : found,
      ),
    (model, step) =>
      model.open ? IN_PROGRESS : (interruption(model, step) ?? ownerOf(model, step.skin) ?? 'WINBIO_E_UNKNOWN_ID'),
  ],
  verify: [
    (bench, step) => withFinger(bench, step, (options) => bench.unit.verify({ identity: step.identity, ...options })),
    (model, step) =>
      model.open
        ? IN_PROGRESS
        : (interruption(model, step) ?? (ownerOf(model, step.skin) === step.identity ? 'ok' : 'WINBIO_E_NO_MATCH')),
  ],
  delete: [
    ({ unit }, { identity }) => unit.deleteTemplates({ identity }),
    (model, { identity }) =>
      model.open ? IN_PROGRESS : model.enrolled.delete(identity) ? 'ok' : 'WINBIO_E_DATABASE_NO_SUCH_RECORD',
  ],
  plugIn: [
    ({ unit }) => unit.commandVirtualSensor({ misbehave: 'none' }).then(() => ({ ok: true })),
    (model) => Object.assign(model, { unplugged: false }) && 'ok',
  ],
  reload: [
    (bench) =>
      bench.unit
        .close()
        .then(bench.open)
        .then(() => ({ ok: true })),
    (model) => Object.assign(model, { open: undefined, unplugged: false }) && 'ok',
  ],
};

const step = fc.record({
  names: fc.oneof(
    {
      weight: 12,
      arbitrary: fc.constantFrom(...Object.keys(STEPS).filter((name) => name !== 'reload')).map((name) => [name]),
    },
    {
      weight: 9,
      arbitrary: fc.constantFrom(['begin', 'sample', 'commit'], ['plugIn', 'identify'], ['discard', 'verify']),
    },
    { weight: 1, arbitrary: fc.constant(['reload']) },
  ),
  identity: fc.constantFrom('Ann', 'Bo', 'Cy'),
  skin: fc.constantFrom(1, 2),
  event: fc.constantFrom('touch', 'touch', 'touch', 'touch', 'touch', 'touch', 'cancel', 'unplug'),
});

test('random series of enroll, cancel, identify, verify, delete, unplug and reload agree with a model', async () => {
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 50, maxLength: 70 }), async (steps) => {
      const options = { sensor: 'virtual:manual,seed=1', db: join(scratch(), 'a.db') };
      const bench = {};
      bench.open = async () =>
        Object.assign(bench, { unit: await openHandle(options, { onWaiting: () => bench.onWaiting() }) });
      await bench.open();
      const model = { enrolled: new Map() };
      try {
        for (const { names, ...step } of steps) {
          for (const name of names) {
            const [take, predict] = STEPS[name];
            const outcome = await take(bench, step, model).then(
              ({ ok, result }) => (ok ? 'ok' : result),
              (error) => (error instanceof Fault ? FAULT : error),
            );
            expect(outcome, name).toBe(predict(model, step));
            outcomes.add(outcome);
          }
          expect((await bench.unit.templates()).map(({ identity }) => identity)).toEqual([...model.enrolled.keys()]);
        }
      } finally {
        await bench.unit.close();
      }
    }),
    { numRuns: 4, endOnFailure: true },
  );
  expect([...outcomes]).toEqual(
    expect.arrayContaining([
      FAULT,
      IN_PROGRESS,
      expect.stringMatching(/^(Ann|Bo|Cy)$/),
      'WINBIO_E_CANCELED',
      'WINBIO_E_DUPLICATE_TEMPLATE',
      'WINBIO_E_NO_MATCH',
    ]),
  );
});
