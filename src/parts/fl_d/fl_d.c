/* S25FL004D, from Spansion's datasheet, revision A. Its sections have names and no numbers. */
#include "parts/parts.h"
#include "parts/rows.h"

static const char *protection(const norsim_chip *chip, uint32_t address, uint32_t length)
{
    return nsi_blocks_protect(chip, address, length) ? "the BP bits" : NULL;
}

/* clang-format off */
/* Tables 3 and 8 */
static const struct nsi_command commands[256] = {
    [0x06] = {"write enable",    ENABLES_WRITE,                                                           .section = "WREN"},
    [0x04] = {"write disable",   DISABLES_WRITE,                                                          .section = "WRDI"},
    [0x05] = {"read status",     POLLS,                                                  .heard = BUSY,   .section = "RDSR"},
    [0x01] = {"write status",    CONFIGURES, SLOTS(NSI_STATUS), TAKES(1, 1), NEEDS(WEL),                  .section = "WRSR"},
    [0x03] = {"read",            READS_ARRAY, ADDR_3, .mhz = 33,                                          .section = "READ"},
    [0x0B] = {"fast read",       READS_ARRAY, ADDR_3, .dummy = 8, ROLE(FAST_READ),                        .section = "FAST_READ"},
    [0xD8] = {"sector erase",    ERASES_ARRAY(BE), ADDR_3, NEEDS(WEL),                                    .section = "SE"},
    [0xC7] = {"bulk erase",      ERASES_ARRAY(CE), NEEDS(WEL),                                            .section = "BE"},
    [0x02] = {"page program",    PROGRAMS_ARRAY, ADDR_3, NEEDS(WEL),                                      .section = "PP"},
    [0xB9] = {"deep power-down", SLEEPS,                                                                  .section = "DP"},
    [0xAB] = {"release from deep power-down", WAKES(nsi_read_device_id), .dummy = 24,    .heard = ASLEEP, .section = "RES"},
};

/* Figure 7 */
static const struct nsi_field status[] = {
    {"SRWD", BIT(7),     NSI_STORED, NSI_BIT_PIN_LOCK},
    {"BP",   BITS(4, 2), NSI_STORED, NSI_BIT_BLOCKS},
    WEL_AND("WIP"), {0},
};

static const struct nsi_register registers[] = {
    {"SR", NSI_STATUS, 1, status, .copy_name = "SR1"},
    {0},
};

/* Table 6. Its 33 MHz row is empty, and only reads and deep power-down have a typical figure. */
static const struct nsi_currents currents = {
    .table = "table 6",
    .single = {{50, MA(9, 12)}},
    .program = MA(23, 23),
    .register_write = MA(23, 23),
    .block_erase = MA(23, 23),
    .chip_erase = MA(23, 23),
    .standby = UA(50, 50),
    .asleep = UA(1, 5),
};
/* clang-format on */

/* Table 8 */
static const struct nsi_ac ac = {
    .section = "table 8",
    .clock =
        {
            [NSI_AC_OTHER] = {50, 20000, 9000},
            [NSI_AC_READ] = {33, 30300, 9000},
            [NSI_AC_FAST_READ] = {50, 20000, 9000},
        },
    .low_symbol = "tWL",
    .high_symbol = "tWH",
    .data_setup = {"tSU:DAT", 5000},
    .data_hold = {"tHD:DAT", 5000},
    .select_setup = {"tCSS", 5000},
    .select_hold = {"tCSH", 5000},
    .high = {"tCS", 100000},
    .pause_setup = {"tHD and tHC", 5000},
    .pause_hold = {"tCD and tCH", 5000},
    .protect_setup = {"tWPS", 20000},
    .protect_hold = {"tWPH", 100000},
    .valid_ps = 9000,
    .valid_id_ps = 9000,
    .disable_ps = 9000,
    .pause_off_ps = 9000,
    .pause_on_ps = 9000,
    .no_pull_ups = true,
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

static const char *const advice[NSI_RULES] = {
    [NSI_RULE_FLOATING_CONTROL] = "It has no pull-ups.",
    [NSI_RULE_REGISTERS_LOCKED] = "SRWD locks the register while WP# is low.",
};

static const struct nsi_family family = {
    .name = "S25FL-D",
    .document = "S25FL004D rev. A",
    .commands = commands,
    .registers = registers,
    .sections = sections,
    .advice = advice,
    .delays = delays,
    .protection = protection,
    .sector_endurance = 100000,
    .traits = NSI_HAS_HOLD_PIN,
    .mhz = 50,
};

static const struct nsi_ordering ordering[] = {{"0L?????", "0123", 0}, {0}};

const norsim_part nsi_fl_d_parts[] = {
    {
        .name = "S25FL004D",
        .datasheet = "Spansion S25FL004D, revision A",
        .family = &family,
        .ac = &ac,
        .currents = &currents,
        .ordering = ordering,
        .size = 512 << 10,
        .device_id = 0x12,
        .blocks = {.first = NSI_BLOCK, .all = 4},
        /* VCC(low) is blank too. */
        .supply = {.nominal_mv = 3000, .min_mv = 2700, .inhibit_mv = 2700, .low_mv = 1000},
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
