#include "tool/run/hardware/wire.h"

/* The last burst is open while `bits` is not 0. */
struct lowering {
    struct nsi_wire *wire;
    uint8_t *next; /* where the open burst's bytes go; all 1s to start with */
    size_t bits;
};

static bool close_burst(struct lowering *lowering, struct nsi_error *error)
{
    struct nsi_wire *wire = lowering->wire;
    if (lowering->bits % 8) {
        return nsi_fail(error, "a programmer clocks whole bytes, and the bits or dummy clocks of "
                               "this frame do not add up to them");
    }
    if (lowering->bits) {
        struct nsi_burst *burst = &wire->bursts[wire->count - 1];
        burst->length = lowering->bits / 8;
        *(burst->tx ? &wire->sent : &wire->received) += burst->length;
        lowering->next += burst->tx ? burst->length : 0;
        lowering->bits = 0;
    }
    return true;
}

static void copy_bits(uint8_t *to, size_t offset, const uint8_t *from, size_t count)
{
    size_t done = offset % 8 ? 0 : count / 8 * 8;
    memcpy(to + offset / 8, from, done / 8);
    for (; done < count; done++) {
        if (!(from[done / 8] & 0x80 >> done % 8)) {
            to[(offset + done) / 8] &= (uint8_t) ~(0x80 >> (offset + done) % 8);
        }
    }
}

static bool lower_transfer(struct lowering *lowering, const struct nsi_transfer *transfer,
                           struct nsi_error *error)
{
    struct nsi_wire *wire = lowering->wire;
    const struct nsi_burst *open = lowering->bits ? &wire->bursts[wire->count - 1] : NULL;
    bool dummy = !transfer->tx && !transfer->rx;
    bool after_read = wire->received || (open && !open->tx);
    bool sends = transfer->tx || (dummy && transfer->lanes == NORSIM_X1 && !after_read);
    bool joins = open && open->lanes == transfer->lanes && !open->rx && !transfer->rx &&
                 (open->tx != NULL) == sends;
    if (!joins) {
        if (!close_burst(lowering, error)) {
            return false;
        }
        wire->bursts[wire->count++] =
            (struct nsi_burst){sends ? lowering->next : NULL, transfer->rx, 0, transfer->lanes};
    }
    if (transfer->tx) {
        copy_bits(lowering->next, lowering->bits, transfer->tx, transfer->bits);
    }
    lowering->bits += dummy ? transfer->bits * transfer->lanes : transfer->bits;
    return true;
}

bool nsi_lower_frame(struct nsi_wire *wire, const struct nsi_bus_frame *frame,
                     struct nsi_error *error)
{
    size_t room = 1;
    for (size_t i = 0; i < frame->count; i++) {
        if (frame->transfers[i].lanes & NORSIM_DDR) {
            return nsi_fail(error, "neither serprog nor spidev can send ddr");
        }
        room += frame->transfers[i].rx ? 0 : frame->transfers[i].bits / 8 + 1;
    }
    wire->count = wire->sent = wire->received = 0;
    wire->burst_memory.count = wire->byte_memory.count = 0;
    wire->bursts = nsi_array_add(&wire->burst_memory, frame->count, sizeof *wire->bursts);
    struct lowering lowering = {wire, nsi_array_add(&wire->byte_memory, room, 1), 0};
    if (!wire->bursts || !lowering.next) {
        return nsi_fail_memory(error);
    }
    memset(lowering.next, 0xFF, room);
    for (size_t i = 0; i < frame->count; i++) {
        if (frame->transfers[i].bits && !lower_transfer(&lowering, &frame->transfers[i], error)) {
            return false;
        }
    }
    return close_burst(&lowering, error);
}

void nsi_free_wire(struct nsi_wire *wire)
{
    free(wire->burst_memory.items);
    free(wire->byte_memory.items);
    *wire = (struct nsi_wire){0};
}
