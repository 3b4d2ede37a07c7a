#include "tool/serve/programmer.h"

#include "lib/os/clock.h"
#include "lib/share/live.h"
#include "tool/serve/protocol.h"

#include <stdlib.h>
#include <string.h>

enum {
    READ_AHEAD = 64 << 10,
    INPUT_SIZE = 7 + SERPROG_MAX_LENGTH + READ_AHEAD,
    OUTPUT_SIZE = 256 << 10,
    OPBUF_SIZE = 0xFFFF,
    DELAY_OPBUF_BYTES = 5,
    MAX_CLOCK_HZ = 1000000000,
};

/* What a client sets. Zero is what it starts with. */
struct settings {
    uint64_t delay_ns; /* the operation buffer, which for SPI holds only delays */
    uint32_t opbuf_used;
    enum serprog_spi_mode spi_mode;
    enum serprog_cs_mode cs_mode;
    bool drivers_off;
};

struct serprog_programmer {
    norsim_chip *chip;
    struct serprog_link link;
    struct nsi_live live;
    struct settings client;
    uint32_t first_clock_hz;
    bool dropped;
    size_t input_used;
    size_t output_used;
    uint8_t output[OUTPUT_SIZE];
    uint8_t input[INPUT_SIZE];
};

/* ---- Answers ---- */

static void flush(struct serprog_programmer *self)
{
    uint64_t until_ns = nsi_live_leave(&self->live, self->chip);
    self->live.entered_ns = norsim_now_ns(self->chip);
    self->dropped = self->dropped ||
                    (until_ns && !self->link.sleep_until(self->link.user, until_ns)) ||
                    (self->output_used > 0 &&
                     !self->link.send(self->link.user, self->output, self->output_used));
    self->output_used = 0;
}

static uint8_t *reserve(struct serprog_programmer *self, size_t length)
{
    if (length > OUTPUT_SIZE - self->output_used) {
        flush(self);
    }
    self->output_used += length;
    return self->output + self->output_used - length;
}

static bool answer(struct serprog_programmer *self, bool accepted)
{
    *reserve(self, 1) = accepted ? SERPROG_ACK : SERPROG_NAK;
    return accepted;
}

static void answer_number(struct serprog_programmer *self, unsigned bytes, uint32_t value)
{
    answer(self, true);
    serprog_put(reserve(self, bytes), bytes, value);
}

/* ---- The bus ---- */

static void set_select(struct serprog_programmer *self, bool low)
{
    if (low && !nsi_selected(self->chip)) {
        norsim_select(self->chip);
    } else if (!low && nsi_selected(self->chip)) {
        nsi_live_deselect(self->chip);
    }
}

static void rest_select(struct serprog_programmer *self)
{
    set_select(self, self->client.cs_mode == SERPROG_CS_SELECTED && !self->client.drivers_off);
}

/* Clocks `length` bytes, and answers with what comes back. */
static void exchange(struct serprog_programmer *self, const uint8_t *tx, size_t length)
{
    for (size_t done = 0; done < length && !self->dropped;) {
        size_t piece = length - done < OUTPUT_SIZE / 2 ? length - done : OUTPUT_SIZE / 2;
        norsim_transfer(self->chip, NORSIM_X1, tx ? tx + done : NULL, reserve(self, piece), piece);
        done += piece;
    }
}

static void spi_operation(struct serprog_programmer *self, const uint8_t *parameters)
{
    size_t send = serprog_get(parameters, 3);
    size_t read = serprog_get(parameters + 3, 3);
    const uint8_t *tx = parameters + 6;
    if (!answer(self, !self->client.drivers_off)) {
        return;
    }
    size_t both = self->client.spi_mode == SERPROG_HALF_DUPLEX ? 0 : send < read ? send : read;
    nsi_live_before_bytes(&self->live, self->chip, send ? tx[0] : 0);
    set_select(self, self->client.cs_mode != SERPROG_CS_DESELECTED);
    exchange(self, tx, both);
    norsim_transfer(self->chip, NORSIM_X1, tx + both, NULL, send - both);
    exchange(self, NULL, read - both);
    if (!self->dropped) {
        nsi_live_after_bytes(&self->live, self->chip);
        rest_select(self);
    }
}

/* ---- The other commands ---- */

static void query_commands(struct serprog_programmer *self, const uint8_t *parameters);

static void query_name(struct serprog_programmer *self, const uint8_t *parameters)
{
    (void)parameters;
    static const char name[SERPROG_NAME_BYTES] = "norsim";
    answer(self, true);
    memcpy(reserve(self, sizeof name), name, sizeof name);
}

static void synchronise(struct serprog_programmer *self, const uint8_t *parameters)
{
    (void)parameters;
    answer(self, false);
    answer(self, true);
}

static void clear_buffer(struct serprog_programmer *self, const uint8_t *parameters)
{
    (void)parameters;
    self->client.delay_ns = 0;
    self->client.opbuf_used = 0;
    answer(self, true);
}

static void buffer_delay(struct serprog_programmer *self, const uint8_t *parameters)
{
    if (answer(self, self->client.opbuf_used + DELAY_OPBUF_BYTES <= OPBUF_SIZE)) {
        self->client.opbuf_used += DELAY_OPBUF_BYTES;
        self->client.delay_ns += serprog_get(parameters, 4) * UINT64_C(1000);
    }
}

static void execute_buffer(struct serprog_programmer *self, const uint8_t *parameters)
{
    norsim_wait(self->chip, self->client.delay_ns);
    clear_buffer(self, parameters);
}

static void set_bus(struct serprog_programmer *self, const uint8_t *parameters)
{
    answer(self, parameters[0] & SERPROG_BUS_SPI);
}

static void set_frequency(struct serprog_programmer *self, const uint8_t *parameters)
{
    uint32_t hz = serprog_get(parameters, 4);
    hz = hz < MAX_CLOCK_HZ ? hz : MAX_CLOCK_HZ;
    if (hz > 0 && norsim_set_clock(self->chip, hz) == NORSIM_OK) {
        answer_number(self, 4, hz);
    } else {
        answer(self, false);
    }
}

static void set_drivers(struct serprog_programmer *self, const uint8_t *parameters)
{
    self->client.drivers_off = parameters[0] == 0;
    rest_select(self);
    answer(self, true);
}

static void choose_chip_select(struct serprog_programmer *self, const uint8_t *parameters)
{
    answer(self, parameters[0] == 0);
}

static void set_spi_mode(struct serprog_programmer *self, const uint8_t *parameters)
{
    if (answer(self, parameters[0] <= SERPROG_FULL_DUPLEX)) {
        self->client.spi_mode = (enum serprog_spi_mode)parameters[0];
    }
}

static void set_cs_mode(struct serprog_programmer *self, const uint8_t *parameters)
{
    if (answer(self, parameters[0] <= SERPROG_CS_DESELECTED)) {
        self->client.cs_mode = (enum serprog_cs_mode)parameters[0];
        rest_select(self);
    }
}

struct command {
    void (*run)(struct serprog_programmer *self, const uint8_t *parameters);
    uint8_t parameters;
    bool has_data; /* as many more bytes as its first three give */
    bool constant; /* in place of `run`: ACK, and `value` in `value_bytes` */
    uint8_t value_bytes;
    uint16_t value;
};

#define CONSTANT(bytes, number)                                                                    \
    {                                                                                              \
        .constant = true, .value_bytes = (bytes), .value = (number)                                \
    }

/* The commands for parallel chips get a NAK, after their parameters so that both stay in step. */
static const struct command commands[256] = {
    [SERPROG_NOP] = CONSTANT(0, 0),
    [SERPROG_Q_IFACE] = CONSTANT(2, SERPROG_VERSION),
    [SERPROG_Q_CMDMAP] = {.run = query_commands},
    [SERPROG_Q_PGMNAME] = {.run = query_name},
    [SERPROG_Q_SERBUF] = CONSTANT(2, 0xFFFF),
    [SERPROG_Q_BUSTYPE] = CONSTANT(1, SERPROG_BUS_SPI),
    [SERPROG_Q_OPBUF] = CONSTANT(2, OPBUF_SIZE),
    [SERPROG_Q_WRNMAXLEN] = CONSTANT(3, 0),
    [SERPROG_R_BYTE] = {.parameters = 3},
    [SERPROG_R_NBYTES] = {.parameters = 6},
    [SERPROG_O_INIT] = {.run = clear_buffer},
    [SERPROG_O_WRITEB] = {.parameters = 4},
    [SERPROG_O_WRITEN] = {.parameters = 6, .has_data = true},
    [SERPROG_O_DELAY] = {.run = buffer_delay, .parameters = 4},
    [SERPROG_O_EXEC] = {.run = execute_buffer},
    [SERPROG_SYNCNOP] = {.run = synchronise},
    [SERPROG_Q_RDNMAXLEN] = CONSTANT(3, 0),
    [SERPROG_S_BUSTYPE] = {.run = set_bus, .parameters = 1},
    [SERPROG_O_SPIOP] = {.run = spi_operation, .parameters = 6, .has_data = true},
    [SERPROG_S_SPI_FREQ] = {.run = set_frequency, .parameters = 4},
    [SERPROG_S_PIN_STATE] = {.run = set_drivers, .parameters = 1},
    [SERPROG_S_SPI_CS] = {.run = choose_chip_select, .parameters = 1},
    [SERPROG_S_SPI_MODE] = {.run = set_spi_mode, .parameters = 1},
    [SERPROG_S_CS_MODE] = {.run = set_cs_mode, .parameters = 1},
};

static void query_commands(struct serprog_programmer *self, const uint8_t *parameters)
{
    (void)parameters;
    answer(self, true);
    uint8_t *map = memset(reserve(self, SERPROG_MAP_BYTES), 0, SERPROG_MAP_BYTES);
    for (unsigned code = 0; code < SERPROG_COMMANDS; code++) {
        if (commands[code].run || commands[code].constant) {
            map[code / 8] |= (uint8_t)(1U << code % 8);
        }
    }
}

/* Runs the command at `bytes` and returns its length, or 0 if it is not all there. */
static size_t run_command(struct serprog_programmer *self, const uint8_t *bytes, size_t available)
{
    const struct command *command = &commands[bytes[0]];
    size_t length = 1 + (size_t)command->parameters;
    if (command->has_data && available >= length) {
        length += serprog_get(bytes + 1, 3);
    }
    if (available < length) {
        return 0;
    }
    if (command->run) {
        command->run(self, bytes + 1);
    } else if (command->constant) {
        answer_number(self, command->value_bytes, command->value);
    } else {
        answer(self, false);
    }
    return length;
}

/* ---- The connection ---- */

struct serprog_programmer *serprog_new(norsim_chip *chip, bool real_pace, struct serprog_link link)
{
    struct serprog_programmer *self = calloc(1, sizeof *self);
    if (self) {
        self->chip = chip;
        self->link = link;
        self->live.real_pace = real_pace;
        self->first_clock_hz = chip->state->clock_hz;
    }
    return self;
}

void serprog_free(struct serprog_programmer *programmer)
{
    free(programmer);
}

uint8_t *serprog_room(struct serprog_programmer *programmer, size_t *size)
{
    *size = READ_AHEAD;
    return programmer->input + programmer->input_used;
}

bool serprog_received(struct serprog_programmer *programmer, size_t length)
{
    programmer->input_used += length;
    nsi_live_enter(&programmer->live, programmer->chip);
    size_t done = 0;
    bool go_on = true;
    while (done < programmer->input_used && go_on && !programmer->dropped) {
        size_t ran =
            run_command(programmer, programmer->input + done, programmer->input_used - done);
        if (ran == 0) {
            break;
        }
        done += ran;
        go_on = programmer->link.may_go_on(programmer->link.user);
    }
    if (done > 0) {
        programmer->input_used -= done;
        memmove(programmer->input, programmer->input + done, programmer->input_used);
        flush(programmer);
    }
    return go_on && !programmer->dropped;
}

uint64_t serprog_idle(struct serprog_programmer *programmer)
{
    const struct nsi_state *state = programmer->chip->state;
    nsi_live_enter(&programmer->live, programmer->chip);
    return state->deadline_ns == NSI_NEVER      ? UINT64_MAX
           : state->deadline_ns > state->now.ns ? state->deadline_ns - state->now.ns
                                                : 0;
}

bool serprog_hang_up(struct serprog_programmer *programmer)
{
    bool unfinished = nsi_abandon_frame(programmer->chip) || programmer->input_used > 0;
    /* At real pace the next client does not sit out the rest of this one's delay. */
    uint64_t now = nsi_real_ns();
    if (programmer->live.real_ns > now) {
        programmer->live.real_ns = now;
    }
    nsi_live_enter(&programmer->live, programmer->chip);
    norsim_set_clock(programmer->chip, programmer->first_clock_hz);
    programmer->client = (struct settings){0};
    programmer->input_used = 0;
    programmer->dropped = false;
    return unfinished;
}
