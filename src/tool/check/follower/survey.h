/* A first pass over a recording, for what has to be settled before a chip can follow it. */
#ifndef NSI_FOLLOW_SURVEY_H
#define NSI_FOLLOW_SURVEY_H

#include "parts/generic/generic.h"
#include "tool/check/readers/wiring.h"

struct survey {
    uint32_t jedec_id;      /* the first answer to 9Fh, or 0 */
    uint32_t invalid_id;    /* the first that is neither an ID nor a still line, or 0 */
    uint16_t legacy_id;     /* to 90h: maker and device */
    uint8_t signature;      /* to ABh */
    uint8_t address_bytes;  /* what the frames before the first change of mode suggest, or 0 */
    bool id_unanswered;     /* a 9Fh had no answer */
    bool answers;           /* the chip answered something */
    bool four_byte_opcodes; /* or B7h */
    bool quad;
    bool loses_clocks;
};

/* With `find_id` it reads on until there is an ID. Fails on a recording that is sampled too
 * slowly. */
bool survey_recording(struct capture *capture, const struct capture_wiring *wiring, bool find_id,
                      struct survey *survey, struct nsi_error *error);

/* The part that has the recorded ID, or a generic one that is built in `generic`. `*sized` is false
 * if nothing tells its size, and it has the largest that the traffic can reach. */
const norsim_part *survey_part(const struct survey *survey, struct nsi_generic *generic,
                               bool *sized);

#endif
