// An engine adapter. A template is the minutiae of up to three samples, and is kept by whichever storage adapter there is.
#define CONTEXT_OF(pipeline) ((pipeline)->EngineContext)
#include "minutiae.h"
#include "sha.h"
#include "winbio.h"

#define SAMPLES 3
#define MIN_MINUTIAE 8
#define THRESHOLD 32
#define MAGIC "RBEXTP1"
#define MAX_NONCE_BYTES 1024

static const char SHA1_OID[] = "1.3.14.3.2.26\0";

typedef struct {
  char magic[8];
  Features samples[SAMPLES];
} Template;

typedef struct {
  // ClearContext empties this part.
  struct {
    BOOL hasFeatures, enrolling;
    Features features;
    WINBIO_BIR_PURPOSE purpose;
    Template template;
    int sampleCount;
    WINBIO_BIOMETRIC_SUBTYPE finger;
    WINBIO_REJECT_DETAIL rejectDetail;
    UCHAR *payload, hash[SHA1_BYTES], enrollmentHash[SHA1_BYTES], authorization[SHA256_BYTES];
    SIZE_T payloadSize;
  } work;
  BOOL hasKey;
  UCHAR key[SHA_BLOCK_BYTES], keyIdentifier[SHA1_BYTES];
} Context;

#include "common.h"

static HRESULT Attach(WINBIO_PIPELINE *pipeline) {
  if (!pipeline) return E_POINTER;
  if (pipeline->EngineContext || pipeline->EngineHandle != INVALID_HANDLE_VALUE) return WINBIO_E_INVALID_DEVICE_STATE;
  pipeline->EngineContext = calloc(1, sizeof(Context));
  return pipeline->EngineContext ? S_OK : E_OUTOFMEMORY;
}

static HRESULT ClearContext(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  free(context->work.payload);
  memset(&context->work, 0, sizeof context->work);
  return S_OK;
}

static HRESULT Detach(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  ClearContext(pipeline);
  free(context);
  pipeline->EngineContext = NULL;
  pipeline->EngineHandle = INVALID_HANDLE_VALUE;
  return S_OK;
}

static HRESULT QueryPreferredFormat(WINBIO_PIPELINE *pipeline, WINBIO_REGISTERED_FORMAT *standard, GUID *vendor) {
  ENTER(standard && vendor);
  *standard = (WINBIO_REGISTERED_FORMAT){WINBIO_ANSI_381_FORMAT_OWNER, WINBIO_ANSI_381_FORMAT_TYPE};
  *vendor = (GUID){0};
  return S_OK;
}

static HRESULT QueryIndexVectorSize(WINBIO_PIPELINE *pipeline, SIZE_T *length) {
  ENTER(length);
  *length = 0;
  return S_OK;
}

static HRESULT QueryHashAlgorithms(WINBIO_PIPELINE *pipeline, SIZE_T *count, SIZE_T *size, UCHAR **list) {
  ENTER(count && size && list);
  *count = 1;
  *size = sizeof SHA1_OID;
  *list = (UCHAR *)SHA1_OID;
  return S_OK;
}

static HRESULT SetHashAlgorithm(WINBIO_PIPELINE *pipeline, SIZE_T size, UCHAR *oid) {
  ENTER(oid);
  return size > strlen(SHA1_OID) && !memcmp(oid, SHA1_OID, strlen(SHA1_OID) + 1) ? S_OK : E_INVALIDARG;
}

static HRESULT QuerySampleHint(WINBIO_PIPELINE *pipeline, SIZE_T *hint) {
  ENTER(hint);
  *hint = SAMPLES;
  return S_OK;
}

// A BIR inside a capture payload is not aligned, so its structs are copied out.
static BOOL CopyOut(void *to, SIZE_T size, const UCHAR *bir, SIZE_T birSize, SIZE_T offset) {
  return offset + size <= birSize && memcpy(to, bir + offset, size);
}

static HRESULT AcceptSampleData(WINBIO_PIPELINE *pipeline, UCHAR *sample, SIZE_T size, WINBIO_BIR_PURPOSE purpose,
                                WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(sample && rejectDetail);
  *rejectDetail = 0;
  context->work.hasFeatures = FALSE;
  WINBIO_BIR bir;
  WINBIO_BDB_ANSI_381_HEADER header;
  WINBIO_BDB_ANSI_381_RECORD record;
  if (!IsPurpose(purpose) || !CopyOut(&bir, sizeof bir, sample, size, 0)) return E_INVALIDARG;
  const SIZE_T block = bir.StandardDataBlock.Offset, pixels = block + sizeof header + sizeof record;
  if (!bir.StandardDataBlock.Size || !CopyOut(&header, sizeof header, sample, size, block) ||
      !CopyOut(&record, sizeof record, sample, size, block + sizeof header))
    return E_INVALIDARG;
  const SIZE_T width = record.HorizontalLineLength, height = record.VerticalLineLength;
  if (header.PixelDepth != 8 || header.ImageCompressionAlg || !(width && height) || pixels + width * height > size)
    return E_INVALIDARG;

  if (!Extract(sample + pixels, width, height, &context->work.features)) return E_OUTOFMEMORY;
  context->work.purpose = purpose;
  context->work.hasFeatures = context->work.features.count >= MIN_MINUTIAE;
  if (!context->work.hasFeatures) *rejectDetail = WINBIO_FP_POOR_QUALITY;
  return *rejectDetail ? WINBIO_E_BAD_CAPTURE : S_OK;
}

static HRESULT ExportEngineData(WINBIO_PIPELINE *pipeline, WINBIO_BIR_DATA_FLAGS flags, UCHAR **sample, SIZE_T *size) {
  ENTER(sample && size);
  const BOOL processed = flags == WINBIO_DATA_FLAG_PROCESSED;
  if (!processed && flags != WINBIO_DATA_FLAG_INTERMEDIATE) return E_INVALIDARG;
  if (!(processed ? context->work.sampleCount : context->work.hasFeatures)) return WINBIO_E_INVALID_DEVICE_STATE;
  const ULONG dataSize = processed ? sizeof(Template) : sizeof(Features);
  struct { WINBIO_BIR bir; WINBIO_BIR_HEADER header; } head = {
      {.HeaderBlock = {sizeof head.header, sizeof head.bir}, .VendorDataBlock = {dataSize, sizeof head}},
      {.HeaderVersion = 0x11, .PatronHeaderVersion = 0x11, .DataFlags = flags | WINBIO_DATA_FLAG_OPTION_MASK_PRESENT,
       .Type = WINBIO_TYPE_FINGERPRINT, .Purpose = context->work.purpose, .DataQuality = -2},
  };
  // The caller frees it, so it must come from the process heap.
  if (!(*sample = HeapAlloc(GetProcessHeap(), 0, *size = sizeof head + dataSize))) return E_OUTOFMEMORY;
  memcpy(*sample, &head, sizeof head);
  memcpy(*sample + sizeof head, processed ? (void *)&context->work.template : &context->work.features, dataSize);
  return S_OK;
}

// The best score of any sample against any in the record. Another engine's template scores 0.
static int Score(const Features *samples, int count, const WINBIO_STORAGE_RECORD *record) {
  Template stored;
  if (record->TemplateBlobSize != sizeof stored || memcmp(record->TemplateBlob, MAGIC, sizeof MAGIC)) return 0;
  memcpy(&stored, record->TemplateBlob, sizeof stored);
  int best = 0;
  for (int i = 0; i < count * SAMPLES; i++) {
    const Features *enrolled = &stored.samples[i % SAMPLES];
    int score = enrolled->count <= MAX_MINUTIAE ? Compare(&samples[i / SAMPLES], enrolled) : 0;
    if (score > best) best = score;
  }
  return best;
}

// Walks the result of a query that gave `hr`, and keeps what the best match holds. Gives S_FALSE if nothing matches.
static HRESULT Search(WINBIO_PIPELINE *pipeline, HRESULT hr, const Features *samples, int count,
                      WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE *finger) {
  Context *context = pipeline->EngineContext;
  WINBIO_STORAGE_INTERFACE *storage = pipeline->StorageInterface;
  int best = THRESHOLD - 1;
  for (hr = FAILED(hr) ? hr : storage->FirstRecord(pipeline); SUCCEEDED(hr); hr = storage->NextRecord(pipeline)) {
    WINBIO_STORAGE_RECORD record;
    if (FAILED(hr = storage->GetCurrentRecord(pipeline, &record))) break;
    int score = Score(samples, count, &record);
    if (score <= best) continue;
    // The record's pointers last only until the cursor moves.
    best = score;
    *identity = *record.Identity;
    *finger = record.SubFactor;
    Sha1(record.TemplateBlob, record.TemplateBlobSize, context->work.hash);
    free(context->work.payload);
    context->work.payload = Duplicate(record.PayloadBlob, context->work.payloadSize = record.PayloadBlobSize);
  }
  if (hr != WINBIO_E_DATABASE_NO_MORE_RECORDS && hr != WINBIO_E_DATABASE_NO_RESULTS) return hr;
  return best >= THRESHOLD ? S_OK : S_FALSE;
}

// Verifies when `claimed` is given, and otherwise identifies.
static HRESULT Match(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *claimed, WINBIO_IDENTITY *identity,
                     WINBIO_BIOMETRIC_SUBTYPE *finger, UCHAR **payload, SIZE_T *payloadSize, UCHAR **hash,
                     SIZE_T *hashSize, WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(identity && finger && payload && payloadSize && hash && hashSize && rejectDetail);
  *payload = *hash = NULL;
  *payloadSize = *hashSize = *rejectDetail = 0;
  if (claimed && (!IsSubject(claimed) || *finger == WINBIO_SUBTYPE_NO_INFORMATION)) return E_INVALIDARG;
  if (context->work.enrolling) return WINBIO_E_ENROLLMENT_IN_PROGRESS;
  if (!context->work.hasFeatures) return WINBIO_E_INVALID_DEVICE_STATE;
  HRESULT hr = claimed ? pipeline->StorageInterface->QueryBySubject(pipeline, claimed, *finger)
                       : pipeline->StorageInterface->QueryByContent(pipeline, WINBIO_SUBTYPE_ANY, NULL, 0);
  hr = Search(pipeline, hr, &context->work.features, 1, identity, finger);
  if (hr != S_OK) return FAILED(hr) ? hr : claimed ? WINBIO_E_NO_MATCH : WINBIO_E_UNKNOWN_ID;
  *payload = context->work.payload;
  *payloadSize = context->work.payloadSize;
  *hash = context->work.hash;
  *hashSize = SHA1_BYTES;
  return S_OK;
}

static HRESULT VerifyFeatureSet(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *claimed, WINBIO_BIOMETRIC_SUBTYPE finger,
                                BOOLEAN *match, UCHAR **payload, SIZE_T *payloadSize, UCHAR **hash, SIZE_T *hashSize,
                                WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(claimed && match);
  WINBIO_IDENTITY found;
  HRESULT hr = Match(pipeline, claimed, &found, &finger, payload, payloadSize, hash, hashSize, rejectDetail);
  *match = hr == S_OK;
  return hr;
}

static HRESULT IdentifyFeatureSet(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE *finger,
                                  UCHAR **payload, SIZE_T *payloadSize, UCHAR **hash, SIZE_T *hashSize,
                                  WINBIO_REJECT_DETAIL *rejectDetail) {
  return Match(pipeline, NULL, identity, finger, payload, payloadSize, hash, hashSize, rejectDetail);
}

static HRESULT CreateEnrollment(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  if (context->work.sampleCount) return WINBIO_E_INVALID_DEVICE_STATE;
  context->work.enrolling = TRUE;
  context->work.template = (Template){MAGIC};
  return S_OK;
}

static HRESULT SetEnrollmentParameters(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_ENROLLMENT_PARAMETERS *parameters) {
  ENTER(parameters);
  context->work.finger = parameters->SubFactor;
  return context->work.enrolling ? S_OK : WINBIO_E_INVALID_DEVICE_STATE;
}

static HRESULT GetEnrollmentStatus(WINBIO_PIPELINE *pipeline, WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(rejectDetail);
  *rejectDetail = context->work.rejectDetail;
  if (!context->work.enrolling) return WINBIO_E_INVALID_DEVICE_STATE;
  return *rejectDetail ? WINBIO_E_BAD_CAPTURE : context->work.sampleCount < SAMPLES ? WINBIO_I_MORE_DATA : S_OK;
}

static HRESULT UpdateEnrollment(WINBIO_PIPELINE *pipeline, WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(rejectDetail);
  if (context->work.enrolling && context->work.sampleCount < SAMPLES) {
    context->work.rejectDetail = context->work.hasFeatures ? 0 : WINBIO_FP_POOR_QUALITY;
    if (context->work.hasFeatures) context->work.template.samples[context->work.sampleCount++] = context->work.features;
  }
  return GetEnrollmentStatus(pipeline, rejectDetail);
}

static HRESULT QueryExtendedEnrollmentStatus(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_ENROLLMENT_STATUS *status,
                                             SIZE_T size) {
  ENTER(status);
  if (size < sizeof *status) return E_INVALIDARG;
  *status = (WINBIO_EXTENDED_ENROLLMENT_STATUS){WINBIO_E_INVALID_OPERATION, .Factor = WINBIO_TYPE_FINGERPRINT};
  if (!context->work.enrolling) return S_OK;
  status->TemplateStatus = GetEnrollmentStatus(pipeline, &status->RejectDetail);
  status->PercentComplete = 100 * context->work.sampleCount / SAMPLES;
  status->SubFactor = context->work.finger;
  status->GeneralSamples = SAMPLES - context->work.sampleCount;
  return S_OK;
}

static HRESULT GetEnrollmentHash(WINBIO_PIPELINE *pipeline, UCHAR **hash, SIZE_T *size) {
  ENTER(hash && size);
  if (context->work.sampleCount < SAMPLES) return WINBIO_E_INVALID_DEVICE_STATE;
  Sha1(&context->work.template, sizeof(Template), *hash = context->work.enrollmentHash);
  *size = SHA1_BYTES;
  return S_OK;
}

static HRESULT CheckForDuplicate(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE *finger,
                                 BOOLEAN *duplicate) {
  ENTER(identity && finger && duplicate);
  if (!context->work.sampleCount) return WINBIO_E_INVALID_DEVICE_STATE;
  HRESULT hr = pipeline->StorageInterface->QueryByContent(pipeline, WINBIO_SUBTYPE_ANY, NULL, 0);
  hr = Search(pipeline, hr, context->work.template.samples, context->work.sampleCount, identity, finger);
  *duplicate = hr == S_OK;
  return FAILED(hr) ? hr : S_OK;
}

// Windows commits only a finished template. The bench also commits what a few files gave, so one sample is enough.
static HRESULT CommitEnrollment(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger,
                                UCHAR *payload, SIZE_T payloadSize) {
  ENTER(identity && (payload || !payloadSize));
  if (!IsSubject(identity) || !IsOneFinger(finger)) return E_INVALIDARG;
  if (!context->work.sampleCount) return WINBIO_E_INVALID_DEVICE_STATE;
  WINBIO_STORAGE_RECORD record = {identity, finger, NULL, 0, (UCHAR *)&context->work.template, sizeof(Template),
                                  payload,  payloadSize};
  HRESULT hr = pipeline->StorageInterface->AddRecord(pipeline, &record);
  return FAILED(hr) ? hr : ClearContext(pipeline);
}

static HRESULT QueryExtendedInfo(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_ENGINE_INFO *info, SIZE_T size) {
  ENTER(info);
  if (size < sizeof *info) return E_INVALIDARG;
  *info = (WINBIO_EXTENDED_ENGINE_INFO){.Factor = WINBIO_TYPE_FINGERPRINT, .GeneralSamples = SAMPLES};
  return S_OK;
}

// E_NOTIMPL from these two says that the engine needs no dynamic calibration.
static HRESULT SelectCalibrationFormat(WINBIO_PIPELINE *pipeline, GUID *formats, SIZE_T count, GUID *selected,
                                       SIZE_T *maxSize) {
  return pipeline && formats && selected && maxSize ? E_NOTIMPL : E_POINTER;
}

static HRESULT QueryCalibrationData(WINBIO_PIPELINE *pipeline, BOOLEAN *repeat, UCHAR *data, SIZE_T *size, SIZE_T room) {
  return pipeline && repeat && data && size ? E_NOTIMPL : E_POINTER;
}

// The policy is about spoof detection, which this engine lacks.
static HRESULT SetAccountPolicy(WINBIO_PIPELINE *pipeline, WINBIO_ACCOUNT_POLICY *policies, SIZE_T count) {
  return pipeline && policies ? S_OK : E_POINTER;
}

static HRESULT CreateKey(WINBIO_PIPELINE *pipeline, UCHAR *key, SIZE_T keySize, UCHAR *identifier, SIZE_T room,
                         SIZE_T *size) {
  ENTER(key && identifier && size);
  *size = sizeof context->keyIdentifier;
  if (!keySize) return E_INVALIDARG;
  if (room < *size) return WINBIO_E_KEY_IDENTIFIER_BUFFER_TOO_SMALL;
  memset(context->key, 0, sizeof context->key);
  if (keySize > sizeof context->key) Sha256(key, keySize, context->key);
  else memcpy(context->key, key, keySize);
  Sha1(key, keySize, context->keyIdentifier);
  memcpy(identifier, context->keyIdentifier, *size);
  context->hasKey = TRUE;
  return S_OK;
}

static HRESULT IdentifyFeatureSetSecure(WINBIO_PIPELINE *pipeline, UCHAR *nonce, SIZE_T nonceSize, UCHAR *identifier,
                                        SIZE_T identifierSize, WINBIO_IDENTITY *identity,
                                        WINBIO_BIOMETRIC_SUBTYPE *finger, WINBIO_REJECT_DETAIL *rejectDetail,
                                        UCHAR **authorization, SIZE_T *authorizationSize) {
  ENTER(nonce && identifier && identity && finger && rejectDetail && authorization && authorizationSize);
  *authorization = NULL;
  *authorizationSize = *rejectDetail = 0;
  if (!context->hasKey || identifierSize != SHA1_BYTES || memcmp(identifier, context->keyIdentifier, SHA1_BYTES))
    return WINBIO_E_INVALID_KEY_IDENTIFIER;
  if (nonceSize > MAX_NONCE_BYTES) return E_INVALIDARG;
  UCHAR *unused, message[MAX_NONCE_BYTES + 4 + SHA256_BYTES], digest[SHA256_BYTES];
  SIZE_T unusedSize;
  HRESULT hr = IdentifyFeatureSet(pipeline, identity, finger, &unused, &unusedSize, &unused, &unusedSize, rejectDetail);
  if (FAILED(hr)) return hr;
  if (identity->Type != WINBIO_ID_TYPE_SID) return WINBIO_E_UNKNOWN_ID;

  // HMAC(key, SHA256(nonce, FF FF FF E2, SHA256(SID)))
  memcpy(message, nonce, nonceSize);
  memcpy(message + nonceSize, "\xFF\xFF\xFF\xE2", 4);
  Sha256(identity->Value.AccountSid.Data, identity->Value.AccountSid.Size, message + nonceSize + 4);
  Sha256(message, nonceSize + 4 + SHA256_BYTES, digest);
  HmacSha256(context->key, digest, *authorization = context->work.authorization);
  *authorizationSize = SHA256_BYTES;
  return S_OK;
}

static WINBIO_ENGINE_INTERFACE table = {
    .Version = {4, 0},
    .Type = WINBIO_ADAPTER_TYPE_ENGINE,
    .Size = sizeof table,
    .AdapterId = {0x7d1e64a0, 0x3b52, 0x4c1f, {0x9a, 0x47, 0x2e, 0x80, 0x51, 0xc6, 0x0b, 0x02}},
    COMMON_SLOTS,
    .QueryPreferredFormat = QueryPreferredFormat,
    .QueryIndexVectorSize = QueryIndexVectorSize,
    .QueryHashAlgorithms = QueryHashAlgorithms,
    .SetHashAlgorithm = SetHashAlgorithm,
    .QuerySampleHint = QuerySampleHint,
    .AcceptSampleData = AcceptSampleData,
    .ExportEngineData = ExportEngineData,
    .VerifyFeatureSet = VerifyFeatureSet,
    .IdentifyFeatureSet = IdentifyFeatureSet,
    .CreateEnrollment = CreateEnrollment,
    .UpdateEnrollment = UpdateEnrollment,
    .GetEnrollmentStatus = GetEnrollmentStatus,
    .GetEnrollmentHash = GetEnrollmentHash,
    .CheckForDuplicate = CheckForDuplicate,
    .CommitEnrollment = CommitEnrollment,
    .DiscardEnrollment = ClearContext,
    .SetEnrollmentParameters = SetEnrollmentParameters,
    .QueryExtendedEnrollmentStatus = QueryExtendedEnrollmentStatus,
    .RefreshCache = NothingToDo,
    .SelectCalibrationFormat = SelectCalibrationFormat,
    .QueryCalibrationData = QueryCalibrationData,
    .SetAccountPolicy = SetAccountPolicy,
    .CreateKey = CreateKey,
    .IdentifyFeatureSetSecure = IdentifyFeatureSetSecure,
};

HRESULT WbioQueryEngineInterface(WINBIO_ENGINE_INTERFACE **result) {
  if (!result) return E_POINTER;
  *result = &table;
  return S_OK;
}
