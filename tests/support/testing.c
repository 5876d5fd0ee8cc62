#include "support/testing.h"

/* Two steps of a 64-bit linear congruential generator, of which the high halves are kept. */
uint64_t random_bits(test_random *random) {
    uint64_t bits = 0;
    for (int half = 0; half < 2; half++) {
        random->state =
            random->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        bits = bits << 32 | random->state >> 32;
    }
    return bits;
}

int random_between(test_random *random, int low, int high) {
    return (int)(low + (int64_t)((random_bits(random) >> 8) % (uint64_t)((int64_t)high - low + 1)));
}

double random_unit(test_random *random) {
    return (double)((int64_t)(random_bits(random) >> 11) - (INT64_C(1) << 52)) * 0x1p-52;
}
