#include "util/lines.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CHUNK = 65536,
    DOS_END_OF_FILE = 0x1A,
};

struct nsi_line_reader {
    char *name;
    int descriptor; /* -1 for bytes in memory */
    const uint8_t *memory;
    size_t memory_left;
    size_t limit;
    uint64_t number;
    unsigned unit; /* bytes in a code unit; 0 until the start of the file has been seen */
    bool big_endian;
    bool ended;
    bool after_cr;
    /* UTF-8, with a NUL at `end`. The bytes from `start` to `scanned` hold no line end. */
    char *text;
    size_t start;
    size_t scanned;
    size_t end;
    size_t raw_length;
    uint8_t raw[CHUNK];
};

static struct nsi_line_reader *new_reader(const char *name, size_t limit, struct nsi_error *error)
{
    struct nsi_line_reader *reader = malloc(sizeof *reader);
    if (reader) {
        memset(reader, 0, offsetof(struct nsi_line_reader, raw));
        reader->descriptor = -1;
        reader->limit = limit;
        reader->name = strdup(name);
        /* A chunk of UTF-16 grows by half at most. */
        reader->text = malloc(limit + (size_t)2 * CHUNK);
    }
    if (!reader || !reader->name || !reader->text) {
        nsi_close_lines(reader);
        nsi_fail_memory(error);
        return NULL;
    }
    reader->text[0] = '\0';
    return reader;
}

struct nsi_line_reader *nsi_open_lines(const char *path, size_t limit, struct nsi_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    struct nsi_line_reader *reader = new_reader(standard ? "<stdin>" : path, limit, error);
    if (!reader) {
        return NULL;
    }
    reader->descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (reader->descriptor < 0) {
        nsi_fail_errno(error, reader->name, "open");
        nsi_close_lines(reader);
        return NULL;
    }
    return reader;
}

struct nsi_line_reader *nsi_open_lines_in_memory(const char *name, const void *data, size_t length,
                                                 size_t limit, struct nsi_error *error)
{
    struct nsi_line_reader *reader = new_reader(name, limit, error);
    if (reader) {
        reader->memory = data;
        reader->memory_left = length;
    }
    return reader;
}

void nsi_close_lines(struct nsi_line_reader *reader)
{
    if (!reader) {
        return;
    }
    if (reader->descriptor >= 0) {
        close(reader->descriptor);
    }
    free(reader->name);
    free(reader->text);
    free(reader);
}

const char *nsi_lines_name(const struct nsi_line_reader *reader)
{
    return reader->name;
}

uint64_t nsi_lines_number(const struct nsi_line_reader *reader)
{
    return reader->number;
}

void nsi_locate_error(const struct nsi_line_reader *reader, struct nsi_error *error)
{
    nsi_set_error(error, "%s:%" PRIu64 ": %s", reader->name, reader->number, error->text);
}

/* ---- Decoding ---- */

static bool read_raw(struct nsi_line_reader *reader, struct nsi_error *error)
{
    uint8_t *place = reader->raw + reader->raw_length;
    size_t count = CHUNK - reader->raw_length;
    if (reader->descriptor >= 0) {
        ssize_t got;
        do {
            got = read(reader->descriptor, place, count);
        } while (got < 0 && errno == EINTR);
        if (got < 0) {
            return nsi_fail_errno(error, reader->name, "read");
        }
        count = (size_t)got;
    } else {
        count = count < reader->memory_left ? count : reader->memory_left;
        if (count) {
            memcpy(place, reader->memory, count);
            reader->memory += count;
            reader->memory_left -= count;
        }
    }
    reader->raw_length += count;
    reader->ended = count == 0;
    return true;
}

static bool starts_with(const struct nsi_line_reader *reader, const char *bytes, size_t length)
{
    return reader->raw_length >= length && memcmp(reader->raw, bytes, length) == 0;
}

/* UTF-16 without a mark shows in its first two characters, which are ASCII in all our formats. */
static void detect_encoding(struct nsi_line_reader *reader)
{
    const uint8_t *raw = reader->raw;
    bool whole = reader->raw_length >= 4;
    bool little = whole && raw[0] && !raw[1] && raw[2] && !raw[3];
    bool big = whole && !raw[0] && raw[1] && !raw[2] && raw[3];
    if (starts_with(reader, "\xFF\xFE\0\0", 4) || starts_with(reader, "\0\0\xFE\xFF", 4)) {
        reader->unit = 4;
    } else if (starts_with(reader, "\xFF\xFE", 2) || starts_with(reader, "\xFE\xFF", 2) || little ||
               big) {
        reader->unit = 2;
    } else {
        reader->unit = 1;
        return;
    }
    reader->big_endian = !little && raw[0] != 0xFF;
}

static uint32_t unit_at(const struct nsi_line_reader *reader, size_t offset)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < reader->unit; i++) {
        value = value << 8 | reader->raw[offset + (reader->big_endian ? i : reader->unit - 1 - i)];
    }
    return value;
}

static void append_character(struct nsi_line_reader *reader, uint32_t code)
{
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        code = 0xFFFD;
    }
    unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    reader->text[reader->end++] = (char)(leads[more] | code >> (6 * more));
    while (more--) {
        reader->text[reader->end++] = (char)(0x80 | (code >> (6 * more) & 0x3F));
    }
}

/* Returns how many raw bytes it used; a character that the chunk cuts waits for the next. */
static size_t decode_wide(struct nsi_line_reader *reader)
{
    size_t used = 0;
    while (used + reader->unit <= reader->raw_length) {
        uint32_t code = unit_at(reader, used);
        if (reader->unit == 2 && (code & 0xFC00) == 0xD800) {
            if (used + 4 > reader->raw_length) {
                break;
            }
            uint32_t low = unit_at(reader, used + 2);
            if ((low & 0xFC00) == 0xDC00) {
                code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
                used += 2;
            }
        }
        append_character(reader, code);
        used += reader->unit;
    }
    return used;
}

static bool refill(struct nsi_line_reader *reader, struct nsi_error *error)
{
    if (reader->start) {
        memmove(reader->text, reader->text + reader->start, reader->end - reader->start);
        reader->end -= reader->start;
        reader->scanned -= reader->start;
        reader->start = 0;
    }
    do {
        if (!read_raw(reader, error)) {
            return false;
        }
    } while (!reader->unit && reader->raw_length < 4 && !reader->ended);
    if (!reader->unit) {
        detect_encoding(reader);
    }
    size_t used = reader->raw_length;
    if (reader->unit == 1) {
        memcpy(reader->text + reader->end, reader->raw, used);
        reader->end += used;
    } else {
        used = decode_wide(reader);
    }
    reader->text[reader->end] = '\0';
    reader->raw_length -= used;
    memmove(reader->raw, reader->raw + used, reader->raw_length);
    return true;
}

/* ---- Lines ---- */

static void take_line(struct nsi_line_reader *reader, struct nsi_line *line)
{
    line->text = reader->text + reader->start;
    line->length = reader->scanned - reader->start;
    line->number = ++reader->number;
    if (reader->scanned < reader->end) {
        reader->after_cr = reader->text[reader->scanned++] == '\r';
    }
    reader->start = reader->scanned;
    /* On any line, since files that were joined bring their marks along. */
    if (line->length >= 3 && memcmp(line->text, "\xEF\xBB\xBF", 3) == 0) {
        line->text += 3;
        line->length -= 3;
    }
    line->text[line->length] = '\0';
}

static int take_last_line(struct nsi_line_reader *reader, struct nsi_line *line,
                          struct nsi_error *error)
{
    if (reader->raw_length) {
        reader->number++;
        nsi_fail_at(reader, error, "the file ends inside a UTF-%u character; it may be cut short",
                    reader->unit * 8);
        return -1;
    }
    while (reader->end > reader->start && reader->text[reader->end - 1] == DOS_END_OF_FILE) {
        reader->text[--reader->end] = '\0';
    }
    reader->scanned = reader->end;
    if (reader->start == reader->end) {
        return 0;
    }
    take_line(reader, line);
    return line->length > 0;
}

int nsi_read_line(struct nsi_line_reader *reader, struct nsi_line *line, struct nsi_error *error)
{
    for (;;) {
        if (reader->after_cr && reader->start < reader->end) {
            reader->after_cr = false;
            if (reader->text[reader->start] == '\n') {
                reader->scanned = ++reader->start;
            }
        }
        reader->scanned += strcspn(reader->text + reader->scanned, "\r\n");
        if (reader->scanned - reader->start > reader->limit) {
            reader->number++;
            nsi_fail_at(reader, error, "the line is longer than the limit of %zu bytes",
                        reader->limit);
            return -1;
        }
        if (reader->scanned < reader->end) {
            break;
        }
        if (reader->ended) {
            return take_last_line(reader, line, error);
        }
        if (!refill(reader, error)) {
            return -1;
        }
    }
    if (reader->text[reader->scanned] == '\0') {
        reader->number++;
        nsi_fail_at(reader, error, "this is not a text file: it holds a NUL byte");
        return -1;
    }
    take_line(reader, line);
    return 1;
}

size_t nsi_blank_length(const char *text)
{
    /* No-break, thin, zero-width, narrow no-break and ideographic spaces, and a byte-order mark. */
    static const char *const wide[] = {"\xC2\xA0",     "\xE2\x80\x89", "\xE2\x80\x8B",
                                       "\xE2\x80\xAF", "\xE3\x80\x80", "\xEF\xBB\xBF"};
    if ((unsigned char)*text < 0x80) {
        return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\v';
    }
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++) {
        if (strncmp(text, wide[i], strlen(wide[i])) == 0) {
            return strlen(wide[i]);
        }
    }
    return 0;
}

char *nsi_trim(char *text)
{
    for (size_t blank; (blank = nsi_blank_length(text)) != 0;) {
        text += blank;
    }
    char *end = text;
    for (char *at = text; *at;) {
        size_t blank = nsi_blank_length(at);
        at += blank ? blank : 1;
        end = blank ? end : at;
    }
    *end = '\0';
    return text;
}
