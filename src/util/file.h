/* Whole files: one that appears only when it is complete, and a small one read at once. */
#ifndef NSI_TEXT_FILE_H
#define NSI_TEXT_FILE_H

#include "util/error.h"

#include <stddef.h>
#include <stdint.h>

/* Write to `file` without checking; nsi_commit_output() reports any failure. */
struct nsi_output_file {
    FILE *file;
    char *path;      /* as the user gave it */
    char *target;    /* with symbolic links followed; NULL when writing straight through */
    char *temporary; /* NULL while the file has no name */
};

/* Until the commit, whatever is at `path` stays as it is, even if the process is killed. "-" is
 * standard output; that, a device and a pipe are written straight through. */
bool nsi_create_output(struct nsi_output_file *output, const char *path, struct nsi_error *error);
/* Puts the file in place, or discards it on failure. */
bool nsi_commit_output(struct nsi_output_file *output, struct nsi_error *error);
/* Does nothing to an output that is zeroed, committed or already discarded. */
void nsi_discard_output(struct nsi_output_file *output);

/* Whether all that was written has left the process. If not, errno has the likely cause. */
bool nsi_flush(FILE *file);

/* Whether both name one regular file, present or yet to be made. False if either is NULL. */
bool nsi_same_file(const char *one, const char *other);

/* Reads at most `limit` bytes, or fails; "-" is standard input. The caller frees `*data`. */
bool nsi_read_file(const char *path, size_t limit, uint8_t **data, size_t *length,
                   struct nsi_error *error);

#endif
