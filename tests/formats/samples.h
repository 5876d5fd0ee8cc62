/* Sample files, and a spelling of models that a test can state in full. */
#ifndef VC_FORMATS_SAMPLES_H
#define VC_FORMATS_SAMPLES_H

#include "formats/read.h"
#include "formats/text.h"
#include "support/testing.h"

/* The text files of tests/data/formats, ending in NULL. */
extern const char *const text_samples[];

/* A file of tests/data/formats, followed by a zero byte that its length leaves out. */
vc_bytes sample_bytes(const char *name);
vc_model *sample_model(const char *name);
vc_model *model_of_text(const char *text);
vc_model *model_read_as(const char *text, const char *words);

/* The caller frees it. */
char *spelling_of(const vc_model *model);

/* Frees the model. The spelling has one line per part, such as "x [0,inf] Q3" or "A 0,1=1/10". */
void assert_spelling(vc_model *model, const char *expected);
/* Frees `model`. */
void assert_same_model(vc_model *model, const vc_model *expected);
/* The message must start with "f:LINE: " and contain `cause`. */
void assert_refusal(const char *text, vc_code code, int line, const char *cause);

#endif
