#include "chip/core/currents.h"

#include <norsim/norsim.h>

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
