import { expect, test } from 'vitest';
import { enroll } from '../../unit/handle/enroll.ts';
import { printFile } from '../support/prints.ts';
import { scratch } from '../support/scratch.ts';
import { openTestUnit } from '../support/units.ts';

const ann = { identity: 'Ann', finger: 'right-index' };

async function samplesOf(unit) {
  const samples = [];
  expect(await enroll(unit, { ...ann, onSample: (sample) => samples.push(sample) })).toMatchObject({ ok: true });
  return samples;
}

test('a small sensor is told where to move, and enrolls though the virtual finger does not listen', async () => {
  const { unit } = await openTestUnit({ sensor: 'virtual:seed=1,size=96x96' });
  const samples = await samplesOf(unit);
  const refused = samples.filter(({ ok }) => !ok);
  expect(samples.length).toBeLessThanOrEqual(40);
  expect(refused.length).toBeGreaterThan(0);
  const advice = { HIGH: 'down', LOW: 'up', LEFT: 'right', RIGHT: 'left' };
  for (const { result, rejectDetail, message } of refused) {
    expect(result).toBe('WINBIO_E_BAD_CAPTURE');
    expect(message).toContain(`enrolled already. Move the finger ${advice[rejectDetail.split('_').at(-1)]}.`);
  }
  expect(await unit.identify()).toMatchObject({ ok: true, ...ann });
  expect((await unit.shownTemplate(ann)).map.touches).toHaveLength(samples.length - refused.length);
  await expect(unit.shownTemplate({ ...ann, identity: 'Bo' })).rejects.toThrow('no longer stored');
});

test('files are each taken once and counted, though they show the same place', async () => {
  const folder = scratch();
  const files = [1, 2, 3].map((i) => printFile(folder, 1, i, { size: { width: 160, height: 160 }, x: 0, y: 0 }));
  const { unit } = await openTestUnit({ sensor: undefined, files });
  expect((await samplesOf(unit)).map(({ percentComplete }) => percentComplete)).toEqual([14, 28, 42]);
  expect((await unit.shownTemplate(ann)).map.touches).toHaveLength(3);
});
