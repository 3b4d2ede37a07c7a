/* Values and users' text, for people to read. */
#ifndef NSI_TEXT_PRINT_H
#define NSI_TEXT_PRINT_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* A few words to pass to %s, as in nsi_format_duration(ns).text. */
struct nsi_words {
    char text[64];
};

struct nsi_words nsi_format_duration(uint64_t ns);  /* "1.25 ms", to four digits */
struct nsi_words nsi_format_instant(uint64_t ns);   /* "0.001250000 s", exact */
struct nsi_words nsi_format_size(uint64_t bytes);   /* "12 bytes", "4 KiB", "1.5 MiB" */
struct nsi_words nsi_format_frequency(uint64_t hz); /* "108 MHz" */
/* "1 frame", "2 frames"; the plural adds an s. */
struct nsi_words nsi_format_count(uint64_t count, const char *noun);
/* The start of a user's word, for a message; "..." marks a cut. */
struct nsi_words nsi_excerpt(const char *text);

/* The length of the well-formed UTF-8 character that starts `text`, or 0. */
size_t nsi_utf8_length(const char *text, size_t available);

/* Writes `text` with control characters, direction overrides and bytes that are not UTF-8 as \xNN,
 * so that a file name can neither steer a terminal nor forge a line. */
void nsi_print_safe(FILE *file, const char *text);
/* Writes `text` as the content of an XML or HTML element or quoted attribute, likewise. */
void nsi_print_markup(FILE *file, const char *text);
/* Writes `text` as one word that a POSIX shell reads back unchanged. */
void nsi_print_shell_word(FILE *file, const char *text);
/* Writes a paragraph and a newline. The cursor is at `column`; further lines start at `indent`. */
void nsi_print_wrapped(FILE *file, const char *text, size_t column, size_t indent, size_t width);

#endif
