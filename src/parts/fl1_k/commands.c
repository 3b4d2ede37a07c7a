/* The command set, and the security registers (8.5.5 to 8.5.8). */
#include "chip/bus.h"
#include "chip/bus/output.h"
#include "chip/cells.h"
#include "parts/fl1_k/fl1_k.h"

enum {
    REGION_STRIDE = 0x1000,
    UNIQUE_ID_AT = 0xF8,
};

/* Register 0 holds the SFDP tables and the unique ID. A read wraps inside its register. */
static uint8_t read_security(norsim_chip *chip, uint64_t index)
{
    uint32_t first = nsi_region_target(chip, 0);
    uint8_t offset = (uint8_t)(first + index);
    if (first == NSI_NO_CELL) {
        return nsi_odd_byte(chip, NSI_ODD_UNDEFINED, index);
    }
    if (nsi_region_of(chip, first)) {
        return nsi_cell_byte(chip, first / NSI_PAGE * NSI_PAGE + offset, index);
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

/* clang-format off */
/* Table 30: the dummy clocks of code 0, and MHz for codes 0 to 15 */
static const struct nsi_latency fast_read   = {BY_CODE(8), {108, 50,  95, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency dual_output = {BY_CODE(8), {108, 50,  85,  95, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency dual_io     = {BY_CODE(0), { 88, 94, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency quad_output = {BY_CODE(8), {108, 43,  56,  70,  83,  94, 105, 108, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};
static const struct nsi_latency quad_io     = {BY_CODE(4), { 78, 49,  59,  69,  78,  86,  95, 105, 108, 108, 108, 108, 108, 108, 108, 108}, NULL};

#define NEEDS_WEL    .needs = (NSI_NEEDS_WEL | NSI_NEEDS_TPUW)
#define NEEDS_ENABLE .needs = (NSI_NEEDS_ANY_ENABLE | NSI_NEEDS_TPUW)

/* Tables 32 to 36 */
static const struct nsi_command commands[256] = {
    [0x05] = {"read SR1",              POLLS,                                                       .heard = BUSY | SUSPENDED, .section = "8.1.1"},
    [0x35] = {"read SR2",              READS_REGISTERS, SLOTS(SR2),                                 .heard = SUSPENDED,        .section = "8.1.1"},
    [0x33] = {"read SR3",              READS_REGISTERS, SLOTS(SR3, POINTER + 1, POINTER),                                      .section = "8.1.1"},
    [0x06] = {"write enable",          ENABLES_WRITE, NEEDS(TPUW),                                  .heard = SUSPENDED,        .section = "8.1.2"},
    [0x50] = {"volatile write enable", ENABLES_VOLATILE,                                                                       .section = "8.1.3"},
    [0x04] = {"write disable",         DISABLES_WRITE,                                                                         .section = "8.1.4"},
    [0x01] = {"write status",          CONFIGURES, SLOTS(SR1, SR2, SR3), TAKES(1, 3), NEEDS_ENABLE,                            .section = "8.1.5"},
    [0x77] = {"set burst with wrap",   SETS_WRAP, QUAD_DATA, TAKES(4, 4), NEEDS(QUAD),                                         .section = "8.3.7"},
    [0x39] = {"set pointer",           DOES(nsi_fl1_k_set_pointer), UNDOABLE, ADDR_3, NEEDS_WEL, .feature = FL1_K_POINTER,
                                                                                                                               .section = "8.6"},

    [0x02] = {"page program", PROGRAMS_ARRAY, ADDR_3, NEEDS_WEL,   .heard = ERASE_SUSPENDED,   .section = "8.2.1"},
    [0x20] = {"sector erase", ERASES_ARRAY(SE), ADDR_3, NEEDS_WEL, .heard = PROGRAM_SUSPENDED, .section = "8.2.2"},
    [0xD8] = {"block erase",  ERASES_ARRAY(BE), ADDR_3, NEEDS_WEL, .heard = PROGRAM_SUSPENDED, .section = "8.2.3"},
    [0xC7] = {"chip erase",   ERASES_ARRAY(CE), NEEDS_WEL,                                     .section = "8.2.4"},
    [0x60] = {"chip erase",   ERASES_ARRAY(CE), NEEDS_WEL,                                     .section = "8.2.4"},
    [0x75] = {"suspend",      SUSPENDS,                            .heard = BUSY,              .section = "8.2.5"},
    [0x7A] = {"resume",       RESUMES,                             .heard = SUSPENDED,         .section = "8.2.6"},

    [0x03] = {"read",             READS_ARRAY, ADDR_3, .mhz = 50,                                       .heard = SUSPENDED, .section = "8.3.1"},
    [0x0B] = {"fast read",        READS_ARRAY, ADDR_3, .latency = &fast_read, ROLE(FAST_READ),          .heard = SUSPENDED, .section = "8.3.2"},
    [0x3B] = {"dual output read", READS_ARRAY, ADDR_3, DUAL_OUT, .latency = &dual_output,               .heard = SUSPENDED, .section = "8.3.3"},
    [0x6B] = {"quad output read", READS_ARRAY, ADDR_3, QUAD_DATA, .latency = &quad_output, NEEDS(QUAD), .heard = SUSPENDED, .section = "8.3.4"},
    [0xBB] = {"dual I/O read",    READS_ARRAY, ADDR_3, DUAL_IO, .latency = &dual_io, .continues = nsi_mode_has_10,
                                                                                                        .heard = SUSPENDED, .section = "8.3.5"},
    [0xEB] = {"quad I/O read",    READS_ARRAY, ADDR_3, QUAD_IO, .latency = &quad_io, NEEDS(QUAD), .continues = nsi_mode_has_10, .wraps = true,
                                                                                                        .heard = SUSPENDED, .section = "8.3.6"},

    [0x66] = {"reset enable",   ENABLES_RESET, .feature = FL1_K_SOFTWARE_RESET, .heard = BUSY,      .section = "8.4.1"},
    [0x99] = {"software reset", RESETS, .feature = FL1_K_SOFTWARE_RESET,        .heard = BUSY,      .section = "8.4.2"},
    [0xFF] = {"mode reset",     RESETS_MODE,                                    .heard = SUSPENDED, .section = "8.4.3"},

    [0xB9] = {"deep power-down",         SLEEPS,                                                                     .section = "8.5.1"},
    [0xAB] = {"release from deep power-down", WAKES(nsi_read_device_id), .dummy = 24,               .heard = ASLEEP, .section = "8.5.2"},
    [0x90] = {"read device ID",          READS(ID, read_both_ids), ROLE(READ_BOTH_IDS), ADDR_3,                      .section = "8.5.3"},
    [0x9F] = {"read JEDEC ID",           READS_JEDEC_ID,                                                             .section = "8.5.4"},
    [0x5A] = {"read SFDP",               READS(SFDP, read_sfdp), ADDR_3, .dummy = 8,                                 .section = "8.5.5"},
    [0x44] = {"security register erase", ERASES(nsi_write_region, SE), UNDOABLE, ADDR_3, NEEDS_WEL,                  .section = "8.5.6"},
    [0x42] = {"security register program", PROGRAMS(nsi_write_region), UNDOABLE, ADDR_3, NEEDS_WEL,                  .section = "8.5.7"},
    [0x48] = {"security register read",  READS(READ_SECURITY, read_security), ADDR_3, .dummy = 8,                    .section = "8.5.8"},
};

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

/* clang-format off */
static const char *const advice[NSI_RULES] = {
    [NSI_RULE_POWER_UP]            = "It refuses writes, 06h included, until tPUW, which is 10 ms.",
    [NSI_RULE_SUSPENDED]           = "7Ah resumes.",
    [NSI_RULE_QUAD_DISABLED]       = "QE is bit 1 of the second byte of 01h.",
    [NSI_RULE_REGISTERS_LOCKED]    = "SRP0 locks them while WP# is low. SRP1 locks them until the next power cycle, or with SRP0 for ever.",
    [NSI_RULE_SECURITY_LOCKED]     = "LB1 to LB3 are the lock bits.",
    [NSI_RULE_BAD_ADDRESS]         = "The regions are at 1000h, 2000h and 3000h.",
    [NSI_RULE_UNKNOWN_OPCODE]      = "It lacks 52h and 32h.",
    [NSI_RULE_QUAD_CLEARED]        = "01h with one data byte clears QE and CMP in SR2.",
    [NSI_RULE_UNLISTED_PROTECTION] = "SEC = 1 with BP = 110 is missing for the S25FL132K and S25FL164K. norsim protects 32 KiB; use BP = 100 for that.",
    [NSI_RULE_CS_HOLD_TIME]        = "After 99h it needs 40 ns, or it does not reset.",
};
/* clang-format on */

const struct nsi_family nsi_fl1_k_family = {
    .name = "S25FL1-K",
    .document = "002-00497",
    .commands = commands,
    .registers = nsi_fl1_k_registers,
    .sections = sections,
    .advice = advice,
    .delays = delays,
    .deliver = nsi_fl1_k_deliver,
    .reset = nsi_fl1_k_reset,
    .lock_down = nsi_fl1_k_lock_down,
    .protection = nsi_fl1_k_protection,
    .sector_endurance = 100000,
    .register_endurance = 1000,
    .region_stride = REGION_STRIDE,
    .wrap_bytes = {8, 16, 32, 64},
    .first_region = 1,
    .traits = NSI_HAS_HOLD_PIN | NSI_HAS_UNIQUE_ID | NSI_REFUSAL_CLEARS_WEL | NSI_LOCK_CLEARS_WEL |
              NSI_SAME_WRITE_IS_FREE | NSI_SUSPEND_SHOWS_AT_ONCE | NSI_EARLY_SUSPEND_REFUSED |
              NSI_LATE_SUSPEND_HOLDS | NSI_RESUME_SETS_WEL,
    .mhz = 108,
};
