// The process that a unit lives in.
import { serveParent, writeTraceLine } from '../protocol/serve-parent.ts';
import { type UnitEvents, unitService } from './service.ts';
import { Tracer } from './tracer.ts';

// Whatever file a vendor's storage adapter creates is then private too.
process.umask(0o077);

const service = unitService(new Tracer(writeTraceLine), {
  waiting: () => parent.waiting.asEvent(),
  sampled: (bir) => parent.sampled.asEvent(bir),
  notice: (text) => parent.notice.asEvent(text),
});
const parent = serveParent<UnitEvents>(service, service.shutDown);

export type { UnitEvents };
export type UnitFunctions = typeof service;
