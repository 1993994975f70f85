// A secure chip's engine adapter. It carries nonces, ids and MACs between the host and the chip, and checks none of them.
#define CONTEXT_OF(pipeline) ((pipeline)->EngineContext)
#include "chip.h"

typedef struct {
  BOOL hasTouch, enrolling;
  ULONG percent;
  WINBIO_REJECT_DETAIL rejectDetail;
  // The Nonce and the Authentication are lent from here, until the next call.
  ChipReply lent;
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
  const BOOL enrolling = context->enrolling;
  memset(context, 0, sizeof *context);
  return enrolling ? AskChip(pipeline, CHIP_DISCARD, NULL, 0, NULL) : S_OK;
}

static HRESULT Detach(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  ClearContext(pipeline);
  free(context);
  pipeline->EngineContext = NULL;
  pipeline->EngineHandle = INVALID_HANDLE_VALUE;
  return S_OK;
}

static HRESULT QueryIndexVectorSize(WINBIO_PIPELINE *pipeline, SIZE_T *length) {
  ENTER(length);
  *length = 0;
  return S_OK;
}

static HRESULT QuerySampleHint(WINBIO_PIPELINE *pipeline, SIZE_T *hint) {
  ENTER(hint);
  ChipReply reply;
  AskChip(pipeline, CHIP_HINT, NULL, 0, &reply);
  *hint = reply.DataSize ? reply.Data[0] : 0;
  return *hint ? S_OK : WINBIO_E_UNSUPPORTED_PROPERTY;
}

static HRESULT QueryExtendedInfo(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_ENGINE_INFO *info, SIZE_T size) {
  ENTER(info);
  if (size < sizeof *info) return E_INVALIDARG;
  SIZE_T hint;
  QuerySampleHint(pipeline, &hint);
  *info = (WINBIO_EXTENDED_ENGINE_INFO){.Factor = WINBIO_TYPE_FINGERPRINT, .GeneralSamples = hint};
  return S_OK;
}

// An engine that serves several models would learn here which one it has.
static HRESULT AcceptPrivateSensorTypeInfo(WINBIO_PIPELINE *pipeline, UCHAR *type, SIZE_T size) {
  ENTER(type);
  return S_OK;
}

// The sample says only that a touch is in the chip.
static HRESULT AcceptSampleData(WINBIO_PIPELINE *pipeline, UCHAR *sample, SIZE_T size, WINBIO_BIR_PURPOSE purpose,
                                WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(sample && rejectDetail);
  *rejectDetail = 0;
  context->hasTouch = IsPurpose(purpose) && size > sizeof(WINBIO_BIR) + 5 && !memcmp(sample + size - 5, "touch", 5);
  return context->hasTouch ? S_OK : E_INVALIDARG;
}

static HRESULT IdentifyFeatureSetAuthenticated(WINBIO_PIPELINE *pipeline, UCHAR *nonce, SIZE_T nonceSize,
                                               WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE *finger,
                                               WINBIO_REJECT_DETAIL *rejectDetail, UCHAR **mac, SIZE_T *macSize) {
  ENTER(nonce && identity && finger && rejectDetail && mac && macSize);
  *mac = NULL;
  *macSize = *rejectDetail = 0;
  if (!context->hasTouch) return WINBIO_E_INVALID_DEVICE_STATE;
  HRESULT hr = AskChip(pipeline, CHIP_MATCH, nonce, nonceSize, &context->lent);
  if (FAILED(hr)) return hr;
  if (context->lent.DataSize <= ID_BYTES) return WINBIO_E_UNKNOWN_ID;
  *identity = SecureId(context->lent.Data);
  *finger = UNSPECIFIED_FINGER;
  *mac = context->lent.Data + ID_BYTES;
  *macSize = context->lent.DataSize - ID_BYTES;
  return S_OK;
}

static HRESULT CreateEnrollmentAuthenticated(WINBIO_PIPELINE *pipeline, UCHAR **nonce, SIZE_T *nonceSize) {
  ENTER(nonce && nonceSize);
  ClearContext(pipeline);
  HRESULT hr = AskChip(pipeline, CHIP_BEGIN, NULL, 0, &context->lent);
  context->enrolling = SUCCEEDED(hr);
  *nonce = context->lent.Data;
  *nonceSize = context->lent.DataSize;
  return hr;
}

static HRESULT SetEnrollmentParameters(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_ENROLLMENT_PARAMETERS *parameters) {
  ENTER(parameters);
  return context->enrolling ? S_OK : WINBIO_E_INVALID_DEVICE_STATE;
}

static HRESULT GetEnrollmentStatus(WINBIO_PIPELINE *pipeline, WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(rejectDetail);
  *rejectDetail = context->rejectDetail;
  if (!context->enrolling) return WINBIO_E_INVALID_DEVICE_STATE;
  return *rejectDetail ? WINBIO_E_BAD_CAPTURE : context->percent < 100 ? WINBIO_I_MORE_DATA : S_OK;
}

static HRESULT UpdateEnrollment(WINBIO_PIPELINE *pipeline, WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(rejectDetail);
  *rejectDetail = 0;
  if (!context->enrolling || !context->hasTouch) return WINBIO_E_INVALID_DEVICE_STATE;
  ChipReply reply;
  HRESULT hr = AskChip(pipeline, CHIP_UPDATE, NULL, 0, &reply);
  if (FAILED(hr)) return hr;
  context->percent = reply.Data[0];
  context->rejectDetail = reply.Data[1];
  return GetEnrollmentStatus(pipeline, rejectDetail);
}

static HRESULT QueryExtendedEnrollmentStatus(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_ENROLLMENT_STATUS *status,
                                             SIZE_T size) {
  ENTER(status);
  if (size < sizeof *status) return E_INVALIDARG;
  *status = (WINBIO_EXTENDED_ENROLLMENT_STATUS){WINBIO_E_INVALID_OPERATION, .Factor = WINBIO_TYPE_FINGERPRINT};
  if (!context->enrolling) return S_OK;
  status->TemplateStatus = GetEnrollmentStatus(pipeline, &status->RejectDetail);
  status->PercentComplete = context->percent;
  return S_OK;
}

static HRESULT CheckForDuplicate(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE *finger,
                                 BOOLEAN *duplicate) {
  ENTER(identity && finger && duplicate);
  ChipReply reply;
  HRESULT hr = AskChip(pipeline, CHIP_DUPLICATE, NULL, 0, &reply);
  *duplicate = reply.DataSize == ID_BYTES;
  if (*duplicate) *identity = SecureId(reply.Data), *finger = UNSPECIFIED_FINGER;
  return hr;
}

// The identity is the id that the host made of the nonce, and never the account's SID.
static HRESULT CommitEnrollment(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger,
                                UCHAR *payload, SIZE_T payloadSize) {
  ENTER(identity && (payload || !payloadSize));
  if (!context->enrolling) return WINBIO_E_INVALID_DEVICE_STATE;
  if (identity->Type != WINBIO_ID_TYPE_SECURE_ID || !IsOneFinger(finger) || payloadSize) return E_INVALIDARG;
  HRESULT hr = AskChip(pipeline, CHIP_COMMIT, identity->Value.SecureId, ID_BYTES, NULL);
  context->enrolling = FAILED(hr);
  return hr;
}

static WINBIO_ENGINE_INTERFACE table = {
    .Version = {6, 0},
    .Type = WINBIO_ADAPTER_TYPE_ENGINE,
    .Size = sizeof table,
    .AdapterId = {0x7d1e64a0, 0x3b52, 0x4c1f, {0x9a, 0x47, 0x2e, 0x80, 0x51, 0xc6, 0x0b, 0x12}},
    COMMON_SLOTS,
    .QueryIndexVectorSize = QueryIndexVectorSize,
    .QuerySampleHint = QuerySampleHint,
    .AcceptSampleData = AcceptSampleData,
    .UpdateEnrollment = UpdateEnrollment,
    .GetEnrollmentStatus = GetEnrollmentStatus,
    .CheckForDuplicate = CheckForDuplicate,
    .CommitEnrollment = CommitEnrollment,
    .DiscardEnrollment = ClearContext,
    .SetEnrollmentParameters = SetEnrollmentParameters,
    .QueryExtendedEnrollmentStatus = QueryExtendedEnrollmentStatus,
    .RefreshCache = NothingToDo,
    .AcceptPrivateSensorTypeInfo = AcceptPrivateSensorTypeInfo,
    .CreateEnrollmentAuthenticated = CreateEnrollmentAuthenticated,
    .IdentifyFeatureSetAuthenticated = IdentifyFeatureSetAuthenticated,
    // A secure unit has no use for the plain functions, and no template or picture leaves the chip.
    .QueryPreferredFormat = ABSENT,
    .QueryHashAlgorithms = ABSENT,
    .SetHashAlgorithm = ABSENT,
    .ExportEngineData = ABSENT,
    .VerifyFeatureSet = ABSENT,
    .IdentifyFeatureSet = ABSENT,
    .CreateEnrollment = ABSENT,
    .GetEnrollmentHash = ABSENT,
    .SelectCalibrationFormat = ABSENT,
    .QueryCalibrationData = ABSENT,
    .SetAccountPolicy = ABSENT,
    .CreateKey = ABSENT,
    .IdentifyFeatureSetSecure = ABSENT,
};

HRESULT WbioQueryEngineInterface(WINBIO_ENGINE_INTERFACE **result) {
  if (!result) return E_POINTER;
  *result = &table;
  return S_OK;
}
