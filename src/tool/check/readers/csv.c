#include "tool/check/readers/csv.h"

#include "util/print.h"

#include <stdlib.h>
#include <strings.h>

enum {
    TITLE_LINES = 20
};

static char *skip_blanks(char *text, char separator)
{
    for (size_t length; *text != separator && (*text <= ' ' || *text > '~') &&
                        (length = nsi_blank_length(text));) {
        text += length;
    }
    return text;
}

/* Removes the quotes in place, and returns what follows them. */
static char *unquote(char *field)
{
    char *to = field;
    char *from = field + 1;
    while (*from && (*from != '"' || from[1] == '"')) {
        from += *from == '"';
        *to++ = *from++;
    }
    from += *from == '"';
    *to = '\0';
    return from;
}

/* Returns whether any field has content. */
static bool split(struct csv *csv, char *text)
{
    static char empty[1];
    bool content = false;
    csv->count = 0;
    for (bool more = true; more && csv->count < CSV_COLUMNS; csv->count++) {
        char *field = skip_blanks(text, csv->separator);
        /* Logic 1 writes the character " bare. */
        bool quoted = *field == '"' && strchr(field + 1, '"');
        text = quoted ? unquote(field) : field;
        while (*text && *text != csv->separator) {
            text++;
        }
        more = *text != '\0';
        bool padded = text > field && (text[-1] <= ' ' || text[-1] > '~');
        *text++ = '\0';
        csv->fields[csv->count] = padded && !quoted ? nsi_trim(field) : field;
        csv->quoted[csv->count] = quoted;
        content |= *field != '\0';
    }
    for (size_t column = csv->count; column < csv->columns; column++) {
        csv->fields[column] = empty;
        csv->quoted[column] = false;
    }
    return content;
}

/* Logic 2 quotes its first field, and writes a line break in a value as it is. */
static bool is_broken(const char *text)
{
    bool open = false;
    for (const char *quote = *text == '"' ? text : NULL; quote; quote = strchr(quote + 1, '"')) {
        open = !open;
    }
    return open;
}

static char *join_lines(struct csv *csv, struct nsi_line line, struct nsi_error *error)
{
    enum {
        JOINED_SIZE = 4096
    };
    if (!csv->joined && !(csv->joined = malloc(JOINED_SIZE))) {
        nsi_fail_memory(error);
        return NULL;
    }
    int status = 1;
    for (size_t length = 0; status > 0 && length + line.length + 2 <= JOINED_SIZE;) {
        memcpy(csv->joined + length, line.text, line.length + 1);
        if (!is_broken(csv->joined)) {
            return csv->joined;
        }
        length += line.length;
        csv->joined[length++] = '\n';
        status = nsi_read_line(csv->lines, &line, error);
    }
    if (status >= 0) {
        (void)nsi_fail_at(csv->lines, error,
                          "a quote is never closed: the file is damaged or cut "
                          "short");
    }
    return NULL;
}

int csv_next(struct csv *csv, struct nsi_error *error)
{
    struct nsi_line line;
    int status;
    while ((status = nsi_read_line(csv->lines, &line, error)) > 0) {
        char *text = is_broken(line.text) ? join_lines(csv, line, error) : line.text;
        if (!text) {
            return -1;
        }
        if (split(csv, text)) {
            break;
        }
    }
    return status;
}

int csv_column(const struct csv *csv, const char *name)
{
    for (size_t column = 0; column < csv->count; column++) {
        if (strcasecmp(nsi_trim(csv->fields[column]), name) == 0) {
            return (int)column;
        }
    }
    return -1;
}

/* The commonest outside quotes. */
static char find_separator(const char *text)
{
    size_t counts[256] = {0};
    bool quoted = false;
    for (; *text; text++) {
        quoted ^= *text == '"';
        counts[(unsigned char)*text] += !quoted;
    }
    char best = ',';
    for (const char *each = ";\t|"; *each; each++) {
        if (counts[(unsigned char)*each] > counts[(unsigned char)best]) {
            best = *each;
        }
    }
    return best;
}

/* "Time [s]", "Time[s]", "time (us)" or "start_time" */
static bool is_time_heading(const char *text, int *exponent)
{
    static const char *const headings[] = {"time", "times", "timems", "timeus", "timens"};
    static const int exponents[] = {0, 0, -3, -6, -9};
    char letters[16];
    size_t length = 0;
    for (; *text && length + 1 < sizeof letters; text++) {
        letters[length] = *text;
        length += !strchr(" _-[]()", *text);
    }
    letters[length] = '\0';
    const char *heading = strncasecmp(letters, "start", 5) == 0 ? letters + 5 : letters;
    for (size_t index = 0; index < sizeof exponents / sizeof *exponents; index++) {
        if (strcasecmp(heading, headings[index]) == 0) {
            *exponent = exponents[index];
            return true;
        }
    }
    return false;
}

bool csv_open(struct csv *csv, const char *path, struct nsi_error *error)
{
    *csv = (struct csv){.lines = nsi_open_lines(path, CAPTURE_LINE_LIMIT, error)};
    if (!csv->lines) {
        return false;
    }
    struct nsi_line line;
    int status;
    while ((status = nsi_read_line(csv->lines, &line, error)) > 0 && line.number <= TITLE_LINES) {
        csv->separator = find_separator(line.text);
        split(csv, line.text);
        for (size_t column = 0; csv->count > 1 && column < csv->count; column++) {
            if (is_time_heading(nsi_trim(csv->fields[column]), &csv->time_exponent)) {
                csv->time_column = column;
                csv->columns = csv->count;
                return true;
            }
        }
    }
    return status >= 0 &&
           nsi_fail(error,
                    "%s: not a recording: it is no sigrok .sr or VCD file, and has no CSV "
                    "header with a column such as \"Time [s]\" or \"start_time\"",
                    path);
}

void csv_close(struct csv *csv)
{
    nsi_close_lines(csv->lines);
    free(csv->joined);
}

bool csv_take_time(struct csv *csv, struct nsi_error *error)
{
    const char *text = csv->fields[csv->time_column];
    struct csv_instant instant;
    bool dated;
    if (!csv_parse_instant(text, csv->time_exponent, &instant, &dated)) {
        return nsi_fail_at(csv->lines, error,
                           "'%s' is no time; it must be a number of seconds or "
                           "an ISO 8601 date and time",
                           nsi_excerpt(text).text);
    }
    if (!csv->timed) {
        csv->timed = true;
        csv->origin = instant;
        csv->origin_ns = dated ? 0 : instant.seconds * 1000000000 + instant.ps / 1000;
    }
    int64_t seconds = instant.seconds - csv->origin.seconds;
    if (seconds > CAPTURE_MAX_DAYS * 86400) {
        return nsi_fail_at(csv->lines, error,
                           "'%s' is more than %d days after the start, which is "
                           "the limit",
                           nsi_excerpt(text).text, CAPTURE_MAX_DAYS);
    }
    int64_t ps = seconds < 0 ? -1 : seconds * 1000000000000 + instant.ps - csv->origin.ps;
    if (ps < (int64_t)csv->time_ps) {
        return nsi_fail_at(csv->lines, error,
                           "time goes back to '%s'; the rows must be in the "
                           "order of the export",
                           nsi_excerpt(text).text);
    }
    csv->time_ps = (uint64_t)ps;
    return true;
}

struct capture_reader *capture_open_csv(struct capture_source *source, struct nsi_error *error)
{
    struct csv csv;
    if (!csv_open(&csv, source->path, error)) {
        csv_close(&csv);
        return NULL;
    }
    source->info.tick_ns = 1e-3;
    bool table = csv_column(&csv, "type") >= 0 || csv_column(&csv, "packet id") >= 0;
    return (table ? capture_open_table : capture_open_levels)(source, &csv, error);
}
