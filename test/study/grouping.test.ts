import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { contradictionOf } from '../../study/regrouping.ts';
import { byFinger, labelled, namingFor, ruleFor } from '../../system/files/grouping.ts';
import { namingOf } from '../../system/files/names.ts';

const FINGERS = ['index', 'thumb'];

/** Three subjects with two fingers of four impressions each. `truth` numbers the fingers. */
const filesOf = (pathOf) =>
  Array.from({ length: 24 }, (_, n) => ({ name: pathOf(n >> 3, (n >> 2) & 1, n & 3), truth: n >> 2 }));
const namesOf = (files) => files.map(({ name }) => name);
const groups = (files) => [...byFinger(files).values()];
const truthOf = (files) => groups(files.map(({ name, truth }) => ({ name, finger: truth })));
const grouped = (files, names) => labelled(namesOf(files), namingFor(ruleFor(namesOf(files), names)));

/** The matches of an engine that finds the genuine pairs for which `finds` holds. */
const matchesOf = (files, finds = () => true) =>
  new Map(
    files.map(({ truth }, a) => [
      a,
      [...files.keys()].filter((b) => b !== a && files[b].truth === truth && finds(a, b)),
    ]),
  );

const BY_NAME = {
  FVC: (s, f, i) => `10${2 * s + f}_${i}.tif`,
  'a collection': (s, f, i) => `S00${s}_right-${FINGERS[f]}_${i}.png`,
  'a folder a finger': (s, f, i) => `s${s}/${FINGERS[f]}/${i < 2 ? 'wet' : 'dry'}_${i}.png`,
  'mixed case': (s, f, i) => `${i ? 'ann' : 'ANN'}${s}_${f}_${i}.${i ? 'bmp' : 'BMP'}`,
  hyphens: (s, f, i) => `10${s}-${f}-${i}.png`,
  "Explorer's numbering": (s, f, i) => `Zoë${s} ${FINGERS[f]} (${i + 1}).png`,
  'one folder down': (s, f, i) => `DB1_B/10${2 * s + f}_${i}.tif`,
  CASIA: (s, f, i) => `00${s}/L/00${s}_L${f}_${i}.bmp`,
  SD302: (s, f, i) =>
    `images/${'ABRV'[i]}/0000230${s}_${['A_roll', 'B_roll', 'R_1000_slap', 'V_500_roll'][i]}_0${f + 1}.png`,
  SOCOFing: (s, f, i) =>
    `${i ? 'Altered/Altered-Easy' : 'Real'}/${s}__M_Left_${FINGERS[f]}_finger${['', '_CR', '_Obl', '_Zcut'][i]}.BMP`,
  sessions: (s, f, i) => `Session ${i >> 1}/${s}_${f}_${i & 1}.png`,
  'fingers within sessions': (s, f, i) => `day${i >> 1}/s${s}/${FINGERS[f]}/${i & 1}.png`,
};

test.for(Object.keys(BY_NAME))('%s is grouped by its names alone', (layout) => {
  const files = filesOf(BY_NAME[layout]);
  expect(groups(grouped(files))).toEqual(truthOf(files));
  expect(contradictionOf(grouped(files), matchesOf(files))).toBeUndefined();
});

const BY_SCORES = {
  'a folder a subject': (s, f, i) => `user${s}/${FINGERS[f]}_${i}.png`,
  'a folder a date': (s, f, i) => `2024-03-0${i + 1}/${s}_${f}.png`,
  'the impression first': (s, f, i) => `${i}_${s}_${f}.png`,
  'the finger last': (s, f, i) => `p${s}_scan${i}_${FINGERS[f]}.png`,
  'the session in the name': (s, f, i) => `${s}_${f}_s${i >> 1}_${i & 1}.png`,
  'no separators': (s, f, i) => `${i < 2 ? 'a' : 'b'}/s0${s}f${f}i${i}.png`,
  'a letter an impression': (s, f, i) => `set${s}/${f}${'abcd'[i]}.png`,
  'a suffix on some': (s, f, i) => `${i ? 'bent' : 'plain'}/${s}-${f}${i ? `-v${i}` : ''}.png`,
};

test.for(Object.keys(BY_SCORES))('%s is contradicted, with a pattern that puts it right', (layout) => {
  const files = filesOf(BY_SCORES[layout]);
  const { suggestion } = contradictionOf(
    grouped(files),
    matchesOf(files, (a, b) => (a + b) % 5 > 0),
  );
  expect(groups(grouped(files, suggestion.names))).toEqual(truthOf(files));
  expect(suggestion.fingers).toBe(6);
});

test('a poor sensor is no contradiction, and shuffled labels are one that no pattern mends', () => {
  const files = filesOf(BY_NAME.FVC);
  const poor = matchesOf(files, (a, b) => (a * b) % 7 === 3);
  expect(contradictionOf(grouped(files), poor)).toBeUndefined();
  const shuffled = files.map(({ name }, n) => ({ name, truth: (n * n + (n >> 1)) % 6 }));
  const contradiction = contradictionOf(grouped(shuffled), matchesOf(shuffled));
  expect(contradiction.impostorMatches).toBeGreaterThan(contradiction.genuineMatches);
  expect(contradiction.suggestion).toBeUndefined();
});

test.for([
  ['{finger}_{impression}', 'x/a_b_1.png', 'a_b'],
  ['{subject}_*_{finger}', '7_A_roll_01.png', '7_01'],
  ["'{Subject}\\*\\{FINGER}-?.PNG'", 'top/ann/day 1/left-3.png', 'ann_left'],
  ['{finger}_{impression}.bmp', '1_1.png', undefined],
  ['^(\\d{3})_.*_(\\d+)$', '101_a_b_7.png', '101_7'],
])('--names %s takes %s for %s', ([pattern, path, finger]) => {
  expect(namingOf(pattern)(path)).toBe(finger);
});

test.for([
  ['*_*', /marks no part as the finger/],
  ['{fnger}_*', /\{fnger\}, which means nothing/],
  ['(a', /no regular expression/],
])('--names %s is refused', ([pattern, message]) => {
  expect(() => namingOf(pattern)).toThrow(message);
});

test('any text in a name stays text', async () => {
  const word = fc.string({ unit: fc.constantFrom(...'ab1$^+.()[]|- é'), minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.property(word, word, (literal, finger) => {
      expect(namingOf(`x${literal}_{finger}_{impression}`)(`x${literal}_${finger}_1.png`)).toBe(finger);
    }),
  );
});
