/* Which frames are mere polls, and a run of them folded into one. */
#ifndef NSI_CHECK_POLLS_H
#define NSI_CHECK_POLLS_H

#include "tool/check/follower/follow.h"

enum {
    CHECK_POLL_VALUES = 6
};

/* A run of polls that waits to be printed as one line. */
struct check_polls {
    uint64_t count;
    uint64_t number;
    uint64_t start_ns;
    uint64_t last_ns;
    uint64_t others; /* reads of the error bits among them */
    const char *name;
    uint8_t opcode;
    uint8_t other_opcode;
    size_t changes; /* of the value; past the array, its last entry is the latest */
    struct {
        uint64_t count;
        uint8_t value;
    } values[CHECK_POLL_VALUES];
};

/* Whether it is a status poll with one value, about which there is nothing else to say. */
bool check_is_plain_poll(const struct follow_frame *frame);

/* Adds the frame to the run. False if it is no part of one. */
bool check_fold_poll(struct check_polls *polls, const struct follow_frame *frame);

#endif
