/* A cone that replaces a quadratic row holds exactly the row's points. */
#include "formats/samples.h"

#include <math.h>
#include <string.h>

enum { COUNT = 4, MOST_ROWS = 64 };

static void add_product(mpq_ptr sum, vc_number value, double factor) {
    mpq_t left;
    mpq_t right;
    mpq_inits(left, right, NULL);
    vc_number_to_mpq(value, left);
    mpq_set_d(right, factor);
    mpq_mul(left, left, right);
    mpq_add(sum, sum, left);
    mpq_clears(left, right, NULL);
}

/* Whether x satisfies the only row, or the cone that follows it. */
static bool holds(const vc_model *model, const double *x) {
    mpq_t z[MOST_ROWS];
    int size = model->rows.size;
    assert_in_range(size, 1, MOST_ROWS);
    for (int k = 0; k < size; k++) {
        mpq_init(z[k]);
    }
    for (int k = 0; k < model->b.count; k++) {
        add_product(z[model->b.index[k]], model->b.value[k], 1);
    }
    for (int j = 0; j < COUNT; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            add_product(z[model->a.index[k]], model->a.value[k], x[j]);
        }
    }
    bool inside = false;
    if (size == 1) {
        const vc_quadratic *q = model->quadratics;
        for (int k = 0; k < q->count; k++) {
            add_product(z[0], q->value[k],
                        x[q->first[k]] * x[q->second[k]] / (q->first[k] == q->second[k] ? 2 : 1));
        }
        inside = isinf(model->rows.blocks->lower->value) ? mpq_sgn(z[0]) <= 0 : mpq_sgn(z[0]) >= 0;
    } else {
        int rotated = model->rows.blocks[1].kind == VC_SET_ROTATED;
        mpq_mul(z[0], z[1], z[1 + rotated]);
        mpq_mul_2exp(z[0], z[0], (mp_bitcnt_t)rotated);
        for (int k = 2 + rotated; k < size; k++) {
            mpq_mul(z[k], z[k], z[k]);
            mpq_sub(z[0], z[0], z[k]);
        }
        inside = mpq_sgn(z[0]) >= 0 && mpq_sgn(z[1]) >= 0 && mpq_sgn(z[1 + rotated]) >= 0;
    }
    for (int k = 0; k < size; k++) {
        mpq_clear(z[k]);
    }
    return inside;
}

/* Many of these rows miss being a cone by one sign, bound or term. */
static void write_row(test_random *random, char *text, size_t size) {
    static const char *const objectives[] = {"x + y + u + v", "u + x + v + y", "v + u + y + x"};
    int sign = random_between(random, 0, 1) ? 1 : -1;
    int n[12];
    for (int k = 0; k < 12; k++) {
        n[k] = random_between(random, -2, 2);
    }
    bool square = random_between(random, 0, 1);
    snprintf(text, size,
             "min %s\nst\n %+d x %+d y %+d u %+d v + [ %+d x^2 %+d x*y %+d y^2 %+d u*%s %+d x*u ] "
             "%s %d\n"
             "bounds\n x free\n y free\n u free\n v free\n u %s %d\n v %s %d\nend",
             objectives[random_between(random, 0, 2)], n[0], n[1], n[2], square ? n[3] / 2 : n[3],
             sign * random_between(random, 0, 5), n[4], sign * random_between(random, 0, 7),
             random_between(random, 1, 4) * (n[5] > 0 ? sign : -sign), square ? "u" : "v",
             random_between(random, 0, 9) == 0, sign > 0 ? "<=" : ">=", -sign * (n[6] + 1),
             n[7] > 0 ? "<=" : ">=", n[8], n[9] > 0 ? "<=" : ">=", n[10]);
}

static void random_rows_keep_their_points(void **state) {
    (void)state;
    test_random random = {7};
    int seen[2] = {0, 0};
    for (int trial = 0; trial < 3000; trial++) {
        char text[400];
        write_row(&random, text, sizeof text);
        vc_model *row = model_read_as(text, "quadratics-as-written");
        vc_model *cone = model_of_text(text);
        for (int k = 0; cone->rows.size > 1 && k < 100; k++) {
            double x[COUNT];
            for (int j = 0; j < COUNT; j++) {
                x[j] = fmin(fmax(random_between(&random, -9, 9) / 2.0,
                                 row->variables.blocks->lower[j].value),
                            row->variables.blocks->upper[j].value);
            }
            bool inside = holds(row, x);
            if (inside != holds(cone, x)) {
                fail_msg("%s\ndiffers at %g %g %g %g", text, x[0], x[1], x[2], x[3]);
            }
            seen[inside]++;
        }
        vc_model_free(row);
        vc_model_free(cone);
    }
    assert_true(seen[0] > 2000 && seen[1] > 2000);
}

static void the_usual_forms_give_the_usual_cones(void **state) {
    (void)state;
    assert_spelling(
        model_of_text(
            "max t + [ - x^2 ]/2\nst\n [ x^2 + y^2 - 4 t^2 ] <= 0\n [ y^2 ] <= 1\ngen\n y\nend"),
        "max 0\nc 0=-1\nx [0,inf] [0,inf] [0,inf]i\nrows [-inf,inf] [-inf,0] Q3\n"
        "A 2,0=2 3,1=1 4,2=1\nb 1=-1\nQ-1 1,1=1\nQ1 2,2=2");
    assert_spelling(model_of_text("min\nst\n [ 2 u * v - x^2 ] >= 1\nend"),
                    "min 0\nc\nx [0,inf] [0,inf] [0,inf]\nrows [-inf,inf] QR4\n"
                    "A 2,0=1 1,1=1 3,2=1\nb 4=1");
}

static void other_rows_stay(void **state) {
    (void)state;
    static const char *const texts[] = {
        "min\nst\n [ x^2 - t^2 ] = 0\nend", "min\nst\n -1 <= [ x^2 - t^2 ] <= 0\nend",
        "min\nst\n [ x^2 - t^2 ] <= 1e-30\nend", "min\nst\n [ x^2 - t^2 - u^2 ] <= 0\nend",
        "min\nst\n [ x^2 - t^2 ] <= 0\nbounds\n t >= -1e-30\nend"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        vc_model *model = model_of_text(texts[k]);
        assert_int_equal(model->quadratic_count, 1);
        assert_int_equal(model->reading.choices, 0);
        vc_model_free(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_rows_keep_their_points),
        cmocka_unit_test(the_usual_forms_give_the_usual_cones),
        cmocka_unit_test(other_rows_stay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
