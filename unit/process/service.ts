import type { Candidate } from '../../engine/adapter/enrolled.ts';
import {
  decodeTemplate,
  type EnrollmentMap,
  type Explanation,
  explainMatch,
  type FeatureSet,
  mapOf,
} from '../../engine/index.ts';
import { commandVirtualSensor, type VirtualCommand } from '../../native-bridge/virtual/options.ts';
import { Purpose } from '../../winbio/constants.ts';
import { InputError } from '../../winbio/errors.ts';
import { HR } from '../../winbio/hresult.ts';
import { formatIdentity } from '../../winbio/identity.ts';
import type { StorageRecord } from '../../winbio/slot.ts';
import { fingerName, subFactorOf } from '../../winbio/sub-factor.ts';
import type { Attempt } from '../protocol/attempt.ts';
import type { UnitInfo } from '../protocol/info.ts';
import { type Input, OPERATIONS, type OperationName, type Result, type Who } from '../protocol/operations.ts';
import type { UnitOptions } from '../protocol/options.ts';
import type { ShownTemplate } from '../protocol/shown-template.ts';
import { type Assembly, assemble, rememberName } from './assemble.ts';
import { attemptOf } from './attempt.ts';
import { Lifecycle } from './lifecycle.ts';
import { Lineup } from './lineup.ts';
import { type SecureUnit, secureUnitOf } from './secure/index.ts';
import type { Tracer } from './tracer.ts';
import { type Subject, type WorkflowOutcome, Workflows } from './workflows.ts';

export interface UnitEvents {
  waiting(): void;
  sampled(bir: Uint8Array | undefined): void;
  notice(text: string): void;
}

interface Started extends Assembly {
  workflows: Workflows;
  lineup: Lineup;
  lifecycle: Lifecycle;
}

/** Without `enroll`, which the handle makes of other operations. */
type Implementations = {
  [Name in Exclude<OperationName, 'enroll'>]: (
    input: Input<Name>,
    signal: AbortSignal,
  ) => Done<Name> | Promise<Done<Name>>;
};
type Done<Name extends OperationName> = Result<Name> extends Attempt ? WorkflowOutcome : Result<Name>;

/** A unit as its process offers it. Each operation is one group of calls in the trace, and the caller makes them one at a time. */
export function unitService(tracer: Tracer, events: UnitEvents) {
  const names = new Map<string, string>();
  let started: Started;
  let abort = new AbortController();
  let seen: { featureSet?: FeatureSet; candidate?: Candidate } = {};
  let running: Promise<unknown> = Promise.resolve();
  let shutDown: (() => void) | undefined;

  const subjectOf = ({ identity, finger }: Who): Subject => ({
    identity: rememberName(names, identity),
    subFactor: subFactorOf(finger),
  });
  const nameOf = (identity: string): string => names.get(identity) ?? identity;

  function operate<T>(name: string, work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
    abort = new AbortController();
    const operation = tracer.operation(name, () => work(abort.signal));
    running = Promise.allSettled([operation]);
    return operation;
  }

  async function startUp(options: UnitOptions, remoteDevice?: string): Promise<UnitInfo> {
    const assembly = await assemble(options, tracer, {
      names,
      remoteDevice,
      observer: {
        extracted: (featureSet) => Object.assign(seen, { featureSet }),
        compared: (_, candidate) => Object.assign(seen, { candidate }),
        damaged: ({ identity, subFactor }, cause) =>
          events.notice(`Passed over the template of ${formatIdentity(identity)}, ${fingerName(subFactor)}: ${cause}`),
      },
    });
    const { pipeline, configuration, sqliteStorage } = assembly;
    const lifecycle = new Lifecycle(pipeline, configuration, assembly.native?.threads);
    let secure: SecureUnit | undefined;
    shutDown = () => {
      started?.workflows.discardEnrollment();
      lifecycle.shutDown();
      pipeline.sensorHandle.close();
      secure?.close();
    };
    lifecycle.startUp();
    secure = secureUnitOf(assembly, lifecycle.sensorCapabilities, options, {
      notice: events.notice,
      judged: (step, outcome) => tracer.note(step, {}, outcome),
    });
    const workflows = new Workflows(pipeline, lifecycle, {
      ...events,
      secure,
      revision: () => sqliteStorage?.revision,
    });
    started = { ...assembly, workflows, lifecycle, lineup: new Lineup(pipeline, lifecycle) };
    return assembly.info;
  }

  const operations: Implementations = {
    // The page for StartCapture does not list AUDIT, so a vendor's adapter may refuse it.
    capture: (_, signal) =>
      started.workflows.capture(
        signal,
        started.info.adapters.sensor.origin === 'vendor' ? Purpose.IDENTIFY : Purpose.AUDIT,
      ),
    beginEnrollment: ({ hello, ...who }) => started.workflows.beginEnrollment(subjectOf(who), hello),
    enrollSample: (_, signal) => started.workflows.enrollSample(signal),
    commitEnrollment: ({ payload }) => started.workflows.commitEnrollment(payload),
    discardEnrollment: () => started.workflows.discardEnrollment(),
    identify: ({ secure, hello }, signal) => started.workflows.identify(signal, secure, hello),
    verify: (who, signal) => started.workflows.verify(subjectOf(who), signal),
    deleteTemplates: (who) => started.workflows.deleteTemplates(subjectOf(who)),
    eraseDatabase: () => started.workflows.eraseDatabase(),
    connect: () => started.workflows.connect(),
    templates: () =>
      (started.sqliteStorage?.listing() ?? started.workflows.templates()).map(({ identity, subFactor, size }) => ({
        identity: nameOf(formatIdentity(identity)),
        finger: fingerName(subFactor),
        size,
      })),
    async sendIoctl(request, signal) {
      const pending = started.pipeline.sensorHandle.start(request);
      signal.addEventListener('abort', () => pending.cancel());
      await pending.whenSignalled();
      return pending.wait();
    },
  };

  async function shownTemplate(who: Who): Promise<ShownTemplate> {
    const bytes = (await started.lineup.recordOf(subjectOf(who)))?.templateBlob;
    if (!bytes) throw new InputError('The template is no longer stored.');
    return started.referenceEngine ? { map: mapOf(decodeTemplate(bytes)) } : { bytes };
  }

  function explained(outcome: WorkflowOutcome): Attempt {
    const { featureSet, candidate } = seen;
    // A verify of any finger can say which one it was.
    const subFactor = outcome.hr === HR.S_OK && candidate ? candidate.record.subFactor : outcome.subFactor;
    const threshold = candidate && started.referenceEngine?.threshold;
    const attempt = attemptOf(
      { ...outcome, subFactor },
      { quality: featureSet?.quality, score: candidate?.score, threshold },
    );
    return { ...attempt, identity: attempt.identity && nameOf(attempt.identity), picture: started.takePicture() };
  }

  return {
    startUp: (options: UnitOptions, remoteDevice?: string) => operate('Start-up', () => startUp(options, remoteDevice)),
    async run(name: keyof Implementations, input: object): Promise<Result<OperationName>> {
      seen = {};
      const title = 'secure' in input && input.secure ? 'Secure identify' : OPERATIONS[name].title;
      const done = await operate(title, async (signal) => operations[name](input as never, signal));
      return Array.isArray(done) || 'output' in done ? done : explained(done);
    },
    hurry: () =>
      operate('Prepare for a study', () => {
        tracer.isTerse = true;
        started.lifecycle.keepToOneThread();
      }),
    recordOf: (who: Who) => operate('Read a record', () => started.lineup.recordOf(subjectOf(who))),
    shownTemplate: (who: Who) => operate('Read a record', () => shownTemplate(who)),
    admit: (records: StorageRecord[]) => operate('Form a line-up', () => started.lineup.admit(records)),
    view: (numbers: number[]) => operate('View the line-up', (signal) => started.lineup.view(numbers, signal)),
    // The rest may come while an operation waits.
    cancel: (): void => abort.abort(),
    commandVirtualSensor: (command: VirtualCommand): void => commandVirtualSensor(started.untracedHandle, command),
    setThreshold: (threshold: number): void => void Object.assign(started.referenceEngine ?? {}, { threshold }),
    /** The last comparison, minutia by minutia. */
    explain: (): Explanation | undefined =>
      seen.featureSet && seen.candidate && explainMatch(seen.featureSet, seen.candidate.template),
    enrollmentMap: (): EnrollmentMap | undefined => started.referenceEngine?.enrollmentMap(),
    async shutDown(): Promise<void> {
      abort.abort();
      await running;
      const owed = shutDown;
      shutDown = undefined;
      if (owed) await operate('Shut-down', owed);
    },
  };
}
