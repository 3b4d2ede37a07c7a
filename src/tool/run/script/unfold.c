/* Writes out the repeats of a frame. */
#include "tool/run/script/bus.h"

static size_t write_out(uint8_t *out, const uint8_t *bytes, size_t length, size_t repeat)
{
    size_t total = length * repeat;
    memcpy(out, bytes, length);
    for (size_t done = length; done < total; done *= 2) {
        memcpy(out + done, out, done < total - done ? done : total - done);
    }
    return total;
}

bool nsi_unfold_frame(struct nsi_frame_buffer *buffer, const struct nsi_script *script,
                      const struct nsi_step *step, struct nsi_bus_frame *frame,
                      struct nsi_error *error)
{
    const struct nsi_slice pieces = step->frame.pieces;
    buffer->transfers.count = 0;
    buffer->bytes.count = 0;
    struct nsi_transfer *next = nsi_array_add(&buffer->transfers, pieces.count, sizeof *next);
    uint8_t *tx =
        nsi_array_add(&buffer->bytes, (size_t)step->frame.sent_bytes + step->frame.read_bytes, 1);
    if (!next || !tx) {
        return nsi_fail_memory(error);
    }
    uint8_t *rx = tx + step->frame.sent_bytes;
    *frame = (struct nsi_bus_frame){next, 0, rx, step->frame.read_bytes};
    for (size_t i = 0; i < pieces.count; i++) {
        const struct nsi_piece *piece = &script->pieces[pieces.first + i];
        const uint8_t *bytes = script->bytes + piece->offset;
        struct nsi_transfer transfer = {.bits = piece->length, .lanes = piece->lanes};
        if (piece->kind == NSI_PIECE_EXPECT) {
            continue;
        }
        if (piece->kind == NSI_PIECE_SEND) {
            transfer.tx = tx;
            transfer.bits *= (size_t)8 * piece->repeat;
            tx += write_out(tx, bytes, piece->length, piece->repeat);
        } else if (piece->kind == NSI_PIECE_BITS) {
            transfer.tx = bytes;
        } else if (piece->kind == NSI_PIECE_READ) {
            transfer.rx = rx;
            transfer.bits *= 8;
            rx += piece->length;
        }
        next[frame->count++] = transfer;
    }
    return true;
}

void nsi_free_frame_buffer(struct nsi_frame_buffer *buffer)
{
    free(buffer->transfers.items);
    free(buffer->bytes.items);
    *buffer = (struct nsi_frame_buffer){0};
}

struct nsi_expected nsi_expected_of(const struct nsi_script *script, const struct nsi_step *step)
{
    const struct nsi_slice pieces = step->frame.pieces;
    return (struct nsi_expected){
        .script = script, .piece = pieces.first, .end = pieces.first + pieces.count};
}

bool nsi_next_expected(struct nsi_expected *expected)
{
    for (; expected->piece < expected->end; expected->piece++, expected->round = 0) {
        const struct nsi_piece *piece = &expected->script->pieces[expected->piece];
        if (piece->kind != NSI_PIECE_EXPECT || expected->round == piece->repeat) {
            continue;
        }
        const uint8_t *pair = expected->script->bytes + piece->offset + (size_t)2 * expected->index;
        expected->value = pair[0];
        expected->mask = pair[1];
        if (++expected->index == piece->length) {
            expected->index = 0;
            expected->round++;
        }
        return true;
    }
    return false;
}
