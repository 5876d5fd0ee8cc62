/* The digest that binds a certificate to its problem. */
#ifndef VC_MODEL_DIGEST_H
#define VC_MODEL_DIGEST_H

#include "model/model.h"

/* Like vc_model_digest, but the integer marks and the reading enter too. */
vc_code vc_model_full_digest(const vc_model *model, char digest[65]);

#endif
