/* What the ring carries from the borrowers (relay.c) to the owner (mirror.c).
 *
 * An event is a struct nsi_event, the pieces of the chip's state that have changed since the event
 * before it, and a body. Each of the three is a multiple of 8 bytes long.
 */
#ifndef NSI_SHARE_EVENTS_H
#define NSI_SHARE_EVENTS_H

#include "lib/share/region.h"

enum nsi_event_kind {
    NSI_EVENT_CLOCK,     /* struct nsi_clock_event */
    NSI_EVENT_FRAME,     /* struct nsi_frame_event */
    NSI_EVENT_OPERATION, /* struct nsi_operation_body */
    NSI_EVENT_SIGNAL,    /* struct nsi_signal_body */
    NSI_EVENT_FINDING,   /* struct nsi_finding_body */
    NSI_EVENT_BYTES,     /* struct nsi_range_body, inside one sector, and its cells */
    NSI_EVENT_SECTOR,    /* struct nsi_sector_body, and the cells and weak mask that it has */
    NSI_EVENT_CHANGED,   /* struct nsi_range_body; it follows the range's BYTES or SECTOR events */
    NSI_EVENT_POST,      /* any bytes */
};

struct nsi_event {
    uint64_t pieces; /* bit n: piece n of the state follows */
    uint32_t kind;   /* enum nsi_event_kind */
    uint32_t length; /* of the body, before it is padded */
};

struct nsi_operation_body {
    struct nsi_operation operation;
    uint64_t time_ns;
    enum nsi_stage stage;
};

struct nsi_signal_body {
    enum nsi_signal signal;
    unsigned value;
};

enum {
    NSI_SECTION_SIZE = 48
};

struct nsi_finding_body {
    uint32_t rule;
    bool fatal;
    char section[NSI_SECTION_SIZE];
    char message[NSI_MESSAGE_SIZE];
};

struct nsi_range_body {
    enum nsi_change change;
    uint32_t address;
    uint32_t length;
};

struct nsi_sector_body {
    uint32_t sector;
    uint32_t wear;
    uint32_t flags;
};

enum {
    NSI_PIECE_SIZE = 64,
    NSI_PIECES = (sizeof(struct nsi_state) + NSI_PIECE_SIZE - 1) / NSI_PIECE_SIZE,
    NSI_MAX_BODY = sizeof(struct nsi_sector_body) + 2 * (size_t)NSI_SECTOR,
    NSI_MAX_EVENT = sizeof(struct nsi_event) + sizeof(struct nsi_state) + NSI_MAX_BODY + 8,
};

_Static_assert(NSI_PIECES <= 64, "a piece of the state has a bit in `pieces`");

static inline size_t nsi_piece_length(unsigned piece)
{
    size_t rest = sizeof(struct nsi_state) - (size_t)piece * NSI_PIECE_SIZE;
    return rest < NSI_PIECE_SIZE ? rest : NSI_PIECE_SIZE;
}

/* Where the event after the one at `position`, of `length` bytes, starts. None wraps round. */
static inline uint64_t nsi_next_event(uint64_t position, size_t length)
{
    position += (length + 7) / 8 * 8;
    uint64_t room = NSI_RING_SIZE - position % NSI_RING_SIZE;
    return room < NSI_MAX_EVENT ? position + room : position;
}

#endif
