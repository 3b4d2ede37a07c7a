/* Draws the clocks of the other ways in as a legal waveform. Those take no time around CS#, so
 * where the AC table needs some it is put in, and what follows comes that much later. */
#include "tool/vcd/vcd.h"

#include "chip/bus.h"
#include "chip/part.h"
#include "tool/vcd/trace.h"
#include "util/file.h"

#include <norsim/pins.h>

#include <stdlib.h>

#define PS_PER_SECOND 1000000000000U

enum {
    IO = 0xF,
    COARSEST_UNIT_PS = 10000,
    /* No AC table wants more between frames, or around a change of WP# or a reset input. */
    BETWEEN_FRAMES_PS = 130000,
    AROUND_CONTROL_PS = 100000,
    /* An edge that the timescale cannot place exactly is off by at most this part of a step. */
    STEP_PARTS = 8,
};

struct instant {
    uint64_t ns;
    uint32_t ps;
};

struct nsi_vcd {
    struct nsi_observer observer; /* first, so that a callback can cast it */
    struct nsi_output_file output;
    struct nsi_trace trace;
    norsim_chip *chip;
    struct instant drawn; /* the chip's time that the trace has reached */
    struct nsi_lines host;
    struct nsi_lines sent; /* by the chip */
    uint8_t low_pins;
    bool rose;        /* SCK has, in this frame */
    uint64_t tail_ps; /* how long the data has to outlast the last falling edge */

    /* In the trace's time. */
    uint64_t select_ps;
    uint64_t deselect_ps;
    uint64_t rise_ps;
    uint64_t control_ps;

    uint32_t unit_ps;
    uint64_t fitted; /* the kind of clock that the unit was last fitted to */
};

static struct instant instant_of(struct nsi_time time)
{
    return (struct instant){time.ns, (uint32_t)((uint64_t)time.fraction * 1000 >> 32)};
}

static void catch_up(struct nsi_vcd *vcd)
{
    struct instant now = instant_of(vcd->chip->state->now);
    if (now.ns > vcd->drawn.ns) {
        nsi_trace_ns(&vcd->trace, now.ns - vcd->drawn.ns - 1);
        nsi_trace_ps(&vcd->trace, 1000 + now.ps - vcd->drawn.ps);
    } else if (now.ns == vcd->drawn.ns && now.ps > vcd->drawn.ps) {
        nsi_trace_ps(&vcd->trace, now.ps - vcd->drawn.ps);
    }
    vcd->drawn = now;
}

static void leave_time(struct nsi_vcd *vcd, uint64_t since_ps, uint64_t least_ps)
{
    uint64_t passed_ps = vcd->trace.now_ps - since_ps;
    if (passed_ps < least_ps) {
        nsi_trace_ps(&vcd->trace, least_ps - passed_ps);
    }
}

static void set_wire(struct nsi_vcd *vcd, unsigned pin, bool high)
{
    vcd->trace.wires.level = (uint8_t)((vcd->trace.wires.level & ~pin) | (high ? pin : 0));
}

static void set_lines(struct nsi_vcd *vcd, struct nsi_lines host, struct nsi_lines sent)
{
    unsigned resting = (vcd->low_pins & 1U << NORSIM_WP ? 0U : NORSIM_PIN_IO2) |
                       (vcd->low_pins & 1U << NORSIM_IO3_RESET ? 0U : NORSIM_PIN_IO3);
    unsigned undriven = IO & ~(unsigned)(host.drive | sent.drive);
    unsigned level = (host.level & host.drive) | (sent.level & sent.drive) | (resting & undriven);
    unsigned clash = host.drive & sent.drive & (host.level ^ sent.level);
    struct nsi_wires *wires = &vcd->trace.wires;
    wires->level = (uint8_t)((wires->level & ~(unsigned)IO) | level);
    wires->odd = (uint8_t)(clash | (undriven & (NORSIM_PIN_IO0 | NORSIM_PIN_IO1)));
    vcd->host = host;
    vcd->sent = sent;
}

/* Whether rounding to `unit_ps` keeps the clock's shape, and its side of the command's limit. */
static bool unit_suits(uint64_t unit_ps, uint64_t hz, unsigned steps, uint64_t least_ps)
{
    uint64_t period_ps = PS_PER_SECOND / hz;
    uint64_t shortest_ps = period_ps / unit_ps * unit_ps;
    if (PS_PER_SECOND % (hz * steps * unit_ps) == 0) {
        return true;
    }
    return unit_ps * steps * STEP_PARTS <= period_ps &&
           (shortest_ps >= least_ps || shortest_ps + unit_ps < least_ps);
}

static void fit_unit(struct nsi_vcd *vcd, bool centred)
{
    const struct nsi_state *state = vcd->chip->state;
    uint64_t kind = (uint64_t)state->clock_hz << 32 | state->frame.limit_hz | centred;
    if (kind == vcd->fitted) {
        return;
    }
    vcd->fitted = kind;
    uint64_t least_ps = nsi_least_period_ps(vcd->chip);
    while (vcd->unit_ps > 1 &&
           !unit_suits(vcd->unit_ps, state->clock_hz, centred ? 4 : 2, least_ps)) {
        vcd->unit_ps /= 10;
    }
}

static void on_clock(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_clock_event *clock)
{
    struct nsi_vcd *vcd = (struct nsi_vcd *)self;
    struct nsi_trace *trace = &vcd->trace;
    const struct nsi_state *state = chip->state;
    catch_up(vcd);
    uint64_t fraction = (uint64_t)state->now.fraction + state->period.fraction;
    struct instant end = instant_of(
        (struct nsi_time){state->now.ns + state->period.ns + (fraction >> 32), (uint32_t)fraction});
    uint64_t period_ps = (end.ns - vcd->drawn.ns) * 1000 + end.ps - vcd->drawn.ps;
    uint64_t low_ps = period_ps / 2;
    vcd->drawn = end;

    bool ddr = clock->host_ddr || clock->chip_ddr;
    uint64_t lead_ps = ddr || vcd->tail_ps ? low_ps / 2 : 0;
    fit_unit(vcd, lead_ps);
    if (!vcd->rose) {
        const struct nsi_ac *ac = chip->part->ac;
        bool selected = !(trace->wires.level & NORSIM_PIN_CS_N);
        uint64_t setup_ps = selected ? ac->select_setup.ps : ac->idle_setup.ps;
        leave_time(vcd, (selected ? vcd->select_ps : vcd->deselect_ps) - low_ps, setup_ps);
    }
    nsi_trace_ps(trace, lead_ps);
    set_lines(vcd, clock->host[0], clock->chip[0]);
    nsi_trace_ps(trace, low_ps - lead_ps);
    set_wire(vcd, NORSIM_PIN_SCK, true);
    vcd->rise_ps = trace->now_ps;
    vcd->rose = true;

    vcd->tail_ps = ddr ? low_ps / 2 : 0;
    nsi_trace_ps(trace, vcd->tail_ps);
    set_lines(vcd, clock->host[ddr], clock->chip[ddr]);
    nsi_trace_ps(trace, period_ps - low_ps - vcd->tail_ps);
    set_wire(vcd, NORSIM_PIN_SCK, false);
}

static void draw_select(struct nsi_vcd *vcd, bool selected)
{
    const struct nsi_ac *ac = vcd->chip->part->ac;
    nsi_trace_ps(&vcd->trace, vcd->tail_ps);
    if (selected) {
        leave_time(vcd, vcd->deselect_ps, BETWEEN_FRAMES_PS);
        leave_time(vcd, vcd->control_ps, ac->protect_setup.ps);
        leave_time(vcd, vcd->rise_ps, ac->idle_hold.ps);
        vcd->select_ps = vcd->trace.now_ps;
    } else {
        leave_time(vcd, vcd->select_ps, vcd->rose ? 0 : COARSEST_UNIT_PS);
        leave_time(vcd, vcd->rise_ps, ac->select_hold.ps);
        leave_time(vcd, vcd->rise_ps,
                   nsi_frame_role(vcd->chip) == NSI_DOES_RESET ? ac->select_hold_reset.ps : 0);
        vcd->deselect_ps = vcd->trace.now_ps;
    }
    vcd->rose = false;
    vcd->tail_ps = 0;
    set_wire(vcd, NORSIM_PIN_CS_N, !selected);
    set_lines(vcd, (struct nsi_lines){0}, (struct nsi_lines){0});
}

static void draw_controls(struct nsi_vcd *vcd, unsigned low_pins)
{
    if (low_pins != vcd->low_pins) {
        leave_time(vcd, vcd->deselect_ps, AROUND_CONTROL_PS);
        leave_time(vcd, vcd->control_ps, AROUND_CONTROL_PS);
        vcd->control_ps = vcd->trace.now_ps;
    }
    vcd->low_pins = (uint8_t)low_pins;
    set_wire(vcd, NORSIM_PIN_RESET_N, !(low_pins & 1U << NORSIM_RESET));
    set_lines(vcd, vcd->host, vcd->sent);
}

static void on_signal(struct nsi_observer *self, norsim_chip *chip, enum nsi_signal signal,
                      unsigned value)
{
    struct nsi_vcd *vcd = (struct nsi_vcd *)self;
    (void)chip;
    if (signal == NSI_SIGNAL_SELECT) {
        catch_up(vcd);
        draw_select(vcd, value);
    } else if (signal == NSI_SIGNAL_CONTROL) {
        catch_up(vcd);
        draw_controls(vcd, value);
    }
}

static void leave_chip(struct nsi_observer *self, norsim_chip *chip)
{
    struct nsi_vcd *vcd = (struct nsi_vcd *)self;
    (void)chip;
    catch_up(vcd);
    if (!(vcd->trace.wires.level & NORSIM_PIN_CS_N)) {
        draw_select(vcd, false);
    }
    vcd->chip = NULL;
}

struct nsi_vcd *nsi_open_vcd(const char *path, struct nsi_error *error)
{
    struct nsi_vcd *vcd = calloc(1, sizeof *vcd);
    if (!vcd) {
        nsi_fail_memory(error);
        return NULL;
    }
    if (!nsi_create_output(&vcd->output, path, error) || !nsi_open_trace(&vcd->trace, error)) {
        nsi_free_vcd(vcd);
        return NULL;
    }
    vcd->unit_ps = COARSEST_UNIT_PS;
    set_wire(vcd, NORSIM_PIN_CS_N, true);
    draw_controls(vcd, 0);
    return vcd;
}

void nsi_attach_vcd(struct nsi_vcd *vcd, norsim_chip *chip)
{
    nsi_detach_vcd(vcd);
    vcd->chip = chip;
    vcd->drawn = instant_of(chip->state->now);
    vcd->fitted = 0;
    vcd->observer =
        (struct nsi_observer){.clock = on_clock, .signal = on_signal, .release = leave_chip};
    draw_controls(vcd, chip->state->low_pins);
    nsi_observe(chip, &vcd->observer);
}

void nsi_detach_vcd(struct nsi_vcd *vcd)
{
    if (vcd->chip) {
        nsi_unobserve(vcd->chip, &vcd->observer);
        leave_chip(&vcd->observer, vcd->chip);
    }
}

bool nsi_finish_vcd(struct nsi_vcd *vcd, struct nsi_error *error)
{
    nsi_detach_vcd(vcd);
    /* A change shows only if time follows it. */
    leave_time(vcd, vcd->deselect_ps, BETWEEN_FRAMES_PS);
    leave_time(vcd, vcd->control_ps, AROUND_CONTROL_PS);
    if (!nsi_write_trace(&vcd->trace, vcd->unit_ps, vcd->output.file, error)) {
        return nsi_fail(error, "%s: %s", vcd->output.path, error->text);
    }
    return nsi_commit_output(&vcd->output, error);
}

void nsi_free_vcd(struct nsi_vcd *vcd)
{
    if (vcd) {
        nsi_detach_vcd(vcd);
        nsi_close_trace(&vcd->trace);
        nsi_discard_output(&vcd->output);
        free(vcd);
    }
}
