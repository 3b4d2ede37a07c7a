/* AC times and supply currents. */
#include "parts/fl1_k/fl1_k.h"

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
const struct nsi_ac nsi_fl1_k_ac = {
    .section = "4.8",
    FL1_K_ROWS,
    .high = {"tCS", 10000},
    .select_hold_reset = {"tRCH", 40000},
};

/* S25FL116K revision 06 table 5.8. It has no general tCS, so its shortest time stands in. */
const struct nsi_ac nsi_fl1_k_ac_2013 = {
    .section = "5.7",
    FL1_K_ROWS,
    .high = {"tSHSL1", 7000},
};

/* clang-format off */
/* The three datasheets of this family print the same figures, but for deep power-down. */
#define FL1_K(name, asleep_max_ua) {                                                               \
    .table = (name),                                                                               \
    .single = {{1, MA(4, 6)},   {33, MA(6, 9)},    {50, MA(7, 10)},   {108, MA(12, 18)}},          \
    .dual =   {{1, MA(5, 7.5)}, {33, MA(7, 10.5)}, {50, MA(8, 12)},   {108, MA(14, 22)}},          \
    .quad =   {{1, MA(6, 9)},   {33, MA(8, 12)},   {50, MA(9, 13.5)}, {108, MA(16, 25)}},          \
    .program = MA(20, 25),                                                                         \
    .register_write = MA(8, 12),                                                                   \
    .sector_erase = MA(20, 25),                                                                    \
    .block_erase = MA(20, 25),                                                                     \
    .chip_erase = MA(20, 25),                                                                      \
    .standby = UA(15, 25),                                                                         \
    .asleep = UA(2, asleep_max_ua),                                                                \
}

const struct nsi_currents nsi_fl1_k_currents_116k = FL1_K("table 8", 5);
const struct nsi_currents nsi_fl1_k_currents_132k = FL1_K("table 8", 8);
const struct nsi_currents nsi_fl1_k_currents_2013 = FL1_K("table 5.4", 5);
const struct nsi_currents nsi_fl1_k_currents_gm = FL1_K("table 4.5", 5);
/* clang-format on */
