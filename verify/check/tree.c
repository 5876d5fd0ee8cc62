#include "check/tree.h"

#include "check/check.h"
#include "tree/walk.h"

static vc_code check_leaf(void *stop, const vc_model *model, vc_claim *claim, vc_error *error) {
    return vc_check_claim(stop, model, &(vc_certificate){0}, claim, error);
}

vc_code vc_check_tree(const vc_stop *stop, const vc_model *problem, const vc_claim *claim,
                      vc_error *error) {
    return vc_tree_prove(problem, claim, check_leaf, (void *)stop, stop, error);
}
