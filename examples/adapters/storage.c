// A storage adapter that keeps its records in memory, and writes them all to one file at each change.
#define CONTEXT_OF(pipeline) ((pipeline)->StorageContext)
#include <stdio.h>

#include "winbio.h"

#define CAPACITY 4096
#define MAX_BLOB_BYTES (1 << 24)
#define MAX_PATH_UNITS 1024
#define MAGIC "RBEXDB1"

// The file is a Header and then the records. Each is a Record, its index vector, its template and its payload.
typedef struct {
  char magic[8];
  GUID id, format;
  ULONG indexLength, count;
} Header;

typedef struct {
  WINBIO_IDENTITY identity;
  ULONG finger, templateSize, payloadSize;
  UCHAR data[];
} Record;

typedef struct {
  BOOL open;
  WCHAR path[MAX_PATH_UNITS];
  Header header;
  Record *records[CAPACITY], *results[CAPACITY];
  SIZE_T resultCount, cursor;
} Context;

#include "common.h"

#define ENTER_OPEN(pointers) \
  ENTER(pointers);           \
  if (!context->open) return WINBIO_E_INVALID_DEVICE_STATE

#ifdef _WIN32
#define OpenPath(path, mode) _wfopen(path, L"" mode)
#define RemovePath _wremove
#else
// Paths are UTF-16 for a shared object too.
static char *Utf8(const WCHAR *path, char *result) {
  char *at = result;
  for (; *path && at < result + 3 * MAX_PATH_UNITS; path++) {
    ULONG point = *path;
    if (point >> 10 == 0x36 && path[1]) point = 0x10000 + ((point & 0x3FF) << 10 | (*++path & 0x3FF));
    int more = (point > 0x7F) + (point > 0x7FF) + (point > 0xFFFF);
    *at++ = "\x00\xC0\xE0\xF0"[more] | point >> 6 * more;
    while (more--) *at++ = 0x80 | (point >> 6 * more & 0x3F);
  }
  return result;
}
#define OpenPath(path, mode) fopen(Utf8(path, (char[3 * MAX_PATH_UNITS + 4]){0}), mode)
#define RemovePath(path) remove(Utf8(path, (char[3 * MAX_PATH_UNITS + 4]){0}))
#endif

static SIZE_T IndexSize(const Context *context) { return context->header.indexLength * sizeof(ULONG); }

static SIZE_T DataSize(const Context *context, const Record *record) {
  return IndexSize(context) + record->templateSize + record->payloadSize;
}

static HRESULT Save(const Context *context) {
  FILE *file = OpenPath(context->path, "wb");
  if (!file) return WINBIO_E_DATABASE_WRITE_ERROR;
  BOOL written = fwrite(&context->header, sizeof(Header), 1, file);
  for (ULONG i = 0; written && i < context->header.count; i++)
    written = fwrite(context->records[i], sizeof(Record) + DataSize(context, context->records[i]), 1, file);
  return !fclose(file) && written ? S_OK : WINBIO_E_DATABASE_WRITE_ERROR;
}

static BOOL ReadHeader(FILE *file, const GUID *id, Header *header) {
  return fread(header, sizeof *header, 1, file) && !memcmp(header->magic, MAGIC, sizeof MAGIC) &&
         !memcmp(&header->id, id, sizeof *id) && header->count <= CAPACITY && header->indexLength <= MAX_BLOB_BYTES;
}

static Record *ReadRecord(FILE *file, const Context *context) {
  Record head;
  if (!fread(&head, sizeof head, 1, file) || head.templateSize > MAX_BLOB_BYTES || head.payloadSize > MAX_BLOB_BYTES)
    return NULL;
  Record *record = malloc(sizeof head + DataSize(context, &head));
  if (record && fread(record->data, DataSize(context, &head), 1, file)) return memcpy(record, &head, sizeof head);
  free(record);
  return NULL;
}

static void Unload(WINBIO_PIPELINE *pipeline, Context *context) {
  for (ULONG i = 0; i < CAPACITY; i++) free(context->records[i]);
  memset(context, 0, sizeof *context);
  pipeline->StorageHandle = INVALID_HANDLE_VALUE;
}

static HRESULT KeepPath(Context *context, const WCHAR *path) {
  if (context->open) return WINBIO_E_INVALID_DEVICE_STATE;
  for (int i = 0; i < MAX_PATH_UNITS; i++)
    if (!(context->path[i] = path[i])) return S_OK;
  return E_INVALIDARG;
}

static HRESULT Attach(WINBIO_PIPELINE *pipeline) {
  if (!pipeline) return E_POINTER;
  if (pipeline->StorageContext || pipeline->StorageHandle != INVALID_HANDLE_VALUE) return WINBIO_E_INVALID_DEVICE_STATE;
  pipeline->StorageContext = calloc(1, sizeof(Context));
  return pipeline->StorageContext ? S_OK : E_OUTOFMEMORY;
}

static HRESULT Detach(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  Unload(pipeline, context);
  free(context);
  pipeline->StorageContext = NULL;
  return S_OK;
}

static HRESULT ClearContext(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  context->resultCount = context->cursor = 0;
  return S_OK;
}

static HRESULT CreateDatabase(WINBIO_PIPELINE *pipeline, GUID *id, ULONG factor, GUID *format, const WCHAR *path,
                              const WCHAR *connect, SIZE_T indexLength, SIZE_T initialSize) {
  ENTER(id && format && path && connect);
  HRESULT hr = KeepPath(context, path);
  if (FAILED(hr)) return hr;
  FILE *existing = OpenPath(path, "rb");
  if (existing) {
    fclose(existing);
    return WINBIO_E_DATABASE_ALREADY_EXISTS;
  }
  context->header = (Header){MAGIC, *id, *format, indexLength};
  context->open = SUCCEEDED(Save(context));
  return context->open ? S_OK : WINBIO_E_DATABASE_CANT_CREATE;
}

static HRESULT OpenDatabase(WINBIO_PIPELINE *pipeline, GUID *id, const WCHAR *path, const WCHAR *connect) {
  ENTER(id && path && connect);
  HRESULT hr = KeepPath(context, path);
  if (FAILED(hr)) return hr;
  FILE *file = OpenPath(path, "rb");
  if (!file) return WINBIO_E_DATABASE_CANT_FIND;
  BOOL whole = ReadHeader(file, id, &context->header);
  for (ULONG i = 0; whole && i < context->header.count; i++) whole = !!(context->records[i] = ReadRecord(file, context));
  fclose(file);
  if (!whole) Unload(pipeline, context);
  context->open = whole;
  return whole ? S_OK : WINBIO_E_DATABASE_CORRUPTED;
}

static HRESULT CloseDatabase(WINBIO_PIPELINE *pipeline) {
  ENTER_OPEN(TRUE);
  Unload(pipeline, context);
  return S_OK;
}

static HRESULT EraseDatabase(WINBIO_PIPELINE *pipeline, GUID *id, const WCHAR *path, const WCHAR *connect) {
  ENTER(id && path && connect);
  FILE *file = OpenPath(path, "rb");
  if (!file) return WINBIO_E_DATABASE_CANT_FIND;
  Header header;
  BOOL isThatDatabase = ReadHeader(file, id, &header);
  fclose(file);
  if (!isThatDatabase) return WINBIO_E_DATABASE_CORRUPTED;
  if (RemovePath(path)) return WINBIO_E_DATABASE_CANT_ERASE;
  if (!memcmp(&context->header.id, id, sizeof *id)) Unload(pipeline, context);
  return S_OK;
}

static HRESULT GetDataFormat(WINBIO_PIPELINE *pipeline, GUID *format, WINBIO_VERSION *version) {
  ENTER_OPEN(format && version);
  *format = context->header.format;
  *version = (WINBIO_VERSION){1, 0};
  return S_OK;
}

static HRESULT GetDatabaseSize(WINBIO_PIPELINE *pipeline, SIZE_T *available, SIZE_T *total) {
  ENTER_OPEN(available && total);
  *available = CAPACITY - context->header.count;
  *total = context->header.count;
  return S_OK;
}

static BOOL IsWildcard(const WINBIO_IDENTITY *identity) {
  return identity->Type == WINBIO_ID_TYPE_WILDCARD && identity->Value.Wildcard == WINBIO_IDENTITY_WILDCARD;
}

static BOOL IsFilter(const WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger) {
  return (IsWildcard(identity) || IsSubject(identity)) && finger != WINBIO_SUBTYPE_NO_INFORMATION;
}

static BOOL HasFinger(const Record *record, WINBIO_BIOMETRIC_SUBTYPE finger) {
  return finger == WINBIO_SUBTYPE_ANY || finger == record->finger;
}

static BOOL HasSubject(const Record *record, const WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger) {
  if (!HasFinger(record, finger) || IsWildcard(identity)) return HasFinger(record, finger);
  // The rest of the union holds anything.
  SIZE_T size = identity->Type == WINBIO_ID_TYPE_GUID ? sizeof(GUID) : sizeof(ULONG) + identity->Value.AccountSid.Size;
  return identity->Type == record->identity.Type && !memcmp(&identity->Value, &record->identity.Value, size);
}

static HRESULT AddRecord(WINBIO_PIPELINE *pipeline, WINBIO_STORAGE_RECORD *given) {
  ENTER_OPEN(given && given->Identity && given->TemplateBlob && (given->PayloadBlob || !given->PayloadBlobSize) &&
             (given->IndexVector || !given->IndexElementCount));
  if (!IsSubject(given->Identity) || !IsOneFinger(given->SubFactor) || !given->TemplateBlobSize ||
      given->TemplateBlobSize > MAX_BLOB_BYTES || given->PayloadBlobSize > MAX_BLOB_BYTES)
    return E_INVALIDARG;
  if (given->IndexElementCount != context->header.indexLength) return WINBIO_E_DATABASE_BAD_INDEX_VECTOR;
  for (ULONG i = 0; i < context->header.count; i++)
    if (HasSubject(context->records[i], given->Identity, given->SubFactor)) return WINBIO_E_DUPLICATE_ENROLLMENT;
  if (context->header.count == CAPACITY) return WINBIO_E_DATABASE_FULL;

  Record head = {*given->Identity, given->SubFactor, given->TemplateBlobSize, given->PayloadBlobSize};
  Record *record = malloc(sizeof head + DataSize(context, &head));
  if (!record) return E_OUTOFMEMORY;
  *record = head;
  UCHAR *template = record->data + IndexSize(context);
  if (given->IndexElementCount) memcpy(record->data, given->IndexVector, IndexSize(context));
  memcpy(template, given->TemplateBlob, head.templateSize);
  if (head.payloadSize) memcpy(template + head.templateSize, given->PayloadBlob, head.payloadSize);
  context->records[context->header.count++] = record;
  HRESULT hr = Save(context);
  if (FAILED(hr)) {
    context->records[--context->header.count] = NULL;
    free(record);
  }
  return hr;
}

static HRESULT DeleteRecord(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger) {
  ENTER_OPEN(identity);
  if (!IsFilter(identity, finger)) return E_INVALIDARG;
  // The caller's identity may be one that GetCurrentRecord lent, and that is about to be freed.
  const WINBIO_IDENTITY subject = *identity;
  const ULONG before = context->header.count;
  context->header.count = 0;
  for (ULONG i = 0; i < before; i++) {
    Record *record = context->records[i];
    context->records[i] = NULL;
    if (HasSubject(record, &subject, finger)) free(record);
    else context->records[context->header.count++] = record;
  }
  if (context->header.count == before) return WINBIO_E_DATABASE_NO_SUCH_RECORD;
  ClearContext(pipeline);
  return Save(context);
}

static HRESULT QueryBySubject(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, WINBIO_BIOMETRIC_SUBTYPE finger) {
  ENTER_OPEN(identity);
  if (!IsFilter(identity, finger)) return E_INVALIDARG;
  ClearContext(pipeline);
  for (ULONG i = 0; i < context->header.count; i++)
    if (HasSubject(context->records[i], identity, finger)) context->results[context->resultCount++] = context->records[i];
  return context->resultCount ? S_OK : WINBIO_E_DATABASE_NO_RESULTS;
}

static HRESULT QueryByContent(WINBIO_PIPELINE *pipeline, WINBIO_BIOMETRIC_SUBTYPE finger, ULONG *index, SIZE_T length) {
  ENTER_OPEN(index || !length);
  if (finger == WINBIO_SUBTYPE_NO_INFORMATION) return E_INVALIDARG;
  if (length != context->header.indexLength) return WINBIO_E_DATABASE_BAD_INDEX_VECTOR;
  ClearContext(pipeline);
  for (ULONG i = 0; i < context->header.count; i++) {
    Record *record = context->records[i];
    if (HasFinger(record, finger) && (!length || !memcmp(record->data, index, IndexSize(context))))
      context->results[context->resultCount++] = record;
  }
  return context->resultCount ? S_OK : WINBIO_E_DATABASE_NO_RESULTS;
}

static HRESULT GetRecordCount(WINBIO_PIPELINE *pipeline, SIZE_T *count) {
  ENTER_OPEN(count);
  *count = context->resultCount;
  return *count ? S_OK : WINBIO_E_DATABASE_NO_RESULTS;
}

static HRESULT FirstRecord(WINBIO_PIPELINE *pipeline) {
  ENTER_OPEN(TRUE);
  context->cursor = 0;
  return context->resultCount ? S_OK : WINBIO_E_DATABASE_NO_RESULTS;
}

static HRESULT NextRecord(WINBIO_PIPELINE *pipeline) {
  ENTER_OPEN(TRUE);
  if (!context->resultCount) return WINBIO_E_DATABASE_NO_RESULTS;
  if (context->cursor + 1 == context->resultCount) return WINBIO_E_DATABASE_NO_MORE_RECORDS;
  context->cursor++;
  return S_OK;
}

static HRESULT GetCurrentRecord(WINBIO_PIPELINE *pipeline, WINBIO_STORAGE_RECORD *result) {
  ENTER_OPEN(result);
  if (!context->resultCount) return WINBIO_E_DATABASE_NO_RESULTS;
  Record *record = context->results[context->cursor];
  UCHAR *template = record->data + IndexSize(context);
  *result = (WINBIO_STORAGE_RECORD){
      .Identity = &record->identity,
      .SubFactor = record->finger,
      .IndexVector = context->header.indexLength ? (ULONG *)record->data : NULL,
      .IndexElementCount = context->header.indexLength,
      .TemplateBlob = template,
      .TemplateBlobSize = record->templateSize,
      .PayloadBlob = record->payloadSize ? template + record->templateSize : NULL,
      .PayloadBlobSize = record->payloadSize,
  };
  return S_OK;
}

static HRESULT QueryExtendedInfo(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_STORAGE_INFO *info, SIZE_T size) {
  ENTER(info);
  if (size < sizeof *info) return E_INVALIDARG;
  *info = (WINBIO_EXTENDED_STORAGE_INFO){.Factor = WINBIO_TYPE_FINGERPRINT};
  return S_OK;
}

static WINBIO_STORAGE_INTERFACE table = {
    .Version = {3, 0},
    .Type = WINBIO_ADAPTER_TYPE_STORAGE,
    .Size = sizeof table,
    .AdapterId = {0x7d1e64a0, 0x3b52, 0x4c1f, {0x9a, 0x47, 0x2e, 0x80, 0x51, 0xc6, 0x0b, 0x03}},
    COMMON_SLOTS,
    .CreateDatabase = CreateDatabase,
    .EraseDatabase = EraseDatabase,
    .OpenDatabase = OpenDatabase,
    .CloseDatabase = CloseDatabase,
    .GetDataFormat = GetDataFormat,
    .GetDatabaseSize = GetDatabaseSize,
    .AddRecord = AddRecord,
    .DeleteRecord = DeleteRecord,
    .QueryBySubject = QueryBySubject,
    .QueryByContent = QueryByContent,
    .GetRecordCount = GetRecordCount,
    .FirstRecord = FirstRecord,
    .NextRecord = NextRecord,
    .GetCurrentRecord = GetCurrentRecord,
};

HRESULT WbioQueryStorageInterface(WINBIO_STORAGE_INTERFACE **result) {
  if (!result) return E_POINTER;
  *result = &table;
  return S_OK;
}
