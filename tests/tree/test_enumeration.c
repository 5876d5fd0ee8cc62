/* Recorded trees against enumeration. */
#include "fast/proof/ledger.h"
#include "support/testing.h"
#include "tree/searching.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    tree_problem problem;
    bool feasible;
    mpq_t optimum;
    vc_tree *tree;
    vc_cursor *cursor;
} trial;

/* The cutoff is the optimum plus `offset`. */
static void begin(trial *t, unsigned seed, double offset) {
    tree_problem_init(&t->problem, seed);
    mpq_t cutoff;
    mpq_inits(t->optimum, cutoff, NULL);
    t->feasible = tree_optimum(&t->problem, t->optimum);
    assert_int_equal(vc_tree_new(t->problem.model, &t->tree, NULL), VC_OK);
    assert_int_equal(vc_cursor_new(t->tree, &t->cursor), VC_OK);
    mpq_set_d(cutoff, offset);
    mpq_add(cutoff, cutoff, t->optimum);
    if (t->feasible) {
        vc_tree_cut_off(t->tree, cutoff);
    }
    mpq_clear(cutoff);
}

static void end(trial *t) {
    vc_cursor_free(t->cursor);
    vc_tree_free(t->tree);
    mpq_clear(t->optimum);
    tree_problem_clear(&t->problem);
}

static void search(trial *t, int budget) {
    tree_search(t->problem.model, t->cursor, vc_tree_root(t->tree), &budget);
}

static bool ledger_takes(const trial *t, const vc_claim *claim) {
    vc_ledger *ledger = NULL;
    vc_claim *copy = NULL;
    assert_int_equal(vc_ledger_new(t->problem.model, NULL, 0, &ledger), VC_OK);
    assert_int_equal(vc_claim_copy(claim, &copy), VC_OK);
    bool taken = vc_ledger_offer(ledger, copy, NULL, NULL) == VC_OK;
    vc_claim_free(taken ? NULL : copy);
    vc_ledger_free(ledger);
    return taken;
}

/* The tree's claim, which is true and which both verifiers take. */
static vc_claim *conclude(const trial *t) {
    vc_claim *claim = NULL;
    assert_int_equal(vc_tree_claim(t->tree, &claim), VC_OK);
    char *text = tree_certificate(t->problem.model, claim);
    vc_error error = {""};
    if (!tree_is_accepted(t->problem.written, text, &error)) {
        fail_msg("%s\n%s", error.message, text);
    }
    free(text);
    assert_true(ledger_takes(t, claim));
    assert_true(!t->feasible ||
                (claim->goal == VC_GOAL_LOWER && mpq_cmp(claim->bound, t->optimum) <= 0));
    return claim;
}

static void assert_solved(const trial *t, const vc_claim *claim) {
    if (!t->feasible) {
        assert_int_equal(claim->goal, VC_GOAL_INFEASIBLE);
    } else if (t->problem.mixed) {
        assert_true(mpq_get_d(t->optimum) - mpq_get_d(claim->bound) < 1e-5);
    } else {
        assert_true(mpq_equal(claim->bound, t->optimum));
    }
}

static void a_full_search_proves_the_optimum(void **state) {
    (void)state;
    int cuts = 0;
    int infeasible = 0;
    for (unsigned seed = 0; seed < 90; seed++) {
        trial t;
        begin(&t, seed, seed % 4 == 0 ? 3 : -1e-6);
        search(&t, 1000);
        vc_claim *claim = conclude(&t);
        assert_solved(&t, claim);
        cuts += strstr(claim->tree, "cut") != NULL;
        infeasible += !t.feasible;
        vc_claim_free(claim);
        end(&t);
    }
    assert_true(cuts > 20 && infeasible > 3);
}

/* Each open branch goes to a tree of its own, and comes back. */
static void stopped_searches_prove_bounds_and_join(void **state) {
    (void)state;
    size_t jobs = 0;
    for (unsigned seed = 0; seed < 30; seed++) {
        trial t;
        begin(&t, seed, -1e-6);
        search(&t, 2);
        vc_claim_free(conclude(&t));
        vc_branch **open = NULL;
        size_t count = 0;
        assert_int_equal(vc_tree_open_branches(t.tree, vc_tree_root(t.tree), &open, &count), VC_OK);
        for (size_t k = 0; k < count; k++, jobs++) {
            char *texts[2];
            vc_tree *other = NULL;
            vc_cursor *cursor = NULL;
            vc_branch *only = NULL;
            assert_int_equal(vc_tree_save(t.tree, open[k], &texts[0]), VC_OK);
            assert_int_equal(vc_tree_new(t.problem.model, &other, NULL), VC_OK);
            assert_int_equal(vc_tree_merge(other, texts[0], &only, NULL), VC_OK);
            assert_int_equal(vc_cursor_new(other, &cursor), VC_OK);
            tree_search(t.problem.model, cursor, only, &(int){1000});
            assert_int_equal(vc_tree_save(other, only, &texts[1]), VC_OK);
            assert_int_equal(vc_tree_merge(t.tree, texts[1], &only, NULL), VC_OK);
            assert_ptr_equal(only, open[k]);
            texts[1][strlen(texts[1]) / 2] = '\0';
            assert_int_equal(vc_tree_merge(other, texts[1], &only, NULL), VC_BAD_INPUT);
            free(texts[0]);
            free(texts[1]);
            vc_cursor_free(cursor);
            vc_tree_free(other);
        }
        free(open);
        vc_claim *claim = conclude(&t);
        assert_solved(&t, claim);
        vc_claim_free(claim);
        end(&t);
    }
    assert_true(jobs > 10);
}

/* Replaces the text from `first` to `last`, and says whether the ledger takes the claim. */
static bool takes_mutant(const trial *t, vc_claim *claim, const char *first, const char *last,
                         const char *replacement) {
    char *original = claim->tree;
    size_t size = strlen(original) + strlen(replacement) + 1;
    claim->tree = malloc(size);
    snprintf(claim->tree, size, "%.*s%s%s", (int)(first - original), original, replacement, last);
    bool taken = ledger_takes(t, claim);
    free(claim->tree);
    claim->tree = original;
    return taken;
}

/* The tree is that of the best true claim, so a mutant needs little to prove a false one. */
static void no_mutant_proves_a_false_bound(void **state) {
    (void)state;
    for (unsigned seed = 0; seed < 16; seed++) {
        trial t;
        begin(&t, seed, 0);
        search(&t, 1000);
        vc_claim *claim = conclude(&t);
        for (const char *line = claim->tree; strchr(line, '\n'); line = strchr(line, '\n') + 1) {
            assert_false(*line != 'e' && takes_mutant(&t, claim, line, strchr(line, '\n'), ""));
        }
        mpq_set_ui(claim->bound, 1, 1000000000);
        mpq_add(claim->bound, claim->bound, t.optimum);
        assert_false(t.feasible && ledger_takes(&t, claim));
        for (char *word = claim->tree; t.feasible && *word; word++) {
            char *last = word;
            long value = isspace(*word) ? strtol(word, &last, 10) : 0;
            bool is_small = value > -(1L << 40) && value < 1L << 40;
            value = is_small ? value : 0;
            const long others[] = {value - 1, value + 1, -value};
            for (int k = 0; k < 3 && last != word && isspace(*last) && is_small; k++) {
                char text[32];
                snprintf(text, sizeof text, " %ld", others[k]);
                assert_false(takes_mutant(&t, claim, word, last, text));
            }
        }
        vc_claim_free(claim);
        end(&t);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_search_proves_the_optimum),
        cmocka_unit_test(stopped_searches_prove_bounds_and_join),
        cmocka_unit_test(no_mutant_proves_a_false_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
