#include "projection/arithmetic.h"

#include "precisions.h"

#define DECLARE(bits) extern const vc_arithmetic vc_arithmetic_##bits;
VC_FOR_EACH_PRECISION(DECLARE)

const vc_arithmetic *vc_arithmetic_at(int bits) {
#define ADDRESS(bits) &vc_arithmetic_##bits,
    static const vc_arithmetic *const all[] = {VC_FOR_EACH_PRECISION(ADDRESS) NULL};
    int k = 0;
    while (all[k + 1] && all[k]->bits < bits) {
        k++;
    }
    return all[k];
}
