// What many checks do on the way to their rule. A unit that breaks down here throws a Fault, which blocks the check.

import { isBir } from '../../formats/image.ts';
import { inspect } from '../../formats/inspect.ts';
import { checked } from '../../unit/process/checked.ts';
import type { Subject, WorkflowOutcome, Workflows } from '../../unit/process/workflows.ts';
import type { Returned, SensorAdapter } from '../../winbio/adapters.ts';
import { NO_BYTES, sameBytes } from '../../winbio/bytes.ts';
import { ANSI_381_FORMAT, DataFlag, Purpose } from '../../winbio/constants.ts';
import { Fault } from '../../winbio/errors.ts';
import { failed, HR } from '../../winbio/hresult.ts';
import { WILDCARD } from '../../winbio/identity.ts';
import { BIR, BIR_HEADER } from '../../winbio/layouts.ts';
import { rejectDetailName } from '../../winbio/reject-detail.ts';
import type { Outcome } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import type { Overlapped } from '../../winbio/wbdi.ts';
import { startsOnChip } from './allowances.ts';
import { BAD_CAPTURE, doubt, holds, S_OK, Skip, same, skipUnless } from './expect.ts';
import { NOBODY_TOUCHED, type Placing, STRANGERS } from './fingers.ts';
import type { Rig } from './rig.ts';
import { ALICE } from './subjects.ts';
import { signalledWithin } from './tap.ts';
import type { Call } from './watch.ts';

type Finished = Returned<SensorAdapter['finishCapture']>;
type Placement = Placing & { finger?: number; impression?: number };

export const EVERYONE: Subject = { identity: WILDCARD, subFactor: ANY_FINGER };
/** Windows Hello's limit for one enrollment. */
export const MAX_SAMPLES = 20;
const MAX_REJECTS = 6;
const OWN_SAMPLES = 'The sensor adapter makes its own samples, so no check can choose what it sees.';
export const ENROLLING = Purpose.ENROLL;

/** Where the bench chose the fingers, a unit that takes none of them must not pass for sound. */
const rejectedAll = ({ fingers, tap }: Rig, { rejectDetail = 0 }: Finished): Error =>
  new (fingers.real || !tap.captures ? Skip : Fault)(
    `The unit rejected ${MAX_REJECTS} touches in a row (${rejectDetailName(rejectDetail)}). Give it fingers that it accepts, with --sensor folder:PATH or --sensor virtual:size=WxH.`,
  );

function noFinger({ fingers, known }: Rig): Error {
  known.stalls = !fingers.real;
  if (!fingers.real) return new Fault(`The capture did not end within ${fingers.patienceMs / 1000} s of the touch.`);
  fingers.absent = true;
  return new Skip(NOBODY_TOUCHED);
}

/** Aborts a workflow that waits too long for its finger. */
export const patience = ({ fingers }: Rig): AbortSignal => AbortSignal.timeout(fingers.patienceMs);

export function startCapture(rig: Rig, purpose: number = Purpose.IDENTIFY): Overlapped {
  const { overlapped } = checked('SensorAdapterStartCapture', rig.start().sensor.startCapture({ purpose }));
  if (!overlapped) throw new Fault('SensorAdapterStartCapture gave no OVERLAPPED.');
  return overlapped;
}

export async function awaitTouch(rig: Rig, overlapped: Overlapped): Promise<void> {
  if (!(await signalledWithin(rig.fingers.patienceMs, overlapped))) throw noFinger(rig);
}

/** One capture of whatever is on the sensor. It is repeated once if the adapter has only enlarged its buffer. */
export async function capture(rig: Rig, purpose?: number, isRepeat = false): Promise<Finished> {
  await awaitTouch(rig, startCapture(rig, purpose));
  const finished = rig.pipeline.sensor.finishCapture();
  return finished.hr === BAD_CAPTURE && !finished.rejectDetail && !isRepeat ? capture(rig, purpose, true) : finished;
}

/** Tries one impression after another until `attempt` does not reject it. */
export async function untilAccepted<O extends Finished>(
  rig: Rig,
  attempt: () => Promise<O>,
  { finger = 0, impression = 0, ...placing }: Placement = {},
): Promise<O> {
  for (let tried = 1; ; tried++) {
    rig.fingers.place(finger, impression++, placing);
    const outcome = await attempt();
    if (outcome.hr !== BAD_CAPTURE) return outcome;
    if (tried === MAX_REJECTS) throw rejectedAll(rig, outcome);
  }
}

/** Leaves a sample in the sensor adapter. */
export async function captured(rig: Rig): Promise<void> {
  checked('SensorAdapterFinishCapture', await untilAccepted(rig, () => capture(rig)));
}

/** Captures whatever is on the sensor, and pushes it to the engine. */
export async function push(rig: Rig, purpose: number = Purpose.IDENTIFY): Promise<Finished> {
  const finished = checked('SensorAdapterFinishCapture', await capture(rig, purpose), BAD_CAPTURE);
  return failed(finished.hr) ? finished : rig.pipeline.sensor.pushDataToEngine({ purpose, flags: DataFlag.RAW });
}

/** The last sample that the sensor adapter pushed, if the engine has taken none of them. */
export function refusedSample({ watch }: Rig): Call | undefined {
  const pushed = watch.all('engine', 'acceptSampleData').filter(({ caller }) => caller === 'sensor');
  return pushed.every(({ outcome }) => failed(outcome.hr)) ? pushed.at(-1) : undefined;
}

/** Leaves a feature set in the engine, and gives the sample that it was made from. */
export async function present(
  rig: Rig,
  { purpose, ...touch }: Placement & { purpose?: number } = {},
): Promise<Uint8Array> {
  checked('SensorAdapterPushDataToEngine', await untilAccepted(rig, () => push(rig, purpose), touch));
  const accepted = rig.watch.last('engine', 'acceptSampleData');
  if (!accepted) throw new Fault('SensorAdapterPushDataToEngine did not call EngineAdapterAcceptSampleData.');
  return accepted.inputs.sampleBuffer;
}

/** What the engine has for the sensor after a sample, where the two have agreed on dynamic calibration. */
export async function calibrationData(rig: Rig) {
  rig.start();
  const { hr, maxBufferSize = 0 } = rig.watch.last('engine', 'selectCalibrationFormat')?.outcome ?? {};
  skipUnless(hr === S_OK && maxBufferSize, 'The sensor adapter and the engine use no dynamic calibration.');
  await present(rig);
  return { ...rig.probe('engine', 'queryCalibrationData', { maxBufferSize }), maxBufferSize };
}

/** Whether the fingers that a check places reach the sensor adapter. One that makes its own samples never asks the device. */
export async function usesDevice(rig: Rig): Promise<boolean> {
  if (rig.known.usesDevice === undefined && !rig.fingers.real) {
    const before = rig.tap.captures;
    rig.fingers.place(0, 0);
    await capture(rig);
    rig.known.usesDevice = rig.tap.captures > before;
    await rig.fingers.lift();
  }
  return rig.known.usesDevice ?? true;
}

export async function needsDevice(rig: Rig): Promise<void> {
  skipUnless(await usesDevice(rig), OWN_SAMPLES);
}

export function needsEmptyDatabase({ pipeline: { storage } }: Rig): void {
  const isEmpty = failed(storage.queryBySubject(EVERYONE).hr) || !storage.getRecordCount().recordCount;
  skipUnless(isEmpty, 'It needs an empty database, and this one already holds templates.');
}

/** Opens an enrollment as the service does. */
export function beginEnrollment(rig: Rig, subject: Subject = ALICE): Workflows {
  const unit = rig.unit();
  checked('The start of the enrollment', unit.beginEnrollment(subject));
  return unit;
}

export interface Enrolled {
  unit: Workflows;
  subject: Subject;
  finger: number;
  /** Of the accepted samples, in order. */
  impressions: number[];
}

export interface EnrollOptions {
  subject?: Subject;
  finger?: number;
  /** Runs after each UpdateEnrollment that took its sample. */
  onSample?(answer: WorkflowOutcome): void;
}

/**
 * Leaves a complete template in the engine. One picture is given again and again, so that even the crudest matcher
 * knows it afterwards. An engine that will not have that gets different ones.
 */
export async function buildTemplate(rig: Rig, options: EnrollOptions = {}): Promise<Enrolled> {
  const { known, fingers } = rig;
  if (known.neverEnrolls) throw known.neverEnrolls;
  const repeated = fingers.real || known.needsVariety ? undefined : await collect(rig, options, false);
  known.needsVariety = !repeated;
  const enrolled = repeated ?? (await collect(rig, options, true));
  if (enrolled) return enrolled;
  known.neverEnrolls = new Fault(`The engine still wanted more after ${2 * MAX_SAMPLES} good samples.`);
  throw known.neverEnrolls;
}

async function collect(rig: Rig, options: EnrollOptions, varied: boolean): Promise<Enrolled | undefined> {
  const { subject = ALICE, finger = 0, onSample } = options;
  const unit = beginEnrollment(rig, subject);
  const impressions: number[] = [];
  for (let impression = 0, rejects = 0; impressions.length < (varied ? 2 : 1) * MAX_SAMPLES; ) {
    rig.fingers.place(finger, impression);
    const answer = await unit.enrollSample(patience(rig));
    if (answer.hr === HR.WINBIO_E_CANCELED) throw noFinger(rig);
    if (failed(answer.hr) && !varied && impressions.length) break;
    rejects = failed(answer.hr) ? rejects + 1 : 0;
    if (rejects === MAX_REJECTS) throw rejectedAll(rig, answer);
    if (!rejects) {
      impressions.push(impression);
      onSample?.(answer);
    }
    if (answer.hr === S_OK) return { unit, subject, finger, impressions };
    if (varied || rejects) impression++;
  }
  unit.discardEnrollment();
  return undefined;
}

/** Builds a template and stores it. */
export async function enroll(rig: Rig, options: EnrollOptions & { payloadBlob?: Uint8Array } = {}): Promise<Enrolled> {
  const { subject = ALICE, payloadBlob = NO_BYTES } = options;
  skipUnless(!(payloadBlob.length && startsOnChip(rig)), 'A chip need not have room for a payload.');
  const enrolled = await buildTemplate(rig, options);
  const { engine } = rig.pipeline;
  checked('EngineAdapterCommitEnrollment', engine.commitEnrollment({ ...subject, payloadBlob }));
  engine.refreshCache();
  return enrolled;
}

const MISSES = [HR.WINBIO_E_UNKNOWN_ID, HR.WINBIO_E_NO_MATCH, BAD_CAPTURE];

/** The pictures that a template was made from. No matcher is always right, so there are a few. */
export const triesOf = ({ impressions }: Enrolled): number[] => [
  ...new Set([impressions[0], ...impressions.toReversed().slice(0, 3)]),
];

/** After a miss. A sensor adapter that makes its own samples may have made another finger. */
export function needsEnrolledFinger(rig: Rig): void {
  const sample = rig.watch.last('engine', 'acceptSampleData')?.inputs.sampleBuffer ?? NO_BYTES;
  skipUnless(rig.fingers.real || rig.tap.captures || isEnrolledPicture(rig, sample), OWN_SAMPLES);
}

/** Presents the enrolled finger until `compare` does not miss it, and gives the last answer. */
export async function recognise<O extends Outcome>(
  rig: Rig,
  enrolled: Enrolled,
  compare: (sample: Uint8Array) => O,
  purpose: number = Purpose.IDENTIFY,
): Promise<O> {
  const tries = triesOf(enrolled);
  for (let i = 0; ; i++) {
    // Some chips must know whom to expect before the touch.
    if (purpose === Purpose.VERIFY) rig.pipeline.storage.queryBySubject(enrolled.subject);
    rig.pipeline.engine.clearContext();
    const outcome = compare(await present(rig, { finger: enrolled.finger, impression: tries[i], purpose }));
    if (!MISSES.includes(outcome.hr)) return outcome;
    if (i < tries.length - 1) continue;
    needsEnrolledFinger(rig);
    return outcome;
  }
}

/** Leaves the engine with a feature set that it is known to match, and gives the sample and the match. */
export async function matched(rig: Rig, enrolled: Enrolled) {
  const identify = (sample: Uint8Array) => ({ ...rig.pipeline.engine.identifyFeatureSet(), sample });
  return checked('EngineAdapterIdentifyFeatureSet', await recognise(rig, enrolled, identify));
}

function pictureIn(bir: Uint8Array): Uint8Array {
  const { offset = 0, size = 0 } = isBir(bir) ? BIR.decode(bir).standardDataBlock : {};
  return bir.subarray(offset, offset + size);
}

function isEnrolledPicture({ watch }: Rig, sample: Uint8Array): boolean {
  const picture = pictureIn(sample);
  const enrolled = watch.all('engine', 'acceptSampleData').filter(({ inputs }) => inputs.purpose === ENROLLING);
  return picture.length > 0 && enrolled.some(({ inputs }) => sameBytes(pictureIn(inputs.sampleBuffer), picture));
}

/** Presents strangers until `compare` misses one. A matcher may be crude, so only the last answer counts. */
export async function stranger<O extends Outcome & { match?: boolean }>(
  rig: Rig,
  compare: () => O,
  purpose: number = Purpose.IDENTIFY,
): Promise<O & { finger: number }> {
  await needsDevice(rig);
  for (let i = 0; ; i++) {
    const finger = STRANGERS[i];
    if (purpose === Purpose.VERIFY) rig.pipeline.storage.queryBySubject(ALICE);
    rig.start().engine.clearContext();
    const sample = await present(rig, { finger, purpose });
    // A driver that is not finished may give a fixed picture, whatever touches it.
    const isFixed = rig.fingers.real && !rig.onChip && isEnrolledPicture(rig, sample);
    skipUnless(!isFixed, 'The sensor gave the same picture for another finger.');
    const outcome = compare();
    const isMatch = outcome.hr === S_OK && outcome.match !== false;
    if ((!isMatch && outcome.hr !== BAD_CAPTURE) || i === STRANGERS.length - 1) return { ...outcome, finger };
  }
}

/** A finger that the engine tells from those that are enrolled. */
export async function strangerFor(rig: Rig): Promise<number> {
  const { hr, finger } = await stranger(rig, () => rig.pipeline.engine.identifyFeatureSet());
  skipUnless(failed(hr), 'It needs a finger that the engine tells from the enrolled one, and the engine matches all.');
  return finger;
}

/** The stated layout must hold. Whatever else the inspector finds is a warning. */
export function expectBir(bytes: Uint8Array = NO_BYTES): void {
  holds(bytes.length >= BIR.size && isBir(bytes), 'a BIR with a header block', `${bytes.length} bytes that are no BIR`);
  const blocks = BIR.decode(bytes);
  for (const [name, { offset, size }] of Object.entries(blocks)) {
    // With the header at offset 24, its first bytes read as a signature block.
    if (name === 'signatureBlock' && blocks.headerBlock.offset < BIR.size) continue;
    holds(offset + size <= bytes.length, `blocks within ${bytes.length} bytes`, `${name} ends at ${offset + size}`);
  }
  const { offset, size } = blocks.headerBlock;
  holds(size >= BIR_HEADER.size, `a header of ${BIR_HEADER.size} bytes`, `${size} bytes`);
  if (blocks.standardDataBlock.size)
    same('BiometricDataFormat', BIR_HEADER.decode(bytes.subarray(offset)).biometricDataFormat, ANSI_381_FORMAT);
  const { error, findings } = inspect(bytes);
  const [flaw] = [error, ...findings.map(({ field, message }) => `${field} ${message}`)].filter(Boolean);
  if (flaw) doubt('a BIR in which the inspector finds nothing', flaw);
}

/** Real drivers give their vendor's engine a layout of its own in place of a BIR, and Windows passes it on unread. */
export function expectSample(rig: Rig, sample: Uint8Array = NO_BYTES): void {
  if (isBir(sample) || !sample.length || !rig.native.isNative('engine')) expectBir(sample);
  else doubt('a BIR, which any engine could read', `${sample.length} bytes that are no BIR`);
}
