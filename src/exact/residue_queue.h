/* A sparse vector of residues, whose entries are taken out in the order of their keys. */
#ifndef VC_EXACT_RESIDUE_QUEUE_H
#define VC_EXACT_RESIDUE_QUEUE_H

#include "exact/modular.h"

typedef struct {
    mp_limb_t *value;
    bool *queued;
    int *keys; /* a binary heap */
    int count;
} vc_residue_queue;

static inline bool vc_residue_queue_init(vc_residue_queue *q, int size) {
    *q = (vc_residue_queue){VC_NEW(mp_limb_t, size), VC_NEW(bool, size), VC_NEW(int, size), 0};
    return q->value && q->queued && q->keys;
}

static inline void vc_residue_queue_clear(vc_residue_queue *q) {
    free(q->value);
    free(q->queued);
    free(q->keys);
}

static inline void vc_residue_queue_add(vc_residue_queue *q, int key, mp_limb_t value,
                                        nmod_t field) {
    q->value[key] = nmod_add(q->value[key], value, field);
    if (q->queued[key]) {
        return;
    }
    q->queued[key] = true;
    int place = q->count++;
    for (; place > 0 && q->keys[(place - 1) / 2] > key; place = (place - 1) / 2) {
        q->keys[place] = q->keys[(place - 1) / 2];
    }
    q->keys[place] = key;
}

static inline struct vc_residue vc_residue_queue_take(vc_residue_queue *q) {
    struct vc_residue first = {q->keys[0], q->value[q->keys[0]]};
    q->value[first.index] = 0;
    q->queued[first.index] = false;
    int last = q->keys[--q->count];
    int place = 0;
    for (int child = 1; child < q->count; child = 2 * place + 1) {
        child += child + 1 < q->count && q->keys[child + 1] < q->keys[child];
        if (q->keys[child] > last) {
            break;
        }
        q->keys[place] = q->keys[child];
        place = child;
    }
    q->keys[place] = last;
    return first;
}

#endif
