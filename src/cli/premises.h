/* The flags for a priori bounds and interval data. */
#ifndef VC_CLI_PREMISES_H
#define VC_CLI_PREMISES_H

#include "cli/cli.h"

extern const cli_flag cli_premise_flags[];

/* Adds the assumptions to the options, and replaces the problem by its family if a radius
 * is given. */
vc_code cli_apply_premises(const cli_arguments *arguments, vc_problem **problem,
                           vc_options *options, vc_error *error);

#endif
