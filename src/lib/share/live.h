/* A chip that a live program drives, through `serve` or `exec`: real time passes on it, and polling
 * skips ahead. */
#ifndef NSI_LIVE_H
#define NSI_LIVE_H

#include "chip/chip.h"

/* It holds no pointers, and starts as zero but for `real_pace`. */
struct nsi_live {
    uint64_t real_ns;      /* the real time that the chip has been given, or 0 before the first */
    uint64_t entered_ns;   /* the chip's time at nsi_live_enter() */
    uint64_t seen_busy_at; /* the number of the operation that the program saw running, or 0 */
    uint8_t seen_with;     /* the opcode that showed it */
    bool real_pace;
};

/* Before the program's traffic: the real time since the last passes on the chip. */
void nsi_live_enter(struct nsi_live *live, norsim_chip *chip);

/* After it. Returns the nsi_real_ns() to sleep until before answering, or 0. */
uint64_t nsi_live_leave(struct nsi_live *live, const norsim_chip *chip);

/* Before bytes are clocked with CS# low; `first` is the first of them. If the program has seen
 * WIP, time skips to the end of the operation, unless this frame is one that is meant for a busy
 * chip, such as a suspend. */
void nsi_live_before_bytes(struct nsi_live *live, norsim_chip *chip, uint8_t first);

/* After they have been clocked. */
void nsi_live_after_bytes(struct nsi_live *live, const norsim_chip *chip);

static inline bool nsi_selected(const norsim_chip *chip)
{
    return chip->state->frame.phase != NSI_PHASE_DESELECTED;
}

/* CS# rises, and stays high for as long as in a script. */
static inline void nsi_live_deselect(norsim_chip *chip)
{
    norsim_deselect(chip);
    norsim_wait(chip, 1000);
}

/* Ends the frame, if any, of a program that has gone, with no effect and no finding. Returns
 * whether there was one. */
bool nsi_abandon_frame(norsim_chip *chip);

#endif
