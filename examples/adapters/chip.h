// The vendor IOCTLs of virtual:chip, as in native-bridge/secure-chip/requests.ts. Your sensor has its own.
#pragma once
#include "winbio.h"

#define ID_BYTES 32
#define MAX_IDS 256

enum { CHIP_HINT, CHIP_BEGIN, CHIP_UPDATE, CHIP_DUPLICATE, CHIP_COMMIT, CHIP_DISCARD, CHIP_MATCH, CHIP_LIST, CHIP_REMOVE, CHIP_ERASE };

// The chip keeps no finger positions. The host knows which finger each id is.
#define UNSPECIFIED_FINGER 0xF5

typedef struct {
  ULONG PayloadSize;
  HRESULT WinBioHresult;
  ULONG DataSize;
  UCHAR Data[MAX_IDS * ID_BYTES];
} ChipReply;

// `reply` may be NULL. Its DataSize is 0 after a failure.
static inline HRESULT AskChip(WINBIO_PIPELINE *pipeline, int request, const void *input, DWORD inputSize, ChipReply *reply) {
  ChipReply unused;
  if (!reply) reply = &unused;
  HANDLE device = pipeline->SensorHandle;
  OVERLAPPED overlapped = {.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL)};
  DWORD code = IOCTL_BIOMETRIC_VENDOR + 0x100 + 4 * request, returned = 0;
  BOOL done = DeviceIoControl(device, code, (void *)input, inputSize, reply, sizeof *reply, &returned, &overlapped);
  if (!done && GetLastError() == ERROR_IO_PENDING) done = GetOverlappedResult(device, &overlapped, &returned, TRUE);
  CloseHandle(overlapped.hEvent);
  const DWORD start = offsetof(ChipReply, Data);
  HRESULT hr = done && returned >= start && reply->DataSize <= returned - start ? reply->WinBioHresult : WINBIO_E_DEVICE_FAILURE;
  if (FAILED(hr)) reply->DataSize = 0;
  return hr;
}

static inline WINBIO_IDENTITY SecureId(const UCHAR *id) {
  WINBIO_IDENTITY identity = {WINBIO_ID_TYPE_SECURE_ID};
  memcpy(identity.Value.SecureId, id, ID_BYTES);
  return identity;
}

// For any slot. On x64 the caller removes the arguments, so one function will do.
static inline HRESULT NotImplemented(WINBIO_PIPELINE *pipeline) { return pipeline ? E_NOTIMPL : E_POINTER; }
#define ABSENT (void *)NotImplemented
