/* Reads a text file line by line, as people save it, in memory that is bounded by the line limit.
 *
 * UTF-16 and UTF-32 become UTF-8. Byte-order marks and a DOS end-of-file mark are dropped. A line
 * ends in LF, CRLF, CR or the end of the file. Bytes of a legacy code page pass unchanged. A NUL
 * is an error, so a line is a C string.
 */
#ifndef NSI_TEXT_LINES_H
#define NSI_TEXT_LINES_H

#include "util/error.h"

#include <stddef.h>
#include <stdint.h>

struct nsi_line_reader;

struct nsi_line {
    char *text; /* the caller may change it; valid until the next read */
    size_t length;
    uint64_t number; /* from 1 */
};

/* "-" is standard input. A line of more than `limit` bytes is an error. NULL on failure. */
struct nsi_line_reader *nsi_open_lines(const char *path, size_t limit, struct nsi_error *error);
/* The same on bytes that outlive the reader; `name` is for messages. */
struct nsi_line_reader *nsi_open_lines_in_memory(const char *name, const void *data, size_t length,
                                                 size_t limit, struct nsi_error *error);
/* NULL is allowed. */
void nsi_close_lines(struct nsi_line_reader *reader);

/* Returns 1 with a line, 0 at the end, or -1 with `error` set. */
int nsi_read_line(struct nsi_line_reader *reader, struct nsi_line *line, struct nsi_error *error);

/* The path, or "<stdin>". */
const char *nsi_lines_name(const struct nsi_line_reader *reader);
/* The number of the line that was read last. */
uint64_t nsi_lines_number(const struct nsi_line_reader *reader);

/* Puts "<name>:<line>: " in front of the error's text. */
void nsi_locate_error(const struct nsi_line_reader *reader, struct nsi_error *error);
/* nsi_fail() at the line that was read last. */
#define nsi_fail_at(reader, error, ...)                                                            \
    (nsi_set_error(error, __VA_ARGS__), nsi_locate_error(reader, error), nsi_false())

/* The length in bytes of the blank that `text` starts with, or 0. Blanks are spaces and tabs, and
 * the no-break and invisible ones that come with pasted text. */
size_t nsi_blank_length(const char *text);
/* Cuts blanks from both ends, in place. */
char *nsi_trim(char *text);

#endif
