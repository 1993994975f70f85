import type { Evidence, Rule, Suite } from '../report.ts';
import type { Rig } from './rig.ts';

export interface Check extends Rule {
  /** Gets a rig in which nothing is attached yet. It passes by returning. */
  run(rig: Rig): unknown;
}

const LEARN = 'https://learn.microsoft.com';
const ADAPTER_API = `${LEARN}/windows/win32/api/winbio_adapter`;
const WORKFLOW = `${LEARN}/windows/win32/secbiomet/adapter-workflow`;
const CERTIFICATION = `${LEARN}/windows-hardware/test/hlk/testref/969975f1-fe6c-4333-8b7a-a1f0a6c72de1`;
const IOCTL_SEQUENCE = `${LEARN}/windows-hardware/drivers/biometric/supporting-biometric-ioctl-calling-sequence`;
const SECURE_SENSORS = `${LEARN}/windows/win32/secbiomet/sensor-requirements-for-secure-biometrics`;

/** The topics that have no reference page of their own. */
const GUIDES: Record<string, string | undefined> = {
  'wbdi.order': IOCTL_SEQUENCE,
  'wbdi.optional': IOCTL_SEQUENCE,
  'wbdi.connect-secure': SECURE_SENSORS,
  'sequence.secure-identify': SECURE_SENSORS,
  'sequence.limits': CERTIFICATION,
  'sequence.leaks': CERTIFICATION,
};

function pageOf(suite: Suite, topic: string): string {
  const guide = GUIDES[`${suite}.${topic}`] ?? (suite === 'sequence' && WORKFLOW);
  if (guide) return guide;
  const name = topic.replaceAll('-', '_');
  if (suite === 'wbdi')
    return `${LEARN}/windows-hardware/drivers/ddi/winbio_ioctl/ni-winbio_ioctl-ioctl_biometric_${name}`;
  return topic === 'query-interface'
    ? `${ADAPTER_API}/nf-winbio_adapter-wbioquery${suite}interface`
    : `${ADAPTER_API}/nc-winbio_adapter-pibio_${suite}_${name}_fn`;
}

const checkOn =
  (evidence: Evidence) =>
  (id: `${Suite}.${string}.${string}`, rule: string, run: Check['run']): Check => {
    const [suite, topic] = id.split('.') as [Suite, string];
    const basis = evidence === 'inferred' ? evidence : 'stated';
    return { id, suite, rule: `${rule} (${evidence})`, page: pageOf(suite, topic), evidence, basis, run };
  };

/** A rule that Microsoft states. Breaking it fails. The id's middle part names the function, and so the page. */
export const must = checkOn('documented');

/** A rule that no page states, and that logs from real machines show Windows relying on. Breaking it fails. */
export const observed = checkOn('observed');

/** A rule that is inferred, is only in an example, or on which Microsoft's pages conflict. Breaking it warns. */
export const should = checkOn('inferred');
