// The example engine, with the needs of one that ships: a private IOCTL, a registry value, a DLL that it loads by its
// full path, and a sample layout of its own.
#define WbioQueryEngineInterface QueryPlainEngine
#include "../adapters/engine.c"
#undef WbioQueryEngineInterface

#define IOCTL_GET_KEY 0x220000

// The pixels follow, masked with the driver's key.
typedef struct {
  char magic[4];
  USHORT width, height;
} Frame;

static DWORD minimumMinutiae;
static UCHAR key[16];
static void (*Unmask)(UCHAR *pixels, SIZE_T count, const UCHAR key[16]);

static BOOL ReadSettings(void) {
  DWORD size = sizeof minimumMinutiae;
  return RegGetValueW(HKEY_LOCAL_MACHINE, L"Software\\Example\\Fingerprint", L"MinimumMinutiae", RRF_RT_REG_DWORD, NULL,
                      &minimumMinutiae, &size) == ERROR_SUCCESS;
}

static BOOL LoadDecoder(void) {
  HMODULE decoder = LoadLibraryW(L"C:\\Windows\\System32\\WinBioPlugIns\\ExampleDecoder.dll");
  return decoder && (Unmask = (void *)GetProcAddress(decoder, "Unmask"));
}

static BOOL FetchKey(HANDLE sensor) {
  OVERLAPPED overlapped = {.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL)};
  DWORD size = 0;
  const BOOL started = DeviceIoControl(sensor, IOCTL_GET_KEY, NULL, 0, key, sizeof key, NULL, &overlapped) ||
                       GetLastError() == ERROR_IO_PENDING;
  const BOOL done = started && GetOverlappedResult(sensor, &overlapped, &size, TRUE);
  CloseHandle(overlapped.hEvent);
  return done && size == sizeof key;
}

static HRESULT AttachToDriver(WINBIO_PIPELINE *pipeline) {
  if (!pipeline) return E_POINTER;
  return ReadSettings() && LoadDecoder() && FetchKey(pipeline->SensorHandle) ? Attach(pipeline) : E_UNEXPECTED;
}

static HRESULT AcceptFrame(WINBIO_PIPELINE *pipeline, UCHAR *sample, SIZE_T size, WINBIO_BIR_PURPOSE purpose,
                           WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(sample && rejectDetail);
  *rejectDetail = 0;
  context->work.hasFeatures = FALSE;
  Frame frame;
  if (!IsPurpose(purpose) || !CopyOut(&frame, sizeof frame, sample, size, 0) || memcmp(frame.magic, "EXFP", 4))
    return E_INVALIDARG;
  const SIZE_T count = (SIZE_T)frame.width * frame.height;
  if (!count || count > size - sizeof frame) return E_INVALIDARG;

  UCHAR *pixels = Duplicate(sample + sizeof frame, count);
  if (pixels) Unmask(pixels, count, key);
  const BOOL extracted = pixels && Extract(pixels, frame.width, frame.height, &context->work.features);
  free(pixels);
  if (!extracted) return E_OUTOFMEMORY;
  context->work.purpose = purpose;
  context->work.hasFeatures = context->work.features.count >= minimumMinutiae;
  if (!context->work.hasFeatures) *rejectDetail = WINBIO_FP_POOR_QUALITY;
  return *rejectDetail ? WINBIO_E_BAD_CAPTURE : S_OK;
}

EXPORT HRESULT WbioQueryEngineInterface(WINBIO_ENGINE_INTERFACE **result) {
  table.AdapterId.Data4[7] = 0x12;
  table.Attach = AttachToDriver;
  table.AcceptSampleData = AcceptFrame;
  return QueryPlainEngine(result);
}
