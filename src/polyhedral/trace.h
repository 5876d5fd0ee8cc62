#include <stdio.h>
#include <stdlib.h>
#define TUNE(name, value) (getenv("PH_" name) ? atof(getenv("PH_" name)) : (value))
#define TRACE(...) (getenv("PH_TRACE") ? fprintf(stderr, __VA_ARGS__) : 0)
