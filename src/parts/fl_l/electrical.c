/* AC times and supply currents. */
#include "parts/fl_l/fl_l.h"

/* Tables 61 to 63. A pulse is 45% of the shortest period. 12.5.3 takes 66 MHz as 15 ns,
 * and so 133 MHz is 7.5 ns. */
const struct nsi_ac nsi_fl_l_ac = {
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

/* clang-format off */
/* The summary on page 2 differs; the DC table was revised later. It has no row for a chip erase,
 * which takes that of the block erases. */
const struct nsi_currents nsi_fl_l_currents = {
    .table = "table 56",
    .single = {{5, MA(10, 15)},  {10, MA(10, 15)},  {20, MA(10, 15)},
               {50, MA(15, 20)}, {108, MA(20, 25)}, {133, MA(22, 30)}},
    .quad = {{108, MA(25, 30)}, {133, MA(30, 35)}},
    .quad_ddr = {{30, MA(15, 20)}, {66, MA(22, 25)}},
    .program = MA(40, 50),
    .register_write = MA(24, 30),
    .sector_erase = MA(20, 25),
    .block_erase = MA(25, 35),
    .chip_erase = MA(25, 35),
    .standby = UA(20, 35),
    .standby_qpi = UA(40, 60),
    .asleep = UA(2, 20),
    .power_up = MA(15, 30),
};
/* clang-format on */
