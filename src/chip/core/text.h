/* Text without a C library. */
#ifndef NSI_TEXT_H
#define NSI_TEXT_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* A phrase to pass to %s, as in nsi_duration_text(ns).text. */
struct nsi_phrase {
    char text[72];
};

struct nsi_phrase nsi_phrase(const char *format, ...) __attribute__((format(printf, 1, 2)));
struct nsi_phrase nsi_duration_text(uint64_t ns);  /* "1.5 us" */
struct nsi_phrase nsi_frequency_text(uint32_t hz); /* "108 MHz" */

/* Appends to the string in `text`, cutting what does not fit. */
void nsi_append(char *text, size_t size, const char *format, va_list arguments);
void nsi_add_text(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline char nsi_upper(char letter)
{
    return letter >= 'a' && letter <= 'z' ? (char)(letter - 'a' + 'A') : letter;
}

/* What follows `prefix` in `text`, in any letter case; NULL if `text` does not start with it. */
const char *nsi_after_prefix(const char *text, const char *prefix);

#endif
