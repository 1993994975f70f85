// A sensor adapter for any WBDI device. It sends the IOCTLs that Windows' own does.
#define CONTEXT_OF(pipeline) ((pipeline)->SensorContext)
#include "winbio.h"

typedef struct {
  OVERLAPPED overlapped;
  BOOL capturing, hasSample;
  WINBIO_CAPTURE_DATA *buffer;
  DWORD bufferSize;
  WINBIO_CAPTURE_PARAMETERS parameters;
} Context;

#include "common.h"

static HRESULT LastResult(void) {
  DWORD error = GetLastError();
  if (error == ERROR_OPERATION_ABORTED || error == ERROR_CANCELLED) return WINBIO_E_CANCELED;
  return error == ERROR_INVALID_FUNCTION || error == ERROR_NOT_SUPPORTED ? E_NOTIMPL : WINBIO_E_DEVICE_FAILURE;
}

// Sends a request and waits for it. It has an OVERLAPPED of its own, because a capture may be pending.
static HRESULT Send(WINBIO_PIPELINE *pipeline, DWORD code, void *input, DWORD inputSize, void *output, DWORD outputSize,
                    DWORD *returned) {
  HANDLE device = pipeline->SensorHandle;
  if (device == INVALID_HANDLE_VALUE) return WINBIO_E_INVALID_DEVICE_STATE;
  OVERLAPPED overlapped = {.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL)};
  BOOL done = DeviceIoControl(device, code, input, inputSize, output, outputSize, returned, &overlapped);
  if (!done && GetLastError() == ERROR_IO_PENDING) done = GetOverlappedResult(device, &overlapped, returned, TRUE);
  HRESULT hr = done ? S_OK : LastResult();
  CloseHandle(overlapped.hEvent);
  return hr;
}

// Gives the result inside the payload, of which the first `size` bytes are kept.
static HRESULT Ask(WINBIO_PIPELINE *pipeline, DWORD code, void *input, DWORD inputSize, void *payload, DWORD size) {
  // Roomy enough for a long list of formats or for diagnostics, so that no size probe is needed.
  WINBIO_BLANK_PAYLOAD reply[1024] = {0};
  DWORD returned;
  HRESULT hr = Send(pipeline, code, input, inputSize, reply, sizeof reply, &returned);
  if (FAILED(hr)) return hr;
  if (returned < sizeof *reply) return WINBIO_E_DEVICE_FAILURE;
  if (size) memcpy(payload, reply, size);
  return reply->WinBioHresult;
}

static HRESULT Attach(WINBIO_PIPELINE *pipeline) {
  if (!pipeline) return E_POINTER;
  if (pipeline->SensorContext) return WINBIO_E_INVALID_DEVICE_STATE;
  Context *context = pipeline->SensorContext = calloc(1, sizeof *context);
  if (!context) return E_OUTOFMEMORY;
  context->overlapped.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL);
  return S_OK;
}

static HRESULT Cancel(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  if (pipeline->SensorHandle == INVALID_HANDLE_VALUE) return WINBIO_E_INVALID_DEVICE_STATE;
  if (context->capturing) CancelIoEx(pipeline->SensorHandle, &context->overlapped);
  return S_OK;
}

static HRESULT Detach(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  DWORD returned;
  // The driver writes to the buffer until the request has ended.
  if (context->capturing && SUCCEEDED(Cancel(pipeline)))
    GetOverlappedResult(pipeline->SensorHandle, &context->overlapped, &returned, TRUE);
  CloseHandle(context->overlapped.hEvent);
  free(context->buffer);
  free(context);
  pipeline->SensorContext = NULL;
  return S_OK;
}

static HRESULT ClearContext(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  context->hasSample = FALSE;
  return S_OK;
}

static HRESULT QueryStatus(WINBIO_PIPELINE *pipeline, WINBIO_SENSOR_STATUS *status) {
  ENTER(status);
  WINBIO_DIAGNOSTICS reply = {.SensorStatus = WINBIO_SENSOR_FAILURE};
  HRESULT hr = Ask(pipeline, IOCTL_BIOMETRIC_GET_SENSOR_STATUS, NULL, 0, &reply, sizeof reply);
  *status = reply.SensorStatus;
  return hr;
}

static HRESULT Reset(WINBIO_PIPELINE *pipeline) {
  ENTER(TRUE);
  return Ask(pipeline, IOCTL_BIOMETRIC_RESET, NULL, 0, NULL, 0);
}

static HRESULT SetMode(WINBIO_PIPELINE *pipeline, WINBIO_SENSOR_MODE mode) {
  ENTER(TRUE);
  return mode == WINBIO_SENSOR_BASIC_MODE ? S_OK : WINBIO_E_INVALID_SENSOR_MODE;
}

static HRESULT SetIndicatorStatus(WINBIO_PIPELINE *pipeline, WINBIO_INDICATOR_STATUS status) {
  ENTER(TRUE);
  if (status != WINBIO_INDICATOR_ON && status != WINBIO_INDICATOR_OFF) return E_INVALIDARG;
  WINBIO_SET_INDICATOR request = {sizeof request, status};
  HRESULT hr = Ask(pipeline, IOCTL_BIOMETRIC_SET_INDICATOR, &request, sizeof request, NULL, 0);
  return hr == E_NOTIMPL ? WINBIO_E_UNSUPPORTED_PROPERTY : hr;
}

static HRESULT GetIndicatorStatus(WINBIO_PIPELINE *pipeline, WINBIO_INDICATOR_STATUS *status) {
  ENTER(status);
  WINBIO_GET_INDICATOR reply = {0};
  HRESULT hr = Ask(pipeline, IOCTL_BIOMETRIC_GET_INDICATOR, NULL, 0, &reply, sizeof reply);
  *status = reply.IndicatorStatus;
  return hr == E_NOTIMPL ? WINBIO_E_UNSUPPORTED_PROPERTY : hr;
}

static HRESULT WrongStatus(WINBIO_SENSOR_STATUS status) {
  return status == WINBIO_SENSOR_BUSY ? WINBIO_E_DEVICE_BUSY : WINBIO_E_INVALID_DEVICE_STATE;
}

static HRESULT MakeReady(WINBIO_PIPELINE *pipeline) {
  WINBIO_SENSOR_STATUS status;
  HRESULT hr = QueryStatus(pipeline, &status);
  if (SUCCEEDED(hr) && status == WINBIO_SENSOR_NOT_CALIBRATED) {
    hr = Ask(pipeline, IOCTL_BIOMETRIC_CALIBRATE, NULL, 0, NULL, 0);
    if (SUCCEEDED(hr)) hr = QueryStatus(pipeline, &status);
  }
  return FAILED(hr) || status == WINBIO_SENSOR_READY ? hr : WrongStatus(status);
}

// The engine's preferred format if the driver lists it, and otherwise ANSI 381.
static HRESULT ChooseFormat(WINBIO_PIPELINE *pipeline, WINBIO_CAPTURE_PARAMETERS *parameters) {
  struct { WINBIO_SENSOR_ATTRIBUTES head; WINBIO_REGISTERED_FORMAT more[63]; } reply;
  WINBIO_REGISTERED_FORMAT preferred = {0};
  HRESULT hr = pipeline->EngineInterface->QueryPreferredFormat(pipeline, &preferred, &parameters->VendorFormat);
  if (SUCCEEDED(hr) || hr == E_NOTIMPL)
    hr = Ask(pipeline, IOCTL_BIOMETRIC_GET_ATTRIBUTES, NULL, 0, &reply, sizeof reply);
  if (FAILED(hr)) return hr;
  const UCHAR *formats = (UCHAR *)&reply + offsetof(WINBIO_SENSOR_ATTRIBUTES, Data);
  parameters->Format = (WINBIO_REGISTERED_FORMAT){WINBIO_ANSI_381_FORMAT_OWNER, WINBIO_ANSI_381_FORMAT_TYPE};
  for (ULONG i = 0; i < reply.head.SupportedFormatEntries && i < 64; i++)
    if (!memcmp(formats + i * sizeof preferred, &preferred, sizeof preferred)) parameters->Format = preferred;
  return S_OK;
}

static HRESULT GrowBuffer(Context *context, DWORD size) {
  free(context->buffer);
  context->bufferSize = size < sizeof *context->buffer ? sizeof *context->buffer : size;
  context->buffer = calloc(1, context->bufferSize);
  return context->buffer ? S_OK : E_OUTOFMEMORY;
}

static HRESULT StartCapture(WINBIO_PIPELINE *pipeline, WINBIO_BIR_PURPOSE purpose, OVERLAPPED **overlapped) {
  ENTER(overlapped);
  *overlapped = NULL;
  if (!IsPurpose(purpose)) return E_INVALIDARG;
  if (context->capturing) return WINBIO_E_DEVICE_BUSY;
  WINBIO_CAPTURE_PARAMETERS *parameters = &context->parameters;
  parameters->PayloadSize = sizeof *parameters;
  parameters->Purpose = purpose;
  parameters->Flags = WINBIO_DATA_FLAG_RAW;
  DWORD size, returned;
  HRESULT hr = MakeReady(pipeline);
  if (SUCCEEDED(hr) && !context->buffer) {
    hr = ChooseFormat(pipeline, parameters);
    // A buffer of four bytes asks the driver how large a buffer it needs.
    if (SUCCEEDED(hr))
      hr = Send(pipeline, IOCTL_BIOMETRIC_CAPTURE_DATA, parameters, sizeof *parameters, &size, sizeof size, &returned);
    if (SUCCEEDED(hr)) hr = returned == sizeof size ? GrowBuffer(context, size) : WINBIO_E_DEVICE_FAILURE;
  }
  if (FAILED(hr)) return hr;

  context->hasSample = FALSE;
  if (!DeviceIoControl(pipeline->SensorHandle, IOCTL_BIOMETRIC_CAPTURE_DATA, parameters, sizeof *parameters,
                       context->buffer, context->bufferSize, &returned, &context->overlapped) &&
      GetLastError() != ERROR_IO_PENDING)
    return LastResult();
  context->capturing = TRUE;
  *overlapped = &context->overlapped;
  return S_OK;
}

static HRESULT FinishCapture(WINBIO_PIPELINE *pipeline, WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(rejectDetail);
  *rejectDetail = 0;
  if (!context->capturing) return WINBIO_E_INVALID_DEVICE_STATE;
  context->capturing = FALSE;
  DWORD returned;
  if (!GetOverlappedResult(pipeline->SensorHandle, &context->overlapped, &returned, TRUE)) return LastResult();
  const WINBIO_CAPTURE_DATA *reply = context->buffer;
  const DWORD start = offsetof(WINBIO_CAPTURE_DATA, Data);
  if (returned == sizeof(DWORD) && reply->PayloadSize > context->bufferSize)
    return FAILED(GrowBuffer(context, reply->PayloadSize)) ? E_OUTOFMEMORY : WINBIO_E_BAD_CAPTURE;
  if (returned < start) return WINBIO_E_DEVICE_FAILURE;
  if (reply->SensorStatus == WINBIO_SENSOR_REJECT) {
    *rejectDetail = reply->RejectDetail;
    return WINBIO_E_BAD_CAPTURE;
  }
  if (FAILED(reply->WinBioHresult)) return reply->WinBioHresult;
  if (reply->SensorStatus != WINBIO_SENSOR_ACCEPT) return WrongStatus(reply->SensorStatus);
  if (reply->DataSize > returned - start) return WINBIO_E_DEVICE_FAILURE;
  context->hasSample = reply->DataSize > 0;
  return S_OK;
}

static HRESULT ExportSensorData(WINBIO_PIPELINE *pipeline, UCHAR **sample, SIZE_T *size) {
  ENTER(sample && size);
  if (!context->hasSample) return WINBIO_E_NO_CAPTURE_DATA;
  // The caller frees it, so it must come from the process heap.
  *sample = HeapAlloc(GetProcessHeap(), 0, *size = context->buffer->DataSize);
  if (!*sample) return E_OUTOFMEMORY;
  memcpy(*sample, context->buffer->Data, *size);
  return S_OK;
}

static HRESULT PushDataToEngine(WINBIO_PIPELINE *pipeline, WINBIO_BIR_PURPOSE purpose, WINBIO_BIR_DATA_FLAGS flags,
                                WINBIO_REJECT_DETAIL *rejectDetail) {
  ENTER(rejectDetail);
  *rejectDetail = 0;
  if (!context->hasSample) return WINBIO_E_NO_CAPTURE_DATA;
  WINBIO_CAPTURE_DATA *reply = context->buffer;
  return pipeline->EngineInterface->AcceptSampleData(pipeline, reply->Data, reply->DataSize, purpose, rejectDetail);
}

static HRESULT QueryExtendedInfo(WINBIO_PIPELINE *pipeline, WINBIO_EXTENDED_SENSOR_INFO *info, SIZE_T size) {
  ENTER(info);
  if (size < sizeof *info) return E_INVALIDARG;
  WINBIO_SENSOR_ATTRIBUTES attributes = {0};
  HRESULT hr = Ask(pipeline, IOCTL_BIOMETRIC_GET_ATTRIBUTES, NULL, 0, &attributes, sizeof attributes);
  *info = (WINBIO_EXTENDED_SENSOR_INFO){attributes.Capabilities, WINBIO_TYPE_FINGERPRINT};
  return hr;
}

// E_NOTIMPL from these three says that there is no dynamic calibration.
static HRESULT QueryCalibrationFormats(WINBIO_PIPELINE *pipeline, GUID *formats, SIZE_T room, SIZE_T *count) {
  return pipeline && formats && count ? E_NOTIMPL : E_POINTER;
}

static HRESULT SetCalibrationFormat(WINBIO_PIPELINE *pipeline, GUID *format) {
  return pipeline && format ? E_NOTIMPL : E_POINTER;
}

static HRESULT AcceptCalibrationData(WINBIO_PIPELINE *pipeline, UCHAR *data, SIZE_T size) {
  return pipeline && data ? E_NOTIMPL : E_POINTER;
}

static WINBIO_SENSOR_INTERFACE table = {
    .Version = {3, 0},
    .Type = WINBIO_ADAPTER_TYPE_SENSOR,
    .Size = sizeof table,
    .AdapterId = {0x7d1e64a0, 0x3b52, 0x4c1f, {0x9a, 0x47, 0x2e, 0x80, 0x51, 0xc6, 0x0b, 0x01}},
    COMMON_SLOTS,
    .QueryStatus = QueryStatus,
    .Reset = Reset,
    .SetMode = SetMode,
    .SetIndicatorStatus = SetIndicatorStatus,
    .GetIndicatorStatus = GetIndicatorStatus,
    .StartCapture = StartCapture,
    .FinishCapture = FinishCapture,
    .ExportSensorData = ExportSensorData,
    .Cancel = Cancel,
    .PushDataToEngine = PushDataToEngine,
    .QueryCalibrationFormats = QueryCalibrationFormats,
    .SetCalibrationFormat = SetCalibrationFormat,
    .AcceptCalibrationData = AcceptCalibrationData,
};

HRESULT WbioQuerySensorInterface(WINBIO_SENSOR_INTERFACE **result) {
  if (!result) return E_POINTER;
  *result = &table;
  return S_OK;
}
