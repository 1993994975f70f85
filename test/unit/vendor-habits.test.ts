// What adapters that ship were seen to do, planted in the examples.
import { describe, expect, test } from 'vitest';
import { enroll } from '../../unit/handle/enroll.ts';
import { planted } from '../conformance/plant.ts';
import { openTestUnit } from '../support/units.ts';

// biome-ignore format: one change a line
const HABITS = {
  giving: { 'sensor.exportSensorData': 'HRESULT hr = PLAIN; sensor->ClearContext(Pipeline); return hr;' },
  learning: {
    'engine.identifyFeatureSet': 'HRESULT hr = PLAIN; kept.number = hr == S_OK; if (kept.number) memcpy(kept.copy, Identity, sizeof *Identity); return hr;',
    'engine.deactivate': `
      WINBIO_STORAGE_INTERFACE *store = Pipeline->StorageInterface;
      WINBIO_IDENTITY *who = (void *)kept.copy;
      WINBIO_STORAGE_RECORD record;
      if (!kept.number || store->QueryBySubject(Pipeline, who, 0xFF) || store->GetCurrentRecord(Pipeline, &record)) return S_OK;
      record.Identity = who, record.TemplateBlob = memcpy(kept.copy + 100, record.TemplateBlob, record.TemplateBlobSize);
      record.PayloadBlob = (UCHAR *)"learnt", record.PayloadBlobSize = 6, kept.number = 0;
      store->DeleteRecord(Pipeline, who, record.SubFactor);
      return store->AddRecord(Pipeline, &record);`,
  },
  old: { onLoad: 'sensor->Version.MajorVersion = 1;' },
  counting: {
    'engine.activate': 'static __thread int calls; printf("activation %d of this thread\\n", ++calls); return S_OK;',
    'sensor.cancel': 'static __thread int calls; printf("cancel %d of this thread\\n", ++calls); return PLAIN;',
  },
};

async function unitWith(context, habit, option, extension = 'so') {
  const library = await planted(context, Object.values(HABITS), habit, extension);
  const opened = await openTestUnit({ [option]: library, sensor: 'virtual:manual' });
  // The planted matcher knows a finger only by its exact picture.
  const pixels = Uint8Array.from({ length: 96 * 96 }, (_, i) => i * 37);
  await opened.unit.commandVirtualSensor({ rest: { image: { width: 96, height: 96, pixels } } });
  await enroll(opened.unit, { identity: 'Ann', hello: true });
  return opened;
}

test('a sensor adapter whose export gives up its buffer signs in, and the sample is kept', async (context) => {
  const { unit } = await unitWith(context, HABITS.giving, 'adapter');
  expect(await unit.identify()).toMatchObject({ identity: 'Ann', bir: expect.any(Uint8Array) });
});

test.for(['engineAdapter', 'adapter'])('with --%s, a template is rewritten in Deactivate', async (option, context) => {
  const { unit, log } = await unitWith(context, HABITS.learning, option);
  log.clear();
  expect((await unit.identify({ hello: true })).payload).toBeUndefined();
  expect(await unit.identify()).toMatchObject({ identity: 'Ann', finger: '245', payload: '6c6561726e74' });
  expect(log.entries.map(({ name }) => name)).not.toContain('EngineAdapterRefreshCache');
});

test('the trace has no call to a slot that the table lacks', async (context) => {
  const { log } = await unitWith(context, HABITS.old, 'adapter');
  const names = log.entries.map(({ name }) => name);
  expect(names).toContain('EngineAdapterPipelineInit');
  expect(names.filter((name) => /^Sensor.*(Pipeline|ctivate|Calibration|Extended|Private)/.test(name))).toEqual([]);
});

describe.for(['so', 'dll'])('%s', (extension) =>
  test('each activation has a new thread, and the second Cancel another', async (context) => {
    const { unit, log } = await unitWith(context, HABITS.counting, 'adapter', extension);
    await unit.identify({ hello: true });
    expect(log.entries.filter(({ kind }) => kind === 'output').map(({ name }) => name)).toEqual(
      ['activation', 'activation', 'cancel', 'cancel'].map((call) => `${call} 1 of this thread`),
    );
  }),
);
