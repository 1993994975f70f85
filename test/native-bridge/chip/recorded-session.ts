// Run under umockdev: takes a chip through the actions named on the command line, in the real unit.

import { enroll } from '../../../unit/handle/enroll.ts';
import { openHandle } from '../../../unit/handle/unit-handle.ts';

const [sensor, db, ...actions] = process.argv.slice(2);
const who = { identity: 'FP1-00000000-0-00000000-nobody', finger: 'right-thumb' };
const trace = new Map();
const touches = [];
const unit = await openHandle({ sensor, db }, { onTrace: (entry) => trace.set(entry.id, entry) });
const steps = {
  erase: () => unit.eraseDatabase({ confirmed: true }),
  enroll: () =>
    enroll(unit, { ...who, onSample: (touch) => touches.push(touch.rejectDetail ?? touch.percentComplete) }),
  list: () => unit.templates(),
  verify: () => unit.verify(who),
  identify: () => unit.identify(),
  delete: () => unit.deleteTemplates(who),
};
const results = {};
try {
  for (const action of actions) results[action] = await steps[action]();
} finally {
  await unit.close();
}
const transfers = [...trace.values()].filter(({ kind }) => kind === 'transfer');
const failedTransfers = transfers.filter(({ failed }) => failed);
console.log(JSON.stringify({ ...results, touches, info: unit.info, failedTransfers }));
