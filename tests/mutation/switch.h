/* Included first in every mutated file. The environment chooses one mutant, or none. */
#ifndef VC_MUTATION_SWITCH_H
#define VC_MUTATION_SWITCH_H

extern unsigned vc_chosen_mutant;
void vc_mutant_reached(unsigned number);

#define VC_MUTANT(number)                                                                          \
    __extension__({                                                                                \
        static char was_reached;                                                                   \
        if (!was_reached) {                                                                        \
            was_reached = 1;                                                                       \
            vc_mutant_reached(number);                                                             \
        }                                                                                          \
        vc_chosen_mutant == (number);                                                              \
    })

#endif
