/* Supply currents from the datasheets' DC tables, for estimates of energy. */
#ifndef NSI_CURRENTS_H
#define NSI_CURRENTS_H

#include <stdint.h>

/* The typical figure is for the nominal supply at 25 degrees C, and the maximum holds from -40 to
 * 85. Where no typical figure is printed, it is the maximum too. */
struct nsi_current {
    uint32_t typical_ua;
    uint32_t max_ua;
};

struct nsi_read_point {
    uint32_t mhz;
    struct nsi_current current;
};

enum {
    NSI_READ_POINTS = 6,
};

struct nsi_currents {
    const char *table;
    /* Each by rising clock, and ended by 0 MHz or its size. */
    struct nsi_read_point single[NSI_READ_POINTS];
    struct nsi_read_point dual[NSI_READ_POINTS];
    struct nsi_read_point quad[NSI_READ_POINTS];
    struct nsi_read_point quad_ddr[NSI_READ_POINTS];
    struct nsi_current program;
    struct nsi_current register_write;
    struct nsi_current sector_erase; /* 4 KiB */
    struct nsi_current block_erase;
    struct nsi_current chip_erase;
    struct nsi_current standby;
    struct nsi_current standby_qpi;
    struct nsi_current asleep;
    struct nsi_current power_up; /* during tPU; 0 where none is printed */
};

/* What a read draws: linear between the printed clocks, and the nearest one's outside them. A bus
 * width (enum norsim_lanes) that the table lacks draws what one lane does. */
struct nsi_current nsi_read_current(const struct nsi_currents *currents, unsigned lanes,
                                    uint32_t khz);

#endif
