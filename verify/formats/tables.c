/* Open addressing with linear probing, in tables that are at most half full. */
#include "formats/tables.h"

#include <string.h>

enum { FIRST_SLOT_COUNT = 256, RUN_LENGTH = 64 };

static size_t mix(uint64_t key) {
    key = (key ^ key >> 32) * 0x9E3779B97F4A7C15U;
    return (size_t)((key ^ key >> 29) * 0x9E3779B97F4A7C15U >> 32);
}

/* The slot that holds the name, or else the empty one where it belongs. */
static int *name_slot(const vc_names *names, vc_span name) {
    uint64_t hash = 0;
    size_t length = vc_span_length(name);
    for (size_t k = 0; k < length; k++) {
        hash = hash * 257 + (unsigned char)name.first[k];
    }
    for (size_t place = mix(hash);; place++) {
        int *slot = &names->slots[place & (names->slot_count - 1)];
        if (*slot == 0 || (vc_span_length(names->items[*slot - 1]) == length &&
                           memcmp(names->items[*slot - 1].first, name.first, length) == 0)) {
            return slot;
        }
    }
}

int vc_names_find(const vc_names *names, vc_span name) {
    return names->slots ? *name_slot(names, name) - 1 : -1;
}

vc_code vc_names_add(vc_names *names, vc_span name) {
    VC_TRY(vc_reserve(&names->items, &names->capacity, (size_t)names->count + 1, sizeof name));
    if (2 * (size_t)names->count >= names->slot_count) {
        size_t slot_count = names->slots ? 4 * names->slot_count : FIRST_SLOT_COUNT;
        int *slots = VC_NEW(int, slot_count);
        if (!slots) {
            return VC_NO_MEMORY;
        }
        free(names->slots);
        names->slots = slots;
        names->slot_count = slot_count;
        for (int k = 0; k < names->count; k++) {
            *name_slot(names, names->items[k]) = k + 1;
        }
    }
    int *slot = name_slot(names, name);
    names->items[names->count++] = name;
    *slot = names->count;
    return VC_OK;
}

void vc_names_clear(vc_names *names) {
    free(names->items);
    free(names->slots);
    *names = (vc_names){0};
}

/* RUN_LENGTH consecutive rows of a column share a slot, which keeps dense data in the cache. */
struct vc_place_run {
    uint64_t key, members; /* no members: an empty slot */
};

static struct vc_place_run *run_slot(const vc_places *places, uint64_t key) {
    for (size_t place = mix(key);; place++) {
        struct vc_place_run *slot = &places->slots[place & (places->slot_count - 1)];
        if (slot->members == 0 || slot->key == key) {
            return slot;
        }
    }
}

static vc_code grow_places(vc_places *places) {
    size_t slot_count = places->slots ? 2 * places->slot_count : FIRST_SLOT_COUNT;
    vc_places grown = {VC_NEW(struct vc_place_run, slot_count), places->count, slot_count};
    if (!grown.slots) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; places->slots && k < places->slot_count; k++) {
        if (places->slots[k].members != 0) {
            *run_slot(&grown, places->slots[k].key) = places->slots[k];
        }
    }
    free(places->slots);
    *places = grown;
    return VC_OK;
}

vc_code vc_places_add(vc_places *places, int row, int column, bool *repeated) {
    if (2 * places->count >= places->slot_count) {
        VC_TRY(grow_places(places));
    }
    uint64_t key = (uint64_t)(column + 1) << 32 | (uint64_t)(row + 1) / RUN_LENGTH;
    uint64_t member = (uint64_t)1 << (row + 1) % RUN_LENGTH;
    struct vc_place_run *slot = run_slot(places, key);
    *repeated = (slot->members & member) != 0;
    places->count += slot->members == 0;
    *slot = (struct vc_place_run){key, slot->members | member};
    return VC_OK;
}

void vc_places_clear(vc_places *places) {
    free(places->slots);
    *places = (vc_places){0};
}
