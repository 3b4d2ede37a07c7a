#include "util/print.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

/* Four digits, in the largest of `count` units, each `step` times the last, that leaves a 1. */
static struct nsi_words scaled(uint64_t value, unsigned step, const char *const *units,
                               size_t count)
{
    struct nsi_words words;
    double shown = (double)value;
    size_t unit = 0;
    while (unit + 1 < count && shown >= step - 0.05) {
        shown /= step;
        unit++;
    }
    (void)snprintf(words.text, sizeof words.text, shown < 9999.5 ? "%.4g %s" : "%.0f %s", shown,
                   units[unit]);
    return words;
}

struct nsi_words nsi_format_duration(uint64_t ns)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    return scaled(ns, 1000, units, 4);
}

struct nsi_words nsi_format_instant(uint64_t ns)
{
    struct nsi_words words;
    (void)snprintf(words.text, sizeof words.text, "%" PRIu64 ".%09" PRIu64 " s", ns / 1000000000,
                   ns % 1000000000);
    return words;
}

struct nsi_words nsi_format_size(uint64_t bytes)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB"};
    return bytes == 1 ? nsi_format_count(1, "byte") : scaled(bytes, 1024, units, 5);
}

struct nsi_words nsi_format_frequency(uint64_t hz)
{
    static const char *const units[] = {"Hz", "kHz", "MHz", "GHz"};
    return scaled(hz, 1000, units, 4);
}

struct nsi_words nsi_format_count(uint64_t count, const char *noun)
{
    struct nsi_words words;
    (void)snprintf(words.text, sizeof words.text, "%" PRIu64 " %s%s", count, noun,
                   count == 1 ? "" : "s");
    return words;
}

struct nsi_words nsi_excerpt(const char *text)
{
    enum {
        SHOWN = 40
    };
    struct nsi_words words;
    size_t length = strnlen(text, SHOWN);
    while (length > SHOWN - 4 && (text[length] & 0xC0) == 0x80) {
        length--;
    }
    (void)snprintf(words.text, sizeof words.text, "%.*s%s", (int)length, text,
                   text[length] ? "..." : "");
    return words;
}

/* RFC 3629 section 4 */
size_t nsi_utf8_length(const char *text, size_t available)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (available == 0 || bytes[0] < 0x80) {
        return available ? 1 : 0;
    }
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || length > available) {
        return 0;
    }
    unsigned low = bytes[0] == 0xE0 ? 0xA0 : bytes[0] == 0xF0 ? 0x90 : 0x80;
    unsigned high = bytes[0] == 0xED ? 0x9F : bytes[0] == 0xF4 ? 0x8F : 0xBF;
    for (size_t i = 1; i < length; i++) {
        if (bytes[i] < low || bytes[i] > high) {
            return 0;
        }
        low = 0x80;
        high = 0xBF;
    }
    return length;
}

/* The length of the first character if it is harmless to show, or 0. */
static size_t printable_length(const char *text)
{
    size_t length = nsi_utf8_length(text, strnlen(text, 4));
    uint32_t code = (unsigned char)text[0] & (length > 1 ? 0x7FU >> length : 0xFFU);
    for (size_t i = 1; i < length; i++) {
        code = code << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    bool not_xml = code == 0xFFFE || code == 0xFFFF;
    return control || reorders || not_xml ? 0 : length;
}

/* Writes each character of `special` as a character reference. */
static void print_escaped(FILE *file, const char *text, const char *special)
{
    const char *plain = text;
    while (*text) {
        size_t length = printable_length(text);
        if (length && !strchr(special, *text)) {
            text += length;
            continue;
        }
        (void)fwrite(plain, 1, (size_t)(text - plain), file);
        (void)fprintf(file, length ? "&#%u;" : "\\x%02X", (unsigned char)*text);
        plain = ++text;
    }
    (void)fputs(plain, file);
}

void nsi_print_safe(FILE *file, const char *text)
{
    print_escaped(file, text, "");
}

void nsi_print_markup(FILE *file, const char *text)
{
    print_escaped(file, text, "<>&\"'");
}

void nsi_print_shell_word(FILE *file, const char *text)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+./:,@";
    if (*text && text[strspn(text, plain)] == '\0') {
        (void)fputs(text, file);
        return;
    }
    (void)fputc('\'', file);
    for (; *text; text++) {
        if (*text == '\'') {
            (void)fputs("'\\''", file);
        } else {
            (void)fputc(*text, file);
        }
    }
    (void)fputc('\'', file);
}

void nsi_print_wrapped(FILE *file, const char *text, size_t column, size_t indent, size_t width)
{
    for (bool first = true; *text; first = false) {
        size_t length = strcspn(text, " ");
        if (!first && column + 1 + length > width) {
            (void)fprintf(file, "\n%*s", (int)indent, "");
            column = indent;
        } else if (!first) {
            (void)fputc(' ', file);
            column++;
        }
        (void)fwrite(text, 1, length, file);
        column += length;
        text += length + strspn(text + length, " ");
    }
    (void)fputc('\n', file);
}
