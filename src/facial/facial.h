/* Facial reduction of cones, on either side and over several steps. */
#ifndef VC_FACIAL_FACIAL_H
#define VC_FACIAL_FACIAL_H

#include "search/findings.h"

typedef enum {
    VC_FACIAL_EVIDENT, /* faces that the data shows with no auxiliary solve; costs next to nothing
                        */
    VC_FACIAL_DOUBLE,  /* auxiliary problems in doubles */
    VC_FACIAL_PRECISE  /* auxiliary problems in as much precision as their size allows */
} vc_facial_depth;

/* Looks for faces on the sides whose bounds the findings lack, searches the reduced models, and
 * offers what they prove. VC_UNPROVEN if nothing is won. */
vc_code vc_search_on_faces(vc_findings *findings, const vc_effort *effort, vc_facial_depth depth);

#endif
