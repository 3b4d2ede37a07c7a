/* The command set. */
#include "chip/bus/output.h"
#include "parts/fl_l/fl_l.h"

/* 8.12.2 names no byte; this is the density. */
static uint8_t read_signature(norsim_chip *chip, uint64_t index)
{
    return index ? nsi_odd_byte(chip, NSI_ODD_PAST_ID, index) : chip->part->device_id;
}

/* clang-format off */
/* 6.6.5: MHz for latency codes 0 to 15. Code 0 gives 8 dummy clocks, so it has code 8's limit. */
static const struct nsi_latency fast     = {BY_CODE(8), {108, 50, 65, 75,  85,  95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133}, NULL};
static const struct nsi_latency dual_out = {BY_CODE(8), {108, 50, 65, 75,  85,  95, 105, 108, 108, 133, 133, 133, 133, 133, 133, 133}, NULL};
static const struct nsi_latency dual_io  = {BY_CODE(8), {133, 75, 85, 95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133, 133, 133}, NULL};
static const struct nsi_latency quad     = {BY_CODE(8), {108, 35, 45, 55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133, 133, 133}, NULL};
static const struct nsi_latency ddr      = {BY_CODE(8), { 66, 20, 25, 35,  45,  55,  60,  66,  66,  66,  66,  66,  66,  66,  66,  66}, NULL};
static const struct nsi_latency in_qpi   = {BY_CODE(8), { 85, 15, 25, 35,  45,  55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133}, NULL};
static const struct nsi_latency other    = {BY_CODE(8), {108, 50, 65, 75,  85,  95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133}, &in_qpi};

#define NEEDS_WEL_QUAD .needs = (NSI_NEEDS_WEL | NSI_NEEDS_QUAD)

#define SWITCHES_CR2(what) DOES(nsi_fl_l_switch_mode), ROLE(what), UNDOABLE
#define ANY_REGISTER       .registers = (&nsi_fl_l_any_register)
#define PASSWORD           SLOTS(PASS, PASS + 1, PASS + 2, PASS + 3, PASS + 4, PASS + 5, PASS + 6, PASS + 7)

/* Busy, holding an error or suspended */
#define ANY_TIME   (BUSY | NSI_BUSY_REGISTER | NSI_ERROR_HELD | SUSPENDED)
/* A reset waits for a register write (8.3.4), and mends a failed power-on (8.11). */
#define RESET_TIME (BUSY | NSI_ERROR_HELD | SUSPENDED | NSI_UNINITIALISED)

#define DUAL_IO_READ READS_ARRAY, DUAL_IO, .latency = &dual_io, .continues = nsi_mode_is_axh
#define QUAD_IO_READ READS_ARRAY, QUAD_IO, .latency = &quad, .continues = nsi_mode_is_axh, .wraps = true, NEEDS(QUAD)
#define DDR_IO_READ  READS_ARRAY, DDR_IO,  .latency = &ddr, .continues = nsi_mode_is_complement, .wraps = true, NEEDS(QUAD)

/* 8.1.2 and table 44 */
static const struct nsi_command commands[256] = {
    [0x9F] = {"read JEDEC ID",  READS_JEDEC_ID, .mhz = 108,                               .heard = QPI | SUSPENDED, .section = "8.2.1"},
    [0xAF] = {"read quad ID",   READS_JEDEC_ID, QUAD_DATA, NEEDS(QUAD), .mhz = 108,       .heard = QPI | SUSPENDED, .section = "8.2.2"},
    [0x5A] = {"read SFDP",      READS(SFDP, nsi_read_sfdp), ADDR_3OR4, .latency = &other, .heard = QPI | SUSPENDED, .section = "8.2.3"},
    [0x4B] = {"read unique ID", READS_UNIQUE_ID, .dummy = 32,                             .heard = QPI | SUSPENDED, .section = "8.2.4"},

    [0x05] = {"read SR1",          POLLS, .mhz = 108,                                           .heard = QPI | ANY_TIME, .section = "8.3.1"},
    [0x07] = {"read SR2",          READS_REGISTERS, SLOTS(SR2), .mhz = 108,                     .heard = ANY_TIME,       .section = "8.3.2"},
    [0x35] = {"read CR1",          READS_REGISTERS, SLOTS(CR1), .mhz = 108,                     .heard = ANY_TIME,       .section = "8.3.3"},
    [0x15] = {"read CR2",          READS_REGISTERS, SLOTS(CR2), .mhz = 108,                     .heard = ANY_TIME,       .section = "8.3.3"},
    [0x33] = {"read CR3",          READS_REGISTERS, SLOTS(CR3), .mhz = 108,                     .heard = ANY_TIME,       .section = "8.3.3"},
    [0x65] = {"read any register", READS_REGISTERS, ANY_REGISTER, ADDR_3OR4, .latency = &other, .heard = QPI | ANY_TIME, .section = "8.3.14"},

    [0x01] = {"write registers",       CONFIGURES, SLOTS(SR1, CR1, CR2, CR3), TAKES(1, 4), NEEDS(ANY_ENABLE), .heard = QPI,             .section = "8.3.4"},
    [0x06] = {"write enable",          ENABLES_WRITE,                                                         .heard = QPI | SUSPENDED, .section = "8.3.5"},
    [0x04] = {"write disable",         DISABLES_WRITE,                                                        .heard = QPI | SUSPENDED, .section = "8.3.6"},
    [0x50] = {"volatile write enable", DOES(nsi_fl_l_enable_volatile), ROLE(VOLATILE_ENABLE), UNDOABLE,       .heard = QPI,             .section = "8.3.7"},
    [0x30] = {"clear status",          CLEARS_ERRORS,                                                         .heard = QPI | ANY_TIME,  .section = "8.3.8"},
    [0x43] = {"program DLRNV",         WRITES_REGISTERS, SLOTS(DLR), TAKES(1, 1), NEEDS(WEL),                 .heard = QPI,             .section = "8.3.9"},
    [0x4A] = {"write DLRV",            WRITES_REGISTERS, COPIES(DLR), UNDOABLE, TAKES(1, 1), NEEDS(WEL),      .heard = QPI,             .section = "8.3.10"},
    [0x41] = {"read learning pattern", READS_REGISTERS, SLOTS(DLR), .dummy = 1,                               .heard = QPI,             .section = "8.3.11"},
    [0xB7] = {"enter 4-byte mode",     SWITCHES_CR2(ENTER_WIDE),                                              .heard = QPI,             .section = "8.3.12"},
    [0xE9] = {"exit 4-byte mode",      SWITCHES_CR2(EXIT_WIDE),                                               .heard = QPI,             .section = "8.3.13"},
    [0x71] = {"write any register",    CONFIGURES, ANY_REGISTER, ADDR_3OR4, TAKES(1, 1), NEEDS(WEL),          .heard = QPI,             .section = "8.3.15"},
    [0x77] = {"set burst length",      SETS_WRAP, QUAD_DATA, TAKES(4, 4), NEEDS(QUAD),                        .heard = QPI | SUSPENDED, .section = "8.3.16"},
    [0x38] = {"enter QPI",             SWITCHES_CR2(ENTER_QPI),                                                                         .section = "8.3.17"},
    [0xF5] = {"exit QPI",              SWITCHES_CR2(EXIT_QPI),                                                .heard = QPI,             .section = "8.3.18"},

    [0x03] = {"read",              ADDR_3OR4, READS_ARRAY, .mhz = 50,                                .heard = SUSPENDED,       .section = "8.4.1"},
    [0x13] = {"read",              ADDR_4,    READS_ARRAY, .mhz = 50,                                .heard = SUSPENDED,       .section = "8.4.1"},
    [0x0B] = {"fast read",         ADDR_3OR4, READS_ARRAY, .latency = &fast, ROLE(FAST_READ),        .heard = SUSPENDED,       .section = "8.4.2"},
    [0x0C] = {"fast read",         ADDR_4,    READS_ARRAY, .latency = &fast,                         .heard = SUSPENDED,       .section = "8.4.2"},
    [0x3B] = {"dual output read",  ADDR_3OR4, READS_ARRAY, DUAL_OUT, .latency = &dual_out,           .heard = SUSPENDED,       .section = "8.4.3"},
    [0x3C] = {"dual output read",  ADDR_4,    READS_ARRAY, DUAL_OUT, .latency = &dual_out,           .heard = SUSPENDED,       .section = "8.4.3"},
    [0x6B] = {"quad output read",  ADDR_3OR4, READS_ARRAY, QUAD_DATA, .latency = &quad, NEEDS(QUAD), .heard = SUSPENDED,       .section = "8.4.4"},
    [0x6C] = {"quad output read",  ADDR_4,    READS_ARRAY, QUAD_DATA, .latency = &quad, NEEDS(QUAD), .heard = SUSPENDED,       .section = "8.4.4"},
    [0xBB] = {"dual I/O read",     ADDR_3OR4, DUAL_IO_READ,                                          .heard = SUSPENDED,       .section = "8.4.5"},
    [0xBC] = {"dual I/O read",     ADDR_4,    DUAL_IO_READ,                                          .heard = SUSPENDED,       .section = "8.4.5"},
    [0xEB] = {"quad I/O read",     ADDR_3OR4, QUAD_IO_READ,                                          .heard = QPI | SUSPENDED, .section = "8.4.6"},
    [0xEC] = {"quad I/O read",     ADDR_4,    QUAD_IO_READ,                                          .heard = QPI | SUSPENDED, .section = "8.4.6"},
    [0xED] = {"DDR quad I/O read", ADDR_3OR4, DDR_IO_READ,                                           .heard = QPI | SUSPENDED, .section = "8.4.7"},
    [0xEE] = {"DDR quad I/O read", ADDR_4,    DDR_IO_READ,                                           .heard = QPI | SUSPENDED, .section = "8.4.7"},

    [0x02] = {"page program",      ADDR_3OR4, PROGRAMS_ARRAY, NEEDS(WEL),                .heard = QPI | ERASE_SUSPENDED, .section = "8.5.2"},
    [0x12] = {"page program",      ADDR_4,    PROGRAMS_ARRAY, NEEDS(WEL),                .heard = QPI | ERASE_SUSPENDED, .section = "8.5.2"},
    [0x32] = {"quad page program", ADDR_3OR4, PROGRAMS_ARRAY, QUAD_DATA, NEEDS_WEL_QUAD, .heard = ERASE_SUSPENDED,       .section = "8.5.3"},
    [0x34] = {"quad page program", ADDR_4,    PROGRAMS_ARRAY, QUAD_DATA, NEEDS_WEL_QUAD, .heard = ERASE_SUSPENDED,       .section = "8.5.3"},

    [0x20] = {"sector erase",     ADDR_3OR4, ERASES_ARRAY(SE), NEEDS(WEL),  .heard = QPI,                            .section = "8.6.1"},
    [0x21] = {"sector erase",     ADDR_4,    ERASES_ARRAY(SE), NEEDS(WEL),  .heard = QPI,                            .section = "8.6.1"},
    [0x52] = {"half block erase", ADDR_3OR4, ERASES_ARRAY(HBE), NEEDS(WEL), .heard = QPI,                            .section = "8.6.2"},
    [0x53] = {"half block erase", ADDR_4,    ERASES_ARRAY(HBE), NEEDS(WEL), .heard = QPI,                            .section = "8.6.2"},
    [0xD8] = {"block erase",      ADDR_3OR4, ERASES_ARRAY(BE), NEEDS(WEL),  .heard = QPI,                            .section = "8.6.3"},
    [0xDC] = {"block erase",      ADDR_4,    ERASES_ARRAY(BE), NEEDS(WEL),  .heard = QPI,                            .section = "8.6.3"},
    [0x60] = {"chip erase",       ERASES_ARRAY(CE), NEEDS(WEL),             .heard = QPI,                            .section = "8.6.4"},
    [0xC7] = {"chip erase",       ERASES_ARRAY(CE), NEEDS(WEL),             .heard = QPI,                            .section = "8.6.4"},
    [0x75] = {"suspend",          SUSPENDS,                                 .heard = QPI | BUSY | NSI_BUSY_REGISTER, .section = "8.6.5"},
    [0x7A] = {"resume",           RESUMES,                                  .heard = QPI | SUSPENDED,                .section = "8.6.6"},

    [0x44] = {"security region erase",   ADDR_3OR4, ERASES(nsi_write_region, SE), UNDOABLE, NEEDS(WEL), .heard = QPI,                   .section = "8.7.1"},
    [0x42] = {"security region program", ADDR_3OR4, PROGRAMS(nsi_write_region), UNDOABLE, NEEDS(WEL),   .heard = QPI | ERASE_SUSPENDED, .section = "8.7.2"},
    [0x48] = {"security region read",    ADDR_3OR4, READS(READ_SECURITY, nsi_fl_l_read_region), .latency = &other,
                                                                                                        .heard = QPI | SUSPENDED,       .section = "8.7.3"},

    [0x3D] = {"read block lock", ADDR_3OR4, READS(REGISTER, nsi_fl_l_read_lock), NEEDS(LOCKS_ON), .heard = QPI | SUSPENDED, .section = "8.8.1"},
    [0xE0] = {"read block lock", ADDR_4,    READS(REGISTER, nsi_fl_l_read_lock), NEEDS(LOCKS_ON), .heard = QPI | SUSPENDED, .section = "8.8.1"},
    [0x36] = {"block lock",      ADDR_3OR4, LOCKS, NEEDS(LOCKS_ON),                               .heard = QPI | SUSPENDED, .section = "8.8.2"},
    [0xE1] = {"block lock",      ADDR_4,    LOCKS, NEEDS(LOCKS_ON),                               .heard = QPI | SUSPENDED, .section = "8.8.2"},
    [0x39] = {"block unlock",    ADDR_3OR4, UNLOCKS, NEEDS(LOCKS_ON),                             .heard = QPI | SUSPENDED, .section = "8.8.3"},
    [0xE2] = {"block unlock",    ADDR_4,    UNLOCKS, NEEDS(LOCKS_ON),                             .heard = QPI | SUSPENDED, .section = "8.8.3"},
    [0x7E] = {"global lock",     LOCKS, NEEDS(LOCKS_ON),                                          .heard = QPI,             .section = "8.8.4"},
    [0x98] = {"global unlock",   UNLOCKS, NEEDS(LOCKS_ON),                                        .heard = QPI,             .section = "8.8.5"},
    [0xFB] = {"set pointer",     ADDR_3OR4, DOES(nsi_fl_l_set_pointer), UNDOABLE, NEEDS(WEL),     .heard = QPI,             .section = "8.9.1"},
    [0xE3] = {"set pointer",     ADDR_4,    DOES(nsi_fl_l_set_pointer), UNDOABLE, NEEDS(WEL),     .heard = QPI,             .section = "8.9.1"},

    [0x2B] = {"read IRP",         READS_REGISTERS, SLOTS(IRP, IRP + 1), .dummy = 1,               .heard = QPI, .section = "8.10.1"},
    [0x2F] = {"program IRP",      WRITES_REGISTERS, SLOTS(IRP, IRP + 1), TAKES(2, 2), NEEDS(WEL), .heard = QPI, .section = "8.10.2"},
    [0xA7] = {"read PR",          READS_REGISTERS, SLOTS(PR), .dummy = 1,                         .heard = QPI, .section = "8.10.3"},
    [0xA6] = {"lock PR",          DOES(nsi_fl_l_lock_pr), UNDOABLE, NEEDS(WEL),                   .heard = QPI, .section = "8.10.4"},
    [0xE7] = {"read password",    READS_REGISTERS, PASSWORD, .dummy = 1,                          .heard = QPI, .section = "8.10.5"},
    [0xE8] = {"program password", WRITES_REGISTERS, PASSWORD, TAKES(8, 8), NEEDS(WEL),            .heard = QPI, .section = "8.10.6"},
    [0xEA] = {"password unlock",  DOES(nsi_fl_l_unlock_password), UNDOABLE, TAKES(8, 8),          .heard = QPI, .section = "8.10.7"},

    [0x66] = {"reset enable",    ENABLES_RESET,                      .heard = QPI | RESET_TIME, .section = "8.11.1"},
    [0x99] = {"software reset",  RESETS,                             .heard = QPI | RESET_TIME, .section = "8.11.2"},
    [0xFF] = {"mode bit reset",  RESETS_MODE,                        .heard = QPI | SUSPENDED,  .section = "8.11.3"},
    [0xB9] = {"deep power-down", SLEEPS,                             .heard = QPI,              .section = "8.12.1"},
    [0xAB] = {"release from deep power-down", WAKES(read_signature), .dummy = 24,
                                                                     .heard = QPI | ASLEEP,     .section = "8.12.2"},
};

/* Tables 55, 61, 62 and 65 */
static const struct nsi_named_delay delays[NSI_DELAYS] = {
    [NSI_D_POWER_UP] = {"tPU",  NSI_US(300)},
    [NSI_D_PD]       = {"tPD",  NSI_US(10)},
    [NSI_D_RESET]    = {"tRPH", NSI_US(100)},
    [NSI_D_RP]       = {"tRP",  200},
    [NSI_D_RH]       = {"tRH",  150},
    [NSI_D_DP]       = {"tDP",  NSI_US(3)},
    [NSI_D_RES]      = {"tRES", NSI_US(5)},
    [NSI_D_RES_ID]   = {"tRES", NSI_US(5)},
    [NSI_D_QEN]      = {"tQEN", NSI_US(1.5)},
    [NSI_D_QEX]      = {"tQEX", NSI_US(1)},
    [NSI_D_SUSPEND]  = {"tSL",  NSI_US(40)},
    [NSI_D_RESUME]   = {"tRNS", NSI_US(100)},
};
/* clang-format on */

static const char *const sections[NSI_RULES] = {
    [NSI_RULE_BUSY] = "6.6.1",         [NSI_RULE_ERROR_HELD] = "6.6.2",
    [NSI_RULE_ERROR_POLLED] = "6.6.2", [NSI_RULE_ASLEEP] = "8.12.1",
    [NSI_RULE_TOO_SOON] = "12",        [NSI_RULE_POWER_UP] = "11.5",
    [NSI_RULE_NO_POWER] = "11.5",      [NSI_RULE_BAD_POWER_CYCLE] = "11.5",
    [NSI_RULE_POWER_CUT] = "11.5",     [NSI_RULE_IN_RESET] = "12.3.2",
    [NSI_RULE_RESET_PULSE] = "12.3.2", [NSI_RULE_RESET_CUT] = "8.11",
    [NSI_RULE_SUSPENDED] = "8.6.5",    [NSI_RULE_SUSPENDED_TARGET] = "8.6.5",
    [NSI_RULE_STARVED] = "8.6.6",      [NSI_RULE_NOT_IN_QPI] = "8.1.2",
    [NSI_RULE_QPI_ONE_LANE] = "5.3.6", [NSI_RULE_CONTINUOUS_READ] = "8.11.3",
    [NSI_RULE_PROTECTED] = "7.6",      [NSI_RULE_REGISTERS_LOCKED] = "7.5",
    [NSI_RULE_WORN_OUT] = "9.1",       [NSI_RULE_UNKNOWN_OPCODE] = "8.1.2",
    [NSI_RULE_PROBE] = "8.1.2",        [NSI_RULE_SHORT_FRAME] = "5.2",
};

/* clang-format off */
static const char *const advice[NSI_RULES] = {
    [NSI_RULE_BAD_POWER_CYCLE]  = "A reset mends it too.",
    [NSI_RULE_IN_RESET]         = "IO3R makes IO3 a reset input.",
    [NSI_RULE_SUSPENDED]        = "7Ah resumes.",
    [NSI_RULE_ERROR_HELD]       = "Read P_ERR and E_ERR in SR2 with 07h, and clear them with 30h.",
    [NSI_RULE_ERROR_POLLED]     = "Read P_ERR and E_ERR in SR2 with 07h, and clear them with 30h.",
    [NSI_RULE_WRITE_FAILED]     = "P_ERR and E_ERR hold WIP until 30h.",
    [NSI_RULE_BUSY_TOO_LONG]    = "07h shows such an error.",
    [NSI_RULE_QUAD_DISABLED]    = "QUAD is bit 1 of the second byte of 01h.",
    [NSI_RULE_NOT_IN_QPI]       = "Read the array with EBh or ECh and registers with 65h, or leave QPI with F5h.",
    [NSI_RULE_QPI_ONE_LANE]     = "F5h leaves QPI.",
    [NSI_RULE_ADDRESS_LENGTH]   = "The 4-byte opcode of the 32 KiB erase is 53h, although the SFDP table says 52h.",
    [NSI_RULE_PROTECTED]        = "P_ERR or E_ERR shows the refusal.",
    [NSI_RULE_REGISTERS_LOCKED] = "SRP0 locks them while WP# is low. SRP1 locks them until the next power cycle, or for ever. The lock also covers QPI and the address mode.",
    [NSI_RULE_SECURITY_LOCKED]  = "LB0 to LB3 are the lock bits, and NVLOCK = 0 also locks regions 2 and 3.",
    [NSI_RULE_BAD_ADDRESS]      = "The regions are at 000h to 3FFh, and table 42 lists the addresses of 71h.",
    [NSI_RULE_LOCKS_DISABLED]   = "Set WPS in CR2.",
    [NSI_RULE_POINTER_FROZEN]   = "The bit is NVLOCK, and it locks at 0.",
    [NSI_RULE_WRONG_PASSWORD]   = "A wrong password sets P_ERR: clear it with 30h, and leave 120 us between attempts. The lowest byte goes first.",
    [NSI_RULE_OTP_SPENT]        = "IRP is fixed once a protection mode is chosen, and the standard part ships that way. The password is fixed in password mode, and DLRNV after its first write.",
    [NSI_RULE_MODE_CONFLICT]    = "Only one of IRP bits 2:0 may be 0.",
    [NSI_RULE_PERMANENT_LOCK]   = "The IRP bits, the password and DLRNV are one-way too.",
    [NSI_RULE_STARVED]          = "That time is tRNS.",
};
/* clang-format on */

const struct nsi_family nsi_fl_l_family = {
    .name = "S25FL-L",
    .document = "002-00124",
    .commands = commands,
    .registers = nsi_fl_l_registers,
    .sections = sections,
    .advice = advice,
    .delays = delays,
    .deliver = nsi_fl_l_deliver,
    .reset = nsi_fl_l_reset,
    .written = nsi_fl_l_written,
    .protection = nsi_fl_l_protection,
    .region_lock = nsi_fl_l_region_lock,
    .hides = nsi_fl_l_hides,
    .final_mode = nsi_fl_l_final_mode,
    .sector_endurance = 100000,
    .register_endurance = 1000,
    .region_stride = 0x100,
    .wrap_bytes = {8, 16, 32, 64},
    .traits = NSI_HAS_RESET_PIN | NSI_HAS_UNIQUE_ID | NSI_FAILURE_HOLDS_WIP | NSI_POINTER_ADDS |
              NSI_KEEPS_VOLATILE_ENABLE | NSI_SHORT_MODE_EXIT | NSI_NEEDS_WHOLE_DUMMY,
    .mhz = 133,
};
