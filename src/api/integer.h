/* The job that solves a problem over its integers. */
#ifndef VC_API_INTEGER_H
#define VC_API_INTEGER_H

#include "api/job.h"
#include "integer/integer.h"

/* For a job whose model vc_needs_integer_search. */
vc_code vc_solve_integers(const vc_job *job, vc_error *error);

#endif
