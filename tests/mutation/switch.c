/* Wraps cmocka's runner. VC_CASE names the one case to run; without it, the cases are listed.
 * VC_MUTANT chooses a mutant; without it, each site that the case reaches is printed. */
#include "mutation/switch.h"

#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

unsigned vc_chosen_mutant;

void vc_mutant_reached(unsigned number) {
    if (vc_chosen_mutant == 0) {
        printf("\nreached %u\n", number);
    }
}

typedef int runner(const char *group, const struct CMUnitTest *tests, size_t count,
                   CMFixtureFunction set_up, CMFixtureFunction tear_down);
/* NOLINTNEXTLINE(bugprone-reserved-identifier): the linker's names */
runner __real__cmocka_run_group_tests, __wrap__cmocka_run_group_tests;

int __wrap__cmocka_run_group_tests(const char *group, const struct CMUnitTest *tests, size_t count,
                                   CMFixtureFunction set_up, CMFixtureFunction tear_down) {
    const char *name = getenv("VC_CASE");
    const char *mutant = getenv("VC_MUTANT");
    vc_chosen_mutant = mutant ? (unsigned)strtoul(mutant, NULL, 10) : 0;
    for (size_t k = 0; k < count; k++) {
        if (!name) {
            printf("case %s\n", tests[k].name);
        } else if (strcmp(name, tests[k].name) == 0) {
            return __real__cmocka_run_group_tests(group, tests + k, 1, set_up, tear_down);
        }
    }
    return name != NULL;
}
