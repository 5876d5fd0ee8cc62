#include "model/terms.h"
