/* The wires over time. A VCD file states its timescale first, but only the whole run shows which
 * one it needs, so the changes wait in a temporary file, at four bytes each. */
#ifndef NSI_VCD_TRACE_H
#define NSI_VCD_TRACE_H

#include "util/error.h"

#include <stdint.h>

/* Wire n is pin 1 << n of enum norsim_pin. With its bit of `odd`, a 0 is z and a 1 is x. */
struct nsi_wires {
    uint8_t level;
    uint8_t odd;
};

struct nsi_trace {
    FILE *spool;
    struct nsi_wires wires; /* from now on; set it freely */
    uint64_t now_ps;        /* wraps */
    int failure;            /* errno of the first write that failed */
};

bool nsi_open_trace(struct nsi_trace *trace, struct nsi_error *error);
void nsi_close_trace(struct nsi_trace *trace);

/* The wires stay as they are for this long. */
void nsi_trace_ps(struct nsi_trace *trace, uint64_t ps);
void nsi_trace_ns(struct nsi_trace *trace, uint64_t ns);

/* Writes all of it, with times rounded down to `unit_ps`, a power of ten up to 10000. */
bool nsi_write_trace(struct nsi_trace *trace, uint32_t unit_ps, FILE *file,
                     struct nsi_error *error);

#endif
