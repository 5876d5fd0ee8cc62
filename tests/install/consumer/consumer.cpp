// Succeeds if the installed library encloses the square root of 5 for the given problem.
#include <vericone/vericone.h>

#include <memory>

int main(int argc, char **argv) {
    vc_problem *read = nullptr;
    if (argc != 2 || vc_problem_read(argv[1], &read, nullptr) != VC_OK) {
        return 1;
    }
    std::unique_ptr<vc_problem, decltype(&vc_problem_free)> problem(read, vc_problem_free);
    vc_result *solved = nullptr;
    if (vc_solve(problem.get(), nullptr, &solved, nullptr) != VC_OK) {
        return 1;
    }
    std::unique_ptr<vc_result, decltype(&vc_result_free)> result(solved, vc_result_free);
    double lower = vc_result_lower(result.get());
    double upper = vc_result_upper(result.get());
    return lower * lower <= 5 && 5 <= upper * upper && upper - lower < 1e-8 ? 0 : 1;
}
