#include "tool/check/readers/twins.h"

#include "tool/check/readers/sketch.h"

#include <string.h>

static struct sketch sketch_of(const int *channel)
{
    return (struct sketch){.cs = 1U << channel[CAPTURE_CS],
                           .sck = 1U << channel[CAPTURE_SCK],
                           .digested = 1U << channel[CAPTURE_IO0]};
}

static bool is_same_frame(const struct sketch *one, const struct sketch *other)
{
    int our_io0 = __builtin_ctz(one->digested);
    int their_io0 = __builtin_ctz(other->digested);
    const struct sketch_frame *ours = &one->frame;
    const struct sketch_frame *theirs = &other->frame;
    unsigned shape = sketch_shape(ours, our_io0);
    bool overlap = ours->start <= other->last.time && theirs->start <= one->last.time;
    if (!overlap || ours->clocks != theirs->clocks || shape != sketch_shape(theirs, their_io0)) {
        return false;
    }
    if (shape == SKETCH_WRITE) {
        return ours->digest == theirs->digest;
    }
    return shape == SKETCH_STRANGE ||
           sketch_opcode(ours, our_io0) == sketch_opcode(theirs, their_io0);
}

bool twins_carry_same_traffic(const int *one, const int *other,
                              const struct capture_change *changes, size_t count)
{
    struct sketch ours = sketch_of(one);
    struct sketch theirs = sketch_of(other);
    const struct capture_change *our_place = changes;
    const struct capture_change *their_place = changes;
    for (bool first = true;; first = false) {
        bool we_go_on = sketch_next(&ours, &our_place, changes + count);
        bool they_go_on = sketch_next(&theirs, &their_place, changes + count);
        if (!we_go_on && !they_go_on) {
            return !first || is_same_frame(&ours, &theirs);
        }
        /* Only one may have ended its frame where the changes end, so both are compared anyway. */
        if (!is_same_frame(&ours, &theirs)) {
            return false;
        }
    }
}

static size_t common_length(const char *one, const char *other)
{
    size_t length = 0;
    while (one[length] && one[length] == other[length]) {
        length++;
    }
    return length;
}

uint32_t twins_nearest(const struct capture_info *info, uint32_t channels, int channel)
{
    const char *name = info->channels[channel].name;
    if (!strchr(name, '.')) {
        return channels;
    }
    uint32_t nearest = 0;
    size_t most = 0;
    for (; channels; channels &= channels - 1) {
        size_t length = common_length(name, info->channels[__builtin_ctz(channels)].name);
        if (length > most) {
            most = length;
            nearest = 0;
        }
        nearest |= length == most ? channels & -channels : 0;
    }
    return nearest;
}
