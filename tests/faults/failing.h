/* Makes the library's allocations fail, one place in its code at a time. */
#ifndef VC_FAULTS_FAILING_H
#define VC_FAULTS_FAILING_H

/* Runs `work` once to see which allocations it makes. Then, for each chain of calls that no earlier
 * work has allocated from, runs it again with that allocation failing. `work` learns the number of
 * the failing allocation, or -1. Returns the number of failing runs. For one thread only. */
int fail_each_allocation(void (*work)(const void *context, long failing), const void *context);

#endif
