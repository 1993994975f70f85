// The vendor IOCTLs between a match-on-chip driver and its adapters. Input and output are JSON, so a trace is legible.
import { Capability, Purpose } from '../../winbio/constants.ts';
import { HR } from '../../winbio/hresult.ts';
import { IOCTL_VENDOR, type IoctlRequest } from '../../winbio/wbdi.ts';
import { type Owner, Refusal, type Verdict } from './chip.ts';

/** A chip is erased only when this is EraseDatabase's connect string, so no check or stray request can do it. */
export const ERASE_CONFIRMATION = 'erase every fingerprint';

export function confirmErase(confirmation: unknown): void {
  if (confirmation !== ERASE_CONFIRMATION)
    throw new Refusal(HR.E_ACCESSDENIED, "Erasing destroys the owner's sign-in fingerprints, and was not confirmed.");
}

export const CHIP_CAPABILITIES = Capability.SENSOR | Capability.MATCHING | Capability.DATABASE | Capability.PROCESSING;

/** The purposes of a capture whose touch goes into a template. */
export const ENROLLING = Purpose.ENROLL | Purpose.ENROLL_FOR_VERIFICATION | Purpose.ENROLL_FOR_IDENTIFICATION;

type Nothing = Record<never, never>;

export interface ChipRequests {
  describe(input: Nothing): { touches?: number };
  beginEnrollment(input: Owner): Nothing;
  enrollTouch(input: Nothing): Verdict;
  commitEnrollment(input: Nothing): Nothing;
  discardEnrollment(input: Nothing): Nothing;
  match(input: { name?: string }): Verdict;
  list(input: Nothing): Owner[];
  remove(input: Owner): Nothing;
  erase(input: { confirmation: string }): Nothing;
}

export type RequestName = keyof ChipRequests;
export type InputOf<Name extends RequestName> = Parameters<ChipRequests[Name]>[0];
export type OutputOf<Name extends RequestName> = ReturnType<ChipRequests[Name]>;

/** In the order of their codes. */
const NAMES: RequestName[] = [
  'describe',
  'beginEnrollment',
  'enrollTouch',
  'commitEnrollment',
  'discardEnrollment',
  'match',
  'list',
  'remove',
  'erase',
];

export const requestName = (code: number): RequestName | undefined => NAMES[(code - IOCTL_VENDOR) / 4];

export const encodeJson = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value ?? {}));

export const decodeJson = <T>(bytes: Uint8Array): T => JSON.parse(new TextDecoder().decode(bytes) || '{}');

export const chipRequest = <Name extends RequestName>(name: Name, input: InputOf<Name>): IoctlRequest => ({
  code: IOCTL_VENDOR + 4 * NAMES.indexOf(name),
  input: encodeJson(input),
  outputSize: 0x10000,
});
