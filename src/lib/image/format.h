/* The state file, version 1, as docs/images.md describes it: a header, then records of which the
 * later override the earlier. Nothing here touches a file. */
#ifndef NSI_IMAGE_FORMAT_H
#define NSI_IMAGE_FORMAT_H

#include "chip/cells.h"
#include "lib/image/failure.h"
#include "parts/generic/generic.h"

#define NSI_STATE_MAGIC "NORSTATE"

/* In the header's length: the records start at its detour offset. */
#define NSI_STATE_DETOUR 0x80000000U

enum {
    NSI_STATE_VERSION = 1,

    NSI_STATE_VERSION_AT = 8,
    NSI_STATE_DETOUR_AT = 12,
    NSI_STATE_LENGTH_AT = 16,
    NSI_STATE_CRC_AT = 20,
    NSI_STATE_HEADER = 24,

    NSI_RECORD_HEADER = 8, /* a tag and a length */
    NSI_REGS_BYTES = 40,
    NSI_WEAR_RUN_BYTES = 8,
    NSI_WEAK_FIXED_BYTES = 12,
    NSI_WEAK_CELL_BYTES = 3,
};

enum nsi_weak_record_flag {
    NSI_RECORD_ERASE_CUT = 1,
    NSI_RECORD_CHANGING = 2, /* the sector was being written, so its CRC says nothing */
};

static inline uint32_t nsi_get_le32(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
           (uint32_t)bytes[3] << 24;
}

static inline void nsi_put_le32(uint8_t *bytes, uint32_t value)
{
    for (unsigned i = 0; i < 4; i++) {
        bytes[i] = (uint8_t)(value >> (8 * i));
    }
}

static inline bool nsi_sector_is_torn(const norsim_chip *chip, uint32_t sector)
{
    return chip->flags[sector] & (NSI_SECTOR_WEAK | NSI_SECTOR_ERASE_CUT);
}

/* ---- Writing ---- */

/* `length` counts on past `capacity`, so a zeroed one measures. */
struct nsi_records {
    uint8_t *data;
    size_t capacity;
    size_t length;
};

enum nsi_weak_detail {
    NSI_WEAK_CHECKED,
    NSI_WEAK_CHANGING,
    NSI_WEAK_LEFT_OUT,
};

/* All that outlives power, but the array. */
void nsi_encode_state(struct nsi_records *out, const norsim_chip *chip, enum nsi_weak_detail weak);
/* What an observer's `after_change` has been told of. */
void nsi_encode_change(struct nsi_records *out, const norsim_chip *chip, enum nsi_change change,
                       uint32_t address, uint32_t length);
void nsi_encode_weak(struct nsi_records *out, const norsim_chip *chip, uint32_t sector,
                     enum nsi_weak_detail weak);
/* For `length` bytes of records that are already behind it. */
void nsi_encode_header(uint8_t *file, uint32_t length);
/* The most that nsi_encode_state() needs without weak cells. */
size_t nsi_sound_state_limit(const norsim_part *part);

uint32_t nsi_sector_crc(const norsim_chip *chip, uint32_t sector);

/* ---- Reading ---- */

struct nsi_state_file {
    const uint8_t *records;
    size_t length;
    const norsim_part *part;
    uint32_t options; /* enum norsim_option */
    struct nsi_generic generic;
};

/* Checks the whole file. `state` points into `data`, and into itself. */
bool nsi_parse_state(struct nsi_state_file *state, const char *path, const uint8_t *data,
                     size_t size, norsim_image_error *error);

/* Loads a new chip of that part, whose array is in place. Returns how many sectors have lost their
 * weak cells because they no longer hold what they did, or -1 for no memory. */
int nsi_apply_state(const struct nsi_state_file *state, norsim_chip *chip);

#endif
