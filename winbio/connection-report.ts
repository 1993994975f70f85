// What the host made of a secure connection, as plain data. It holds no secret.

export const STEP_NAMES = {
  layout: 'Layout',
  mac: 'MAC',
  modelCertificate: 'Model certificate',
  intermediateCA1: 'Intermediate CA 1',
  intermediateCA2: 'Intermediate CA 2',
  root: 'Root',
  modelSignature: 'Model signature',
  deviceSignature: 'Device signature',
} as const;

export type StepName = keyof typeof STEP_NAMES;

export interface StepVerdict {
  /** `noted` passes, with something to know. `skipped` could not be checked. */
  status: 'passed' | 'noted' | 'failed' | 'skipped';
  message: string;
}

export interface ConnectionStep extends StepVerdict {
  step: StepName;
}

export interface CertificateFacts {
  place: StepName;
  /** Common names. */
  subject: string;
  issuer: string;
  /** Days, as in 2023-04-20. */
  validFrom: string;
  validTo: string;
  sha256: string;
  /** The GUIDs in a model certificate. */
  vendorId?: string;
  modelId?: string;
}

export interface ConnectionReport {
  /** No step failed. */
  ok: boolean;
  /** Every step, in the order of STEP_NAMES. */
  steps: ConnectionStep[];
  /** The certificates that were sent and could be read, the model's first. */
  chain: CertificateFacts[];
  /** In hexadecimal. No list of good hashes is published, so it is shown and not judged. */
  firmwareHash?: string;
}

/** The steps with this status, each as a sentence or more. */
export const stepsThat = (status: StepVerdict['status'], { steps }: ConnectionReport): string[] =>
  steps.filter((step) => step.status === status).map(({ step, message }) => `${STEP_NAMES[step]}: ${message}`);
