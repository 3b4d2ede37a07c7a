/* Expected values in this folder come from datasheet 002-00497, and from the preliminary one for
 * the S25FL116K-2013. */
#ifndef TEST_FL1_K_H
#define TEST_FL1_K_H

#include "script_test.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define K116 "part S25FL116K\n"
#define K132 "part S25FL132K\n"
#define K164 "part S25FL164K\n"

#define QUAD_ON                   "50\n01 00 02\n"
#define PROGRAM(address_and_data) "06\n02 " address_and_data "\nwait ready\n"
#define WRITE_STATUS(bytes)       "06\n01 " bytes "\nwait ready\n"

static inline norsim_chip *quiet_chip(const char *part)
{
    norsim_chip *chip = norsim_new(part, &(norsim_config){.quiet = true});
    CHECK(chip);
    return chip;
}

#endif
