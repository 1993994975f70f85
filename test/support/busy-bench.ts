// Enrolls, captures, exports and deletes until it is killed, and says each time what has been acknowledged.
import { writeSync } from 'node:fs';
import { join } from 'node:path';
import { exportCaptures } from '../../bench/export/export.ts';
import { Captures } from '../../database/captures.ts';
import { Connection } from '../../database/connection.ts';
import { openHandle } from '../../unit/handle/unit-handle.ts';

const [db, prints, exports, round] = process.argv.slice(2);
const say = (line) => writeSync(1, `${line}\n`);
const unit = await openHandle({ db, sensor: `folder:${prints}` });
const history = new Captures(new Connection(db));
history.setLimit(2);
await unit.identify();
say('ready');

const steps = [
  async (name) => {
    await unit.beginEnrollment({ identity: name, finger: 2 });
    await unit.enrollSample();
    const { ok, identity } = await unit.commitEnrollment();
    if (ok) return say(`enrolled ${name}`);
    // There are only two fingers, so the one that is in the way makes room.
    say(`deleting ${identity}`);
    await unit.deleteTemplates({ identity });
    return say(`deleted ${identity}`);
  },
  (name) => exportCaptures(history, { path: join(exports, name) }).then(() => say(`exported ${name}`)),
  async () => say(`captured ${(await unit.capture()).captureId}`),
  (name) => exportCaptures(history, { path: join(exports, `${name}.zip`) }).then(() => say(`exported ${name}.zip`)),
];
for (let i = Number(round); ; i++) await steps[i % steps.length](`${round}-${i}`);
