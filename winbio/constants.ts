export const Purpose = {
  VERIFY: 1,
  IDENTIFY: 2,
  ENROLL: 4,
  ENROLL_FOR_VERIFICATION: 8,
  ENROLL_FOR_IDENTIFICATION: 16,
  AUDIT: 128,
} as const;

export const DataFlag = {
  INTEGRITY: 1,
  PRIVACY: 2,
  SIGNED: 4,
  OPTION_MASK_PRESENT: 8,
  RAW: 32,
  INTERMEDIATE: 64,
  PROCESSED: 128,
} as const;

export const SensorStatus = {
  UNKNOWN: 0,
  ACCEPT: 1,
  REJECT: 2,
  READY: 3,
  BUSY: 4,
  NOT_CALIBRATED: 5,
  FAILURE: 6,
  AVAILABLE: 7,
  UNAVAILABLE: 8,
} as const;

export const SensorMode = { UNKNOWN: 0, BASIC: 1, ADVANCED: 2, NAVIGATION: 3, SLEEP: 4 } as const;

export const SensorSubtype = { UNKNOWN: 0, SWIPE: 1, TOUCH: 2 } as const;

export const Capability = {
  SENSOR: 1,
  MATCHING: 2,
  DATABASE: 4,
  PROCESSING: 8,
  ENCRYPTION: 16,
  NAVIGATION: 32,
  INDICATOR: 64,
  VIRTUAL_SENSOR: 128,
  SECURE_SENSOR: 256,
  SCP_V1: 512,
  WAKE: 1024,
} as const;

export const Indicator = { ON: 1, OFF: 2 } as const;

export const PowerEvent = { SUSPEND: 4, POWER_STATUS_CHANGE: 10, RESUME_AUTOMATIC: 18 } as const;

export const WakeReason = { UNKNOWN: 0, TOUCH: 1 } as const;

export const HashOid = { sha1: '1.3.14.3.2.26', sha256: '2.16.840.1.101.3.4.2.1' } as const;

export const TYPE_FINGERPRINT = 8;

export const ANSI_381_FORMAT = { owner: 0x001b, type: 0x0401 } as const;

export const MAX_CALIBRATION_BYTES = 4096;

export const MAX_PRIVATE_TYPE_BYTES = 4096;

/** The bench's own limit on a secure connection's structs. Real ones have under 4 KB. */
export const MAX_CONNECTION_BYTES = 0x10000;

const ALL_PURPOSES = Object.values(Purpose).reduce((all: number, bit) => all | bit, 0);

export const isValidPurpose = (purpose: number): boolean => purpose !== 0 && (purpose & ~ALL_PURPOSES) === 0;

type Names = Readonly<Record<string, number>>;

/** The name of a value in one of the tables above, or else the number. */
export const nameIn = (names: Names, value: number): string =>
  Object.keys(names).find((name) => names[name] === value) ?? String(value);

/** The names of the bits that are set, such as `RAW|SIGNED`. */
export function flagsIn(names: Names, value: number): string {
  const known = Object.keys(names).filter((name) => value & names[name]);
  const rest = known.reduce((bits, name) => bits & ~names[name], value) >>> 0;
  return [...known, ...(rest ? [`0x${rest.toString(16)}`] : [])].join('|') || '0';
}

/** Windows Hello's limit from a touch to its recognition. */
export const RECOGNITION_MS = 350;
