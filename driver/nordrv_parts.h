/* The chips that the driver knows by their ID. Only nordrv_start.c includes this. */
#ifndef NORDRV_PARTS_H
#define NORDRV_PARTS_H

#include "nordrv_private.h"

enum {
    BP2_0,
    SEC_TB_BP2_0,
    TB_BP3_0,
};

/* clang-format off */

/* The S25FL004D's table 1, FL1-K 6.5.7 and FL-L 7.6.1 */
const struct ndi_bp_layout ndi_bp_layouts[] = {
    [BP2_0]        = {.bp = 0x1C},
    [SEC_TB_BP2_0] = {.bp = 0x1C, .tb = 0x20, .sec = 0x40, .cmp = REG(1, 0x40)},
    [TB_BP3_0]     = {.bp = 0x3C, .tb = 0x40,              .cmp = REG(1, 0x40)},
};

static const struct ndi_part parts[] = {
    /* S25FL004D */ {0x000012, FL_D,  BP2_0,        .bp_blocks = 1},
    /* S25FL116K */ {0x014015, FL1_K, SEC_TB_BP2_0, .bp_blocks = 1},
    /* S25FL132K */ {0x014016, FL1_K, SEC_TB_BP2_0, .bp_blocks = 1, .pointer = POINTER_FL1_K},
    /* S25FL164K */ {0x014017, FL1_K, SEC_TB_BP2_0, .bp_blocks = 2, .pointer = POINTER_FL1_K},
    /* S25FL128L */ {0x016018, FL_L,  SEC_TB_BP2_0, .bp_blocks = 4, .pointer = POINTER_FL_L},
    /* S25FL256L */ {0x016019, FL_L,  TB_BP3_0,     .bp_blocks = 1, .pointer = POINTER_FL_L},
    /* any other */ {0,        UNKNOWN_FAMILY,      .bp_blocks = 0},
};

const struct ndi_register_map ndi_register_maps[] = {
    [MAP_SR1] = {
        .at = {{.read = 0x05, .write = 0x01}},
        .wrr_length = 1,
    },
    [MAP_SR2_BY_01H] = {
        .at = {{.read = 0x05, .write = 0x01}, {.read = 0x35}},
        .wrr_length = 2,
        .qe   = REG(1, 0x02),
        .srp1 = REG(1, 0x01),
    },
    [MAP_SR2_BY_31H] = {
        .at = {{.read = 0x05, .write = 0x01}, {.read = 0x35, .write = 0x31}},
        .wrr_length = 1,
        .qe   = REG(1, 0x02),
        .srp1 = REG(1, 0x01),
    },
    [MAP_FL1_K] = { /* 6.5: SR1, SR2, SR3 */
        .at = {{.read = 0x05, .write = 0x01}, {.read = 0x35}, {.read = 0x33}},
        .wrr_length = 3,
        .qe      = REG(1, 0x02),
        .srp1    = REG(1, 0x01),
        .latency = REG(2, 0x8F), /* bit 7 is reserved, and is written as 0 */
        .wrap    = REG(2, 0x70),
    },
    [MAP_FL_L] = { /* 6.6, and 8.1.2 for QPI */
        .at = {
            /* SR1 */ {.read = 0x05, .write = 0x01},
            /* CR1 */ {.read = 0x35, .qpi_address = 2},
            /* CR2 */ {.read = 0x15, .qpi_address = 3},
            /* CR3 */ {.read = 0x33, .qpi_address = 4},
        },
        .wrr_length = 4,
        .qe      = REG(1, 0x02),
        .srp1    = REG(1, 0x01),
        .ads     = REG(2, 0x01),
        .adp     = REG(2, 0x02),
        .wps     = REG(2, 0x04),
        .latency = REG(3, 0x8F), /* bit 7 is reserved, and is written as 0 */
        .wrap    = REG(3, 0x70),
    },
};

static const struct ndi_family ndi_families[] = {
    [UNKNOWN_FAMILY] = {
        .map = MAP_SR2_BY_01H,
        .traits = QE_BY_TABLE,
        .limit_mhz = UINT8_MAX, /* SFDP states no limits */
        .default_mhz = UINT8_MAX,
    },
    [FL_D] = {
        .map = MAP_SR1,
        .limit_mhz = 50,
        .default_mhz = 50,
        .blocks = 8,
        .block_erase = 0xD8,
    },
    [FL1_K] = {
        .map = MAP_FL1_K,
        .limit_mhz = 108, /* 6.5.12 */
        .default_mhz = 78,
        .default_code = 0,
        .fast_code = 8,
    },
    [FL_L] = {
        .map = MAP_FL_L,
        .traits = HAS_QPP | COMMANDS_FOLLOW_MODE,
        .abilities = NORDRV_QPI | NORDRV_DDR,
        .error_register = {.read = 0x07, .qpi_address = 1}, /* SR2 */
        .error_bits = 0x60, /* E_ERR and P_ERR, 8.1.4.1 */
        .limit_mhz = 133, /* 6.6.5 */
        .default_mhz = 108,
        .default_code = 8,
        .fast_code = 13,
        .page_us = 300, /* the table rounds tPP up to 320 us, which costs a fifteenth of the rate */
        .half_block_erase_4b = 0x53, /* 8.6.2; the table names 52h */
    },
};

const struct ndi_extras ndi_extras[] = {
    [UNKNOWN_FAMILY] = {0},
    [FL_D] = {
        .stored_wrr_length = 1,
        .wake_us = 3,
    },
    [FL1_K] = {
        .traits = HAS_VOLATILE_BITS | HAS_CONTINUOUS_READ | SRP1_IS_STORED | EARLY_DIES_LACK_RESET,
        .stored_wrr_length = 2, /* one byte alone would clear QE and CMP */
        /* The first S25FL116K's table is silent on these two; they are its successor's values. */
        .suspension = {.suspend = 0x75, .resume = 0x7A, .latency_us = 20, .interval_us = 128},
        .wake_us = 3,
        .suspended = REG(1, 0x80),
        .first_region = 1,
        .region_spacing = 0x1000,
        .lb0 = REG(1, 0x04),
        .unique_id_command = CMD_RSFDP,
        .unique_id_address = 0xF8,
    },
    [FL_L] = {
        .traits = HAS_VOLATILE_BITS | HAS_CONTINUOUS_READ | HAS_NVLOCK,
        .stored_wrr_length = 2,
        .settings = REG(2, 0xE4), /* IO3R, OI and WPS */
        .wake_us = 5,             /* table 62; SFDP gives 3 us */
        .suspended = REG(1, 0x80),
        .first_region = 0,
        .region_spacing = 0x100,
        .lb0 = REG(1, 0x04),
        .unique_id_command = 0x4B | INCOMING | DUMMY(32),
    },
};

/* clang-format on */

#endif
