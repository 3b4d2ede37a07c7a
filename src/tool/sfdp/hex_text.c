/* An SFDP dump as hex text. The line with the signature shows the layout: whether lines start with
 * an offset, and whether groups are little-endian words. What comes before that line is a title. */
#include "tool/sfdp/decode.h"

#include "util/lines.h"
#include "util/numbers.h"
#include "util/print.h"

enum {
    WIDEST_ROW = 64, /* that has a column of characters, or is repeated by `*` */
    LONGEST_OFFSET = 16,
};

struct dump {
    struct nsi_array *bytes;
    struct nsi_error *error;
    bool offsets;
    bool swapped;
    bool starred;
    bool ended;
    size_t row; /* bytes on the last line */
};

/* Hex digits without 0x or h; `length` is 0 if the word is anything else. */
struct group {
    const char *digits;
    size_t length;
    bool prefixed;
};

static const char *skip_gap(const char *text)
{
    for (;;) {
        size_t blank = *text && strchr(",;:-\"", *text) ? 1 : nsi_blank_length(text);
        const char *close = strncmp(text, "/*", 2) == 0 ? strstr(text + 2, "*/") : NULL;
        if (!blank && !close) {
            return text;
        }
        text = close ? close + 2 : text + blank;
    }
}

static struct group take_group(const char **text)
{
    struct group group = {*text, 0, false};
    if (group.digits[0] == '0' && (group.digits[1] | 0x20) == 'x') {
        group.digits += 2;
        group.prefixed = true;
    }
    while (nsi_hex_digit(group.digits[group.length]) >= 0) {
        group.length++;
    }
    const char *end = group.digits + group.length;
    end += (*end | 0x20) == 'h';
    if (!group.length || (*end && !strchr("}]#/", *end) && skip_gap(end) == end)) {
        return (struct group){0};
    }
    *text = end;
    return group;
}

/* Whether `text` is the column in which a dump shows the row as characters. */
static bool shows_row(const char *text, const uint8_t *row, size_t count)
{
    if (count == 0 || count > WIDEST_ROW) {
        return false;
    }
    char shown[WIDEST_ROW + 1];
    for (size_t i = 0; i < count; i++) {
        shown[i] = (char)(row[i] >= ' ' && row[i] <= '~' ? row[i] : '.');
    }
    shown[count] = '\0';
    bool framed = (*text == '|' || *text == '>') && strncmp(text + 1, shown, count) == 0;
    return framed || strcmp(text, nsi_trim(shown)) == 0;
}

static bool add_group(struct dump *dump, struct group group)
{
    size_t count = (group.length + 1) / 2;
    if (group.length % 2 && !(group.length == 1 && group.prefixed)) {
        return nsi_fail(dump->error, "'%s' has an odd number of hex digits",
                        nsi_excerpt(group.digits).text);
    }
    uint8_t *bytes = nsi_array_add(dump->bytes, count, 1);
    if (!bytes) {
        return nsi_fail_memory(dump->error);
    }
    const char *digit = group.digits;
    for (size_t i = 0; i < count; i++) {
        int high = group.length == 1 ? 0 : nsi_hex_digit(*digit++);
        bytes[dump->swapped ? count - 1 - i : i] = (uint8_t)(high * 16 + nsi_hex_digit(*digit++));
    }
    return true;
}

static bool is_comment(const char *text)
{
    return *text == '#' || strncmp(text, "//", 2) == 0;
}

static bool read_row(struct dump *dump, const char *text)
{
    size_t start = dump->bytes->count;
    for (;;) {
        size_t blanks = strspn(text, " \t");
        size_t count = dump->bytes->count - start;
        if (blanks > 1 && count &&
            shows_row(text + blanks, (uint8_t *)dump->bytes->items + start, count)) {
            break;
        }
        text = skip_gap(text);
        dump->ended = *text == '}' || *text == ']';
        if (!*text || dump->ended || is_comment(text)) {
            break;
        }
        struct group group = take_group(&text);
        if (!group.length) {
            return nsi_fail(dump->error, "'%s' is not hex", nsi_excerpt(text).text);
        }
        if (!add_group(dump, group)) {
            return false;
        }
    }
    dump->row = dump->bytes->count - start;
    return true;
}

/* A line with only `*` stands for copies of the row before it, up to the next offset. */
static bool repeat_row(struct dump *dump, size_t end)
{
    size_t start = dump->bytes->count;
    if (!nsi_array_add(dump->bytes, end - start, 1)) {
        return nsi_fail_memory(dump->error);
    }
    uint8_t *bytes = dump->bytes->items;
    for (size_t i = start; i < end; i++) {
        bytes[i] = bytes[i - dump->row];
    }
    return true;
}

static bool read_offset(struct dump *dump, const char **text)
{
    struct group group = take_group(text);
    if (!group.length || group.length > LONGEST_OFFSET) {
        return nsi_fail(dump->error, "the line does not start with an offset, as the first does");
    }
    uint64_t offset = 0;
    for (size_t i = 0; i < group.length; i++) {
        offset = offset << 4 | (unsigned)nsi_hex_digit(group.digits[i]);
    }
    size_t count = dump->bytes->count;
    bool repeats = dump->starred && dump->row && offset > count && offset <= NSI_SFDP_MAX_BYTES;
    dump->starred = false;
    if (repeats) {
        return repeat_row(dump, (size_t)offset);
    }
    /* hexdump pads an odd last byte to a word, and ends with the true length. */
    if (dump->swapped && !**text && offset + 1 == count) {
        dump->bytes->count--;
        return true;
    }
    return offset == count ||
           nsi_fail(dump->error, "the offset should be %zX here; is a line missing?", count);
}

static bool read_line(struct dump *dump, const char *text)
{
    if (!*text || is_comment(text)) {
        return true;
    }
    if (dump->offsets && strcmp(text, "*") == 0) {
        dump->starred = true;
        return true;
    }
    return (!dump->offsets || read_offset(dump, &text)) && read_row(dump, text);
}

static bool starts_with_signature(const char *text, bool swapped)
{
    uint8_t found[4];
    size_t count = 0;
    while (count < sizeof found) {
        text = skip_gap(text);
        struct group group = take_group(&text);
        size_t size = group.length / 2;
        if (!size) {
            return false;
        }
        for (size_t i = 0; i < size && count < sizeof found; i++) {
            const char *pair = group.digits + 2 * (swapped ? size - 1 - i : i);
            found[count++] = (uint8_t)(nsi_hex_digit(pair[0]) * 16 + nsi_hex_digit(pair[1]));
        }
    }
    return memcmp(found, "SFDP", sizeof found) == 0;
}

static bool find_layout(struct dump *dump, const char *text)
{
    for (int layout = 0; layout < 4; layout++) {
        dump->offsets = layout & 1;
        dump->swapped = layout & 2;
        const char *data = text;
        if (dump->offsets) {
            struct group offset = take_group(&data);
            if (!offset.length || strspn(offset.digits, "0") < offset.length) {
                continue;
            }
        }
        if (starts_with_signature(data, dump->swapped)) {
            return true;
        }
    }
    return false;
}

/* Returns where the dump starts in this line, or NULL. */
static const char *find_start(struct dump *dump, const char *text)
{
    if (find_layout(dump, text)) {
        return text;
    }
    const char *open = *text == '[' ? text : strchr(text, '{');
    return open && find_layout(dump, open + 1) ? open + 1 : NULL;
}

bool nsi_read_sfdp_text(const char *name, const uint8_t *text, size_t length,
                        struct nsi_array *bytes, struct nsi_error *error)
{
    struct nsi_line_reader *reader =
        nsi_open_lines_in_memory(name, text, length, 2 * length, error);
    if (!reader) {
        return false;
    }
    struct dump dump = {.bytes = bytes, .error = error};
    struct nsi_line line;
    int got = 0;
    while (!dump.ended && (got = nsi_read_line(reader, &line, error)) > 0) {
        const char *data = nsi_trim(line.text);
        data = bytes->count ? data : find_start(&dump, data);
        if (data && !read_line(&dump, data)) {
            nsi_locate_error(reader, error);
            got = -1;
            break;
        }
    }
    nsi_close_lines(reader);
    return got >= 0;
}
