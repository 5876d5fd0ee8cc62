/* SHA-256 (FIPS 180-4), here so that the checker needs no cryptographic library. */
#ifndef VC_MODEL_SHA256_H
#define VC_MODEL_SHA256_H

#include "base/base.h"

typedef struct {
    uint32_t state[8], constants[64];
    uint64_t length;
    unsigned char block[64];
} vc_sha256;

void vc_sha256_start(vc_sha256 *hash);
void vc_sha256_byte(vc_sha256 *hash, unsigned char byte);
void vc_sha256_finish(vc_sha256 *hash, char hexadecimal[65]);

#endif
