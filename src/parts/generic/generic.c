/* The commands that most makers share. It leaves out all that differs among them, rather than
 * guess: protection, quad enable, clock limits, delays, security regions and QPI. */
#include "parts/generic/generic.h"

#include "chip/bus/decoder.h"
#include "chip/core/text.h"
#include "parts/generic/sfdp.h"
#include "parts/rows.h"

enum {
    THREE_BYTE_REACH = 1 << 24,
    MACRONIX = 0xC2,
    SR3 = NSI_VOLATILE_SLOTS - 1, /* a slot that means nothing to the engine */
};

static const uint8_t status_slots[] = {NSI_SR1, NSI_CR1, SR3};
static const uint8_t writable[] = {0xFC, 0x7F, 0xFF};

/* The row's operand says at which of the three registers the data starts. */
static void write_status(norsim_chip *chip)
{
    struct nsi_state *state = chip->state;
    unsigned first = nsi_frame_command(chip)->operand;
    uint8_t nv[NSI_SLOTS] = {0};
    uint8_t *target = state->frame.armed & NSI_ARMED_VOLATILE ? state->reg : nv;
    uint32_t slots = 0;
    for (unsigned i = first; i < sizeof status_slots && i - first < state->frame.count; i++) {
        target[status_slots[i]] = state->data[i - first] & writable[i];
        slots |= 1U << status_slots[i];
    }
    if (target == nv) {
        nsi_start_register_write(chip, nv, slots, NSI_T_W, 0);
    }
}

static void load_status(norsim_chip *chip, uint32_t slots)
{
    for (unsigned i = 0; i < sizeof status_slots; i++) {
        unsigned slot = status_slots[i];
        if (slots >> slot & 1) {
            chip->state->reg[slot] = chip->state->persistent.nv[slot] & writable[i];
        }
    }
}

static void written(norsim_chip *chip, const struct nsi_operation *operation)
{
    load_status(chip, operation->slots);
}

static void deliver(norsim_chip *chip)
{
    (void)chip;
}

static void reset(norsim_chip *chip, enum nsi_reset kind)
{
    (void)kind;
    load_status(chip, UINT32_MAX);
    chip->state->reg[NSI_CR2] = chip->part->features & GENERIC_STARTS_WIDE ? CR2_ADS : 0;
    chip->state->reg[NSI_CR3] = CR3_WRAP;
}

static const char *protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    (void)chip;
    (void)address;
    (void)length;
    return NULL;
}

static void set_address_mode(norsim_chip *chip)
{
    chip->state->reg[NSI_CR2] = nsi_frame_command(chip)->operand;
}

/* clang-format off */
#define NEEDS_WEL  .needs = NSI_NEEDS_WEL
#define WIDE       .feature = GENERIC_WIDE
#define WRITES_STATUS(first, most) \
    DOES(write_status), .operand = (first), TAKES(1, most), .needs = NSI_NEEDS_WEL_OR_50H

static const struct nsi_command commands[256] = {
    [0x05] = {"read SR1",              READS_STATUS,        .heard = BUSY | SUSPENDED},
    [0x35] = {"read SR2",              READS_SLOT(NSI_CR1), .heard = BUSY | SUSPENDED},
    [0x15] = {"read SR3",              READS_SLOT(SR3),     .heard = BUSY | SUSPENDED},
    [0x01] = {"write status",          WRITES_STATUS(0, 3)},
    [0x31] = {"write SR2",             WRITES_STATUS(1, 1)},
    [0x11] = {"write SR3",             WRITES_STATUS(2, 1)},
    [0x06] = {"write enable",          DOES(nsi_write_enable),  .heard = SUSPENDED},
    [0x04] = {"write disable",         DOES(nsi_write_disable), .heard = SUSPENDED},
    [0x50] = {"volatile write enable", DOES(nsi_enable_volatile)},
    [0x77] = {"set burst with wrap",   DOES(nsi_set_wrap), QUAD_DATA, TAKES(4, 4), .heard = SUSPENDED},
    [0xB7] = {"enter 4-byte mode",     DOES(set_address_mode), .operand = CR2_ADS, WIDE},
    [0xE9] = {"exit 4-byte mode",      DOES(set_address_mode), .operand = 0,       WIDE},

    [0x03] = {"read",             READS_ARRAY, ADDR_3OR4,                        .heard = SUSPENDED},
    [0x0B] = {"fast read",        READS_ARRAY, ADDR_3OR4,            .dummy = 8, .heard = SUSPENDED},
    [0x3B] = {"dual output read", READS_ARRAY, ADDR_3OR4, DUAL_OUT,  .dummy = 8, .heard = SUSPENDED},
    [0x6B] = {"quad output read", READS_ARRAY, ADDR_3OR4, QUAD_DATA, .dummy = 8, .heard = SUSPENDED},
    [0xBB] = {"dual I/O read",    READS_ARRAY, ADDR_3OR4, DUAL_IO,               .heard = SUSPENDED, .continues = nsi_mode_has_10},
    [0xEB] = {"quad I/O read",    READS_ARRAY, ADDR_3OR4, QUAD_IO,   .dummy = 4, .heard = SUSPENDED, .continues = nsi_mode_has_10, .wraps = true},

    [0x02] = {"page program",      PROGRAMS(nsi_program),  ADDR_3OR4,            NEEDS_WEL, .heard = ERASE_SUSPENDED},
    [0x32] = {"quad page program", PROGRAMS(nsi_program),  ADDR_3OR4, QUAD_DATA, NEEDS_WEL, .heard = ERASE_SUSPENDED},
    [0x20] = {"sector erase",      ERASES(nsi_erase, SE),  ADDR_3OR4, NEEDS_WEL},
    [0x52] = {"half block erase",  ERASES(nsi_erase, HBE), ADDR_3OR4, NEEDS_WEL},
    [0xD8] = {"block erase",       ERASES(nsi_erase, BE),  ADDR_3OR4, NEEDS_WEL},
    [0x60] = {"chip erase",        ERASES(nsi_erase, CE),             NEEDS_WEL},
    [0xC7] = {"chip erase",        ERASES(nsi_erase, CE),             NEEDS_WEL},
    [0x75] = {"suspend",           DOES(nsi_suspend), .heard = BUSY},
    [0x7A] = {"resume",            DOES(nsi_resume),  .heard = SUSPENDED},

    [0x66] = {"reset enable",    DOES(nsi_enable_reset),                           .heard = BUSY | SUSPENDED},
    [0x99] = {"software reset",  DOES(nsi_software_reset), .needs = NSI_NEEDS_66H, .heard = BUSY | SUSPENDED},
    [0xFF] = {"mode reset",      DOES(nsi_mode_reset), TAKES(0, NSI_ANY_LENGTH),   .heard = SUSPENDED},
    [0xB9] = {"deep power-down", DOES(nsi_sleep)},
    [0xAB] = {"release from deep power-down", READS(ID, nsi_read_device_id), .run = nsi_wake, .dummy = 24, .heard = ASLEEP | SUSPENDED},
    [0x90] = {"read device ID",  READS(ID, nsi_read_both_ids), ADDR_3,           .heard = SUSPENDED},
    [0x9F] = {"read JEDEC ID",   READS(ID, nsi_read_jedec_id),                   .heard = SUSPENDED},
    [0x4B] = {"read unique ID",  READS(ID, nsi_read_unique_id),     .dummy = 32, .heard = SUSPENDED},
    [0x5A] = {"read SFDP",       READS(SFDP, nsi_read_sfdp), ADDR_3, .dummy = 8, .heard = SUSPENDED},
};

/* Each 3-byte opcode, and the one that does the same with four. */
static const uint8_t wide_twins[][2] = {
    {0x03, 0x13}, {0x0B, 0x0C}, {0x3B, 0x3C}, {0x6B, 0x6C}, {0xBB, 0xBC}, {0xEB, 0xEC},
    {0x02, 0x12}, {0x32, 0x34}, {0x20, 0x21}, {0x52, 0x5C}, {0xD8, 0xDC},
};

static const struct nsi_field sr1[] = {{"WEL", 1, 1}, {"WIP", 0, 1}, {0}};
/* clang-format on */

static const struct nsi_register registers[] = {
    {"SR1", NSI_SR1, 1, true, 0, sr1},
    {"SR2", NSI_CR1, 1, true, 0, NULL},
    {"SR3", SR3, 1, true, 0, NULL},
    {0},
};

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
    .wip_name = "WIP",
    .deliver = deliver,
    .reset = reset,
    .written = written,
    .protection = protection,
    .traits = NSI_APPROXIMATE,
    .mhz = UINT8_MAX,
};

/* The times are assumptions, for a chip whose SFDP tables give none. */
static const norsim_part template = {
    .datasheet = "none: an approximate model",
    .sheet = NSI_SHEET_GENERIC,
    .supply = {.min_mv = 2700, .inhibit_mv = 2400, .low_mv = 1000},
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
