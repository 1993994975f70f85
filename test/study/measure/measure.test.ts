import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runHtml } from '../../../study/measure/html.ts';
import { measure } from '../../../study/measure/measure.ts';
import { interpolate } from '../../../study/measure/statistics.ts';
import { InputError } from '../../../winbio/errors.ts';
import { needShared } from '../../support/needs.ts';
import { print } from '../../support/prints.ts';
import { scratch } from '../../support/scratch.ts';
import { edgeScene, frames, gaussianResponse, pgm, rulingScene } from './frames.ts';

const runOf = (some, options = {}) => measure(options, { sensor: { name: 'test', frames: () => some } });
const of = async (some, options) => (await runOf(some, options)).measured;
const ofFiles = async (options) => (await measure(options)).measured;
const verdictsOf = ({ verdicts }) => Object.fromEntries(verdicts.map(({ name, verdict }) => [name, verdict]));

function folderOf(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content.samples ? pgm(content) : content);
  }
  return folder;
}

const named = (prefix, some) => Object.fromEntries(some.map((frame, at) => [`${prefix}${at}.pgm`, frame]));
const flat = (level, more = {}) => frames({ count: 3, noise: 0.8, scene: () => level, ...more });
const edge = (given) => frames({ count: 1, noise: 1, ...given, scene: edgeScene(given) });
const square = { width: 120, height: 120, angle: 5, blur: 0.45 };

describe('an edge', () => {
  test.for([
    [80, 64, 5, 0.6],
    [128, 128, 95, 0.8],
    [160, 160, 183, 1.5],
    [192, 56, -80, 0.5],
  ])('in %i x %i pixels at %i° has the response of its blur', async ([width, height, angle, blur]) => {
    const { sfr } = await of(edge({ width, height, angle, blur, count: 4 }), { target: 'edge' });
    for (const [frequency, value] of sfr.slice(0, 51))
      expect(Math.abs(value - gaussianResponse(blur)(frequency))).toBeLessThan(0.02);
  });

  test("agrees with MITRE's result up to Nyquist, through the curve that lies beside it", async (context) => {
    const folder = needShared(context, 'image-quality');
    const given = { target: 'edge', files: [join(folder, 'Edge_box.tif')] };
    const known = [...readFileSync(join(folder, 'SFROUT.txt'), 'utf8').matchAll(/^ ?(\d\.\d{6})\s+(\d\.\d{6})/gm)];
    expect(known.length).toBeGreaterThan(59);
    const worst = ({ sfr }) =>
      Math.max(...known.map(([, perMm, value]) => Math.abs(interpolate(sfr, (perMm * 25.4) / 500) - value)));
    const found = await ofFiles(given);
    expect(worst(found)).toBeLessThan(0.02);
    expect(found.notices.join()).toContain('linearised with');
    expect(worst(await ofFiles({ ...given, region: { x: 131, y: 67, width: 118, height: 258 } }))).toBeLessThan(0.02);
    expect(worst(await ofFiles({ ...given, oecf: false }))).toBeGreaterThan(0.05);
  });

  test('is held to Appendix F, up to Nyquist', async () => {
    expect(await of(edge(square), { target: 'edge' })).toMatchObject({ ok: true });
    expect(verdictsOf(await of(edge({ ...square, blur: 0.8 }), { target: 'edge', dpi: 363 }))).toMatchObject({
      'sfr@1/mm': 'met',
      'sfr@7/mm': 'not met',
      'sfr@8/mm': 'not proven',
    });
  });
});

test('a ruling, and the same one turned, give the true resolution in each direction', async () => {
  const bars = (ppi, angle) => frames({ ...square, count: 2, noise: 3, scene: rulingScene({ ppi, angle }) });
  const folder = folderOf({ ...named('a', bars(501, 1)), ...named('b', bars(520, 92)) });
  const found = await ofFiles({ target: 'ruling', files: [folder] });
  expect(found.resolution.x.ppi).toBeCloseTo(501, 0);
  expect(found.resolution.y.ppi).toBeCloseTo(520, 0);
  expect(verdictsOf(found)).toMatchObject({ 'resolution.x.ppi': 'met', 'resolution.y.ppi': 'not met' });
  expect((await of(bars(501, 1), { target: 'ruling', pitch: 0.5 })).resolution.x.ppi).toBeCloseTo(1002, -0.5);
});

describe('files', () => {
  test.for([
    ['dark/', 'light/'],
    ['Dark_', 'flat_'],
  ])('%s and %s are two sets, and what is no frame is passed over', async ([dark, light]) => {
    const clutter = { 'README.txt': 'Lot 7', 'notes.bin': Buffer.of(1, 2, 3), '.DS_Store': 'x' };
    const folder = folderOf({ ...named(dark, flat(30)), ...named(light, flat(200, { seed: 2 })), ...clutter });
    const found = await ofFiles({ files: [folder] });
    expect(found).toMatchObject({ ok: true, frames: 3, dark: { frames: 3 } });
    expect(verdictsOf(found).snr).toBe('met');
    expect(found.notices.join()).toMatch(/made the dark set.*Passed over 1 file.*notes.bin/);
  });

  test('12 bits are not cut to 8, and the limits are scaled to them', async () => {
    const found = await ofFiles({ files: [folderOf(named('', flat(2008, { depth: 12, noise: 2, row: 4 })))] });
    expect(found).toMatchObject({ depth: 12, ok: true });
    expect(found.temporalNoise).toBeCloseTo(2, 1);
    expect(found.uniformity.rows).toBeGreaterThan(2);
  });

  test('bare words in either byte order give the same, and the guess at their depth is said', async () => {
    const some = flat(2048, { depth: 12, noise: 9, spoil: (value, _, y) => (y === 30 ? 1200 : value) });
    const { temporalNoise } = await of(some);
    for (const order of [(bytes) => bytes, (bytes) => bytes.swap16()]) {
      const files = some.map(({ samples }, at) => [`${at}.raw`, order(Buffer.from(samples.slice().buffer))]);
      const found = await ofFiles({ files: [folderOf(Object.fromEntries(files))], raw: { width: 96, height: 80 } });
      expect(found).toMatchObject({ temporalNoise, badRows: [30] });
      expect(found.notices.filter((notice) => notice.includes('--depth'))).toEqual([
        expect.stringContaining('12 bits'),
      ]);
    }
  });

  test('one frame gives its defects, and says why it gives no noise', async () => {
    const found = await of(flat(120, { count: 1, spoil: (value, x, y) => (x === 7 && y === 9 ? 0 : value) }));
    expect(found).toMatchObject({ badPixels: [[7, 9]], temporalNoise: null });
    expect(found.notices.join()).toMatch(/only one frame.*two or more/);
  });

  const finger = () => [{ ...print(1, 1), samples: print(1, 1).pixels, white: 255 }];
  test.for([
    [/differ in size.*96 x 80.*64 x 80/, () => [...flat(120), ...flat(120, { width: 64 })]],
    [/not show the same scene.*--dark/, () => [...flat(30), ...flat(200)]],
    [/shows ridges/, finger],
    [/shows a slanted edge/, () => edge(square)],
    [/No edge was found/, () => flat(120), { target: 'edge' }],
    [/No edge was found/, finger, { target: 'edge' }],
    [/in step with the pixel grid/, () => edge({ ...square, angle: 0 }), { target: 'edge' }],
    [/No ruling was found/, finger, { target: 'ruling' }],
    [/not lie within/, () => edge(square), { target: 'edge', region: { x: 100, y: 0, width: 50, height: 50 } }],
    [/--pitch is for --ruling/, () => flat(120), { pitch: 2 }],
    [/holds no frames/, () => []],
  ])('a message says %s', async ([message, make, options]) => {
    const measuring = ofFiles({ ...options, files: [folderOf(named('', make()))] });
    await expect(measuring).rejects.toThrow(message);
    await expect(measuring).rejects.toThrow(InputError);
  });
});

describe('limits', () => {
  const spoilt = flat(120, { spoil: (value, x, y) => (x === 7 && y === 9 ? 0 : value) });

  test('a dead sensor, which is perfectly uniform, does not pass', async () => {
    expect(verdictsOf(await of(flat(0, { noise: 0 })))).toMatchObject({ mean: 'not met' });
  });

  test("a vendor's file, as PowerShell saves it, replaces Appendix F and may serve other targets too", async () => {
    const text = '\ufeff{ "badPixels": { "max": 0 }, "mean": { "min": 100, "max": 140 }, "sfr@0.25": { "min": 0.5 } }';
    const limits = join(folderOf({ 'line.json': Buffer.from(text, 'utf16le') }), 'line.json');
    expect(verdictsOf(await of(spoilt, { limits }))).toEqual({ badPixels: 'not met', mean: 'met' });
    expect(verdictsOf(await of(edge(square), { limits, target: 'edge' }))).toEqual({ 'sfr@0.25': 'met' });
    await expect(of(spoilt, { limits, target: 'ruling' })).rejects.toThrow(/no limit for a ruling/);
  });

  test('one that could not be measured is missed', async () => {
    const { ok, verdicts } = await of(spoilt.slice(0, 1), { limits: { temporalNoise: { max: 5 } } });
    expect([ok, verdicts[0].evidence]).toEqual([false, 'Not measured: it needs two or more frames.']);
  });

  test('any JSON is either limits or a message', async () => {
    await expect(of(spoilt, { limits: { badpixels: { max: 1 } } })).rejects.toThrow(/There are badPixels/);
    const name = fc.constantFrom('snr', 'toString', 'sfr@', 'dark.mean');
    const bound = fc.oneof(fc.jsonValue(), fc.dictionary(fc.constantFrom('min', 'max', 'most'), fc.jsonValue()));
    const tiny = flat(120, { width: 8, height: 8 });
    const holds = fc.asyncProperty(fc.dictionary(name, bound), (limits) =>
      of(tiny, { limits }).then(
        ({ verdicts }) => verdicts.every(({ min, max }) => Number.isFinite(min ?? max)),
        (error) => error instanceof InputError,
      ),
    );
    await fc.assert(holds, { seed: 1 });
  });
});

test('the report is one file, in which a name stays text', async () => {
  const html = runHtml(await measure({}, { sensor: { name: '<script>', frames: () => flat(120) } }));
  expect(html).not.toMatch(/<script|https?:|NaN/);
  expect(html.match(/href="data:image\/png/g)).toHaveLength(2);
  expect(html).toContain('never a certification');
});
