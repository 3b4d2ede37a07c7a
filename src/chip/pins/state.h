/* What the pin way in remembers between calls. All zero is an idle bus. */
#ifndef NSI_PINS_STATE_H
#define NSI_PINS_STATE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    NSI_RUN_EDGES = 512
};

/* A stretch of an array read whose outputs were worked out ahead. It starts as SCK falls between
 * two bytes. The decoder and the chip's time stand still until it ends. Times are the caller's, and
 * arrays of two are indexed by the edge: rising, then falling. */
struct nsi_pins_run {
    uint32_t done;  /* edges so far */
    uint32_t edges; /* 0: there is no run */
    uint32_t care;  /* the bits of the host's packed pins that have to be as expected */
    uint32_t drive; /* the chip's packed pins, but for their levels */
    uint32_t expected[2];
    uint64_t least_ps[2]; /* since the edge before, for no AC limit to be at stake */
    uint64_t edge_ps[2];
    uint64_t idle_ps; /* of the last call without an edge, which came after `idle_done` edges */
    uint32_t idle_done;
    uint8_t levels[NSI_RUN_EDGES]; /* by `done` */
};

/* What the AC checks have measured since CS# fell. */
struct nsi_pins_frame {
    uint64_t gap_ps; /* how long CS# was high before */
    uint64_t period_ps;
    uint64_t pulse_ps[2]; /* the shortest time before a rising edge, and before a falling one */
    uint64_t last_ps[2];  /* the latest of each */
    uint32_t raised;      /* a bit for each pin rule that the frame has had */
    uint8_t paused_edges; /* rising ones that HOLD# hid, up to 255 */
    bool has_zero;        /* IO0 has been other than high */
    bool pause_low;       /* HOLD# */
    bool rose;
    bool fell;
    bool rated; /* the opcode is known, and what came before it has been judged */
    bool too_fast;
};

struct nsi_pins_state {
    struct nsi_pins_run run;
    uint64_t caller_ps; /* of the last call */
    uint64_t chip_ns;   /* the chip's time after it */

    /* The pins' own time, which counts waits between calls too, and instants in it. It starts late
     * enough for 0 to be long ago. */
    uint64_t now_ps;
    uint64_t rise_ps;     /* of SCK, selected or not */
    uint64_t clock_ps[2]; /* the frame's last rising and falling edge */
    uint64_t select_ps;
    uint64_t deselect_ps;
    uint64_t change_ps[4]; /* of IO0 to IO3 */
    uint64_t sample_ps;
    uint64_t early_ps;       /* when `early` changed */
    uint64_t protect_ps;     /* when WP# last changed */
    uint64_t protect_end_ps; /* when the last frame that heeded it ended */
    uint64_t pause_ps;       /* when HOLD# last changed */
    uint64_t release_ps;     /* when a reset input last rose */
    uint64_t reset_end_ns;   /* of the last tPU or tRPH, in the chip's time */

    struct nsi_pins_frame frame;

    /* The host's pins, with `level` and `unknown` cleared where they do not count. */
    uint8_t level;
    uint8_t drive;
    uint8_t unknown;
    uint8_t out_level;
    uint8_t out_drive;
    uint8_t sampled;  /* lines whose hold time is running */
    uint8_t early;    /* lines that changed in it, unless SCK falls at the same instant */
    uint8_t low_pins; /* bit n: the pins hold enum norsim_control n low */
    uint8_t previous; /* what the last frame was, for the CS# high time */
    bool started;
    bool unchecked;
    bool sck_known;
    bool sck;
    bool selected;
    bool paused;
    bool sampled_ddr;
    bool protect_held; /* the hold time of WP# is running */
    bool warned_floating;
};

#endif
