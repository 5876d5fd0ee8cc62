/* Problems as files, and the names in them. */
#include "api/handles.h"
#include "io/problems/write.h"
#include "model/cone.h"
#include "theorem/assumptions.h"
#include "vericone/reading.h"

#include <string.h>

enum { NAME_SIZE = 100 }; /* of a name that the file does not give */

vc_code vc_problem_read(const char *path, vc_problem **out, vc_error *error) {
    return vc_problem_read_as(path, NULL, out, error);
}

vc_code vc_problem_parse(const char *name, const void *bytes, size_t length, vc_problem **out,
                         vc_error *error) {
    return vc_problem_parse_as(name, bytes, length, NULL, out, error);
}

vc_code vc_problem_write(const vc_problem *problem, const char *path, vc_error *error) {
    if (!problem || !path) {
        return vc_fail(error, VC_BAD_INPUT, "the problem and the path are required");
    }
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = vc_model_write(problem->model, path, error);
    vc_modes_leave(&modes);
    return code;
}

static const vc_space *space_of(const vc_problem *problem, vc_space_kind space) {
    static const vc_space none;
    return vc_is_space(space) ? vc_model_space(problem->model, vc_space_id_of(space)) : &none;
}

static const char *name_of(const vc_problem *problem, vc_space_kind space, int index,
                           char buffer[NAME_SIZE]) {
    char **names = space_of(problem, space)->names;
    if (names && names[index]) {
        return names[index];
    }
    vc_model_name(problem->model, space == VC_SPACE_ROWS, index, buffer, NAME_SIZE);
    return buffer;
}

vc_code vc_problem_name(const vc_problem *problem, vc_space_kind space, int64_t index, char **out,
                        vc_error *error) {
    if (!problem || !out || index < 0 || index >= space_of(problem, space)->size) {
        return vc_fail(error, VC_BAD_INPUT, "a name needs a variable or row, and a place");
    }
    char buffer[NAME_SIZE];
    *out = strdup(name_of(problem, space, (int)index, buffer));
    return *out ? VC_OK : vc_fail(error, VC_NO_MEMORY, "out of memory");
}

int64_t vc_problem_find(const vc_problem *problem, vc_space_kind space, const char *name) {
    char buffer[NAME_SIZE];
    for (int k = 0; name && k < space_of(problem, space)->size; k++) {
        if (strcmp(name_of(problem, space, k, buffer), name) == 0) {
            return k;
        }
    }
    return -1;
}

int64_t vc_problem_find_matrix(const vc_problem *problem, vc_space_kind space, const char *name) {
    for (int b = 0; b < space_of(problem, space)->block_count; b++) {
        const vc_block *block = &space_of(problem, space)->blocks[b];
        if (!vc_cone_of(block->kind)->has_order) {
            continue;
        }
        char own[NAME_SIZE];
        char **names = space_of(problem, space)->names;
        vc_matrix_name(problem->model, space == VC_SPACE_ROWS, block->start, own, sizeof own);
        const char *given = names ? names[block->start] : NULL;
        const char *alias = given ? given : own + strcspn(own, "0123456789");
        if (!name || strcmp(own, name) == 0 || strcmp(alias, name) == 0) {
            return block->start;
        }
    }
    return -1;
}

void vc_text_free(char *text) {
    free(text);
}
