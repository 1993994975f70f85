import { expect, test } from 'vitest';
import { enroll } from '../../../unit/handle/enroll.ts';
import { causeIn, healthOf, isTrouble } from '../../../unit/trace/health.ts';
import { openTestUnit } from '../../support/units.ts';
import { traceOf } from './calls.ts';

const red = (trace) => trace.filter((entry) => isTrouble(healthOf(entry, trace))).map(({ name }) => name);

test('a healthy run has many codes of failure, and nothing red', async () => {
  const { unit, log } = await openTestUnit();
  await unit.identify();
  await unit.identify({ secure: {} });
  await unit.identify({ hello: true });
  await unit.verify({ identity: 'Ann' });
  await unit.deleteTemplates({ identity: 'Ann' });
  await unit.templates();
  await unit.commitEnrollment({});
  for (const hello of [true, false])
    for (const identity of ['Ann', 'Ann', 'Bo']) await enroll(unit, { identity, finger: 2, hello });
  await unit.identify({ secure: {} });
  await unit.identify({ signal: AbortSignal.abort() });
  await unit.templates();
  await unit.close();
  const codes = new Set(log.entries.filter(({ failed }) => failed).map(({ result }) => result));
  expect(codes.size).toBeGreaterThan(8);
  expect(red(log.entries)).toEqual([]);
});

test.for([
  {
    what: 'the missing function that stopped the start, and no other',
    lines: [
      'Start-up E_NOTIMPL',
      '  StorageAdapterOpenDatabase WINBIO_E_DATABASE_CANT_FIND',
      '  EngineAdapterAttach E_NOTIMPL',
    ],
    red: ['Start-up', 'EngineAdapterAttach'],
  },
  {
    what: 'an answer in the wrong place',
    lines: ['Identify WINBIO_E_NO_MATCH', '  EngineAdapterIdentifyFeatureSet WINBIO_E_NO_MATCH'],
    red: ['Identify', 'EngineAdapterIdentifyFeatureSet'],
  },
  {
    what: 'an answer that the workflow did not take',
    lines: [
      ['Start-up WINBIO_E_CANCELED', { meaning: 'Cancelled. (EngineAdapterAttach returned WINBIO_E_CANCELED)' }],
      '  EngineAdapterAttach WINBIO_E_CANCELED',
    ],
    red: ['Start-up', 'EngineAdapterAttach'],
  },
  {
    what: 'a failure that the workflow passed over',
    lines: ['Identify', '  EngineAdapterClearContext E_FAIL'],
    red: ['EngineAdapterClearContext'],
  },
  {
    what: 'no setback that its caller got over',
    lines: [
      'Identify',
      '  SensorAdapterStartCapture',
      '    IOCTL_1 ERROR_INVALID_FUNCTION',
      '    IOCTL_2',
      '      USB timeout',
    ],
    red: [],
  },
  {
    what: 'the transfer under a broken request',
    lines: [
      'Identify E_FAIL',
      '  SensorAdapterStartCapture E_FAIL',
      '    IOCTL_2 ERROR_GEN_FAILURE',
      '      USB timeout',
    ],
    red: ['Identify', 'SensorAdapterStartCapture', 'IOCTL_2', 'USB'],
  },
  {
    what: 'no error that a passed check asked for',
    lines: [['engine.attach.null', { outputs: { status: 'passed' } }], '  EngineAdapterAttach E_POINTER'],
    red: [],
  },
])('red is $what', ({ lines, red: expected }) => {
  const trace = traceOf(...lines);
  expect(red(trace)).toEqual(expected);
  expect(causeIn(trace)?.name).toBe(expected.at(-1));
});

test('the cause is not what failed in the clean-up, nor a request that was pending at a crash', () => {
  const undone = traceOf('Start-up E_FAIL', '  EngineAdapterAttach E_FAIL', '  SensorAdapterDetach E_POINTER');
  expect(causeIn(undone).name).toBe('EngineAdapterAttach');
  expect(causeIn(traceOf('Identify ?', '  SensorAdapterStartCapture ?', '    IOCTL_1 ?')).id).toBe(2);
});
