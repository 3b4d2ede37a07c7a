#include "chip/core/currents.h"

/* clang-format off */
#define MA(typical, max) {(uint32_t)((typical) * 1000), (uint32_t)((max) * 1000)}
#define UA(typical, max) {typical, max}

/* Its 33 MHz row is empty, and only reads and deep power-down have a typical figure. */
static const struct nsi_currents fl_d = {
    .table = "table 6",
    .single = {{50, MA(9, 12)}},
    .program = MA(23, 23),
    .register_write = MA(23, 23),
    .block_erase = MA(23, 23),
    .chip_erase = MA(23, 23),
    .standby = UA(50, 50),
    .asleep = UA(1, 5),
};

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

static const struct nsi_currents fl116k = FL1_K("table 8", 5);
static const struct nsi_currents fl132k_and_164k = FL1_K("table 8", 8);
static const struct nsi_currents fl116k_2013 = FL1_K("table 5.4", 5);
static const struct nsi_currents gm = FL1_K("table 4.5", 5);

/* The summary on page 2 differs; the DC table was revised later. It has no row for a chip erase,
 * which takes that of the block erases. */
static const struct nsi_currents fl_l = {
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

const struct nsi_currents *nsi_currents_of(const norsim_part *part)
{
    static const struct nsi_currents *const sheets[NSI_SHEETS] = {
        [NSI_SHEET_FL_D] = &fl_d,
        [NSI_SHEET_FL1_K] = &fl116k,
        [NSI_SHEET_FL1_K_2013] = &fl116k_2013,
        [NSI_SHEET_GM] = &gm,
        [NSI_SHEET_FL_L] = &fl_l,
    };
    if (part->sheet == NSI_SHEET_FL1_K && part->size > 2 * 1024 * 1024) {
        return &fl132k_and_164k;
    }
    return sheets[part->sheet];
}

static const struct nsi_read_point *curve_of(const struct nsi_currents *currents, unsigned lanes)
{
    const struct nsi_read_point *curve = lanes == (NORSIM_X4 | NORSIM_DDR) ? currents->quad_ddr
                                         : lanes == NORSIM_X4              ? currents->quad
                                         : lanes == NORSIM_X2              ? currents->dual
                                                                           : currents->single;
    return curve->mhz ? curve : currents->single;
}

/* No curve falls, and no product here reaches 2^32. */
static uint32_t between(uint32_t low, uint32_t high, uint32_t part, uint32_t whole)
{
    return low + (high - low) * part / whole;
}

struct nsi_current nsi_read_current(const struct nsi_currents *currents, unsigned lanes,
                                    uint32_t khz)
{
    const struct nsi_read_point *low = curve_of(currents, lanes);
    const struct nsi_read_point *last = low + NSI_READ_POINTS - 1;
    for (; low < last && low[1].mhz && khz > low->mhz * 1000; low++) {
        const struct nsi_read_point *high = low + 1;
        if (khz < high->mhz * 1000) {
            uint32_t part = khz - low->mhz * 1000;
            uint32_t whole = (high->mhz - low->mhz) * 1000;
            return (struct nsi_current){
                between(low->current.typical_ua, high->current.typical_ua, part, whole),
                between(low->current.max_ua, high->current.max_ua, part, whole),
            };
        }
    }
    return low->current;
}
