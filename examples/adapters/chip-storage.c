// A secure chip's storage adapter. The templates are in the chip, each under its enrollment id, so there is no file.
#define CONTEXT_OF(pipeline) ((pipeline)->StorageContext)
#include "chip.h"

typedef struct {
  WINBIO_IDENTITY results[MAX_IDS];
  SIZE_T count, cursor;
} Context;

#include "common.h"

static HRESULT Attach(WINBIO_PIPELINE *pipeline) {
  if (!pipeline) return E_POINTER;
  if (pipeline->StorageContext || pipeline->StorageHandle != INVALID_HANDLE_VALUE) return WINBIO_E_INVALID_DEVICE_STATE;
  pipeline->StorageContext = calloc(1, sizeof(Context));
  return pipeline->StorageContext ? S_OK : E_OUTOFMEMORY;
}

static HRESULT Detach(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  free(context);
  pipeline->StorageContext = NULL;
  pipeline->StorageHandle = INVALID_HANDLE_VALUE;
  return S_OK;
}

static HRESULT ClearContext(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  context->count = context->cursor = 0;
  return S_OK;
}

static HRESULT NotifyDatabaseChange(WINBIO_PIPELINE *pipeline, BOOLEAN recordsAdded) { return ClearContext(pipeline); }

static HRESULT OpenDatabase(WINBIO_PIPELINE *pipeline, GUID *id, const WCHAR *path, const WCHAR *connect) {
  return id && path ? ClearContext(pipeline) : E_POINTER;
}

// The chip erases itself only when it is given the right words, which the bench passes as the connect string.
static HRESULT EraseDatabase(WINBIO_PIPELINE *pipeline, GUID *id, const WCHAR *path, const WCHAR *connect) {
  ENTER(id && path && connect);
  char words[64];
  DWORD length = 0;
  for (; connect[length] && length < sizeof words; length++) words[length] = connect[length];
  return AskChip(pipeline, CHIP_ERASE, words, length, NULL);
}

static HRESULT DeleteRecord(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger) {
  ENTER(identity);
  if (identity->Type != WINBIO_ID_TYPE_SECURE_ID) return IsSubject(identity) ? WINBIO_E_DATABASE_NO_SUCH_RECORD : E_INVALIDARG;
  return AskChip(pipeline, CHIP_REMOVE, identity->Value.SecureId, ID_BYTES, NULL);
}

static HRESULT FirstRecord(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  context->cursor = 0;
  return context->count ? S_OK : WINBIO_E_DATABASE_NO_RESULTS;
}

static HRESULT QueryBySubject(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger) {
  ENTER(identity);
  context->count = 0;
  const BOOL all = identity->Type == WINBIO_ID_TYPE_WILDCARD;
  if (!all && identity->Type != WINBIO_ID_TYPE_SECURE_ID) return IsSubject(identity) ? E_NOTIMPL : E_INVALIDARG;
  ChipReply reply;
  HRESULT hr = AskChip(pipeline, CHIP_LIST, NULL, 0, &reply);
  for (const UCHAR *id = reply.Data; id + ID_BYTES <= reply.Data + reply.DataSize; id += ID_BYTES)
    if (all || !memcmp(id, identity->Value.SecureId, ID_BYTES)) context->results[context->count++] = SecureId(id);
  return FAILED(hr) ? hr : FirstRecord(pipeline);
}

static HRESULT GetRecordCount(WINBIO_PIPELINE *pipeline, SIZE_T *count) {
  ENTER(count);
  *count = context->count;
  return *count ? S_OK : WINBIO_E_DATABASE_NO_RESULTS;
}

static HRESULT NextRecord(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  if (!context->count) return WINBIO_E_DATABASE_NO_RESULTS;
  if (context->cursor + 1 == context->count) return WINBIO_E_DATABASE_NO_MORE_RECORDS;
  context->cursor++;
  return S_OK;
}

static HRESULT GetCurrentRecord(WINBIO_PIPELINE *pipeline, WINBIO_STORAGE_RECORD *record) {
  ENTER(record);
  if (!context->count) return WINBIO_E_DATABASE_NO_RESULTS;
  *record = (WINBIO_STORAGE_RECORD){&context->results[context->cursor], UNSPECIFIED_FINGER};
  return S_OK;
}

static HRESULT QueryExtendedInfo(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_STORAGE_INFO *info, SIZE_T size) {
  ENTER(info);
  if (size < sizeof *info) return E_INVALIDARG;
  *info = (WINBIO_EXTENDED_STORAGE_INFO){WINBIO_CAPABILITY_DATABASE, WINBIO_TYPE_FINGERPRINT};
  return S_OK;
}

static WINBIO_STORAGE_INTERFACE table = {
    .Version = {5, 0},
    .Type = WINBIO_ADAPTER_TYPE_STORAGE,
    .Size = sizeof table,
    .AdapterId = {0x7d1e64a0, 0x3b52, 0x4c1f, {0x9a, 0x47, 0x2e, 0x80, 0x51, 0xc6, 0x0b, 0x13}},
    COMMON_SLOTS,
    .OpenDatabase = OpenDatabase,
    .CloseDatabase = ClearContext,
    .EraseDatabase = EraseDatabase,
    .DeleteRecord = DeleteRecord,
    .QueryBySubject = QueryBySubject,
    .GetRecordCount = GetRecordCount,
    .FirstRecord = FirstRecord,
    .NextRecord = NextRecord,
    .GetCurrentRecord = GetCurrentRecord,
    .NotifyDatabaseChange = NotifyDatabaseChange,
    // The store always exists, and only the chip writes and searches it.
    .CreateDatabase = ABSENT,
    .GetDataFormat = ABSENT,
    .GetDatabaseSize = ABSENT,
    .AddRecord = ABSENT,
    .QueryByContent = ABSENT,
};

HRESULT WbioQueryStorageInterface(WINBIO_STORAGE_INTERFACE **result) {
  if (!result) return E_POINTER;
  *result = &table;
  return S_OK;
}
