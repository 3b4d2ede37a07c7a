#include "tool/check/check.h"

#include "lib/heap/hosted.h"

enum {
    LANE_TRIAL_FRAMES = 20000,
    START_TRIAL_FRAMES = 200,
};

/* How well a guess lets the start of the recording be followed. */
struct score {
    uint64_t agreeing; /* bytes read on four lanes */
    uint64_t differing;
    uint64_t support; /* frames that fit, and bytes that agree */
    uint64_t faults;
    uint64_t unfit;
    bool confirmed; /* some bytes agree */
};

static bool run_trial(struct check *check, const struct capture_wiring *wiring,
                      const struct follow_options *options, const norsim_config *config,
                      struct score *score, struct nsi_error *error)
{
    norsim_chip *chip = nsi_new_chip(check->part, config, NULL);
    struct follower *follower = chip ? follow_new(chip, check->capture, wiring, options) : NULL;
    bool ok = follower ? follow_run(follower, error) : nsi_fail_memory(error);
    if (ok) {
        const struct follow_totals *totals = follow_totals(follower);
        *score = (struct score){
            .agreeing = totals->agreeing_quad_bytes,
            .differing = totals->differing_bytes,
            .support = totals->fitting_frames + totals->agreeing_bytes,
            .confirmed = totals->agreeing_bytes > 0,
            .faults = norsim_count(chip, NORSIM_WARNING),
            .unfit = chip->state->traffic.frames - totals->fitting_frames,
        };
    }
    follow_free(follower);
    norsim_free(chip);
    return ok;
}

static bool try_wiring(struct check *check, const struct capture_wiring *wiring,
                       const norsim_config *config, struct score *score, struct nsi_error *error)
{
    struct follow_options options = check->follow;
    options.trial_frames = LANE_TRIAL_FRAMES;
    return run_trial(check, wiring, &options, config, score, error);
}

/* No opcode tells IO2 from IO3, but bytes that are read on one lane and on four do. */
static bool order_upper_lanes(struct check *check, const norsim_config *config,
                              struct nsi_error *error)
{
    struct capture_wiring *wiring = &check->wiring;
    for (unsigned role = CAPTURE_IO2; role <= CAPTURE_IO3; role++) {
        if (!check->survey.quad || wiring->channel[role] < 0 ||
            wiring->reason[role] == CAPTURE_BY_OPTION) {
            return true;
        }
    }
    struct capture_wiring swapped = *wiring;
    swapped.channel[CAPTURE_IO2] = wiring->channel[CAPTURE_IO3];
    swapped.channel[CAPTURE_IO3] = wiring->channel[CAPTURE_IO2];
    bool named = wiring->reason[CAPTURE_IO2] != CAPTURE_BY_ORDER;
    struct score as_is;
    struct score other;
    if (!try_wiring(check, wiring, config, &as_is, error)) {
        return false;
    }
    if (named && as_is.differing == 0) {
        return true;
    }
    if (!try_wiring(check, &swapped, config, &other, error)) {
        return false;
    }
    /* One byte may agree by chance, which must not hide a fault behind a label that is right. */
    uint64_t margin = named ? 2 : 1;
    if (other.differing < as_is.differing && other.agreeing >= as_is.agreeing + margin) {
        *wiring = swapped;
    } else if (named || as_is.agreeing <= other.agreeing) {
        return true;
    }
    wiring->reason[CAPTURE_IO2] = wiring->reason[CAPTURE_IO3] = CAPTURE_BY_DATA;
    return true;
}

static bool has_latency_code(const norsim_part *part)
{
    const struct nsi_command *fast_read = nsi_command_for(part, NSI_DOES_FAST_READ);
    return fast_read && fast_read->latency;
}

/* To have fewer faults is not enough, since a wrong guess can hide them. */
static bool explains_more(const struct score *one, const struct score *other)
{
    if (one->support != other->support) {
        return one->support > other->support && one->faults <= other->faults;
    }
    return one->confirmed && one->faults < other->faults;
}

/* Looks for an address mode and latency code at the start that do better than the defaults. */
static bool find_start(struct check *check, const norsim_config *config, struct nsi_error *error)
{
    struct survey survey = check->survey;
    struct follow_options options = check->follow;
    bool open_address = !survey.address_bytes && nsi_command_for(check->part, NSI_DOES_ENTER_WIDE);
    bool open_latency = options.latency == FOLLOW_NO_LATENCY && has_latency_code(check->part);
    options.survey = &survey;
    options.trial_frames = START_TRIAL_FRAMES;
    options.latency_is_guess = open_latency;
    struct score best = {0};
    if ((open_address || open_latency) &&
        !run_trial(check, &check->wiring, &options, config, &best, error)) {
        return false;
    }
    int codes = open_latency && (best.faults || best.unfit) ? 16 : 1;
    for (int guess = 1; guess < codes * (1 + open_address); guess++) {
        struct score score;
        if (open_latency) {
            options.latency = guess % codes ? guess % codes : FOLLOW_NO_LATENCY;
        }
        survey.address_bytes = guess >= codes ? 4 : survey.address_bytes;
        if (!run_trial(check, &check->wiring, &options, config, &score, error)) {
            return false;
        }
        if (explains_more(&score, &best)) {
            best = score;
            check->survey.address_bytes = survey.address_bytes;
            check->follow.latency = options.latency;
            check->follow.latency_is_guess = open_latency;
        }
    }
    return true;
}

bool check_open(struct check *check, const char *path, const struct check_options *options,
                struct nsi_error *error)
{
    bool given = options->part != NULL;
    check->capture = capture_open(path, &options->capture, error);
    if (!check->capture ||
        !capture_find_wiring(check->capture, &options->capture, given, &check->wiring, error) ||
        !survey_recording(check->capture, &check->wiring, !given, &check->survey, error)) {
        return false;
    }
    if (options->address_bytes) {
        check->survey.address_bytes = (uint8_t)options->address_bytes;
    }
    check->sized = true;
    check->part =
        given ? options->part : survey_part(&check->survey, &check->generic, &check->sized);
    check->follow = (struct follow_options){
        .survey = &check->survey, .latency = options->latency, .part_is_given = given};
    if (options->address_bytes == 4 && !nsi_command_for(check->part, NSI_DOES_ENTER_WIDE)) {
        return nsi_fail(error, "--address-bytes: the %s has no 4-byte mode", check->part->name);
    }
    if (options->latency != FOLLOW_NO_LATENCY && !has_latency_code(check->part)) {
        return nsi_fail(error, "--latency: the %s has no latency code; give --part",
                        check->part->name);
    }
    norsim_config config = options->config;
    config.quiet = true;
    if (!nsi_config_fits(check->part, &config)) {
        return nsi_fail(error, "--option: the %s does not have it", check->part->name);
    }
    return find_start(check, &config, error) && order_upper_lanes(check, &config, error);
}

void check_close(struct check *check)
{
    capture_close(check->capture);
    check->capture = NULL;
}

uint32_t check_extract(const struct check *check, const norsim_chip *chip,
                       struct contents *contents, FILE *file)
{
    uint32_t size = check->sized ? chip->size : NSI_GENERIC_MIN_SIZE;
    for (uint32_t start = 0, length = 0; contents_next_range(contents, &start, &length);) {
        while (size < start + length) {
            size *= 2;
        }
    }
    for (uint32_t address = 0; address < size; address += NSI_SECTOR) {
        uint8_t sector[NSI_SECTOR];
        (void)norsim_peek(chip, address, sector, sizeof sector);
        (void)fwrite(sector, 1, sizeof sector, file);
    }
    return size;
}
