/* A family as a certificate records it: the problem, and radii for its entries. */
#ifndef VC_DERIVE_FAMILY_H
#define VC_DERIVE_FAMILY_H

#include "model/builder.h"

typedef enum { VC_PART_MATRIX, VC_PART_OFFSETS, VC_PART_OBJECTIVE, VC_PART_COUNT } vc_part;

/* How the radii of A, b or c follow from its nonzero entries. */
typedef struct {
    enum { VC_RULE_NONE, VC_RULE_ABSOLUTE, VC_RULE_RELATIVE } kind;
    double radius;
} vc_radius_rule;

/* The entries of a part. Those of the matrix are indexed by their rows. */
vc_sparse vc_model_part(const vc_model *model, vc_part part);

/* The rule that gives exactly the radii of a part, or else VC_RULE_NONE. */
vc_radius_rule vc_find_radius_rule(const vc_model *model, vc_part part);

/* Names and integer marks, for coordinates that the builder already has. */
void vc_builder_copy_labels(vc_builder *builder, const vc_model *problem);
/* Gives a finished copy the sense, formulas, format, reading and warnings of its problem. */
vc_code vc_model_inherit(vc_model *copy, const vc_model *problem);

/* Copies the problem, with the rules' radii in place of its own, and with its objective as it is
 * stored. The copy uses the problem's numbers. */
void vc_builder_widen(vc_builder *builder, const vc_model *problem,
                      const vc_radius_rule rules[VC_PART_COUNT]);

#endif
