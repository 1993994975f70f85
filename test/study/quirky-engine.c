// The example engine with a matcher that costs nothing, and with the quirk that $QUIRK names. See vendor.test.ts.
#include <signal.h>
#include <stdio.h>

#include "engine.c"

#define IS(quirk) !strcmp(getenv("QUIRK"), quirk)
#define FINGER(features) (features)->minutiae[0].x
#define IMPRESSION(features) (features)->minutiae[0].y
#define PLACE(features) (features)->minutiae[1].x
#define IS_SAMPLE(features, finger, impression) (FINGER(features) == finger && IMPRESSION(features) == impression)

static int learnt[256], verifies;

static void Log(char call) {
  FILE *file = fopen(getenv("CALLS"), "a");
  fputc(call, file);
  fclose(file);
}

int Extract(const uint8_t *pixels, int width, int height, Features *features) {
  *features = (Features){8, {{pixels[0], pixels[1]}, {pixels[2]}}};
  verifies = 0;
  if (IMPRESSION(features) > 1) Log('P');
  if (IS("crashes on a sample") && IS_SAMPLE(features, 2, 2)) abort();
  if (IS("kills the study") && IS_SAMPLE(features, 3, 2)) kill(getppid(), SIGKILL);
  return 1;
}

int Compare(const Features *probe, const Features *enrolled) {
  const int place = learnt[FINGER(enrolled)] ?: PLACE(enrolled);
  return IS("lax") || (FINGER(probe) == FINGER(enrolled) && abs(PLACE(probe) - place) <= 10) ? 100 : 0;
}

static HRESULT Verify(WINBIO_PIPELINE *pipeline, WINBIO_IDENTITY *who, WINBIO_BIOMETRIC_SUBTYPE finger, BOOLEAN *match,
                      UCHAR **payload, SIZE_T *payloadSize, UCHAR **hash, SIZE_T *hashSize, WINBIO_REJECT_DETAIL *detail) {
  Features *probe = &((Context *)pipeline->EngineContext)->work.features;
  WINBIO_STORAGE_INTERFACE *storage = pipeline->StorageInterface;
  WINBIO_STORAGE_RECORD record;
  Log('V');
  storage->QueryBySubject(pipeline, who, finger);
  storage->GetCurrentRecord(pipeline, &record);
  Template stored = *(Template *)record.TemplateBlob;
  if (IS("always crashes") || (IS("crashes on a template") && FINGER(stored.samples) == 2)) abort();
  while (IS("hangs on a sample") && IS_SAMPLE(probe, 2, 2)) sleep(1);
  if (IS("refuses twice") && verifies++) return WINBIO_E_INVALID_DEVICE_STATE;

  HRESULT hr = VerifyFeatureSet(pipeline, who, finger, match, payload, payloadSize, hash, hashSize, detail);
  if (IS("forgets its probe")) FINGER(probe) = 0;
  if (IS("learns in memory") && *match) learnt[FINGER(probe)] = PLACE(probe);
  if (IS("learns") && *match) {
    stored.samples[0] = *probe;
    storage->DeleteRecord(pipeline, who, finger);
    storage->AddRecord(pipeline, &(WINBIO_STORAGE_RECORD){who, finger, NULL, 0, (UCHAR *)&stored, sizeof stored});
  }
  return hr;
}

__attribute__((constructor)) static void Change(void) { table.VerifyFeatureSet = Verify; }
