/* Why a host function failed, in words for the user: the file, the place, the cause, what to do.
 * It is all in this header, so the library can use it as well as the tool. */
#ifndef NSI_ERROR_H
#define NSI_ERROR_H

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* One line, without a newline. It may hold users' text, so print it with nsi_print_safe(). */
struct nsi_error {
    char text[1024];
};

static inline __attribute__((format(printf, 2, 3), cold)) void
nsi_set_error(struct nsi_error *error, const char *format, ...)
{
    struct nsi_error fresh;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *error = fresh;
}

/* Lets nsi_fail() be a statement as well as a value that analysers can see through. */
static inline bool nsi_false(void)
{
    return false;
}

/* Sets the message and gives false, as in `return nsi_fail(error, "%s: ...", path)`. The old
 * error->text may be among the arguments, to put a place in front of a cause. */
#define nsi_fail(error, ...) (nsi_set_error(error, __VA_ARGS__), nsi_false())

/* "<path>: cannot <verb>: <what errno says>" */
static inline bool nsi_fail_errno(struct nsi_error *error, const char *path, const char *verb)
{
    return nsi_fail(error, "%s: cannot %s: %s", path, verb, strerror(errno));
}

static inline bool nsi_fail_memory(struct nsi_error *error)
{
    return nsi_fail(error, "out of memory");
}

#endif
