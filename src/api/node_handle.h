#include "public/node.h"
