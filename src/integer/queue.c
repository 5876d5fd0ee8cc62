/* A binary heap of open nodes. */
#include "integer/state.h"

static bool precedes(const vc_open_node *left, const vc_open_node *right) {
    return left->bound < right->bound ||
           (left->bound == right->bound && left->depth > right->depth);
}

vc_code vc_heap_push(vc_heap *heap, vc_open_node node) {
    if (vc_reserve(&heap->nodes, &heap->capacity, heap->count + 1, sizeof node) != VC_OK) {
        free(node.basis);
        return VC_NO_MEMORY;
    }
    size_t at = heap->count++;
    for (; at > 0 && precedes(&node, &heap->nodes[(at - 1) / 2]); at = (at - 1) / 2) {
        heap->nodes[at] = heap->nodes[(at - 1) / 2];
    }
    heap->nodes[at] = node;
    return VC_OK;
}

vc_open_node vc_heap_pop(vc_heap *heap) {
    vc_open_node first = heap->nodes[0];
    vc_open_node last = heap->nodes[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && precedes(&heap->nodes[child + 1], &heap->nodes[child]);
        if (!precedes(&heap->nodes[child], &last)) {
            break;
        }
        heap->nodes[at] = heap->nodes[child];
    }
    heap->nodes[at] = last;
    return first;
}

void vc_heap_clear(vc_heap *heap) {
    for (size_t k = 0; k < heap->count; k++) {
        free(heap->nodes[k].basis);
    }
    free(heap->nodes);
    *heap = (vc_heap){0};
}
