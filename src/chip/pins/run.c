/* The fast path of the pins. While a host only clocks an array read, and no faster than is safe,
 * each edge takes its output from a table. The decoder catches up when anything else happens. */
#include "chip/core/clock.h"
#include "chip/pins/private.h"

enum {
    FIRST_RUN_BYTES = 4,
    /* An edge may come this many bits of picoseconds late, so that a whole run cannot overflow. */
    LATE_BITS = 52,
};

/* Fills in what is driven after each edge. `hold` is how many edges a value lasts. */
static inline void spread(uint8_t *restrict levels, const uint8_t *restrict data, size_t length,
                          unsigned width, unsigned hold)
{
    const unsigned edges = 8 / width * hold;
    const unsigned lowest_line = width == 1;
    for (size_t i = 0; i < length; i++) {
        for (unsigned edge = 0; edge < edges; edge++) {
            unsigned bits = data[i] >> (8 - width - edge / hold * width) & ((1U << width) - 1);
            levels[i * edges + edge] = (uint8_t)(bits << lowest_line);
        }
    }
}

/* Constant arguments let the compiler unroll the common cases. */
static void fill_levels(uint8_t *levels, const uint8_t *data, size_t length, unsigned lanes)
{
    if (lanes == NORSIM_X4) {
        spread(levels, data, length, 4, 2);
    } else if (lanes == (NORSIM_X4 | NORSIM_DDR)) {
        spread(levels, data, length, 4, 1);
    } else if (lanes == NORSIM_X1) {
        spread(levels, data, length, 1, 2);
    } else {
        spread(levels, data, length, nsi_width(lanes), lanes & NORSIM_DDR ? 1 : 2);
    }
}

void nsi_try_run(norsim_chip *chip)
{
    const struct nsi_frame *frame = &chip->state->frame;
    struct nsi_pins_state *pins = &chip->state->pins;
    struct nsi_pins_run *run = &pins->run;
    if (frame->left != 8 || !pins->out_drive || (pins->drive & pins->out_drive) ||
        chip->state->deadline_ns != NSI_NEVER || !nsi_safe_half_periods(chip, run->least_ps)) {
        return;
    }
    if (pins->now_ps - pins->pause_ps < chip->part->ac->pause_setup.ps) {
        return; /* the next edge may miss the set-up time of HOLD# */
    }

    /* Runs grow with the frame, so that a short read wastes little. */
    unsigned byte_edges = 2 * nsi_byte_clocks(frame->lanes);
    size_t length = NSI_RUN_EDGES / byte_edges;
    if (frame->count < length && FIRST_RUN_BYTES + 2 * frame->count < length) {
        length = FIRST_RUN_BYTES + 2 * (size_t)frame->count;
    }
    uint8_t data[NSI_RUN_EDGES / 2];
    if (!nsi_output_ahead(chip, data, length)) {
        return;
    }
    fill_levels(run->levels, data, length, frame->lanes);

    /* A read on one lane ignores SI. */
    uint8_t heeded = frame->lanes == NORSIM_X1 ? NSI_ALL_PINS & ~NORSIM_PIN_IO0 : NSI_ALL_PINS;
    uint8_t driven = pins->drive & heeded;
    run->care = nsi_pack_pins((norsim_pins){driven & ~pins->unknown, heeded, driven, 0});
    uint32_t host = nsi_pack_pins((norsim_pins){pins->level, pins->drive, pins->unknown, 0});
    run->expected[NSI_FALLING] = host & run->care;
    run->expected[NSI_RISING] = run->expected[NSI_FALLING] | NORSIM_PIN_SCK;
    run->drive = nsi_pack_pins((norsim_pins){.drive = pins->out_drive});
    run->edge_ps[NSI_FALLING] = pins->caller_ps;
    run->idle_done = UINT32_MAX;
    run->done = 0;
    /* The last falling edge puts out a byte that the table lacks. */
    run->edges = (uint32_t)length * byte_edges - 1;
    pins->sampled = 0;
}

static void replay_edges(norsim_chip *chip, uint32_t edges)
{
    const struct nsi_pins_state *pins = &chip->state->pins;
    const struct nsi_lines host = {pins->level & NSI_IO, pins->drive & NSI_IO};
    unsigned lanes = chip->state->frame.lanes;
    unsigned byte_edges = 2 * nsi_byte_clocks(lanes);
    while (edges >= 2) {
        size_t bytes = nsi_shift_bytes(chip, lanes, NULL, NULL, edges / byte_edges);
        if (bytes) {
            edges -= (uint32_t)bytes * byte_edges;
        } else {
            nsi_rise(chip, host);
            nsi_fall(chip, host);
            edges -= 2;
        }
    }
    if (edges) {
        nsi_rise(chip, host);
    }
}

void nsi_end_run(norsim_chip *chip)
{
    struct nsi_pins_state *pins = &chip->state->pins;
    struct nsi_pins_run *run = &pins->run;
    run->edges = 0;
    if (nsi_pins_in_frame(chip->state)) {
        replay_edges(chip, run->done);
    }
    if (run->done) {
        for (unsigned edge = NSI_RISING; edge <= NSI_FALLING; edge++) {
            pins->clock_ps[edge] = pins->now_ps + (run->edge_ps[edge] - pins->caller_ps);
        }
        pins->rise_ps = pins->clock_ps[NSI_RISING];
        pins->sck = run->done % 2;
        pins->level |= pins->sck ? NORSIM_PIN_SCK : 0;
        pins->out_level = run->levels[run->done];
    }

    uint64_t elapsed_ps = nsi_run_reached_ps(run) - pins->caller_ps;
    pins->caller_ps += elapsed_ps;
    pins->now_ps += elapsed_ps;
    uint64_t least_ps = pins->unchecked ? (uint64_t)run->done / 2 * nsi_fastest_period_ps(chip) : 0;
    nsi_pass_ps(chip, elapsed_ps > least_ps ? elapsed_ps : least_ps);
    pins->chip_ns = chip->state->now.ns;
}

static __attribute__((noinline)) norsim_pins leave_path(norsim_chip *chip, uint32_t host,
                                                        uint64_t time_ps)
{
    struct nsi_pins_run *run = &chip->state->pins.run;
    if (run->edges) {
        bool idle = (host & run->care) == run->expected[~run->done & 1];
        uint64_t since_ps = time_ps - run->edge_ps[~run->done & 1];
        if (idle && !(since_ps >> LATE_BITS)) {
            run->idle_ps = time_ps;
            run->idle_done = run->done;
            return nsi_unpack_pins(run->drive | run->levels[run->done]);
        }
        nsi_end_run(chip);
    }
    return nsi_unpack_pins(nsi_step_pins(chip, host, time_ps));
}

norsim_pins norsim_drive(norsim_chip *chip, norsim_pins host, uint64_t time_ps)
{
    struct nsi_pins_run *run = &chip->state->pins.run;
    uint32_t word = nsi_pack_pins(host);
    size_t done = run->done;
    size_t edge = done & 1;
    if (NSI_UNLIKELY(done >= run->edges || (word & run->care) != run->expected[edge] ||
                     (time_ps - run->edge_ps[edge ^ 1] - run->least_ps[edge]) >> LATE_BITS)) {
        return leave_path(chip, word, time_ps);
    }
    run->edge_ps[edge] = time_ps;
    run->done = (uint32_t)done + 1;
    return nsi_unpack_pins(run->drive | run->levels[done + 1]);
}
