#include "tool/check/readers/finder.h"
#include "tool/check/readers/names.h"
#include "tool/check/readers/sketch.h"
#include "tool/check/readers/twins.h"
#include "util/print.h"

#include <strings.h>

/* In how many frames each channel behaved as a data line. */
struct evidence {
    uint32_t answers[CAPTURE_CHANNELS]; /* it changed after the opcode of a read */
    uint32_t quad[CAPTURE_CHANNELS];    /* it changed in a frame on four lanes */
    uint32_t stray[CAPTURE_CHANNELS];   /* it changed during an opcode */
    uint32_t high;                      /* the channels that were high as some frame began */
    uint32_t reads;
    uint32_t quad_frames;
    bool modal;
};

const char *capture_reason_name(enum capture_reason reason)
{
    static const char *const names[] = {"absent", "option", "name", "behaviour", "order", "data"};
    return names[reason];
}

static bool no_such_channel(const struct finder *finder, enum capture_role role, const char *wanted,
                            struct nsi_error *error)
{
    nsi_set_error(error, "%s: --%s: there is no channel '%s'; it has",
                  capture_path(finder->capture), capture_role_option(role),
                  nsi_excerpt(wanted).text);
    for (size_t index = 0; index < finder->info->channel_count; index++) {
        const struct capture_channel *channel = &finder->info->channels[index];
        nsi_set_error(error, "%s%s %u '%s'", error->text, index ? "," : "", channel->number,
                      channel->name);
    }
    return false;
}

static bool take_option(struct finder *finder, enum capture_role role, const char *wanted,
                        struct nsi_error *error)
{
    uint32_t by_name = 0;
    uint32_t by_number = 0;
    for (size_t index = 0; index < finder->info->channel_count; index++) {
        by_name |= (uint32_t)capture_has_name(&finder->info->channels[index], wanted) << index;
        by_number |= (uint32_t)capture_has_number(&finder->info->channels[index], wanted) << index;
    }
    uint32_t found = by_name ? by_name : by_number;
    finder->wiring->reason[role] = CAPTURE_BY_OPTION;
    if (!found) {
        return (role > CAPTURE_IO0 && strcasecmp(wanted, "none") == 0) ||
               no_such_channel(finder, role, wanted, error);
    }
    if ((found & (found - 1)) || (found & finder->taken)) {
        return nsi_fail(error, "%s: --%s: '%s' %s", capture_path(finder->capture),
                        capture_role_option(role), nsi_excerpt(wanted).text,
                        found & finder->taken
                            ? "is given for two pins"
                            : "names several channels; give the whole name or the number");
    }
    finder->wiring->channel[role] = __builtin_ctz(found);
    finder->taken |= found;
    return true;
}

static void count(uint32_t *counts, uint32_t channels)
{
    for (; channels; channels &= channels - 1) {
        counts[__builtin_ctz(channels)]++;
    }
}

static void weigh(const struct finder *finder, struct evidence *evidence,
                  const struct sketch_frame *frame)
{
    unsigned shape = sketch_shape(frame, finder->wiring->channel[CAPTURE_IO0]);
    uint32_t early = frame->early & ~finder->taken;
    uint32_t late = frame->late & ~finder->taken;
    evidence->high |= frame->first[0];
    if (evidence->modal && (shape == SKETCH_STRANGE || (early & (early - 1)))) {
        evidence->quad_frames += (early & (early - 1)) != 0;
        count(evidence->quad, early & (early - 1) ? early | late : 0);
        return;
    }
    evidence->modal = shape & SKETCH_MODAL;
    count(evidence->stray, shape == SKETCH_STRANGE ? 0 : early);
    if ((shape & ~(unsigned)SKETCH_MODAL) == SKETCH_READ) {
        evidence->reads += late != 0;
        count(evidence->answers, late & ~early);
    } else if ((shape & ~(unsigned)SKETCH_MODAL) == SKETCH_QUAD) {
        evidence->quad_frames++;
        count(evidence->quad, late & ~early);
    }
}

static uint32_t spare_channels(const struct finder *finder)
{
    return (uint32_t)((UINT64_C(1) << finder->info->channel_count) - 1) & ~finder->taken;
}

/* Reads until the spare channels have shown what they are; only IO1 is worth a second pass. */
static bool gather(const struct finder *finder, struct evidence *evidence, struct nsi_error *error)
{
    const int *channel = finder->wiring->channel;
    int spare = __builtin_popcount(spare_channels(finder));
    bool has_io1 = finder_is_given(finder, CAPTURE_IO1) ||
                   (finder->named[CAPTURE_IO1] & spare_channels(finder));
    struct sketch sketch = {.cs = 1U << channel[CAPTURE_CS], .sck = 1U << channel[CAPTURE_SCK]};
    capture_rewind(finder->capture);
    while (spare > 0 && (evidence->reads < 32 || (spare > 1 && evidence->quad_frames < 32)) &&
           !(capture_past_head(finder->capture) && (has_io1 || evidence->reads))) {
        const struct capture_change *changes;
        ptrdiff_t length = capture_read(finder->capture, &changes, error);
        if (length <= 0) {
            weigh(finder, evidence, &sketch.frame);
            return length == 0;
        }
        const struct capture_change *end = changes + length;
        for (const struct sketch_frame *frame; (frame = sketch_next(&sketch, &changes, end));) {
            weigh(finder, evidence, frame);
        }
    }
    return true;
}

/* The one of `channels` with the highest count, if that outweighs its strays; or -1. */
static int strongest(const struct evidence *evidence, const uint32_t *counts, uint32_t channels)
{
    int best = -1;
    for (; channels; channels &= channels - 1) {
        int channel = __builtin_ctz(channels);
        if (counts[channel] > evidence->stray[channel] &&
            (best < 0 || counts[channel] > counts[best])) {
            best = channel;
        }
    }
    return best;
}

static uint32_t beside_io0(const struct finder *finder, uint32_t channels)
{
    return twins_nearest(finder->info, channels, finder->wiring->channel[CAPTURE_IO0]);
}

static void choose_io1(struct finder *finder, const struct evidence *evidence)
{
    uint32_t spare = spare_channels(finder);
    uint32_t named = finder->named[CAPTURE_IO1] & spare;
    int channel = strongest(evidence, evidence->answers, beside_io0(finder, named));
    if (channel < 0) {
        channel = strongest(evidence, evidence->answers, named ? named : spare);
    }
    if (channel < 0) {
        /* Where IO0 has the label of IO1, the two are swapped. */
        named = named ? named : finder->named[CAPTURE_IO0] & spare;
        channel = named ? __builtin_ctz(beside_io0(finder, named)) : -1;
    }
    if (channel >= 0) {
        finder_assign(finder, CAPTURE_IO1, channel);
    }
}

static void choose_upper_lanes(struct finder *finder, const struct evidence *evidence)
{
    struct capture_wiring *wiring = finder->wiring;
    for (unsigned role = CAPTURE_IO2; role <= CAPTURE_IO3; role++) {
        uint32_t named = finder->named[role] & spare_channels(finder);
        if (named) {
            finder_assign(finder, role, __builtin_ctz(beside_io0(finder, named)));
        }
    }
    uint32_t found = 0;
    for (unsigned role = CAPTURE_IO2; role <= CAPTURE_IO3; role++) {
        int channel = strongest(evidence, evidence->quad, spare_channels(finder) & ~found);
        if (wiring->reason[role] == CAPTURE_ABSENT && channel >= 0) {
            found |= 1U << channel;
        }
    }
    bool both = (found & (found - 1)) != 0;
    for (unsigned role = CAPTURE_IO2; role <= CAPTURE_IO3 && found; role++) {
        if (wiring->reason[role] == CAPTURE_ABSENT) {
            finder_assign(finder, role, __builtin_ctz(found));
            wiring->reason[role] = both ? CAPTURE_BY_ORDER : CAPTURE_BY_BEHAVIOUR;
            found &= found - 1;
        }
    }
}

/* A channel named RESET is often the processor's, so only the name that --vcd writes counts, and
 * only where no other net has it. */
static void choose_reset(struct finder *finder)
{
    uint32_t named = 0;
    for (uint32_t spare = spare_channels(finder); spare; spare &= spare - 1) {
        if (capture_has_name(&finder->info->channels[__builtin_ctz(spare)], "reset_n")) {
            named |= spare & -spare;
        }
    }
    if (__builtin_popcount(named) == 1) {
        finder->named[CAPTURE_RESET] = named;
        finder_assign(finder, CAPTURE_RESET, __builtin_ctz(named));
    }
}

bool capture_find_wiring(struct capture *capture, const struct capture_options *options,
                         bool trusting, struct capture_wiring *wiring, struct nsi_error *error)
{
    const struct capture_info *info = capture_info(capture);
    struct finder finder = {capture, info, wiring, trusting, {0}, 0};
    *wiring = (struct capture_wiring){
        .sample = info->sample_hz > 0 ? 1e9 / info->sample_hz / info->tick_ns : 0};
    for (size_t index = 0; index < info->channel_count; index++) {
        enum capture_role role = capture_role_of_name(info->channels[index].name);
        if (role != CAPTURE_ROLES) {
            finder.named[role] |= 1U << index;
        }
    }
    for (unsigned role = 0; role < CAPTURE_ROLES; role++) {
        wiring->channel[role] = -1;
        if (options->channel[role] && !take_option(&finder, role, options->channel[role], error)) {
            return false;
        }
    }
    struct evidence evidence = {0};
    if (!finder_find_bus(&finder, error) || !gather(&finder, &evidence, error)) {
        return false;
    }
    choose_io1(&finder, &evidence);
    choose_upper_lanes(&finder, &evidence);
    choose_reset(&finder);
    wiring->spare = spare_channels(&finder);
    wiring->low_spare = wiring->spare & ~evidence.high;
    if (wiring->sample == 0 || info->decoded) {
        wiring->sample = 1;
    }
    return true;
}
