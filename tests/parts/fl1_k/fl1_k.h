/* Expected values in this folder come from datasheet 002-00497, and from the preliminary one for
 * the S25FL116K-2013. */
#ifndef TEST_FL1_K_H
#define TEST_FL1_K_H

#include "script_test.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define K116 "part S25FL116K\n"
#define K132 "part S25FL132K\n"

#define QUAD_ON "50\n01 00 02\n"

static inline norsim_chip *quiet_chip(const char *part)
{
    norsim_chip *chip = norsim_new(part, &(norsim_config){.quiet = true});
    CHECK(chip);
    return chip;
}

#endif
