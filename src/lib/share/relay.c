/* Writes a borrowed chip's events into the ring. */
#include "chip/cells.h"
#include "lib/share/borrower.h"
#include "lib/share/events.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

bool nsi_lending_is_over(struct nsi_borrower *borrower)
{
    struct nsi_region_header *header = borrower->region.header;
    if (header->lending != borrower->lending) {
        return true;
    }
    int result = pthread_mutex_trylock(&header->lent);
    if (result == EBUSY) {
        return false;
    }
    if (result == EOWNERDEAD) {
        header->lending++;
    }
    if (result == 0 || result == EOWNERDEAD) {
        pthread_mutex_unlock(&header->lent);
    }
    return true;
}

static bool wait_for_room(struct nsi_borrower *borrower, uint64_t position)
{
    struct nsi_region_header *header = borrower->region.header;
    while (position + 2 * (uint64_t)NSI_MAX_EVENT - header->played > NSI_RING_SIZE) {
        if (nsi_lending_is_over(borrower)) {
            return false;
        }
        int saved = errno;
        nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
        errno = saved;
    }
    return header->lending == borrower->lending;
}

/* Appends those of the state's first `count` pieces that the owner lacks. */
static uint8_t *put_state(struct nsi_borrower *borrower, unsigned count, struct nsi_event *event,
                          uint8_t *out)
{
    struct nsi_region_header *header = borrower->region.header;
    bool all = header->sent_is_unsure;
    header->sent_is_unsure = false;
    for (unsigned piece = 0; piece < (all ? NSI_PIECES : count); piece++) {
        const uint8_t *now = (uint8_t *)borrower->chip->state + (size_t)piece * NSI_PIECE_SIZE;
        uint8_t *sent = (uint8_t *)&header->sent + (size_t)piece * NSI_PIECE_SIZE;
        size_t length = nsi_piece_length(piece);
        if (all || memcmp(now, sent, length) != 0) {
            memcpy(sent, now, length);
            memcpy(out, now, length);
            out += length;
            event->pieces |= UINT64_C(1) << piece;
        }
    }
    return out;
}

struct span {
    const void *bytes; /* NULL leaves it out */
    size_t length;
};

static void send_spans(struct nsi_borrower *borrower, enum nsi_event_kind kind,
                       const struct span *spans, size_t count)
{
    struct nsi_region_header *header = borrower->region.header;
    uint64_t position = header->written;
    if (!wait_for_room(borrower, position)) {
        return;
    }
    /* Clocks are many, and need only the time, which is in the first piece. */
    _Static_assert(offsetof(struct nsi_state, deadline_ns) <= NSI_PIECE_SIZE, "");
    struct nsi_event event = {.kind = kind};
    uint8_t *start = borrower->region.ring + position % NSI_RING_SIZE;
    uint8_t *body =
        put_state(borrower, kind == NSI_EVENT_CLOCK ? 1 : NSI_PIECES, &event, start + sizeof event);
    for (size_t i = 0; i < count; i++) {
        if (spans[i].bytes) {
            memcpy(body + event.length, spans[i].bytes, spans[i].length);
            event.length += (uint32_t)spans[i].length;
        }
    }
    memcpy(start, &event, sizeof event);
    atomic_store_explicit(&header->written,
                          nsi_next_event(position, (size_t)(body - start) + event.length),
                          memory_order_release);
}

static struct nsi_borrower *borrower_of(struct nsi_observer *relay)
{
    return (struct nsi_borrower *)relay;
}

static void send_body(struct nsi_observer *relay, enum nsi_event_kind kind, const void *body,
                      size_t length)
{
    send_spans(borrower_of(relay), kind, &(struct span){body, length}, 1);
}

void nsi_relay_post(struct nsi_borrower *borrower, const void *data, size_t length)
{
    send_body(&borrower->relay, NSI_EVENT_POST, data, length);
}

static void on_clock(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_clock_event *event)
{
    (void)chip;
    send_body(self, NSI_EVENT_CLOCK, event, sizeof *event);
}

static void on_frame(struct nsi_observer *self, norsim_chip *chip,
                     const struct nsi_frame_event *event)
{
    (void)chip;
    send_body(self, NSI_EVENT_FRAME, event, sizeof *event);
}

static void on_operation(struct nsi_observer *self, norsim_chip *chip, enum nsi_stage stage,
                         const struct nsi_operation *operation, uint64_t time_ns)
{
    (void)chip;
    struct nsi_operation_body body = {*operation, time_ns, stage};
    send_body(self, NSI_EVENT_OPERATION, &body, sizeof body);
}

static void on_signal(struct nsi_observer *self, norsim_chip *chip, enum nsi_signal signal,
                      unsigned value)
{
    (void)chip;
    struct nsi_signal_body body = {signal, value};
    send_body(self, NSI_EVENT_SIGNAL, &body, sizeof body);
}

static void on_finding(struct nsi_observer *self, norsim_chip *chip, enum nsi_rule rule,
                       const norsim_finding *finding)
{
    (void)chip;
    struct nsi_finding_body body = {.rule = rule, .fatal = finding->fatal};
    (void)snprintf(body.section, sizeof body.section, "%s", finding->section);
    (void)snprintf(body.message, sizeof body.message, "%s", finding->message);
    send_body(self, NSI_EVENT_FINDING, &body, sizeof body);
    borrower_of(self)->region.header->halted |= finding->fatal;
}

static void before_change(struct nsi_observer *self, norsim_chip *chip, uint32_t sector)
{
    (void)chip;
    borrower_of(self)->region.stale[sector] = true;
}

static void send_sector(struct nsi_borrower *borrower, uint32_t sector)
{
    struct nsi_sector_view view = nsi_view_sector(borrower->chip, sector);
    struct nsi_sector_body body = {sector, view.wear, view.flags};
    size_t length = nsi_sector_length(borrower->chip, sector);
    struct span spans[] = {{&body, sizeof body}, {view.cells, length}, {view.weak, length}};
    send_spans(borrower, NSI_EVENT_SECTOR, spans, NSI_COUNT(spans));
}

static void send_cells(struct nsi_borrower *borrower, const struct nsi_range_body *range)
{
    uint32_t first = range->address / NSI_SECTOR;
    uint32_t last = (range->address + range->length - 1) / NSI_SECTOR;
    if (range->change == NSI_CHANGED_BYTES && first == last &&
        (borrower->chip->flags[first] & NSI_SECTOR_FILLED)) {
        struct span spans[] = {{range, sizeof *range},
                               {nsi_cell(borrower->chip, range->address), range->length}};
        send_spans(borrower, NSI_EVENT_BYTES, spans, NSI_COUNT(spans));
        return;
    }
    for (uint32_t sector = first; sector <= last; sector++) {
        send_sector(borrower, sector);
    }
}

static void wait_until_played(struct nsi_borrower *borrower)
{
    enum {
        OWNER_CHECK_MS = 10
    };
    struct nsi_region_header *header = borrower->region.header;
    int saved = errno;
    sem_post(&header->bell);
    do {
        (void)nsi_await_post(&header->answer, OWNER_CHECK_MS);
    } while (header->played < header->written && !nsi_lending_is_over(borrower));
    borrower->lost_change |= header->played < header->written;
    errno = saved;
}

static void after_change(struct nsi_observer *self, norsim_chip *chip, enum nsi_change change,
                         uint32_t address, uint32_t length)
{
    (void)chip;
    struct nsi_borrower *borrower = borrower_of(self);
    struct nsi_range_body range = {change, address, length};
    bool has_cells = change != NSI_CHANGED_PERSISTENT && length > 0;
    if (has_cells) {
        send_cells(borrower, &range);
    }
    send_body(self, NSI_EVENT_CHANGED, &range, sizeof range);
    if (has_cells && borrower->region.header->lending == borrower->lending) {
        uint32_t first = address / NSI_SECTOR;
        memset(borrower->region.stale + first, false,
               (address + length - 1) / NSI_SECTOR - first + 1);
    }
    if (borrower->region.header->durable) {
        wait_until_played(borrower);
    }
}

void nsi_prepare_relay(struct nsi_borrower *borrower)
{
    uint32_t wanted = borrower->region.header->wanted;
    borrower->relay = (struct nsi_observer){
        .clock = wanted & NSI_WATCH_clock ? on_clock : NULL,
        .frame = wanted & NSI_WATCH_frame ? on_frame : NULL,
        .operation = wanted & NSI_WATCH_operation ? on_operation : NULL,
        .signal = wanted & NSI_WATCH_signal ? on_signal : NULL,
        .finding = on_finding,
        .before_change = before_change,
        .after_change = wanted & NSI_WATCH_after_change ? after_change : NULL,
    };
}
