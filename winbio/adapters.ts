// The three adapter tables, slot for slot. The TypeScript interfaces, the trace, the native binding and the C header derive from them.
import * as layouts from './layouts.ts';
import { type AdapterOf, input, output, type Slot, slot, undocumented } from './slot.ts';
import { boolean, guid, identity, sizeT, u32 } from './struct.ts';
import type { SensorHandle } from './wbdi.ts';

const rejectDetail = output.value(layouts.rejectDetail);
const purpose = input.value(layouts.purpose);
const flags = input.value(layouts.dataFlags);
const subject = { identity: input.pointer(identity), subFactor: input.value(layouts.subFactor) };
const foundSubject = { identity: output.value(identity), subFactor: output.value(layouts.subFactor) };
const exportedSample = { sampleBuffer: output.given, sampleSize: output.length };
const hash = { hashValue: output.lent, hashSize: output.length };
const payloadAndHash = { payloadBlob: output.lent, payloadBlobSize: output.length, ...hash };
const optionalBytes = { ...input.bytes, optional: true };
const databasePath = { filePath: input.text, connectString: input.text };

const lifetime = { attach: slot(1), detach: slot(1), clearContext: slot(1) };
const controlUnit = slot(1, {
  controlCode: input.value(u32),
  sendBuffer: optionalBytes,
  sendBufferSize: input.length,
  receiveBuffer: output.bytes,
  receiveBufferSize: input.capacity,
  receiveDataSize: output.length,
  operationStatus: output.value(u32),
});
const control = {
  controlUnit,
  controlUnitPrivileged: controlUnit,
  notifyPowerChange: slot(2, { powerEventType: input.value(u32) }),
};
const stages = { pipelineInit: slot(3), pipelineCleanup: slot(3), activate: slot(3), deactivate: slot(3) };

const sensorSlots = {
  ...lifetime,
  queryStatus: slot(1, { status: output.value(layouts.sensorStatus) }),
  reset: slot(1),
  setMode: slot(1, { mode: input.value(layouts.sensorMode) }),
  setIndicatorStatus: slot(1, { indicatorStatus: input.value(layouts.indicatorStatus) }),
  getIndicatorStatus: slot(1, { indicatorStatus: output.value(layouts.indicatorStatus) }),
  startCapture: slot(1, { purpose, overlapped: output.overlapped }),
  finishCapture: slot(1, { rejectDetail }),
  exportSensorData: slot(1, exportedSample),
  cancel: slot(1),
  pushDataToEngine: slot(1, { purpose, flags, rejectDetail }),
  ...control,
  ...stages,
  queryExtendedInfo: slot(3, {
    sensorInfo: output.value(layouts.EXTENDED_SENSOR_INFO),
    sensorInfoSize: input.capacity,
  }),
  queryCalibrationFormats: slot(3, {
    formatArray: output.array(guid),
    formatArraySize: input.capacity,
    formatCount: output.length,
  }),
  setCalibrationFormat: slot(3, { format: input.pointer(guid) }),
  acceptCalibrationData: slot(3, { calibrationBuffer: input.bytes, calibrationBufferSize: input.length }),
  asyncImportRawBuffer: { since: 4 },
  asyncImportSecureBuffer: { since: 4 },
  queryPrivateSensorType: undocumented(5, {
    typeInfoBufferAddress: output.bytes,
    typeInfoBufferSize: input.capacity,
    typeInfoDataSize: output.length,
  }),
  connectSecure: undocumented(6, {
    connectionParams: input.sized(layouts.SECURE_CONNECTION_PARAMS),
    connectionData: output.sized(layouts.SECURE_CONNECTION_DATA),
  }),
  startCaptureEx: { since: 6 },
  startNotifyWake: undocumented(6, { overlapped: output.overlapped }),
  finishNotifyWake: undocumented(6, { reason: output.value(layouts.wakeReason) }),
};

const engineSlots = {
  ...lifetime,
  queryPreferredFormat: slot(1, {
    standardFormat: output.value(layouts.REGISTERED_FORMAT),
    vendorFormat: output.value(guid),
  }),
  queryIndexVectorSize: slot(1, { indexElementCount: output.value(sizeT) }),
  queryHashAlgorithms: slot(1, {
    algorithmCount: output.value(sizeT),
    algorithmBufferSize: output.length,
    algorithmBuffer: output.lent,
  }),
  setHashAlgorithm: slot(1, { algorithmBufferSize: input.length, algorithmBuffer: input.bytes }),
  querySampleHint: slot(1, { sampleHint: output.value(sizeT) }),
  acceptSampleData: slot(1, { sampleBuffer: input.bytes, sampleSize: input.length, purpose, rejectDetail }),
  exportEngineData: slot(1, { flags, ...exportedSample }),
  verifyFeatureSet: slot(1, { ...subject, match: output.value(boolean), ...payloadAndHash, rejectDetail }),
  identifyFeatureSet: slot(1, { ...foundSubject, ...payloadAndHash, rejectDetail }),
  createEnrollment: slot(1),
  updateEnrollment: slot(1, { rejectDetail }),
  getEnrollmentStatus: slot(1, { rejectDetail }),
  getEnrollmentHash: slot(1, hash),
  checkForDuplicate: slot(1, { ...foundSubject, duplicate: output.value(boolean) }),
  commitEnrollment: slot(1, { ...subject, payloadBlob: optionalBytes, payloadBlobSize: input.length }),
  discardEnrollment: slot(1),
  ...control,
  reserved_1: { since: 2 },
  ...stages,
  queryExtendedInfo: slot(3, {
    engineInfo: output.value(layouts.EXTENDED_ENGINE_INFO),
    engineInfoSize: input.capacity,
  }),
  identifyAll: { since: 3 },
  setEnrollmentSelector: { since: 3 },
  setEnrollmentParameters: slot(3, { parameters: input.pointer(layouts.EXTENDED_ENROLLMENT_PARAMETERS) }),
  queryExtendedEnrollmentStatus: slot(3, {
    enrollmentStatus: output.value(layouts.EXTENDED_ENROLLMENT_STATUS),
    enrollmentStatusSize: input.capacity,
  }),
  refreshCache: slot(3),
  selectCalibrationFormat: slot(3, {
    formatArray: input.array(guid),
    formatCount: input.length,
    selectedFormat: output.value(guid),
    maxBufferSize: output.value(sizeT),
  }),
  queryCalibrationData: slot(3, {
    discardAndRepeatCapture: output.value(boolean),
    calibrationBuffer: output.bytes,
    calibrationBufferSize: output.length,
    maxBufferSize: input.capacity,
  }),
  setAccountPolicy: slot(3, { policyItemArray: input.array(layouts.ACCOUNT_POLICY), policyItemCount: input.length }),
  // An engine may use the key itself, or a wrapped copy, as its identifier.
  createKey: slot(4, {
    key: { ...input.bytes, secret: true },
    keySize: input.length,
    keyIdentifier: { ...output.bytes, secret: true },
    keyIdentifierSize: input.capacity,
    resultSize: output.length,
  }),
  identifyFeatureSetSecure: slot(4, {
    nonce: input.bytes,
    nonceSize: input.length,
    keyIdentifier: { ...input.bytes, secret: true },
    keyIdentifierSize: input.length,
    ...foundSubject,
    rejectDetail,
    authorization: output.lent,
    authorizationSize: output.length,
  }),
  acceptPrivateSensorTypeInfo: undocumented(5, {
    typeInfoBufferAddress: input.bytes,
    typeInfoBufferSize: input.length,
  }),
  createEnrollmentAuthenticated: undocumented(6, { nonce: output.lent, nonceSize: output.length }),
  identifyFeatureSetAuthenticated: undocumented(6, {
    nonce: input.bytes,
    nonceSize: input.length,
    ...foundSubject,
    rejectDetail,
    authentication: output.lent,
    authenticationSize: output.length,
  }),
};

const storageSlots = {
  ...lifetime,
  createDatabase: slot(1, {
    databaseId: input.pointer(guid),
    factor: input.value(u32),
    format: input.pointer(guid),
    ...databasePath,
    indexElementCount: input.value(sizeT),
    initialSize: input.value(sizeT),
  }),
  eraseDatabase: slot(1, { databaseId: input.pointer(guid), ...databasePath }),
  openDatabase: slot(1, { databaseId: input.pointer(guid), ...databasePath }),
  closeDatabase: slot(1),
  getDataFormat: slot(1, { format: output.value(guid), version: output.value(layouts.VERSION) }),
  getDatabaseSize: slot(1, { availableRecordCount: output.value(sizeT), totalRecordCount: output.value(sizeT) }),
  addRecord: slot(1, { recordContents: input.record }),
  deleteRecord: slot(1, subject),
  queryBySubject: slot(1, subject),
  queryByContent: slot(1, {
    subFactor: subject.subFactor,
    indexVector: input.array(u32, true),
    indexElementCount: input.length,
  }),
  getRecordCount: slot(1, { recordCount: output.value(sizeT) }),
  firstRecord: slot(1),
  nextRecord: slot(1),
  getCurrentRecord: slot(1, { recordContents: output.record }),
  ...control,
  ...stages,
  queryExtendedInfo: slot(3, {
    storageInfo: output.value(layouts.EXTENDED_STORAGE_INFO),
    storageInfoSize: input.capacity,
  }),
  notifyDatabaseChange: undocumented(4, { recordsAdded: input.value(boolean) }),
  reserved1: { since: 5 },
  reserved2: { since: 5 },
  updateRecordBegin: { since: 5 },
  updateRecordCommit: { since: 5 },
};

// A slot that an adapter lacks, by its version or as NULL, answers E_NOTIMPL, as in Microsoft's wrappers.
export type SensorAdapter = AdapterOf<typeof sensorSlots>;
export type EngineAdapter = AdapterOf<typeof engineSlots>;
export type StorageAdapter = AdapterOf<typeof storageSlots>;

export interface Adapters {
  sensor: SensorAdapter;
  engine: EngineAdapter;
  storage: StorageAdapter;
}

export type AdapterKind = keyof Adapters;

/** WINBIO_PIPELINE: how an adapter reaches the device and its neighbours. */
export interface Pipeline extends Adapters {
  sensorHandle: SensorHandle;
}

export const ADAPTER_KINDS = ['sensor', 'engine', 'storage'] as const;

export const SLOTS: Record<AdapterKind, Record<string, Slot>> = {
  sensor: sensorSlots,
  engine: engineSlots,
  storage: storageSlots,
};

export const capitalise = (name: string): string => name[0].toUpperCase() + name.slice(1);

/** Microsoft's name for a slot, such as `EngineAdapterAttach`. */
export const functionName = (kind: AdapterKind, slot: string): string =>
  `${capitalise(kind)}Adapter${capitalise(slot)}`;

/** The inputs of an adapter function. */
export type Args<F> = F extends (args: infer A) => unknown ? A : never;

/** What an adapter function gives back. */
export type Returned<F> = F extends (...args: never[]) => infer R ? R : never;
