/* The digest that binds a certificate to its problem. */
#ifndef VC_MODEL_DIGEST_H
#define VC_MODEL_DIGEST_H

#include "model/model.h"

/* Like vc_model_digest, but the integer marks enter too, and the reading that the certificate
 * states. That need not be the model's own: a copy of the same data has none. */
void vc_model_full_digest(const vc_model *model, vc_file_reading reading, char digest[65]);

#endif
