#include "ipm/generic/decouple.h"

vc_code vc_decoupling_init(vc_decoupling *decoupling, const vc_cones *cones) {
    const vc_form *form = cones->form;
    const vc_cone *end = cones->cones + form->vector_shapes;
    int64_t weight_count = 0;
    int root_size = 0;
    for (const vc_cone *cone = cones->cones; cone < end; cone++) {
        if (vc_cone_is_small(cone)) {
            int size = cone->shape->size * cone->methods->root_width(cone->shape);
            root_size = size > root_size ? size : root_size;
            weight_count += vc_packed_size(cone->shape->size - 1);
        }
    }
    *decoupling = (vc_decoupling){cones, VC_NEW(vc_combined_row, form->vector_rows),
                                  VC_NEW(real, weight_count), VC_NEW(real, form->vector_rows),
                                  VC_NEW(real, root_size)};
    if (!decoupling->rows || !decoupling->weights || !decoupling->diagonal || !decoupling->root) {
        return VC_NO_MEMORY;
    }
    real *weights = decoupling->weights;
    for (const vc_cone *cone = cones->cones; cone < end; cone++) {
        int first = cone->shape->start;
        int last = first + cone->shape->size - 1;
        bool small = vc_cone_is_small(cone);
        for (int i = first; i <= last; i++) {
            decoupling->rows[i] =
                (vc_combined_row){small ? first : i, (small ? last : i) + 1, weights};
            weights += i - decoupling->rows[i].first;
        }
    }
    return VC_OK;
}

void vc_decoupling_clear(vc_decoupling *decoupling) {
    free(decoupling->rows);
    free(decoupling->weights);
    free(decoupling->diagonal);
    free(decoupling->root);
}

/* Gram and Schmidt's method on the rows of the root, which is stored by columns. */
static void orthogonalise(int size, int width, real *root, const vc_combined_row *rows,
                          real *diagonal) {
    int count = size * width;
    for (int i = 0; i < size; i++) {
        real *weights = rows[i].weights;
        for (int p = 0; p <= i; p++) {
            real product = real_of(0);
            for (int at = 0; at < count; at += size) {
                product = real_madd(product, root[at + i], root[at + p]);
            }
            if (p == i) {
                diagonal[i] = product;
                break;
            }
            weights[p] = real_is_zero(product) ? product : real_neg(real_div(product, diagonal[p]));
            for (int at = 0; at < count; at += size) {
                root[at + i] = real_madd(root[at + i], weights[p], root[at + p]);
            }
            for (int q = 0; q < p; q++) {
                weights[q] = real_madd(weights[q], weights[p], rows[p].weights[q]);
            }
        }
    }
}

void vc_decoupling_update(vc_decoupling *decoupling) {
    const vc_cones *cones = decoupling->cones;
    for (const vc_cone *cone = cones->cones; cone < cones->cones + cones->form->vector_shapes;
         cone++) {
        if (vc_cone_is_small(cone)) {
            const vc_shape *shape = cone->shape;
            cone->methods->root(cone, decoupling->root);
            orthogonalise(shape->size, cone->methods->root_width(shape), decoupling->root,
                          decoupling->rows + shape->start, decoupling->diagonal + shape->start);
        }
    }
}

static int first_curved_row(const vc_form *form) {
    return form->shapes[VC_SHAPE_NONNEGATIVE].start + form->shapes[VC_SHAPE_NONNEGATIVE].size;
}

void vc_decoupling_apply(const vc_decoupling *decoupling, real *y) {
    const vc_form *form = decoupling->cones->form;
    for (int i = form->vector_rows - 1, stop = first_curved_row(form); i >= stop; i--) {
        const vc_combined_row *row = &decoupling->rows[i];
        for (int p = row->first; p < i; p++) {
            y[i] = real_madd(y[i], row->weights[p - row->first], y[p]);
        }
    }
}

void vc_decoupling_apply_transposed(const vc_decoupling *decoupling, real *y) {
    const vc_form *form = decoupling->cones->form;
    for (int i = first_curved_row(form); i < form->vector_rows; i++) {
        const vc_combined_row *row = &decoupling->rows[i];
        for (int p = row->first; p < i; p++) {
            y[p] = real_madd(y[p], row->weights[p - row->first], y[i]);
        }
    }
}
