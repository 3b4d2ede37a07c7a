#include "readmemh.h"

#include "util/numbers.h"
#include "util/print.h"

struct loader {
    struct nsi_line_reader *reader;
    norsim_chip *chip;
    uint32_t size;
    uint32_t offset;
    uint64_t address;      /* of the next byte */
    uint64_t comment_line; /* where the open block comment began, or 0 */
    uint32_t gathered;     /* bytes that wait in `bytes`, and end at `address` */
    uint8_t bytes[4096];
};

static void flush(struct loader *loader)
{
    if (loader->chip && loader->gathered) {
        norsim_poke(loader->chip, (uint32_t)(loader->address - loader->gathered), loader->bytes,
                    loader->gathered);
    }
    loader->gathered = 0;
}

/* Returns the number of digits, or 0 if the word is no number. `value` stops growing at 2^40. */
static size_t parse_digits(const char *word, uint64_t *value)
{
    size_t digits = 0;
    for (*value = 0; *word; word++) {
        int digit = nsi_hex_digit(*word);
        if (digit >= 0) {
            *value = *value >> 40 ? *value : *value << 4 | (unsigned)digit;
            digits++;
        } else if (*word != '_') {
            return 0;
        }
    }
    return digits;
}

static bool take_word(struct loader *loader, const char *word, struct nsi_error *error)
{
    uint64_t value;
    size_t digits = parse_digits(word + (*word == '@'), &value);
    if (digits && *word == '@') {
        flush(loader);
        loader->address = loader->offset + value;
        return true;
    }
    bool skipped = !word[strspn(word, "xXzZ")] && strlen(word) <= 2;
    if (!digits && !skipped) {
        return nsi_fail_at(loader->reader, error,
                           "\"%s\" is neither a byte in hex, such as 9F, nor an address, such as "
                           "@1000",
                           nsi_excerpt(word).text);
    }
    if (digits > 2) {
        return nsi_fail_at(loader->reader, error,
                           "\"%s\" is wider than a byte, and its byte order is unknown; write one "
                           "byte a word, as `objcopy -O verilog` does",
                           nsi_excerpt(word).text);
    }
    if (loader->address >= loader->size) {
        return nsi_fail_at(loader->reader, error,
                           "address 0x%llX is past the end of the chip, 0x%X; check OFFSET, and "
                           "take any base address off with `objcopy --change-addresses`",
                           (unsigned long long)loader->address, loader->size);
    }
    if (skipped || loader->gathered == sizeof loader->bytes) {
        flush(loader);
    }
    if (!skipped) {
        loader->bytes[loader->gathered++] = (uint8_t)value;
    }
    loader->address++;
    return true;
}

static size_t space_length(const char *text)
{
    return *text == '\f' ? 1 : nsi_blank_length(text);
}

static bool starts_comment(const char *text)
{
    return text[0] == '/' && (text[1] == '/' || text[1] == '*');
}

static bool take_line(struct loader *loader, char *text, struct nsi_error *error)
{
    while (*text) {
        if (loader->comment_line) {
            bool ends = text[0] == '*' && text[1] == '/';
            loader->comment_line = ends ? 0 : loader->comment_line;
            text += ends ? 2 : 1;
        } else if (starts_comment(text)) {
            if (text[1] == '/') {
                break;
            }
            loader->comment_line = nsi_lines_number(loader->reader);
            text += 2;
        } else if (space_length(text)) {
            text += space_length(text);
        } else {
            const char *word = text;
            while (*text && !space_length(text) && !starts_comment(text)) {
                text++;
            }
            char next = *text;
            *text = '\0';
            if (!take_word(loader, word, error)) {
                return false;
            }
            *text = next;
        }
    }
    return true;
}

bool nsi_readmemh(struct nsi_line_reader *reader, norsim_chip *chip, uint32_t size, uint32_t offset,
                  struct nsi_error *error)
{
    struct loader loader = {reader, chip, size, offset, .address = offset};
    struct nsi_line line;
    int status;
    while ((status = nsi_read_line(reader, &line, error)) > 0) {
        if (!take_line(&loader, line.text, error)) {
            return false;
        }
    }
    if (status == 0 && loader.comment_line) {
        return nsi_fail(error, "%s:%llu: the comment that starts here never ends; add */",
                        nsi_lines_name(reader), (unsigned long long)loader.comment_line);
    }
    flush(&loader);
    return status == 0;
}
