#include "tool/image/firmware/records.h"

#include "util/print.h"

const char *nsi_record_text(const struct nsi_line *line)
{
    const char *text = nsi_trim(line->text);
    bool comment = text[0] == ';' || text[0] == '#' || (text[0] == '/' && text[1] == '/');
    return comment || !text[0] ? NULL : text;
}

static uint8_t sum_of(const uint8_t *bytes, size_t length)
{
    unsigned sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += bytes[i];
    }
    return (uint8_t)sum;
}

/* Each digit's value plus one. Random data defeats branch prediction, so this is a table. */
static const uint8_t digit_values[256] = {
    ['0'] = 1,  ['1'] = 2,  ['2'] = 3,  ['3'] = 4,  ['4'] = 5,  ['5'] = 6,  ['6'] = 7,  ['7'] = 8,
    ['8'] = 9,  ['9'] = 10, ['A'] = 11, ['B'] = 12, ['C'] = 13, ['D'] = 14, ['E'] = 15, ['F'] = 16,
    ['a'] = 11, ['b'] = 12, ['c'] = 13, ['d'] = 14, ['e'] = 15, ['f'] = 16,
};

/* Stores the pairs that fit, and returns the number of digits that `text` starts with. */
static size_t decode_pairs(const uint8_t *text, uint8_t bytes[NSI_RECORD_BYTES])
{
    for (size_t pair = 0;; pair++) {
        unsigned high = digit_values[text[2 * pair]];
        unsigned low = high ? digit_values[text[2 * pair + 1]] : 0;
        if (!low) {
            return 2 * pair + (high != 0);
        }
        if (pair < NSI_RECORD_BYTES) {
            bytes[pair] = (uint8_t)((high - 1) << 4 | (low - 1));
        }
    }
}

bool nsi_decode_record(const char *text, size_t uncounted, uint8_t sum,
                       struct nsi_hex_record *record, struct nsi_error *error)
{
    size_t digits = decode_pairs((const uint8_t *)text, record->bytes);
    if (text[digits]) {
        return nsi_fail(error, "'%s' is not hex; a record holds only pairs of hex digits",
                        nsi_excerpt(text + digits).text);
    }
    record->length = uncounted + (digits >= 2 ? record->bytes[0] : 0U);
    if (digits != 2 * record->length) {
        return nsi_fail(error,
                        "the record has %zu hex digits, but its length field calls for %zu; the "
                        "file is damaged, so make it again",
                        digits, 2 * record->length);
    }
    uint8_t stated = record->bytes[record->length - 1];
    uint8_t right = (uint8_t)(sum - sum_of(record->bytes, record->length - 1));
    return stated == right ||
           nsi_fail(error,
                    "the checksum is %02X, but the record's bytes give %02X; the file is damaged, "
                    "so make it again",
                    stated, right);
}

static char *put_hex(char *text, uint8_t byte)
{
    static const char digits[] = "0123456789ABCDEF";
    text[0] = digits[byte >> 4];
    text[1] = digits[byte & 15];
    return text + 2;
}

void nsi_print_record(FILE *file, const char *mark, const struct nsi_hex_record *record,
                      uint8_t sum)
{
    char line[2 * NSI_RECORD_BYTES + 8];
    char *end = stpcpy(line, mark);
    for (size_t i = 0; i < record->length; i++) {
        end = put_hex(end, record->bytes[i]);
    }
    end = put_hex(end, (uint8_t)(sum - sum_of(record->bytes, record->length)));
    *end++ = '\n';
    (void)fwrite(line, 1, (size_t)(end - line), file);
}

uint32_t nsi_record_number(const uint8_t *bytes, size_t length)
{
    uint32_t value = 0;
    for (size_t i = 0; i < length; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

void nsi_add_record_number(struct nsi_hex_record *record, uint32_t value, size_t length)
{
    while (length-- > 0) {
        record->bytes[record->length++] = (uint8_t)(value >> (8 * length));
    }
}

void nsi_add_record_data(struct nsi_hex_record *record, const uint8_t *data, size_t length)
{
    if (length > 0) {
        memcpy(record->bytes + record->length, data, length);
        record->length += length;
    }
}
