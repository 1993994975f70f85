// A textbook minutiae matcher for 500 dpi images. It is here to be short, and is not fit to protect anything.
#pragma once
#include <stdint.h>

#define MAX_MINUTIAE 96

typedef struct {
  // In pixels, and the direction in 256ths of a turn.
  int16_t x, y, angle;
} Minutia;

typedef struct {
  int16_t count;
  Minutia minutiae[MAX_MINUTIAE];
} Features;

// Gives 0 when memory runs out.
int Extract(const uint8_t *pixels, int width, int height, Features *features);

// From 0 to 100.
int Compare(const Features *a, const Features *b);
