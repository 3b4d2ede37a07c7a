#include "sheet.h"

#include <stdio.h>

#define SUSPENDED (IN_ERASE_SUSPEND | IN_PROGRAM_SUSPEND)
#define ALWAYS    (WHEN_BUSY | IN_ERROR | SUSPENDED)
#define READ      (READS_ARRAY | SUSPENDED)
#define QUAD_IO   (READ | IN_QPI | NEEDS_QUAD | HAS_MODE)
#define PROGRAM   (PROGRAMS_ARRAY | NEEDS_WEL | IN_ERASE_SUSPEND)
#define WRITE     (IN_QPI | NEEDS_WEL)
#define LOCK      (IN_QPI | NEEDS_WPS | SUSPENDED)

/* Table 41, in its order. Readings: all three RDCR are heard when busy and in error (p.27, 29, 62
 * and 69 differ); IBLRD has no dummy clocks; the lock commands need no WEL. */
/* clang-format off */
const struct opcode opcodes[77] = {
    /* code, address bytes and lanes, dummy clocks, data lanes, MHz */
    {0x9F, 0,      1, 0,       1, 108, "read 3", IN_QPI | SUSPENDED},
    {0x5A, BY_ADS, 1, BY_CODE, 1, 133, "read 4", IN_QPI | SUSPENDED},
    {0xAF, 0,      1, 0,       4, 108, "read 3", IN_QPI | SUSPENDED | NEEDS_QUAD},
    {0x4B, 0,      1, 32,      1, 133, "read 8", IN_QPI | SUSPENDED},
    {0x05, 0,      1, 0,       1, 108, "read 1", IN_QPI | ALWAYS | SENT_BLIND},
    {0x07, 0,      1, 0,       1, 108, "read 1", ALWAYS},
    {0x35, 0,      1, 0,       1, 108, "read 1", ALWAYS},
    {0x15, 0,      1, 0,       1, 108, "read 1", ALWAYS},
    {0x33, 0,      1, 0,       1, 108, "read 1", ALWAYS},
    {0x65, BY_ADS, 1, BY_CODE, 1, 133, "read 1", IN_QPI | ALWAYS},
    {0x01, 0,      1, 0,       1, 133, "04",     WRITE},
    {0x04, 0,      1, 0,       1, 133, "",       IN_QPI | SUSPENDED},
    {0x06, 0,      1, 0,       1, 133, "",       IN_QPI | SUSPENDED},
    {0x50, 0,      1, 0,       1, 133, "",       IN_QPI},
    {0x71, BY_ADS, 1, 0,       1, 133, "04",     WRITE},
    {0x30, 0,      1, 0,       1, 133, "",       IN_QPI | ALWAYS | SENT_BLIND},
    {0xB7, 0,      1, 0,       1, 133, "",       IN_QPI},
    {0xE9, 0,      1, 0,       1, 133, "",       IN_QPI | SENT_BLIND},
    {0x77, 0,      1, 0,       4, 133, "00000000", IN_QPI | SUSPENDED | NEEDS_QUAD},
    {0x38, 0,      1, 0,       1, 133, "",       0},
    {0xF5, 0,      1, 0,       1, 133, "",       IN_QPI | SENT_BLIND},
    {0x41, 0,      1, 1,       1, 133, "read 1", IN_QPI},
    {0x43, 0,      1, 0,       1, 133, "34 ?permanent-lock", WRITE},
    {0x4A, 0,      1, 0,       1, 133, "34",     WRITE},
    {0x03, BY_ADS, 1, 0,       1, 50,  "read 1", READ},
    {0x13, 4,      1, 0,       1, 50,  "read 1", READ},
    {0x0B, BY_ADS, 1, BY_CODE, 1, 133, "read 1", READ},
    {0x0C, 4,      1, BY_CODE, 1, 133, "read 1", READ},
    {0x3B, BY_ADS, 1, BY_CODE, 2, 133, "read 1", READ},
    {0x3C, 4,      1, BY_CODE, 2, 133, "read 1", READ},
    {0x6B, BY_ADS, 1, BY_CODE, 4, 133, "read 1", READ | NEEDS_QUAD},
    {0x6C, 4,      1, BY_CODE, 4, 133, "read 1", READ | NEEDS_QUAD},
    {0xBB, BY_ADS, 2, BY_CODE, 2, 133, "read 1", READ | HAS_MODE},
    {0xBC, 4,      2, BY_CODE, 2, 133, "read 1", READ | HAS_MODE},
    {0xEB, BY_ADS, 4, BY_CODE, 4, 133, "read 1", QUAD_IO},
    {0xEC, 4,      4, BY_CODE, 4, 133, "read 1", QUAD_IO},
    {0xED, BY_ADS, 4, BY_CODE, 4, 66,  "read 1", QUAD_IO | DDR},
    {0xEE, 4,      4, BY_CODE, 4, 66,  "read 1", QUAD_IO | DDR},
    {0x02, BY_ADS, 1, 0,       1, 133, "00",     PROGRAM | IN_QPI},
    {0x12, 4,      1, 0,       1, 133, "00",     PROGRAM | IN_QPI},
    {0x32, BY_ADS, 1, 0,       4, 133, "00",     PROGRAM | NEEDS_QUAD},
    {0x34, 4,      1, 0,       4, 133, "00",     PROGRAM | NEEDS_QUAD},
    {0x20, BY_ADS, 1, 0,       1, 133, "",       WRITE},
    {0x21, 4,      1, 0,       1, 133, "",       WRITE},
    {0x52, BY_ADS, 1, 0,       1, 133, "",       WRITE},
    {0x53, 4,      1, 0,       1, 133, "",       WRITE},
    {0xD8, BY_ADS, 1, 0,       1, 133, "",       WRITE},
    {0xDC, 4,      1, 0,       1, 133, "",       WRITE},
    {0x60, 0,      1, 0,       1, 133, "",       WRITE},
    {0xC7, 0,      1, 0,       1, 133, "",       WRITE},
    {0x75, 0,      1, 0,       1, 133, "",       IN_QPI | WHEN_BUSY},
    {0x7A, 0,      1, 0,       1, 133, "",       IN_QPI | SUSPENDED | SENT_BLIND},
    {0x44, BY_ADS, 1, 0,       1, 133, "",       WRITE},
    {0x42, BY_ADS, 1, 0,       1, 133, "00",     WRITE | IN_ERASE_SUSPEND},
    {0x48, BY_ADS, 1, BY_CODE, 1, 133, "read 1", IN_QPI | SUSPENDED},
    {0x3D, BY_ADS, 1, 0,       1, 133, "read 1", LOCK},
    {0xE0, 4,      1, 0,       1, 133, "read 1", LOCK},
    {0x36, BY_ADS, 1, 0,       1, 133, "",       LOCK},
    {0xE1, 4,      1, 0,       1, 133, "",       LOCK},
    {0x39, BY_ADS, 1, 0,       1, 133, "",       LOCK},
    {0xE2, 4,      1, 0,       1, 133, "",       LOCK},
    {0x7E, 0,      1, 0,       1, 133, "",       IN_QPI | NEEDS_WPS},
    {0x98, 0,      1, 0,       1, 133, "",       IN_QPI | NEEDS_WPS},
    {0xFB, BY_ADS, 1, 0,       1, 133, "",       WRITE},
    {0xE3, 4,      1, 0,       1, 133, "",       WRITE},
    {0x2B, 0,      1, 1,       1, 133, "read 2", IN_QPI},
    {0x2F, 0,      1, 0,       1, 133, "EFFF ?permanent-lock", WRITE},
    {0xA7, 0,      1, 1,       1, 133, "read 1", IN_QPI},
    {0xA6, 0,      1, 0,       1, 133, "",       WRITE},
    {0xE7, 0,      1, 1,       1, 133, "read 8", IN_QPI},
    {0xE8, 0,      1, 0,       1, 133, "00*8 ?permanent-lock", WRITE},
    {0xEA, 0,      1, 0,       1, 133, "FF*8 ?wrong-password", IN_QPI},
    {0x66, 0,      1, 0,       1, 133, "",       IN_QPI | ALWAYS},
    {0x99, 0,      1, 0,       1, 133, "?reset-not-enabled", IN_QPI | ALWAYS},
    {0xFF, 0,      1, 0,       1, 133, "",       IN_QPI | SUSPENDED | SENT_BLIND},
    {0xB9, 0,      1, 0,       1, 133, "",       IN_QPI},
    {0xAB, 0,      1, 0,       1, 133, "",       IN_QPI | SENT_BLIND},
};
/* clang-format on */

const char *const both_parts[3] = {"S25FL128L", "S25FL256L", NULL};
const norsim_config high_security = {.options = NORSIM_HIGH_SECURITY};

const struct opcode *find_opcode(unsigned code)
{
    for (size_t i = 0; i < COUNT(opcodes); i++) {
        if (opcodes[i].code == code) {
            return &opcodes[i];
        }
    }
    return NULL;
}

struct text frame_head(const struct opcode *op, unsigned mode, uint32_t address, unsigned mode_bits,
                       unsigned latency)
{
    bool qpi = mode & QPI;
    const char *rate = op->properties & DDR ? " ddr" : "";
    unsigned dummy = op->dummy == BY_CODE ? latency : (unsigned)op->dummy;
    struct text head = {""};
    FILE *line = fmemopen(head.text, sizeof head.text, "w");
    CHECK(line);
    fprintf(line, "x%u %02X", qpi ? 4 : 1, op->code);
    if (op->address_bytes) {
        fprintf(line, " x%u%s %0*X", qpi ? 4 : op->address_lanes, rate,
                op->address_bytes == 4 || (mode & FOUR_BYTE) ? 8 : 6, address);
    }
    if (op->properties & HAS_MODE) {
        fprintf(line, " %02X", mode_bits);
    }
    if (dummy) {
        fprintf(line, " dummy %u", dummy);
    }
    if (!qpi && op->data_lanes != op->address_lanes) {
        fprintf(line, " x%u", op->data_lanes);
    }
    fclose(line);
    return head;
}

/* Address 0 is SR1NV, the SFDP header, security region 0, and a sector. */
struct text sample_frame(const struct opcode *op, unsigned mode)
{
    struct text frame;
    snprintf(frame.text, sizeof frame.text, "%.100s %s", frame_head(op, mode, 0, 0, 8).text,
             op->data);
    return frame;
}

norsim_chip *make_chip(const char *part, unsigned mode, const norsim_config *config)
{
    static norsim_chip *chip;
    norsim_config quiet = config ? *config : (norsim_config){0};
    quiet.quiet = true;
    norsim_free(chip);
    chip = norsim_new(part, &quiet);
    CHECK(chip);
    if (mode != PLAIN) {
        CHECK_SCRIPT_ON(chip, "50\n01 00 02\nwait 1us\n%s%s", mode & FOUR_BYTE ? "B7\n" : "",
                        mode & QPI ? "38\nwait 1us\n" : "");
    }
    return chip;
}
