/* A chip that does not exist, laid out like none of the library's. It shows that the engine and the
 * tools go by the tables alone, and is the example of docs/families.md. */
#ifndef TESTS_MADE_UP_FAMILY_H
#define TESTS_MADE_UP_FAMILY_H

#include "lib/heap/hosted.h"

extern const norsim_part made_up_part;

static inline norsim_chip *made_up_chip(void)
{
    return nsi_new_chip(&made_up_part, &(norsim_config){.quiet = true}, NULL);
}

#endif
