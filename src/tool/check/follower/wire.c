#include "tool/check/follower/wire.h"

unsigned wire_early_changes(const struct capture_frame *frame)
{
    unsigned changes = 0;
    for (uint32_t clock = 1; clock < frame->count && clock < 8; clock++) {
        changes |= frame->clocks[clock].rise ^ frame->clocks[0].rise;
    }
    return changes & 0xF;
}

static double period(const struct capture_frame *frame, uint32_t clock)
{
    return (double)(frame->times[clock] - frame->times[clock - 1]);
}

static bool is_marginal(const struct capture_frame *frame, double sample)
{
    for (uint32_t clock = 1; clock < frame->count; clock++) {
        if (period(frame, clock) < 2.5 * sample) {
            return true;
        }
    }
    return false;
}

bool wire_has_gap(const struct capture_frame *frame, double sample)
{
    if ((double)frame->narrowest > 1.5 * sample) {
        return false;
    }
    for (uint32_t clock = 1; clock < frame->count; clock++) {
        if (clock % 8 && period(frame, clock) > 3.5 * sample) {
            return frame->count >= 4 && is_marginal(frame, sample);
        }
    }
    return false;
}

uint32_t wire_find_spike(const struct capture_frame *frame, double sample)
{
    uint32_t count = frame->count;
    double narrowest = (double)frame->narrowest;
    if (count < 6 || narrowest > 2.5 * sample ||
        3 * (narrowest + sample) > (double)frame->widest_high * 2) {
        return 0;
    }
    /* A spike splits one period in two, between whole ones. */
    for (uint32_t clock = 2; clock < count; clock++) {
        double pair = period(frame, clock - 1) + period(frame, clock);
        double before = clock > 2 ? period(frame, clock - 2) : period(frame, clock + 2);
        double after = clock + 1 < count ? period(frame, clock + 1) : period(frame, clock - 3);
        if (pair + sample < 1.5 * (before < after ? before : after)) {
            return clock;
        }
    }
    return 0;
}

double wire_least_rate(const struct capture_frame *frame, double sample)
{
    double best = 0;
    /* A byte escapes the pauses between bytes, and the whole frame most of the sampling error. */
    for (uint32_t clocks = frame->count; clocks > 1; clocks = clocks > 8 ? 8 : 0) {
        double span = (double)(frame->times[clocks - 1] - frame->times[0]) + sample;
        best = (clocks - 1) / span > best ? (clocks - 1) / span : best;
    }
    return best;
}
