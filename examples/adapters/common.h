// What the three example adapters do alike. Each defines Context and CONTEXT_OF before it includes this.
#pragma once
#include "winbio.h"

// The start of most functions: checks the pipeline and the other mandatory pointers, and declares `context`.
#define ENTER(pointers)                             \
  if (!pipeline || !(pointers)) return E_POINTER;   \
  Context *context = CONTEXT_OF(pipeline);          \
  if (!context) return WINBIO_E_INVALID_DEVICE_STATE

static HRESULT NothingToDo(WINBIO_PIPELINE *pipeline) { return pipeline ? S_OK : E_POINTER; }

// The examples define no control codes.
static HRESULT ControlUnit(WINBIO_PIPELINE *pipeline, ULONG code, UCHAR *send, SIZE_T sendSize, UCHAR *receive,
                           SIZE_T receiveSize, SIZE_T *received, ULONG *status) {
  ENTER((send || !sendSize) && receive && received && status);
  *received = *status = 0;
  return E_INVALIDARG;
}

static HRESULT NotifyPowerChange(WINBIO_PIPELINE *pipeline, ULONG event) {
  if (!pipeline) return E_POINTER;
  BOOL known = event == PBT_APMSUSPEND || event == PBT_APMRESUMEAUTOMATIC || event == PBT_APMPOWERSTATUSCHANGE;
  return known ? S_OK : E_INVALIDARG;
}

#define COMMON_SLOTS                                                                                     \
  .Attach = Attach, .Detach = Detach, .ClearContext = ClearContext, .ControlUnit = ControlUnit,          \
  .ControlUnitPrivileged = ControlUnit, .NotifyPowerChange = NotifyPowerChange,                          \
  .PipelineInit = NothingToDo, .PipelineCleanup = NothingToDo, .Activate = NothingToDo,                  \
  .Deactivate = NothingToDo, .QueryExtendedInfo = QueryExtendedInfo

static inline void *Duplicate(const void *bytes, SIZE_T size) {
  void *copy = size ? malloc(size) : NULL;
  return copy ? memcpy(copy, bytes, size) : NULL;
}

static inline BOOL IsPurpose(WINBIO_BIR_PURPOSE purpose) {
  const UCHAR known = WINBIO_PURPOSE_VERIFY | WINBIO_PURPOSE_IDENTIFY | WINBIO_PURPOSE_ENROLL |
                      WINBIO_PURPOSE_ENROLL_FOR_VERIFICATION | WINBIO_PURPOSE_ENROLL_FOR_IDENTIFICATION |
                      WINBIO_PURPOSE_AUDIT;
  return purpose && !(purpose & ~known);
}

// Whether a template can be stored under this identity.
static inline BOOL IsSubject(const WINBIO_IDENTITY *identity) {
  ULONG size = identity->Value.AccountSid.Size;
  return identity->Type == WINBIO_ID_TYPE_GUID ||
         (identity->Type == WINBIO_ID_TYPE_SID && size && size <= sizeof identity->Value.AccountSid.Data);
}

static inline BOOL IsOneFinger(WINBIO_BIOMETRIC_SUBTYPE finger) {
  return finger != WINBIO_SUBTYPE_NO_INFORMATION && finger != WINBIO_SUBTYPE_ANY;
}
