import type { ReactElement } from 'react';
import { type ConnectionReport, STEP_NAMES, type StepVerdict } from '../../winbio/connection-report.ts';
import { Facts } from '../ui/layout.tsx';
import { Badge, type Tone } from '../ui/status.tsx';
import { forWindow } from '../ui/words.ts';

const TONES: Record<StepVerdict['status'], Tone> = { passed: 'good', noted: 'warn', failed: 'bad', skipped: 'info' };

/** A secure connection, live or saved: a verdict for each step, the firmware's hash and the chain. */
export function Connection({ report: { steps, chain, firmwareHash } }: { report: ConnectionReport }): ReactElement {
  const certificates = chain.map(({ place, subject, validFrom, validTo }) => [
    STEP_NAMES[place],
    `${subject}, ${validFrom} to ${validTo}`,
  ]);
  return (
    <>
      <Facts
        facts={{
          'Firmware hash': firmwareHash && <code>{firmwareHash}</code>,
          Vendor: chain[0]?.vendorId,
          Model: chain[0]?.modelId,
          ...Object.fromEntries(certificates),
        }}
      />
      <hr />
      {steps.map(({ step, status, message }) => (
        <div key={step}>
          <Badge tone={TONES[status]}>{`${STEP_NAMES[step]}: ${status}`}</Badge>
          <p className="muted">{forWindow(message)}</p>
        </div>
      ))}
    </>
  );
}
