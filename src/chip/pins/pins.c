/* The pin way in: turns changes of level into the decoder's frames and edges. */
#include "chip/core/clock.h"
#include "chip/pins/private.h"

/* Longer than any time in an AC table. */
#define LONG_AGO_PS ((uint64_t)1 << 40)

/* Moves the pins' own time, and returns how far the chip's has to follow. */
static uint64_t take_time(norsim_chip *chip, uint64_t time_ps)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    uint64_t elapsed_ps = time_ps - pins->caller_ps;
    uint64_t waited_ns = chip->state->now.ns - pins->chip_ns;
    if (!pins->started || elapsed_ps > INT64_MAX) {
        elapsed_ps = 0;
        waited_ns = LONG_AGO_PS;
    }
    uint64_t waited_ps = waited_ns < LONG_AGO_PS / 1000 ? waited_ns * 1000 : LONG_AGO_PS;
    pins->started = true;
    pins->caller_ps = time_ps;
    pins->now_ps += waited_ps + elapsed_ps;
    return elapsed_ps;
}

/* IO3 may have turned into a reset input on the way, with no change on any pin. */
static uint64_t pass_blind_time(norsim_chip *chip, uint64_t elapsed_ps)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    uint64_t blind_ps = nsi_io3_blind_ps(chip);
    uint64_t high_ps = pins->now_ps - pins->deselect_ps;
    if (!blind_ps || high_ps < blind_ps) {
        return elapsed_ps;
    }
    uint64_t rest_ps = high_ps - blind_ps < elapsed_ps ? high_ps - blind_ps : elapsed_ps;
    nsi_pass_ps(chip, elapsed_ps - rest_ps);
    nsi_update_controls(chip);
    return rest_ps;
}

/* Stores the host's pins, and returns those that changed. */
static uint8_t take_levels(norsim_chip *chip, norsim_pins host)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    uint8_t drive = host.drive & NSI_ALL_PINS;
    uint8_t unknown = host.unknown & drive;
    uint8_t level = (uint8_t)(host.level & drive & ~unknown);
    uint8_t changed = (level ^ pins->level) | (drive ^ pins->drive) | (unknown ^ pins->unknown);
    uint8_t lost = (uint8_t)(pins->drive & ~pins->unknown & (~drive | unknown) & ~NSI_IO);
    pins->level = level;
    pins->drive = drive;
    pins->unknown = unknown;
    if (NSI_UNLIKELY(lost)) {
        nsi_note_lost_levels(chip, lost);
    }
    for (unsigned line = 0; line < 4; line++) {
        if (changed >> line & 1) {
            pins->change_ps[line] = pins->now_ps;
        }
    }
    return changed;
}

/* Follows SCK, and says whether it had an edge. While it is X or floats it keeps its last level,
 * but between frames it is free to come back at either. */
static bool take_clock(struct nsi_pins_state *pins)
{
    if (!(pins->drive & ~pins->unknown & NORSIM_PIN_SCK)) {
        pins->sck_known = pins->sck_known && pins->selected;
        return false;
    }
    bool sck = pins->level & NORSIM_PIN_SCK;
    bool edge = pins->sck_known && sck != pins->sck;
    pins->sck = sck;
    pins->sck_known = true;
    return edge;
}

static void put_output(norsim_chip *chip)
{
    struct nsi_lines lines = nsi_output(chip);
    chip->state->pins.out_level = lines.level & lines.drive;
    chip->state->pins.out_drive = lines.drive;
}

static struct nsi_lines sample(norsim_chip *chip)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    uint8_t lines = nsi_sampled_lines(chip);
    if (!lines) {
        return (struct nsi_lines){pins->level & NSI_IO, pins->drive & NSI_IO};
    }
    bool ddr = chip->state->frame.lanes & NORSIM_DDR;
    return nsi_sample_inputs(chip, lines, nsi_time_sample(chip, lines, ddr));
}

/* Without a time base, polling has to move the time, or the chip would stay busy for ever. */
static void stretch_clock(norsim_chip *chip)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    uint64_t least_ps = nsi_fastest_period_ps(chip);
    uint64_t period_ps = pins->now_ps - pins->clock_ps[NSI_RISING];
    if (period_ps < least_ps) {
        nsi_pass_ps(chip, least_ps - period_ps);
    }
}

static void rise(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (!nsi_pins_in_frame(chip->state)) {
        nsi_time_idle_edge(chip);
        return;
    }
    nsi_check_controls_at_edge(chip);
    if (pins->paused) {
        return;
    }
    if (pins->unchecked) {
        stretch_clock(chip);
    }
    bool ddr = nsi_rise(chip, sample(chip));
    nsi_time_edge(chip, NSI_RISING);
    pins->clock_ps[NSI_RISING] = pins->now_ps;
    if (ddr) {
        put_output(chip);
    }
}

static void fall(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (!nsi_pins_in_frame(chip->state) || pins->paused) {
        return;
    }
    if (chip->state->frame.half) {
        nsi_fall(chip, sample(chip));
    }
    nsi_time_edge(chip, NSI_FALLING);
    pins->clock_ps[NSI_FALLING] = pins->now_ps;
    put_output(chip);
}

/* Stands in for a host that cannot wait. */
static void skip_delays(norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    const uint64_t ends_ns[] = {state->ready_ns, state->writable_ns, state->password_ns};
    for (size_t i = 0; i < NSI_COUNT(ends_ns); i++) {
        if (ends_ns[i] > state->now.ns && ends_ns[i] <= NSI_LAST_NS) {
            nsi_reach(chip, ends_ns[i]);
        }
    }
}

static void begin_frame(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (pins->unchecked) {
        skip_delays(chip);
    }
    pins->frame = (struct nsi_pins_frame){
        .gap_ps = pins->now_ps - pins->deselect_ps,
        .period_ps = UINT64_MAX,
        .pulse_ps = {UINT64_MAX, UINT64_MAX},
        .last_ps = {UINT64_MAX, UINT64_MAX},
    };
    pins->select_ps = pins->now_ps;
    pins->selected = true;
    if (chip->state->frame.phase == NSI_PHASE_DESELECTED) {
        nsi_begin_frame(chip, 0);
    }
    nsi_time_select(chip);
}

static void end_frame(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    if (nsi_pins_in_frame(chip->state)) {
        /* In mode 3 the last clock has no falling edge, yet the host has had its data. */
        if (chip->state->frame.half) {
            nsi_fall(chip, (struct nsi_lines){pins->level & NSI_IO, pins->drive & NSI_IO});
        }
        nsi_check_controls_at_end(chip);
        nsi_time_deselect(chip);
        nsi_end_frame(chip);
    }
    pins->deselect_ps = pins->now_ps;
    pins->selected = false;
    pins->paused = false;
    pins->out_level = 0;
    pins->out_drive = 0;
}

uint32_t nsi_step_pins(norsim_chip *chip, uint32_t host, uint64_t time_ps)
{
    struct nsi_state *state = chip->state;
    struct nsi_pins_state *pins = &state->pins;
    uint64_t elapsed_ps = take_time(chip, time_ps);
    if (NSI_UNLIKELY(pins->early) && pins->now_ps != pins->early_ps) {
        nsi_time_early_change(chip);
    }
    if (!pins->selected) {
        elapsed_ps = pass_blind_time(chip, elapsed_ps);
    }

    uint8_t changed = take_levels(chip, nsi_unpack_pins(host));
    bool edge = take_clock(pins);
    bool rises = edge && pins->sck;
    bool falls = edge && !pins->sck;
    bool selected = nsi_pin_low(pins, NORSIM_PIN_CS_N);

    /* As in the other ways in, what a clock causes happens at the time when that clock starts. */
    if (!rises || changed & ~(NORSIM_PIN_SCK | NORSIM_PIN_IO0 | NORSIM_PIN_IO1)) {
        nsi_pass_ps(chip, elapsed_ps);
        elapsed_ps = 0;
    }
    if (changed & pins->sampled) {
        nsi_time_change(chip, changed & pins->sampled);
    }
    if (falls) {
        pins->early = 0;
        fall(chip);
    }
    if (selected != pins->selected) {
        (selected ? begin_frame : end_frame)(chip);
    }
    nsi_update_controls(chip);
    nsi_update_pause(chip, changed & NORSIM_PIN_IO3, !pins->sck || rises);
    if (rises) {
        rise(chip);
        pins->rise_ps = pins->now_ps;
        nsi_pass_ps(chip, elapsed_ps);
    }
    pins->chip_ns = state->now.ns;

    if (!nsi_pins_in_frame(state) || pins->paused || state->frame.lost) {
        return 0;
    }
    if (falls && state->frame.phase == NSI_PHASE_OUT) {
        nsi_try_run(chip);
    }
    return nsi_pack_pins((norsim_pins){.level = pins->out_level, .drive = pins->out_drive});
}

void norsim_check_pin_timing(norsim_chip *chip, bool on)
{
    nsi_pins_catch_up(chip);
    chip->state->pins.unchecked = !on;
}
