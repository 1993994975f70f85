import type { Finding, Inspection } from '../../formats/inspection.ts';
import { isReconnect, SECURE_CONNECTION } from '../../formats/records/secure-connection.ts';
import type { ConnectionStep } from '../../winbio/connection-report.ts';
import { InputError } from '../../winbio/errors.ts';
import { fieldName } from '../../winbio/secure-connection.ts';
import { readAnchors } from './anchors.ts';
import { judgeConnection } from './judge.ts';

/** Adds the verdicts to the inspection of a secure connection, and makes a finding of each step that fails. */
export function withVerdicts(inspection: Inspection, trust?: string): Inspection {
  const { format, bytes, fields, error } = inspection;
  if (format !== SECURE_CONNECTION && trust)
    throw new InputError(`--trust is for a secure connection, not a ${format}.`);
  const anchors = readAnchors(trust);
  if (format !== SECURE_CONNECTION || error || isReconnect(bytes)) return inspection;
  const connection = judgeConnection(bytes, anchors);
  const findingOf = ({ step, message }: ConnectionStep): Finding => {
    // The root is never sent, so its finding is at the last certificate that was.
    const part = step === 'root' ? connection.chain.at(-1)?.place : step;
    const { name, offset } = fields.find((field) => field.name === fieldName(part as never)) ?? fields[0];
    return { field: name, offset, message: `${name}: ${message}` };
  };
  const failures = connection.steps.filter(({ status }) => status === 'failed').map(findingOf);
  const findings = [...inspection.findings, ...failures].toSorted((a, b) => a.offset - b.offset);
  return { ...inspection, connection, findings, note: undefined };
}
