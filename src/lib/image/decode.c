#include "lib/image/crc32.h"
#include "lib/image/format.h"

#include <stdlib.h>

struct record {
    const uint8_t *tag;
    const uint8_t *data;
    uint32_t length;
};

/* Steps over the record at `*at`. False if no whole one is there. */
static bool next_record(const struct nsi_state_file *state, size_t *at, struct record *record)
{
    size_t left = state->length - *at;
    if (left < NSI_RECORD_HEADER) {
        return false;
    }
    record->tag = state->records + *at;
    record->data = record->tag + NSI_RECORD_HEADER;
    record->length = nsi_get_le32(record->tag + 4);
    if (record->length > left - NSI_RECORD_HEADER) {
        return false;
    }
    *at += NSI_RECORD_HEADER + record->length;
    return true;
}

static bool is(const struct record *record, const char *tag)
{
    return memcmp(record->tag, tag, 4) == 0;
}

static uint32_t options_of(const struct record *registers)
{
    return nsi_get_le32(registers->data + NSI_REGS_BYTES - 4);
}

static uint32_t cell_offset(const uint8_t *cell)
{
    return cell[0] | (uint32_t)cell[1] << 8;
}

/* ---- Checking ---- */

static bool damaged(norsim_image_error *error, const char *path, const char *how)
{
    return nsi_image_refuse(error,
                            "%s: the state file is damaged: %s; restore it, or delete it to keep "
                            "the array with the registers as shipped",
                            path, how);
}

static bool find_records(struct nsi_state_file *state, const char *path, const uint8_t *data,
                         size_t size, norsim_image_error *error)
{
    if (size >= NSI_STATE_VERSION_AT && memcmp(data, NSI_STATE_MAGIC, NSI_STATE_VERSION_AT) != 0) {
        return nsi_image_refuse(
            error, "%s: not a norsim state file, or a damaged one; restore it, or move it away",
            path);
    }
    if (size < NSI_STATE_HEADER) {
        return damaged(error, path, "it ends inside its header");
    }
    uint32_t version = nsi_get_le32(data + NSI_STATE_VERSION_AT);
    if (version > NSI_STATE_VERSION) {
        return nsi_image_refuse(error,
                                "%s: the state file has format version %u, and norsim %s reads up "
                                "to %d; use a newer norsim",
                                path, version, NORSIM_VERSION, NSI_STATE_VERSION);
    }
    uint32_t length = nsi_get_le32(data + NSI_STATE_LENGTH_AT);
    size_t start =
        length & NSI_STATE_DETOUR ? nsi_get_le32(data + NSI_STATE_DETOUR_AT) : NSI_STATE_HEADER;
    length &= ~NSI_STATE_DETOUR;
    if (version == 0 || start < NSI_STATE_HEADER) {
        return damaged(error, path, "its header is invalid");
    }
    if (start > size || length > size - start) {
        return damaged(error, path, "it is shorter than its header says");
    }
    if (nsi_crc32(0, data + start, length) != nsi_get_le32(data + NSI_STATE_CRC_AT)) {
        return damaged(error, path, "its checksum is wrong");
    }
    state->records = data + start;
    state->length = length;
    return true;
}

static const norsim_part *generic_part(struct nsi_generic *generic, const struct record *record)
{
    if (record->length < 8 || record->length - 8 > NSI_GENERIC_SFDP_BYTES) {
        return NULL;
    }
    struct nsi_generic_spec spec = {
        .jedec_id = nsi_get_le32(record->data),
        .size = nsi_get_le32(record->data + 4),
        .sfdp_length = record->length - 8,
    };
    memcpy(spec.sfdp, record->data + 8, spec.sfdp_length);
    return nsi_build_generic(generic, &spec);
}

static bool read_name(const struct record *record, char *name, size_t size)
{
    if (record->length == 0 || record->length >= size) {
        return false;
    }
    for (uint32_t i = 0; i < record->length; i++) {
        if (record->data[i] < ' ' || record->data[i] > '~') {
            return false;
        }
        name[i] = (char)record->data[i];
    }
    name[record->length] = '\0';
    return true;
}

static bool find_part(struct nsi_state_file *state, size_t *at, const char *path,
                      norsim_image_error *error)
{
    struct record record;
    char name[64];
    bool present = next_record(state, at, &record);
    state->part = present && is(&record, "GNRC") ? generic_part(&state->generic, &record) : NULL;
    if (present && is(&record, "PART") && read_name(&record, name, sizeof name)) {
        state->part = norsim_find_part(name, NULL);
        if (!state->part) {
            return nsi_image_refuse(error,
                                    "%s: the state file is for the %s, which norsim %s does not "
                                    "know; use a newer norsim",
                                    path, name, NORSIM_VERSION);
        }
    }
    return state->part || damaged(error, path, "it names no part");
}

static bool valid_wear(const struct record *record, const norsim_part *part)
{
    if (record->length % NSI_WEAR_RUN_BYTES != 4) {
        return false;
    }
    uint64_t end = nsi_get_le32(record->data);
    for (uint32_t at = 4; at < record->length; at += NSI_WEAR_RUN_BYTES) {
        end += nsi_get_le32(record->data + at);
    }
    return end <= nsi_sector_count(part);
}

static bool valid_weak(const struct record *record, const norsim_part *part)
{
    if (record->length < NSI_WEAK_FIXED_BYTES ||
        (record->length - NSI_WEAK_FIXED_BYTES) % NSI_WEAK_CELL_BYTES != 0) {
        return false;
    }
    uint32_t sector = nsi_get_le32(record->data);
    uint32_t length = sector < part->size / NSI_SECTOR ? NSI_SECTOR : NSI_PAGE;
    for (uint32_t at = NSI_WEAK_FIXED_BYTES; at < record->length; at += NSI_WEAK_CELL_BYTES) {
        if (cell_offset(record->data + at) >= length) {
            return false;
        }
    }
    return sector < nsi_sector_count(part) &&
           nsi_get_le32(record->data + 4) <= (NSI_RECORD_ERASE_CUT | NSI_RECORD_CHANGING);
}

static bool valid_record(const struct record *record, const norsim_part *part)
{
    if (is(record, "REGS")) {
        return record->length == NSI_REGS_BYTES && !(options_of(record) & ~(uint32_t)part->options);
    }
    if (is(record, "SECR")) {
        return record->length >= 4 && record->length <= 4 + NSI_PAGE &&
               nsi_get_le32(record->data) < NSI_REGIONS;
    }
    if (is(record, "WEAR")) {
        return valid_wear(record, part);
    }
    return is(record, "WEAK") && valid_weak(record, part);
}

bool nsi_parse_state(struct nsi_state_file *state, const char *path, const uint8_t *data,
                     size_t size, norsim_image_error *error)
{
    size_t at = 0;
    if (!find_records(state, path, data, size, error) || !find_part(state, &at, path, error)) {
        return false;
    }
    bool has_registers = false;
    while (at < state->length) {
        struct record record;
        size_t offset = (size_t)(state->records - data) + at;
        if (!next_record(state, &at, &record) || !valid_record(&record, state->part)) {
            char how[64];
            (void)snprintf(how, sizeof how, "the record at byte %zu is invalid", offset);
            return damaged(error, path, how);
        }
        if (is(&record, "REGS")) {
            has_registers = true;
            state->options = options_of(&record);
        }
    }
    return has_registers || damaged(error, path, "it holds no registers");
}

/* ---- Loading ---- */

static void apply_registers(const struct record *record, norsim_chip *chip)
{
    struct nsi_persistent *persistent = &chip->state->persistent;
    memcpy(persistent->nv, record->data, NSI_SLOTS);
    memcpy(persistent->unique_id, record->data + NSI_SLOTS, NSI_UNIQUE_ID_BYTES);
    persistent->register_wear = nsi_get_le32(record->data + NSI_SLOTS + NSI_UNIQUE_ID_BYTES);
    persistent->options = options_of(record);
}

static void apply_region(const struct record *record, norsim_chip *chip)
{
    uint8_t *cells = nsi_edit_cells(chip, nsi_region_address(chip, nsi_get_le32(record->data)));
    memset(cells, 0xFF, NSI_PAGE);
    memcpy(cells, record->data + 4, record->length - 4);
}

static void apply_wear(const struct record *record, norsim_chip *chip)
{
    uint32_t *wear = chip->wear + nsi_get_le32(record->data);
    for (uint32_t at = 4; at < record->length; at += NSI_WEAR_RUN_BYTES) {
        uint32_t erases = nsi_get_le32(record->data + at + 4);
        for (uint32_t count = nsi_get_le32(record->data + at); count > 0; count--) {
            *wear++ = erases;
        }
    }
}

/* False if the record is of other contents than the sector has now. */
static bool apply_weak(const struct record *record, norsim_chip *chip)
{
    uint32_t sector = nsi_get_le32(record->data);
    uint32_t flags = nsi_get_le32(record->data + 4);
    bool has_cells = record->length > NSI_WEAK_FIXED_BYTES;
    if (!has_cells && !(flags & NSI_RECORD_ERASE_CUT)) {
        return true;
    }
    if (!(flags & NSI_RECORD_CHANGING) &&
        nsi_get_le32(record->data + 8) != nsi_sector_crc(chip, sector)) {
        return false;
    }
    if (flags & NSI_RECORD_ERASE_CUT) {
        chip->flags[sector] |= NSI_SECTOR_ERASE_CUT;
    }
    if (has_cells) {
        uint8_t *mask = nsi_edit_weak(chip, sector * NSI_SECTOR);
        for (uint32_t at = NSI_WEAK_FIXED_BYTES; at < record->length; at += NSI_WEAK_CELL_BYTES) {
            mask[cell_offset(record->data + at)] = record->data[at + 2];
        }
    }
    return true;
}

int nsi_apply_state(const struct nsi_state_file *state, norsim_chip *chip)
{
    uint32_t sectors = nsi_sector_count(chip->part);
    struct record *last_weak = calloc(sectors, sizeof *last_weak);
    if (!last_weak) {
        return -1;
    }
    struct record record;
    for (size_t at = 0; next_record(state, &at, &record);) {
        if (is(&record, "REGS")) {
            apply_registers(&record, chip);
        } else if (is(&record, "SECR")) {
            apply_region(&record, chip);
        } else if (is(&record, "WEAR")) {
            apply_wear(&record, chip);
        } else if (is(&record, "WEAK")) {
            last_weak[nsi_get_le32(record.data)] = record;
        }
    }
    int rewritten = 0;
    for (uint32_t sector = 0; sector < sectors; sector++) {
        rewritten += last_weak[sector].data && !apply_weak(&last_weak[sector], chip);
    }
    free(last_weak);
    return rewritten;
}
