/* A serprog client. It needs no more of a programmer than flashrom does for SPI. */
#include "tool/run/hardware/link.h"

#include "lib/os/clock.h"
#include "tool/run/hardware/port.h"
#include "tool/serve/protocol.h"

enum {
    /* An Arduino restarts when its port is opened, and is deaf for some seconds. */
    SYNC_TRIES = 10,
    SYNC_WAIT_MS = 1000,
    SYNC_NOPS = 8, /* more than any command has bytes of parameters */
    QUIET_MS = 20,
};

struct serprog_link {
    struct nsi_link link;
    struct nsi_port port;
    uint8_t commands[SERPROG_MAP_BYTES];
    uint32_t max_sent;
    uint32_t max_received;
    bool driving;
};

static bool offers(const struct serprog_link *self, enum serprog_command code)
{
    return self->commands[code / 8] >> (code % 8) & 1;
}

/* For a command that the programmer may refuse. */
static bool read_answer(struct serprog_link *self, bool *accepted, struct nsi_error *error)
{
    uint8_t answer;
    if (!nsi_port_read(&self->port, &answer, 1, error)) {
        return false;
    }
    *accepted = answer == SERPROG_ACK;
    return *accepted || answer == SERPROG_NAK ||
           nsi_fail(error, "%s: the programmer is out of step: it answered %02Xh, not ACK or NAK",
                    self->port.place, answer);
}

static bool read_ack(struct serprog_link *self, uint8_t code, struct nsi_error *error)
{
    bool accepted = false;
    return read_answer(self, &accepted, error) &&
           (accepted || nsi_fail(error, "%s: the programmer refused serprog command %02Xh",
                                 self->port.place, code));
}

static bool send_command(struct serprog_link *self, uint8_t code, uint32_t value, unsigned length,
                         struct nsi_error *error)
{
    uint8_t request[5] = {code};
    serprog_put(request + 1, length, value);
    return nsi_port_write(&self->port, request, 1 + length, error);
}

static bool query(struct serprog_link *self, uint8_t code, uint8_t *result, size_t length,
                  struct nsi_error *error)
{
    return send_command(self, code, 0, 0, error) && read_ack(self, code, error) &&
           nsi_port_read(&self->port, result, length, error);
}

static bool set(struct serprog_link *self, uint8_t code, uint32_t value, unsigned length,
                struct nsi_error *error)
{
    return send_command(self, code, value, length, error) && read_ack(self, code, error);
}

/* ---- Starting ---- */

static bool refuse_peer(const struct serprog_link *self, struct nsi_error *error)
{
    return nsi_fail(error,
                    "%s does not answer as a serprog programmer; check the address and baud "
                    "rate, and that no other client is using it",
                    self->port.place);
}

/* Ends when the programmer falls quiet, or at `until_ns` if it never does. */
static bool drain(struct serprog_link *self, uint64_t until_ns, struct nsi_error *error)
{
    uint8_t stale;
    while (nsi_real_ns() < until_ns && nsi_port_has_input(&self->port, QUIET_MS)) {
        if (!nsi_port_read(&self->port, &stale, 1, error)) {
            return false;
        }
    }
    return true;
}

/* Sends SYNCNOP, and reads until its answer. `count` gets the bytes that this took, with the two of
 * the answer, or 0 if none came. */
static bool exchange_syncnop(struct serprog_link *self, uint64_t until_ns, size_t *count,
                             struct nsi_error *error)
{
    uint8_t last[2] = {0};
    bool ok = send_command(self, SERPROG_SYNCNOP, 0, 0, error);
    for (*count = 0; ok && (last[0] != SERPROG_NAK || last[1] != SERPROG_ACK); ++*count) {
        if (nsi_real_ns() >= until_ns || !nsi_port_has_input(&self->port, SYNC_WAIT_MS)) {
            *count = 0;
            break;
        }
        last[0] = last[1];
        ok = nsi_port_read(&self->port, &last[1], 1, error);
    }
    return ok;
}

/* The last client may have left a command unfinished. NOPs end it with lengths of 0, where other
 * bytes would make the programmer wait for megabytes. Old data may look like the answer to SYNCNOP,
 * so a second one has to get that answer and nothing before it. */
static bool synchronise(struct serprog_link *self, struct nsi_error *error)
{
    static const uint8_t nops[SYNC_NOPS] = {SERPROG_NOP};
    uint64_t until_ns = nsi_real_ns() + UINT64_C(1000000) * SYNC_TRIES * SYNC_WAIT_MS;
    if (!nsi_port_write(&self->port, nops, sizeof nops, error)) {
        return false;
    }
    for (int i = 0; i < SYNC_TRIES && nsi_real_ns() < until_ns; i++) {
        size_t count = 0;
        if (!drain(self, until_ns, error) || !exchange_syncnop(self, until_ns, &count, error) ||
            (count && !exchange_syncnop(self, until_ns, &count, error))) {
            return false;
        }
        if (count == 2) {
            return true;
        }
    }
    return refuse_peer(self, error);
}

/* Late answers to SYNCNOP may come before this one. */
static bool check_version(struct serprog_link *self, struct nsi_error *error)
{
    const uint8_t request = SERPROG_Q_IFACE;
    uint8_t answer[3] = {SERPROG_NAK};
    bool ok = nsi_port_write(&self->port, &request, 1, error);
    for (int i = 0; ok && i < SYNC_TRIES && answer[0] == SERPROG_NAK; i++) {
        ok = nsi_port_read(&self->port, answer, 2, error);
    }
    if (!ok || (answer[0] == SERPROG_ACK && !nsi_port_read(&self->port, answer + 2, 1, error))) {
        return false;
    }
    return (answer[0] == SERPROG_ACK && serprog_get(answer + 1, 2) == SERPROG_VERSION) ||
           refuse_peer(self, error);
}

static bool choose_spi(struct serprog_link *self, struct nsi_error *error)
{
    uint8_t buses = SERPROG_BUS_SPI;
    if (offers(self, SERPROG_Q_BUSTYPE) && !query(self, SERPROG_Q_BUSTYPE, &buses, 1, error)) {
        return false;
    }
    if (!(buses & SERPROG_BUS_SPI) || !offers(self, SERPROG_O_SPIOP)) {
        return nsi_fail(error, "%s: this programmer has no SPI bus", self->port.place);
    }
    return !offers(self, SERPROG_S_BUSTYPE) ||
           set(self, SERPROG_S_BUSTYPE, SERPROG_BUS_SPI, 1, error);
}

/* A programmer that does not tell has the protocol's limit. */
static bool read_limit(struct serprog_link *self, uint8_t code, uint32_t *limit,
                       struct nsi_error *error)
{
    uint8_t answer[3] = {0};
    bool told = false;
    bool ok = !offers(self, code) ||
              (send_command(self, code, 0, 0, error) && read_answer(self, &told, error) &&
               (!told || nsi_port_read(&self->port, answer, sizeof answer, error)));
    *limit = serprog_get(answer, 3) ? serprog_get(answer, 3) : SERPROG_MAX_LENGTH;
    return ok;
}

/* A programmer keeps these from its last client. */
static bool reset_modes(struct serprog_link *self, struct nsi_error *error)
{
    return (!offers(self, SERPROG_S_CS_MODE) ||
            set(self, SERPROG_S_CS_MODE, SERPROG_CS_AUTO, 1, error)) &&
           (!offers(self, SERPROG_S_SPI_MODE) ||
            set(self, SERPROG_S_SPI_MODE, SERPROG_HALF_DUPLEX, 1, error));
}

static bool start(struct serprog_link *self, struct nsi_error *error)
{
    if (!synchronise(self, error) || !check_version(self, error) ||
        !query(self, SERPROG_Q_CMDMAP, self->commands, sizeof self->commands, error) ||
        !choose_spi(self, error) || !reset_modes(self, error) ||
        !read_limit(self, SERPROG_Q_WRNMAXLEN, &self->max_sent, error) ||
        !read_limit(self, SERPROG_Q_RDNMAXLEN, &self->max_received, error)) {
        return false;
    }
    self->driving = offers(self, SERPROG_S_PIN_STATE);
    return !self->driving || set(self, SERPROG_S_PIN_STATE, 1, 1, error);
}

/* ---- The link ---- */

static bool admit(struct nsi_link *link, const struct nsi_wire *wire, struct nsi_error *error)
{
    const struct serprog_link *self = (const struct serprog_link *)link;
    for (size_t i = 0; i < wire->count; i++) {
        if (wire->bursts[i].lanes != NORSIM_X1) {
            return nsi_fail(error, "serprog has one lane; x2 and x4 need --via spidev:PATH");
        }
        if (i > 0 && wire->bursts[i].tx) {
            return nsi_fail(error, "serprog cannot send after it has read in the same frame");
        }
    }
    return (wire->sent <= self->max_sent && wire->received <= self->max_received) ||
           nsi_fail(error, "%s sends at most %u bytes in a frame, and reads at most %u; split it",
                    self->port.place, self->max_sent, self->max_received);
}

static bool receive(struct serprog_link *self, const struct nsi_burst *burst,
                    struct nsi_error *error)
{
    if (burst->rx) {
        return nsi_port_read(&self->port, burst->rx, burst->length, error);
    }
    uint8_t waste[256];
    for (size_t left = burst->length, count; left; left -= count) {
        count = left < sizeof waste ? left : sizeof waste;
        if (!nsi_port_read(&self->port, waste, count, error)) {
            return false;
        }
    }
    return true;
}

static bool send_frame(struct nsi_link *link, const struct nsi_wire *wire, struct nsi_error *error)
{
    struct serprog_link *self = (struct serprog_link *)link;
    uint8_t header[7] = {SERPROG_O_SPIOP};
    serprog_put(header + 1, 3, (uint32_t)wire->sent);
    serprog_put(header + 4, 3, (uint32_t)wire->received);
    bool ok = nsi_port_write(&self->port, header, sizeof header, error) &&
              (!wire->sent || nsi_port_write(&self->port, wire->bursts[0].tx, wire->sent, error)) &&
              read_ack(self, SERPROG_O_SPIOP, error);
    for (size_t i = wire->sent ? 1 : 0; ok && i < wire->count; i++) {
        ok = receive(self, &wire->bursts[i], error);
    }
    /* After a failure the programmer may take further bytes as data for the chip. */
    self->driving &= ok;
    return ok;
}

static enum nsi_clock_answer set_clock(struct nsi_link *link, uint32_t hz, struct nsi_error *error)
{
    struct serprog_link *self = (struct serprog_link *)link;
    uint8_t chosen[4];
    bool accepted = false;
    if (!offers(self, SERPROG_S_SPI_FREQ)) {
        return NSI_CLOCK_FIXED;
    }
    if (!send_command(self, SERPROG_S_SPI_FREQ, hz, 4, error) ||
        !read_answer(self, &accepted, error) ||
        (accepted && !nsi_port_read(&self->port, chosen, sizeof chosen, error))) {
        return NSI_CLOCK_FAILED;
    }
    return accepted ? NSI_CLOCK_SET : NSI_CLOCK_REFUSED;
}

static void close_link(struct nsi_link *link)
{
    struct serprog_link *self = (struct serprog_link *)link;
    struct nsi_error ignored;
    if (self->driving) {
        (void)set(self, SERPROG_S_PIN_STATE, 0, 1, &ignored);
    }
    nsi_close_port(&self->port);
    free(self);
}

struct nsi_link *nsi_open_serprog_link(const char *place, struct nsi_error *error)
{
    struct serprog_link *self = calloc(1, sizeof *self);
    if (!self) {
        nsi_fail_memory(error);
        return NULL;
    }
    self->link = (struct nsi_link){admit, send_frame, set_clock, close_link};
    if (nsi_open_port(&self->port, place, error) && start(self, error)) {
        return &self->link;
    }
    close_link(&self->link);
    return NULL;
}
