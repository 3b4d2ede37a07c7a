/* It borrows what other makers do: quad enable in the status register, a split block count,
 * volatile and one-time bits in one register, failures that do not hold WIP, a second status that
 * is 1 when ready, an active-low QPI bit, an extended address, dummy clocks from a table, and 1.8
 * V. */
#include "family.h"

#include "parts/rows.h"

enum slot {
    SR = NSI_STATUS,
    EAR,
    FLAGS,
    BUS,
    CR,
    BURST,
};

enum {
    FLAGS_READY = BIT(7)
};

static uint8_t read_flags(norsim_chip *chip, uint64_t index)
{
    return nsi_read_registers(chip, index) | (norsim_busy(chip) ? 0 : FLAGS_READY);
}

/* clang-format off */
static const struct nsi_field sr[] = {
    {"SRWD",  BIT(7),              NSI_STORED, NSI_BIT_PIN_LOCK},
    {"BP",    BIT(6) | BITS(4, 2), NSI_STORED, NSI_BIT_BLOCKS},
    {"QEN",   BIT(5),              NSI_STORED, NSI_BIT_QUAD_ENABLE},
    WEL_AND("BSY"), {0},
};
static const struct nsi_field cr[] = {
    {"DC",    BITS(7, 6), NSI_VOLATILE,  NSI_BIT_LATENCY},
    {"4BYTE", BIT(5),     NSI_READ_ONLY, NSI_BIT_WIDE_ADDRESS},
    {"TOP",   BIT(3),     NSI_ONE_TIME | NSI_LOW, NSI_BIT_BOTTOM},
    {0},
};
static const struct nsi_field flags[] = {
    {"RDY",   BIT(7), NSI_READ_ONLY, NSI_BIT_READY},
    {"ESB",   BIT(6), NSI_READ_ONLY, NSI_BIT_ERASE_SUSPENDED},
    {"EFAIL", BIT(5), NSI_READ_ONLY, NSI_BIT_ERASE_FAILED},
    {"PFAIL", BIT(4), NSI_READ_ONLY, NSI_BIT_PROGRAM_FAILED},
    {"PSB",   BIT(2), NSI_READ_ONLY, NSI_BIT_PROGRAM_SUSPENDED},
    {0},
};
static const struct nsi_field ear[] = {{"A24", BIT(0), NSI_VOLATILE, NSI_BIT_HIGH_ADDRESS}, {0}};
static const struct nsi_field bus[] = {{"SPI", BIT(7), NSI_VOLATILE | NSI_LOW, NSI_BIT_QPI}, {0}};
static const struct nsi_field burst[] = {{NULL, BITS(1, 0), NSI_READ_ONLY, NSI_BIT_WRAP_LENGTH}, {0}};

static const struct nsi_register registers[] = {
    {"SR",    SR,    1, sr,    0x00},
    {"CR",    CR,    1, cr,    0x09, .rest = NSI_RESERVED},
    {"FLAGS", FLAGS, 1, flags, 0x00},
    {"EAR",   EAR,   1, ear,   0x00, .freedom = NSI_FREE},
    {"BUS",   BUS,   1, bus,   0x80, .freedom = NSI_FREE},
    {NULL,    BURST, 1, burst, 0x03},
    {0},
};

static const struct nsi_latency fast    = {{8, 6, 8, 10}, {104, 84, 104, 133}, NULL};
static const struct nsi_latency quad_io = {{4, 2, 6,  8}, { 84, 70, 104, 133}, NULL};

#define ANY_TIME (QPI | BUSY | SUSPENDED)

static const struct nsi_command commands[256] = {
    [0x05] = {"read status",       POLLS,                                   .heard = ANY_TIME, .section = "1"},
    [0x70] = {"read flags",        READS(STATUS, read_flags), SLOTS(FLAGS), .heard = ANY_TIME, .section = "1"},
    [0x15] = {"read CR",           READS_REGISTERS, SLOTS(CR),              .heard = ANY_TIME, .section = "1"},
    [0xC8] = {"read EAR",          READS_REGISTERS, SLOTS(EAR),             .heard = QPI,      .section = "1"},
    [0x9F] = {"read JEDEC ID",     READS_JEDEC_ID,                                             .section = "1"},

    [0x06] = {"write enable",      ENABLES_WRITE,                                              .heard = QPI, .section = "2"},
    [0x51] = {"volatile enable",   ENABLES_VOLATILE,                                           .heard = QPI, .section = "2"},
    [0x01] = {"write status",      CONFIGURES, SLOTS(SR, CR), TAKES(1, 2), NEEDS(ANY_ENABLE),  .heard = QPI, .section = "2"},
    [0x61] = {"write BUS",         CONFIGURES, COPIES(BUS), TAKES(1, 1), NEEDS(WEL),           .heard = QPI, .section = "2"},
    [0xC5] = {"write EAR",         WRITES_REGISTERS, COPIES(EAR), UNDOABLE, TAKES(1, 1), NEEDS(WEL), .heard = QPI, .section = "2"},
    [0x42] = {"write CR",          WRITES_REGISTERS, SLOTS(CR), TAKES(1, 1), NEEDS(WEL),       .heard = QPI, .section = "2"},
    [0x50] = {"clear flags",       CLEARS_ERRORS,                                              .heard = QPI, .section = "2"},
    [0xC0] = {"set burst",         SETS_WRAP, TAKES(1, 1),                                     .heard = QPI, .section = "2"},
    [0x35] = {"enter QPI",         SWITCHES(ENTER_QPI),                                                      .section = "2"},
    [0xF6] = {"exit QPI",          SWITCHES(EXIT_QPI),                                         .heard = QPI, .section = "2"},
    [0xB8] = {"enter 4-byte mode", SWITCHES(ENTER_WIDE),                                       .heard = QPI, .section = "2"},
    [0x29] = {"exit 4-byte mode",  SWITCHES(EXIT_WIDE),                                        .heard = QPI, .section = "2"},

    [0x03] = {"read",          READS_ARRAY, ADDR_3OR4, .mhz = 50,                        .heard = SUSPENDED, .section = "3"},
    [0x13] = {"read",          READS_ARRAY, ADDR_4,    .mhz = 50,                        .heard = SUSPENDED, .section = "3"},
    [0x1B] = {"fast read",     READS_ARRAY, ADDR_3OR4, .latency = &fast, ROLE(FAST_READ), .heard = SUSPENDED, .section = "3"},
    [0xE7] = {"quad I/O read", READS_ARRAY, ADDR_3OR4, QUAD_IO, .latency = &quad_io, NEEDS(QUAD),
              .continues = nsi_mode_is_complement, .wraps = true,                  .heard = QPI | SUSPENDED, .section = "3"},

    [0x02] = {"page program", PROGRAMS_ARRAY,   ADDR_3OR4, NEEDS(WEL), .heard = QPI,             .section = "4"},
    [0x20] = {"sector erase", ERASES_ARRAY(SE), ADDR_3OR4, NEEDS(WEL), .heard = QPI,             .section = "4"},
    [0xB0] = {"suspend",      SUSPENDS,                                .heard = QPI | BUSY,      .section = "4"},
    [0x30] = {"resume",       RESUMES,                                 .heard = QPI | SUSPENDED, .section = "4"},
};
/* clang-format on */

static const struct nsi_named_delay delays[NSI_DELAYS] = {
    [NSI_D_POWER_UP] = {"tVSL", NSI_US(800)},
    [NSI_D_PD] = {"tPWD", NSI_US(300)},
    [NSI_D_SUSPEND] = {"tESL", NSI_US(20)},
};
static const char *const sections[NSI_RULES] = {0};

static const struct nsi_family family = {
    .name = "made-up",
    .document = "no datasheet",
    .commands = commands,
    .registers = registers,
    .sections = sections,
    .delays = delays,
    .traits = NSI_REFUSAL_CLEARS_WEL | NSI_SUCCESS_CLEARS_FAILURE | NSI_SUSPEND_SHOWS_AT_ONCE,
    .wrap_bytes = {16, 32, 64, 0},
    .mhz = 133,
};

static const struct nsi_ac ac = {.section = ""};

const norsim_part made_up_part = {
    .name = "MADE-UP",
    .datasheet = "none",
    .family = &family,
    .ac = &ac,
    .size = 32 << 20,
    .jedec_id = {0x7C, 0x20, 0x19},
    .blocks = {.first = NSI_BLOCK, .all = 10},
    .supply = {.nominal_mv = 1800, .min_mv = 1650, .inhibit_mv = 1500, .low_mv = 700},
    .times =
        {
            [NSI_T_W] = {NSI_MS(10), NSI_MS(40)},
            [NSI_T_PP] = {NSI_MS(0.5), NSI_MS(3)},
            [NSI_T_SE] = {NSI_MS(40), NSI_MS(200)},
        },
};
