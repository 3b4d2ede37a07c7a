/* The datasheets' AC characteristics, in picoseconds. A time that a datasheet lacks is 0. */
#ifndef NSI_AC_H
#define NSI_AC_H

#include <stdbool.h>
#include <stdint.h>

struct nsi_ac_time {
    const char *symbol;
    uint32_t ps;
};

/* The tables give the clock's limits by group of commands. */
enum nsi_ac_group {
    NSI_AC_OTHER,
    NSI_AC_READ,      /* reads of the array without dummy clocks */
    NSI_AC_FAST_READ, /* the other SDR reads of the array */
    NSI_AC_DDR,
    NSI_AC_GROUPS,
};

struct nsi_ac_clock {
    uint32_t mhz;
    uint32_t period_ps; /* what the datasheet takes `mhz` to mean */
    uint32_t pulse_ps;  /* SCK high, and SCK low */
};

/* Minimum times, but for the outputs' delays. Set-up and hold refer to the sampling edge. */
struct nsi_ac {
    const char *section;
    const char *ddr_section;
    const char *reset_section;
    struct nsi_ac_clock clock[NSI_AC_GROUPS];
    const char *low_symbol; /* of the clock's pulses */
    const char *high_symbol;
    struct nsi_ac_time data_setup;
    struct nsi_ac_time data_hold;
    struct nsi_ac_time select_setup;       /* CS# low to SCK high */
    struct nsi_ac_time select_hold;        /* SCK high to CS# high */
    struct nsi_ac_time select_hold_reset;  /* or the reset is not executed */
    struct nsi_ac_time idle_setup;         /* CS# high to SCK high */
    struct nsi_ac_time idle_hold;          /* SCK high to CS# low */
    struct nsi_ac_time high;               /* CS# high, where none of the next seven applies */
    struct nsi_ac_time high_after_read;    /* any command that sends data */
    struct nsi_ac_time high_after_ddr;     /* a DDR read while IO3 is a reset input */
    struct nsi_ac_time high_between_reads; /* of the array */
    struct nsi_ac_time high_before_status; /* after a program or erase, as is the next */
    struct nsi_ac_time high_before_suspend;
    struct nsi_ac_time high_after_volatile; /* a volatile register write */
    struct nsi_ac_time pause_setup;         /* either edge of HOLD# */
    struct nsi_ac_time pause_hold;
    struct nsi_ac_time protect_setup; /* WP# to CS# low */
    struct nsi_ac_time protect_hold;  /* CS# high to WP# */
    struct nsi_ac_time reset_setup;   /* a reset input is high between two pulses */
    uint32_t valid_ps;                /* tV, with the lighter load where two are given */
    uint32_t valid_id_ps;
    uint32_t disable_ps;           /* tDIS */
    uint32_t disable_io3_reset_ps; /* the same while IO3 is both data and a reset input */
    uint32_t pause_off_ps;
    uint32_t pause_on_ps;
    bool no_pull_ups; /* WP# and HOLD# have to be driven */
};

#endif
