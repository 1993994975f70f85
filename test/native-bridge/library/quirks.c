// All three example adapters in one library, with the quirks and faults that QUIRK names.
#include <stdio.h>

#include "winbio.h"
#ifndef _WIN32
#include <pthread.h>
#endif

static WINBIO_SENSOR_INTERFACE *sensor, plainSensor;
static WINBIO_ENGINE_INTERFACE *engine, plainEngine;
static WINBIO_STORAGE_INTERFACE *storage, plainStorage;

static int Has(const char *quirk) { return getenv("QUIRK") && strstr(getenv("QUIRK"), quirk); }

#ifdef _WIN32
typedef HANDLE Thread;
static Thread Start(void *(*run)(void *), void *argument) { return CreateThread(0, 0, (void *)run, argument, 0, 0); }
static void Join(Thread thread) { WaitForSingleObject(thread, INFINITE); }
#define ThisThread() ((SIZE_T)GetCurrentThreadId())
#else
typedef pthread_t Thread;
static Thread Start(void *(*run)(void *), void *argument) {
  Thread thread;
  pthread_create(&thread, NULL, run, argument);
  return thread;
}
static void Join(Thread thread) { pthread_join(thread, NULL); }
#define ThisThread() ((SIZE_T)pthread_self())
#define Sleep(milliseconds) usleep(1000 * (milliseconds))
#endif

static int *volatile nowhere;
static void Crash(void) { *nowhere = 1; }

static HRESULT Attach(WINBIO_PIPELINE *pipeline) {
  printf("attaching");
  if (Has("crash-in-attach")) Crash();
  if (Has("exit")) exit(0);
  while (Has("hang")) Sleep(50);
  return plainEngine.Attach(pipeline);
}

static HRESULT CrashingRecord(WINBIO_PIPELINE *pipeline, WINBIO_STORAGE_RECORD *record) {
  Crash();
  return S_OK;
}

#ifdef _WIN32
EXCEPTION_DISPOSITION Resume(void *record, void *frame, void *context, void *dispatch) { return ExceptionContinueExecution; }

// As a C++ adapter that throws and catches does.
__attribute__((noinline)) static void RaiseAndHandle(void) {
  __asm__(".seh_handler Resume, @except");
  RaiseException(1, 0, 0, NULL);
  puts("handled");
}
#endif

static SIZE_T callingThread;

static HRESULT Activate(WINBIO_PIPELINE *pipeline) {
  fprintf(stderr, "on stderr\n");
#ifdef _WIN32
  RaiseAndHandle();
  OutputDebugStringA("to the debugger\n");
  DWORD size;
  if (!DeviceIoControl(INVALID_HANDLE_VALUE, 0, 0, 0, 0, 0, &size, 0)) printf("other handle: %d\n", GetLastError() != 0);
#endif
  SIZE_T hint = 0;
  pipeline->EngineInterface->QuerySampleHint(pipeline, &hint);
  printf("own table: %d\n", (int)hint);
  HRESULT (*notify)(WINBIO_PIPELINE *, BOOLEAN) = pipeline->StorageInterface->NotifyDatabaseChange;
  printf("version %d: %x\n", pipeline->StorageInterface->Version.MajorVersion, (unsigned)notify(pipeline, TRUE));
  printf("version 5 slot: %d\n", pipeline->StorageInterface->UpdateRecordBegin != NULL);
  printf("null: %x\n", (unsigned)pipeline->StorageInterface->GetRecordCount(pipeline, NULL));
  WINBIO_BLANK_PAYLOAD reply;
  DWORD returned;
  if (!DeviceIoControl(pipeline->SensorHandle, 0x442F00, NULL, 0, &reply, sizeof reply, &returned, NULL))
    printf("unknown code: %d\n", (int)GetLastError());
  return S_OK;
}

static HRESULT NotifyDatabaseChange(WINBIO_PIPELINE *pipeline, BOOLEAN added) { return 0x40 + added; }

// The engine asks the storage from a thread of its own, and waits for that thread.
static void *CheckOnThread(void *argument) {
  void **args = argument;
  callingThread = ThisThread();
  return args[4] = (void *)(SIZE_T)(ULONG)plainEngine.CheckForDuplicate(args[0], args[1], args[2], args[3]);
}

static HRESULT CheckForDuplicate(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *identity, UCHAR *finger, BOOLEAN *duplicate) {
  void *args[] = {pipeline, identity, finger, duplicate, NULL};
  Join(Start(CheckOnThread, args));
  callingThread = 0;
  return (HRESULT)(SIZE_T)args[4];
}

// A lock that the caller holds would deadlock on any other thread.
static HRESULT QueryByContent(WINBIO_PIPELINE *pipeline, UCHAR finger, ULONG *index, SIZE_T length) {
  return callingThread && callingThread != ThisThread() ? E_FAIL : plainStorage.QueryByContent(pipeline, finger, index, length);
}

// The sensor adapter captures on a thread of its own, with a request that blocks, and signals an OVERLAPPED of its own.
static struct {
  Thread thread;
  OVERLAPPED overlapped;
  union { WINBIO_CAPTURE_DATA head; UCHAR room[200000]; } reply;
} capture;

static void *Capture(void *argument) {
  WINBIO_CAPTURE_PARAMETERS parameters = {sizeof parameters, WINBIO_PURPOSE_IDENTIFY, {0x1B, 0x401}, {0}, WINBIO_DATA_FLAG_RAW};
  DWORD returned;
  if (!DeviceIoControl(((WINBIO_PIPELINE *)argument)->SensorHandle, IOCTL_BIOMETRIC_CAPTURE_DATA, &parameters,
                       sizeof parameters, &capture.reply, sizeof capture.reply, &returned, NULL))
    capture.reply.head.WinBioHresult = HRESULT_FROM_WIN32(GetLastError());
  capture.overlapped.Internal = 0;
#ifdef _WIN32
  SetEvent(capture.overlapped.hEvent);
#endif
  return NULL;
}

static HRESULT StartCapture(WINBIO_PIPELINE *pipeline, UCHAR purpose, OVERLAPPED **overlapped) {
  capture.overlapped = (OVERLAPPED){STATUS_PENDING, .hEvent = CreateEventW(NULL, TRUE, FALSE, NULL)};
  capture.thread = Start(Capture, pipeline);
  *overlapped = &capture.overlapped;
  return S_OK;
}

static HRESULT Cancel(WINBIO_PIPELINE *pipeline) {
  while (!CancelIoEx(pipeline->SensorHandle, NULL) && capture.overlapped.Internal) Sleep(5);
  return S_OK;
}

static HRESULT FinishCapture(WINBIO_PIPELINE *pipeline, ULONG *rejectDetail) {
  Join(capture.thread);
  return capture.reply.head.WinBioHresult;
}

static HRESULT PushDataToEngine(WINBIO_PIPELINE *pipeline, UCHAR purpose, UCHAR flags, ULONG *rejectDetail) {
  // As real ones do, it may give its own engine a wrong size, which that engine ignores.
  SIZE_T size = Has("wrong-size") ? 4 : capture.reply.head.DataSize;
  return pipeline->EngineInterface->AcceptSampleData(pipeline, capture.reply.head.Data, size, purpose, rejectDetail);
}

static HRESULT AcceptAnySize(WINBIO_PIPELINE *pipeline, UCHAR *sample, SIZE_T size, UCHAR purpose, ULONG *rejectDetail) {
  return plainEngine.AcceptSampleData(pipeline, sample, capture.reply.head.DataSize, purpose, rejectDetail);
}

// As Microsoft's example does.
static HRESULT RefuseNullIndex(WINBIO_PIPELINE *pipeline, UCHAR finger, ULONG *index, SIZE_T length) {
  return index ? plainStorage.QueryByContent(pipeline, finger, index, length) : E_POINTER;
}

static HRESULT WildSize(WINBIO_PIPELINE *pipeline, WINBIO_STORAGE_RECORD *record) {
  HRESULT hr = plainStorage.GetCurrentRecord(pipeline, record);
  record->TemplateBlobSize = -1;
  return hr;
}

__attribute__((constructor)) static void Change(void) {
  WbioQuerySensorInterface(&sensor), plainSensor = *sensor;
  WbioQueryEngineInterface(&engine), plainEngine = *engine;
  WbioQueryStorageInterface(&storage), plainStorage = *storage;
  if (Has("crash-on-load")) Crash();
  if (Has("crash-in-attach") || Has("exit") || Has("hang") || Has("talk")) engine->Attach = Attach;
  if (Has("crash-in-record")) storage->GetCurrentRecord = CrashingRecord;
  if (Has("wild-size")) storage->GetCurrentRecord = WildSize;
  if (Has("null-index")) storage->QueryByContent = RefuseNullIndex;
  if (Has("talk")) {
    engine->Activate = Activate;
    storage->Version.MajorVersion = 4;
    storage->NotifyDatabaseChange = NotifyDatabaseChange;
  }
  if (Has("threads")) {
    engine->CheckForDuplicate = CheckForDuplicate;
    storage->QueryByContent = QueryByContent;
    sensor->StartCapture = StartCapture, sensor->Cancel = Cancel, sensor->FinishCapture = FinishCapture;
    sensor->PushDataToEngine = PushDataToEngine;
    sensor->ExportSensorData = NULL;
  }
  if (Has("wrong-size")) engine->AcceptSampleData = AcceptAnySize;
  // Version 1 in a table of full size, whose newer slots must not be called.
  if (Has("version-1")) {
    sensor->Version.MajorVersion = engine->Version.MajorVersion = storage->Version.MajorVersion = 1;
    sensor->Activate = engine->Activate = storage->Activate = (void *)Crash;
    storage->Size = 184;
  }
  if (Has("wrong-type")) engine->Type = WINBIO_ADAPTER_TYPE_STORAGE;
  if (Has("too-short")) engine->Version.MajorVersion = 3, engine->Size = 200;
  if (Has("version-7")) engine->Version.MajorVersion = 7;
}
