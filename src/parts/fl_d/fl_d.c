/* S25FL004D, from Spansion's datasheet, revision A. Its sections have names and no numbers. */
#include "chip/findings.h"
#include "parts/parts.h"
#include "parts/rows.h"

enum {
    WRITABLE = 0x9C /* SRWD and BP2-BP0 */
};

static void write_status(norsim_chip *chip)
{
    const char *lock = nsi_register_lock(chip);
    if (lock) {
        nsi_refuse(chip, NSI_RULE_REGISTERS_LOCKED, "%s", lock);
        return;
    }
    uint8_t nv[NSI_SLOTS] = {[NSI_SR1] = chip->state->data[0] & WRITABLE};
    nsi_start_register_write(chip, nv, 1U << NSI_SR1, NSI_T_W, 0);
}

static void written(norsim_chip *chip, const struct nsi_operation *operation)
{
    chip->state->reg[NSI_SR1] = operation->data[NSI_SR1];
}

static void deliver(norsim_chip *chip)
{
    chip->state->persistent.nv[NSI_SR1] = 0x00;
}

static void reset(norsim_chip *chip, enum nsi_reset kind)
{
    (void)kind;
    chip->state->reg[NSI_SR1] = chip->state->persistent.nv[NSI_SR1] & WRITABLE;
}

static const char *protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    return nsi_blocks_protect(chip, address, length) ? "the BP bits" : NULL;
}

/* clang-format off */
/* Tables 3 and 8 */
static const struct nsi_command commands[256] = {
    [0x06] = {"write enable",    DOES(nsi_write_enable),  .section = "WREN"},
    [0x04] = {"write disable",   DOES(nsi_write_disable), .section = "WRDI"},
    [0x05] = {"read status",     READS_STATUS, .heard = BUSY, .section = "RDSR"},
    [0x01] = {"write status",    DOES(write_status), TAKES(1, 1), .needs = NSI_NEEDS_WEL, .section = "WRSR"},
    [0x03] = {"read",            READS_ARRAY, ADDR_3, .mhz = 33,  .section = "READ"},
    [0x0B] = {"fast read",       READS_ARRAY, ADDR_3, .dummy = 8, .section = "FAST_READ"},
    [0xD8] = {"sector erase",    ERASES(nsi_erase, BE), ADDR_3, .needs = NSI_NEEDS_WEL, .section = "SE"},
    [0xC7] = {"bulk erase",      ERASES(nsi_erase, CE),         .needs = NSI_NEEDS_WEL, .section = "BE"},
    [0x02] = {"page program",    PROGRAMS(nsi_program), ADDR_3, .needs = NSI_NEEDS_WEL, .section = "PP"},
    [0xB9] = {"deep power-down", DOES(nsi_sleep), .section = "DP"},
    [0xAB] = {"release from deep power-down", READS(ID, nsi_read_device_id), .run = nsi_wake,
              .dummy = 24, .heard = ASLEEP, .section = "RES"},
};

/* Figure 7 */
static const struct nsi_field status_fields[] = {
    {"SRWD", 7, 1}, {"BP", 2, 3}, {"WEL", 1, 1}, {"WIP", 0, 1}, {0},
};
/* clang-format on */

static const struct nsi_register registers[] = {
    {"SR", NSI_SR1, 1, true, 0, status_fields},
    {0},
};

/* Tables 5 and 8. The first leaves tPD blank: this is the later families' value. */
static const struct nsi_named_delay delays[NSI_DELAYS] = {
    [NSI_D_POWER_UP] = {"tPU", NSI_MS(2)}, [NSI_D_PD] = {"tPD", NSI_US(10)},
    [NSI_D_DP] = {"tDP", NSI_US(3)},       [NSI_D_RES] = {"tRES", NSI_US(3)},
    [NSI_D_RES_ID] = {"tRES", NSI_US(3)},
};

static const char *const sections[NSI_RULES] = {
    [NSI_RULE_ASLEEP] = "DP",
    [NSI_RULE_TOO_SOON] = "table 8",
    [NSI_RULE_CLOCK_TOO_FAST] = "table 8",
    [NSI_RULE_POWER_UP] = "table 5",
    [NSI_RULE_NO_POWER] = "table 5",
    [NSI_RULE_BAD_POWER_CYCLE] = "table 5",
    [NSI_RULE_POWER_CUT] = "Power-up and Power-down",
    [NSI_RULE_CUT_ERASE] = "Power-up and Power-down",
    [NSI_RULE_WEAK_CELL] = "Power-up and Power-down",
    [NSI_RULE_BUSY] = "RDSR",
    [NSI_RULE_PARTIAL_BYTE] = "Instructions",
    [NSI_RULE_ADDRESS_RANGE] = "table 2",
    [NSI_RULE_WORN_OUT] = "Distinctive Characteristics",
    [NSI_RULE_PROTECTED] = "table 1",
    [NSI_RULE_REGISTERS_LOCKED] = "table 4",
    [NSI_RULE_UNKNOWN_OPCODE] = "table 3",
    [NSI_RULE_PROBE] = "table 3",
    [NSI_RULE_SHORT_FRAME] = "Instructions",
};

static const struct nsi_family family = {
    .name = "S25FL-D",
    .document = "S25FL004D rev. A",
    .commands = commands,
    .registers = registers,
    .sections = sections,
    .delays = delays,
    .wip_name = "WIP",
    .deliver = deliver,
    .reset = reset,
    .written = written,
    .protection = protection,
    .sector_endurance = 100000,
    .traits = NSI_HAS_HOLD_PIN,
    .mhz = 50,
};

const norsim_part nsi_fl_d_parts[] = {
    {
        .name = "S25FL004D",
        .datasheet = "Spansion S25FL004D, revision A",
        .family = &family,
        .sheet = NSI_SHEET_FL_D,
        .ordering = "0L?????",
        .size = 512 << 10,
        .device_id = 0x12,
        .blocks = {.first = NSI_BLOCK, .all = 4, .bp_mask = 0x1C},
        /* VCC(low) is blank too. */
        .supply = {.min_mv = 2700, .inhibit_mv = 2700, .low_mv = 1000},
        .times =
            {
                [NSI_T_W] = {NSI_MS(20), NSI_MS(20)}, /* printed as 20 ns, with no typical */
                [NSI_T_PP] = {NSI_MS(1.5), NSI_MS(2)},
                [NSI_T_BE] = {NSI_S(0.5), NSI_S(0.8)},
                [NSI_T_CE] = {NSI_S(4), NSI_S(7)},
            },
    },
    {0},
};
