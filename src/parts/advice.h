/* A rule's advice, with what holds for single families. */
#ifndef NSI_ADVICE_H
#define NSI_ADVICE_H

#include "chip/part.h"

struct nsi_advice {
    char text[4096];
};

/* For the part's family, or for each family if `part` is NULL. */
struct nsi_advice nsi_rule_advice(enum nsi_rule rule, const norsim_part *part);

#endif
