// The framework's structs on x64. Field names are Microsoft's, with a small first letter.
import { alias, guid, hresult, i8, identity, pointer, sizeT, struct, u8, u16, u32, u64 } from './struct.ts';

export const subFactor = alias('WINBIO_BIOMETRIC_SUBTYPE', u8);
export const purpose = alias('WINBIO_BIR_PURPOSE', u8);
export const dataFlags = alias('WINBIO_BIR_DATA_FLAGS', u8);
export const rejectDetail = alias('WINBIO_REJECT_DETAIL', u32);
export const sensorStatus = alias('WINBIO_SENSOR_STATUS', u32);
export const sensorMode = alias('WINBIO_SENSOR_MODE', u32);
export const indicatorStatus = alias('WINBIO_INDICATOR_STATUS', u32);
export const capabilities = alias('WINBIO_CAPABILITIES', u32);
export const wakeReason = alias('WINBIO_WAKE_REASON', u32);

export const VERSION = struct('WINBIO_VERSION', { majorVersion: u32, minorVersion: u32 });

export const REGISTERED_FORMAT = struct('WINBIO_REGISTERED_FORMAT', { owner: u16, type: u16 });

export const BIR_DATA = struct('WINBIO_BIR_DATA', { size: u32, offset: u32 });

export const BIR = struct('WINBIO_BIR', {
  headerBlock: BIR_DATA,
  standardDataBlock: BIR_DATA,
  vendorDataBlock: BIR_DATA,
  signatureBlock: BIR_DATA,
});

export const BIR_HEADER = struct('WINBIO_BIR_HEADER', {
  validFields: u16,
  headerVersion: u8,
  patronHeaderVersion: u8,
  dataFlags,
  type: u32,
  subtype: subFactor,
  purpose,
  dataQuality: i8,
  creationDate: u64,
  beginDate: u64,
  endDate: u64,
  biometricDataFormat: REGISTERED_FORMAT,
  productId: REGISTERED_FORMAT,
});

// Comments in Microsoft's header give 38 and 14 bytes for these two. With tail padding they are 40 and 16.
export const ANSI_381_HEADER = struct('WINBIO_BDB_ANSI_381_HEADER', {
  recordLength: u64,
  formatIdentifier: u32,
  versionNumber: u32,
  productId: REGISTERED_FORMAT,
  captureDeviceId: u16,
  imageAcquisitionLevel: u16,
  horizontalScanResolution: u16,
  verticalScanResolution: u16,
  horizontalImageResolution: u16,
  verticalImageResolution: u16,
  elementCount: u8,
  scaleUnits: u8,
  pixelDepth: u8,
  imageCompressionAlg: u8,
  reserved: u16,
});

export const ANSI_381_RECORD = struct('WINBIO_BDB_ANSI_381_RECORD', {
  blockLength: u32,
  horizontalLineLength: u16,
  verticalLineLength: u16,
  position: subFactor,
  countOfViews: u8,
  viewNumber: u8,
  imageQuality: u8,
  impressionType: u8,
  reserved: u8,
});

export const EXTENDED_SENSOR_INFO = struct(
  'WINBIO_EXTENDED_SENSOR_INFO',
  { genericSensorCapabilities: capabilities, factor: u32 },
  1080,
);

const touchesByRegion = {
  generalSamples: u32,
  center: u32,
  topEdge: u32,
  bottomEdge: u32,
  leftEdge: u32,
  rightEdge: u32,
};

export const EXTENDED_ENGINE_INFO = struct('WINBIO_EXTENDED_ENGINE_INFO', {
  genericEngineCapabilities: u32,
  factor: u32,
  capabilities: u32,
  ...touchesByRegion,
});

export const EXTENDED_STORAGE_INFO = struct('WINBIO_EXTENDED_STORAGE_INFO', {
  genericStorageCapabilities: u32,
  factor: u32,
  capabilities: u32,
});

export const EXTENDED_ENROLLMENT_STATUS = struct(
  'WINBIO_EXTENDED_ENROLLMENT_STATUS',
  {
    templateStatus: hresult,
    rejectDetail,
    percentComplete: u32,
    factor: u32,
    subFactor,
    ...touchesByRegion,
    // The union starts on 8 bytes, because its member for irises holds doubles.
    generalSamples: { ...u32, align: 8 },
  },
  376,
);

export const EXTENDED_ENROLLMENT_PARAMETERS = struct('WINBIO_EXTENDED_ENROLLMENT_PARAMETERS', {
  size: sizeT,
  subFactor,
});

export const ACCOUNT_POLICY = struct('WINBIO_ACCOUNT_POLICY', { identity, antiSpoofBehavior: u32 });

export const SECURE_CONNECTION_PARAMS = struct('WINBIO_SECURE_CONNECTION_PARAMS', {
  payloadSize: u32,
  version: u16,
  flags: u16,
});

export const SECURE_CONNECTION_DATA = struct('WINBIO_SECURE_CONNECTION_DATA', {
  size: u32,
  version: u16,
  flags: u16,
  modelCertificateSize: u32,
  intermediateCA1Size: u32,
  intermediateCA2Size: u32,
});

export const STORAGE_RECORD = struct('WINBIO_STORAGE_RECORD', {
  identity: pointer('WINBIO_IDENTITY *'),
  subFactor,
  indexVector: pointer('ULONG *'),
  indexElementCount: sizeT,
  templateBlob: pointer('UCHAR *'),
  templateBlobSize: sizeT,
  payloadBlob: pointer('UCHAR *'),
  payloadBlobSize: sizeT,
});

export const PIPELINE = struct('WINBIO_PIPELINE', {
  sensorHandle: pointer('HANDLE'),
  engineHandle: pointer('HANDLE'),
  storageHandle: pointer('HANDLE'),
  sensorInterface: pointer('struct WINBIO_SENSOR_INTERFACE *'),
  engineInterface: pointer('struct WINBIO_ENGINE_INTERFACE *'),
  storageInterface: pointer('struct WINBIO_STORAGE_INTERFACE *'),
  sensorContext: pointer(),
  engineContext: pointer(),
  storageContext: pointer(),
  frameworkInterface: pointer(),
});

export const INTERFACE_VERSION = struct('WINBIO_ADAPTER_INTERFACE_VERSION', { majorVersion: u16, minorVersion: u16 });

/** What every adapter's table starts with. The slots follow, 8 bytes each. */
export const TABLE_HEADER = struct('WINBIO_ADAPTER_INTERFACE', {
  version: INTERFACE_VERSION,
  type: u32,
  size: sizeT,
  adapterId: guid,
});
