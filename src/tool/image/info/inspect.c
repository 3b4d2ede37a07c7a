#include "tool/image/info/inspect.h"

#include "chip/cells.h"
#include "chip/registers.h"
#include "tool/session/names.h"
#include "util/json.h"

static json_t *register_json(const norsim_chip *chip, const struct nsi_register *row)
{
    bool stored = false;
    uint8_t highest_first[sizeof(uint64_t)];
    uint64_t value = 0;
    for (unsigned i = 0; i < row->bytes; i++) {
        unsigned slot = row->slot + (row->bytes - 1U - i);
        const uint8_t *bits = chip->layout.slots[slot].bits;
        bool keeps = bits[NSI_IN_STORE];
        /* A stored register is shown as a stored write would set it. */
        unsigned copied =
            keeps ? ~(unsigned)(bits[NSI_IN_STORE] | bits[NSI_IN_COPY]) | bits[NSI_ALONG] : 0xFF;
        stored |= keeps;
        highest_first[i] = (uint8_t)((chip->state->persistent.nv[slot] & ~copied) |
                                     (*nsi_slot(chip, slot) & copied));
        value = value << 8 | highest_first[i];
    }
    json_t *fields = json_object();
    json_t *widths = json_object();
    for (const struct nsi_field *field = row->fields; field && field->mask; field++) {
        if (field->name) {
            json_object_set_new(fields, field->name,
                                nsi_json_number(nsi_gather((uint32_t)value, field->mask)));
            json_object_set_new(widths, field->name, json_integer(__builtin_popcount(field->mask)));
        }
    }
    return json_pack("{so sb so so}", "hex", nsi_json_hex(highest_first, row->bytes),
                     "non_volatile", stored, "fields", fields, "widths", widths);
}

static json_t *registers_json(const norsim_chip *chip)
{
    json_t *registers = json_object();
    for (const struct nsi_register *row = chip->family->registers; row->bytes; row++) {
        if (row->name && nsi_register_at(&chip->layout, row->slot) == row) {
            json_object_set_new(registers, row->name, register_json(chip, row));
        }
    }
    return registers;
}

/* Describes a sector of the array by one member of a JSON object; NULL to leave it out. */
typedef json_t *sector_fn(const norsim_chip *chip, uint32_t address);

/* [{address, length, <key>}], with like neighbours joined. */
static json_t *ranges_json(const norsim_chip *chip, const char *key, sector_fn *describe)
{
    json_t *ranges = json_array();
    json_t *current = NULL;
    uint32_t start = 0;
    for (uint32_t address = 0; address <= chip->size; address += NSI_SECTOR) {
        json_t *value = address < chip->size ? describe(chip, address) : NULL;
        if (json_equal(value, current)) {
            json_decref(value);
            continue;
        }
        if (current) {
            json_t *range = json_pack("{sI sI}", "address", (json_int_t)start, "length",
                                      (json_int_t)(address - start));
            if (key) {
                json_object_set(range, key, current);
            }
            json_array_append_new(ranges, range);
            json_decref(current);
        }
        current = value;
        start = address;
    }
    json_decref(current);
    return ranges;
}

static json_t *holds_data(const norsim_chip *chip, uint32_t address)
{
    uint8_t data[NSI_SECTOR];
    nsi_read_cells(chip, address, data, sizeof data);
    return nsi_is_blank(data, sizeof data) ? NULL : json_true();
}

static json_t *protected_by(const norsim_chip *chip, uint32_t address)
{
    const char *scheme = nsi_protection(chip, address, NSI_SECTOR);
    return scheme ? json_string(scheme) : NULL;
}

static json_t *erases_of(const norsim_chip *chip, uint32_t address)
{
    uint32_t erases = norsim_wear(chip, address);
    return erases ? json_integer(erases) : NULL;
}

static json_t *erase_was_cut(const norsim_chip *chip, uint32_t address)
{
    return chip->flags[address / NSI_SECTOR] & NSI_SECTOR_ERASE_CUT ? json_true() : NULL;
}

uint64_t nsi_count_weak_cells(const norsim_chip *chip, uint32_t start, uint32_t end)
{
    uint64_t cells = 0;
    for (uint32_t address = start; address < end; address++) {
        if (!(chip->flags[address / NSI_SECTOR] & NSI_SECTOR_WEAK)) {
            address |= NSI_SECTOR - 1;
        } else if (*nsi_weak_mask(chip, address)) {
            cells += (unsigned)__builtin_popcount(*nsi_weak_mask(chip, address));
        }
    }
    return cells;
}

static json_t *weak_json(const norsim_chip *chip)
{
    json_t *sectors = json_array();
    uint64_t total = 0;
    for (uint32_t address = 0; address < chip->size; address += NSI_SECTOR) {
        uint64_t cells = nsi_count_weak_cells(chip, address, address + NSI_SECTOR);
        if (cells) {
            json_array_append_new(sectors,
                                  json_pack("{sI si sI}", "address", (json_int_t)address, "length",
                                            NSI_SECTOR, "cells", (json_int_t)cells));
        }
        total += cells;
    }
    return json_pack("{so so so}", "cells", nsi_json_number(total), "sectors", sectors,
                     "cut_erases", ranges_json(chip, NULL, erase_was_cut));
}

static json_t *rating_json(uint32_t endurance)
{
    return endurance ? json_integer(endurance) : json_null();
}

static json_t *wear_json(const norsim_chip *chip)
{
    uint32_t most = 0;
    for (uint32_t sector = 0; sector < chip->size / NSI_SECTOR; sector++) {
        most = chip->wear[sector] > most ? chip->wear[sector] : most;
    }
    return json_pack("{sI so so sI so}", "most_erases", (json_int_t)most, "rated_erases",
                     rating_json(chip->family->sector_endurance), "sectors",
                     ranges_json(chip, "erases", erases_of), "register_writes",
                     (json_int_t)norsim_register_wear(chip), "rated_register_writes",
                     rating_json(chip->family->register_endurance));
}

/* Just after power-up, a lock-down can only be one for good. */
static const char *register_lock(const norsim_chip *chip)
{
    return nsi_bit(chip, NSI_BIT_LOCK_DOWN)  ? "permanent"
           : nsi_bit(chip, NSI_BIT_PIN_LOCK) ? "wp-pin"
                                             : "none";
}

static const char *region_lock(const norsim_chip *chip, uint32_t region)
{
    static const char *const words[] = {
        [NSI_UNLOCKED] = "none",
        [NSI_LOCKED_BY_PASSWORD] = "password",
        [NSI_LOCKED_FOR_GOOD] = "permanent",
    };
    return words[nsi_region_lock(chip, region).kind];
}

static json_t *region_json(const norsim_chip *chip, uint32_t region)
{
    uint8_t data[NSI_PAGE];
    uint32_t address = nsi_region_address(chip, region);
    nsi_read_cells(chip, address, data, sizeof data);
    return json_pack("{si ss sb so sI so so}", "number", (int)region, "lock",
                     region_lock(chip, region), "blank", nsi_is_blank(data, sizeof data), "hex",
                     nsi_json_hex(data, sizeof data), "erases",
                     (json_int_t)chip->wear[address / NSI_SECTOR], "weak_cells",
                     nsi_json_number(nsi_count_weak_cells(chip, address, address + NSI_PAGE)),
                     "cut_erase", json_boolean(erase_was_cut(chip, address)));
}

static json_t *regions_json(const norsim_chip *chip)
{
    json_t *regions = json_array();
    uint32_t end = chip->family->region_stride ? NSI_REGIONS : 0;
    for (uint32_t region = chip->family->first_region; region < end; region++) {
        json_array_append_new(regions, region_json(chip, region));
    }
    return regions;
}

static json_t *options_json(const norsim_chip *chip)
{
    json_t *options = json_array();
    for (unsigned option = 1; nsi_part_option_name(option); option <<= 1) {
        if (chip->state->persistent.options & option) {
            json_array_append_new(options, json_string(nsi_part_option_name(option)));
        }
    }
    return options;
}

json_t *nsi_inspect_chip(const norsim_chip *chip)
{
    json_t *unique_id = nsi_has_trait(chip->part, NSI_HAS_UNIQUE_ID)
                            ? nsi_json_hex(chip->state->persistent.unique_id, NSI_UNIQUE_ID_BYTES)
                            : json_null();
    const char *mode = chip->family->final_mode ? chip->family->final_mode(chip) : NULL;
    json_t *locks = json_pack("{ss ss?}", "registers", register_lock(chip), "mode", mode);
    return json_pack("{ss sb so sI so so so so so so so so}", "part", chip->part->name,
                     "approximate", nsi_has_trait(chip->part, NSI_APPROXIMATE), "options",
                     options_json(chip), "size", (json_int_t)chip->size, "unique_id", unique_id,
                     "data", ranges_json(chip, NULL, holds_data), "registers", registers_json(chip),
                     "protected", ranges_json(chip, "by", protected_by), "locks", locks,
                     "security_regions", regions_json(chip), "wear", wear_json(chip), "weak",
                     weak_json(chip));
}
