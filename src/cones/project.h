#include "cones/cone.h"
