#include "sha.h"

#include <math.h>
#include <string.h>

static uint32_t Right(uint32_t word, int bits) { return word >> bits | word << (32 - bits); }

// Pads the message, and feeds it to `compress` as blocks of 16 big-endian words.
static void Hash(const uint8_t *message, size_t size, void (*compress)(uint32_t *, uint32_t *), uint32_t *state,
                 uint8_t *digest, int digestSize) {
  const size_t padded = (size + 8) / SHA_BLOCK_BYTES * SHA_BLOCK_BYTES + SHA_BLOCK_BYTES;
  uint32_t words[80] = {0};
  for (size_t at = 0; at < padded; at++) {
    uint8_t byte = at < size ? message[at] : at == size ? 0x80 : 0;
    if (padded - at <= 8) byte = (uint64_t)size * 8 >> 8 * (padded - at - 1);
    words[at / 4 % 16] = words[at / 4 % 16] << 8 | byte;
    if (at % SHA_BLOCK_BYTES == SHA_BLOCK_BYTES - 1) compress(state, words);
  }
  for (int i = 0; i < digestSize; i++) digest[i] = state[i / 4] >> (24 - i % 4 * 8);
}

static void Compress1(uint32_t *state, uint32_t *w) {
  static const uint32_t constants[] = {0x5A827999, 0x6ED9EBA1, 0x8F1BBCDC, 0xCA62C1D6};
  uint32_t a = state[0], b = state[1], c = state[2], d = state[3], e = state[4];
  for (int t = 0; t < 80; t++) {
    if (t >= 16) w[t] = Right(w[t - 3] ^ w[t - 8] ^ w[t - 14] ^ w[t - 16], 31);
    uint32_t f = t < 20 ? (b & c) | (~b & d) : t / 20 == 2 ? (b & c) | (b & d) | (c & d) : b ^ c ^ d;
    uint32_t next = Right(a, 27) + f + e + constants[t / 20] + w[t];
    e = d, d = c, c = Right(b, 2), b = a, a = next;
  }
  state[0] += a, state[1] += b, state[2] += c, state[3] += d, state[4] += e;
}

void Sha1(const void *message, size_t size, uint8_t digest[SHA1_BYTES]) {
  uint32_t state[] = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0};
  Hash(message, size, Compress1, state, digest, SHA1_BYTES);
}

// SHA-256's constants are the first 32 bits after the point in the roots of the first primes.
static void RootsOfPrimes(double (*root)(double), uint32_t *constants, int count) {
  for (int number = 2, found = 0; found < count; number++) {
    int divisor = 2;
    while (number % divisor) divisor++;
    if (divisor == number) constants[found++] = ldexp(root(number) - floor(root(number)), 32);
  }
}

static void Compress256(uint32_t *state, uint32_t *w) {
  uint32_t constants[64], v[8];
  RootsOfPrimes(cbrt, constants, 64);
  memcpy(v, state, sizeof v);
  for (int t = 0; t < 64; t++) {
    if (t >= 16)
      w[t] = w[t - 16] + (Right(w[t - 15], 7) ^ Right(w[t - 15], 18) ^ w[t - 15] >> 3) + w[t - 7] +
             (Right(w[t - 2], 17) ^ Right(w[t - 2], 19) ^ w[t - 2] >> 10);
    uint32_t t1 = v[7] + (Right(v[4], 6) ^ Right(v[4], 11) ^ Right(v[4], 25)) + ((v[4] & v[5]) ^ (~v[4] & v[6])) +
                  constants[t] + w[t];
    uint32_t t2 = (Right(v[0], 2) ^ Right(v[0], 13) ^ Right(v[0], 22)) + ((v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]));
    memmove(v + 1, v, 7 * sizeof *v);
    v[4] += t1;
    v[0] = t1 + t2;
  }
  for (int i = 0; i < 8; i++) state[i] += v[i];
}

void Sha256(const void *message, size_t size, uint8_t digest[SHA256_BYTES]) {
  uint32_t state[8];
  RootsOfPrimes(sqrt, state, 8);
  Hash(message, size, Compress256, state, digest, SHA256_BYTES);
}

void HmacSha256(const uint8_t key[SHA_BLOCK_BYTES], const uint8_t message[SHA256_BYTES], uint8_t mac[SHA256_BYTES]) {
  uint8_t text[SHA_BLOCK_BYTES + SHA256_BYTES];
  for (int outer = 0; outer < 2; outer++) {
    for (int i = 0; i < SHA_BLOCK_BYTES; i++) text[i] = key[i] ^ (outer ? 0x5C : 0x36);
    memcpy(text + SHA_BLOCK_BYTES, outer ? mac : message, SHA256_BYTES);
    Sha256(text, sizeof text, mac);
  }
}
