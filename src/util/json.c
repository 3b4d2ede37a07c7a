#include "util/json.h"

#include "util/print.h"

#include <stdlib.h>
#include <string.h>

json_t *nsi_json_text(const char *text)
{
    static const char replacement[3] = {'\xEF', '\xBF', '\xBD'};
    if (!text) {
        return json_null();
    }
    size_t left = strlen(text);
    char *clean = malloc(sizeof replacement * left + 1);
    if (!clean) {
        return NULL;
    }
    size_t used = 0;
    while (left) {
        size_t length = nsi_utf8_length(text, left);
        size_t written = length ? length : sizeof replacement;
        memcpy(clean + used, length ? text : replacement, written);
        used += written;
        text += length ? length : 1;
        left -= length ? length : 1;
    }
    clean[used] = '\0';
    json_t *value = json_stringn_nocheck(clean, used);
    free(clean);
    return value;
}

json_t *nsi_json_number(uint64_t value)
{
    return value <= INT64_MAX ? json_integer((json_int_t)value) : json_real((double)value);
}

json_t *nsi_json_hex(const void *bytes, size_t length)
{
    static const char digits[] = "0123456789ABCDEF";
    const uint8_t *data = bytes;
    char *text = malloc(2 * length + 1);
    if (!text) {
        return NULL;
    }
    for (size_t i = 0; i < length; i++) {
        text[2 * i] = digits[data[i] >> 4];
        text[2 * i + 1] = digits[data[i] & 15];
    }
    text[2 * length] = '\0';
    json_t *value = json_stringn_nocheck(text, 2 * length);
    free(text);
    return value;
}

bool nsi_print_json(FILE *file, json_t *value)
{
    size_t flags = JSON_INDENT(2) | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15);
    bool ok = value && json_dumpf(value, file, flags) == 0 && fputc('\n', file) != EOF;
    json_decref(value);
    return ok;
}
