// A verdict for each step of accepting a connection. Windows makes the same checks, and logs one code for them all.
import { toHex } from '../../winbio/bytes.ts';
import { type ConnectionReport, STEP_NAMES, type StepName, type StepVerdict } from '../../winbio/connection-report.ts';
import { InputError } from '../../winbio/errors.ts';
import { type ConnectionReply, checkedParts, decodeReply, excessOf } from '../../winbio/secure-connection.ts';
import type { Anchor } from './anchors.ts';
import { judgeChain } from './chain.ts';
import { judgeDeviceSignature, judgeModelSignature } from './signatures.ts';

const UNREAD: StepVerdict = { status: 'skipped', message: 'The reply cannot be read.' };

const withoutKeys = (): StepVerdict => ({
  status: 'skipped',
  message: 'Only the host that made the connection has the key to check it.',
});

function reportOf(verdicts: Partial<Record<StepName, StepVerdict>>): ConnectionReport {
  const steps = (Object.keys(STEP_NAMES) as StepName[]).map((step) => ({ step, ...(verdicts[step] ?? UNREAD) }));
  return { ok: steps.every(({ status }) => status !== 'failed'), steps, chain: [] };
}

/** `data` is a WINBIO_SECURE_CONNECTION_DATA, in whatever state. `trusted` is added to Microsoft's roots. */
export function judgeConnection(
  data: Uint8Array,
  trusted: Anchor[],
  judgeMac: (reply: ConnectionReply) => StepVerdict = withoutKeys,
): ConnectionReport {
  let reply: ConnectionReply;
  try {
    reply = decodeReply(data);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return reportOf({ layout: { status: 'failed', message: `${error.message}.` } });
  }
  const excess = excessOf(data, checkedParts(data));
  const { verdicts, chain, modelKey } = judgeChain(reply, trusted);
  const report = reportOf({
    layout: excess
      ? { status: 'noted', message: `${excess}.` }
      : { status: 'passed', message: `Every part lies within its ${data.length} bytes.` },
    mac: judgeMac(reply),
    ...verdicts,
    modelSignature: judgeModelSignature(reply, modelKey),
    deviceSignature: judgeDeviceSignature(reply),
  });
  return { ...report, chain, firmwareHash: toHex(reply.firmwareHash) };
}
