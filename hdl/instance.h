/* One chip in a simulator: what the DPI and VPI glue share. */
#ifndef NSI_HDL_INSTANCE_H
#define NSI_HDL_INSTANCE_H

#include "util/error.h"

#include <norsim/norsim.h>

enum nsi_hdl_flag {
    NSI_HDL_WRITE_BACK = 1,
    NSI_HDL_TIMING_CHECKS = 2,
    NSI_HDL_OUTPUT_DELAYS = 4,
    NSI_HDL_INOUT = 8, /* the chip sees its own output on its inputs */
    NSI_HDL_NOTES = 16,
};

/* The module's parameters. Strings are empty, never NULL, and need not outlive nsi_hdl_open(). */
struct nsi_hdl_parameters {
    const char *scope; /* of norsim_flash_split */
    const char *part;
    const char *option;
    const char *image;
    const char *readmemh;
    const char *timing;
    const char *silence;
    uint64_t seed;
    uint64_t offset;
    double busy_scale;
    unsigned flags;
    int precision; /* a tick of the simulator is 10^precision s */
    void (*log)(const char *line);
};

/* The inputs are the bits of enum norsim_pin and this one, in Verilog's encoding: with its `bval`
 * bit, an `aval` of 0 is Z and one of 1 is X. */
enum {
    NSI_HDL_POWER = 0x80
};

/* The bits of what a step returns. */
enum nsi_hdl_answer {
    NSI_HDL_LEVELS = 0x0F, /* 1 where the chip does not drive */
    NSI_HDL_DRIVE_SHIFT = 4,
    NSI_HDL_CHANGED = 0x100,  /* those two are new */
    NSI_HDL_FOUND = 0x200,    /* the counts of findings are */
    NSI_HDL_DELAY_SHIFT = 32, /* ticks until the change shows */
};

struct nsi_hdl;

/* Logs why, and returns NULL, if the parameters do not do. */
struct nsi_hdl *nsi_hdl_open(const struct nsi_hdl_parameters *parameters);
uint64_t nsi_hdl_step(struct nsi_hdl *hdl, unsigned aval, unsigned bval, uint64_t ticks);
/* Errors, or else warnings. */
uint32_t nsi_hdl_count(const struct nsi_hdl *hdl, bool errors);
/* False if the image could not be written. */
bool nsi_hdl_close(struct nsi_hdl *hdl, uint64_t ticks);

/* make_chip.c */
norsim_chip *nsi_hdl_make_chip(const struct nsi_hdl_parameters *parameters,
                               struct nsi_error *error);

#endif
