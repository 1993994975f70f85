#include "minutiae.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RIDGE_PERIOD 9
#define BORDER 12
#define MIN_CONTRAST 6
#define NEAR_PIXELS 9
#define NEAR_ANGLE 14
#define MAX_ROTATION 32
#define RADIANS (M_PI / 128)

typedef struct {
  int width, height;
  // The image without its local mean, the direction of its ridges, where the finger is, and two to work in.
  float *ridges, *angle, *inside, *a, *b;
} Planes;

#define EACH_PIXEL(p, margin)                         \
  for (int y = margin; y < (p)->height - margin; y++) \
    for (int x = margin, i = y * (p)->width + x; x < (p)->width - margin; x++, i++)

static int Clamp(int value, int size) { return value < 0 ? 0 : value >= size ? size - 1 : value; }

// A running mean along one row or column, whose pixels lie `step` apart.
static void BlurLine(const float *from, float *to, int length, int step, int radius) {
  double sum = 0;
  for (int d = -radius; d <= radius; d++) sum += from[Clamp(d, length) * step];
  for (int i = 0; i < length; i++) {
    to[i * step] = sum * (1. / (2 * radius + 1));
    sum += from[Clamp(i + radius + 1, length) * step] - from[Clamp(i - radius, length) * step];
  }
}

// A box filter, in place. It overwrites plane `b`.
static void Blur(const Planes *p, float *plane, int radius) {
  for (int y = 0; y < p->height; y++) BlurLine(plane + y * p->width, p->b + y * p->width, p->width, 1, radius);
  for (int x = 0; x < p->width; x++) BlurLine(p->b + x, plane + x, p->height, p->width, radius);
}

static void FindRidges(const Planes *p, const uint8_t *pixels) {
  EACH_PIXEL(p, 0) p->a[i] = p->ridges[i] = pixels[i];
  Blur(p, p->a, 5);
  Blur(p, p->ridges, 1);
  EACH_PIXEL(p, 0) p->inside[i] = fabsf(p->ridges[i] = p->a[i] - p->ridges[i]);
  Blur(p, p->inside, 6);
  EACH_PIXEL(p, 0) p->inside[i] = p->inside[i] > MIN_CONTRAST;
  Blur(p, p->inside, BORDER);
}

// Gradients are averaged at twice their angle, so that the two sides of a ridge do not cancel.
static void FindOrientation(const Planes *p) {
  EACH_PIXEL(p, 0) p->a[i] = p->angle[i] = 0;
  EACH_PIXEL(p, 1) {
    float dx = p->ridges[i + 1] - p->ridges[i - 1], dy = p->ridges[i + p->width] - p->ridges[i - p->width];
    p->a[i] = dx * dx - dy * dy;
    p->angle[i] = 2 * dx * dy;
  }
  Blur(p, p->a, 11);
  Blur(p, p->angle, 11);
  // The direction changes slowly, so every fourth pixel's will do.
  EACH_PIXEL(p, 0) p->angle[i] = x % 4 ? p->angle[i - 1] : atan2f(p->angle[i], p->a[i]) / 2 + M_PI / 2;
}

// Half of a Gabor filter: along the ridge it smooths, and across it it keeps the ridges' period.
static void Filter(const Planes *p, const float *from, float *to, int across) {
  float weights[13];
  for (int d = -6; d <= 6; d++) weights[d + 6] = expf(-d * d / 32.f) * (across ? cosf(2 * M_PI * d / RIDGE_PERIOD) : 1);
  int offsets[129][13];
  for (int k = 0; k <= 128; k++) {
    float dx = cosf((k + 64 * across) * RADIANS), dy = sinf((k + 64 * across) * RADIANS);
    for (int d = -6; d <= 6; d++) offsets[k][d + 6] = lroundf(d * dy) * p->width + lroundf(d * dx);
  }
  EACH_PIXEL(p, 0) to[i] = 0;
  EACH_PIXEL(p, 6) {
    const int *offset = offsets[(int)(p->angle[i] / RADIANS + .5f)];
    float sum = 0;
    for (int d = 0; d < 13; d++) sum += weights[d] * from[i + offset[d]];
    to[i] = sum;
  }
}

// Fills in the eight neighbours, clockwise from the top, and counts the ridges that leave the pixel.
static int Crossings(const Planes *p, int i, int around[8]) {
  const int w = p->width, offsets[] = {-w, 1 - w, 1, w + 1, w, w - 1, -1, -w - 1};
  int crossings = 0;
  for (int k = 0; k < 8; k++) around[k] = p->ridges[i + offsets[k]] > 0;
  for (int k = 0; k < 8; k++) crossings += around[k] < around[(k + 1) % 8];
  return crossings;
}

// Zhang and Suen's thinning.
static void Thin(const Planes *p) {
  for (int pass = 0, n[8]; pass < 8; pass++) {
    EACH_PIXEL(p, 1) {
      p->a[i] = p->ridges[i];
      if (p->ridges[i] <= 0 || Crossings(p, i, n) != 1) continue;
      int count = n[0] + n[1] + n[2] + n[3] + n[4] + n[5] + n[6] + n[7];
      int kept = pass % 2 ? n[0] && n[6] && (n[2] || n[4]) : n[2] && n[4] && (n[0] || n[6]);
      if (count >= 2 && count <= 6 && !kept) p->a[i] = 0;
    }
    EACH_PIXEL(p, 1) p->ridges[i] = p->a[i];
  }
}

// Follows the skeleton for some steps, and sums how far each pixel lies in the direction (dx, dy).
static float Lean(const Planes *p, int start, int i, float dx, float dy, int steps) {
  const int w = p->width;
  if (!steps || p->ridges[i] <= 0 || p->b[i] == start) return 0;
  p->b[i] = start;
  float sum = (i % w - start % w) * dx + (i / w - start / w) * dy;
  for (int k = 0; k < 9; k++) sum += Lean(p, start, i + (k / 3 - 1) * w + k % 3 - 1, dx, dy, steps - 1);
  return sum;
}

static int IsNear(int dx, int dy) { return dx * dx + dy * dy <= NEAR_PIXELS * NEAR_PIXELS; }

static void FindMinutiae(const Planes *p, Features *features) {
  Minutia found[8 * MAX_MINUTIAE];
  int count = 0, around[8];
  EACH_PIXEL(p, 0) p->b[i] = -1;
  EACH_PIXEL(p, BORDER) {
    if (p->ridges[i] <= 0 || p->inside[i] < .95f || count == 8 * MAX_MINUTIAE) continue;
    int crossings = Crossings(p, i, around);
    if (crossings != 1 && crossings != 3) continue;
    // A minutia points to the side that has one ridge more.
    int backwards = Lean(p, i, i, cosf(p->angle[i]), sinf(p->angle[i]), BORDER - 1) < 0;
    found[count++] = (Minutia){x, y, (int)(p->angle[i] / RADIANS + 128 * backwards) & 255};
  }
  // Two minutiae close together are a break or a spur.
  for (int i = 0; i < count && features->count < MAX_MINUTIAE; i++) {
    int near = 0;
    for (int j = 0; j < count; j++) near += IsNear(found[i].x - found[j].x, found[i].y - found[j].y);
    if (near == 1) features->minutiae[features->count++] = found[i];
  }
}

int Extract(const uint8_t *pixels, int width, int height, Features *features) {
  const size_t size = (size_t)width * height;
  float *memory = calloc(5 * size, sizeof *memory);
  if (!memory) return 0;
  const Planes p = {width, height, memory, memory + size, memory + 2 * size, memory + 3 * size, memory + 4 * size};
  memset(features, 0, sizeof *features);
  FindRidges(&p, pixels);
  FindOrientation(&p);
  Filter(&p, p.ridges, p.a, 0);
  Filter(&p, p.a, p.ridges, 1);
  Blur(&p, p.ridges, 1);
  Thin(&p);
  FindMinutiae(&p, features);
  free(memory);
  return 1;
}

// How many minutiae coincide when `a` is turned and moved so that `from` lies on `to`.
static int CountPairs(const Features *a, const Features *b, const Minutia *from, const Minutia *to, int turn) {
  const float c = cosf(turn * RADIANS), s = sinf(turn * RADIANS);
  uint8_t taken[MAX_MINUTIAE] = {0};
  int pairs = 0;
  for (const Minutia *m = a->minutiae; m < a->minutiae + a->count; m++) {
    int x = to->x + (m->x - from->x) * c - (m->y - from->y) * s, y = to->y + (m->x - from->x) * s + (m->y - from->y) * c;
    for (int j = 0; j < b->count; j++) {
      const Minutia *other = &b->minutiae[j];
      if (taken[j] || !IsNear(x - other->x, y - other->y) || abs((int8_t)(other->angle - m->angle - turn)) > NEAR_ANGLE)
        continue;
      pairs += taken[j] = 1;
      break;
    }
  }
  return pairs;
}

int Compare(const Features *a, const Features *b) {
  int most = 0;
  for (const Minutia *from = a->minutiae; from < a->minutiae + a->count; from++)
    for (const Minutia *to = b->minutiae; to < b->minutiae + b->count; to++) {
      int turn = (int8_t)(to->angle - from->angle);
      int pairs = abs(turn) <= MAX_ROTATION ? CountPairs(a, b, from, to, turn) : 0;
      if (pairs > most) most = pairs;
    }
  // A handful of pairs comes about by chance.
  return most > 4 ? 100 * (most - 4) / sqrt(a->count * b->count) : 0;
}
