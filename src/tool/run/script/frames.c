/* The lines of a script that are frames. */
#include "tool/run/script/parser.h"

#include "chip/bus.h"
#include "util/numbers.h"

#include <inttypes.h>

struct frame {
    struct nsi_parser *parser;
    struct nsi_step *step;
    uint8_t lanes;
    uint64_t bytes;    /* towards the limit */
    uint32_t compared; /* of the bytes read, those that have an expectation */
};

/* A word such as 9F, 0x9F, 0000FEh, AA*256, 3x or 80/FD, without its prefix and suffixes. */
struct hex {
    const char *digits;
    size_t length;
    bool prefixed;
};

static bool has_prefix(const char *text, size_t length)
{
    return length > 2 && text[0] == '0' && (text[1] | 0x20) == 'x';
}

static struct hex bare_digits(const char *text, size_t length)
{
    if (has_prefix(text, length)) {
        return (struct hex){text + 2, length - 2, true};
    }
    bool suffixed = length > 1 && (text[length - 1] | 0x20) == 'h';
    return (struct hex){text, length - suffixed, suffixed};
}

static bool is_hex(struct hex hex, bool wildcards)
{
    for (size_t i = 0; i < hex.length; i++) {
        if (nsi_hex_digit(hex.digits[i]) < 0 && !(wildcards && (hex.digits[i] | 0x20) == 'x')) {
            return false;
        }
    }
    return hex.length > 0;
}

/* 0x5 and 5h are a byte, but other odd lengths could mean several things. */
static bool count_bytes(struct frame *frame, const char *word, struct hex hex, uint32_t *count)
{
    *count = (uint32_t)((hex.length + 1) / 2);
    return hex.length % 2 == 0 || (hex.length == 1 && hex.prefixed) ||
           nsi_fail(frame->parser->error,
                    "'%s' has an odd number of hex digits; write each byte as two, as in 05",
                    nsi_excerpt(word).text);
}

/* The value of byte `index`, and its mask in the upper half: 0 for each digit that is x. */
static unsigned byte_at(struct hex hex, size_t index)
{
    int high = hex.length == 1 ? 0 : nsi_hex_digit(hex.digits[2 * index]);
    int low = nsi_hex_digit(hex.digits[hex.length == 1 ? 0 : 2 * index + 1]);
    return (high < 0 ? 0 : 0xF000U | (unsigned)high << 4) | (low < 0 ? 0 : 0x0F00U | (unsigned)low);
}

/* Cuts *N off the word. */
static bool take_repeat(struct frame *frame, char *word, uint32_t *repeat)
{
    char *star = strchr(word, '*');
    uint64_t count = 1;
    if (star) {
        *star = '\0';
        if (!nsi_parse_number(star + 1, 1, NSI_SCRIPT_FRAME_BYTES, &count, frame->parser->error)) {
            return nsi_fail(frame->parser->error, "the count after *: %s",
                            frame->parser->error->text);
        }
    }
    *repeat = (uint32_t)count;
    return true;
}

static bool spend(struct frame *frame, uint64_t bytes)
{
    frame->bytes += bytes;
    return frame->bytes <= NSI_SCRIPT_FRAME_BYTES ||
           nsi_fail(frame->parser->error, "the frame is over the limit of %s; split it",
                    nsi_format_size(NSI_SCRIPT_FRAME_BYTES).text);
}

/* Returns room for the piece's `size` bytes, or NULL. Plain bytes in a row become one piece. */
static uint8_t *add_piece(struct frame *frame, enum nsi_piece_kind kind, uint32_t length,
                          uint32_t repeat, size_t size)
{
    struct nsi_parser *parser = frame->parser;
    struct nsi_slice *pieces = &frame->step->frame.pieces;
    uint32_t offset = (uint32_t)parser->bytes.count;
    uint8_t *room = nsi_array_add(&parser->bytes, size, 1);
    if (room && pieces->count && repeat == 1 &&
        (kind == NSI_PIECE_SEND || kind == NSI_PIECE_EXPECT)) {
        struct nsi_piece *last =
            (struct nsi_piece *)parser->pieces.items + parser->pieces.count - 1;
        if (last->kind == kind && last->lanes == frame->lanes && last->repeat == 1) {
            last->length += length;
            return room;
        }
    }
    struct nsi_piece *piece = room ? nsi_array_add(&parser->pieces, 1, sizeof *piece) : NULL;
    if (!piece) {
        nsi_fail_memory(parser->error);
        return NULL;
    }
    *piece = (struct nsi_piece){offset, length, repeat, (uint8_t)kind, frame->lanes};
    pieces->count++;
    return room;
}

static bool refuse_word(struct frame *frame, const char *word)
{
    static const char *const names[] = {"read", "dummy", "bits", "ddr"};
    struct nsi_guess guess = {.word = word};
    bool first = word == frame->parser->words.items;
    for (size_t i = 0; i < NSI_COUNT(names); i++) {
        nsi_consider(&guess, names[i]);
    }
    if (first) {
        nsi_consider_statements(&guess);
    }
    return nsi_fail(frame->parser->error, "'%s' is %s%s", nsi_excerpt(word).text,
                    first ? "neither a statement nor hex bytes"
                          : "neither hex bytes nor one of x1, x2, x4, ddr, dummy, bits, read and =",
                    nsi_suggestion(&guess, "").text);
}

static bool parse_bytes(struct frame *frame, char *word)
{
    uint32_t repeat;
    uint32_t count;
    if (!take_repeat(frame, word, &repeat)) {
        return false;
    }
    struct hex hex = bare_digits(word, strlen(word));
    if (!is_hex(hex, false)) {
        return refuse_word(frame, word);
    }
    if (!count_bytes(frame, word, hex, &count) || !spend(frame, (uint64_t)count * repeat)) {
        return false;
    }
    uint8_t *bytes = add_piece(frame, NSI_PIECE_SEND, count, repeat, count);
    for (size_t i = 0; bytes && i < count; i++) {
        bytes[i] = (uint8_t)byte_at(hex, i);
    }
    frame->step->frame.sent_bytes += count * repeat;
    return bytes != NULL;
}

static bool parse_bits(struct frame *frame)
{
    struct nsi_error *error = frame->parser->error;
    const char *word = nsi_take_word(frame->parser);
    size_t count = strlen(word);
    size_t size = (count + 7) / 8;
    unsigned per_clock = 8 / nsi_byte_clocks(frame->lanes);
    if (!count || word[strspn(word, "01")]) {
        return nsi_fail(error, "bits needs 0s and 1s, as in `bits 0010`");
    }
    if (count % per_clock) {
        return nsi_fail(error, "%s is no whole number of clocks, which carry %u bits each here",
                        nsi_format_count(count, "bit").text, per_clock);
    }
    uint8_t *bytes =
        spend(frame, size) ? add_piece(frame, NSI_PIECE_BITS, (uint32_t)count, 1, size) : NULL;
    if (!bytes) {
        return false;
    }
    memset(bytes, 0, size);
    for (size_t i = 0; i < count; i++) {
        bytes[i / 8] |= (uint8_t)((word[i] - '0') << (7 - i % 8));
    }
    frame->step->frame.sent_bytes += (uint32_t)size;
    return true;
}

static bool take_count(struct frame *frame, const char *name, uint64_t min, uint64_t *count)
{
    struct nsi_parser *parser = frame->parser;
    if (nsi_at_marks(parser) || *parser->word == '=') {
        return nsi_fail(parser->error, "%s needs a count, as in `%s 8`", name, name);
    }
    return nsi_parse_number(nsi_take_word(parser), min, NSI_SCRIPT_FRAME_BYTES, count,
                            parser->error) ||
           nsi_fail(parser->error, "%s: %s", name, parser->error->text);
}

static bool parse_dummy(struct frame *frame)
{
    uint64_t clocks;
    return take_count(frame, "dummy", 0, &clocks) && spend(frame, (clocks + 7) / 8) &&
           add_piece(frame, NSI_PIECE_DUMMY, (uint32_t)clocks, 1, 0);
}

static bool parse_read(struct frame *frame)
{
    uint64_t count;
    if (!take_count(frame, "read", 1, &count) || !spend(frame, count)) {
        return false;
    }
    frame->step->frame.read_bytes += (uint32_t)count;
    return add_piece(frame, NSI_PIECE_READ, (uint32_t)count, 1, 0) != NULL;
}

static bool refuse_count(struct frame *frame, const char *comparison)
{
    return nsi_fail(frame->parser->error,
                    "= has %s values than the %s read; give one for each, or xx for any",
                    comparison, nsi_format_count(frame->step->frame.read_bytes, "byte").text);
}

static bool parse_value(struct frame *frame, char *word)
{
    uint32_t repeat;
    uint32_t count;
    if (!take_repeat(frame, word, &repeat)) {
        return false;
    }
    const char *slash = strchr(word, '/');
    struct hex value = bare_digits(word, slash ? (size_t)(slash - word) : strlen(word));
    struct hex mask = slash ? bare_digits(slash + 1, strlen(slash + 1)) : value;
    if (!is_hex(value, true) || !is_hex(mask, !slash) || mask.length != value.length) {
        return nsi_fail(frame->parser->error,
                        "'%s' is not an expected value such as 12, 3x, 80/FD or FF*4",
                        nsi_excerpt(word).text);
    }
    if (!count_bytes(frame, word, value, &count)) {
        return false;
    }
    if ((uint64_t)count * repeat > frame->step->frame.read_bytes - frame->compared) {
        return refuse_count(frame, "more");
    }
    frame->compared += count * repeat;
    uint8_t *pairs = add_piece(frame, NSI_PIECE_EXPECT, count, repeat, (size_t)2 * count);
    for (size_t i = 0; pairs && i < count; i++) {
        unsigned byte = byte_at(value, i);
        pairs[2 * i + 1] = (uint8_t)(byte >> 8 & (slash ? byte_at(mask, i) : 0xFFU));
        pairs[2 * i] = (uint8_t)byte & pairs[2 * i + 1];
    }
    return pairs != NULL;
}

static bool is_width(const char *word)
{
    return nsi_word_is(word, "x1") || nsi_word_is(word, "x2") || nsi_word_is(word, "x4");
}

static bool is_keyword(const char *word)
{
    return nsi_word_is(word, "read") || nsi_word_is(word, "dummy") || nsi_word_is(word, "bits") ||
           nsi_word_is(word, "ddr") || *word == '=';
}

/* The count of bytes read says where the values end, since x4 can be a value or lanes. */
static bool parse_expectation(struct frame *frame)
{
    struct nsi_parser *parser = frame->parser;
    if (frame->compared == frame->step->frame.read_bytes) {
        return nsi_fail(parser->error, "= needs a read before it, as in `05 read 1 = 00`");
    }
    while (frame->compared < frame->step->frame.read_bytes) {
        if (nsi_at_marks(parser) || is_keyword(parser->word)) {
            return refuse_count(frame, "fewer");
        }
        if (!parse_value(frame, nsi_take_word(parser))) {
            return false;
        }
    }
    return nsi_at_marks(parser) || is_keyword(parser->word) || is_width(parser->word) ||
           refuse_count(frame, "more");
}

static bool parse_lanes(struct frame *frame, const char *word)
{
    frame->lanes = is_width(word) ? (uint8_t)((frame->lanes & NORSIM_DDR) | (word[1] - '0'))
                                  : frame->lanes | NORSIM_DDR;
    return !nsi_at_marks(frame->parser) ||
           nsi_fail(frame->parser->error, "nothing follows %s; it goes before what it applies to",
                    word);
}

static bool parse_word(struct frame *frame, char *word)
{
    if (is_width(word) || nsi_word_is(word, "ddr")) {
        return parse_lanes(frame, word);
    }
    if (nsi_word_is(word, "read")) {
        return parse_read(frame);
    }
    if (nsi_word_is(word, "dummy")) {
        return parse_dummy(frame);
    }
    if (nsi_word_is(word, "bits")) {
        return parse_bits(frame);
    }
    return *word == '=' ? parse_expectation(frame) : parse_bytes(frame, word);
}

bool nsi_parse_frame(struct nsi_parser *parser, struct nsi_step *step)
{
    struct frame frame = {.parser = parser, .step = step, .lanes = NORSIM_X1};
    step->kind = NSI_STEP_FRAME;
    step->frame.pieces = (struct nsi_slice){(uint32_t)parser->pieces.count, 0};
    step->frame.sent_bytes = 0;
    step->frame.read_bytes = 0;
    if (nsi_at_marks(parser)) {
        return nsi_fail(parser->error, "a mark goes at the end of the line that it is for");
    }
    while (!nsi_at_marks(parser)) {
        if (!parse_word(&frame, nsi_take_word(parser))) {
            return false;
        }
    }
    return true;
}
