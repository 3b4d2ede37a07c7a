#include "parts/parts.h"

#include "parts/fl_l/fl_l.h"

/* clang-format off */
/* 10.1.2 */
static const uint8_t header[] = {
    0x53, 0x46, 0x44, 0x50,  0x06, 0x01, 0x01, 0xFF,
    0x00, 0x06, 0x01, 0x10,  0x00, 0x03, 0x00, 0xFF,
    0x84, 0x00, 0x01, 0x02,  0x40, 0x03, 0x00, 0xFF,
};

/* 10.1.3 and 10.1.4, two words a line. As printed: the last line has 52h where the chip takes 53h. */
#define TABLES(density, chip_erase) {                         \
    0xE5, 0x20, 0xFB, 0xFF,        0xFF, 0xFF, 0xFF, density, \
    0x48, 0xEB, 0x08, 0x6B,        0x08, 0x3B, 0x88, 0xBB,    \
    0xFE, 0xFF, 0xFF, 0xFF,        0xFF, 0xFF, 0xFF, 0xFF,    \
    0xFF, 0xFF, 0x48, 0xEB,        0x0C, 0x20, 0x0F, 0x52,    \
    0x10, 0xD8, 0x00, 0xFF,        0x21, 0x5A, 0xC1, 0xFE,    \
    0x81, 0xE4, 0x29, chip_erase,  0xCC, 0x83, 0x18, 0x44,    \
    0x7A, 0x75, 0x7A, 0x75,        0xF7, 0xA2, 0xD5, 0x5C,    \
    0x22, 0xF6, 0x5D, 0xFF,        0xE8, 0x50, 0xF8, 0xA1,    \
    0xFB, 0x8E, 0xF3, 0xFF,        0x21, 0x52, 0xDC, 0xFF,    \
}
static const uint8_t tables_128[] = TABLES(0x07, 0xD1);
static const uint8_t tables_256[] = TABLES(0x0F, 0xE2);

/* Table 64: typical and max */
#define TIMES(ce_s, ce_max_s) {                    \
    [NSI_T_W]   = {NSI_MS(145), NSI_MS(750)},      \
    [NSI_T_PP]  = {NSI_US(300), NSI_US(1200)},     \
    [NSI_T_BP1] = {NSI_US(50),  NSI_US(60)},       \
    [NSI_T_BP2] = {NSI_US(6),   NSI_US(20)},       \
    [NSI_T_SE]  = {NSI_MS(50),  NSI_MS(250)},      \
    [NSI_T_HBE] = {NSI_MS(190), NSI_MS(363)},      \
    [NSI_T_BE]  = {NSI_MS(270), NSI_MS(725)},      \
    [NSI_T_CE]  = {NSI_S(ce_s), NSI_S(ce_max_s)},  \
}

static const struct nsi_ordering ordering[] = {{"AG?????", "0123", 0}, {"DP?????", "0123", 0}, {0}};

#define FAMILY                                                                              \
    .datasheet = "Cypress 002-00124 *H", .family = &nsi_fl_l_family, .ordering = ordering, \
    .ac = &nsi_fl_l_ac, .currents = &nsi_fl_l_currents, .options = NORSIM_HIGH_SECURITY,    \
    .supply = {.nominal_mv = 3000, .min_mv = 2700, .inhibit_mv = 2400, .low_mv = 1000}
/* clang-format on */

const norsim_part nsi_fl_l_parts[] = {
    {
        .name = "S25FL128L",
        FAMILY,
        .size = 16 << 20,
        .jedec_id = {0x01, 0x60, 0x18},
        .device_id = 0x18,
        .features = FL_L_SEC,
        .blocks = {.first = 256 << 10, .all = 7},
        .times = TIMES(70, 180),
        .sfdp = {TABLE(0x000, header), TABLE(0x300, tables_128)},
    },
    {
        .name = "S25FL256L",
        FAMILY,
        .size = 32 << 20,
        .jedec_id = {0x01, 0x60, 0x19},
        .device_id = 0x19,
        .features = FL_L_BP3,
        .blocks = {.first = 64 << 10, .all = 10},
        .times = TIMES(140, 360),
        .sfdp = {TABLE(0x000, header), TABLE(0x300, tables_256)},
    },
    {0},
};
