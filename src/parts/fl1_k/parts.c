#include "parts/parts.h"

#include "parts/fl1_k/fl1_k.h"

/* clang-format off */
/* Table 18 */
static const uint8_t header[] = {
    0x53, 0x46, 0x44, 0x50,  0x06, 0x01, 0x03, 0xFF,
    0x00, 0x00, 0x01, 0x09,  0x80, 0x00, 0x00, 0xFF,
    0xEF, 0x00, 0x01, 0x04,  0x80, 0x00, 0x00, 0xFF,
    0x00, 0x06, 0x01, 0x10,  0x80, 0x00, 0x00, 0xFF,
    0x01, 0x01, 0x01, 0x00,  0x00, 0x00, 0x00, 0x01,
};

/* Table 19, two words a line */
#define BASIC_TABLE(density, chip_erase) {                  \
    0xE5, 0x20, 0xF1, 0xFF,        0xFF, 0xFF, 0xFF, density, \
    0x44, 0xEB, 0x08, 0x6B,        0x08, 0x3B, 0x80, 0xBB,  \
    0xEE, 0xFF, 0xFF, 0xFF,        0xFF, 0xFF, 0xFF, 0xFF,  \
    0xFF, 0xFF, 0xFF, 0xFF,        0x0C, 0x20, 0x10, 0xD8,  \
    0x00, 0xFF, 0x00, 0xFF,        0x42, 0xF2, 0xFD, 0xFF,  \
    0x81, 0x6A, 0x14, chip_erase,  0xCC, 0x63, 0x16, 0x33,  \
    0x7A, 0x75, 0x7A, 0x75,        0xF7, 0xA2, 0xD5, 0x5C,  \
    0x00, 0xF6, 0x59, 0xFF,        0xE8, 0x10, 0xC0, 0x80,  \
}
static const uint8_t basic_16[] = BASIC_TABLE(0x00, 0xC2);
static const uint8_t basic_32[] = BASIC_TABLE(0x01, 0xC7);
static const uint8_t basic_64[] = BASIC_TABLE(0x03, 0xCF);

/* Table 7.3 of the preliminary datasheet; its basic table is the first nine words of the later. */
static const uint8_t header_2013[] = {
    0x53, 0x46, 0x44, 0x50,  0x00, 0x01, 0x02, 0xFF,
    0x00, 0x00, 0x01, 0x09,  0x80, 0x00, 0x00, 0xFF,
    0xEF, 0x00, 0x01, 0x04,  0x80, 0x00, 0x00, 0xFF,
    0x01, 0x00, 0x01, 0x00,  0xA4, 0x00, 0x00, 0xFF,
};

/* Each section of 002-00497 that findings cite, and its number in the preliminary datasheet */
static const struct nsi_renumbering sections_2013[] = {
    {"3.2", "4.2"},     {"3.3.1", "4.3.1"}, {"3.3.2", "4.3.2"}, {"4.6", "5.5"},     {"4.8", "5.7"},
    {"6.2", "7.2"},     {"6.5.1", "7.4.1"}, {"6.5.8", "7.4.8"}, {"8", "9"},         {"9.1", "10.1"},
    {"8.1.1", "9.1.1"}, {"8.1.2", "9.1.2"}, {"8.1.3", "9.1.3"}, {"8.1.4", "9.1.4"}, {"8.1.5", "9.1.5"},
    {"8.2.1", "9.2.1"}, {"8.2.2", "9.2.2"}, {"8.2.3", "9.2.3"}, {"8.2.4", "9.2.4"}, {"8.2.5", "9.2.5"},
    {"8.2.6", "9.2.6"}, {"8.3.1", "9.3.1"}, {"8.3.2", "9.3.2"}, {"8.3.3", "9.3.3"}, {"8.3.4", "9.3.4"},
    {"8.3.5", "9.3.5"}, {"8.3.6", "9.3.6"}, {"8.3.7", "9.3.7"}, {"8.4.3", "9.3.8"}, {"8.4.4", "9.3.9"},
    {"8.5.1", "9.4.1"}, {"8.5.2", "9.4.2"}, {"8.5.3", "9.4.3"}, {"8.5.4", "9.4.4"}, {"8.5.5", "9.4.5"},
    {"8.5.6", "9.4.6"}, {"8.5.7", "9.4.7"}, {"8.5.8", "9.4.8"},
    {"4.8, 6.5.12", "5.7, 7.4.12"}, {"6.5.7, 8.6", "7.4.7"}, {0},
};

/* Table 12: typical and max */
#define TIMES(w_ms, w_max_ms, se_ms, ce_s, ce_max_s) {    \
    [NSI_T_W]   = {NSI_MS(w_ms),  NSI_MS(w_max_ms)},      \
    [NSI_T_BP1] = {NSI_US(15),    NSI_US(50)},            \
    [NSI_T_BP2] = {NSI_US(2.5),   NSI_US(12)},            \
    [NSI_T_PP]  = {NSI_MS(0.7),   NSI_MS(3)},             \
    [NSI_T_SE]  = {NSI_MS(se_ms), NSI_MS(450)},           \
    [NSI_T_BE]  = {NSI_MS(500),   NSI_MS(2000)},          \
    [NSI_T_CE]  = {NSI_S(ce_s),   NSI_S(ce_max_s)},       \
}

/* Tables 23 to 28 */
#define BLOCKS(first_kib, all_from) {.first = (first_kib) << 10, .all = (all_from)}

static const struct nsi_ordering ordering[] = {
    {"0X???Q1", "0123", NORSIM_QUAD_FIXED}, {"0X?????", "0123", 0}, {0},
};

#define PRODUCTION \
    .family = &nsi_fl1_k_family, .ac = &nsi_fl1_k_ac, .ordering = ordering, .options = NORSIM_QUAD_FIXED, \
    .supply = {.nominal_mv = 3000, .min_mv = 2700, .inhibit_mv = 2400, .low_mv = 1000}

#define MBIT_16 \
    .size = 2 << 20, .jedec_id = {0x01, 0x40, 0x15}, .device_id = 0x14, .blocks = BLOCKS(64, 6)
/* clang-format on */

const norsim_part nsi_fl1_k_parts[] = {
    {
        .name = "S25FL116K",
        .datasheet = "Cypress 002-00497 *H",
        .currents = &nsi_fl1_k_currents_116k,
        PRODUCTION,
        MBIT_16,
        .features = FL1_K_SOFTWARE_RESET,
        .times = TIMES(2, 30, 50, 11.2, 64),
        .sfdp = {TABLE(0x00, header), TABLE(0x80, basic_16)},
    },
    {
        .name = "S25FL116K-2013",
        .datasheet = "Spansion S25FL116K, preliminary, revision 06",
        .document = "S25FL116K rev. 06",
        .renumbering = sections_2013,
        .ac = &nsi_fl1_k_ac_2013,
        .currents = &nsi_fl1_k_currents_2013,
        .family = &nsi_fl1_k_family,
        MBIT_16,
        .features = FL1_K_SHORT_90H,
        /* VWI lies anywhere from 1.0 to 2.0 V, so writes stop at the one and a reset needs the
           other. */
        .supply = {.nominal_mv = 3000, .min_mv = 2700, .inhibit_mv = 2000, .low_mv = 1000},
        .times = TIMES(50, 300, 70, 11.2, 64),
        .sfdp = {TABLE(0x00, header_2013), {.bytes = basic_16, .address = 0x80, .length = 9 * 4}},
    },
    {
        .name = "GM25FL116K",
        .datasheet = "GM25FL116K, a second source of 002-00497",
        .currents = &nsi_fl1_k_currents_gm,
        PRODUCTION,
        MBIT_16,
        .features = FL1_K_SOFTWARE_RESET,
        .times = TIMES(2, 30, 50, 11.2, 64),
        .sfdp = {TABLE(0x00, header), TABLE(0x80, basic_16)},
    },
    {
        .name = "S25FL132K",
        .datasheet = "Cypress 002-00497 *H",
        .currents = &nsi_fl1_k_currents_132k,
        PRODUCTION,
        .size = 4 << 20,
        .jedec_id = {0x01, 0x40, 0x16},
        .device_id = 0x15,
        .blocks = BLOCKS(64, 7),
        .features = FL1_K_SOFTWARE_RESET | FL1_K_POINTER,
        .times = TIMES(2, 30, 50, 32, 128),
        .sfdp = {TABLE(0x00, header), TABLE(0x80, basic_32)},
    },
    {
        .name = "S25FL164K",
        .datasheet = "Cypress 002-00497 *H",
        .currents = &nsi_fl1_k_currents_132k,
        PRODUCTION,
        .size = 8 << 20,
        .jedec_id = {0x01, 0x40, 0x17},
        .device_id = 0x16,
        .blocks = BLOCKS(128, 7),
        .features = FL1_K_SOFTWARE_RESET | FL1_K_POINTER,
        .times = TIMES(2, 30, 50, 64, 256),
        .sfdp = {TABLE(0x00, header), TABLE(0x80, basic_64)},
    },
    {0},
};
