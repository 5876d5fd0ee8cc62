/* How much memory the process may use. */
#include "base/base.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

static double resource_limit(int resource) {
    struct rlimit limit;
    bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : INFINITY;
}

/* The file holds a number of bytes, or "max". */
static double container_limit(const char *path) {
    char text[32] = "";
    FILE *file = fopen(path, "re");
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = 0;
        fclose(file);
    }
    unsigned long long bytes = strtoull(text, NULL, 10);
    return bytes > 0 ? (double)bytes : INFINITY;
}

double vc_memory_limit(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    double limit = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
    limit = fmin(limit, fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)));
    return fmin(limit, fmin(container_limit("/sys/fs/cgroup/memory.max"),
                            container_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes")));
}
