// The DLL that the engine loads by its full path.
#include <windows.h>

__declspec(dllexport) void Unmask(UCHAR *pixels, SIZE_T count, const UCHAR key[16]) {
  for (SIZE_T i = 0; i < count; i++) pixels[i] ^= key[i % 16];
}
