// windows.h, or as much of it as lets the same adapter build as a shared object.
#pragma once
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define EXPORT __declspec(dllexport)
#else
#include <stdint.h>
#include <unistd.h>
#define EXPORT __attribute__((visibility("default")))

typedef int8_t CHAR;
typedef uint8_t UCHAR, BOOLEAN;
typedef uint16_t USHORT, WCHAR;
typedef int32_t BOOL, HRESULT;
typedef uint32_t ULONG, DWORD;
typedef uint64_t ULONGLONG;
typedef size_t SIZE_T;
typedef void *PVOID, *HANDLE;
typedef struct { ULONG Data1; USHORT Data2, Data3; UCHAR Data4[8]; } GUID;
typedef struct { SIZE_T Internal, InternalHigh; DWORD Offset, OffsetHigh; HANDLE hEvent; } OVERLAPPED;

#define TRUE 1
#define FALSE 0
#define INVALID_HANDLE_VALUE ((HANDLE)-1)
#define FAILED(hr) ((HRESULT)(hr) < 0)
#define SUCCEEDED(hr) ((HRESULT)(hr) >= 0)
#define HRESULT_FROM_WIN32(error) ((HRESULT)(0x80070000 | (error)))
#define ERROR_INVALID_FUNCTION 1
#define ERROR_NOT_SUPPORTED 50
#define ERROR_OPERATION_ABORTED 995
#define ERROR_IO_INCOMPLETE 996
#define ERROR_IO_PENDING 997
#define ERROR_CANCELLED 1223

// The bench frees what an adapter gives it with free().
#define GetProcessHeap() NULL
#define HeapAlloc(heap, flags, size) calloc(1, size)

// There are no events. An OVERLAPPED is signalled while Internal is not STATUS_PENDING.
#define STATUS_PENDING 0x103
#define STATUS_CANCELLED 0xC0000120
#define CreateEventW(attributes, manual, signalled, name) ((HANDLE)1)
#define CloseHandle(event) ((void)(event))
#define HasOverlappedIoCompleted(overlapped) (__atomic_load_n(&(overlapped)->Internal, __ATOMIC_ACQUIRE) != STATUS_PENDING)

// What the pipeline's SensorHandle points to. The arguments are Win32's, and the result is the error code.
typedef struct {
  DWORD (*DeviceIoControl)(HANDLE, DWORD, void *, DWORD, void *, DWORD, DWORD *, OVERLAPPED *);
  DWORD (*CancelIoEx)(HANDLE, OVERLAPPED *);
  DWORD (*CancelIo)(HANDLE);
} RIDGEBENCH_DEVICE;

static inline DWORD *LastError(void) {
  static _Thread_local DWORD error;
  return &error;
}

#define GetLastError() (*LastError())

static inline BOOL DeviceIoControl(HANDLE device, DWORD code, void *input, DWORD inputSize, void *output,
                                   DWORD outputSize, DWORD *returned, OVERLAPPED *overlapped) {
  RIDGEBENCH_DEVICE *functions = device;
  *LastError() = functions->DeviceIoControl(device, code, input, inputSize, output, outputSize, returned, overlapped);
  return !GetLastError();
}

static inline BOOL CancelIoEx(HANDLE device, OVERLAPPED *overlapped) {
  return !(*LastError() = ((RIDGEBENCH_DEVICE *)device)->CancelIoEx(device, overlapped));
}

static inline BOOL CancelIo(HANDLE device) { return !(*LastError() = ((RIDGEBENCH_DEVICE *)device)->CancelIo(device)); }

static inline BOOL GetOverlappedResult(HANDLE device, OVERLAPPED *overlapped, DWORD *returned, BOOL wait) {
  while (!HasOverlappedIoCompleted(overlapped)) {
    if (!wait) return !(*LastError() = ERROR_IO_INCOMPLETE);
    usleep(200);
  }
  *returned = overlapped->InternalHigh;
  // Any other status carries its Win32 error in the low 16 bits.
  *LastError() = overlapped->Internal == STATUS_CANCELLED ? ERROR_OPERATION_ABORTED : overlapped->Internal & 0xFFFF;
  return !GetLastError();
}
#endif
