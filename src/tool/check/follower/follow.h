/* Follows a recording with a model of its chip. The model starts knowing nothing, takes the real
 * chip's word where it has none of its own, and raises a finding where it has. */
#ifndef NSI_FOLLOW_H
#define NSI_FOLLOW_H

#include "chip/chip.h"
#include "tool/check/follower/contents.h"
#include "tool/check/follower/survey.h"
#include "tool/check/readers/frames.h"

#define FOLLOW_NO_LATENCY (-1)

/* A frame that has been followed. Its pointers are valid during the callback. */
struct follow_frame {
    const struct nsi_frame *decoded;   /* NULL if it is unreadable or has no opcode */
    const struct nsi_command *command; /* NULL also for an unknown opcode */
    const struct capture_frame *wire;  /* its first piece, or the start of that */
    const uint8_t *data;               /* the first data bytes, in either direction */
    size_t data_count;
    uint64_t number;
    uint64_t start_ns;
    uint64_t end_ns;
    uint64_t clocks;
    uint64_t findings; /* errors and warnings */
    bool has_address;  /* or its command has none */
    bool reads_errors; /* its first data byte holds the failure bits */
    bool ignored;
    bool cut;
    bool unreadable;
};

enum {
    FOLLOW_SHOWN_BYTES = 4096
};

struct follow_options {
    const struct survey *survey;
    int latency; /* the code at the start, or FOLLOW_NO_LATENCY */
    bool part_is_given;
    bool latency_is_guess;
    uint64_t
        trial_frames; /* unless 0, it stops after so many, or where the changes in memory end */
    void (*on_frame)(void *user, const struct follow_frame *frame);
    void *user;
};

/* The times from CS# rising to the first poll that showed the chip ready. */
struct follow_timing {
    uint64_t count;
    uint64_t total_ns;
    uint64_t shortest_ns;
    uint64_t longest_ns;
    uint64_t slack_ns; /* the most by which an operation may have ended before that poll */
    uint32_t length;   /* the largest, in bytes */
    uint8_t timer;     /* enum nsi_timer */
};

enum follow_assumption {
    FOLLOW_ASSUMED_ADDRESS = 1,
    FOLLOW_ASSUMED_LATENCY = 2,
};

struct follow_totals {
    struct {
        uint64_t frames;
        uint64_t bytes;
        uint64_t ignored;
        struct follow_timing timing;
    } by_opcode[256];
    uint64_t without_opcode; /* frames that are too short, cut or unreadable */
    uint64_t fitting_frames; /* known commands of a valid length */
    uint64_t differing_bytes;
    uint64_t agreeing_bytes;      /* other than 00h and FFh */
    uint64_t agreeing_quad_bytes; /* those of them that were read on four lanes */
    uint64_t duration_ns;
    unsigned assumptions; /* enum follow_assumption */
};

struct follower;

/* `chip` is new, and outlives the follower. NULL if there is no memory. */
struct follower *follow_new(norsim_chip *chip, struct capture *capture,
                            const struct capture_wiring *wiring,
                            const struct follow_options *options);
void follow_free(struct follower *follower);

/* Follows the whole recording, or up to a fatal finding. */
bool follow_run(struct follower *follower, struct nsi_error *error);

const struct follow_totals *follow_totals(const struct follower *follower);
struct contents *follow_contents(const struct follower *follower);

#endif
