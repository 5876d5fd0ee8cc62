/* What a result states. */
#include "certificate/text.h"
#include "public/handles.h"
#include "vericone/exact.h"

vc_code vc_proven_conclude(vc_proven *proven, const vc_ledger *ledger, int digits) {
    const vc_model *model = proven->problem->model;
    VC_TRY(vc_ledger_problem(ledger) == model ? VC_OK : VC_BAD_INPUT);
    proven->ledger = ledger;
    vc_facts_gather(model, vc_ledger_certificate(ledger), &proven->facts);
    return vc_statement_init(model, vc_ledger_certificate(ledger), digits, &proven->statement);
}

void vc_proven_clear(vc_proven *proven) {
    if (proven->ledger) {
        vc_facts_clear(&proven->facts);
    }
    vc_statement_clear(&proven->statement);
    vc_problem_free(proven->problem);
}

const char *vc_status_name(vc_status status) {
    static const char *const names[] = {"unknown",    "optimal",   "bounded",        "partial",
                                        "infeasible", "unbounded", "dual_infeasible"};
    return (size_t)status < sizeof names / sizeof *names ? names[status] : names[VC_UNKNOWN];
}

vc_status vc_result_status(const vc_result *result) {
    return vc_proven_of(result)->statement.conclusion.status;
}

double vc_result_lower(const vc_result *result) {
    return vc_proven_of(result)->statement.bound[0];
}

double vc_result_upper(const vc_result *result) {
    return vc_proven_of(result)->statement.bound[1];
}

const char *vc_result_lower_text(const vc_result *result) {
    return vc_proven_of(result)->statement.text[0];
}

const char *vc_result_upper_text(const vc_result *result) {
    return vc_proven_of(result)->statement.text[1];
}

const char *vc_result_exact_value(const vc_result *result) {
    return vc_proven_of(result)->statement.exact;
}

const char *vc_result_minimal_polynomial(const vc_result *result) {
    return vc_proven_of(result)->statement.polynomial;
}

int vc_result_is_conditional(const vc_result *result) {
    return vc_proven_of(result)->statement.conditional;
}

int vc_result_bounds_dual(const vc_result *result, int upper) {
    return vc_proven_of(result)->statement.of_dual[upper != 0];
}

static vc_code print_certificate(FILE *out, const void *result, vc_error *error) {
    const vc_proven *proven[] = {vc_proven_of(result), vc_proven_of(result)->also};
    vc_certificate_part parts[2];
    int count = 0;
    for (; count < 2 && proven[count]; count++) {
        const vc_ledger *ledger = proven[count]->ledger;
        parts[count] =
            (vc_certificate_part){vc_ledger_problem(ledger), vc_ledger_certificate(ledger)};
    }
    (void)error;
    vc_certificate_print(out, parts, count);
    return VC_OK;
}

vc_code vc_result_certificate(const vc_result *result, char **out, vc_error *error) {
    return vc_print_to_text(out, print_certificate, result, error);
}

vc_code vc_result_write_certificate(const vc_result *result, const char *path, vc_error *error) {
    return vc_print_to_file(path, print_certificate, result, error);
}
