/* The basic table of JESD216, as 002-00497 table 19 explains it. Words count from 1. */
#include "parts/generic/sfdp.h"

#include "chip/bus/decoder.h"

enum {
    HEADER_BYTES = 8,
    FIRST_WORDS = 9,
    TIMED_WORDS = 11,
    SUSPEND_WORDS = 13,
    ERASE_TYPES = 4,
    SECTOR_SHIFT = 12,
    HALF_BLOCK_SHIFT = 15,
};

struct table {
    const uint8_t *bytes;
    unsigned words;
};

static uint32_t little_endian(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static unsigned field(struct table table, unsigned word, unsigned low_bit, unsigned width)
{
    return little_endian(table.bytes + 4 * (word - 1)) >> low_bit & ((1U << width) - 1);
}

/* The longest that lies inside the dump. */
static struct table find_basic_table(const struct nsi_generic_spec *spec)
{
    struct table best = {0};
    if (spec->sfdp_length < HEADER_BYTES || little_endian(spec->sfdp) != 0x50444653) {
        return best;
    }
    for (unsigned i = 1; i <= spec->sfdp[6] + 1U && (i + 1) * HEADER_BYTES <= spec->sfdp_length;
         i++) {
        const uint8_t *header = spec->sfdp + i * HEADER_BYTES;
        uint32_t address = little_endian(header + 4) & 0xFFFFFF;
        if (header[0] == 0x00 && header[3] > best.words &&
            address + 4U * header[3] <= spec->sfdp_length) {
            best = (struct table){spec->sfdp + address, header[3]};
        }
    }
    return best;
}

static void apply_reads(struct nsi_command *rows, struct table table)
{
    static const struct {
        uint8_t opcode;
        uint8_t supported_bit; /* of word 1 */
        uint8_t word;
        uint8_t low_bit;
    } reads[] = {{0x3B, 16, 4, 0}, {0xBB, 20, 4, 16}, {0xEB, 21, 3, 0}, {0x6B, 22, 3, 16}};

    for (size_t i = 0; i < NSI_COUNT(reads); i++) {
        struct nsi_command *row = &rows[reads[i].opcode];
        unsigned clocks = field(table, reads[i].word, reads[i].low_bit, 5);
        unsigned mode_clocks = field(table, reads[i].word, reads[i].low_bit + 5U, 3);
        unsigned mode_byte = nsi_byte_clocks(nsi_lanes(row->address_lanes));
        if (!field(table, 1, reads[i].supported_bit, 1) ||
            field(table, reads[i].word, reads[i].low_bit + 8U, 8) != reads[i].opcode) {
            *row = (struct nsi_command){0};
            continue;
        }
        /* Some makers count half of the mode byte as dummy clocks; less than that is no mode byte.
         */
        clocks += mode_clocks;
        if (row->continues && mode_clocks >= 2 && clocks >= mode_byte) {
            clocks -= mode_byte;
        } else {
            row->continues = NULL;
        }
        row->dummy = (uint8_t)clocks;
    }
}

/* A count and its unit, and the factor to the maximum. */
static struct nsi_duration duration(unsigned count, uint64_t unit_ns, unsigned to_max)
{
    uint64_t typical_ns = (count + 1) * unit_ns;
    return (struct nsi_duration){typical_ns, typical_ns * 2 * (to_max + 1)};
}

static void apply_erases(struct nsi_generic *generic, struct table table)
{
    static const uint64_t units_ns[] = {NSI_MS(1), NSI_MS(16), NSI_MS(128), NSI_S(1)};
    struct nsi_command *rows = generic->commands;
    const struct nsi_command kinds[] = {rows[0x20], rows[0x52], rows[0xD8]};
    rows[0x20] = rows[0x52] = rows[0xD8] = (struct nsi_command){0};

    for (unsigned type = 0; type < ERASE_TYPES; type++) {
        unsigned shift = field(table, 8 + type / 2, type % 2 * 16, 8);
        struct nsi_command *row = &rows[field(table, 8 + type / 2, type % 2 * 16 + 8, 8)];
        /* Cells erase by the sector. An opcode listed with several sizes gets the largest. */
        if (shift < SECTOR_SHIFT || shift >= 32 || 1U << shift > generic->part.size ||
            (row->name && (!row->erase_shift || row->erase_shift > shift))) {
            continue;
        }
        *row = kinds[shift == SECTOR_SHIFT ? 0 : shift <= HALF_BLOCK_SHIFT ? 1 : 2];
        row->erase_shift = (uint8_t)shift;
        if (table.words >= TIMED_WORDS) {
            generic->part.times[row->timer] =
                duration(field(table, 10, 4 + 7 * type, 5),
                         units_ns[field(table, 10, 9 + 7 * type, 2)], field(table, 10, 0, 4));
        }
    }
}

/* A driver that goes by the table sends its opcodes, so those that are free are heard too. */
static void apply_suspend(struct nsi_command *rows, struct table table)
{
    if (table.words < SUSPEND_WORDS || field(table, 12, 31, 1)) {
        return;
    }
    for (unsigned byte = 0; byte < 4; byte++) {
        struct nsi_command *row = &rows[field(table, 13, 8 * byte, 8)];
        if (!row->name) {
            *row = rows[byte % 2 ? 0x75 : 0x7A];
        }
    }
}

void nsi_apply_sfdp(struct nsi_generic *generic)
{
    static const uint64_t chip_units_ns[] = {NSI_MS(16), NSI_MS(256), NSI_S(4), NSI_S(64)};
    norsim_part *part = &generic->part;
    struct table table = find_basic_table(&generic->spec);
    if (table.words < FIRST_WORDS) {
        return;
    }
    unsigned addressing = field(table, 1, 17, 2);
    part->features |= addressing == 1 ? GENERIC_WIDE : 0;
    part->features |= addressing == 2 ? GENERIC_WIDE | GENERIC_STARTS_WIDE : 0;
    apply_reads(generic->commands, table);
    apply_erases(generic, table);
    apply_suspend(generic->commands, table);
    if (table.words >= TIMED_WORDS) {
        part->times[NSI_T_PP] =
            duration(field(table, 11, 8, 5), field(table, 11, 13, 1) ? NSI_US(64) : NSI_US(8),
                     field(table, 11, 0, 4));
        part->times[NSI_T_CE] =
            duration(field(table, 11, 24, 5), chip_units_ns[field(table, 11, 29, 2)],
                     field(table, 10, 0, 4));
    }
}
