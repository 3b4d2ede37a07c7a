/* Lends a chip to other processes.
 *
 * The owner keeps an ordinary chip, with its image, observers and findings callback. Borrowers
 * drive a copy in shared memory. What happens there comes back through a ring, and is played to
 * the owner's chip in order: at each event its state and cells are as the copy's were, so observers
 * work as if the frames were local, only a few milliseconds later.
 *
 *   share = nsi_share_new(chip);
 *   nsi_share_lend(share, 0);
 *   start a process with nsi_share_variable(share) in its environment
 *   nsi_share_wait(share, pid, -1);
 *   waitpid(pid, ...);
 *   nsi_share_reclaim(share);
 *
 * A share belongs to the thread that made it: after fork(), make a new one on the child's chip.
 */
#ifndef NSI_SHARE_H
#define NSI_SHARE_H

#include "chip/chip.h"

#include <sys/types.h>

#define NSI_SHARE_VARIABLE "NORSIM_CHIP"

enum {
    NSI_SHARE_NOTE_SIZE = 256
};

/* ---- The owner ---- */

struct nsi_share;

/* The share lasts until norsim_free(chip). NULL, with errno set, on failure. */
struct nsi_share *nsi_share_new(norsim_chip *chip);

/* "NORSIM_CHIP=...", for a borrower's environment. */
const char *nsi_share_variable(const struct nsi_share *share);

enum nsi_lending {
    /* Events and state come back, but the owner's cells and wear stay as they are. */
    NSI_SHARE_DISCARD_CELLS = 1,
    /* A borrower waits until the owner has each change that outlives power, so an image has every
     * write that a program has seen finish. The owner has to stay in nsi_share_wait(). */
    NSI_SHARE_DURABLE = 2,
};

/* Makes the copy equal to the chip, and lets borrowers in. After the first time it copies only the
 * sectors that changed on either side, which it learns from the observers' `before_change`. Attach
 * observers first, and do not drive the chip until nsi_share_reclaim(). */
void nsi_share_lend(struct nsi_share *share, unsigned flags);

enum nsi_share_outcome {
    NSI_SHARE_EXITED, /* the process has ended, and is not reaped */
    NSI_SHARE_TIMEOUT,
};

/* Plays events until the child `pid` ends or `timeout_ms` pass; negative is no limit. */
enum nsi_share_outcome nsi_share_wait(struct nsi_share *share, pid_t pid, int64_t timeout_ms);

/* Shuts borrowers out and plays the rest. An operation in flight is still in flight on the owner's
 * chip. Returns whether a frame was left open, which ends with no effect. */
bool nsi_share_reclaim(struct nsi_share *share);

/* Whether anything attached, or opened the device, since nsi_share_lend(). */
bool nsi_share_used(const struct nsi_share *share);

/* NSI_SHARE_NOTE_SIZE bytes, aligned to 8 and zero at first, that borrowers can read. */
void *nsi_share_note(struct nsi_share *share);

/* Receives what borrowers post, in order with the chip's events. `data` is aligned to 8. */
typedef void nsi_post_fn(void *user, const void *data, size_t length);
void nsi_share_on_post(struct nsi_share *share, nsi_post_fn *callback, void *user);

/* ---- A borrower, with a chip from norsim_attach() ---- */

/* The owner's note, or NULL if the chip is not a borrowed one. */
const void *nsi_borrowed_note(const norsim_chip *chip);

/* Sends up to NSI_SHARE_NOTE_SIZE bytes to the owner. False if the chip is not a borrowed one. */
bool nsi_borrowed_post(norsim_chip *chip, const void *data, size_t length);

#endif
