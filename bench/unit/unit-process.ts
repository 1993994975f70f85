// The process that a unit lives in.
import { serveParent, writeTraceLine } from '../process/serve-parent.ts';
import { Tracer } from '../trace/tracer.ts';
import { type UnitEvents, unitService } from './service.ts';

// Whatever file a vendor's storage adapter creates is then private too.
process.umask(0o077);

const { operations, signals } = unitService(new Tracer(writeTraceLine), {
  waiting: () => parent.waiting.asEvent(),
  sampled: (bir) => parent.sampled.asEvent(bir),
  notice: (text) => parent.notice.asEvent(text),
});
const parent = serveParent<UnitEvents>({ ...operations, ...signals }, signals.shutDown);
