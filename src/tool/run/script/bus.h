/* What a script runs on: the model by any way in, or a real chip. */
#ifndef NSI_SCRIPT_BUS_H
#define NSI_SCRIPT_BUS_H

#include "tool/run/script/script.h"
#include "util/array.h"

enum {
    NSI_SCRIPT_CLOCK_HZ = 25000000, /* after `part` */
    NSI_SCRIPT_GAP_NS = 1000,       /* CS# high after each frame */
};

/* At most one of `tx` and `rx` is set. With neither, `bits` counts dummy clocks. */
struct nsi_transfer {
    const uint8_t *tx;
    uint8_t *rx;
    size_t bits;
    unsigned lanes; /* enum norsim_lanes */
};

/* A frame with its repeats written out. */
struct nsi_bus_frame {
    const struct nsi_transfer *transfers;
    size_t count;
    uint8_t *read; /* all the transfers' `rx`, in one run */
    size_t read_length;
};

/* In rising order of weight. */
enum nsi_verdict {
    NSI_PASSED,
    NSI_UNMET,  /* the script fails, and goes on */
    NSI_BROKEN, /* it cannot go on */
};

/* Embed it in your own struct to carry context. A verdict but NSI_PASSED comes with an error that
 * has no place. */
struct nsi_bus {
    /* The model, whose findings the runner judges; NULL if there is none. `start` sets it. */
    norsim_chip *chip;
    /* A `part` step. */
    bool (*start)(struct nsi_bus *bus, const struct nsi_script *script, const struct nsi_step *step,
                  struct nsi_error *error);
    /* Includes the gap after it. */
    enum nsi_verdict (*frame)(struct nsi_bus *bus, const struct nsi_step *step,
                              const struct nsi_bus_frame *frame, struct nsi_error *error);
    /* Any other step. */
    enum nsi_verdict (*apply)(struct nsi_bus *bus, const struct nsi_step *step,
                              struct nsi_error *error);
    /* Set by a step that ran, but not as it was written. The runner clears it. */
    const char *warning;
};

/* `frame` and `apply` for bus->chip, through the stream way in. */
enum nsi_verdict nsi_model_frame(struct nsi_bus *bus, const struct nsi_step *step,
                                 const struct nsi_bus_frame *frame, struct nsi_error *error);
enum nsi_verdict nsi_model_apply(struct nsi_bus *bus, const struct nsi_step *step,
                                 struct nsi_error *error);

/* Memory for one frame at a time. Start it zeroed. */
struct nsi_frame_buffer {
    struct nsi_array transfers;
    struct nsi_array bytes;
};

/* `frame` is valid until the next call. */
bool nsi_unfold_frame(struct nsi_frame_buffer *buffer, const struct nsi_script *script,
                      const struct nsi_step *step, struct nsi_bus_frame *frame,
                      struct nsi_error *error);
void nsi_free_frame_buffer(struct nsi_frame_buffer *buffer);

/* Walks the values that a frame expects, which are for the bytes that it reads from the first. */
struct nsi_expected {
    const struct nsi_script *script;
    uint32_t piece;
    uint32_t end;
    uint32_t index;
    uint32_t round;
    uint8_t value;
    uint8_t mask;
};

struct nsi_expected nsi_expected_of(const struct nsi_script *script, const struct nsi_step *step);
/* Sets `value` and `mask`; false after the last. */
bool nsi_next_expected(struct nsi_expected *expected);

#endif
