/* A snapshot is the chip's state and a tree of the sectors that had changed since the chip's first
 * snapshot. A sector that is not in its tree is as it was then: either it is still untouched, or a
 * copy went into `originals` just before its first change. */
#include "lib/snapshot/tree.h"

#include <norsim/snapshot.h>

#include <stdlib.h>
#include <string.h>

/* One for each chip that has snapshots. */
struct keeper {
    struct nsi_observer observer;
    norsim_chip *chip; /* NULL once it is freed */
    size_t snapshots;
    struct nsi_tree originals;
    struct nsi_tree current; /* the chip's sectors, but for the dirty ones */
    struct nsi_leaf *dirty;  /* a list through `originals` */
    bool restoring;
    bool lost; /* there was no memory for an original */
};

struct norsim_snapshot {
    struct keeper *keeper;
    struct nsi_tree sectors;
    struct nsi_state state;
};

static void note_change(struct nsi_observer *self, norsim_chip *chip, uint32_t sector)
{
    struct keeper *keeper = (struct keeper *)self;
    if (keeper->restoring) {
        return;
    }
    struct nsi_leaf *original = nsi_tree_find(keeper->originals, sector);
    if (!original) {
        original = nsi_tree_store(&keeper->originals, chip, sector);
    }
    if (!original) {
        keeper->lost = true;
    } else if (!original->dirty) {
        original->dirty = true;
        original->next_dirty = keeper->dirty;
        keeper->dirty = original;
    }
}

static uint32_t pop_dirty(struct keeper *keeper)
{
    struct nsi_leaf *original = keeper->dirty;
    keeper->dirty = original->next_dirty;
    original->dirty = false;
    return original->copy.sector;
}

static void forget_chip(struct nsi_observer *self, norsim_chip *chip)
{
    (void)chip;
    ((struct keeper *)self)->chip = NULL;
}

static struct keeper *keeper_of(norsim_chip *chip)
{
    for (struct nsi_observer *each = chip->observers; each; each = each->next) {
        if (each->before_change == note_change) {
            return (struct keeper *)each;
        }
    }
    struct keeper *keeper = malloc(sizeof *keeper);
    if (keeper) {
        struct nsi_tree empty = nsi_tree_empty(nsi_sector_count(chip->part));
        *keeper = (struct keeper){
            .observer = {.before_change = note_change, .release = forget_chip},
            .chip = chip,
            .originals = empty,
            .current = empty,
        };
        nsi_observe(chip, &keeper->observer);
    }
    return keeper;
}

static bool store_dirty(struct keeper *keeper)
{
    while (keeper->dirty) {
        if (!nsi_tree_store(&keeper->current, keeper->chip, keeper->dirty->copy.sector)) {
            return false;
        }
        pop_dirty(keeper);
    }
    return true;
}

norsim_snapshot *norsim_take_snapshot(norsim_chip *chip)
{
    norsim_snapshot *snapshot = malloc(sizeof *snapshot);
    struct keeper *keeper = snapshot ? keeper_of(chip) : NULL;
    if (!keeper || keeper->lost || !store_dirty(keeper)) {
        free(snapshot);
        return NULL;
    }
    keeper->snapshots++;
    snapshot->keeper = keeper;
    snapshot->sectors = nsi_tree_share(keeper->current);
    snapshot->state = *chip->state;
    return snapshot;
}

static void make_dirty(void *context, uint32_t sector)
{
    struct keeper *keeper = context;
    note_change(&keeper->observer, keeper->chip, sector);
}

static void restore_state(norsim_chip *chip, const struct nsi_state *state)
{
    bool differs =
        memcmp(&chip->state->persistent, &state->persistent, sizeof state->persistent) != 0;
    *chip->state = *state;
    nsi_state_changed(chip);
    if (differs) {
        NSI_NOTIFY(chip, after_change, NSI_CHANGED_PERSISTENT, 0, 0);
    }
}

int norsim_restore(norsim_chip *chip, const norsim_snapshot *snapshot)
{
    if (!chip || !snapshot || snapshot->keeper->chip != chip) {
        return NORSIM_E_ARGUMENT;
    }
    struct keeper *keeper = snapshot->keeper;
    if (keeper->lost) {
        return NORSIM_E_FULL;
    }
    nsi_tree_compare(keeper->current, snapshot->sectors, make_dirty, keeper);
    nsi_tree_release(keeper->current);
    keeper->current = nsi_tree_share(snapshot->sectors);

    keeper->restoring = true;
    while (keeper->dirty) {
        const struct nsi_leaf *original = keeper->dirty;
        const struct nsi_leaf *leaf = nsi_tree_find(keeper->current, pop_dirty(keeper));
        nsi_put_sector(chip, leaf ? &leaf->copy : &original->copy);
    }
    keeper->restoring = false;
    restore_state(chip, &snapshot->state);
    return NORSIM_OK;
}

void norsim_free_snapshot(norsim_snapshot *snapshot)
{
    if (!snapshot) {
        return;
    }
    struct keeper *keeper = snapshot->keeper;
    nsi_tree_release(snapshot->sectors);
    free(snapshot);
    if (--keeper->snapshots > 0) {
        return;
    }
    if (keeper->chip) {
        nsi_unobserve(keeper->chip, &keeper->observer);
    }
    nsi_tree_release(keeper->current);
    nsi_tree_release(keeper->originals);
    free(keeper);
}
