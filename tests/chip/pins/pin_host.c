#include "pin_host.h"

#include "chip/bus/decoder.h"
#include "util/numbers.h"

enum {
    IO = 0xF
};

struct pin_host host_on(norsim_chip *chip, bool mode_3)
{
    struct pin_host host = {.chip = chip, .now_ps = UINT64_MAX - 3000000, .mode_3 = mode_3};
    host_set_period(&host, 40000);
    host_set(&host, NORSIM_PIN_CS_N, '1');
    host_set(&host, NORSIM_PIN_SCK, mode_3 ? '1' : '0');
    return host;
}

void host_set_period(struct pin_host *host, uint64_t period_ps)
{
    host->low_ps = period_ps / 2;
    host->high_ps = period_ps - host->low_ps;
}

void host_apply(struct pin_host *host)
{
    host->out = norsim_drive(host->chip, host->pins, host->now_ps);
}

void host_wait(struct pin_host *host, uint64_t ps)
{
    host->now_ps += ps;
    host_apply(host);
}

static uint8_t with(unsigned field, unsigned pins, unsigned value)
{
    return (uint8_t)((field & ~pins) | (value & pins));
}

void host_set(struct pin_host *host, unsigned pins, char value)
{
    host->pins.level = with(host->pins.level, pins, value == '1' ? pins : 0);
    host->pins.drive = with(host->pins.drive, pins, value != 'z' ? pins : 0);
    host->pins.unknown = with(host->pins.unknown, pins, value == 'x' ? pins : 0);
    host_apply(host);
}

void host_hold(struct pin_host *host, unsigned pins, char value)
{
    host->held = with(host->held, pins, value != 'z' ? pins : 0);
    host->held_level = with(host->held_level, pins, value == '1' ? pins : 0);
    host_set(host, pins, value);
}

static void set_lines(struct pin_host *host, unsigned level, unsigned drive)
{
    norsim_pins before = host->pins;
    host->pins.level = with(before.level, IO, with(host->held_level, drive, level));
    host->pins.drive = with(before.drive, IO, drive | host->held);
    if (before.level != host->pins.level || before.drive != host->pins.drive) {
        host_apply(host);
    }
}

void host_select(struct pin_host *host)
{
    host->centred = false;
    host_set(host, NORSIM_PIN_CS_N, '0');
}

void host_deselect(struct pin_host *host)
{
    host_set(host, NORSIM_PIN_CS_N, '1');
}

void host_release(struct pin_host *host)
{
    set_lines(host, 0, 0);
}

static unsigned read_lines(const struct pin_host *host)
{
    return with(host->chip->state->floating, host->out.drive, host->out.level);
}

/* `levels` holds what is sent for each edge, and receives what is read at it. */
static void run_clock(struct pin_host *host, bool ddr, unsigned drive, unsigned levels[2])
{
    if (host->pins.level & NORSIM_PIN_SCK) {
        host_set(host, NORSIM_PIN_SCK, '0');
    }
    bool centred = ddr || host->chip->state->frame.lanes & NORSIM_DDR;
    uint64_t lead_ps = centred || host->centred ? host->low_ps / 2 : 0;
    host->centred = centred;
    host->now_ps += lead_ps;
    set_lines(host, levels[0], drive);
    host->now_ps += host->low_ps - lead_ps;
    levels[0] = read_lines(host);
    host_set(host, NORSIM_PIN_SCK, '1');
    host->now_ps += host->high_ps / 2;
    set_lines(host, levels[1], drive);
    host->now_ps += host->high_ps - host->high_ps / 2;
    levels[1] = read_lines(host);
    if (!host->mode_3) {
        host_set(host, NORSIM_PIN_SCK, '0');
    }
}

void host_transfer_bits(struct pin_host *host, unsigned lanes, const uint8_t *tx, uint8_t *rx,
                        size_t bits)
{
    unsigned width = nsi_width(lanes);
    unsigned edges = lanes & NORSIM_DDR ? 2 : 1;
    unsigned lines = (1U << width) - 1;
    for (size_t done = 0; done < bits; done += width * edges) {
        unsigned sent = tx ? tx[done / 8] : 0;
        unsigned top = 8 - done % 8;
        unsigned levels[2] = {sent >> (top - width), sent >> (top - width * edges)};
        run_clock(host, edges == 2, tx || width == 1 ? lines : 0, levels);
        for (unsigned edge = 0; rx && edge < edges; edge++) {
            unsigned got = (levels[edge] >> (width == 1) & lines) << (top - width * (edge + 1));
            rx[done / 8] = (uint8_t)(top == 8 && !edge ? got : rx[done / 8] | got);
        }
    }
}

void host_dummy(struct pin_host *host, size_t clocks)
{
    host_transfer_bits(host, NORSIM_X4, NULL, NULL, 4 * clocks);
}

void host_send(struct pin_host *host, const char *hex)
{
    while (*(hex += strspn(hex, " "))) {
        uint8_t byte = (uint8_t)(nsi_hex_digit(hex[0]) * 16 + nsi_hex_digit(hex[1]));
        host_transfer_bits(host, NORSIM_X1, &byte, NULL, 8);
        hex += 2;
    }
}

void host_end(struct pin_host *host, uint64_t gap_ps)
{
    host->now_ps += 40000;
    host_deselect(host);
    host_release(host);
    host_wait(host, gap_ps);
}

uint64_t host_frame(struct pin_host *host, const char *hex, unsigned reads)
{
    uint64_t value = 0;
    host_select(host);
    host->now_ps += 5000;
    host_send(host, hex);
    for (uint8_t byte = 0; reads; reads--) {
        host_transfer_bits(host, NORSIM_X1, NULL, &byte, 8);
        value = value << 8 | byte;
    }
    host_end(host, 2000000);
    return value;
}
