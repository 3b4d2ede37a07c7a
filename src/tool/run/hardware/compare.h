/* The bus of `norsim run --compare`: each step goes to a real chip and to the model. The script
 * sees the chip's answers and the model's findings. */
#ifndef NSI_VIA_COMPARE_H
#define NSI_VIA_COMPARE_H

#include "tool/run/script/bus.h"

struct nsi_comparison {
    struct nsi_bus bus;
    struct nsi_bus *real;
    struct nsi_bus *model;
    uint64_t reads;       /* frames that read */
    uint64_t differences; /* those of them in which the two differ */
    const struct nsi_script *script;
    struct nsi_frame_buffer buffer;
};

struct nsi_comparison nsi_begin_comparison(struct nsi_bus *real, struct nsi_bus *model);
void nsi_end_comparison(struct nsi_comparison *comparison);

#endif
