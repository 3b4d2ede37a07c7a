#include "cuts.h"

#include <stdio.h>

static struct cuts *filling;

static void keep(void *user, const norsim_cut *cut)
{
    (void)user;
    if (filling->count == MOST_CUTS) {
        return;
    }
    struct kept_cut *kept = &filling->at[filling->count++];
    snprintf(kept->id, sizeof kept->id, "%s", cut->id);
    snprintf(kept->during, sizeof kept->during, "%s", cut->during);
    snprintf(kept->phase, sizeof kept->phase, "%s", cut->phase);
    snprintf(kept->failure, sizeof kept->failure, "%s", cut->failure ? cut->failure : "");
    snprintf(kept->output, sizeof kept->output, "%s", cut->output);
    kept->operation = cut->operation;
    kept->mark = cut->mark;
    kept->time_ns = cut->time_ns;
}

void sweep_chip(struct cuts *cuts, norsim_chip *chip, norsim_sweep_config config)
{
    memset(cuts, 0, sizeof *cuts);
    filling = cuts;
    config.on_cut = keep;
    config.quiet = true;
    cuts->status = norsim_sweep(chip, &config, &cuts->result);
    CHECK_EQ(cuts->count, cuts->result.cuts);
}

void sweep_part(struct cuts *cuts, const char *part, norsim_sweep_config config)
{
    norsim_chip *chip = bus_chip(part, 0);
    sweep_chip(cuts, chip, config);
    norsim_free(chip);
}

const struct kept_cut *find_cut(const struct cuts *cuts, const char *place)
{
    size_t length = strlen(place);
    for (size_t i = 0; i < cuts->count; i++) {
        if (strncmp(cuts->at[i].id, place, length) == 0 && cuts->at[i].id[length] == '-') {
            return &cuts->at[i];
        }
    }
    return NULL;
}

const char *list_places(const struct cuts *cuts, bool failed_only)
{
    static char list[MOST_CUTS * 24];
    size_t used = 0;
    list[0] = '\0';
    for (size_t i = 0; i < cuts->count; i++) {
        const struct kept_cut *cut = &cuts->at[i];
        if (!failed_only || cut->failure[0]) {
            used += (size_t)snprintf(list + used, sizeof list - used, "%.*s ",
                                     (int)strcspn(cut->id, "-"), cut->id);
        }
    }
    return list;
}

int always_passes(norsim_chip *chip, void *user)
{
    (void)chip, (void)user;
    return 0;
}
