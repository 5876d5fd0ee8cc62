#include "faces/chain.h"

#include "faces/budgets.h"

#include <math.h>
#include <string.h>

static const char *const STEP_NAMES[] = {[VC_SIDE_PRIMAL] = "face", [VC_SIDE_DUAL] = "recede"};

vc_chain vc_chain_start(const vc_model *origin) {
    return (vc_chain){.origin = origin, .model = origin};
}

void vc_chain_clear(vc_chain *chain) {
    for (int k = chain->count - 1; k >= 0; k--) {
        vc_operation_clear(&chain->steps[k]);
        vc_change_clear(&chain->links[k].change);
        vc_model_free(chain->links[k].model);
    }
    free(chain->steps);
    free(chain->links);
    *chain = vc_chain_start(chain->origin);
}

vc_code vc_chain_push(vc_chain *chain, vc_operation *step) {
    size_t needed = (size_t)chain->count + 1;
    vc_link link = {0};
    vc_code code = vc_reserve(&chain->steps, &chain->step_capacity, needed, sizeof *chain->steps);
    if (code == VC_OK) {
        code = vc_reserve(&chain->links, &chain->link_capacity, needed, sizeof *chain->links);
    }
    if (code == VC_OK) {
        vc_goal goal = chain->with_margins ? VC_GOAL_UPPER : VC_GOAL_LOWER;
        code =
            vc_step_change(chain->model, step, goal, chain->stop, &link.change, &link.model, NULL);
    }
    if (code != VC_OK) {
        vc_change_clear(&link.change);
        vc_operation_clear(step);
        return code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_UNPROVEN;
    }
    chain->steps[chain->count] = *step;
    chain->links[chain->count++] = link;
    chain->model = link.model;
    *step = (vc_operation){0};
    return VC_OK;
}

static vc_code append_margin(vc_combination *argument, int digits) {
    mpq_t margin;
    mpq_init(margin);
    mpq_set_ui(margin, 1, 1);
    double bits =
        fmin(MOST_MARGIN_BITS, LEAST_MARGIN_BITS + (double)MARGIN_BITS_PER_DIGIT * digits);
    mpq_div_2exp(margin, margin, (mp_bitcnt_t)bits);
    vc_code code = vc_combination_append(argument, 0, margin);
    mpq_clear(margin);
    return code;
}

static vc_code make_step(vc_side side, const vc_point *vector, int digits, vc_operation *step) {
    VC_TRY(vc_operation_init(step, STEP_NAMES[side], side == VC_SIDE_DUAL ? 2 : 1));
    for (int k = 0; k < vector->size; k++) {
        if (mpq_sgn(vector->exact[k]) != 0) {
            VC_TRY(vc_combination_append(&step->arguments[0], k, vector->exact[k]));
        }
    }
    return side == VC_SIDE_DUAL ? append_margin(&step->arguments[1], digits) : VC_OK;
}

vc_code vc_chain_reduce(vc_chain *chain, const vc_effort *effort, vc_side side,
                        const vc_point *vector) {
    vc_operation step;
    vc_code code = make_step(side, vector, effort->digits, &step);
    if (code != VC_OK) {
        vc_operation_clear(&step);
        return code;
    }
    VC_TRY(vc_chain_push(chain, &step));
    chain->reductions[side]++;
    return vc_chain_remove_dependents(chain, effort, side);
}

bool vc_chain_is_contradiction(const vc_chain *chain) {
    const vc_space *variables = &chain->model->variables;
    return chain->count > 0 && variables->size == 1 && variables->blocks[0].kind == VC_SET_BOX &&
           vc_number_compare(variables->blocks[0].lower[0], variables->blocks[0].upper[0]) > 0;
}

/* Leaves out the margins. */
static vc_code apply_map(const vc_map *map, const vc_point *point, vc_point *out) {
    VC_TRY(vc_point_init(out, map->size, true));
    mpq_t sum;
    mpq_t product;
    mpq_inits(sum, product, NULL);
    for (int k = 0; k < map->size; k++) {
        mpq_set_ui(sum, 0, 1);
        if (map->target[k] >= 0) {
            mpq_set(sum, point->exact[map->target[k]]);
        }
        for (size_t t = map->start[k]; t < map->start[k + 1]; t++) {
            const vc_map_term *term = &map->extra.items[t];
            if (term->to != VC_CONSTANT_COLUMN) {
                vc_add_product(sum, term->factor, point->exact[term->to], product);
            }
        }
        vc_point_set(out, k, sum);
    }
    mpq_clears(sum, product, NULL);
    return VC_OK;
}

static void move_along(const vc_combination *vector, int reach, vc_point *point) {
    double size = 1;
    double length = 0;
    for (int k = 0; k < point->size; k++) {
        size = fmax(size, fabs(point->value[k]));
    }
    for (int t = 0; t < vector->count; t++) {
        length = fmax(length, fabs(mpq_get_d(vector->terms[t].value)));
    }
    mpq_t multiple;
    mpq_t entry;
    mpq_inits(multiple, entry, NULL);
    if (vc_mpq_set_double(multiple, exp2(ceil(log2(size / length))))) {
        mpq_mul_2exp(multiple, multiple, (mp_bitcnt_t)reach);
    }
    for (int t = 0; t < vector->count; t++) {
        mpq_mul(entry, multiple, vector->terms[t].value);
        mpq_add(entry, entry, point->exact[vector->terms[t].index]);
        vc_point_set(point, vector->terms[t].index, entry);
    }
    mpq_clears(multiple, entry, NULL);
}

vc_code vc_chain_lift(const vc_chain *chain, vc_space_id space, const vc_point *point, int reach,
                      vc_point *out) {
    const char *other_step = STEP_NAMES[space == VC_VARIABLES ? VC_SIDE_DUAL : VC_SIDE_PRIMAL];
    VC_TRY(vc_point_copy(point, out));
    vc_code code = vc_point_make_exact(out);
    for (int k = chain->count - 1; code == VC_OK && k >= 0; k--) {
        vc_point reduced = *out;
        code = apply_map(&chain->links[k].change.maps[space], &reduced, out);
        vc_point_clear(&reduced);
        if (code == VC_OK && reach > 0 && strcmp(chain->steps[k].name, other_step) == 0) {
            move_along(&chain->steps[k].arguments[0], reach, out);
        }
    }
    if (code != VC_OK) {
        vc_point_clear(out);
    }
    return code;
}
