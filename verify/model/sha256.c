#include "model/sha256.h"

#include <gmp.h>

/* The first 32 bits of the fractional part of a root of a prime: the standard's constants. */
static uint32_t root_bits(unsigned prime, unsigned degree) {
    mpz_t root;
    mpz_init_set_ui(root, prime);
    mpz_mul_2exp(root, root, (mp_bitcnt_t)32 * degree);
    mpz_root(root, root, degree);
    uint32_t bits = (uint32_t)mpz_get_ui(root);
    mpz_clear(root);
    return bits;
}

static unsigned next_prime(unsigned number) {
    unsigned divisor = 0;
    do {
        number++;
        divisor = 2;
        while (number % divisor != 0) {
            divisor++;
        }
    } while (divisor < number);
    return number;
}

void vc_sha256_start(vc_sha256 *hash) {
    hash->length = 0;
    unsigned prime = 1;
    for (int k = 0; k < 64; k++) {
        prime = next_prime(prime);
        hash->constants[k] = root_bits(prime, 3);
        if (k < 8) {
            hash->state[k] = root_bits(prime, 2);
        }
    }
}

static uint32_t rotate(uint32_t word, int bits) {
    return word >> bits | word << (32 - bits);
}

static void expand(const unsigned char *block, uint32_t words[64]) {
    for (int t = 0; t < 16; t++, block += 4) {
        words[t] = (uint32_t)block[0] << 24 | (uint32_t)block[1] << 16 | (uint32_t)block[2] << 8 |
                   block[3];
    }
    for (int t = 16; t < 64; t++) {
        uint32_t far = words[t - 15];
        uint32_t near = words[t - 2];
        words[t] = words[t - 16] + (rotate(far, 7) ^ rotate(far, 18) ^ far >> 3) + words[t - 7] +
                   (rotate(near, 17) ^ rotate(near, 19) ^ near >> 10);
    }
}

/* Round t finds the working variables a, b, ... h at v[-t], v[1 - t], ... modulo 8. */
static void compress(vc_sha256 *hash) {
    uint32_t words[64];
    uint32_t v[8];
    expand(hash->block, words);
    for (int k = 0; k < 8; k++) {
        v[k] = hash->state[k];
    }
#pragma GCC unroll 64
    for (unsigned t = 0; t < 64; t++) {
        uint32_t a = v[(0 - t) % 8];
        uint32_t b = v[(1 - t) % 8];
        uint32_t c = v[(2 - t) % 8];
        uint32_t e = v[(4 - t) % 8];
        uint32_t choice = (e & v[(5 - t) % 8]) ^ (~e & v[(6 - t) % 8]);
        uint32_t sum = v[(7 - t) % 8] + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice +
                       hash->constants[t] + words[t];
        v[(3 - t) % 8] += sum;
        v[(7 - t) % 8] =
            sum + (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    }
    for (int k = 0; k < 8; k++) {
        hash->state[k] += v[k];
    }
}

void vc_sha256_byte(vc_sha256 *hash, unsigned char byte) {
    hash->block[hash->length++ % 64] = byte;
    if (hash->length % 64 == 0) {
        compress(hash);
    }
}

void vc_sha256_finish(vc_sha256 *hash, char hexadecimal[65]) {
    uint64_t bits = 8 * hash->length;
    vc_sha256_byte(hash, 0x80);
    while (hash->length % 64 != 56) {
        vc_sha256_byte(hash, 0);
    }
    for (int shift = 56; shift >= 0; shift -= 8) {
        vc_sha256_byte(hash, (unsigned char)(bits >> shift));
    }
    for (size_t k = 0; k < 8; k++) {
        snprintf(hexadecimal + 8 * k, 9, "%08x", (unsigned)hash->state[k]);
    }
}
