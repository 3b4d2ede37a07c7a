/* How a subcommand speaks to its user, and the status that it ends with. */
#ifndef NSI_SESSION_CONSOLE_H
#define NSI_SESSION_CONSOLE_H

#include "util/error.h"

#include <jansson.h>

enum nsi_exit {
    NSI_EXIT_OK = 0,
    NSI_EXIT_FAILED = 1,    /* a failed expectation or an error finding */
    NSI_EXIT_BAD_INPUT = 2, /* bad usage or input */
};

/* Prints "norsim: <message>" on stderr, safely. */
void nsi_say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void nsi_vsay(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));
/* Prints the error likewise, and returns NSI_EXIT_BAD_INPUT. */
int nsi_say_error(const struct nsi_error *error);

/* Prints and releases `value`. Returns `status`, or NSI_EXIT_BAD_INPUT if `value` is NULL. main()
 * checks that standard output was written, so subcommands need not. */
int nsi_print_result(json_t *value, int status);

#endif
