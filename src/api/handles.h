/* What the API's opaque handles hold. */
#ifndef VC_API_HANDLES_H
#define VC_API_HANDLES_H

#include "public/handles.h"
#include "report/result.h"

#endif
