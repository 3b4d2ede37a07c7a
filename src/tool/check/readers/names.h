/* What the names of channels say. */
#ifndef NSI_CAPTURE_NAMES_H
#define NSI_CAPTURE_NAMES_H

#include "tool/check/readers/capture.h"

/* CAPTURE_ROLES for a name that says nothing. */
enum capture_role capture_role_of_name(const char *name);
/* Whether it numbers a data line, as "io[0]" and "DQ2" do and "mosi" does not. */
bool capture_is_lane_name(const char *name);

/* Whether `wanted` is the name, or its end after a dot, in any letter case. */
bool capture_has_name(const struct capture_channel *channel, const char *wanted);
bool capture_has_number(const struct capture_channel *channel, const char *wanted);

const char *capture_role_pin(enum capture_role role);    /* "CS#" */
const char *capture_role_option(enum capture_role role); /* "cs" */

#endif
