/* The commands that most makers share. It leaves out all that differs among them, rather than
 * guess: protection, quad enable, clock limits, delays, security regions and QPI. */
#include "parts/generic/generic.h"

#include "chip/core/text.h"
#include "parts/generic/sfdp.h"
#include "parts/rows.h"

enum {
    THREE_BYTE_REACH = 1 << 24,
    MACRONIX = 0xC2,
};

enum slot {
    SR1 = NSI_STATUS,
    SR2 = 1,
    ADDRESS_MODE = 2,
    BURST = 3,
    SR3 = 7,
};

static void reset(norsim_chip *chip, enum nsi_reset kind, const uint8_t *before)
{
    (void)kind;
    (void)before;
    if (chip->part->features & GENERIC_STARTS_WIDE) {
        nsi_set_bit(chip, NSI_BIT_WIDE_ADDRESS, 1);
    }
}

/* clang-format off */
#define WIDE .feature = GENERIC_WIDE

static const struct nsi_command commands[256] = {
    [0x05] = {"read SR1",              POLLS,                                                           .heard = BUSY | SUSPENDED},
    [0x35] = {"read SR2",              READS_REGISTERS, SLOTS(SR2),                                     .heard = BUSY | SUSPENDED},
    [0x15] = {"read SR3",              READS_REGISTERS, SLOTS(SR3),                                     .heard = BUSY | SUSPENDED},
    [0x01] = {"write status",          CONFIGURES, SLOTS(SR1, SR2, SR3), TAKES(1, 3), NEEDS(ANY_ENABLE)},
    [0x31] = {"write SR2",             CONFIGURES, SLOTS(SR2), TAKES(1, 1), NEEDS(ANY_ENABLE)},
    [0x11] = {"write SR3",             CONFIGURES, SLOTS(SR3), TAKES(1, 1), NEEDS(ANY_ENABLE)},
    [0x06] = {"write enable",          ENABLES_WRITE,                                                   .heard = SUSPENDED},
    [0x04] = {"write disable",         DISABLES_WRITE,                                                  .heard = SUSPENDED},
    [0x50] = {"volatile write enable", ENABLES_VOLATILE},
    [0x77] = {"set burst with wrap",   SETS_WRAP, QUAD_DATA, TAKES(4, 4),                               .heard = SUSPENDED},
    [0xB7] = {"enter 4-byte mode",     SWITCHES(ENTER_WIDE), WIDE},
    [0xE9] = {"exit 4-byte mode",      SWITCHES(EXIT_WIDE), WIDE},

    [0x03] = {"read",             READS_ARRAY, ADDR_3OR4,                                        .heard = SUSPENDED},
    [0x0B] = {"fast read",        READS_ARRAY, ADDR_3OR4, .dummy = 8, ROLE(FAST_READ),           .heard = SUSPENDED},
    [0x3B] = {"dual output read", READS_ARRAY, ADDR_3OR4, DUAL_OUT, .dummy = 8,                  .heard = SUSPENDED},
    [0x6B] = {"quad output read", READS_ARRAY, ADDR_3OR4, QUAD_DATA, .dummy = 8,                 .heard = SUSPENDED},
    [0xBB] = {"dual I/O read",    READS_ARRAY, ADDR_3OR4, DUAL_IO, .continues = nsi_mode_has_10, .heard = SUSPENDED},
    [0xEB] = {"quad I/O read",    READS_ARRAY, ADDR_3OR4, QUAD_IO, .dummy = 4, .continues = nsi_mode_has_10, .wraps = true,
                                                                                                 .heard = SUSPENDED},

    [0x02] = {"page program",      PROGRAMS_ARRAY, ADDR_3OR4, NEEDS(WEL),            .heard = ERASE_SUSPENDED},
    [0x32] = {"quad page program", PROGRAMS_ARRAY, ADDR_3OR4, QUAD_DATA, NEEDS(WEL), .heard = ERASE_SUSPENDED},
    [0x20] = {"sector erase",      ERASES_ARRAY(SE), ADDR_3OR4, NEEDS(WEL)},
    [0x52] = {"half block erase",  ERASES_ARRAY(HBE), ADDR_3OR4, NEEDS(WEL)},
    [0xD8] = {"block erase",       ERASES_ARRAY(BE), ADDR_3OR4, NEEDS(WEL)},
    [0x60] = {"chip erase",        ERASES_ARRAY(CE), NEEDS(WEL)},
    [0xC7] = {"chip erase",        ERASES_ARRAY(CE), NEEDS(WEL)},
    [0x75] = {"suspend",           SUSPENDS,                                         .heard = BUSY},
    [0x7A] = {"resume",            RESUMES,                                          .heard = SUSPENDED},

    [0x66] = {"reset enable",    ENABLES_RESET,                                             .heard = BUSY | SUSPENDED},
    [0x99] = {"software reset",  RESETS,                                                    .heard = BUSY | SUSPENDED},
    [0xFF] = {"mode reset",      RESETS_MODE,                                               .heard = SUSPENDED},
    [0xB9] = {"deep power-down", SLEEPS},
    [0xAB] = {"release from deep power-down", WAKES(nsi_read_device_id), .dummy = 24,       .heard = ASLEEP | SUSPENDED},
    [0x90] = {"read device ID",  READS(ID, nsi_read_both_ids), ROLE(READ_BOTH_IDS), ADDR_3, .heard = SUSPENDED},
    [0x9F] = {"read JEDEC ID",   READS_JEDEC_ID,                                            .heard = SUSPENDED},
    [0x4B] = {"read unique ID",  READS_UNIQUE_ID, .dummy = 32,                              .heard = SUSPENDED},
    [0x5A] = {"read SFDP",       READS(SFDP, nsi_read_sfdp), ADDR_3, .dummy = 8,            .heard = SUSPENDED},
};

/* Each 3-byte opcode, and the one that does the same with four. */
static const uint8_t wide_twins[][2] = {
    {0x03, 0x13}, {0x0B, 0x0C}, {0x3B, 0x3C}, {0x6B, 0x6C}, {0xBB, 0xBC}, {0xEB, 0xEC},
    {0x02, 0x12}, {0x32, 0x34}, {0x20, 0x21}, {0x52, 0x5C}, {0xD8, 0xDC},
};

/* The stored bits hold what is written, and mean nothing. */
static const struct nsi_field sr1[] = {WEL_AND("WIP"), {0}};
static const struct nsi_field sr2[] = {{NULL, BIT(7), NSI_READ_ONLY, NSI_BIT_SUSPENDED}, {0}};
static const struct nsi_field address_mode[] = {{"ADS", BIT(0), NSI_READ_ONLY, NSI_BIT_WIDE_ADDRESS}, {0}};
static const struct nsi_field burst[] = {
    {NULL, BITS(6, 5), NSI_READ_ONLY,           NSI_BIT_WRAP_LENGTH},
    {NULL, BIT(4),     NSI_READ_ONLY | NSI_LOW, NSI_BIT_WRAP_ENABLE},
    {0},
};

static const struct nsi_register registers[] = {
    {"SR1", SR1,          1, sr1,          .rest = NSI_STORED},
    {"SR2", SR2,          1, sr2,          .rest = NSI_STORED},
    {"SR3", SR3,          1, NULL,         .rest = NSI_STORED},
    {NULL,  ADDRESS_MODE, 1, address_mode, WIDE},
    {NULL,  BURST,        1, burst,        .shipped = 0x70},
    {0},
};
/* clang-format on */

static const struct nsi_named_delay delays[NSI_DELAYS] = {
    [NSI_D_SUSPEND] = {"the suspend latency", NSI_US(20)},
};
static const char *const sections[NSI_RULES] = {0};

static const struct nsi_family family = {
    .name = "generic",
    .document = "approximate model",
    .registers = registers,
    .sections = sections,
    .delays = delays,
    .reset = reset,
    .wrap_bytes = {8, 16, 32, 64},
    .traits = NSI_APPROXIMATE,
    .mhz = UINT8_MAX,
};

/* SFDP says nothing of AC timing. */
static const struct nsi_ac ac = {.section = ""};

/* The times are assumptions, for a chip whose SFDP tables give none. */
static const norsim_part template = {
    .datasheet = "none: an approximate model",
    .ac = &ac,
    .supply = {.nominal_mv = 3000, .min_mv = 2700, .inhibit_mv = 2400, .low_mv = 1000},
    .times =
        {
            [NSI_T_W] = {NSI_MS(5), NSI_MS(100)},
            [NSI_T_PP] = {NSI_MS(0.7), NSI_MS(5)},
            [NSI_T_SE] = {NSI_MS(50), NSI_MS(500)},
            [NSI_T_HBE] = {NSI_MS(200), NSI_S(2)},
            [NSI_T_BE] = {NSI_MS(300), NSI_S(3)},
        },
};

static void describe(struct nsi_generic *generic)
{
    const struct nsi_generic_spec *spec = &generic->spec;
    norsim_part *part = &generic->part;
    struct nsi_phrase name = nsi_phrase("generic %06X (approximate)", (unsigned)spec->jedec_id);
    __builtin_memcpy(generic->name, name.text, sizeof generic->name);
    *part = template;
    part->name = generic->name;
    part->family = &generic->family;
    part->size = spec->size;
    part->features = spec->size > THREE_BYTE_REACH ? GENERIC_WIDE : 0;
    part->sfdp[0] = (struct nsi_sfdp_table){spec->sfdp, 0, spec->sfdp_length};
    for (unsigned i = 0; i < sizeof part->jedec_id; i++) {
        part->jedec_id[i] = (uint8_t)(spec->jedec_id >> (16 - 8 * i));
    }
    part->device_id = (uint8_t)(part->jedec_id[2] - 1);
    uint32_t blocks = spec->size / NSI_BLOCK;
    part->times[NSI_T_CE] = (struct nsi_duration){blocks * NSI_MS(200), blocks * NSI_S(2)};
}

const norsim_part *nsi_build_generic(struct nsi_generic *generic,
                                     const struct nsi_generic_spec *spec)
{
    if (spec->jedec_id >= 1U << 24 || spec->size < NSI_GENERIC_MIN_SIZE ||
        spec->size > NSI_GENERIC_MAX_SIZE || (spec->size & (spec->size - 1)) ||
        spec->sfdp_length > sizeof spec->sfdp) {
        return NULL;
    }
    struct nsi_command *rows = generic->commands;
    __builtin_memmove(&generic->spec, spec, sizeof *spec);
    __builtin_memcpy(rows, commands, sizeof commands);
    generic->family = family;
    generic->family.commands = rows;
    describe(generic);
    if (generic->part.jedec_id[0] == MACRONIX) {
        rows[0xEB].continues = nsi_mode_is_complement;
        rows[0xBB].continues = NULL;
        rows[0xBB].dummy = 4;
    }
    nsi_apply_sfdp(generic);
    for (size_t i = 0; i < NSI_COUNT(wide_twins); i++) {
        struct nsi_command *wide = &rows[wide_twins[i][1]];
        if (!wide->name) {
            *wide = rows[wide_twins[i][0]];
            wide->feature = GENERIC_WIDE;
        }
        wide->address = NSI_ADDR_4;
    }
    return &generic->part;
}
