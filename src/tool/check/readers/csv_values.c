#include "tool/check/readers/csv_values.h"

#include "util/numbers.h"
#include "util/print.h"

#include <strings.h>

/* The value of `text` up to `end`, where Logic 1 may put spaces between digits; or -1. */
static long parse_digits(const char *text, int base, char end)
{
    long value = -1;
    for (; *text && *text != end; text++) {
        int digit = nsi_hex_digit(*text);
        if (*text == ' ') {
            continue;
        }
        if (digit < 0 || digit >= base || value > 0xFFFFFF) {
            return -1;
        }
        value = (value < 0 ? 0 : value) * base + digit;
    }
    return value;
}

/* 0x41, 0b0100 0001 or A (0x41), which need no context; or -1. */
static long parse_marked(const char *text)
{
    const char *both = *text ? strstr(text + 1, "(0x") : NULL;
    if (both) {
        return parse_digits(both + 3, 16, ')');
    }
    int mark = *text == '0' ? text[1] | 0x20 : 0;
    return mark == 'x' || mark == 'b' ? parse_digits(text + 2, mark == 'x' ? 16 : 2, '\0') : -1;
}

/* One character, with the escapes of Logic 1 ('5', COMMA, ' ') and Logic 2 (\0); or -1. */
static long parse_character(const char *text)
{
    static const char escapes[] = "0\0t\tn\nr\r\\\\";
    const unsigned char *bytes = (const unsigned char *)text;
    size_t length = strlen(text);
    if (length == 1) {
        return bytes[0];
    }
    if (length == 2 && (bytes[0] & 0xFE) == 0xC2 && (bytes[1] & 0xC0) == 0x80) {
        return (bytes[0] & 3) << 6 | (bytes[1] & 0x3F);
    }
    for (size_t at = 0; length == 2 && *text == '\\' && at + 1 < sizeof escapes; at += 2) {
        if (text[1] == escapes[at]) {
            return escapes[at + 1];
        }
    }
    if (length == 4 && strncasecmp(text, "\\x", 2) == 0) {
        return parse_digits(text + 2, 16, '\0');
    }
    if (length > 2 && *text == '\'' && text[length - 1] == '\'') {
        return strcmp(text, "' '") == 0 ? ' ' : parse_digits(text + 1, 10, '\'');
    }
    return strcasecmp(text, "COMMA") == 0 ? ',' : -1;
}

void csv_note_value(struct csv_radix *radix, const char *text)
{
    if (!*text || parse_marked(text) >= 0) {
        return;
    }
    bool pair = strlen(text) == 2 && parse_digits(text, 16, '\0') >= 0;
    bool decimal = parse_digits(text, 10, '\0') >= 0;
    if (pair || decimal) {
        radix->hex_pairs |= pair && (!decimal || *text == '0');
        radix->others |= !pair;
        return;
    }
    long value = parse_character(text);
    radix->characters = true;
    radix->controls |= *text == '\'' || (value > 0 && value < '\t');
}

bool csv_parse_value(const struct csv_radix *radix, const char *text, uint8_t *value,
                     struct nsi_error *error)
{
    long number = parse_marked(text);
    if (number < 0 && radix->characters) {
        if (strcmp(text, "\n") == 0 || (strcmp(text, ".") == 0 && !radix->controls)) {
            return nsi_fail(error,
                            "the table shows bytes as ASCII, where %s stands for more than "
                            "one value; switch the analyser to hexadecimal and export again",
                            *text == '.' ? "a dot" : "a line break");
        }
        number = parse_character(text);
    } else if (number < 0) {
        number = parse_digits(text, radix->hex_pairs && !radix->others ? 16 : 10, '\0');
    }
    bool wide = strncasecmp(text, "0x", 2) == 0 && strlen(text) == 6;
    if (number < 0 || number > 0xFF || wide) {
        return nsi_fail(error,
                        "'%s' is not one byte; set the analyser to 8 bits a transfer, and "
                        "export in hexadecimal",
                        nsi_excerpt(text).text);
    }
    *value = (uint8_t)number;
    return true;
}
