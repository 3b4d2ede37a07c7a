#include "chip/bus/stream.h"

#include "chip/core/clock.h"
#include "chip/pins/pins.h"

enum {
    LONGEST_RUN = 1 << 28 /* bytes or clocks at once, so that the clocks fit nsi_pass_clocks() */
};

static bool is_selected(const norsim_chip *chip)
{
    return chip->state->frame.phase != NSI_PHASE_DESELECTED;
}

void norsim_select(norsim_chip *chip)
{
    if (!is_selected(chip)) {
        nsi_begin_frame(chip, 0);
    }
}

void norsim_deselect(norsim_chip *chip)
{
    nsi_pins_catch_up(chip);
    if (is_selected(chip)) {
        nsi_end_frame(chip);
    }
}

/* Fills in what the chip does during the clock. */
static void run_clock(norsim_chip *chip, struct nsi_clock_event *clock)
{
    if (is_selected(chip)) {
        nsi_frame_clock(chip, chip->state->clock_hz);
        clock->chip[0] = clock->chip[1] = nsi_output(chip);
        clock->chip_ddr = nsi_rise(chip, clock->host[0]);
        if (clock->chip_ddr) {
            clock->chip[1] = nsi_output(chip);
            nsi_fall(chip, clock->host[1]);
        }
    }
    NSI_NOTIFY(chip, clock, clock);
    nsi_pass_clocks(chip, 1);
}

/* The top `bits` bits of one byte, clock by clock. */
static void clock_bits(norsim_chip *chip, unsigned lanes, const uint8_t *tx, uint8_t *rx,
                       unsigned bits)
{
    unsigned width = nsi_width(lanes);
    unsigned edges = lanes & NORSIM_DDR ? 2 : 1;
    unsigned lines = (1U << width) - 1;
    uint8_t drive = (uint8_t)(tx || width == 1 ? lines : 0);
    unsigned sent = tx ? *tx : 0;
    unsigned received = 0;
    for (unsigned done = 0; done < bits; done += width * edges) {
        struct nsi_clock_event clock = {.host_ddr = edges == 2};
        for (unsigned edge = 0; edge < 2; edge++) {
            unsigned place = 8 - done - width * (1 + edge % edges);
            clock.host[edge] = (struct nsi_lines){(uint8_t)(sent >> place & lines), drive};
        }
        run_clock(chip, &clock);
        for (unsigned edge = 0; edge < edges; edge++) {
            struct nsi_lines out = clock.chip[edge];
            unsigned level = out.level | (chip->state->floating & ~(unsigned)out.drive);
            received |= (level >> (width == 1) & lines) << (8 - done - width * (1 + edge));
        }
    }
    if (rx) {
        *rx = (uint8_t)received;
    }
}

static bool can_skip_clocks(const norsim_chip *chip)
{
    const struct nsi_state *state = chip->state;
    return is_selected(chip) && !(chip->watched & NSI_WATCH_clock) &&
           !(state->frame.phase == NSI_PHASE_OPCODE && nsi_deadline_is_near(state));
}

void nsi_transfer(norsim_chip *chip, unsigned lanes, const uint8_t *tx, uint8_t *rx, size_t length)
{
    while (length) {
        size_t done = 0;
        if (can_skip_clocks(chip)) {
            nsi_frame_clock(chip, chip->state->clock_hz);
            done =
                nsi_shift_bytes(chip, lanes, tx, rx, length < LONGEST_RUN ? length : LONGEST_RUN);
            nsi_pass_clocks(chip, (uint64_t)done * nsi_byte_clocks(lanes));
        }
        if (!done) {
            clock_bits(chip, lanes, tx, rx, 8);
            done = 1;
        }
        tx = tx ? tx + done : NULL;
        rx = rx ? rx + done : NULL;
        length -= done;
    }
}

int norsim_transfer(norsim_chip *chip, unsigned lanes, const void *tx, void *rx, size_t length)
{
    nsi_pins_catch_up(chip);
    if (!nsi_valid_lanes(lanes) || (tx && rx && nsi_width(lanes) > 1)) {
        return NORSIM_E_ARGUMENT;
    }
    nsi_transfer(chip, nsi_lanes(lanes), tx, rx, length);
    return NORSIM_OK;
}

int norsim_transfer_bits(norsim_chip *chip, unsigned lanes, const void *tx, void *rx, size_t bits)
{
    if (!nsi_valid_lanes(lanes) || bits % (8 / nsi_byte_clocks(nsi_lanes(lanes)))) {
        return NORSIM_E_ARGUMENT;
    }
    size_t whole = bits / 8;
    int status = norsim_transfer(chip, lanes, tx, rx, whole);
    if (status == NORSIM_OK && bits % 8) {
        clock_bits(chip, nsi_lanes(lanes), tx ? (const uint8_t *)tx + whole : NULL,
                   rx ? (uint8_t *)rx + whole : NULL, bits % 8);
    }
    return status;
}

void norsim_dummy(norsim_chip *chip, size_t clocks)
{
    nsi_pins_catch_up(chip);
    /* Four lanes that are read and thrown away are two clocks a byte with nothing driven. */
    nsi_transfer(chip, NORSIM_X4, NULL, NULL, clocks / 2);
    if (clocks % 2) {
        clock_bits(chip, NORSIM_X4, NULL, NULL, 4);
    }
}

int norsim_frame(norsim_chip *chip, const void *tx, size_t tx_length, void *rx, size_t rx_length)
{
    if (is_selected(chip)) {
        return NORSIM_E_STATE;
    }
    nsi_begin_frame(chip, 0);
    nsi_transfer(chip, NORSIM_X1, tx, NULL, tx_length);
    nsi_transfer(chip, NORSIM_X1, NULL, rx, rx_length);
    nsi_end_frame(chip);
    return NORSIM_OK;
}
