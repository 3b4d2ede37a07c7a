/* Tries each likely CS#, SCK and IO0, and takes the three that give flash commands. */
#include "tool/check/readers/finder.h"
#include "tool/check/readers/names.h"
#include "tool/check/readers/sketch.h"
#include "tool/check/readers/twins.h"
#include "util/print.h"

#include <stdlib.h>

enum {
    WINDOW = 48 * 1024, /* changes that are judged together */
    CLOCK_CANDIDATES = 3,
    BUS_ROLES = CAPTURE_IO0 + 1,
};

struct guess {
    int channel[BUS_ROLES];
    uint32_t frames;
    uint32_t judged;       /* frames that should start with an opcode */
    uint32_t fits;         /* those that do */
    uint32_t wide;         /* frames that start on IO2 and IO3 too */
    uint32_t ragged;       /* frames of no whole bytes in which changes are one sample apart */
    uint32_t lively;       /* frames in which IO0 changes after the opcode */
    uint64_t modal_clocks; /* of the frame that may have begun QPI or a continuous read */
    int names;
    bool plausible;
};

struct search {
    struct finder *finder;
    uint32_t allowed[BUS_ROLES];
    struct guess best;
    struct guess rival;
    struct guess nearest; /* the implausible one with the most names, then frames */
    size_t count;
    struct capture_change window[WINDOW + WINDOW / 8];
};

static uint32_t preferred(const struct finder *finder, enum capture_role role)
{
    int channel = finder->wiring->channel[role];
    return finder_is_given(finder, role) ? (channel < 0 ? 0 : 1U << channel)
                                         : finder->named[role] & ~finder->taken;
}

/* Sets which channels may have each role, and the sample period if the file states none. */
static void choose_candidates(struct search *search)
{
    struct finder *finder = search->finder;
    uint32_t edges[CAPTURE_CHANNELS] = {0};
    uint32_t active = 0;
    double *sample = &finder->wiring->sample;
    for (size_t at = 1; at < search->count; at++) {
        const struct capture_change *change = &search->window[at];
        uint32_t changed = change[0].level ^ change[-1].level;
        double step = (double)(change[0].time - change[-1].time);
        if (changed && step > 0 && finder->info->sample_hz == 0 &&
            (*sample == 0 || step < *sample)) {
            *sample = step;
        }
        for (active |= changed; changed; changed &= changed - 1) {
            edges[__builtin_ctz(changed)]++;
        }
    }
    uint32_t busiest = 0;
    for (int rank = 0; rank < CLOCK_CANDIDATES; rank++) {
        int top = 0;
        for (int channel = 1; channel < CAPTURE_CHANNELS; channel++) {
            top = edges[channel] > edges[top] ? channel : top;
        }
        busiest |= 1U << top;
        edges[top] = 0;
    }
    for (unsigned role = 0; role < BUS_ROLES; role++) {
        bool open = !finder_is_given(finder, role) && !finder->info->decoded;
        uint32_t others = (role == CAPTURE_SCK ? busiest : UINT32_MAX) & active & ~finder->taken;
        search->allowed[role] = preferred(finder, role) | (open ? others : 0);
    }
}

static void judge(const struct finder *finder, struct guess *guess,
                  const struct sketch_frame *frame)
{
    uint32_t upper = preferred(finder, CAPTURE_IO2) | preferred(finder, CAPTURE_IO3);
    unsigned shape = sketch_shape(frame, guess->channel[CAPTURE_IO0]);
    guess->frames++;
    guess->lively += frame->late >> guess->channel[CAPTURE_IO0] & 1;
    guess->wide += (frame->early & upper) != 0;
    guess->ragged += frame->clocks % 8 && (double)frame->briefest < 1.5 * finder->wiring->sample;
    bool goes_on = guess->modal_clocks && (__builtin_popcount(frame->early) > 2 ||
                                           frame->clocks + 8 == guess->modal_clocks);
    if (frame->clocks >= 8 && !goes_on) {
        guess->judged++;
        guess->fits += shape != SKETCH_STRANGE;
        guess->modal_clocks = shape & SKETCH_MODAL ? frame->clocks : 0;
    }
}

static bool is_plausible(const struct finder *finder, const struct guess *guess)
{
    bool named = guess->names == BUS_ROLES;
    bool given = finder_is_given(finder, CAPTURE_CS) && finder_is_given(finder, CAPTURE_SCK) &&
                 finder_is_given(finder, CAPTURE_IO0);
    if (named && guess->frames &&
        (2 * guess->wide > guess->frames + guess->fits || (given && finder->trusting))) {
        return true;
    }
    uint32_t share = !named ? 3 : finder->trusting ? 8 : 4;
    return guess->fits && guess->fits * share >= guess->judged &&
           (named || 2 * guess->judged >= guess->frames || guess->fits >= 8);
}

static bool is_better(const struct guess *one, const struct guess *other)
{
    /* A label counts for much, but not where another channel does far better. */
    uint64_t ours = (one->fits + one->wide + 1ULL) << 2 * one->names;
    uint64_t theirs = (other->fits + other->wide + 1ULL) << 2 * other->names;
    if (one->channel[CAPTURE_CS] != other->channel[CAPTURE_CS] && one->names != other->names) {
        return !other->plausible || one->names > other->names;
    }
    return !other->plausible || ours > theirs;
}

static const char *name_of(const struct search *search, const struct guess *guess, unsigned role)
{
    return search->finder->info->channels[guess->channel[role]].name;
}

/* Of two views of one bus, the better is the one whose IO0 is the pad. */
static bool is_better_twin(const struct search *search, const struct guess *one,
                           const struct guess *other)
{
    if (one->names != other->names) {
        return one->names > other->names;
    }
    bool ours = capture_is_lane_name(name_of(search, one, CAPTURE_IO0));
    bool theirs = capture_is_lane_name(name_of(search, other, CAPTURE_IO0));
    return ours != theirs ? ours : one->lively > other->lively;
}

static void rank(struct search *search, struct guess *guess)
{
    for (unsigned role = 0; role < BUS_ROLES; role++) {
        guess->names += (int)(preferred(search->finder, role) >> guess->channel[role] & 1);
    }
    guess->plausible = is_plausible(search->finder, guess);
    struct guess *nearest = &search->nearest;
    if (!guess->plausible) {
        if (guess->frames &&
            (guess->names > nearest->names || !nearest->frames ||
             (guess->names == nearest->names && guess->judged > nearest->judged))) {
            *nearest = *guess;
        }
    } else if (search->best.plausible &&
               twins_carry_same_traffic(guess->channel, search->best.channel, search->window,
                                        search->count)) {
        if (is_better_twin(search, guess, &search->best)) {
            search->best = *guess;
        }
    } else if (is_better(guess, &search->best)) {
        search->rival = search->best;
        search->best = *guess;
    } else if (is_better(guess, &search->rival)) {
        search->rival = *guess;
    }
}

static void try_pair(struct search *search, int cs, int sck)
{
    struct guess guesses[CAPTURE_CHANNELS];
    size_t count = 0;
    for (uint32_t set = search->allowed[CAPTURE_IO0] & ~(1U << cs | 1U << sck); set;
         set &= set - 1) {
        guesses[count++] = (struct guess){.channel = {cs, sck, __builtin_ctz(set)}};
    }
    struct sketch sketch = {.cs = 1U << cs, .sck = 1U << sck};
    const struct capture_change *at = search->window;
    for (bool more = true; more;) {
        const struct sketch_frame *frame =
            sketch_next(&sketch, &at, search->window + search->count);
        more = frame != NULL;
        if (!more && !(sketch.last.level & sketch.cs) && sketch.frame.clocks) {
            frame = &sketch.frame;
        }
        for (size_t index = 0; frame && index < count; index++) {
            judge(search->finder, &guesses[index], frame);
        }
    }
    for (size_t index = 0; index < count; index++) {
        rank(search, &guesses[index]);
    }
}

static void try_window(struct search *search)
{
    choose_candidates(search);
    for (uint32_t cs = search->allowed[CAPTURE_CS]; cs; cs &= cs - 1) {
        for (uint32_t sck = search->allowed[CAPTURE_SCK] & ~(cs & -cs); sck; sck &= sck - 1) {
            try_pair(search, __builtin_ctz(cs), __builtin_ctz(sck));
        }
    }
}

/* Returns 1 if there is more to read, 0 if not, or -1. */
static int fill_window(struct search *search, struct nsi_error *error)
{
    for (search->count = 0; search->count < WINDOW;) {
        const struct capture_change *changes;
        ptrdiff_t count = capture_read(search->finder->capture, &changes, error);
        if (count <= 0) {
            return (int)count;
        }
        memcpy(search->window + search->count, changes, (size_t)count * sizeof *changes);
        search->count += (size_t)count;
    }
    return 1;
}

static bool is_too_slow(const struct search *search, const struct guess *guess)
{
    return !search->finder->info->decoded && guess->ragged >= 2 &&
           2 * guess->ragged > guess->frames && 2 * guess->wide < guess->frames;
}

static bool explain_failure(const struct search *search, struct nsi_error *error)
{
    const struct finder *finder = search->finder;
    const struct guess *guess = &search->nearest;
    const char *path = capture_path(finder->capture);
    if (!guess->frames) {
        return nsi_fail(error,
                        "%s: no SPI traffic: no channel has clock edges while another is "
                        "low and a third carries data; record CS#, SCK, MOSI and MISO, and "
                        "trigger on CS# falling",
                        path);
    }
    if (is_too_slow(search, guess)) {
        double hz = 1e9 / (finder->wiring->sample * finder->info->tick_ns);
        return nsi_fail(error,
                        "%s: sampled too slowly: at %s, edges are one sample apart and %u "
                        "of %u frames have lost clocks; sample at four times SCK or more, "
                        "or slow SCK down",
                        path, nsi_format_frequency((uint64_t)hz).text, guess->ragged,
                        guess->frames);
    }
    if (finder->info->decoded) {
        return nsi_fail(error,
                        "%s: not flash traffic: %u of %u frames hold a flash command; check "
                        "that the analyser has the right channels, MSB first and mode 0 or 3",
                        path, guess->fits, guess->frames);
    }
    return nsi_fail(error,
                    "%s: not flash traffic: with '%s' as CS#, '%s' as SCK and '%s' as MOSI, "
                    "%u of %u frames hold a flash command, and no other choice does well; "
                    "check the probes, or insist with --part, --cs, --sck and --io0",
                    path, name_of(search, guess, CAPTURE_CS), name_of(search, guess, CAPTURE_SCK),
                    name_of(search, guess, CAPTURE_IO0), guess->fits, guess->frames);
}

static bool conclude(struct search *search, struct nsi_error *error)
{
    const struct guess *best = &search->best;
    const struct guess *rival = &search->rival;
    if (!best->plausible) {
        return explain_failure(search, error);
    }
    for (unsigned role = 0; role < BUS_ROLES && rival->plausible && rival->names == best->names;
         role++) {
        bool second_chip =
            role == CAPTURE_CS && rival->fits >= 3 && 2 * rival->fits > rival->judged;
        if (rival->channel[role] != best->channel[role] &&
            (second_chip || (rival->fits == best->fits && rival->judged == best->judged))) {
            return nsi_fail(error,
                            "%s: ambiguous: both '%s' and '%s' give flash commands as %s; "
                            "choose one with --%s",
                            capture_path(search->finder->capture), name_of(search, best, role),
                            name_of(search, rival, role), capture_role_pin(role),
                            capture_role_option(role));
        }
    }
    for (unsigned role = 0; role < BUS_ROLES; role++) {
        finder_assign(search->finder, role, best->channel[role]);
    }
    return true;
}

bool finder_find_bus(struct finder *finder, struct nsi_error *error)
{
    struct search *search = calloc(1, sizeof *search);
    if (!search) {
        return nsi_fail_memory(error);
    }
    search->finder = finder;
    int status = 1;
    capture_rewind(finder->capture);
    /* Other signals may fill many windows before the flash traffic starts. */
    while (status > 0 && !search->best.plausible && search->nearest.judged < 256) {
        status = fill_window(search, error);
        if (status >= 0) {
            try_window(search);
        }
    }
    bool ok = status >= 0 && conclude(search, error);
    free(search);
    return ok;
}
