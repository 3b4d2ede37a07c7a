/* What the two steps of capture_find_wiring() share. */
#ifndef NSI_CAPTURE_FINDER_H
#define NSI_CAPTURE_FINDER_H

#include "tool/check/readers/wiring.h"

struct finder {
    struct capture *capture;
    const struct capture_info *info;
    struct capture_wiring *wiring;
    bool trusting;
    uint32_t named[CAPTURE_ROLES]; /* the channels whose names suggest each role */
    uint32_t taken;                /* the channels that have a role */
};

static inline bool finder_is_given(const struct finder *finder, enum capture_role role)
{
    return finder->wiring->reason[role] == CAPTURE_BY_OPTION;
}

static inline void finder_assign(struct finder *finder, enum capture_role role, int channel)
{
    if (!finder_is_given(finder, role)) {
        bool named = finder->named[role] >> channel & 1;
        finder->wiring->channel[role] = channel;
        finder->wiring->reason[role] = named ? CAPTURE_BY_NAME : CAPTURE_BY_BEHAVIOUR;
        finder->taken |= 1U << channel;
    }
}

/* Finds CS#, SCK and IO0, and the sample period. */
bool finder_find_bus(struct finder *finder, struct nsi_error *error);

#endif
