#include "lib/share/mirror.h"

#include "chip/cells.h"
#include "chip/findings.h"

#include <string.h>

static const char *lasting_section(struct nsi_mirror *mirror, const char section[NSI_SECTION_SIZE])
{
    for (size_t i = 0; i < mirror->section_count; i++) {
        if (strncmp(mirror->sections[i], section, NSI_SECTION_SIZE - 1) == 0) {
            return mirror->sections[i];
        }
    }
    if (mirror->section_count == NSI_MIRROR_SECTIONS) {
        return "";
    }
    return memcpy(mirror->sections[mirror->section_count++], section, NSI_SECTION_SIZE - 1);
}

static void play_finding(struct nsi_mirror *mirror, const struct nsi_finding_body *body)
{
    if (body->rule >= NSI_RULES) {
        return;
    }
    uint8_t *action = &mirror->chip->store->tally.action[body->rule];
    uint8_t owners = *action;
    *action = body->fatal ? NORSIM_FATAL : owners;
    nsi_raise_in(mirror->chip, (enum nsi_rule)body->rule, lasting_section(mirror, body->section),
                 "%s", body->message);
    *action = owners;
}

static void play_bytes(norsim_chip *chip, const struct nsi_range_body *range)
{
    uint32_t sector = range->address / NSI_SECTOR;
    if (sector < nsi_sector_count(chip->part) &&
        (uint64_t)range->address % NSI_SECTOR + range->length <= nsi_sector_length(chip, sector)) {
        memcpy(nsi_edit_cells(chip, range->address), range + 1, range->length);
    }
}

static void play_sector(norsim_chip *chip, const struct nsi_sector_body *body)
{
    if (body->sector >= nsi_sector_count(chip->part)) {
        return;
    }
    struct nsi_sector_view view = {.wear = body->wear, .flags = (uint8_t)body->flags};
    const uint8_t *next = (const uint8_t *)(body + 1);
    if (body->flags & NSI_SECTOR_FILLED) {
        view.cells = next;
        next += nsi_sector_length(chip, body->sector);
    }
    if (body->flags & NSI_SECTOR_WEAK) {
        view.weak = next;
    }
    nsi_write_sector(chip, body->sector, &view);
}

static void play(struct nsi_mirror *mirror, const struct nsi_event *event, const void *body)
{
    norsim_chip *chip = mirror->chip;
    const struct nsi_operation_body *operation = body;
    const struct nsi_signal_body *signal = body;
    const struct nsi_range_body *range = body;
    switch ((enum nsi_event_kind)event->kind) {
    case NSI_EVENT_CLOCK:
        NSI_NOTIFY(chip, clock, body);
        break;
    case NSI_EVENT_FRAME:
        NSI_NOTIFY(chip, frame, body);
        break;
    case NSI_EVENT_OPERATION:
        NSI_NOTIFY(chip, operation, operation->stage, &operation->operation, operation->time_ns);
        break;
    case NSI_EVENT_SIGNAL:
        NSI_NOTIFY(chip, signal, signal->signal, signal->value);
        break;
    case NSI_EVENT_FINDING:
        play_finding(mirror, body);
        break;
    case NSI_EVENT_BYTES:
        play_bytes(chip, range);
        break;
    case NSI_EVENT_SECTOR:
        play_sector(chip, body);
        break;
    case NSI_EVENT_CHANGED:
        NSI_NOTIFY(chip, after_change, range->change, range->address, range->length);
        break;
    case NSI_EVENT_POST:
        if (mirror->on_post) {
            mirror->on_post(mirror->user, body, event->length);
        }
        break;
    }
}

static const uint8_t *take_state(struct nsi_state *state, uint64_t pieces, const uint8_t *in)
{
    for (unsigned piece = 0; piece < NSI_PIECES && pieces >> piece; piece++) {
        if (pieces >> piece & 1) {
            memcpy((uint8_t *)state + (size_t)piece * NSI_PIECE_SIZE, in, nsi_piece_length(piece));
            in += nsi_piece_length(piece);
        }
    }
    return in;
}

bool nsi_play_events(struct nsi_mirror *mirror, const struct nsi_region *region)
{
    struct nsi_region_header *header = region->header;
    uint64_t end = header->written;
    uint64_t position = header->played;
    bool any = position < end;
    while (position < end) {
        const uint8_t *start = region->ring + position % NSI_RING_SIZE;
        struct nsi_event event;
        memcpy(&event, start, sizeof event);
        const uint8_t *body = take_state(mirror->chip->state, event.pieces, start + sizeof event);
        play(mirror, &event, body);
        position = nsi_next_event(position, (size_t)(body - start) + event.length);
        atomic_store_explicit(&header->played, position, memory_order_release);
    }
    return any;
}
