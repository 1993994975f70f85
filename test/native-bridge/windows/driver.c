// A small WBDI kernel driver. Its layouts are written out by hand, so that they check the bench's.
// The test defines SAMPLE, the bytes of a BIR, and NAME, the start of each device's name.
#include <ddk/wdm.h>

enum { GET_ATTRIBUTES = 0x440004, RESET = 0x440008, CALIBRATE = 0x44000C, GET_STATUS = 0x440010, CAPTURE = 0x440014 };
enum { ACCEPT = 1, READY = 3, BUSY = 4, NOT_CALIBRATED = 5 };
#define COLLECTION_IN_PROGRESS 0x8009800B

typedef enum { TOUCHED, UNTOUCHED } Kind;
typedef struct { Kind kind; BOOLEAN calibrated; IRP *capture; PIO_WORKITEM touch; } Sensor;

static const UCHAR sample[] = {SAMPLE};

static NTSTATUS Complete(IRP *irp, NTSTATUS status, ULONG size) {
  irp->IoStatus.Status = status;
  irp->IoStatus.Information = size;
  IoCompleteRequest(irp, IO_NO_INCREMENT);
  return status;
}

// Clears the reply and fills in its PayloadSize. NULL means that the request was a size probe.
static ULONG *Payload(IRP *irp, ULONG size) {
  ULONG *payload = irp->AssociatedIrp.SystemBuffer;
  BOOLEAN fits = IoGetCurrentIrpStackLocation(irp)->Parameters.DeviceIoControl.OutputBufferLength >= size;
  if (fits) RtlZeroMemory(payload, size);
  payload[0] = size;
  return fits ? payload : NULL;
}

static void NTAPI Cancel(DEVICE_OBJECT *device, IRP *irp) {
  ((Sensor *)device->DeviceExtension)->capture = NULL;
  IoReleaseCancelSpinLock(irp->CancelIrql);
  Complete(irp, STATUS_CANCELLED, 0);
}

static IRP *TakeCapture(Sensor *sensor) {
  KIRQL level;
  IoAcquireCancelSpinLock(&level);
  IRP *irp = sensor->capture;
  if (irp && IoSetCancelRoutine(irp, NULL)) sensor->capture = NULL;
  else irp = NULL;
  IoReleaseCancelSpinLock(level);
  return irp;
}

static void NTAPI Touch(DEVICE_OBJECT *device, void *context) {
  KeDelayExecutionThread(KernelMode, FALSE, &(LARGE_INTEGER){.QuadPart = -300000});
  IRP *irp = TakeCapture(device->DeviceExtension);
  if (!irp) return;
  ULONG *payload = irp->AssociatedIrp.SystemBuffer;
  payload[2] = ACCEPT;
  payload[4] = sizeof sample;
  RtlCopyMemory(payload + 5, sample, sizeof sample);
  Complete(irp, STATUS_SUCCESS, payload[0]);
}

static NTSTATUS NTAPI Control(DEVICE_OBJECT *device, IRP *irp) {
  Sensor *sensor = device->DeviceExtension;
  IO_STACK_LOCATION *request = IoGetCurrentIrpStackLocation(irp);
  ULONG code = request->Parameters.DeviceIoControl.IoControlCode;
  if (code < GET_ATTRIBUTES || code > CAPTURE) return Complete(irp, STATUS_INVALID_DEVICE_REQUEST, 0);
  if (request->Parameters.DeviceIoControl.OutputBufferLength < 4) return Complete(irp, STATUS_INVALID_PARAMETER, 0);
  const ULONG sizes[] = {1580, 8, 16, 20, 20 + sizeof sample};
  ULONG *payload = Payload(irp, sizes[(code - GET_ATTRIBUTES) / 4]);
  if (!payload) return Complete(irp, STATUS_SUCCESS, 4);

  IRP *capture;
  switch (code) {
  case GET_ATTRIBUTES:
    payload[2] = 1;                     // WBDI 1.0
    payload[4] = 8, payload[5] = 2;     // a fingerprint sensor, for touches
    payload[6] = 1;                     // that only captures
    RtlCopyMemory((UCHAR *)payload + 540, L"Kernel sensor", sizeof L"Kernel sensor");
    payload[393] = 1, payload[394] = 0x0401001B;  // in the standard format
    break;
  case RESET:
    if ((capture = TakeCapture(sensor))) Complete(capture, STATUS_CANCELLED, 0);
    break;
  case CALIBRATE:
    sensor->calibrated = TRUE;
    break;
  case GET_STATUS:
    payload[2] = sensor->capture ? BUSY : sensor->calibrated ? READY : NOT_CALIBRATED;
    break;
  default:
    if (sensor->capture) {
      payload[1] = COLLECTION_IN_PROGRESS;
      break;
    }
    IoMarkIrpPending(irp);
    sensor->capture = irp;
    (void)IoSetCancelRoutine(irp, Cancel);
    if (sensor->kind == TOUCHED) IoQueueWorkItem(sensor->touch, Touch, DelayedWorkQueue, NULL);
    return STATUS_PENDING;
  }
  return Complete(irp, STATUS_SUCCESS, payload[0]);
}

static NTSTATUS NTAPI Succeed(DEVICE_OBJECT *device, IRP *irp) { return Complete(irp, STATUS_SUCCESS, 0); }

static void Add(DRIVER_OBJECT *driver, Kind kind, const WCHAR *deviceName, const WCHAR *linkName) {
  UNICODE_STRING name, link;
  DEVICE_OBJECT *device;
  RtlInitUnicodeString(&name, deviceName);
  RtlInitUnicodeString(&link, linkName);
  if (IoCreateDevice(driver, sizeof(Sensor), &name, 0x44, 0, FALSE, &device)) return;
  *(Sensor *)device->DeviceExtension = (Sensor){kind, .touch = IoAllocateWorkItem(device)};
  IoCreateSymbolicLink(&link, &name);
}

NTSTATUS NTAPI DriverEntry(DRIVER_OBJECT *driver, UNICODE_STRING *registry) {
  driver->MajorFunction[IRP_MJ_CREATE] = driver->MajorFunction[IRP_MJ_CLOSE] = Succeed;
  driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Control;
#define ADD(kind) Add(driver, kind, L"\\Device\\" NAME #kind, L"\\DosDevices\\" NAME #kind)
  ADD(TOUCHED), ADD(UNTOUCHED);
  return STATUS_SUCCESS;
}
