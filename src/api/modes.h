#include "base/modes.h"
