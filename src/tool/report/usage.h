/* Totals of a run: by opcode, by kind of operation, and by place in the array. */
#ifndef NSI_REPORT_USAGE_H
#define NSI_REPORT_USAGE_H

#include "chip/chip.h"
#include "util/json.h"

enum layer {
    LAYER_READ, /* bytes, as is the next */
    LAYER_PROGRAMMED,
    LAYER_ERASES,
    LAYER_WEAR,
    LAYERS,
};

struct command_usage {
    uint64_t frames;
    uint64_t refused;
    uint64_t bytes;
    uint64_t ns;
};

struct operation_usage {
    uint64_t count;
    uint64_t ns;
};

struct usage {
    struct command_usage commands[256];
    struct operation_usage operations[NSI_TIMERS];
    uint64_t frames;
    uint32_t size;
    uint32_t sectors;
    uint64_t *layers[LAYERS]; /* by sector */
};

/* False if there is no memory. */
bool usage_start(struct usage *usage, uint32_t size);
void usage_frame(struct usage *usage, const norsim_chip *chip, const struct nsi_frame_event *frame);
void usage_operation(struct usage *usage, const struct nsi_operation *operation);
/* Takes the wear from the chip, and releases the map. */
json_t *usage_finish(struct usage *usage, const norsim_chip *chip);

#endif
