// Tells what is broken from what merely says no. It goes by names and codes alone, so it also holds for a saved trace.
import type { HR } from '../../winbio/hresult.ts';
import type { TraceEntry } from '../protocol/trace-entry.ts';
import { callersOf, entryWithId, type Trace } from './tree.ts';

/** A `negative` call has a failure's code, and is part of a healthy run all the same. */
export type Health = 'done' | 'negative' | 'broken' | 'unreturned';

type Call = Pick<TraceEntry, 'kind' | 'name' | 'result'>;
/** The calls, by a part of their names, and their codes. */
type Codes = [calls: RegExp, ...results: (keyof typeof HR)[]][];

/** What the contract lets a call answer. */
const ANSWERS: Codes = [
  // Windows Hello identifies a finger before it enrolls it.
  [/identify|^Enroll/i, 'WINBIO_E_UNKNOWN_ID'],
  [/Verify/, 'WINBIO_E_NO_MATCH'],
  [/Enroll|AddRecord/, 'WINBIO_E_DUPLICATE_ENROLLMENT', 'WINBIO_E_DUPLICATE_TEMPLATE'],
  [/StorageAdapter(Query|GetRecordCount|FirstRecord|NextRecord)/, 'WINBIO_E_DATABASE_NO_RESULTS'],
  [/StorageAdapter(First|Next)Record/, 'WINBIO_E_DATABASE_NO_MORE_RECORDS'],
  [/Delete/, 'WINBIO_E_DATABASE_NO_SUCH_RECORD'],
  [/./, 'WINBIO_E_BAD_CAPTURE'],
  [/./, 'WINBIO_E_CANCELED', 'WINBIO_E_CAPTURE_ABORTED', 'ERROR_OPERATION_ABORTED', 'ERROR_CANCELLED'],
];

/** What a caller is meant to get over: an optional function, a size probe, a first start. */
const SETBACKS: Codes = [
  [/./, 'E_NOTIMPL', 'ERROR_INVALID_FUNCTION', 'ERROR_NOT_SUPPORTED'],
  [/./, 'E_NOT_SUFFICIENT_BUFFER', 'ERROR_MORE_DATA', 'WINBIO_E_KEY_IDENTIFIER_BUFFER_TOO_SMALL'],
  [/OpenDatabase/, 'WINBIO_E_DATABASE_CANT_FIND', 'ERROR_FILE_NOT_FOUND'],
  [/CreateDatabase/, 'WINBIO_E_DATABASE_ALREADY_EXISTS'],
  [/SetMode/, 'WINBIO_E_INVALID_SENSOR_MODE'],
  [/IdentifyFeatureSetSecure/, 'WINBIO_E_INVALID_KEY_IDENTIFIER'],
  [/ExportSensorData/, 'WINBIO_E_NO_CAPTURE_DATA'],
  [/AdapterCancel/, 'WINBIO_E_INVALID_DEVICE_STATE'],
];

/** An operation that came at the wrong moment. */
const REFUSALS = ['WINBIO_E_ENROLLMENT_IN_PROGRESS', 'WINBIO_E_INVALID_OPERATION'];
/** How an operation ends whose workflow did not take a call's code for an answer. */
const FAULT = /\(\w+ returned \w+\)$/;

const isAmong = (codes: Codes, { name, result }: Call): boolean =>
  codes.some(([calls, ...results]) => results.some((code) => code === result) && calls.test(name));

/** A driver polls until a transfer times out, and an adapter looks for a file that it can do without. */
const isAttempt = ({ kind }: Call): boolean => kind === 'transfer' || kind === 'library';

/** For a failure that is seen without its caller. */
export const isExpected = (call: Call): boolean => isAmong(ANSWERS, call) || isAmong(SETBACKS, call);

/** A conformance check is an operation whose outputs are its verdict. */
const verdictOf = ({ kind, outputs }: TraceEntry): string | undefined =>
  kind === 'operation' && typeof outputs?.status === 'string' ? outputs.status : undefined;

/** Its code, or a check's verdict. */
export const resultOf = (entry: TraceEntry): string | undefined => verdictOf(entry) ?? entry.result;

/** `trace` need only hold the call's callers. */
export function healthOf(entry: TraceEntry, trace: Trace): Health {
  if (entry.milliseconds === undefined) return 'unreturned';
  if (!entry.failed) return verdictOf(entry) === 'failed' ? 'broken' : 'done';
  return isBroken(entry, trace) ? 'broken' : 'negative';
}

function isBroken(entry: TraceEntry, trace: Trace): boolean {
  const { kind, name, result = '', meaning = '' } = entry;
  if (kind === 'operation')
    return FAULT.test(meaning) || !(isAmong(ANSWERS, entry) || REFUSALS.includes(result) || name === 'Console');
  if (isAmong(ANSWERS, entry)) return isBlamed(entry, trace);
  // A check asks for errors, and has judged those that it got.
  const verdict = verdictOf(callersOf(entry, trace)[0] ?? entry);
  if (verdict && verdict !== 'failed') return false;
  if (!isAmong(SETBACKS, entry) && !isAttempt(entry)) return true;
  const caller = entryWithId(trace, entry.parent);
  if (!caller || healthOf(caller, trace) !== 'broken') return false;
  // An operation gets over many setbacks, and ends with the code of the one that it did not.
  return caller.kind !== 'operation' || isAttempt(entry) || caller.result === result;
}

/** An answer in a place where none will do, such as a cancelled Attach. */
const isBlamed = ({ name, result, parent }: TraceEntry, trace: Trace): boolean =>
  Boolean(entryWithId(trace, parent)?.meaning?.endsWith(`(${name} returned ${result})`));

export const isTrouble = (health: Health): boolean => health === 'broken' || health === 'unreturned';

/** Where to start reading: the innermost call that broke off, or else the innermost of the last calls that broke. */
export function causeIn(operation: Trace): TraceEntry | undefined {
  const stuck = operation.findLast(({ kind, milliseconds }) => milliseconds === undefined && kind !== 'ioctl');
  if (stuck) return stuck;
  // Only the check knows which of its errors it asked for.
  if (operation.length && verdictOf(operation[0]) === 'failed') return operation[0];
  const broken = operation.filter((entry) => healthOf(entry, operation) === 'broken');
  // What a failed operation undoes afterwards may fail too, so its own code leads.
  const top = broken.find(({ kind, result }) => kind !== 'operation' && result === operation[0].result);
  return broken.findLast((entry) => !top || entry === top || callersOf(entry, operation).includes(top));
}
