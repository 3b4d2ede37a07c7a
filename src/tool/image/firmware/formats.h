/* Firmware files: raw, Intel HEX and Motorola S-records, to and from a chip's array. */
#ifndef NSI_FORMATS_H
#define NSI_FORMATS_H

#include "util/error.h"

#include <norsim/norsim.h>

/* Above the 750 MiB that the largest part takes as text. */
#define NSI_FIRMWARE_FILE_LIMIT ((size_t)1 << 30)

enum nsi_firmware_format {
    NSI_FORMAT_RAW,
    NSI_FORMAT_IHEX,
    NSI_FORMAT_SREC,
    NSI_FORMAT_UNKNOWN,
};

/* The file's address `base` is the chip's `offset`. A raw file that is read starts there. */
struct nsi_placement {
    uint32_t base;
    uint32_t offset;
    uint32_t start; /* the chip's addresses that take part, with `end` excluded */
    uint32_t end;
    bool crop; /* what a file has outside them is skipped; otherwise it is an error */
};

/* Consecutive bytes for the chip, from one line of the file. */
struct nsi_extent {
    uint32_t address;
    uint32_t length;
    uint32_t line;
};

/* A file that has been read and checked, and can no longer fail to load. */
struct nsi_firmware {
    struct nsi_placement placement;
    uint8_t *bytes; /* by the chip's address, as is the next; valid in the extents */
    uint8_t *taken; /* a bit a byte */
    struct nsi_extent *extents;
    size_t extent_count;
    size_t extent_capacity;
    uint32_t length;
    uint32_t lowest;
    uint32_t highest;
    uint64_t skipped;
};

/* As --format names it. */
const char *nsi_format_name(enum nsi_firmware_format format);
enum nsi_firmware_format nsi_format_from_name(const char *path);
/* By a file's contents and name. Fails where the two disagree, or it is something else again. */
bool nsi_detect_format(const char *path, const uint8_t *data, size_t length,
                       enum nsi_firmware_format *format, struct nsi_error *error);

/* `name` is for messages. Free `firmware` whatever the result. */
bool nsi_parse_firmware(struct nsi_firmware *firmware, const char *name, const uint8_t *data,
                        size_t length, enum nsi_firmware_format format,
                        const struct nsi_placement *placement, struct nsi_error *error);
void nsi_load_firmware(const struct nsi_firmware *firmware, norsim_chip *chip);
void nsi_free_firmware(struct nsi_firmware *firmware);

/* Writes the placement's range, whose addresses in the file must lie from 0 to 2^32. `skip_blank`
 * leaves out the records that would hold only FFh. Returns how many bytes it left out. */
uint32_t nsi_write_firmware(FILE *file, const norsim_chip *chip, enum nsi_firmware_format format,
                            const struct nsi_placement *placement, bool skip_blank);

#endif
