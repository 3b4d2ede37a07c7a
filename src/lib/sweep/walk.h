/* Goes through a journal, finds its cut points, and puts a chip in the state that one leaves. */
#ifndef NSI_SWEEP_WALK_H
#define NSI_SWEEP_WALK_H

#include "lib/sweep/journal.h"
#include "lib/sweep/point.h"

#include <norsim/snapshot.h>

struct nsi_walk;

/* False ends the walk. */
typedef bool nsi_visit_fn(struct nsi_walk *walk, const struct nsi_point *point);

struct nsi_walk {
    /* The caller's. */
    const struct nsi_journal *journal;
    norsim_chip *chip;   /* with its cells as the run found them; NULL only to count points */
    nsi_visit_fn *visit; /* NULL only to reach the end */
    void *user;
    uint32_t random_cuts;
    bool inside; /* cuts fall inside operations too */
    bool stable; /* and leave no weak cells */

    /* The walk's own. */
    union nsi_state_words at;
    struct nsi_point last_frame;
    uint64_t mark;
    norsim_snapshot *cells; /* the chip at this place, once a cut has needed it */
    bool stopped;
    bool no_memory;
};

/* Visits the points in order. A walk that gets to the end leaves the chip as the run did. False if
 * memory ran out. */
bool nsi_walk(struct nsi_walk *walk);

/* During a visit: makes the chip what a fresh boot finds after that cut. The visitor may then do
 * anything to the chip. False if memory ran out, which ends the walk. */
bool nsi_stage_cut(struct nsi_walk *walk, const struct nsi_point *point);

/* After a whole walk: the same for a power cycle after the run. */
void nsi_stage_end(struct nsi_walk *walk);

#endif
