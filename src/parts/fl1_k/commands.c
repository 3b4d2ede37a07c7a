/* The command set, and the security registers (8.5.5 to 8.5.8). */
#include "chip/bus/output.h"
#include "chip/cells.h"
#include "parts/fl1_k/fl1_k.h"
#include "parts/rows.h"

enum {
    REGION_STRIDE = 0x1000,
    UNIQUE_ID_AT = 0xF8,
};

/* Register 0 holds the SFDP tables and the unique ID. A read wraps inside its register. */
static uint8_t read_security(norsim_chip *chip, uint64_t index)
{
    uint32_t address = chip->state->frame.address;
    uint32_t region = address / REGION_STRIDE;
    uint8_t offset = (uint8_t)(address + index);
    if (region >= NSI_REGIONS || address % REGION_STRIDE >= NSI_PAGE) {
        return nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
    }
    if (region) {
        return nsi_cell_byte(chip, nsi_region_address(chip, region) + offset, index);
    }
    return offset >= UNIQUE_ID_AT ? chip->state->persistent.unique_id[offset - UNIQUE_ID_AT]
                                  : nsi_sfdp_byte(chip->part, offset);
}

static uint8_t read_sfdp(norsim_chip *chip, uint64_t index)
{
    return chip->state->frame.address < NSI_PAGE ? read_security(chip, index)
                                                 : nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
}

static uint8_t read_both_ids(norsim_chip *chip, uint64_t index)
{
    return chip->state->frame.address <= UINT8_MAX || (chip->part->features & FL1_K_SHORT_90H)
               ? nsi_read_both_ids(chip, index)
               : nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
}

static const char *region_lock(const norsim_chip *chip, unsigned region)
{
    return chip->state->reg[NSI_CR1] & CR1_LB0 << region ? "its LB bit, for ever" : NULL;
}

static void write_security(norsim_chip *chip)
{
    nsi_write_region(chip, region_lock);
}

/* clang-format off */
/* Table 30: the dummy clocks of code 0, and MHz for codes 0 to 15 */
static const struct nsi_latency fast_read   = {8, {108, 50,  95, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency dual_output = {8, {108, 50,  85,  95, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency dual_io     = {0, { 88, 94, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency quad_output = {8, {108, 43,  56,  70,  83,  94, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency quad_io     = {4, { 78, 49,  59,  69,  78,  86,  95, 105, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};

#define NEEDS_WEL .needs = (NSI_NEEDS_WEL | NSI_NEEDS_TPUW)
#define NEEDS_QE  .needs = NSI_NEEDS_QUAD

/* Tables 32 to 36 */
static const struct nsi_command commands[256] = {
    [0x05] = {"read SR1",              READS_STATUS,        .heard = BUSY | SUSPENDED, .section = "8.1.1"},
    [0x35] = {"read SR2",              READS_SLOT(NSI_CR1), .heard = SUSPENDED,        .section = "8.1.1"},
    [0x33] = {"read SR3",              READS(REGISTER, nsi_fl1_k_read_sr3),            .section = "8.1.1"},
    [0x06] = {"write enable",          DOES(nsi_write_enable), .needs = NSI_NEEDS_TPUW, .heard = SUSPENDED, .section = "8.1.2"},
    [0x50] = {"volatile write enable", DOES(nsi_enable_volatile), .section = "8.1.3"},
    [0x04] = {"write disable",         DOES(nsi_write_disable),   .section = "8.1.4"},
    [0x01] = {"write status",          DOES(nsi_fl1_k_write_status), TAKES(1, 3),
              .needs = NSI_NEEDS_WEL_OR_50H | NSI_NEEDS_TPUW, .section = "8.1.5"},
    [0x77] = {"set burst with wrap",   DOES(nsi_set_wrap), QUAD_DATA, TAKES(4, 4), NEEDS_QE, .section = "8.3.7"},
    [0x39] = {"set pointer",           DOES(nsi_fl1_k_set_pointer), ADDR_3, NEEDS_WEL, .feature = FL1_K_POINTER, .section = "8.6"},

    [0x02] = {"page program",  PROGRAMS(nsi_program), ADDR_3, NEEDS_WEL, .heard = ERASE_SUSPENDED,   .section = "8.2.1"},
    [0x20] = {"sector erase",  ERASES(nsi_erase, SE), ADDR_3, NEEDS_WEL, .heard = PROGRAM_SUSPENDED, .section = "8.2.2"},
    [0xD8] = {"block erase",   ERASES(nsi_erase, BE), ADDR_3, NEEDS_WEL, .heard = PROGRAM_SUSPENDED, .section = "8.2.3"},
    [0xC7] = {"chip erase",    ERASES(nsi_erase, CE),         NEEDS_WEL,                             .section = "8.2.4"},
    [0x60] = {"chip erase",    ERASES(nsi_erase, CE),         NEEDS_WEL,                             .section = "8.2.4"},
    [0x75] = {"suspend",       DOES(nsi_suspend),                        .heard = BUSY,              .section = "8.2.5"},
    [0x7A] = {"resume",        DOES(nsi_resume),                         .heard = SUSPENDED,         .section = "8.2.6"},

    [0x03] = {"read",             READS_ARRAY, ADDR_3,            .mhz = 50,                         .heard = SUSPENDED, .section = "8.3.1"},
    [0x0B] = {"fast read",        READS_ARRAY, ADDR_3,            .latency = &fast_read,             .heard = SUSPENDED, .section = "8.3.2"},
    [0x3B] = {"dual output read", READS_ARRAY, ADDR_3, DUAL_OUT,  .latency = &dual_output,           .heard = SUSPENDED, .section = "8.3.3"},
    [0x6B] = {"quad output read", READS_ARRAY, ADDR_3, QUAD_DATA, .latency = &quad_output, NEEDS_QE, .heard = SUSPENDED, .section = "8.3.4"},
    [0xBB] = {"dual I/O read",    READS_ARRAY, ADDR_3, DUAL_IO,   .latency = &dual_io,               .heard = SUSPENDED, .section = "8.3.5",
              .continues = nsi_mode_has_10},
    [0xEB] = {"quad I/O read",    READS_ARRAY, ADDR_3, QUAD_IO,   .latency = &quad_io,     NEEDS_QE, .heard = SUSPENDED, .section = "8.3.6",
              .continues = nsi_mode_has_10, .wraps = true},

    [0x66] = {"reset enable",   DOES(nsi_enable_reset),                           .heard = BUSY, .feature = FL1_K_SOFTWARE_RESET, .section = "8.4.1"},
    [0x99] = {"software reset", DOES(nsi_software_reset), .needs = NSI_NEEDS_66H, .heard = BUSY, .feature = FL1_K_SOFTWARE_RESET, .section = "8.4.2"},
    [0xFF] = {"mode reset",     DOES(nsi_mode_reset), TAKES(0, NSI_ANY_LENGTH),   .heard = SUSPENDED,                             .section = "8.4.3"},

    [0xB9] = {"deep power-down",              DOES(nsi_sleep), .section = "8.5.1"},
    [0xAB] = {"release from deep power-down", READS(ID, nsi_read_device_id), .run = nsi_wake, .dummy = 24, .heard = ASLEEP, .section = "8.5.2"},
    [0x90] = {"read device ID",               READS(ID, read_both_ids),            ADDR_3,             .section = "8.5.3"},
    [0x9F] = {"read JEDEC ID",                READS(ID, nsi_read_jedec_id),                            .section = "8.5.4"},
    [0x5A] = {"read SFDP",                    READS(SFDP, read_sfdp),              ADDR_3, .dummy = 8, .section = "8.5.5"},
    [0x44] = {"security register erase",      ERASES(write_security, SE),          ADDR_3, NEEDS_WEL,  .section = "8.5.6"},
    [0x42] = {"security register program",    PROGRAMS(write_security),            ADDR_3, NEEDS_WEL,  .section = "8.5.7"},
    [0x48] = {"security register read",       READS(READ_SECURITY, read_security), ADDR_3, .dummy = 8, .section = "8.5.8"},
};

/* Tables 20 to 22, and 8.6 */
static const struct nsi_field sr1[] = {{"SRP0", 7, 1}, {"SEC", 6, 1}, {"TB", 5, 1}, {"BP", 2, 3}, {"WEL", 1, 1}, {"BUSY", 0, 1}, {0}};
static const struct nsi_field sr2[] = {{"SUS", 7, 1}, {"CMP", 6, 1}, {"LB", 2, 4}, {"QE", 1, 1}, {"SRP1", 0, 1}, {0}};
static const struct nsi_field sr3[] = {{"W6-5", 5, 2}, {"W4", 4, 1}, {"LC", 0, 4}, {0}};
static const struct nsi_field pointer[] = {{"A23-12", 4, 12}, {"A11", 3, 1}, {"A10", 2, 1}, {0}};

/* Tables 11 and 12 */
static const struct nsi_named_delay delays[NSI_DELAYS] = {
    [NSI_D_POWER_UP] = {"tVSL",  NSI_US(10)},
    [NSI_D_PUW]      = {"tPUW",  NSI_MS(10)},
    [NSI_D_PD]       = {"tPD",   NSI_US(10)},
    [NSI_D_DP]       = {"tDP",   NSI_US(3)},
    [NSI_D_RES]      = {"tRES1", NSI_US(3)},
    [NSI_D_RES_ID]   = {"tRES2", NSI_US(1.8)},
    [NSI_D_SUSPEND]  = {"tSUS",  NSI_US(20)},
    [NSI_D_RESUME]   = {"tSUS",  NSI_US(20)},
    [NSI_D_RESET]    = {"tRST",  NSI_US(1.5)},
};
/* clang-format on */

static const struct nsi_register registers[] = {
    {"SR1", NSI_SR1, 1, true, 0, sr1},
    {"SR2", NSI_CR1, 1, true, 0, sr2},
    {"SR3", NSI_CR3, 1, false, 0, sr3},
    {"pointer", NSI_POINTER, 2, true, FL1_K_POINTER, pointer},
    {0},
};

static const char *const sections[NSI_RULES] = {
    [NSI_RULE_BUSY] = "6.5.1",
    [NSI_RULE_ASLEEP] = "8.5.1",
    [NSI_RULE_TOO_SOON] = "4.8",
    [NSI_RULE_POWER_UP] = "4.6",
    [NSI_RULE_NO_POWER] = "3.3.1",
    [NSI_RULE_BAD_POWER_CYCLE] = "3.3.2",
    [NSI_RULE_POWER_CUT] = "8.2.5",
    [NSI_RULE_CUT_ERASE] = "8.2.5",
    [NSI_RULE_WEAK_CELL] = "8.2.5",
    [NSI_RULE_CLOCK_TOO_FAST] = "4.8, 6.5.12",
    [NSI_RULE_PARTIAL_BYTE] = "3.2",
    [NSI_RULE_ADDRESS_RANGE] = "6.2",
    [NSI_RULE_RESET_CUT] = "8.4",
    [NSI_RULE_SUSPENDED] = "8.2.5",
    [NSI_RULE_SUSPENDED_TARGET] = "8.2.5",
    [NSI_RULE_CONTINUOUS_READ] = "8.4.4",
    [NSI_RULE_PROTECTED] = "6.5.7, 8.6",
    [NSI_RULE_UNLISTED_PROTECTION] = "6.5.7",
    [NSI_RULE_REGISTERS_LOCKED] = "6.5.8",
    [NSI_RULE_WORN_OUT] = "9.1",
    [NSI_RULE_UNKNOWN_OPCODE] = "8",
    [NSI_RULE_PROBE] = "8",
    [NSI_RULE_SHORT_FRAME] = "3.2",
};

const struct nsi_family nsi_fl1_k_family = {
    .name = "S25FL1-K",
    .document = "002-00497",
    .commands = commands,
    .registers = registers,
    .sections = sections,
    .delays = delays,
    .wip_name = "BUSY",
    .quad_name = "QE",
    .deliver = nsi_fl1_k_deliver,
    .reset = nsi_fl1_k_reset,
    .written = nsi_fl1_k_written,
    .protection = nsi_fl1_k_protection,
    .sector_endurance = 100000,
    .register_endurance = 1000,
    .region_stride = REGION_STRIDE,
    .first_region = 1,
    .traits = NSI_REFUSAL_CLEARS_WEL | NSI_HAS_HOLD_PIN | NSI_SUS_AT_ONCE | NSI_SAME_WRITE_IS_FREE,
    .mhz = 108,
};
