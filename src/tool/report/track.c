#include "tool/report/track.h"

#include "tool/report/ledger.h"
#include "tool/report/list.h"

#include <stdlib.h>

enum {
    CHUNK_SPANS = 1024,
    OPENING_CHUNKS = 64, /* start-up is worth more than any later stretch */
    MOST_FOLDED = 4096,
    VARINT_BYTES = 10,
    PACKED_SPAN_BYTES = (SPAN_FIELDS + 1) * VARINT_BYTES,
};

struct chunk {
    uint64_t start_ns;
    uint64_t end_ns;
    uint64_t spans;
    uint64_t frames;
    uint64_t activity_ns[ACTIVITIES];
    uint8_t *packed; /* NULL once folded */
    size_t length;
    size_t capacity;
    bool pinned;
};

static uint8_t *put_varint(uint8_t *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7) {
        *out++ = (uint8_t)(value | 0x80);
    }
    *out++ = (uint8_t)value;
    return out;
}

/* A mask of the fields that differ, then for each the size of the difference, doubled, plus 1 if
 * it is negative. */
static uint8_t *pack(uint8_t *out, const struct span *span, const struct span *expected)
{
    uint64_t mask = 0;
    for (unsigned i = 0; i < SPAN_FIELDS; i++) {
        mask |= (uint64_t)(span->field[i] != expected->field[i]) << i;
    }
    out = put_varint(out, mask);
    for (; mask; mask &= mask - 1) {
        int i = __builtin_ctzll(mask);
        uint64_t is = span->field[i];
        uint64_t was = expected->field[i];
        out = put_varint(out, is > was ? (is - was) * 2 : (was - is) * 2 + 1);
    }
    return out;
}

static struct chunk *open_chunk(struct track *track, uint64_t start_ns)
{
    if (track->count && track->chunks[track->count - 1].spans < CHUNK_SPANS) {
        return &track->chunks[track->count - 1];
    }
    if (track->count == track->capacity) {
        size_t capacity = track->capacity * 2 + 1;
        struct chunk *chunks = realloc(track->chunks, capacity * sizeof *chunks);
        if (!chunks) {
            return NULL;
        }
        track->chunks = chunks;
        track->capacity = capacity;
    }
    struct chunk *chunk = &track->chunks[track->count];
    *chunk = (struct chunk){.start_ns = start_ns, .pinned = track->count < track->pinned_until};
    track->count++;
    track->detailed++;
    track->expected = (struct span){{0}};
    return chunk;
}

static bool make_room(struct chunk *chunk)
{
    if (chunk->capacity - chunk->length >= PACKED_SPAN_BYTES) {
        return true;
    }
    size_t capacity = chunk->capacity + 4096;
    uint8_t *packed = realloc(chunk->packed, capacity);
    if (!packed) {
        return false;
    }
    chunk->packed = packed;
    chunk->capacity = capacity;
    return true;
}

bool track_add(struct track *track, const struct span *span)
{
    const uint64_t *field = span->field;
    struct chunk *chunk = open_chunk(track, field[SPAN_START]);
    if (!chunk || !make_room(chunk)) {
        return false;
    }
    uint8_t *end = pack(chunk->packed + chunk->length, span, &track->expected);
    chunk->length = (size_t)(end - chunk->packed);
    chunk->end_ns = field[SPAN_START] + field[SPAN_DURATION];
    chunk->spans++;
    chunk->frames += field[SPAN_COUNT];
    chunk->activity_ns[field[SPAN_ACTIVITY]] += field[SPAN_DURATION];

    track->expected = *span;
    track->expected.field[SPAN_START] = chunk->end_ns;
    track->expected.field[SPAN_NUMBER] += field[SPAN_COUNT];
    return true;
}

void track_pin(struct track *track)
{
    for (size_t back = 1; back <= 2 && back <= track->count; back++) {
        track->chunks[track->count - back].pinned = true;
    }
    track->pinned_until = track->count + 1;
}

static void absorb(struct chunk *chunk, const struct chunk *next)
{
    chunk->end_ns = next->end_ns;
    chunk->spans += next->spans;
    chunk->frames += next->frames;
    for (unsigned i = 0; i < ACTIVITIES; i++) {
        chunk->activity_ns[i] += next->activity_ns[i];
    }
}

static void merge_folded(struct track *track)
{
    size_t kept = 1;
    for (size_t i = 1; i < track->count; i++) {
        struct chunk *last = &track->chunks[kept - 1];
        const struct chunk *next = &track->chunks[i];
        if (!last->packed && !next->packed && last->spans + next->spans <= track->grain) {
            absorb(last, next);
        } else {
            track->chunks[kept++] = *next;
        }
    }
    track->pinned_until = track->pinned_until > track->count ? kept + 1 : 0;
    track->count = kept;
}

/* The oldest, but for the opening and what is pinned, and never the chunk that is being filled. */
static struct chunk *least_missed(const struct track *track)
{
    struct chunk *best = NULL;
    unsigned best_worth = 0;
    for (size_t i = 0; i + 1 < track->count && !(best && best_worth == 0); i++) {
        struct chunk *chunk = &track->chunks[i];
        unsigned worth = (chunk->pinned ? 2U : 0U) + (i < OPENING_CHUNKS ? 1U : 0U);
        if (chunk->packed && (!best || worth < best_worth)) {
            best = chunk;
            best_worth = worth;
        }
    }
    return best;
}

void track_fold(struct track *track)
{
    struct chunk *chunk = least_missed(track);
    if (!chunk) {
        return;
    }
    free(chunk->packed);
    chunk->packed = NULL;
    track->detailed--;
    if (track->count - track->detailed > MOST_FOLDED) {
        merge_folded(track);
        if (track->count - track->detailed > MOST_FOLDED * 3 / 4) {
            track->grain = track->grain * 2 + CHUNK_SPANS;
        }
    }
}

/* Base64 without padding, which atob() accepts. */
static json_t *base64_json(const uint8_t *bytes, size_t length)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t count = (length * 4 + 2) / 3;
    char *text = malloc(count + 1);
    if (!text) {
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        size_t at = i * 6 / 8;
        unsigned pair = (unsigned)bytes[at] << 8 | (at + 1 < length ? bytes[at + 1] : 0U);
        text[i] = digits[pair >> (10 - i * 6 % 8) & 63];
    }
    json_t *value = json_stringn_nocheck(text, count);
    free(text);
    return value;
}

static json_t *chunk_json(const struct chunk *chunk)
{
    if (chunk->packed) {
        return json_pack("{so so}", "spans", nsi_json_number(chunk->spans), "packed",
                         base64_json(chunk->packed, chunk->length));
    }
    return json_pack("{so so so so}", "start", nsi_json_number(chunk->start_ns), "end",
                     nsi_json_number(chunk->end_ns), "frames", nsi_json_number(chunk->frames),
                     "activity", numbers_json(chunk->activity_ns, ACTIVITIES));
}

json_t *track_json(const struct track *track)
{
    json_t *list = json_array();
    for (size_t i = 0; i < track->count; i++) {
        list_add(&list, chunk_json(&track->chunks[i]));
    }
    return list;
}

void track_free(struct track *track)
{
    for (size_t i = 0; i < track->count; i++) {
        free(track->chunks[i].packed);
    }
    free(track->chunks);
}
