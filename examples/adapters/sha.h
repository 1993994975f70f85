// SHA-1 and SHA-256 (FIPS 180-4) and HMAC (RFC 2104), so that the example engine needs no library.
#pragma once
#include <stddef.h>
#include <stdint.h>

#define SHA1_BYTES 20
#define SHA256_BYTES 32
#define SHA_BLOCK_BYTES 64

void Sha1(const void *message, size_t size, uint8_t digest[SHA1_BYTES]);
void Sha256(const void *message, size_t size, uint8_t digest[SHA256_BYTES]);

// The key is padded with zeros to one block, and the message is itself a digest.
void HmacSha256(const uint8_t key[SHA_BLOCK_BYTES], const uint8_t message[SHA256_BYTES], uint8_t mac[SHA256_BYTES]);
