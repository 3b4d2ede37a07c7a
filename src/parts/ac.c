#include "chip/pins/ac.h"

/* S25FL004D table 8 */
static const struct nsi_ac fl_d = {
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

/* The rows that the three datasheets of the S25FL1-K share. */
/* clang-format off */
#define FL1_K_ROWS \
    .clock[NSI_AC_OTHER] = {108, 9250, 4300}, \
    .clock[NSI_AC_READ] = {50, 20000, 6000}, \
    .clock[NSI_AC_FAST_READ] = {108, 9250, 3300}, \
    .low_symbol = "tCL",           \
    .high_symbol = "tCH",          \
    .data_setup = {"tDVCH", 2000}, \
    .data_hold = {"tCHDX", 5000}, \
    .select_setup = {"tSLCH", 5000}, \
    .select_hold = {"tCHSH", 5000}, \
    .idle_setup = {"tSHCH", 5000}, \
    .idle_hold = {"tCHSL", 5000}, \
    .high_between_reads = {"tSHSL1", 7000}, \
    .high_before_status = {"tSHSL2", 40000}, \
    .high_after_volatile = {"tSHSL2", 40000}, \
    .high_before_suspend = {"tSHSL3", 130000}, \
    .pause_setup = {"tHLCH and tHHCH", 5000}, \
    .pause_hold = {"tCHHH and tCHHL", 5000}, \
    .protect_setup = {"tWHSL", 20000}, \
    .protect_hold = {"tSHWL", 100000}, \
    .valid_ps = 6000, \
    .valid_id_ps = 8500, \
    .disable_ps = 7000, \
    .pause_off_ps = 12000, \
    .pause_on_ps = 7000
/* clang-format on */

/* 002-00497 table 12, and GM25FL116K table 4.9, which has the same values */
static const struct nsi_ac fl1_k = {
    .section = "4.8",
    FL1_K_ROWS,
    .high = {"tCS", 10000},
    .select_hold_99h = {"tRCH", 40000},
};

/* S25FL116K revision 06 table 5.8. It has no general tCS, so its shortest time stands in. */
static const struct nsi_ac fl1_k_2013 = {
    .section = "5.7",
    FL1_K_ROWS,
    .high = {"tSHSL1", 7000},
};

/* 002-00124 tables 61 to 63. A pulse is 45% of the shortest period. 12.5.3 takes 66 MHz as 15 ns,
 * and so 133 MHz is 7.5 ns. */
static const struct nsi_ac fl_l = {
    .section = "12.4",
    .ddr_section = "12.5",
    .reset_section = "12.3.2",
    .clock =
        {
            [NSI_AC_OTHER] = {133, 7500, 3375},
            [NSI_AC_READ] = {50, 20000, 9000},
            [NSI_AC_FAST_READ] = {133, 7500, 3375},
            [NSI_AC_DDR] = {66, 15000, 6750},
        },
    .low_symbol = "tCL",
    .high_symbol = "tCH",
    .data_setup = {"tSU", 3000},
    .data_hold = {"tHD", 2000},
    .select_setup = {"tCSS", 3000},
    .select_hold = {"tCSH", 5000},
    .high = {"tCS", 50000},
    .high_after_read = {"tCS", 20000},
    .high_after_ddr = {"tCS", 50000},
    .protect_setup = {"tWPS", 20000},
    .protect_hold = {"tWPH", 100000},
    .reset_setup = {"tRS", 50000},
    .valid_ps = 6000,
    .valid_id_ps = 6000,
    .disable_ps = 8000,
    .disable_io3_reset_ps = 20000,
};

/* SFDP says nothing of AC timing. */
static const struct nsi_ac generic = {.section = ""};

const struct nsi_ac *const nsi_ac_tables[NSI_SHEETS] = {
    [NSI_SHEET_FL_D] = &fl_d, [NSI_SHEET_FL1_K] = &fl1_k, [NSI_SHEET_FL1_K_2013] = &fl1_k_2013,
    [NSI_SHEET_GM] = &fl1_k,  [NSI_SHEET_FL_L] = &fl_l,   [NSI_SHEET_GENERIC] = &generic,
};
