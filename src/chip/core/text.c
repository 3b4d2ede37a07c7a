#include "chip/core/text.h"

#include <stdbool.h>

struct sink {
    char *next;
    char *last; /* where the final NUL goes at the latest */
};

static void put(struct sink *sink, char letter)
{
    if (sink->next < sink->last) {
        *sink->next++ = letter;
    }
}

static void put_number(struct sink *sink, unsigned long long value, unsigned base, unsigned width)
{
    char digits[24];
    unsigned count = 0;
    do {
        digits[count++] = "0123456789ABCDEF"[value % base];
        value /= base;
    } while (value);
    for (; width > count; width--) {
        put(sink, '0');
    }
    while (count) {
        put(sink, digits[--count]);
    }
}

void nsi_append(char *text, size_t size, const char *format, va_list arguments)
{
    struct sink sink = {text, text + size - 1};
    while (*sink.next) {
        sink.next++;
    }
    for (; *format; format++) {
        if (*format != '%') {
            put(&sink, *format);
            continue;
        }
        unsigned width = 0;
        bool wide = false;
        for (format++; *format >= '0' && *format <= '9'; format++) {
            width = width * 10 + (unsigned)(*format - '0');
        }
        for (; *format == 'l'; format++) {
            wide = true;
        }
        if (*format == 's') {
            for (const char *word = va_arg(arguments, const char *); *word; word++) {
                put(&sink, *word);
            }
        } else if (wide) {
            put_number(&sink, va_arg(arguments, unsigned long long), 10, width);
        } else {
            put_number(&sink, va_arg(arguments, unsigned), *format == 'X' ? 16 : 10, width);
        }
    }
    *sink.next = '\0';
}

void nsi_add_text(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nsi_append(text, size, format, arguments);
    va_end(arguments);
}

struct nsi_phrase nsi_phrase(const char *format, ...)
{
    struct nsi_phrase phrase = {""};
    va_list arguments;
    va_start(arguments, format);
    nsi_append(phrase.text, sizeof phrase.text, format, arguments);
    va_end(arguments);
    return phrase;
}

/* In the largest of four units, each a thousand times the last, with up to three decimals. */
static struct nsi_phrase scaled(uint64_t value, const char *const units[4])
{
    unsigned unit = 0;
    unsigned thousandths = 0;
    for (; value >= 1000 && unit < 3; unit++) {
        thousandths = (unsigned)(value % 1000);
        value /= 1000;
    }
    struct nsi_phrase decimals = nsi_phrase(".%03u", thousandths);
    for (unsigned end = 3; decimals.text[end] == '0'; end--) {
        decimals.text[end] = '\0';
    }
    return nsi_phrase("%llu%s %s", (unsigned long long)value, thousandths ? decimals.text : "",
                      units[unit]);
}

struct nsi_phrase nsi_duration_text(uint64_t ns)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    return scaled(ns, units);
}

struct nsi_phrase nsi_frequency_text(uint32_t hz)
{
    static const char *const units[] = {"Hz", "kHz", "MHz", "GHz"};
    return scaled(hz, units);
}

const char *nsi_after_prefix(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++) {
        if (nsi_upper(*text) != nsi_upper(*prefix)) {
            return NULL;
        }
    }
    return text;
}
