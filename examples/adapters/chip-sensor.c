// A secure chip's sensor adapter: the WBDI one, in advanced mode and with the slots of tables 5.0 and 6.0.
#include "winbio.h"

#define WbioQuerySensorInterface QueryPlainTable
#include "sensor.c"
#undef WbioQuerySensorInterface

typedef struct {
  Context plain;
  OVERLAPPED wake;
  BOOL armed;
  WINBIO_NOTIFY_WAKE woken;
  // Who frees a connection's data is not documented. It is lent here, until the next call.
  union { WINBIO_SECURE_CONNECTION_DATA header; UCHAR bytes[1 << 14]; } connection;
} ChipContext;

#define ENTER_CHIP(pointers) ENTER(pointers); ChipContext *chip = (ChipContext *)context

static HRESULT AttachChip(WINBIO_PIPELINE *pipeline) {
  if (!pipeline) return E_POINTER;
  if (pipeline->SensorContext) return WINBIO_E_INVALID_DEVICE_STATE;
  ChipContext *chip = pipeline->SensorContext = calloc(1, sizeof *chip);
  if (!chip) return E_OUTOFMEMORY;
  chip->plain.overlapped.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL);
  chip->wake.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL);
  return S_OK;
}

static HRESULT SetAdvancedMode(WINBIO_PIPELINE *pipeline, WINBIO_SENSOR_MODE mode) {
  ENTER(TRUE);
  return mode == WINBIO_SENSOR_ADVANCED_MODE ? S_OK : WINBIO_E_INVALID_SENSOR_MODE;
}

// No picture leaves the chip.
static HRESULT ExportNothing(WINBIO_PIPELINE *pipeline, UCHAR **sample, SIZE_T *size) {
  return pipeline && sample && size ? E_NOTIMPL : E_POINTER;
}

static HRESULT QueryPrivateSensorType(WINBIO_PIPELINE *pipeline, UCHAR *type, SIZE_T room, SIZE_T *size) {
  ENTER(type && size);
  *size = 0;
  struct { WINBIO_PRIVATE_SENSOR_TYPE_INFO head; UCHAR more[1024]; } reply;
  HRESULT hr = Ask(pipeline, IOCTL_BIOMETRIC_GET_PRIVATE_SENSOR_TYPE, NULL, 0, &reply, sizeof reply);
  if (FAILED(hr)) return hr;
  if (reply.head.DataSize > room || reply.head.DataSize > sizeof reply.more) return E_NOT_SUFFICIENT_BUFFER;
  memcpy(type, (UCHAR *)&reply + offsetof(WINBIO_PRIVATE_SENSOR_TYPE_INFO, Data), *size = reply.head.DataSize);
  return S_OK;
}

// The adapter only carries the bytes. The host holds the keys, and makes every check.
static HRESULT ConnectSecure(WINBIO_PIPELINE *pipeline, const WINBIO_SECURE_CONNECTION_PARAMS *params,
                             WINBIO_SECURE_CONNECTION_DATA **data) {
  ENTER_CHIP(params && data);
  *data = NULL;
  DWORD returned;
  // Unlike other replies, this one has no WinBioHresult.
  HRESULT hr = Send(pipeline, IOCTL_BIOMETRIC_CONNECT_SECURE, (void *)params, params->PayloadSize, &chip->connection,
                    sizeof chip->connection, &returned);
  if (FAILED(hr)) return hr;
  if (returned < sizeof **data || chip->connection.header.Size > returned) return WINBIO_E_DEVICE_FAILURE;
  *data = &chip->connection.header;
  return S_OK;
}

static HRESULT StartNotifyWake(WINBIO_PIPELINE *pipeline, OVERLAPPED **overlapped) {
  ENTER_CHIP(overlapped);
  *overlapped = NULL;
  if (chip->armed) return WINBIO_E_DEVICE_BUSY;
  DWORD returned;
  if (!DeviceIoControl(pipeline->SensorHandle, IOCTL_BIOMETRIC_NOTIFY_WAKE, NULL, 0, &chip->woken, sizeof chip->woken,
                       &returned, &chip->wake) &&
      GetLastError() != ERROR_IO_PENDING)
    return LastResult();
  chip->armed = TRUE;
  *overlapped = &chip->wake;
  return S_OK;
}

static HRESULT FinishNotifyWake(WINBIO_PIPELINE *pipeline, WINBIO_WAKE_REASON *reason) {
  ENTER_CHIP(reason);
  *reason = WINBIO_WAKE_REASON_UNKNOWN;
  if (!chip->armed) return WINBIO_E_INVALID_DEVICE_STATE;
  chip->armed = FALSE;
  DWORD returned;
  if (!GetOverlappedResult(pipeline->SensorHandle, &chip->wake, &returned, TRUE)) return LastResult();
  if (returned < sizeof chip->woken) return WINBIO_E_DEVICE_FAILURE;
  *reason = chip->woken.Reason;
  return chip->woken.WinBioHresult;
}

static HRESULT CancelChip(WINBIO_PIPELINE *pipeline) {
  ENTER_CHIP(TRUE);
  if (chip->armed) CancelIoEx(pipeline->SensorHandle, &chip->wake);
  return Cancel(pipeline);
}

static HRESULT DetachChip(WINBIO_PIPELINE *pipeline) {
  ENTER_CHIP(TRUE);
  WINBIO_WAKE_REASON reason;
  if (chip->armed && SUCCEEDED(CancelChip(pipeline))) FinishNotifyWake(pipeline, &reason);
  CloseHandle(chip->wake.hEvent);
  return Detach(pipeline);
}

static void ExtendTable(void) {
  table.Version.MajorVersion = 6;
  table.AdapterId.Data4[7] = 0x11;
  table.Attach = AttachChip;
  table.Detach = DetachChip;
  table.Cancel = CancelChip;
  table.SetMode = SetAdvancedMode;
  table.ExportSensorData = ExportNothing;
  table.QueryPrivateSensorType = QueryPrivateSensorType;
  table.ConnectSecure = ConnectSecure;
  table.StartNotifyWake = StartNotifyWake;
  table.FinishNotifyWake = FinishNotifyWake;
}

HRESULT WbioQuerySensorInterface(WINBIO_SENSOR_INTERFACE **result) {
  if (table.Version.MajorVersion < 6) ExtendTable();
  return QueryPlainTable(result);
}
