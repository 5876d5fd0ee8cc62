/* The sparse vectors that are combinations of others, as far as doubles can tell. */
#ifndef VC_COMMANDS_SNAP_RELATIONS_H
#define VC_COMMANDS_SNAP_RELATIONS_H

#include "model/point.h"
#include "runtime/effort.h"

/* Compressed vectors with no zeros. */
typedef struct {
    int count, dimension;
    int *start, *index;
    double *value;
} vc_vectors;

/* A combination that is nearly 0. Its first term is 1 times a vector that no other relation has. */
typedef struct {
    vc_combination terms;
    bool is_clear; /* the other vectors are far from dependent */
} vc_near_relation;

typedef struct {
    int count;
    size_t capacity;
    vc_near_relation *items;
} vc_near_relations;

/* Finds those that about `work` operations reach, and scales the values meanwhile. `out` must be
 * cleared even after a failure. */
vc_code vc_find_near_relations(vc_vectors *vectors, const vc_effort *effort, double work,
                               vc_near_relations *out);
void vc_near_relations_clear(vc_near_relations *relations);

#endif
