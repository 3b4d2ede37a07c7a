/* JSON through jansson. Its constructors take NULL for a failed value, so build freely and let
 * nsi_print_json() report it. */
#ifndef NSI_TEXT_JSON_H
#define NSI_TEXT_JSON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Any bytes as a string: those that are not UTF-8 become U+FFFD. NULL becomes null. */
json_t *nsi_json_text(const char *text);
/* An integer, or a real if it does not fit 63 bits. */
json_t *nsi_json_number(uint64_t value);
/* Upper-case hex without spaces. */
json_t *nsi_json_hex(const void *bytes, size_t length);

/* Prints `value` indented, with a newline, and releases it. False if it is NULL or on an error. */
bool nsi_print_json(FILE *file, json_t *value);

#endif
