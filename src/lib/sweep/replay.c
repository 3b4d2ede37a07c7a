/* Finds one cut again by its ID. */
#include "lib/sweep/sweep.h"

#include <norsim/image.h>

struct search {
    struct nsi_sweep *sweep;
    struct nsi_path path;
    unsigned level; /* the point of the path that this walk looks for */
    bool check;
    bool found;
};

static bool find(struct search *search, const struct nsi_journal *journal);

static void arrive(struct search *search, uint64_t mark)
{
    struct nsi_sweep *sweep = search->sweep;
    const char *path = sweep->config.save_image;
    norsim_image_error error;
    if (path && norsim_save_image(sweep->chip, path, &error) != NORSIM_OK) {
        nsi_sweep_fail(sweep, error.status, "%s", error.message);
        return;
    }
    if (search->check) {
        const struct nsi_verdict *verdict = sweep->caller.verdict;
        nsi_call(&sweep->caller, sweep->chip, &(struct nsi_call){.foreground = true, .mark = mark});
        fflush(stdout); /* the check's words come before the verdict */
        if (verdict->broken) {
            nsi_sweep_fail(sweep, NORSIM_E_IO, "%s", verdict->failure);
        }
        nsi_add_outcome(sweep->outcomes, 0, &search->path, verdict);
    }
}

/* Records the check's recovery from the staged cut, and goes on into that. */
static void descend(const struct search *outer, uint64_t mark)
{
    struct nsi_sweep *sweep = outer->sweep;
    struct search inner = {sweep, outer->path, outer->level + 1, outer->check, false};
    norsim_snapshot *staged = norsim_take_snapshot(sweep->chip);
    struct nsi_call call = {.mark = mark, .journal = nsi_journal_new(sweep->workload->with_frames)};
    bool ready = staged && call.journal;
    if (ready && !nsi_call(&sweep->caller, sweep->chip, &call)) {
        char id[NSI_ID_SIZE];
        inner.path.depth = inner.level;
        nsi_format_id(&inner.path, id);
        nsi_sweep_fail(sweep, NORSIM_E_STATE, "after the first of the two cuts, %s; replay %s",
                       sweep->caller.verdict->failure, id);
    } else if (!ready || norsim_restore(sweep->chip, staged) != NORSIM_OK) {
        nsi_sweep_no_memory(sweep);
    } else if (nsi_sweep_recorded(sweep, call.journal, "check")) {
        find(&inner, call.journal);
    }
    nsi_journal_free(call.journal);
    norsim_free_snapshot(staged);
}

static bool look_at(struct nsi_walk *walk, const struct nsi_point *point)
{
    struct search *search = walk->user;
    if (!nsi_same_place(point, &search->path.points[search->level])) {
        return true;
    }
    search->found = true;
    search->path.points[search->level] = *point;
    if (!nsi_stage_cut(walk, point)) {
        return false;
    }
    if (search->level + 1 < search->path.depth) {
        descend(search, point->mark);
    } else {
        arrive(search, point->mark);
    }
    return false;
}

static bool find(struct search *search, const struct nsi_journal *journal)
{
    struct nsi_sweep *sweep = search->sweep;
    const struct nsi_point *wanted = &search->path.points[search->level];
    const char *role = search->level == 0 ? "workload" : "check's recovery";
    char id[NSI_ID_SIZE];
    nsi_format_id(&search->path, id);
    if (wanted->fingerprint != nsi_short_fingerprint(journal->fingerprint)) {
        return nsi_sweep_fail(
            sweep, NORSIM_E_ARGUMENT,
            "cut %s is from another run: the %s has changed, or the part, seed, "
            "starting contents or choice of weak cells have; sweep again for new IDs",
            id, role);
    }
    struct nsi_walk walk = nsi_sweep_walk(sweep, journal, look_at, search);
    walk.inside = true;
    walk.random_cuts = wanted->phase == NSI_AT_RANDOM ? wanted->index : 0;
    if (!nsi_walk(&walk)) {
        return nsi_sweep_no_memory(sweep);
    }
    if (!search->found) {
        return nsi_sweep_fail(sweep, NORSIM_E_ARGUMENT,
                              "the %s has no cut %s; copy the ID from the sweep's output", role,
                              id);
    }
    return sweep->board->status == NORSIM_OK;
}

bool nsi_revisit_cut(struct nsi_sweep *sweep, const struct nsi_path *path, bool check)
{
    struct search search = {.sweep = sweep, .path = *path, .check = check};
    return nsi_sweep_rewind(sweep) && find(&search, sweep->workload);
}
