#include "cones/axis.h"

#include <math.h>

int vc_unit_sign(const vc_block *block, int coordinate) {
    int k = coordinate - block->start;
    switch (block->kind) {
    case VC_SET_BOX:
        return (block->upper[k].value == INFINITY) - (block->lower[k].value == -INFINITY);
    case VC_SET_SECOND_ORDER:
        return k == 0;
    case VC_SET_SEMIDEFINITE:
        return vc_block_doubling(block, coordinate) == 0;
    case VC_SET_EXPONENTIAL:
        return 1 - k;
    case VC_SET_ROTATED:
    case VC_SET_DUAL_EXPONENTIAL:
        return k < 2;
    default:
        return k < block->order;
    }
}

int vc_axis_entry(const vc_block *block, int coordinate) {
    if (block->kind == VC_SET_EXPONENTIAL || block->kind == VC_SET_DUAL_EXPONENTIAL) {
        return coordinate - block->start < 2 ? 1 : -1;
    }
    return vc_unit_sign(block, coordinate);
}
