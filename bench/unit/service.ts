import type { Candidate } from '../../engine/adapter/enrolled.ts';
import { type Explanation, explainMatch, type FeatureSet } from '../../engine/index.ts';
import { commandVirtualSensor, type VirtualCommand } from '../../native-bridge/virtual/options.ts';
import { Purpose } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import { formatIdentity, type Identity } from '../../winbio/identity.ts';
import { fingerName } from '../../winbio/sub-factor.ts';
import type { IoctlReply, IoctlRequest } from '../../winbio/wbdi.ts';
import type { Tracer } from '../trace/tracer.ts';
import { type Assembly, assemble, rememberName, type UnitInfo } from './assemble.ts';
import { Lifecycle } from './lifecycle.ts';
import type { UnitOptions } from './options.ts';
import type { Challenge } from './tpm.ts';
import { type Answer, type Subject, Unit } from './unit.ts';

/** A subject as the user gave it. */
export interface Named {
  who: string;
  subFactor: number;
}

/** An answer, with what the reference engine saw on the way to it. */
export interface Finding extends Answer {
  /** The name that a chip gave for the identity. */
  who?: string;
  quality?: number;
  score?: number;
  threshold?: number;
}

export interface UnitEvents {
  waiting(): void;
  sampled(bir: Uint8Array | undefined): void;
  notice(text: string): void;
}

interface Started extends Assembly {
  unit: Unit;
}

/** A unit as its process offers it. Each operation is one group of calls in the trace, and the caller makes them one at a time. */
export function unitService(tracer: Tracer, events: UnitEvents) {
  const names = new Map<string, string>();
  let started: Started;
  let abort = new AbortController();
  let seen: { featureSet?: FeatureSet; candidate?: Candidate } = {};
  let running: Promise<unknown> = Promise.resolve();
  let shutDown: (() => void) | undefined;

  const subjectOf = ({ who, subFactor }: Named): Subject => ({ identity: rememberName(names, who), subFactor });
  const nameOf = (identity: Identity | undefined): string | undefined =>
    identity && names.get(formatIdentity(identity));

  function operate<T>(name: string, work: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
    abort = new AbortController();
    const operation = tracer.operation(name, () => work(abort.signal));
    running = Promise.allSettled([operation]);
    return operation;
  }

  const workflow = (
    name: string,
    work: (unit: Unit, signal: AbortSignal) => Answer | Promise<Answer>,
  ): Promise<Finding> =>
    operate(name, async (signal) => {
      seen = {};
      const answer = await work(started.unit, signal);
      const { featureSet, candidate } = seen;
      const threshold = candidate && started.referenceEngine?.threshold;
      // A verify of any finger can say which one it was.
      const subFactor = answer.hr === HR.S_OK && candidate ? candidate.record.subFactor : answer.subFactor;
      return {
        ...answer,
        subFactor,
        who: nameOf(answer.identity),
        quality: featureSet?.quality,
        score: candidate?.score,
        threshold,
      };
    });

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
    const lifecycle = new Lifecycle(pipeline, configuration);
    shutDown = () => {
      started?.unit.discardEnrollment();
      lifecycle.shutDown();
      pipeline.sensorHandle.close();
    };
    lifecycle.startUp();
    const unit = new Unit(pipeline, lifecycle, {
      ...events,
      revision: () => sqliteStorage?.revision,
    });
    started = { ...assembly, unit };
    return assembly.info;
  }

  return {
    operations: {
      startUp: (options: UnitOptions, remoteDevice?: string) =>
        operate('Start-up', () => startUp(options, remoteDevice)),
      // The page for StartCapture does not list AUDIT, so a vendor's adapter may refuse it.
      capture: () =>
        workflow('Capture', (unit, signal) =>
          unit.capture(signal, started.info.adapters.sensor.origin === 'vendor' ? Purpose.IDENTIFY : Purpose.AUDIT),
        ),
      beginEnrollment: (named: Named) => workflow('Enroll: begin', (unit) => unit.beginEnrollment(subjectOf(named))),
      enrollSample: () => workflow('Enroll: sample', (unit, signal) => unit.enrollSample(signal)),
      commitEnrollment: (payload?: Uint8Array) => workflow('Enroll: commit', (unit) => unit.commitEnrollment(payload)),
      discardEnrollment: () => workflow('Enroll: discard', (unit) => unit.discardEnrollment()),
      identify: (challenge?: Challenge) =>
        workflow(challenge ? 'Secure identify' : 'Identify', (unit, signal) => unit.identify(signal, challenge)),
      verify: (named: Named) => workflow('Verify', (unit, signal) => unit.verify(subjectOf(named), signal)),
      deleteTemplates: (named: Named) => workflow('Delete', (unit) => unit.deleteTemplates(subjectOf(named))),
      eraseDatabase: () => workflow('Erase', (unit) => unit.eraseDatabase()),
      templates: () =>
        operate('List templates', () =>
          started.unit.templates().map((template) => ({ ...template, who: nameOf(template.identity) })),
        ),
      sendIoctl: (request: IoctlRequest): Promise<IoctlReply> =>
        operate('Console', async (signal) => {
          const pending = started.pipeline.sensorHandle.start(request);
          signal.addEventListener('abort', () => pending.cancel());
          await pending.whenSignalled();
          return pending.wait();
        }),
    },
    /** These may come while an operation waits. */
    signals: {
      cancel: (): void => abort.abort(),
      commandVirtualSensor: (command: VirtualCommand): void => commandVirtualSensor(started.untracedHandle, command),
      setThreshold: (threshold: number): void => void Object.assign(started.referenceEngine ?? {}, { threshold }),
      /** The last comparison, minutia by minutia. */
      explain: (): Explanation | undefined =>
        seen.featureSet && seen.candidate && explainMatch(seen.featureSet, seen.candidate.template),
      async shutDown(): Promise<void> {
        abort.abort();
        await running;
        const owed = shutDown;
        shutDown = undefined;
        if (owed) await operate('Shut-down', owed);
      },
    },
  };
}

type Service = ReturnType<typeof unitService>;
export type UnitOperations = Service['operations'];
export type UnitFunctions = UnitOperations & Service['signals'];
