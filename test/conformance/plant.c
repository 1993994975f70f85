// What plant.ts builds on: the example adapters' tables, and a matcher that knows a finger only by its exact picture.
#include <stdio.h>

#include "minutiae.h"
#include "winbio.h"

#define STATE WINBIO_E_INVALID_DEVICE_STATE
#ifdef _WIN32
#define NOWHERE "NUL"
#else
#define NOWHERE "/dev/null"
#define Sleep(milliseconds) usleep(1000 * (milliseconds))
#endif

static WINBIO_SENSOR_INTERFACE *sensor, plain_sensor;
static WINBIO_ENGINE_INTERFACE *engine, plain_engine;
static WINBIO_STORAGE_INTERFACE *storage, plain_storage;

// For a change that must remember something from one call to another.
static struct { UCHAR *bytes, copy[1 << 18]; SIZE_T size; ULONG number; WINBIO_STORAGE_RECORD record; } kept;
// The same, for each thread.
__thread int mine;

static inline HRESULT Crash(void) { volatile int *volatile nowhere = NULL; return *nowhere = 1; }
static inline HRESULT Hang(void) { for (;;) Sleep(50); return E_FAIL; }
static inline HRESULT Swap(HRESULT hr, HRESULT from, HRESULT to) { return hr == from ? to : hr; }

int Extract(const uint8_t *pixels, int width, int height, Features *features) {
  uint32_t sum = 0, ink = 0;
  for (int i = 0; i < width * height; i++) sum = sum * 31 + pixels[i], ink |= pixels[i] < 128;
  *features = (Features){ink ? 8 : 0, {{sum, sum >> 16}}};
  return 1;
}

int Compare(const Features *a, const Features *b) { return a->count && !memcmp(a, b, sizeof *a) ? 100 : 0; }

// Each copy of the library has a number written over this one, which chooses its change.
static volatile const char chosen[] = "CHOSEN=----";
static void Plant(int number);

__attribute__((constructor)) static void Load(void) {
  WbioQuerySensorInterface(&sensor), plain_sensor = *sensor;
  WbioQueryEngineInterface(&engine), plain_engine = *engine;
  WbioQueryStorageInterface(&storage), plain_storage = *storage;
  int number = 0;
  for (int i = 7; i < 11; i++) number = 10 * number + chosen[i] - '0';
  Plant(number);
}
