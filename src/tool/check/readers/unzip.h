/* Streams one member of a zip archive after another. libzip finds them. ISA-L, which is faster,
 * inflates them where the system has it. */
#ifndef NSI_CAPTURE_UNZIP_H
#define NSI_CAPTURE_UNZIP_H

#include "util/error.h"

#include <stddef.h>
#include <zip.h>
#ifdef NSI_ISAL
#include <isa-l/igzip_lib.h>
#endif

struct unzip {
    const char *path;
    zip_t *archive;
    zip_file_t *member;
    zip_stat_t stat;
    uint64_t given;
    bool deflated; /* libzip hands over the compressed bytes, and leaves the checksum to us */
#ifdef NSI_ISAL
    uint32_t crc;
    struct inflate_state inflater;
    uint8_t input[1 << 16];
#endif
};

/* `unzip` starts zeroed, and needs unzip_close() even after a failure. */
bool unzip_open(struct unzip *unzip, const char *path, struct nsi_error *error);
void unzip_close(struct unzip *unzip);

bool unzip_select(struct unzip *unzip, uint64_t index, struct nsi_error *error);
/* Returns how many bytes it stored, 0 once the member has ended and is sound, or -1. */
ptrdiff_t unzip_read(struct unzip *unzip, uint8_t *data, uint32_t size, struct nsi_error *error);

#endif
