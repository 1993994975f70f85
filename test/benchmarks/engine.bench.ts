// The engine's CPU time, in units of T: the time that libfprint's extractor takes for one of the same images.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Connection } from '../../database/connection.ts';
import { SqliteStorage } from '../../database/storage-adapter.ts';
import { ReferenceEngine } from '../../engine/adapter/reference-engine.ts';
import { buildTemplate, compare, DEFAULT_THRESHOLD, extract, templateOf } from '../../engine/index.ts';
import { CROSSMATCH, FVC_SETS, IMPRESSIONS, meanOf, mirrored, PRINTS, readSet } from '../../scripts/print-sets.ts';
import { Purpose, TYPE_FINGERPRINT } from '../../winbio/constants.ts';
import { NULL_GUID } from '../../winbio/guid.ts';
import { IdentityType } from '../../winbio/identity.ts';
import { birOf } from '../support/prints.ts';
import { cpuMsOf, lackOfYardstick, median, rounded, yardstick } from './timing.ts';

const TIMED_IMAGES = 24;
const TOUCHES = 3;
/** The first fingers of the crossmatch set are not enrolled. */
const STRANGERS = 5;
const GALLERY_SIZES = [1000, 10_000, 100_000];
const SETS = [CROSSMATCH, ...FVC_SETS];

const tOf = (set) => rounded(yardstick(join(PRINTS, set)));
const fingersOf = (samples) => Object.values(Object.groupBy(samples, (_, i) => Math.floor(i / IMPRESSIONS)));

function extraction() {
  const rows = SETS.map((set) => {
    const images = readSet(set);
    const bytes = Math.max(...images.map((image) => buildTemplate([extract(image)]).length));
    const timed = images.slice(0, TIMED_IMAGES);
    const runs = [1, 2, 3].map(() => [tOf(set), meanOf(timed.map((image) => cpuMsOf(() => extract(image))))]);
    const [t, ms] = [0, 1].map((column) => median(runs.map((run) => run[column])));
    return [set, { 'T ms': t, ms: rounded(ms), 'T / ms': rounded(t / ms), 'largest template': bytes }];
  });
  console.log('Extraction (target: T / ms of 4 or more, and a template under 16,000 bytes)');
  console.table(Object.fromEntries(rows));
}

function comparisons() {
  const samples = readSet(CROSSMATCH).map((image) => extract(image));
  const templates = samples.map((sample) => templateOf(sample));
  const pairs = (samples.length * (samples.length - 1)) / 2;
  const runs = Array.from({ length: 7 }, () => {
    const t = tOf(CROSSMATCH);
    const ms = cpuMsOf(() => {
      for (const [i, probe] of samples.entries()) for (const other of templates.slice(i + 1)) compare(probe, other);
    });
    return { 'T ms': t, µs: rounded((1000 * ms) / pairs), 'in T': Math.round((t * pairs) / ms) };
  });
  console.log(`All pairs of ${CROSSMATCH}: a median of ${median(runs.map((run) => run['in T']))} in T (target: 1,200)`);
  console.table(runs);
}

function openStorage(filePath) {
  const storage = new SqliteStorage();
  storage.attach();
  const database = { databaseId: NULL_GUID, filePath };
  if (existsSync(filePath)) storage.openDatabase(database);
  else storage.createDatabase({ ...database, factor: TYPE_FINGERPRINT, format: NULL_GUID, indexElementCount: 0 });
  return storage;
}

function subjectOf(number) {
  const value = Buffer.alloc(16);
  value.writeUInt32LE(number);
  return { identity: { type: IdentityType.GUID, value: new Uint8Array(value) }, subFactor: 2 };
}

/** Runs in a process of its own, and reads one probe at a time, so that its memory is the engine's. */
function search(folder, size) {
  const engine = new ReferenceEngine({ storage: openStorage(join(folder, 'gallery.db')) });
  engine.attach();
  // The largest gallery meets a tenth of the probes.
  const names = readdirSync(join(folder, 'probes')).filter((_, i) => i % Math.ceil(size / 10_000) === 0);
  const trials = names.map((name) => {
    const [set, finger] = name.split('_').map((part, i) => (i ? Number(part) : part));
    const sampleBuffer = readFileSync(join(folder, 'probes', name));
    let found;
    const ms = cpuMsOf(() => {
      engine.acceptSampleData({ sampleBuffer, purpose: Purpose.IDENTIFY });
      found = engine.identifyFeatureSet().identity;
    });
    // A full search finds a match when the finger's own template gives one.
    const isFindable = engine.verifyFeatureSet(subjectOf(finger)).match;
    const isRight = found && Buffer.from(found.value).readUInt32LE() === finger;
    const megabytes = process.memoryUsage.rss() / 2 ** 20;
    return { set, finger, ms, megabytes, isFindable, isLost: isFindable && !isRight, isWrong: found && !isRight };
  });
  const count = (key) => trials.filter((trial) => trial[key]).length;
  const warm = trials.filter(({ set }) => set === CROSSMATCH);
  const ms = (isStranger) => meanOf(warm.filter(({ finger }) => finger < STRANGERS === isStranger).map(({ ms }) => ms));
  const t = median([1, 2, 3].map(() => tOf(CROSSMATCH)));
  return {
    'T ms': t,
    'enrolled, T': rounded(ms(false) / t),
    'stranger, T': rounded(ms(true) / t),
    'first, s': rounded(trials[0].ms / 1000),
    MB: Math.round(Math.max(...trials.map(({ megabytes }) => megabytes))),
    lost: `${count('isLost')} of ${count('isFindable')}`,
    wrong: `${count('isWrong')} of ${trials.length}`,
  };
}

function writeProbes(folder) {
  mkdirSync(folder);
  const fingers = SETS.flatMap((set) => fingersOf(readSet(set)).map((images) => ({ set, images })));
  for (const [finger, { set, images }] of fingers.entries()) {
    for (const [i, image] of images.slice(TOUCHES).entries())
      writeFileSync(join(folder, `${set}_${finger}_${i}`), birOf(image));
  }
}

/** The real fingers are enrolled from their first impressions. Their mirror images, many times over, make up the rest. */
function identification(folder) {
  const [real, mirrors] = [(image) => image, mirrored].map((vary) =>
    SETS.flatMap((set) => fingersOf(readSet(set).map((image) => extract(vary(image))))),
  );
  const touchesOf = (number) => {
    if (number < real.length) return real[number].slice(0, TOUCHES);
    const round = Math.floor(number / mirrors.length);
    const stride = 1 + (Math.floor(round / IMPRESSIONS) % 3);
    return Array.from(
      { length: TOUCHES },
      (_, i) => mirrors[number % mirrors.length][(round + i * stride) % IMPRESSIONS],
    );
  };
  writeProbes(join(folder, 'probes'));
  openStorage(join(folder, 'gallery.db')).detach();
  const db = new Connection(join(folder, 'gallery.db'));
  let number = STRANGERS;
  const rows = GALLERY_SIZES.map((size) => {
    // The adapter would wait for the disk after each record.
    db.transaction(() => {
      for (; number < STRANGERS + size; number++) {
        const { identity, subFactor } = subjectOf(number);
        const values = [NULL_GUID, identity.type, identity.value, subFactor, buildTemplate(touchesOf(number))];
        db.run("INSERT INTO records VALUES (NULL, ?, ?, ?, ?, '[]', x'', ?)", ...values);
      }
    });
    return [size, JSON.parse(execFileSync(process.execPath, [import.meta.filename, '--search', folder, size]))];
  });
  db.close();
  console.log(
    `Extract and identify through SQLite, ${TOUCHES} touches a finger, threshold ${DEFAULT_THRESHOLD} (target among 10,000: T, 1 s for the first, 500 MB, 1 lost)`,
  );
  console.table(Object.fromEntries(rows));
}

if (process.argv[2] === '--search') console.log(JSON.stringify(search(...process.argv.slice(3))));
else if (lackOfYardstick()) console.log(lackOfYardstick());
else {
  const folder = mkdtempSync(join(tmpdir(), 'ridgebench-bench-'));
  try {
    for (const part of [extraction, comparisons, identification]) {
      if ((process.argv[2] ?? part.name) === part.name) part(folder);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
