#include "util/numbers.h"

#include "util/lines.h"
#include "util/print.h"

#include <inttypes.h>
#include <strings.h>

enum outcome {
    GOOD,
    MALFORMED,
    TOO_LARGE,
    TOO_FINE,
};

struct unit {
    const char *name;
    uint64_t scale;
};

static enum outcome read_digits(const char *text, size_t length, unsigned base, uint64_t *value)
{
    bool overflow = false;
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '_' && i > 0 && i + 1 < length) {
            continue;
        }
        int digit = nsi_hex_digit(text[i]);
        if (digit < 0 || (unsigned)digit >= base) {
            return MALFORMED;
        }
        overflow |= __builtin_mul_overflow(*value, base, value);
        overflow |= __builtin_add_overflow(*value, (unsigned)digit, value);
    }
    return length == 0 ? MALFORMED : overflow ? TOO_LARGE : GOOD;
}

static enum outcome read_integer(const char *text, unsigned base, uint64_t *value)
{
    size_t length = strlen(text);
    if (strncasecmp(text, "0x", 2) == 0) {
        return read_digits(text + 2, length - 2, 16, value);
    }
    if (length && (text[length - 1] | 0x20) == 'h') {
        return read_digits(text, length - 1, 16, value);
    }
    return read_digits(text, length, base, value);
}

/* Adds scale x 0.<digits> to `value`. From the last digit up, each step of an exact sum is whole.
 */
static enum outcome add_fraction(const char *digits, size_t length, uint64_t scale, uint64_t *value)
{
    uint64_t part = 0;
    while (length--) {
        part += (uint64_t)(digits[length] - '0') * scale;
        if (part % 10) {
            return TOO_FINE;
        }
        part /= 10;
    }
    return __builtin_add_overflow(*value, part, value) ? TOO_LARGE : GOOD;
}

/* A decimal number and one of `units`, which a NULL name ends. */
static enum outcome read_quantity(const char *text, const struct unit *units, uint64_t max,
                                  uint64_t *value)
{
    size_t whole = strspn(text, "0123456789_");
    const char *fraction = text + whole + (text[whole] == '.');
    size_t decimals = strspn(fraction, "0123456789");
    const char *name = fraction + decimals;
    name += nsi_blank_length(name);
    while (units->name && strcasecmp(name, units->name) != 0) {
        units++;
    }
    if (!units->name) {
        return MALFORMED;
    }
    *value = 0;
    enum outcome outcome = whole || !decimals ? read_digits(text, whole, 10, value) : GOOD;
    if (outcome != GOOD) {
        return outcome;
    }
    if (__builtin_mul_overflow(*value, units->scale, value)) {
        return TOO_LARGE;
    }
    outcome = add_fraction(fraction, decimals, units->scale, value);
    return outcome == GOOD && *value > max ? TOO_LARGE : outcome;
}

static bool judge(enum outcome outcome, const char *text, const char *form, const char *range,
                  const char *step, struct nsi_error *error)
{
    switch (outcome) {
    case GOOD:
        return true;
    case MALFORMED:
        return nsi_fail(error, "'%s' is not %s", nsi_excerpt(text).text, form);
    case TOO_LARGE:
        return nsi_fail(error, "'%s' is over the limit of %s", nsi_excerpt(text).text, range);
    default:
        return nsi_fail(error, "'%s' is not a whole number of %s", nsi_excerpt(text).text, step);
    }
}

bool nsi_parse_number(const char *text, uint64_t min, uint64_t max, uint64_t *value,
                      struct nsi_error *error)
{
    enum outcome outcome = read_integer(text, 10, value);
    if (outcome == MALFORMED) {
        return nsi_fail(error, "'%s' is not a whole number such as 256 or 0x100",
                        nsi_excerpt(text).text);
    }
    if (outcome == TOO_LARGE || *value < min || *value > max) {
        return nsi_fail(error, "'%s' is outside the range %" PRIu64 " to %" PRIu64,
                        nsi_excerpt(text).text, min, max);
    }
    return true;
}

bool nsi_parse_hex(const char *text, uint64_t max, uint64_t *value, struct nsi_error *error)
{
    enum outcome outcome = read_integer(text, 16, value);
    if (outcome == MALFORMED) {
        return nsi_fail(error, "'%s' is not a hex number such as 9F", nsi_excerpt(text).text);
    }
    if (outcome == TOO_LARGE || *value > max) {
        return nsi_fail(error, "'%s' is over the limit of %" PRIX64 "h", nsi_excerpt(text).text,
                        max);
    }
    return true;
}

bool nsi_parse_size(const char *text, uint64_t max, uint64_t *bytes, struct nsi_error *error)
{
    static const struct unit units[] = {
        {"K", 1U << 10},   {"KB", 1U << 10}, {"KiB", 1U << 10}, {"M", 1U << 20},   {"MB", 1U << 20},
        {"MiB", 1U << 20}, {"G", 1U << 30},  {"GB", 1U << 30},  {"GiB", 1U << 30}, {NULL, 0},
    };
    enum outcome outcome = read_integer(text, 10, bytes);
    if (outcome == MALFORMED) {
        outcome = read_quantity(text, units, max, bytes);
    } else if (*bytes > max) {
        outcome = TOO_LARGE;
    }
    return outcome == GOOD || judge(outcome, text, "a size or address such as 4096, 0x1000 or 4K",
                                    nsi_format_size(max).text, "bytes", error);
}

bool nsi_parse_duration(const char *text, uint64_t *ns, struct nsi_error *error)
{
    /* Micro comes as the micro sign, Greek mu in either case, and a Latin-1 byte. */
    static const struct unit units[] = {
        {"ns", 1},
        {"us", 1000},
        {"\xC2\xB5s", 1000},
        {"\xCE\xBCs", 1000},
        {"\xCE\x9Cs", 1000},
        {"\xB5s", 1000},
        {"ms", 1000000},
        {"s", 1000000000},
        {"min", 60000000000},
        {"h", 3600000000000},
        {NULL, 0},
    };
    const uint64_t century_ns = UINT64_C(3600000000000) * 24 * 36525;
    return judge(read_quantity(text, units, century_ns, ns), text,
                 "a time such as 3us or 1.5ms; the units are ns, us, ms, s, min and h", "100 years",
                 "nanoseconds", error);
}

bool nsi_parse_frequency(const char *text, uint64_t max, uint64_t *hz, struct nsi_error *error)
{
    static const struct unit units[] = {
        {"Hz", 1}, {"kHz", 1000}, {"MHz", 1000000}, {"GHz", 1000000000}, {NULL, 0},
    };
    enum outcome outcome = read_quantity(text, units, max, hz);
    if (outcome == GOOD) {
        return *hz || nsi_fail(error, "'%s' is below the limit of 1 Hz", nsi_excerpt(text).text);
    }
    return judge(outcome, text, "a frequency such as 108MHz; the units are Hz, kHz, MHz and GHz",
                 nsi_format_frequency(max).text, "hertz", error);
}

bool nsi_parse_voltage(const char *text, uint64_t *millivolts, struct nsi_error *error)
{
    static const struct unit units[] = {{"mV", 1}, {"V", 1000}, {NULL, 0}};
    return judge(read_quantity(text, units, 10000, millivolts), text,
                 "a voltage such as 3.3V or 2700mV", "10 V", "millivolts", error);
}
