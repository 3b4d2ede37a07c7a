#include "lib/image/crc32.h"
#include "lib/image/format.h"

_Static_assert(NSI_SLOTS == 24 && NSI_UNIQUE_ID_BYTES == 8 && NSI_REGIONS == 4,
               "these need a new version of the state file");

static bool fits(const struct nsi_records *out, size_t length)
{
    return out->data && out->length + length <= out->capacity;
}

static void put(struct nsi_records *out, const void *bytes, size_t length)
{
    if (fits(out, length)) {
        memcpy(out->data + out->length, bytes, length);
    }
    out->length += length;
}

static void put_number(struct nsi_records *out, uint32_t value)
{
    uint8_t bytes[4];
    nsi_put_le32(bytes, value);
    put(out, bytes, sizeof bytes);
}

/* Returns where the contents start, for end_record(). */
static size_t begin_record(struct nsi_records *out, const char *tag)
{
    put(out, tag, 4);
    put_number(out, 0);
    return out->length;
}

static void end_record(struct nsi_records *out, size_t start)
{
    if (fits(out, 0)) {
        nsi_put_le32(out->data + start - 4, (uint32_t)(out->length - start));
    }
}

static void encode_part(struct nsi_records *out, const norsim_part *part)
{
    const struct nsi_generic_spec *spec = nsi_generic_spec_of(part);
    size_t start = begin_record(out, spec ? "GNRC" : "PART");
    if (spec) {
        put_number(out, spec->jedec_id);
        put_number(out, spec->size);
        put(out, spec->sfdp, spec->sfdp_length);
    } else {
        put(out, part->name, strlen(part->name));
    }
    end_record(out, start);
}

static void encode_registers(struct nsi_records *out, const norsim_chip *chip)
{
    const struct nsi_persistent *persistent = &chip->state->persistent;
    size_t start = begin_record(out, "REGS");
    put(out, persistent->nv, sizeof persistent->nv);
    put(out, persistent->unique_id, sizeof persistent->unique_id);
    put_number(out, persistent->register_wear);
    put_number(out, persistent->options);
    end_record(out, start);
}

static void encode_region(struct nsi_records *out, const norsim_chip *chip, uint32_t region)
{
    uint8_t data[NSI_PAGE];
    nsi_read_cells(chip, nsi_region_address(chip, region), data, sizeof data);
    size_t length = sizeof data;
    while (length > 0 && data[length - 1] == 0xFF) {
        length--;
    }
    size_t start = begin_record(out, "SECR");
    put_number(out, region);
    put(out, data, length);
    end_record(out, start);
}

static void encode_wear(struct nsi_records *out, const norsim_chip *chip, uint32_t first,
                        uint32_t end)
{
    size_t start = begin_record(out, "WEAR");
    put_number(out, first);
    while (first < end) {
        uint32_t count = 1;
        while (first + count < end && chip->wear[first + count] == chip->wear[first]) {
            count++;
        }
        put_number(out, count);
        put_number(out, chip->wear[first]);
        first += count;
    }
    end_record(out, start);
}

uint32_t nsi_sector_crc(const norsim_chip *chip, uint32_t sector)
{
    uint8_t data[NSI_SECTOR];
    uint32_t length = nsi_sector_length(chip, sector);
    nsi_read_cells(chip, sector * NSI_SECTOR, data, length);
    return nsi_crc32(0, data, length);
}

static void put_weak_cells(struct nsi_records *out, const uint8_t *mask, uint32_t length)
{
    for (uint32_t group = 0; group < length; group += sizeof(uint64_t)) {
        uint64_t any;
        memcpy(&any, mask + group, sizeof any);
        for (uint32_t at = group; any && at < group + sizeof any; at++) {
            if (mask[at]) {
                uint8_t cell[NSI_WEAK_CELL_BYTES] = {(uint8_t)at, (uint8_t)(at >> 8), mask[at]};
                put(out, cell, sizeof cell);
            }
        }
    }
}

void nsi_encode_weak(struct nsi_records *out, const norsim_chip *chip, uint32_t sector,
                     enum nsi_weak_detail weak)
{
    uint8_t flags = chip->flags[sector];
    bool checked = weak == NSI_WEAK_CHECKED && nsi_sector_is_torn(chip, sector);
    size_t start = begin_record(out, "WEAK");
    put_number(out, sector);
    put_number(out, (flags & NSI_SECTOR_ERASE_CUT ? NSI_RECORD_ERASE_CUT : 0U) |
                        (weak == NSI_WEAK_CHANGING ? NSI_RECORD_CHANGING : 0U));
    put_number(out, checked && fits(out, 4) ? nsi_sector_crc(chip, sector) : 0);
    if (flags & NSI_SECTOR_WEAK) {
        put_weak_cells(out, nsi_weak_mask(chip, sector * NSI_SECTOR),
                       nsi_sector_length(chip, sector));
    }
    end_record(out, start);
}

/* A sector can be flagged weak after its last weak cell has been overwritten. */
static bool needs_weak_record(const norsim_chip *chip, uint32_t sector)
{
    struct nsi_records measure = {0};
    if (chip->flags[sector] & NSI_SECTOR_WEAK) {
        put_weak_cells(&measure, nsi_weak_mask(chip, sector * NSI_SECTOR),
                       nsi_sector_length(chip, sector));
    }
    return measure.length > 0 || (chip->flags[sector] & NSI_SECTOR_ERASE_CUT);
}

void nsi_encode_state(struct nsi_records *out, const norsim_chip *chip, enum nsi_weak_detail weak)
{
    uint32_t sectors = nsi_sector_count(chip->part);
    encode_part(out, chip->part);
    encode_registers(out, chip);
    for (uint32_t region = 0; region < NSI_REGIONS; region++) {
        encode_region(out, chip, region);
    }
    encode_wear(out, chip, 0, sectors);
    for (uint32_t sector = 0; sector < sectors && weak != NSI_WEAK_LEFT_OUT; sector++) {
        if (needs_weak_record(chip, sector)) {
            nsi_encode_weak(out, chip, sector, weak);
        }
    }
}

void nsi_encode_change(struct nsi_records *out, const norsim_chip *chip, enum nsi_change change,
                       uint32_t address, uint32_t length)
{
    if (change == NSI_CHANGED_PERSISTENT) {
        encode_registers(out, chip);
        return;
    }
    uint32_t first = address / NSI_SECTOR;
    uint32_t end = (address + length + NSI_SECTOR - 1) / NSI_SECTOR;
    if (change != NSI_CHANGED_BYTES) {
        encode_wear(out, chip, first, end);
    }
    for (uint32_t sector = first; sector < end; sector++) {
        if (sector >= chip->size / NSI_SECTOR) {
            encode_region(out, chip, nsi_region_of(chip, sector * NSI_SECTOR));
        }
        if (change == NSI_CHANGED_WEAK || nsi_sector_is_torn(chip, sector)) {
            nsi_encode_weak(out, chip, sector, NSI_WEAK_CHECKED);
        }
    }
}

void nsi_encode_header(uint8_t *file, uint32_t length)
{
    struct nsi_records out = {file, NSI_STATE_HEADER, 0};
    put(&out, NSI_STATE_MAGIC, NSI_STATE_VERSION_AT);
    put_number(&out, NSI_STATE_VERSION);
    put_number(&out, 0);
    put_number(&out, length);
    put_number(&out, nsi_crc32(0, file + NSI_STATE_HEADER, length));
}

size_t nsi_sound_state_limit(const norsim_part *part)
{
    struct nsi_records measure = {0};
    encode_part(&measure, part);
    size_t registers = NSI_RECORD_HEADER + NSI_REGS_BYTES;
    size_t regions = NSI_REGIONS * (NSI_RECORD_HEADER + 4 + NSI_PAGE);
    size_t wear = NSI_RECORD_HEADER + 4 + (size_t)nsi_sector_count(part) * NSI_WEAR_RUN_BYTES;
    return measure.length + registers + regions + wear;
}
