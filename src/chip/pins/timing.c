/* The AC tables' limits on SCK, CS# and data. */
#include "chip/pins/private.h"

#define PS_PER_SECOND 1000000000000U

/* What a frame was, as far as the CS# high time after it cares. */
enum previous {
    NO_FRAME,
    OTHER_FRAME,
    OTHER_READ,
    ARRAY_READ,
    DDR_READ_WITH_IO3_RESET,
    PROGRAM_OR_ERASE,
    VOLATILE_WRITE,
};

static struct nsi_phrase time_text(uint64_t ps)
{
    unsigned fraction = (unsigned)(ps % 1000);
    unsigned long long ns = ps / 1000;
    return fraction % 10    ? nsi_phrase("%llu.%03u ns", ns, fraction)
           : fraction % 100 ? nsi_phrase("%llu.%02u ns", ns, fraction / 10)
           : fraction       ? nsi_phrase("%llu.%u ns", ns, fraction / 100)
                            : nsi_phrase("%llu ns", ns);
}

void nsi_raise_short(norsim_chip *chip, enum nsi_rule rule, const char *section, const char *what,
                     uint64_t ps, struct nsi_ac_time limit)
{
    nsi_raise_in(chip, rule, section, "%s is %s, and has to be at least %s (%s)", what,
                 time_text(ps).text, time_text(limit.ps).text, limit.symbol);
}

static enum nsi_ac_group frame_group(const norsim_chip *chip)
{
    const struct nsi_command *command = nsi_frame_command(chip);
    if (!chip->state->frame.known) {
        return NSI_AC_FAST_READ; /* the most lenient */
    }
    return command->kind != NSI_CMD_READ        ? NSI_AC_OTHER
           : command->data_lanes & NORSIM_DDR   ? NSI_AC_DDR
           : command->latency || command->dummy ? NSI_AC_FAST_READ
                                                : NSI_AC_READ;
}

void nsi_report_short(norsim_chip *chip, enum nsi_rule rule, const char *what, uint64_t ps,
                      struct nsi_ac_time limit)
{
    const struct nsi_ac *ac = chip->part->ac;
    if (nsi_pins_awake(chip->state) && nsi_first_in_frame(&chip->state->pins, rule)) {
        bool ddr = ac->ddr_section && frame_group(chip) == NSI_AC_DDR;
        nsi_raise_short(chip, rule, ddr ? ac->ddr_section : ac->section, what, ps, limit);
    }
}

/* A bench cannot make every rate exactly, so a limit is rounded down to a whole picosecond for
 * each half of the period. */
uint64_t nsi_least_period_ps(const norsim_chip *chip)
{
    const struct nsi_ac_clock *clock = &chip->part->ac->clock[frame_group(chip)];
    uint32_t limit_hz = chip->state->frame.limit_hz;
    if (!limit_hz || limit_hz == clock->mhz * 1000000U) {
        return clock->period_ps;
    }
    return PS_PER_SECOND / 2 / limit_hz * 2;
}

static void judge_pulses(norsim_chip *chip)
{
    const struct nsi_pins_frame *measured = &chip->state->pins.frame;
    const struct nsi_ac *ac = chip->part->ac;
    uint32_t least_ps = ac->clock[frame_group(chip)].pulse_ps;
    nsi_too_short(chip, NSI_RULE_CLOCK_PULSE, "the low time of SCK", measured->pulse_ps[NSI_RISING],
                  (struct nsi_ac_time){ac->low_symbol, least_ps});
    nsi_too_short(chip, NSI_RULE_CLOCK_PULSE, "the high time of SCK",
                  measured->pulse_ps[NSI_FALLING], (struct nsi_ac_time){ac->high_symbol, least_ps});
}

/* A clock that is too fast has short pulses too, and gets the one finding. */
static void judge_clock(norsim_chip *chip)
{
    struct nsi_pins_frame *measured = &chip->state->pins.frame;
    if (measured->period_ps == UINT64_MAX) {
        return;
    }
    uint64_t hz = PS_PER_SECOND / (measured->period_ps ? measured->period_ps : 1);
    measured->too_fast = measured->period_ps < nsi_least_period_ps(chip);
    uint32_t most_hz = measured->too_fast ? UINT32_MAX : chip->state->frame.limit_hz;
    nsi_frame_clock(chip, hz < most_hz ? (uint32_t)hz : most_hz);
    if (!measured->too_fast) {
        judge_pulses(chip);
    }
}

static struct nsi_ac_time least_high_time(const norsim_chip *chip)
{
    const struct nsi_ac *ac = chip->part->ac;
    const struct nsi_frame *frame = &chip->state->frame;
    unsigned next = frame->known ? nsi_frame_command(chip)->kind : NSI_CMD_UNKNOWN;
    struct nsi_ac_time special = {0};
    switch ((enum previous)chip->state->pins.previous) {
    case NO_FRAME:
        return special;
    case ARRAY_READ:
        special = next == NSI_CMD_READ && ac->high_between_reads.ps ? ac->high_between_reads
                                                                    : ac->high_after_read;
        break;
    case OTHER_READ:
        special = ac->high_after_read;
        break;
    case DDR_READ_WITH_IO3_RESET:
        special = ac->high_after_ddr;
        break;
    case PROGRAM_OR_ERASE:
        if (next == NSI_CMD_STATUS || next == NSI_CMD_REGISTER) {
            special = ac->high_before_status;
        } else if (nsi_frame_role(chip) == NSI_DOES_SUSPEND) {
            special = ac->high_before_suspend;
        }
        break;
    case VOLATILE_WRITE:
        special = ac->high_after_volatile;
        break;
    case OTHER_FRAME:
        break;
    }
    return special.ps ? special : ac->high;
}

/* The limits depend on the command, so the start of a frame is judged once its opcode is known. */
static void rate_frame(norsim_chip *chip)
{
    chip->state->pins.frame.rated = true;
    nsi_too_short(chip, NSI_RULE_CS_HIGH_TIME, "the high time of CS# before this frame",
                  chip->state->pins.frame.gap_ps, least_high_time(chip));
    judge_clock(chip);
}

static bool shortens(uint64_t *shortest_ps, uint64_t ps)
{
    bool shorter = ps < *shortest_ps;
    if (shorter) {
        *shortest_ps = ps;
    }
    return shorter;
}

void nsi_time_edge(norsim_chip *chip, enum nsi_edge edge)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    struct nsi_pins_frame *measured = &pins->frame;
    if (pins->unchecked) {
        return;
    }
    uint64_t half_ps = pins->now_ps - pins->clock_ps[!edge];
    bool shorter = false;
    if (edge == NSI_FALLING ? measured->rose : measured->fell) {
        shorter = shortens(&measured->pulse_ps[edge], half_ps);
        measured->last_ps[edge] = half_ps;
    }
    if (edge == NSI_FALLING) {
        measured->fell = true;
    } else if (measured->rose) {
        shorter |= shortens(&measured->period_ps, pins->now_ps - pins->clock_ps[NSI_RISING]);
    } else {
        measured->rose = true;
        nsi_too_short(chip, NSI_RULE_CS_SETUP_TIME, "the time from CS# low to SCK high",
                      pins->now_ps - pins->select_ps, chip->part->ac->select_setup);
    }
    if (measured->rated && shorter) {
        judge_clock(chip);
    } else if (!measured->rated && chip->state->frame.known) {
        rate_frame(chip);
    }
}

bool nsi_safe_half_periods(const norsim_chip *chip, uint64_t least_ps[2])
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    if (pins->unchecked) {
        least_ps[NSI_RISING] = least_ps[NSI_FALLING] = 0;
        return true;
    }
    uint64_t period_ps = nsi_least_period_ps(chip);
    uint64_t pulse_ps = chip->part->ac->clock[frame_group(chip)].pulse_ps;
    uint64_t low_ps = pins->frame.last_ps[NSI_RISING];
    uint64_t high_ps = pins->frame.last_ps[NSI_FALLING];
    if (!pins->frame.rated || pins->frame.too_fast || low_ps < pulse_ps || high_ps < pulse_ps) {
        return false;
    }
    /* The shorter half gets no more than it has had, and the other makes up the period. */
    uint64_t shorter_ps = low_ps < high_ps ? low_ps : high_ps;
    shorter_ps = shorter_ps < period_ps / 2 ? shorter_ps : period_ps / 2;
    least_ps[low_ps < high_ps ? NSI_RISING : NSI_FALLING] = shorter_ps;
    least_ps[low_ps < high_ps ? NSI_FALLING : NSI_RISING] = period_ps - shorter_ps;
    return high_ps >= least_ps[NSI_FALLING];
}

void nsi_time_select(norsim_chip *chip)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    /* An edge of the frame before is a matter of its own hold time. */
    if (pins->now_ps - pins->rise_ps < pins->now_ps - pins->deselect_ps) {
        nsi_too_short(chip, NSI_RULE_CS_HOLD_TIME, "the time from SCK high to CS# low",
                      pins->now_ps - pins->rise_ps, chip->part->ac->idle_hold);
    }
}

void nsi_time_idle_edge(norsim_chip *chip)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    if (pins->previous != NO_FRAME) {
        nsi_too_short(chip, NSI_RULE_CS_SETUP_TIME, "the time from CS# high to SCK high",
                      pins->now_ps - pins->deselect_ps, chip->part->ac->idle_setup);
    }
}

static enum previous frame_class(const norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    const struct nsi_command *command = nsi_frame_command(chip);
    if (!frame->known) {
        return OTHER_FRAME;
    }
    switch (command->kind) {
    case NSI_CMD_READ:
        return frame_group(chip) == NSI_AC_DDR && chip->state->modes.io3_resets
                   ? DDR_READ_WITH_IO3_RESET
                   : ARRAY_READ;
    case NSI_CMD_PROGRAM:
    case NSI_CMD_ERASE:
        return PROGRAM_OR_ERASE;
    case NSI_CMD_CONTROL:
        return command->needs & NSI_NEEDS_ANY_ENABLE && frame->armed & NSI_ARMED_VOLATILE
                   ? VOLATILE_WRITE
                   : OTHER_FRAME;
    default: {
        /* Waking is a read only once the host clocks the ID out. */
        bool sent = frame->phase == NSI_PHASE_OUT && (frame->count || frame->left != 8);
        return command->role == NSI_DOES_WAKE && !sent ? OTHER_FRAME : OTHER_READ;
    }
    }
}

void nsi_time_deselect(norsim_chip *chip)
{
    struct nsi_frame *frame = &chip->state->frame;
    struct nsi_pins_state *pins = &chip->state->pins;
    const struct nsi_ac *ac = chip->part->ac;
    if (!pins->frame.rose) {
        pins->previous = NO_FRAME;
        return;
    }
    if (!pins->frame.rated) {
        rate_frame(chip);
    }
    pins->previous = (uint8_t)frame_class(chip);

    /* 002-00497 8.4: without tRCH "the Software Reset will not be executed". */
    uint64_t held_ps = pins->now_ps - pins->clock_ps[NSI_RISING];
    bool resets = nsi_frame_role(chip) == NSI_DOES_RESET && !frame->blocked && !frame->lacks;
    if (resets && nsi_too_short(chip, NSI_RULE_CS_HOLD_TIME,
                                "software reset ignored: the time from SCK high to CS# high",
                                held_ps, ac->select_hold_reset)) {
        frame->refused = true;
    }
    nsi_too_short(chip, NSI_RULE_CS_HOLD_TIME, "the time from SCK high to CS# high", held_ps,
                  ac->select_hold);
}

uint8_t nsi_time_sample(norsim_chip *chip, uint8_t lines, bool ddr)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    struct nsi_ac_time limit = chip->part->ac->data_setup;
    if (pins->unchecked) {
        return 0;
    }
    uint8_t late = 0;
    uint64_t shortest_ps = limit.ps;
    for (unsigned line = 0; lines >> line; line++) {
        uint64_t steady_ps = pins->now_ps - pins->change_ps[line];
        if (lines >> line & 1 && steady_ps < limit.ps) {
            late |= (uint8_t)(1U << line);
            shortens(&shortest_ps, steady_ps);
        }
    }
    if (NSI_UNLIKELY(late)) {
        struct nsi_phrase what = nsi_phrase("the set-up time of %s", nsi_lines_text(late).text);
        nsi_report_short(chip, NSI_RULE_SETUP_TIME, what.text, shortest_ps, limit);
    }
    pins->sampled = lines;
    pins->sampled_ddr = ddr;
    pins->sample_ps = pins->now_ps;
    return late;
}

void nsi_time_early_change(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    struct nsi_phrase what = nsi_phrase("the hold time of %s", nsi_lines_text(pins->early).text);
    pins->early = 0;
    nsi_too_short(chip, NSI_RULE_HOLD_TIME, what.text, pins->early_ps - pins->sample_ps,
                  chip->part->ac->data_hold);
}

/* In SDR, data that changes on the opposite edge meets the hold time whatever the table says. That
 * edge may come in a later call at the same instant, or, at the end of mode 3, be only imagined. */
void nsi_time_change(norsim_chip *chip, uint8_t lines)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    uint64_t held_ps = pins->now_ps - pins->sample_ps;
    if (held_ps >= chip->part->ac->data_hold.ps) {
        pins->sampled = 0;
        return;
    }
    if (!pins->sampled_ddr && (!pins->sck || held_ps + 1 >= pins->frame.last_ps[NSI_FALLING])) {
        return;
    }
    pins->early |= lines;
    pins->early_ps = pins->now_ps;
    if (pins->sampled_ddr || !held_ps) {
        nsi_time_early_change(chip);
    }
}
