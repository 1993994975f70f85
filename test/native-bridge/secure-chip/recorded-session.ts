// Run under umockdev: all that the Egis recording holds, in the real unit.
import { enroll } from '../../../unit/handle/enroll.ts';
import { openHandle } from '../../../unit/handle/unit-handle.ts';

const trace = new Map();
const notices = [];
const unit = await openHandle(
  { sensor: 'usb:1c7a:0582', db: process.argv[2] },
  { onTrace: (entry) => trace.set(entry.id, entry), onNotice: (text) => notices.push(text) },
);

async function enrollment(identity) {
  const touches = [];
  const attempt = await enroll(unit, { identity, finger: 'right-index', onSample: ({ ok }) => touches.push(ok) });
  return { ...attempt, touches: touches.length, rejected: touches.filter((ok) => !ok).length };
}

const results = [];
try {
  for (const step of [
    () => unit.eraseDatabase({ confirmed: true }),
    () => unit.templates(),
    () => enrollment('alice'),
    () => unit.templates(),
    () => unit.identify(),
    () => unit.identify(),
    () => enrollment('bob'),
    () => unit.templates(),
    () => enrollment('bob'),
    () => unit.templates(),
    () => unit.deleteTemplates({ identity: 'alice' }),
    () => unit.templates(),
    () => unit.deleteTemplates({ identity: 'bob' }),
    () => unit.templates(),
  ])
    results.push(await step());
} finally {
  await unit.close();
}
const failedTransfers = [...trace.values()].filter(({ kind, failed }) => kind === 'transfer' && failed);
console.log(
  JSON.stringify({ results, notices, info: unit.info, failedTransfers, trace: JSON.stringify([...trace.values()]) }),
);
