/* The command set. */
#include "chip/bus/output.h"
#include "parts/fl_l/fl_l.h"
#include "parts/rows.h"

/* 8.12.2 names no byte; this is the density. */
static uint8_t read_signature(norsim_chip *chip, uint64_t index)
{
    return index ? nsi_odd_byte(chip, NSI_ODD_PAST_ID, index) : chip->part->device_id;
}

/* clang-format off */
/* 6.6.5: MHz for latency codes 0 to 15. Code 0 gives 8 dummy clocks, so it has code 8's limit. */
static const struct nsi_latency fast     = {8, {108, 50, 65, 75,  85,  95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133}, NULL};
static const struct nsi_latency dual_out = {8, {108, 50, 65, 75,  85,  95, 105, 108, 108, 133, 133, 133, 133, 133, 133, 133}, NULL};
static const struct nsi_latency dual_io  = {8, {133, 75, 85, 95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133, 133, 133}, NULL};
static const struct nsi_latency quad     = {8, {108, 35, 45, 55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133, 133, 133}, NULL};
static const struct nsi_latency ddr      = {8, { 66, 20, 25, 35,  45,  55,  60,  66,  66,  66,  66,  66,  66,  66,  66,  66}, NULL};
static const struct nsi_latency in_qpi   = {8, { 85, 15, 25, 35,  45,  55,  65,  75,  85,  95, 108, 115, 115, 120, 120, 133}, NULL};
static const struct nsi_latency other    = {8, {108, 50, 65, 75,  85,  95, 108, 108, 108, 133, 133, 133, 133, 133, 133, 133}, &in_qpi};

#define NEEDS_WEL      .needs = NSI_NEEDS_WEL
#define NEEDS_QUAD     .needs = NSI_NEEDS_QUAD
#define NEEDS_WEL_QUAD .needs = (NSI_NEEDS_WEL | NSI_NEEDS_QUAD)
#define NEEDS_WPS      .needs = NSI_NEEDS_WPS

/* Busy, holding an error or suspended */
#define ANY_TIME   (BUSY | NSI_BUSY_REGISTER | NSI_ERROR_HELD | SUSPENDED)
/* A reset waits for a register write (8.3.4), and mends a failed power-on (8.11). */
#define RESET_TIME (BUSY | NSI_ERROR_HELD | SUSPENDED | NSI_UNINITIALISED)

#define DUAL_IO_READ READS_ARRAY, DUAL_IO, .latency = &dual_io, .continues = nsi_mode_is_axh
#define QUAD_IO_READ READS_ARRAY, QUAD_IO, .latency = &quad, .continues = nsi_mode_is_axh, .wraps = true, NEEDS_QUAD
#define DDR_IO_READ  READS_ARRAY, DDR_IO,  .latency = &ddr, .continues = nsi_mode_is_complement, .wraps = true, NEEDS_QUAD

/* 8.1.2 and table 44 */
static const struct nsi_command commands[256] = {
    [0x9F] = {"read JEDEC ID",  READS(ID, nsi_read_jedec_id),                        .mhz = 108,        .heard = QPI | SUSPENDED, .section = "8.2.1"},
    [0xAF] = {"read quad ID",   READS(ID, nsi_read_jedec_id), QUAD_DATA, NEEDS_QUAD, .mhz = 108,        .heard = QPI | SUSPENDED, .section = "8.2.2"},
    [0x5A] = {"read SFDP",      READS(SFDP, nsi_read_sfdp),   ADDR_3OR4,             .latency = &other, .heard = QPI | SUSPENDED, .section = "8.2.3"},
    [0x4B] = {"read unique ID", READS(ID, nsi_read_unique_id),                       .dummy = 32,       .heard = QPI | SUSPENDED, .section = "8.2.4"},

    [0x05] = {"read SR1", READS_STATUS,        .run = nsi_fl_l_polled,     .mhz = 108, .heard = QPI | ANY_TIME, .section = "8.3.1"},
    [0x07] = {"read SR2", READS_SLOT(NSI_SR2), .run = nsi_fl_l_saw_errors, .mhz = 108, .heard =       ANY_TIME, .section = "8.3.2"},
    [0x35] = {"read CR1", READS_SLOT(NSI_CR1),                             .mhz = 108, .heard =       ANY_TIME, .section = "8.3.3"},
    [0x15] = {"read CR2", READS_SLOT(NSI_CR2),                             .mhz = 108, .heard =       ANY_TIME, .section = "8.3.3"},
    [0x33] = {"read CR3", READS_SLOT(NSI_CR3),                             .mhz = 108, .heard =       ANY_TIME, .section = "8.3.3"},
    [0x65] = {"read any register", READS(REGISTER, nsi_fl_l_read_any), .run = nsi_fl_l_after_read_any, ADDR_3OR4,
              .latency = &other, .heard = QPI | ANY_TIME, .section = "8.3.14"},

    [0x01] = {"write registers",       DOES(nsi_fl_l_write_registers), TAKES(1, 4), .needs = NSI_NEEDS_WEL_OR_50H, .heard = QPI, .section = "8.3.4"},
    [0x06] = {"write enable",          DOES(nsi_write_enable),                                      .heard = QPI | SUSPENDED, .section = "8.3.5"},
    [0x04] = {"write disable",         DOES(nsi_write_disable),                                     .heard = QPI | SUSPENDED, .section = "8.3.6"},
    [0x50] = {"volatile write enable", DOES(nsi_fl_l_enable_volatile),                              .heard = QPI,             .section = "8.3.7"},
    [0x30] = {"clear status",          DOES(nsi_fl_l_clear_status),                                 .heard = QPI | ANY_TIME,  .section = "8.3.8"},
    [0x43] = {"program DLRNV",         DOES(nsi_fl_l_program_dlrnv), TAKES(1, 1), NEEDS_WEL,        .heard = QPI,             .section = "8.3.9"},
    [0x4A] = {"write DLRV",            DOES(nsi_fl_l_write_dlrv),    TAKES(1, 1), NEEDS_WEL,        .heard = QPI,             .section = "8.3.10"},
    [0x41] = {"read learning pattern", READS_SLOT(NSI_DLR), .dummy = 1,                             .heard = QPI,             .section = "8.3.11"},
    [0xB7] = {"enter 4-byte mode",     DOES(nsi_fl_l_enter_mode), .operand = CR2_ADS,               .heard = QPI,             .section = "8.3.12"},
    [0xE9] = {"exit 4-byte mode",      DOES(nsi_fl_l_exit_mode),  .operand = CR2_ADS,               .heard = QPI,             .section = "8.3.13"},
    [0x71] = {"write any register",    DOES(nsi_fl_l_write_any), ADDR_3OR4, TAKES(1, 1), NEEDS_WEL, .heard = QPI,             .section = "8.3.15"},
    [0x77] = {"set burst length",      DOES(nsi_set_wrap), QUAD_DATA, TAKES(4, 4), NEEDS_QUAD,      .heard = QPI | SUSPENDED, .section = "8.3.16"},
    [0x38] = {"enter QPI",             DOES(nsi_fl_l_enter_mode), .operand = CR2_QPI,                                         .section = "8.3.17"},
    [0xF5] = {"exit QPI",              DOES(nsi_fl_l_exit_mode),  .operand = CR2_QPI,               .heard = QPI,             .section = "8.3.18"},

    [0x03] = {"read",              ADDR_3OR4, READS_ARRAY, .mhz = 50,                               .heard =       SUSPENDED, .section = "8.4.1"},
    [0x13] = {"read",              ADDR_4,    READS_ARRAY, .mhz = 50,                               .heard =       SUSPENDED, .section = "8.4.1"},
    [0x0B] = {"fast read",         ADDR_3OR4, READS_ARRAY,            .latency = &fast,             .heard =       SUSPENDED, .section = "8.4.2"},
    [0x0C] = {"fast read",         ADDR_4,    READS_ARRAY,            .latency = &fast,             .heard =       SUSPENDED, .section = "8.4.2"},
    [0x3B] = {"dual output read",  ADDR_3OR4, READS_ARRAY, DUAL_OUT,  .latency = &dual_out,         .heard =       SUSPENDED, .section = "8.4.3"},
    [0x3C] = {"dual output read",  ADDR_4,    READS_ARRAY, DUAL_OUT,  .latency = &dual_out,         .heard =       SUSPENDED, .section = "8.4.3"},
    [0x6B] = {"quad output read",  ADDR_3OR4, READS_ARRAY, QUAD_DATA, .latency = &quad, NEEDS_QUAD, .heard =       SUSPENDED, .section = "8.4.4"},
    [0x6C] = {"quad output read",  ADDR_4,    READS_ARRAY, QUAD_DATA, .latency = &quad, NEEDS_QUAD, .heard =       SUSPENDED, .section = "8.4.4"},
    [0xBB] = {"dual I/O read",     ADDR_3OR4, DUAL_IO_READ,                                         .heard =       SUSPENDED, .section = "8.4.5"},
    [0xBC] = {"dual I/O read",     ADDR_4,    DUAL_IO_READ,                                         .heard =       SUSPENDED, .section = "8.4.5"},
    [0xEB] = {"quad I/O read",     ADDR_3OR4, QUAD_IO_READ,                                         .heard = QPI | SUSPENDED, .section = "8.4.6"},
    [0xEC] = {"quad I/O read",     ADDR_4,    QUAD_IO_READ,                                         .heard = QPI | SUSPENDED, .section = "8.4.6"},
    [0xED] = {"DDR quad I/O read", ADDR_3OR4, DDR_IO_READ,                                          .heard = QPI | SUSPENDED, .section = "8.4.7"},
    [0xEE] = {"DDR quad I/O read", ADDR_4,    DDR_IO_READ,                                          .heard = QPI | SUSPENDED, .section = "8.4.7"},

    [0x02] = {"page program",      ADDR_3OR4, PROGRAMS(nsi_program),            NEEDS_WEL,      .heard = QPI | ERASE_SUSPENDED, .section = "8.5.2"},
    [0x12] = {"page program",      ADDR_4,    PROGRAMS(nsi_program),            NEEDS_WEL,      .heard = QPI | ERASE_SUSPENDED, .section = "8.5.2"},
    [0x32] = {"quad page program", ADDR_3OR4, PROGRAMS(nsi_program), QUAD_DATA, NEEDS_WEL_QUAD, .heard =       ERASE_SUSPENDED, .section = "8.5.3"},
    [0x34] = {"quad page program", ADDR_4,    PROGRAMS(nsi_program), QUAD_DATA, NEEDS_WEL_QUAD, .heard =       ERASE_SUSPENDED, .section = "8.5.3"},

    [0x20] = {"sector erase",     ADDR_3OR4, ERASES(nsi_erase, SE),  NEEDS_WEL, .heard = QPI, .section = "8.6.1"},
    [0x21] = {"sector erase",     ADDR_4,    ERASES(nsi_erase, SE),  NEEDS_WEL, .heard = QPI, .section = "8.6.1"},
    [0x52] = {"half block erase", ADDR_3OR4, ERASES(nsi_erase, HBE), NEEDS_WEL, .heard = QPI, .section = "8.6.2"},
    [0x53] = {"half block erase", ADDR_4,    ERASES(nsi_erase, HBE), NEEDS_WEL, .heard = QPI, .section = "8.6.2"},
    [0xD8] = {"block erase",      ADDR_3OR4, ERASES(nsi_erase, BE),  NEEDS_WEL, .heard = QPI, .section = "8.6.3"},
    [0xDC] = {"block erase",      ADDR_4,    ERASES(nsi_erase, BE),  NEEDS_WEL, .heard = QPI, .section = "8.6.3"},
    [0x60] = {"chip erase",                  ERASES(nsi_erase, CE),  NEEDS_WEL, .heard = QPI, .section = "8.6.4"},
    [0xC7] = {"chip erase",                  ERASES(nsi_erase, CE),  NEEDS_WEL, .heard = QPI, .section = "8.6.4"},
    [0x75] = {"suspend",          DOES(nsi_suspend), .heard = QPI | BUSY | NSI_BUSY_REGISTER, .section = "8.6.5"},
    [0x7A] = {"resume",           DOES(nsi_resume),  .heard = QPI | SUSPENDED,                .section = "8.6.6"},

    [0x44] = {"security region erase",   ADDR_3OR4, ERASES(nsi_fl_l_write_region, SE), NEEDS_WEL,                  .heard = QPI,                   .section = "8.7.1"},
    [0x42] = {"security region program", ADDR_3OR4, PROGRAMS(nsi_fl_l_write_region),   NEEDS_WEL,                  .heard = QPI | ERASE_SUSPENDED, .section = "8.7.2"},
    [0x48] = {"security region read",    ADDR_3OR4, READS(READ_SECURITY, nsi_fl_l_read_region), .latency = &other, .heard = QPI | SUSPENDED,       .section = "8.7.3"},

    [0x3D] = {"read block lock", ADDR_3OR4, READS(REGISTER, nsi_fl_l_read_lock), NEEDS_WPS, .heard = QPI | SUSPENDED, .section = "8.8.1"},
    [0xE0] = {"read block lock", ADDR_4,    READS(REGISTER, nsi_fl_l_read_lock), NEEDS_WPS, .heard = QPI | SUSPENDED, .section = "8.8.1"},
    [0x36] = {"block lock",      ADDR_3OR4, DOES(nsi_fl_l_lock),                 NEEDS_WPS, .heard = QPI | SUSPENDED, .section = "8.8.2"},
    [0xE1] = {"block lock",      ADDR_4,    DOES(nsi_fl_l_lock),                 NEEDS_WPS, .heard = QPI | SUSPENDED, .section = "8.8.2"},
    [0x39] = {"block unlock",    ADDR_3OR4, DOES(nsi_fl_l_unlock),               NEEDS_WPS, .heard = QPI | SUSPENDED, .section = "8.8.3"},
    [0xE2] = {"block unlock",    ADDR_4,    DOES(nsi_fl_l_unlock),               NEEDS_WPS, .heard = QPI | SUSPENDED, .section = "8.8.3"},
    [0x7E] = {"global lock",                DOES(nsi_fl_l_lock),                 NEEDS_WPS, .heard = QPI,             .section = "8.8.4"},
    [0x98] = {"global unlock",              DOES(nsi_fl_l_unlock),               NEEDS_WPS, .heard = QPI,             .section = "8.8.5"},
    [0xFB] = {"set pointer",     ADDR_3OR4, DOES(nsi_fl_l_set_pointer),          NEEDS_WEL, .heard = QPI,             .section = "8.9.1"},
    [0xE3] = {"set pointer",     ADDR_4,    DOES(nsi_fl_l_set_pointer),          NEEDS_WEL, .heard = QPI,             .section = "8.9.1"},

    [0x2B] = {"read IRP",         READS(REGISTER, nsi_fl_l_read_irp),      .dummy = 1,     .heard = QPI, .section = "8.10.1"},
    [0x2F] = {"program IRP",      DOES(nsi_fl_l_program_irp),      TAKES(2, 2), NEEDS_WEL, .heard = QPI, .section = "8.10.2"},
    [0xA7] = {"read PR",          READS_SLOT(NSI_PR),                      .dummy = 1,     .heard = QPI, .section = "8.10.3"},
    [0xA6] = {"lock PR",          DOES(nsi_fl_l_lock_pr),                       NEEDS_WEL, .heard = QPI, .section = "8.10.4"},
    [0xE7] = {"read password",    READS(REGISTER, nsi_fl_l_read_password), .dummy = 1,     .heard = QPI, .section = "8.10.5"},
    [0xE8] = {"program password", DOES(nsi_fl_l_program_password), TAKES(8, 8), NEEDS_WEL, .heard = QPI, .section = "8.10.6"},
    [0xEA] = {"password unlock",  DOES(nsi_fl_l_unlock_password),  TAKES(8, 8),            .heard = QPI, .section = "8.10.7"},

    [0x66] = {"reset enable",    DOES(nsi_enable_reset),                           .heard = QPI | RESET_TIME, .section = "8.11.1"},
    [0x99] = {"software reset",  DOES(nsi_software_reset), .needs = NSI_NEEDS_66H, .heard = QPI | RESET_TIME, .section = "8.11.2"},
    [0xFF] = {"mode bit reset",  DOES(nsi_mode_reset), TAKES(0, NSI_ANY_LENGTH),   .heard = QPI | SUSPENDED,  .section = "8.11.3"},
    [0xB9] = {"deep power-down", DOES(nsi_sleep),                                  .heard = QPI,              .section = "8.12.1"},
    [0xAB] = {"release from deep power-down", READS(ID, read_signature), .run = nsi_wake, .dummy = 24, .heard = QPI | ASLEEP, .section = "8.12.2"},
};

/* 6.6 */
static const struct nsi_field sr1_sec[] = {{"SRP0", 7, 1}, {"SEC", 6, 1}, {"TBPROT", 5, 1}, {"BP", 2, 3}, {"WEL", 1, 1}, {"WIP", 0, 1}, {0}};
static const struct nsi_field sr1_bp3[] = {{"SRP0", 7, 1}, {"TBPROT", 6, 1}, {"BP", 2, 4}, {"WEL", 1, 1}, {"WIP", 0, 1}, {0}};
static const struct nsi_field sr2[]  = {{"E_ERR", 6, 1}, {"P_ERR", 5, 1}, {"ES", 1, 1}, {"PS", 0, 1}, {0}};
static const struct nsi_field cr1[]  = {{"SUS", 7, 1}, {"CMP", 6, 1}, {"LB", 2, 4}, {"QUAD", 1, 1}, {"SRP1", 0, 1}, {0}};
static const struct nsi_field cr2[]  = {{"IO3R", 7, 1}, {"OI", 5, 2}, {"QPI", 3, 1}, {"WPS", 2, 1}, {"ADP", 1, 1}, {"ADS", 0, 1}, {0}};
static const struct nsi_field cr3[]  = {{"WL", 5, 2}, {"WE", 4, 1}, {"RL", 0, 4}, {0}};
static const struct nsi_field irp[]  = {{"SECRRP", 6, 1}, {"IBLLBB", 4, 1}, {"PWDMLB", 2, 1}, {"PSLMLB", 1, 1}, {"PERMLB", 0, 1}, {0}};
static const struct nsi_field pr[]   = {{"SECRRP", 6, 1}, {"NVLOCK", 0, 1}, {0}};
static const struct nsi_field prpr[] = {{"PRPAD", 4, 13}, {"PRPALL", 3, 1}, {"PRPEN", 2, 1}, {"PRPTB", 1, 1}, {0}};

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

static const struct nsi_register registers[] = {
    {"SR1", NSI_SR1, 1, true, FL_L_SEC, sr1_sec},
    {"SR1", NSI_SR1, 1, true, FL_L_BP3, sr1_bp3},
    {"SR2", NSI_SR2, 1, false, 0, sr2},
    {"CR1", NSI_CR1, 1, true, 0, cr1},
    {"CR2", NSI_CR2, 1, true, 0, cr2},
    {"CR3", NSI_CR3, 1, true, 0, cr3},
    {"DLR", NSI_DLR, 1, true, 0, NULL},
    {"IRP", NSI_IRP, 2, true, 0, irp},
    {"PASS", NSI_PASS, PASSWORD_BYTES, true, 0, NULL},
    {"PR", NSI_PR, 1, false, 0, pr},
    {"PRPR", NSI_POINTER, 3, true, 0, prpr},
    {0},
};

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

const struct nsi_family nsi_fl_l_family = {
    .name = "S25FL-L",
    .document = "002-00124",
    .commands = commands,
    .registers = registers,
    .sections = sections,
    .delays = delays,
    .wip_name = "WIP",
    .quad_name = "QUAD",
    .deliver = nsi_fl_l_deliver,
    .reset = nsi_fl_l_reset,
    .written = nsi_fl_l_written,
    .protection = nsi_fl_l_protection,
    .sector_endurance = 100000,
    .register_endurance = 1000,
    .region_stride = REGION_STRIDE,
    .traits = NSI_LATCHES_ERRORS | NSI_HAS_RESET_PIN | NSI_KEEPS_50H | NSI_SHORT_MODE_EXIT |
              NSI_NEEDS_WHOLE_DUMMY,
    .mhz = 133,
};
